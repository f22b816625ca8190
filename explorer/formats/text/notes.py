"""What the reader assumed, each with the text that would say the other thing."""

from collections.abc import Iterable

from explorer.algebra.origin import Rewrite
from explorer.formats.text.lexer import Source

Change = tuple[int, int, str]
"""From, to, and what replaces the characters between."""
_MOST_REWRITES = 8


class Notes:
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
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
