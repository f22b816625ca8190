"""The script of the child process that runs the local solver. isolation.py starts it and talks to it in pickles."""

import os
import pickle
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType


def serve() -> None:
    """Answers each run of each request with a point, until the parent closes the pipe."""
    # Native code prints to the standard output, so the answers take a copy of it.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.path[:] = pickle.load(sys.stdin.buffer)
    # The package's own __init__ would load the readers and the graphs, which take longer than most searches.
    package = sys.modules["explorer"] = ModuleType("explorer")
    package.__path__ = [str(Path(__file__).parents[2])]
    try:
        adapter = import_module(sys.argv[1])
    except ImportError:
        adapter = import_module("explorer.relaxation.local.fallback")
    while True:
        program, runs, seconds = pickle.load(sys.stdin.buffer)
        for run in runs:
            try:
                end = adapter.solve(program, run, seconds)
            except Exception:  # A solver that gives up, for whatever reason, has only not improved this start.
                end = run.start
            pickle.dump(end, answers)
            answers.flush()


if __name__ == "__main__":
    serve()
