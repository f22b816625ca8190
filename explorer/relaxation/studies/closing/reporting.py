"""From the best stage of a search to its report, with the way that led to it and a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from explorer.algebra.errors import LimitError
from explorer.relaxation.bounding.one_bound import Outcome
from explorer.relaxation.certify.derivation import Derivation
from explorer.relaxation.proving.certificates import Effort
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.step import Step
from explorer.relaxation.solvers.budget import BRIEF, PATIENT, Budget
from explorer.relaxation.studies.closing.stage import SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, pattern_named, record_dense, record_outcome
from explorer.sparsity.hierarchy import Hierarchy

_PROOF_SOLVES = 5
"""A proof that was not asked for may take about as long as this many solves."""


@dataclass(frozen=True)
class Closing:
    """The best relaxation so far. Its report's `steps` lead to it from `start`."""

    hierarchy: Hierarchy = field(repr=False)
    report: BoundsReport
    start: Step
    is_closed: bool = False
    """Whether it is proved that no gap is left: the two ends meet, or there is no optimum, or the claim is settled."""
    ending: str = ""
    """Why the search ended; empty while it goes on."""
    needs_time: bool = False
    derivation: Derivation = field(default_factory=Derivation, repr=False)
    """Once the search has ended: why the constraints that it added follow from the problem as typed."""


def report_of(state: SearchState, best: SolvedStage) -> BoundsReport:
    """The report of a stage, with its bound and the best point, and without a proof."""
    hierarchy = best.proposal.hierarchy
    report = replace(BoundsReport.of(hierarchy), settings=state.settings, closing_tried=True)
    return record_outcome(report, hierarchy.last_k, Outcome(best.bound, state.found, state.ray))


def closing_of(state: SearchState, stage: SolvedStage, report: BoundsReport) -> Closing:
    """The stage and its report, with the steps that led to it."""
    steps = [state.tested(one).step(is_last=one is stage) for one in stage.path]
    steps = [replace(step, bound=report.optimum.with_proof(step.bound)) for step in steps]
    return Closing(stage.proposal.hierarchy, replace(report, steps=tuple(steps[1:])), steps[0])


def first_with_proof(
    state: SearchState, finalists: Sequence[SolvedStage], dense: bool, effort: Effort
) -> tuple[SolvedStage, BoundsReport]:
    """The first of the finalists whose proof closes the gap, or else the first of all, with its full report.

    The finalists share one bound. One with fewer edges leaves a certificate less room, so the stage that it came from
    follows it. A proof that was asked for gets the whole time limit once more.
    """
    found = []
    for stage in finalists:
        report = _with_other_bounds(state, stage, dense)
        if effort == "asked":
            report = with_proof(state, stage, report, effort, Budget(state.settings.time_limit))
        elif effort == "needed" and state.closes(stage) and not is_proved_closed(report):
            work = 2 * (PATIENT + _PROOF_SOLVES * stage.work)
            report = with_proof(state, stage, report, effort, state.budget.limited_to(work))
        else:
            report = with_proof(state, stage, report, "cheap", state.budget)
        found.append((replace(stage, bound=report.levels[-1].bound or stage.bound), report))
        if is_proved_closed(report):
            return found[-1]
        if not state.closes(stage):
            break
    return found[0]


def _with_other_bounds(state: SearchState, best: SolvedStage, dense: bool) -> BoundsReport:
    """The stage's report, with the dense bound if it is asked for, and the bounds of the earlier sparse orders.

    Those orders together get a third of the work that the stage itself took.
    """
    report, hierarchy = report_of(state, best), best.proposal.hierarchy
    if dense:
        report = _with_dense(state, best, report)
    budget = state.budget.share(1 / 2).limited_to(max(BRIEF, best.work / 3))
    for k, pattern in enumerate(hierarchy.patterns[:-1], start=1):
        if budget.is_spent:
            break
        outcome = state.outcome(pattern, relaxation_label(k), budget.share(1))
        if not outcome.bound.timed_out:
            report = record_outcome(report, k, outcome)
    return report


def _with_dense(state: SearchState, best: SolvedStage, report: BoundsReport) -> BoundsReport:
    """The report with the bound of the stage's dense relaxation, which is solved unless it is the stage itself."""
    hierarchy = best.proposal.hierarchy
    try:
        pattern = pattern_named(hierarchy, "dense")
    except LimitError as error:
        return replace(report, dense=Bound("too_large", reason=error.reason))
    if are_equal(pattern, hierarchy.patterns[-1]):
        return record_dense(report, hierarchy, Outcome(best.bound, state.found, state.ray))
    return record_dense(report, hierarchy, state.outcome(pattern, "dense", state.budget.share(1)))


def with_proof(
    state: SearchState, stage: SolvedStage, report: BoundsReport, effort: Effort, budget: Budget
) -> BoundsReport:
    """The stage's report with the proof that this effort finds within the budget. Any better point is taken in."""
    if budget.is_spent:
        return report
    hierarchy, settings = stage.proposal.hierarchy, state.settings
    report = prove(report, hierarchy, settings, state.progress, effort=effort, incumbents=state.found, budget=budget)
    state.learn(report.minimizers)
    return report


def is_proved_closed(report: BoundsReport) -> bool:
    """Whether it is proved that the two ends meet, that there is no optimum, or that the claim is true or false."""
    is_infeasible = report.certificate is not None and report.certificate.bound is None
    return bool(report.optimum.is_closed or report.ray or is_infeasible or report.claim in ("proved", "false"))


def settled_ending(report: BoundsReport, meets_point: bool) -> str:
    """Why nothing is left to do, in a sentence, or "" while a gap is left."""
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
    if meets_point:
        return "A numerical bound meets the best point, but no proof closes the gap."
    return ""
