"""Runs the search, proves its best bound, and says how it ended."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from explorer.algebra.errors import LimitError
from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.certify.certificate_file import with_derivation
from explorer.relaxation.certify.derivation import Derivation, with_cutoff
from explorer.relaxation.certify.implied import derive
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.cost import duration
from explorer.relaxation.studies.closing import cutoff
from explorer.relaxation.studies.closing.reporting import (
    Closing,
    closing_of,
    first_with_proof,
    is_proved_closed,
    report_of,
    settled_ending,
    with_proof,
)
from explorer.relaxation.studies.closing.search import GapSearch
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.relaxation.studies.closing.tightening import can_tighten, tighten
from explorer.sparsity.hierarchy import Hierarchy

_TIGHTENING_SHARE, _CUTOFF_SHARE, _LONG_SHOT_SHARE = 0.3, 0.7, 0.15
"""Of the time that is left: for tightening bounds, for the search under a cutoff, and for one in a wide box."""


def close_gap(
    hierarchy: Hierarchy,
    settings: Settings,
    progress: Progress = silent,
    *,
    dense: bool = False,
    certificate: bool = False,
) -> Iterator[Closing]:
    """Strengthens the relaxation until a bound meets a feasible point, or `settings.time_limit` is spent in all.

    Yields after each gain. The last value is final, and holds the proof. `dense` also solves the dense relaxation of
    the last stage, and `certificate` gives the search for an exact certificate a time limit of its own.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> *_, last = close_gap(build(parse("minimize -x^2 subject to -1 <= x <= 2")), Settings())
    >>> last.start.bound.status, last.report.steps[0].constraints, round(last.report.best_bound.value, 5)
    ('no_bound', ('(x + 1)*(2 - x) >= 0',), -4.0)
    """
    start = Proposal(hierarchy.problem, hierarchy.options).built_as(hierarchy)
    search = GapSearch(start, SearchState(hierarchy.problem, settings, progress), _search_under_cutoff)
    yield closing_of(search.state, search.best, report_of(search.state, search.best))
    while True:
        for _ in search.run():
            yield closing_of(search.state, search.best, report_of(search.state, search.best))
        finalists = search.finalists()
        was_settled = search.is_settled
        final, report = first_with_proof(search.state, finalists, dense, certificate)
        search.replace_stage(finalists[-1], final)
        # Proving can bring a better point to light, and so open the gap again.
        if search.is_settled or not was_settled:
            yield _final(search, final, report)
            return


def _search_under_cutoff(outer: GapSearch, level: Fraction) -> Proposal | None:
    state, start = outer.state, outer.stages[0]
    below, options = with_cutoff(state.problem, level), start.proposal.options
    state.progress("Near the best value: tightening bounds")
    bounds = derive(below, tighten(below, state.budget.share(_TIGHTENING_SHARE)) if can_tighten(below) else [])
    problem = bounds.extended(below)
    is_promising = cutoff.shrinks_box(state.problem, problem) or not outer.has_routes
    share = _CUTOFF_SHARE if is_promising else _LONG_SHOT_SHARE
    if not state.problem.constraints:
        options = replace(options, basis=None, edits=(), chords=())
    settings = replace(state.settings, time_limit=state.budget.share(share).solver_limit)
    inner_state = SearchState(problem, settings, lambda text: state.progress(f"Near the best value: {text}"))
    inner_state.learn(state.found.distinct)
    try:
        inner = GapSearch(Proposal(problem, options), inner_state)
        for _ in inner.run():
            pass
    except LimitError:
        return None
    best = inner.best
    state.learn(inner_state.found.distinct)
    if not state.is_better(best, outer.best) or not (is_promising or inner.is_settled):
        return None
    report = with_proof(inner_state, best, report_of(inner_state, best), _CUTOFF_SHARE * max(0.0, state.budget.left))
    added = derive(problem, best.proposal.added)
    derivation = Derivation(bounds.constraints + added.constraints, bounds.lemmas + added.lemmas)
    return cutoff.carry_over(start, level, report, derivation)


def _final(search: GapSearch, stage: SolvedStage, report: Report) -> Closing:
    state = search.state
    derivation = derive(state.problem, stage.proposal.added) if stage.proposal.added else Derivation()
    if report.certificate:
        report = replace(report, certificate=with_derivation(report.certificate, derivation))
    is_closed = is_proved_closed(report)
    lacked_time = state.budget.is_spent or any(math.isfinite(one.seconds) for one in search.out_of_reach)
    closing = replace(closing_of(state, stage, report), derivation=derivation)
    return replace(
        closing, is_closed=is_closed, ending=_ending(search, report), needs_time=lacked_time and not is_closed
    )


def _ending(search: GapSearch, report: Report) -> str:
    state = search.state
    if ending := settled_ending(report, search.is_settled):
        return ending
    if state.budget.is_spent:
        return f"The gap is still open after {state.settings.time_limit:g} s. A longer time limit may close it."
    if search.out_of_reach:
        cheapest = min(search.out_of_reach, key=lambda one: one.seconds)
        cost = (
            f"take about {duration(cheapest.seconds)}" if math.isfinite(cheapest.seconds) else "be too large to solve"
        )
        size = f"a largest block of {cheapest.pattern.largest:,}"
        return f"The gap is still open. The next relaxation would {cost}, with {size}."
    if search.limit_reason:
        return f"The gap is still open. {search.limit_reason}"
    return "The gap is still open, and no move that keeps the problem as it is would narrow it."
