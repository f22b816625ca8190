"""Runs a solver's compiled code so that Ctrl+C still works, and what it prints does not reach the terminal."""

import os
import re
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, lru_cache
from typing import Any, TextIO, TypeVar

from explorer.relaxation.sdp.process_wide import shared

T = TypeVar("T")
_POLLING = 0.01
"""The seconds between two looks at whether the solver has finished."""
_STDERR = 2
_PANIC = re.compile(
    rb"\n?thread '[^\n]*panicked at[^\n]*\n[^\n]*\n"
    rb"(stack backtrace:\n( [^\n]*\n)*)?(note: [^\n]*RUST_BACKTRACE[^\n]*\n)?"
)
"""Matches the report that Rust writes when a solver such as Clarabel panics."""


class _SolverThread(threading.Thread):
    """A thread in which a solver runs. `_FilteredOutput` knows it by this class, and drops what it prints."""


class _FilteredOutput:
    """Stands in for sys.stdout, on which SCS prints. What other threads write passes through."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if isinstance(threading.current_thread(), _SolverThread):
            return len(text)
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


# The stand-ins for sys.stdout and sys.stderr are cached so that they are not freed after use. `print` in another
# thread holds no reference to the stream that it is writing to.
_filtered = lru_cache(maxsize=8)(_FilteredOutput)


@cache
def _spare_stderr() -> TextIO:
    """A stream on a descriptor of its own, which is pointed at the real standard error while that is diverted."""
    encoding = getattr(sys.__stderr__, "encoding", None)
    return open(os.dup(_STDERR), "w", buffering=1, encoding=encoding, errors="backslashreplace", closefd=False)


@contextmanager
def _standing_in(name: str, stream: Any) -> Iterator[None]:
    """Replaces sys.stdout or sys.stderr. If the caller's program replaces it in turn, that is left alone."""
    original = getattr(sys, name)
    setattr(sys, name, stream)
    try:
        yield
    finally:
        if getattr(sys, name) is stream:
            setattr(sys, name, original)


@shared
@contextmanager
def _without_solver_output() -> Iterator[None]:
    """Drops what solver threads print to sys.stdout, while the block runs."""
    with _standing_in("stdout", sys.stdout and _filtered(sys.stdout)):
        yield


@shared
@contextmanager
def _without_panics() -> Iterator[None]:
    """Hides Rust's reports of panics while the block runs.

    Rust writes them straight to the descriptor of standard error, so that is diverted to a file.

    Anything else that arrives there is passed on afterwards. sys.stderr keeps writing to the terminal meanwhile.
    """
    with ExitStack() as undoing:
        with suppress(OSError):  # Without a standard error or a temporary folder, solving still goes ahead.
            held = undoing.enter_context(tempfile.TemporaryFile())
            terminal = os.dup2(_STDERR, _spare_stderr().fileno(), inheritable=False)

            def restore() -> None:
                os.dup2(terminal, _STDERR)
                held.seek(0)
                if others := _PANIC.sub(b"", held.read()):
                    os.write(_STDERR, others)

            if sys.stderr is not None and sys.stderr is sys.__stderr__:
                undoing.enter_context(_standing_in("stderr", _spare_stderr()))
            undoing.callback(restore)
            os.dup2(held.fileno(), _STDERR)
        yield


def run_native(call: Callable[[], T]) -> T:
    """Returns the call's result, or raises its error.

    It runs in its own thread, so Ctrl+C reaches the caller at once.
    """
    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            with _without_solver_output():
                results.append(call())
        except BaseException as error:
            errors.append(error)

    handler = None
    if threading.current_thread() is threading.main_thread():
        handler = signal.getsignal(signal.SIGINT)
    thread = _SolverThread(target=run, daemon=True)
    with _without_panics():
        thread.start()
        while thread.is_alive():
            thread.join(_POLLING)
            # SCS takes the signal over, and forgets one that comes while it factors its matrix.
            if handler is not None:
                signal.signal(signal.SIGINT, handler)
    if errors:
        raise errors[0]
    return results[0]
