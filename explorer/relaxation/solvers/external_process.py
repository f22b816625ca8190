"""The child process in which an external solver runs. external.py starts it."""

import faulthandler
from typing import IO

from explorer.child_process import receive, send
from explorer.relaxation.sdp.models import MODELS, answer_of

_LONGEST_TIMER = 1e6
"""In seconds. A far longer time limit would overflow the timer."""


def serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    """Reads one program, and replies with the solver's answer."""
    (program, solver, form, seconds), _ = receive(requests)
    # Ends this process even if its parent is killed, and even while the solver holds the interpreter.
    faulthandler.dump_traceback_later(min(seconds + 1, _LONGEST_TIMER), exit=True)
    # cvxpy lays stacked cones out wrongly for some solvers, SDPA among them.
    model = MODELS[form](program, is_stacked=False)
    model.problem.solve(solver=solver, canon_backend="SCIPY")
    send(replies, answer_of(model))
