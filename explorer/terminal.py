"""The command's side of a terminal or a pipe: encodings, the progress line and Ctrl+C."""

import io
import shutil
import sys


def prepare_streams() -> None:
    """A pipe or a file gets UTF-8. Windows would give it a code page that has no superscripts and no ≥."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


class ProgressLine:
    """One line on standard error that each message overwrites. Silent unless that is a terminal."""

    def __init__(self) -> None:
        self._shown = 0

    def __call__(self, text: str) -> None:
        if sys.stderr.isatty():
            # A wrapped line could not be overwritten, and old Windows consoles know no code to erase one.
            text = " ".join(text.split())[: max(20, shutil.get_terminal_size().columns - 3)]
            print("\r" + text.ljust(self._shown), end="", file=sys.stderr, flush=True)
            self._shown = len(text)

    def clear(self) -> None:
        if self._shown:
            # Two more columns for the terminal's echo of ^C.
            print("\r" + " " * (self._shown + 2), end="\r", file=sys.stderr, flush=True)
            self._shown = 0
