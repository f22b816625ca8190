"""Runs the search, proves its best bound, and says how it ended."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.certify.certificate_file import with_derivation
from explorer.relaxation.certify.derivation import Derivation
from explorer.relaxation.certify.implied import derive
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.cost import duration
from explorer.relaxation.solvers.budget import BRIEF, PATIENT
from explorer.relaxation.studies.closing import moves
from explorer.relaxation.studies.closing.candidates import Built
from explorer.relaxation.studies.closing.cutoff import UnderConfiningCutoff, UnderCutoff
from explorer.relaxation.studies.closing.pruning import refined_in_one_step
from explorer.relaxation.studies.closing.reporting import (
    Closing,
    closing_of,
    first_with_proof,
    is_proved_closed,
    report_of,
    settled_ending,
)
from explorer.relaxation.studies.closing.rounds import Refinement
from explorer.relaxation.studies.closing.search import GapSearch
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState, begin_search
from explorer.sparsity.hierarchy import Hierarchy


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
    state = begin_search(hierarchy.problem, settings, progress)
    search = GapSearch(start, state, [UnderCutoff(), UnderConfiningCutoff()])
    history = search.history
    while True:
        for _ in search.run():
            best = history.best
            yield closing_of(state, best, report_of(state, best))
        if not (history.restarts or history.is_settled):
            history.keep(SolvedStage(history.current.proposal, _never_begun(state)))
        finalists = _finalists(state, history.best)
        was_settled = history.is_settled
        final, report = first_with_proof(state, finalists, dense, "asked" if certificate else "needed")
        history.replace_stage(finalists[-1], final)
        # Proving can bring a better point to light, and so open the gap again.
        if history.is_settled or not was_settled:
            yield _final(search, final, report)
            return


def _never_begun(state: SearchState) -> Bound:
    """The bound of the first relaxation, where time ran out before any was solved."""
    return Bound("unresolved", reason="Time ran out.", seconds=state.budget.seconds_spent, timed_out=True)


def _finalists(state: SearchState, best: SolvedStage) -> list[SolvedStage]:
    """The stages to prove, with the preferred one first and the best one last.

    If the best is a quick maximal extension, refining tries to reach its bound with smaller blocks.
    """
    parent = best.proposal.parent
    if not parent or parent.bound.value is None or parent.proposal.seconds > BRIEF:
        return [best]
    maximal = moves.maximal_extension(parent)
    if maximal is None or maximal.options != best.proposal.options:
        return [best]
    refined = refined_in_one_step(Refinement(state, parent, state.budget.share(1 / 2).limited_to(PATIENT), goal=best))
    if refined is None or state.is_better(best, refined):
        return [best]
    return [refined, best] if refined.proposal.pattern.largest < best.proposal.pattern.largest else [best]


def _final(search: GapSearch, stage: SolvedStage, report: BoundsReport) -> Closing:
    """The last value of a search, with the derivation of its added constraints and the reason why it ended."""
    state = search.history.state
    derivation = derive(state.problem, stage.proposal.added) if stage.proposal.added else Derivation()
    if report.certificate:
        report = replace(report, certificate=with_derivation(report.certificate, derivation))
    is_closed = is_proved_closed(report)
    following = search.out_of_reach
    is_too_large = isinstance(following, Built) and math.isinf(following.proposal.seconds)
    lacked_time = state.budget.is_spent or (following is not None and not is_too_large)
    return replace(
        closing_of(state, stage, report),
        derivation=derivation,
        is_closed=is_closed,
        ending=_ending(search, report),
        needs_time=lacked_time and not is_closed,
    )


def _ending(search: GapSearch, report: BoundsReport) -> str:
    """Why the search ended, in a sentence or two."""
    history, state = search.history, search.history.state
    if ending := settled_ending(report, history.is_settled):
        return ending
    if state.budget.is_spent:
        return f"The gap is still open after {state.settings.time_limit:g} s. A longer time limit may close it."
    if isinstance(search.out_of_reach, Built):
        following = search.out_of_reach.proposal
        cost = "be too large to solve" if math.isinf(following.seconds) else f"take about {duration(following.seconds)}"
        size = f"a largest block of {following.pattern.largest:,}"
        return f"The gap is still open. The next relaxation would {cost}, with {size}."
    if search.out_of_reach:
        return "The gap is still open. The next relaxation would take too long to build."
    if history.limit_reason:
        return f"The gap is still open. {history.limit_reason}"
    return "The gap is still open, and no move that keeps the problem as it is would narrow it."
