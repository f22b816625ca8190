"""The errors that a user can cause."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Place(NamedTuple):
    """A position in the input, counted from 1."""

    line: int
    column: int

    @classmethod
    def at(cls, text: str, offset: int) -> Place:
        return cls(text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


class InputError(ValueError):
    """The problem or an option is wrong. `line` and `column` give the place, where there is one."""

    def __init__(self, reason: str, place: Place | None = None) -> None:
        super().__init__(reason, place)
        self.reason = reason
        self.line = place.line if place else None
        self.column = place.column if place else None

    def __str__(self) -> str:
        return self.reason if self.line is None else f"Line {self.line}, column {self.column}: {self.reason}"

    def noting(self, notices: Sequence[str]) -> InputError:
        """Returns the same error, followed by what the reader had assumed, since that may be its cause."""
        if not notices:
            return self
        place = Place(self.line, self.column) if self.line and self.column else None
        return type(self)(f"{self.reason} ({' '.join(notices)})", place)

    def excerpt(self, text: str, width: int = 72) -> str:
        """The offending line with a caret under the place, or nothing if there is no place."""
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if self.line is None or self.column is None or self.line > len(lines):
            return ""
        start = max(0, self.column - 1 - width // 2)
        shown = "".join(c if c.isprintable() else " " for c in lines[self.line - 1][start : start + width])
        lead = "…" if start else ""
        return f"{lead}{shown}\n{' ' * (len(lead) + self.column - 1 - start)}^"


class LimitError(InputError):
    """The problem is valid, and larger than a limit allows."""
