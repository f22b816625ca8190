"""The child process that runs the local solver. isolation.py starts it."""

from importlib import import_module
from typing import IO

from explorer.child_process import receive, send


def serve(requests: IO[bytes], replies: IO[bytes], adapter_name: str) -> None:
    """Reads requests until the parent closes the pipe, and replies to each run in them with the point where it ends.

    A request is a nonlinear program, its runs (one for each start), and the seconds that a run may take. `adapter_name`
    is the module that solves them.
    """
    try:
        adapter = import_module(adapter_name)
    except ImportError:
        adapter = import_module("explorer.relaxation.local.fallback")
    while True:
        (program, runs, seconds), _ = receive(requests)
        for run in runs:
            try:
                end = adapter.solve(program, run, seconds)
            except Exception:  # A solver that gives up, for whatever reason, has only not improved this start.
                end = run.start
            send(replies, end)
