"""The worker's task of finding why a block is large, and what can be done about it.

A source is a constraint, or a summand of the objective, as it was typed. A cause is a source, or a group of them,
without which the block is smaller. A repair rewrites the problem or changes an option, so that the largest block
shrinks and the minimum stays.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from explorer.algebra.errors import LimitError
from explorer.algebra.printing import size_label
from explorer.algebra.problem import Problem
from explorer.algebra.sources import Span
from explorer.figures.explanation import floor_sentence, remarks, sources_label
from explorer.formats.files import read_text
from explorer.formats.rewriting.dropping import dropped_text
from explorer.formats.text.typeset import typeset
from explorer.sparsity.floor import block_floor
from explorer.sparsity.hierarchy import build
from explorer.sparsity.leading import keeps_bounded
from explorer.sparsity.ranking import Cause, Ranking, rank
from explorer.sparsity.remeasure import Chosen, Sizes
from explorer.sparsity.repairs import Kind, keeping_order, repairs
from explorer.web.jobs.analysis import Request

MOST_ROWS = 8
_SECONDS_BETWEEN_NEWS = 0.7


@dataclass(frozen=True)
class CauseRow:
    """One cause: the numbers of its sources, their place in the text, and the block sizes without them."""

    sources: tuple[int, ...]
    label: str
    span: Span | None
    sizes: Sizes
    keeps_bounded: bool
    """Whether the objective is seen to be unbounded without this cause, so that dropping it would be bad advice."""
    dropped: Request | None = None
    """The problem without this cause, or None until that has been written."""


@dataclass(frozen=True)
class Offer:
    """A repair that the page offers: the request that it leads to, and the size of that one's largest block."""

    kind: Kind
    label: str
    """The name of the sources that it rewrites. It is empty if only an option changes."""
    request: Request
    largest: int


@dataclass(frozen=True)
class Diagnosis:
    """The causes and repairs as words and numbers, so that a page can show them for a problem too large to build."""

    latex: str
    """The problem on one line."""
    size: str
    """Its numbers of variables and constraints, in words."""
    sizes: Sizes | None
    rows: tuple[CauseRow, ...]
    remarks: tuple[str, ...]
    floor: str = ""
    """A sentence on how small the largest block could be at best."""
    offers: tuple[Offer, ...] = ()


def diagnose(progress: Callable[[str], None], request: Request, k: int, chosen: Chosen | None) -> Iterator[Diagnosis]:
    """Yields ever fuller diagnoses of the `chosen` block of sparse order k, or of the largest block if that is None.

    The ranked causes come first. For a largest block, a lower limit on its size and the repairs follow.
    """
    problem, options = read_text(request.text), replace(request.options, max_k=k)
    shown_at = time.monotonic()
    for ranking in rank(problem, options, chosen):
        progress(f"{ranking.untried:,} left to try")
        if ranking.causes and time.monotonic() - shown_at > _SECONDS_BETWEEN_NEWS:
            yield replace(_diagnosis(problem, ranking), remarks=())
            shown_at = time.monotonic()
    found = _diagnosis(problem, ranking)
    yield found

    progress("writing the problem without each cause")
    ranked = request
    if ranking.is_under_both:
        ranked = Request(request.text, replace(request.options, sparsity="both"))
    found = replace(found, rows=tuple(replace(row, dropped=_dropped(ranked, problem, row)) for row in found.rows))
    if ranking.sizes and ranking.sizes.block < ranking.sizes.largest:
        yield found
        return
    if ranking.sizes:
        with suppress(LimitError):
            first = build(problem, replace(options, max_k=1))
            found = replace(found, floor=floor_sentence(block_floor(first), first.patterns[0].sizes[0][0], options))
    yield found

    progress("looking for repairs")
    offers: dict[Kind, Offer] = {}
    for repair in repairs(request.text, problem, options, ranking):
        after = Request(repair.text, replace(repair.options, max_k=request.options.max_k))
        label = ""
        if repair.sources:
            label = sources_label(problem, repair.sources)
        offers[repair.kind] = Offer(repair.kind, label, after, repair.largest)
        yield replace(found, offers=tuple(sorted(offers.values(), key=lambda offer: offer.largest)))


def _diagnosis(problem: Problem, ranking: Ranking) -> Diagnosis:
    """Returns the first causes of a ranking as rows, with remarks on them and no repairs yet."""
    causes: list[Cause] = [*filter(None, [ranking.together]), *ranking.causes[:MOST_ROWS]]
    rows = tuple(
        CauseRow(
            sources,
            sources_label(problem, sources),
            problem.sources[sources[0]].span,
            sizes,
            keeps_bounded(problem, sources),
        )
        for sources, sizes in causes
    )
    said = remarks(problem, ranking)
    if len(ranking.causes) > MOST_ROWS:
        said.insert(0, f"These are the first {MOST_ROWS} of {len(ranking.causes):,} causes.")
    return Diagnosis(typeset(problem).line, size_label(problem), ranking.sizes, rows, tuple(said))


def _dropped(request: Request, problem: Problem, row: CauseRow) -> Request:
    """Returns the request for the problem without the row's sources, at the same relaxation order."""
    options = keeping_order(problem, problem.without(row.sources), request.options)
    return Request(dropped_text(request.text, problem, row.sources), options)
