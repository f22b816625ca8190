"""The command's side of a terminal or a pipe: encodings, failed writes, the progress line and Ctrl+C."""

import errno
import io
import os
import shutil
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn, TextIO

from explorer.algebra.errors import InputError

INTERRUPTED = 130
"""The exit code after Ctrl+C, by the shell's convention."""


def prepare_streams() -> None:
    """Sets standard output and error to UTF-8 where they go to a pipe or a file. A terminal keeps its encoding.

    Windows would otherwise use a code page that has no superscripts and no ≥.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")


def show(content: str | bytes) -> None:
    """Writes a line of text, or exactly these bytes, to standard output.

    If the reader has had enough, as `head` does, the command goes on to its usual exit code. Any other failure, such as
    a full disk, raises an InputError.
    """
    try:
        if isinstance(content, str):
            print(content, flush=True)
        elif sys.stdout:
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
    except OSError as error:
        _discard(sys.stdout)
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def warn(message: str) -> None:
    """Writes a line to standard error. If that fails there is nobody left to tell, and the exit code must do."""
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Sends the rest of a failed stream nowhere. Python would otherwise fail again when it flushes at exit."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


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
        """Erases the line, and ignores all later messages."""
        self._is_closed = True
        self.clear()

    def clear(self) -> None:
        """Erases the line, so that other output can take its place."""
        if self._shown:
            # Two more columns for the terminal's echo of ^C.
            print("\r" + " " * (self._shown + 2) + "\r", end="", file=sys.stderr, flush=True)
            self._shown = 0


def leave_interrupted(progress: ProgressLine) -> NoReturn:
    """Ends the process at once after Ctrl+C, and kills its child processes.

    A solver's thread may still be busy, and an orderly exit would wait for it or pull its memory away.
    """
    progress.close()
    if "subprocess" in sys.modules:
        import psutil

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    os._exit(INTERRUPTED)


def watch_for_interrupt(progress: ProgressLine) -> None:
    """Blocks the signal of Ctrl+C, and starts a thread that waits for it and then ends the process.

    SCS puts in its own handler, and can lose the signal. A blocked signal reaches no handler at all. Only threads that
    start later inherit the block, so this must be called before numpy is imported. It does nothing on Windows, or where
    the signal is ignored or has another handler already.
    """
    if sys.platform != "win32" and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])

        def wait() -> None:
            signal.sigwait([signal.SIGINT])
            leave_interrupted(progress)

        threading.Thread(target=wait, daemon=True).start()
