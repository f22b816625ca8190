"""A draft: problem text together with the problem that it states, so that parts of the text can be replaced.

The parts, or sources, of a problem are its summands and constraints as they were typed.
"""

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
"""A start offset, an end offset, and the text that replaces the characters between them."""


@dataclass(frozen=True)
class Draft:
    text: str
    problem: Problem

    @classmethod
    def read(cls, text: str) -> Draft | None:
        """Returns the draft of this problem text, or None if the text cannot be read."""
        try:
            return cls(text, parse(text))
        except InputError:
            return None

    @cached_property
    def _lines(self) -> Lines:
        return Lines(self.text)

    def extent(self, part: TypedPart) -> tuple[int, int]:
        """Returns the offsets in the text at which the part starts and ends."""
        assert part.span, "the problem text gives every part a place"
        return self._lines.offset(part.span.start), self._lines.offset(part.span.end)

    def changed(self, changes: Iterable[Change], comment: str = "", added: Sequence[str] = ()) -> Draft | None:
        """Returns the draft after the changes, with the `added` constraints at its end under a comment.

        Returns None if the new text cannot be read.
        """
        text = spliced(self.text, changes).rstrip()
        if added:
            if not self.problem.constraints:
                text += "\nsubject to"
            text = "\n".join([text, *(f"  {line}" for line in (f"# {comment}", *added))])
        return Draft.read(text + "\n")

    def fresh_stems(self) -> Iterator[str]:
        """Returns letters that the text does not use, for naming new variables."""
        code = re.sub(r"#.*|s\.\s?t\b", "", self.text)
        used = {*re.findall(r"(?<![A-Za-z])[A-Za-z](?![A-Za-z])", code), *(name[0] for name in self.problem.variables)}
        return (letter for letter in "stwzrqvuhgSTWZRQVUHG" if letter not in used)


def spliced(text: str, changes: Iterable[Change]) -> str:
    """Returns the text with all the changes made. Their offsets refer to the given text."""
    pieces, position = [], 0
    for start, end, replacement in sorted(changes):
        pieces += [text[position:start], replacement]
        position = max(position, end)
    return "".join(pieces) + text[position:]


def drafts(text: str, problem: Problem, sources: Collection[int]) -> Iterator[tuple[Draft, list[TypedPart]]]:
    """Yields drafts of the problem, each with its parts that stand for these positions in `problem.sources`.

    The first is the user's own text, if that is problem text. The next is the problem written anew as problem text.
    """
    parts = [problem.sources[source] for source in sorted(sources)]
    if problem.typed:
        yield Draft(normalized_text(cleaned(text, has_prompts=True)[0]), problem), parts
    if draft := Draft.read(transcript(problem)):
        yield draft, [own for own in draft.problem.sources if any(_overlap(own, part) for part in parts)]


def _overlap(one: TypedPart, other: TypedPart) -> bool:
    """Whether all terms of the summand `one` are in `other`, or the two constraints share a polynomial."""
    if one.terms:
        return one.terms.items() <= other.terms.items()
    return bool({*one.inequalities} & {*other.inequalities} or {*one.equalities} & {*other.equalities})
