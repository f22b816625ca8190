"""From the best stage of a search to its report, with the way that led to it and a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from explorer.algebra.errors import LimitError
from explorer.relaxation.bounding.one_bound import Outcome
from explorer.relaxation.certify.derivation import Derivation
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import Level, relaxation_label
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.step import Step
from explorer.relaxation.solvers.budget import BRIEF, PATIENT
from explorer.relaxation.studies.closing.stage import SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, pattern_named, record_outcome
from explorer.sparsity.hierarchy import Hierarchy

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
    derivation: Derivation = field(default_factory=Derivation, repr=False)
    """Once the search has ended: why the constraints that it added follow from the problem as typed."""


def report_of(state: SearchState, best: SolvedStage) -> Report:
    hierarchy = best.proposal.hierarchy
    report = replace(Report.of(hierarchy), settings=state.settings, closing_tried=True)
    return record_outcome(report, hierarchy.last_k, Outcome(best.bound, state.found, state.ray))


def closing_of(state: SearchState, stage: SolvedStage, report: Report) -> Closing:
    steps = [state.tested(one).step(is_last=one is stage) for one in stage.path]
    steps = [replace(step, bound=report.optimum.with_proof(step.bound)) for step in steps]
    return Closing(stage.proposal.hierarchy, replace(report, steps=tuple(steps[1:])), steps[0])


def first_with_proof(
    state: SearchState, finalists: Sequence[SolvedStage], dense: bool, certificate: bool, insists: bool = True
) -> tuple[SolvedStage, Report]:
    """Of stages with one bound, the first whose proof closes the gap or else the first of all, with its full report.

    A stage with fewer edges leaves a certificate less room, so the one that it came from follows it.
    Unless it `insists` or a `certificate` is asked for, only a cheap proof is sought.
    """
    found = []
    for stage in finalists:
        report = _with_other_bounds(state, stage, dense)
        report = with_proof(state, stage, report, state.settings.time_limit if certificate else 0.0, insists)
        found.append((replace(stage, bound=report.levels[-1].bound or stage.bound), report))
        if is_proved_closed(report):
            return found[-1]
        if not state.closes(stage):
            break
    return found[0]


def _with_other_bounds(state: SearchState, best: SolvedStage, dense: bool) -> Report:
    """With the dense bound if it is asked for, and the earlier sparse orders as far as the time allows."""
    report, hierarchy = report_of(state, best), best.proposal.hierarchy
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


def with_proof(
    state: SearchState, best: SolvedStage, report: Report, certificate_seconds: float, insists: bool = True
) -> Report:
    """With a proof that is cheap, or if it `insists`, one that closes the gap in the time left.

    A certificate has seconds of its own.
    """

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
        if insists and state.closes(best) and not is_proved_closed(report):
            report = attempt(min(state.budget.left, PATIENT + _PROOF_SOLVES * best.bound.seconds), is_asked=True)
    state.learn(report.minimizers)
    return report


def is_proved_closed(report: Report) -> bool:
    is_infeasible = report.certificate is not None and report.certificate.bound is None
    return bool(report.optimum.is_closed or report.ray or is_infeasible or report.claim in ("proved", "false"))


def settled_ending(report: Report, meets_point: bool) -> str:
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
