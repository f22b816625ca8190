"""The text of a problem without some of its constraints or summands."""

import re
from collections.abc import Collection
from contextlib import suppress

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.algebra.sources import TypedPart
from explorer.formats.files import read_text
from explorer.formats.rewriting.draft import Change, Draft, drafts, spliced
from explorer.formats.transcript import transcript

_SUBJECT = re.compile(r"(?i)(?:subject to|such that|s\.t\.|\bwhere):?(?=(?:\s|#.*)*+\Z)")


def dropped_text(text: str, problem: Problem, sources: Collection[int]) -> str:
    """A constraint with lines of its own stays as a comment. The text is written anew only if cutting fails."""
    rest = problem.without(sources)
    draft, parts = next(drafts(text, problem, sources), (None, []))
    if draft:
        shorter = spliced(draft.text, (_removal(draft, part) for part in parts))
        if not rest.constraints:
            shorter = _SUBJECT.sub("", shorter).rstrip()
        # It is read as the app will read it: with less in it, a text that declares variables can pass for a script.
        with suppress(InputError):
            if read_text(shorter) == rest:
                return shorter
    return transcript(rest)


def _removal(draft: Draft, part: TypedPart) -> Change:
    text, (start, end) = draft.text, draft.extent(part)
    line_start = text.rfind("\n", 0, start) + 1
    before = text[line_start:start]
    if part.kind == "summand":
        if plus := re.search(r" ?\+\s*\Z", before):
            return line_start + plus.start(), end, ""
        plus = None if part.text.startswith("-") else re.compile(r"\s*\+ *").match(text, end)
        return start, plus.end() if plus else end, ""
    if label := re.search(rf"{re.escape(part.name)}\s*:\s*\Z", before) if part.name else None:
        start, before = line_start + label.start(), before[: label.start()]
    if not before.strip() and re.compile(r"(?m)[ \t,;]*(?:#|$)").match(text, end):
        return start, end, "# dropped: " + " ".join(text[start:end].split())
    separator = re.compile(r"[ \t]*[,;][ \t]*").match(text, end)
    return start, separator.end() if separator else end, ""
