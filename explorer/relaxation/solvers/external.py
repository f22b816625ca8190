"""Any other SDP solver that cvxpy finds, where the user names it.

They share no option for time, and some print or exit from C. So each runs in a process that is silent and can be ended.
"""

from __future__ import annotations

import pickle
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from explorer.relaxation.solvers.base import Attempt, Solver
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
class External(Solver):
    name: str

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        import subprocess

        from explorer.relaxation.sdp.program import Answer

        seconds = budget.solver_limit
        command = [sys.executable, "-P", "-m", "explorer.relaxation.solvers.external_process"]
        request = pickle.dumps((program, self.name, attempt.form, seconds))
        try:
            done = subprocess.run(command, input=request, capture_output=True, timeout=seconds, check=True)
            yield pickle.loads(done.stdout)
        except subprocess.TimeoutExpired:
            yield Answer.empty("timed_out")
        except (subprocess.CalledProcessError, EOFError):
            yield Answer.empty("crashed")
