"""The process in which an external solver runs: a program comes in, and an answer goes out."""

import faulthandler
import os
import pickle
import sys

from explorer.relaxation.sdp.models import MODELS, answer_of

_LONGEST_TIMER = 1e6


def main() -> None:
    program, solver, form, seconds = pickle.load(sys.stdin.buffer)
    # Ends this process even if its parent is killed, and even while the solver holds the interpreter.
    faulthandler.dump_traceback_later(min(seconds + 1, _LONGEST_TIMER), exit=True)
    with os.fdopen(os.dup(1), "wb") as channel:
        os.dup2(2, 1)
        # cvxpy lays stacked cones out wrongly for some solvers, SDPA among them.
        model = MODELS[form](program, is_stacked=False)
        model.problem.solve(solver=solver, canon_backend="SCIPY")
        pickle.dump(answer_of(model), channel)


if __name__ == "__main__":
    main()
