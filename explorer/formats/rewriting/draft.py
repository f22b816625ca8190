"""A problem together with problem text for it, in which its sources can be replaced."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.algebra.sources import Lines, TypedPart
from explorer.formats.pastes import cleaned
from explorer.formats.text.parser import normalized_text, parse
from explorer.formats.transcript import transcript

Change = tuple[int, int, str]
"""From, to, and what replaces the characters between."""


@dataclass(frozen=True)
class Draft:
    text: str
    problem: Problem

    @classmethod
    def read(cls, text: str) -> Draft | None:
        try:
            return cls(text, parse(text))
        except InputError:
            return None

    @cached_property
    def _lines(self) -> Lines:
        return Lines(self.text)

    def extent(self, part: TypedPart) -> tuple[int, int]:
        assert part.span, "the problem text gives every part a place"
        return self._lines.offset(part.span.start), self._lines.offset(part.span.end)

    def changed(self, changes: Iterable[Change], comment: str = "", added: Sequence[str] = ()) -> Draft | None:
        """With the changes, and with constraints added at its end under a comment. None if that cannot be read."""
        text = spliced(self.text, changes).rstrip()
        if added:
            opening = [] if self.problem.constraints else ["subject to"]
            text = "\n".join([text, *opening, *(f"  {line}" for line in (f"# {comment}", *added))])
        return Draft.read(text + "\n")

    def fresh_stems(self) -> Iterator[str]:
        """Letters that the text does not use, for new variables."""
        code = re.sub(r"#.*|s\.\s?t\b", "", self.text)
        used = {*re.findall(r"(?<![A-Za-z])[A-Za-z](?![A-Za-z])", code), *(name[0] for name in self.problem.variables)}
        return (letter for letter in "stwzrqvuhgSTWZRQVUHG" if letter not in used)


def spliced(text: str, changes: Iterable[Change]) -> str:
    pieces, position = [], 0
    for start, end, replacement in sorted(changes):
        pieces += [text[position:start], replacement]
        position = max(position, end)
    return "".join(pieces) + text[position:]


def drafts(text: str, problem: Problem, sources: Collection[int]) -> Iterator[tuple[Draft, list[TypedPart]]]:
    """The user's own text if it is problem text, then a transcript, each with the parts that stand for the sources."""
    parts = [problem.sources[source] for source in sorted(sources)]
    if problem.typed:
        yield Draft(normalized_text(cleaned(text, has_prompts=True)[0]), problem), parts
    if draft := Draft.read(transcript(problem)):
        yield draft, [own for own in draft.problem.sources if any(_overlap(own, part) for part in parts)]


def _overlap(one: TypedPart, other: TypedPart) -> bool:
    if one.terms:
        return one.terms.items() <= other.terms.items()
    return bool({*one.inequalities} & {*other.inequalities} or {*one.equalities} & {*other.equalities})
