"""The command's side of a terminal or a pipe: encodings, the progress line and Ctrl+C."""

import io
import os
import shutil
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn

INTERRUPTED = 130


def prepare_streams() -> None:
    """A pipe or a file gets UTF-8. Windows would give it a code page that has no superscripts and no ≥."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


class ProgressLine:
    """One line on standard error that each message overwrites. Silent unless that is a terminal."""

    def __init__(self) -> None:
        self._shown = 0
        self._is_closed = False

    def __call__(self, text: str) -> None:
        if sys.stderr.isatty() and not self._is_closed:
            # A wrapped line could not be overwritten, and old Windows consoles know no code to erase one.
            text = " ".join(text.split())[: max(20, shutil.get_terminal_size().columns - 3)]
            padded, self._shown = text.ljust(self._shown), len(text)
            print("\r" + padded, end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        self._is_closed = True
        self.clear()

    def clear(self) -> None:
        if self._shown:
            # Two more columns for the terminal's echo of ^C.
            print("\r" + " " * (self._shown + 2) + "\r", end="", file=sys.stderr, flush=True)
            self._shown = 0


def leave_interrupted(progress: ProgressLine) -> NoReturn:
    """A solver's thread may still be busy, and an orderly exit would wait for it or pull its memory away."""
    progress.close()
    if "subprocess" in sys.modules:
        import psutil

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    os._exit(INTERRUPTED)


def watch_for_interrupt(progress: ProgressLine) -> None:
    """SCS puts in its own handler for Ctrl+C, and can lose the signal. Blocked, it reaches no handler at all.

    Only threads that start later inherit the block, so this must come before numpy is imported.
    """
    if sys.platform != "win32" and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])

        def wait() -> None:
            signal.sigwait([signal.SIGINT])
            leave_interrupted(progress)

        threading.Thread(target=wait, daemon=True).start()
