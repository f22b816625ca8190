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

_DANGLING_SUBJECT_TO = re.compile(r"(?i)(?:subject to|such that|s\.t\.|\bwhere):?(?=(?:\s|#.*)*+\Z)")


def dropped_text(text: str, problem: Problem, sources: Collection[int]) -> str:
    """Returns text for the problem without the constraints and summands at these positions of `problem.sources`.

    They are cut out of the text, and a constraint with lines of its own stays as a comment. The whole text is written
    anew only if cutting does not give the right problem.
    """
    rest = problem.without(sources)
    draft, parts = next(drafts(text, problem, sources), (None, []))
    if draft:
        shorter = spliced(draft.text, (_removal(draft, part) for part in parts))
        if not rest.constraints:
            shorter = _DANGLING_SUBJECT_TO.sub("", shorter).rstrip()
        # It is read as the app will read it: with less in it, a text that declares variables can pass for a script.
        with suppress(InputError):
            if read_text(shorter) == rest:
                return shorter
    return transcript(rest)


def _removal(draft: Draft, part: TypedPart) -> Change:
    """Returns the change to the draft's text that takes the part out."""
    if part.kind == "summand":
        return _summand_removal(draft, part)
    return _constraint_removal(draft, part)


def _summand_removal(draft: Draft, part: TypedPart) -> Change:
    """Returns the change that deletes a summand with one plus sign: the one before it, or else the one after it."""
    text, (start, end) = draft.text, draft.extent(part)
    line_start = text.rfind("\n", 0, start) + 1
    if plus := re.search(r" ?\+\s*\Z", text[line_start:start]):
        return line_start + plus.start(), end, ""
    if not part.text.startswith("-") and (plus := re.compile(r"\s*\+ *").match(text, end)):
        return start, plus.end(), ""
    return start, end, ""


def _constraint_removal(draft: Draft, part: TypedPart) -> Change:
    """Returns the change that comments out a constraint and its name, or deletes them where they share a line."""
    text, (start, end) = draft.text, draft.extent(part)
    line_start = text.rfind("\n", 0, start) + 1
    before = text[line_start:start]
    if part.name and (label := re.search(rf"{re.escape(part.name)}\s*:\s*\Z", before)):
        start, before = line_start + label.start(), before[: label.start()]
    if not before.strip() and re.compile(r"(?m)[ \t,;]*(?:#|$)").match(text, end):
        return start, end, "# dropped: " + " ".join(text[start:end].split())
    if separator := re.compile(r"[ \t]*[,;][ \t]*").match(text, end):
        end = separator.end()
    return start, end, ""
