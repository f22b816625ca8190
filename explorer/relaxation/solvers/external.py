"""Any other SDP solver that cvxpy finds, where the user names it.

They share no option for time, and some print or exit from C. So each runs in a process that is silent and can be ended.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from explorer.relaxation.solvers.base import Attempt, FloatSolver
from explorer.relaxation.solvers.budget import Budget

if TYPE_CHECKING:
    from explorer.relaxation.sdp.program import Answer, Program


@cache
def known_to_cvxpy() -> tuple[str, ...]:
    """The installed solvers that take semidefinite constraints."""
    import cvxpy as cp
    from cvxpy.constraints.psd import PSD, SvecPSD
    from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

    conic = (name for name in cp.installed_solvers() if name in SOLVER_MAP_CONIC)
    return tuple(name for name in conic if {PSD, SvecPSD} & set(SOLVER_MAP_CONIC[name].SUPPORTED_CONSTRAINTS))


@dataclass
class External(FloatSolver):
    name: str

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        """Yields one answer, from a child process that is killed at the time limit."""
        from explorer import child_process
        from explorer.relaxation.sdp.program import Answer

        seconds = budget.solver_limit
        process = child_process.start("explorer.relaxation.solvers.external_process")
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), process.kill)
        timer.daemon = True
        timer.start()
        try:
            child_process.send(process.stdin, (program, self.name, attempt.form, seconds))
            answer, _ = child_process.receive(process.stdout)
        except (OSError, EOFError):
            if budget.is_spent:
                answer = Answer.empty("timed_out")
            else:
                answer = Answer.empty("crashed")
        finally:
            timer.cancel()
            child_process.end(process)
        yield answer
