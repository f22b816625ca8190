"""Collects the notices, which say what was assumed in reading a text, and the rewrites that state the other reading."""

from collections.abc import Iterable

from explorer.algebra.origin import Rewrite
from explorer.formats.text.lexer import Source

Change = tuple[int, int, str]
"""A start offset, an end offset, and the text that replaces the characters between them."""
_MOST_REWRITES = 8


class Notes:
    """The notices about one text, in the order in which they were added."""

    def __init__(self, source: Source) -> None:
        self._text = source.text
        self._notices: dict[str, Rewrite | None] = {}

    @property
    def notices(self) -> list[str]:
        return list(self._notices)

    @property
    def rewrites(self) -> tuple[Rewrite, ...]:
        return tuple(filter(None, self._notices.values()))

    def add(self, notice: str, label: str = "", changes: Iterable[Change] = ()) -> None:
        """Adds a notice, once. With a label for its button, it gets a rewrite: the whole text with these changes."""
        if notice in self._notices:
            return
        self._notices[notice] = None
        if label and len(self._notices) <= _MOST_REWRITES:
            parts, position = [], 0
            for start, end, replacement in sorted(changes):
                parts += [self._text[position:start], replacement]
                position = end
            self._notices[notice] = Rewrite(notice, label, "".join(parts) + self._text[position:])


def listed(words: list[str], most: int = 5) -> str:
    """Returns the words as in `a, b and c`, or if there are too many as in `a, b, c, d and 7 more`."""
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
