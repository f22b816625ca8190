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
        """Returns the line and column of the character at this offset."""
        return cls(text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


class InputError(ValueError):
    """The problem or an option is wrong. `line` and `column` give the place, where there is one."""

    def __init__(self, reason: str, place: Place | None = None) -> None:
        super().__init__(reason, place)
        self.reason = reason
        self.line: int | None = None
        self.column: int | None = None
        if place:
            self.line, self.column = place

    def __str__(self) -> str:
        if self.line is None:
            return self.reason
        return f"Line {self.line}, column {self.column}: {self.reason}"

    def noting(self, notices: Sequence[str]) -> InputError:
        """Returns the same error, followed by what the reader had assumed, since that may be its cause."""
        if not notices:
            return self
        place = None
        if self.line and self.column:
            place = Place(self.line, self.column)
        return type(self)(f"{self.reason} ({' '.join(notices)})", place)

    def excerpt(self, text: str, width: int = 72) -> str:
        """Returns the offending line of the text with a caret under the place, or "" if there is no place."""
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if self.line is None or self.column is None or self.line > len(lines):
            return ""
        start = max(0, self.column - 1 - width // 2)
        shown = "".join(map(_printable, lines[self.line - 1][start : start + width]))
        lead = "…" if start else ""
        return f"{lead}{shown}\n{' ' * (len(lead) + self.column - 1 - start)}^"


class LimitError(InputError):
    """The problem is valid, and larger than a limit allows."""


def _printable(character: str) -> str:
    return character if character.isprintable() else " "
