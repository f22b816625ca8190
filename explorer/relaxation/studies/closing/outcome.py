"""Runs the search, proves its best bound, and says how it ended."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from explorer.algebra.errors import LimitError
from explorer.relaxation.certify.certificate_file import with_derivation
from explorer.relaxation.certify.derivation import Derivation, with_cutoff
from explorer.relaxation.certify.implied import derive
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import Level, relaxation_label
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.step import Step
from explorer.relaxation.sdp.cost import duration
from explorer.relaxation.solvers.budget import BRIEF, PATIENT
from explorer.relaxation.studies.closing import cutoff
from explorer.relaxation.studies.closing.search import GapSearch
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.relaxation.studies.closing.tightening import can_tighten, tighten
from explorer.relaxation.studies.one_bound import Outcome
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, pattern_named, record_outcome
from explorer.relaxation.studies.trial import Progress, silent
from explorer.sparsity.hierarchy import Hierarchy

_TIGHTENING_SHARE, _CUTOFF_SHARE, _LONG_SHOT_SHARE = 0.3, 0.7, 0.15
"""Of the time that is left: for tightening bounds, for the search under a cutoff, and for one in a wide box."""
_PROOF_SOLVES = 5
"""A proof that was not asked for may take about as long as this many solves."""


@dataclass(frozen=True)
class Closing:
    """The best relaxation so far. Its report's `steps` lead to it from `start`."""

    hierarchy: Hierarchy = field(repr=False)
    report: Report
    start: Step
    is_closed: bool = False
    """Whether it is proved that no gap is left: the two ends meet, or there is no optimum, or the claim is settled."""
    ending: str = ""
    """Why the search ended; empty while it goes on."""
    needs_time: bool = False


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
    start = Proposal(hierarchy.problem, hierarchy.options)
    vars(start)["hierarchy"] = hierarchy  # It need not be built again.
    search = GapSearch(start, SearchState(hierarchy.problem, settings, progress), _search_under_cutoff)
    yield _closing(search.state, search.best, _report(search.state, search.best))
    while True:
        for _ in search.run():
            yield _closing(search.state, search.best, _report(search.state, search.best))
        search.tidy()
        was_settled, best = search.is_settled, search.best
        report = _with_other_bounds(search.state, best, dense)
        report = _proved(search.state, best, report, settings.time_limit if certificate else 0.0)
        search.replace_stage(best, final := replace(best, bound=report.levels[-1].bound or best.bound))
        # Proving can bring a better point to light, and so open the gap again.
        if search.is_settled or not was_settled:
            yield _final(search, final, report)
            return


def _report(state: SearchState, best: SolvedStage) -> Report:
    hierarchy = best.proposal.hierarchy
    report = replace(Report.of(hierarchy), settings=state.settings, closing_tried=True)
    return record_outcome(report, hierarchy.last_k, Outcome(best.bound, state.found, state.ray))


def _closing(state: SearchState, stage: SolvedStage, report: Report) -> Closing:
    steps = [state.tested(one).step(is_last=one is stage) for one in stage.path]
    if (stated := report.optimum.state(steps[-1].bound)).is_proved:
        steps[-1] = replace(steps[-1], proved_digits=stated.digits)
    return Closing(stage.proposal.hierarchy, replace(report, steps=tuple(steps[1:])), steps[0])


def _with_other_bounds(state: SearchState, best: SolvedStage, dense: bool) -> Report:
    """With the dense bound if it is asked for, and the earlier sparse orders as far as the time allows."""
    report, hierarchy = _report(state, best), best.proposal.hierarchy
    if dense:
        report = _with_dense(state, best, report)
    reserve = state.budget.left - min(state.budget.left / 2, max(BRIEF, best.bound.seconds))
    for k, pattern in enumerate(hierarchy.patterns[:-1], start=1):
        if state.budget.left > max(0.0, reserve):
            outcome = state.outcome(pattern, relaxation_label(k), state.budget.left - reserve)
            if not outcome.bound.timed_out:
                report = record_outcome(report, k, outcome)
    return report


def _with_dense(state: SearchState, best: SolvedStage, report: Report) -> Report:
    hierarchy = best.proposal.hierarchy
    try:
        pattern = pattern_named(hierarchy, "dense")
    except LimitError as error:
        return replace(report, dense=Bound("too_large", reason=error.reason))
    if are_equal(pattern, hierarchy.patterns[-1]):
        outcome = Outcome(best.bound, state.found, state.ray)
    else:
        outcome = state.outcome(pattern, "dense", state.budget.left)
    return replace(record_outcome(report, "dense", outcome), dense_level=Level.dense(hierarchy))


def _proved(state: SearchState, best: SolvedStage, report: Report, certificate_seconds: float) -> Report:
    """With a proof that is cheap, or that closes the gap in the time left. A certificate has seconds of its own."""

    def attempt(seconds: float, is_asked: bool) -> Report:
        if seconds <= 0:
            return report
        settings = replace(state.settings, time_limit=seconds)
        return prove(
            report, best.proposal.hierarchy, settings, state.progress, is_asked=is_asked, incumbents=state.found
        )

    if certificate_seconds:
        report = attempt(certificate_seconds, is_asked=True)
    else:
        report = attempt(state.budget.left / 2, is_asked=False)
        if state.closes(best) and not _is_closed(report):
            report = attempt(min(state.budget.left, PATIENT + _PROOF_SOLVES * best.bound.seconds), is_asked=True)
    state.learn(report.minimizers)
    return report


def _search_under_cutoff(outer: GapSearch, level: Fraction) -> Proposal | None:
    state, start = outer.state, outer.stages[0]
    below, options = with_cutoff(state.problem, level), start.proposal.options
    state.progress("Near the best value: tightening bounds")
    bounds = derive(below, tighten(below, state.budget.share(_TIGHTENING_SHARE)) if can_tighten(below) else [])
    problem = bounds.extended(below)
    is_promising = cutoff.shrinks_box(state.problem, problem) or not outer.has_routes
    share = _CUTOFF_SHARE if is_promising else _LONG_SHOT_SHARE
    if not state.problem.constraints:
        options = replace(options, basis=None, edits=())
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
    report = _proved(inner_state, best, _report(inner_state, best), _CUTOFF_SHARE * max(0.0, state.budget.left))
    added = derive(problem, best.proposal.added)
    derivation = Derivation(bounds.constraints + added.constraints, bounds.lemmas + added.lemmas)
    return cutoff.carry_over(start, level, report, derivation)


def _is_closed(report: Report) -> bool:
    is_infeasible = report.certificate is not None and report.certificate.bound is None
    return bool(report.optimum.is_closed or report.ray or is_infeasible or report.claim in ("proved", "false"))


def _final(search: GapSearch, stage: SolvedStage, report: Report) -> Closing:
    state = search.state
    if report.certificate and stage.proposal.added:
        derivation = derive(state.problem, stage.proposal.added)
        report = replace(report, certificate=with_derivation(report.certificate, derivation))
    is_closed = _is_closed(report)
    lacked_time = state.budget.is_spent or any(math.isfinite(one.seconds) for one in search.out_of_reach)
    closing = _closing(state, stage, report)
    return replace(
        closing, is_closed=is_closed, ending=_ending(search, report), needs_time=lacked_time and not is_closed
    )


def _ending(search: GapSearch, report: Report) -> str:
    state = search.state
    if report.ray:
        return "The problem is unbounded, so no relaxation has a bound."
    if report.certificate and report.certificate.bound is None:
        return "There is no gap to close: the problem is infeasible."
    if report.claim == "false":
        return "There is no gap to close: the claim is false."
    if report.optimum.is_closed:
        return "The gap is closed."
    if report.claim == "proved":
        return "The claim is proved."
    if search.is_settled:
        return "A numerical bound meets the best point, but no proof closes the gap."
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
