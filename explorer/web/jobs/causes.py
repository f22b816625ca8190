"""The task that finds why a block is large, and what can be done about it."""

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
from explorer.formats.typeset import typeset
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
    sources: tuple[int, ...]
    label: str
    span: Span | None
    sizes: Sizes
    keeps_bounded: bool
    """Whether the objective is seen to be unbounded without it, so that dropping it is no advice."""
    dropped: Request | None = None
    """The problem without it, once that has been written."""


@dataclass(frozen=True)
class Offer:
    kind: Kind
    label: str
    """Of what it rewrites."""
    request: Request
    largest: int


@dataclass(frozen=True)
class Diagnosis:
    """All in words and numbers, so that a page can show it for a problem that has no hierarchy."""

    latex: str
    size: str
    """The problem on one line, and its numbers of variables and constraints."""
    sizes: Sizes | None
    rows: tuple[CauseRow, ...]
    remarks: tuple[str, ...]
    floor: str = ""
    offers: tuple[Offer, ...] = ()


def diagnose(progress: Callable[[str], None], request: Request, k: int, chosen: Chosen | None) -> Iterator[Diagnosis]:
    """The ranking for a block of sparse order k, or for the largest, and then the floor and the repairs."""
    problem, options = read_text(request.text), replace(request.options, max_k=k)
    shown_at = time.monotonic()
    for ranking in rank(problem, options, chosen):
        progress(f"{ranking.untried:,} left to try")
        if ranking.causes and time.monotonic() - shown_at > _SECONDS_BETWEEN_NEWS:
            yield replace(_diagnosis(problem, ranking), remarks=())
            shown_at = time.monotonic()
    yield (found := _diagnosis(problem, ranking))

    progress("writing the problem without each cause")
    ranked = Request(request.text, replace(request.options, sparsity="both")) if ranking.is_under_both else request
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
        label = sources_label(problem, repair.sources) if repair.sources else ""
        offers[repair.kind] = Offer(repair.kind, label, after, repair.largest)
        yield replace(found, offers=tuple(sorted(offers.values(), key=lambda offer: offer.largest)))


def _diagnosis(problem: Problem, ranking: Ranking) -> Diagnosis:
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
    options = keeping_order(problem, problem.without(row.sources), request.options)
    return Request(dropped_text(request.text, problem, row.sources), options)
