"""Runs the local solver in a child process, so that a crash or a hang in native code costs only one start."""

from __future__ import annotations

import atexit
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress

from explorer import child_process
from explorer.relaxation.local.evaluator import Floats
from explorer.relaxation.local.program import NonlinearProgram, Run

ADAPTER = "explorer.relaxation.local.uno"
"""The module that the child solves with. If it cannot be imported, fallback.py is used."""
_RUN_SECONDS = 4.0
"""The solver is asked to stop a run after this long."""
_SILENT_SECONDS = 30.0
"""A child that gives no answer for this long is ended."""
_MOST_CRASHES = 3
"""After this many crashes in one batch, the remaining starts are returned as they are."""


class _Child:
    """One child process, which solves any number of programs, one after another."""

    def __init__(self) -> None:
        environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        self._process = child_process.start("explorer.relaxation.local.child", ADAPTER, environment=environment)

    def solve(self, program: NonlinearProgram, runs: Sequence[Run]) -> Iterator[Floats]:
        """Yields the point where each run ends. Raises OSError or EOFError if the child dies."""
        answered, is_done = threading.Semaphore(0), False

        def watch() -> None:
            """Kills the child if it stays silent for too long."""
            while answered.acquire(timeout=_SILENT_SECONDS):
                if is_done:
                    return
            self._process.kill()

        threading.Thread(target=watch, daemon=True).start()
        try:
            child_process.send(self._process.stdin, (program, runs, _RUN_SECONDS))
            for _ in runs:
                yield child_process.receive(self._process.stdout)[0]
                answered.release()
        finally:
            is_done = True
            answered.release()

    def end(self) -> None:
        child_process.end(self._process)


_idle: list[_Child] = []
"""The children that wait for work. A thread takes one out while it solves, so no two threads share a child."""


@atexit.register
def end_children() -> None:
    while _idle:
        _idle.pop().end()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def start_early() -> None:
    """Starts a child if none is idle, so that it loads the solver while the caller prepares the program."""
    if not _idle:
        with suppress(OSError):
            _idle.append(_Child())


def solve_runs(program: NonlinearProgram, runs: Sequence[Run]) -> list[Floats]:
    """Returns where each run ends, in its scaled variables. A run on which the solver crashes ends at its start."""
    ends: list[Floats] = []
    for _ in range(_MOST_CRASHES):
        if len(ends) == len(runs):
            break
        child = None
        try:
            child = _take_child()
            for end in child.solve(program, runs[len(ends) :]):
                ends.append(end)
            _idle.append(child)
            child = None
        except (OSError, EOFError):
            ends.append(runs[len(ends)].start)
        finally:
            if child:
                child.end()
    return ends + [run.start for run in runs[len(ends) :]]


def _take_child() -> _Child:
    """Returns an idle child, or else a new one."""
    try:
        return _idle.pop()
    except IndexError:
        return _Child()
