"""Refine: from sparse order k = 1 towards the dense bound, by the edges that the conflicts ask for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from explorer.algebra.problem import Problem
from explorer.relaxation.bounding.one_bound import Outcome
from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.proving.certificates import Effort
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers.budget import BRIEF
from explorer.relaxation.studies.closing.editing import edited, options_at, regrown
from explorer.relaxation.studies.closing.pruning import without_needless_edits
from explorer.relaxation.studies.closing.reporting import (
    Closing,
    closing_of,
    first_with_proof,
    is_proved_closed,
    report_of,
    settled_ending,
)
from explorer.relaxation.studies.closing.rounds import Refinement
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState, begin_search
from explorer.relaxation.studies.reports import are_equal, pattern_named, record_dense
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options

_PRUNING_SHARE = 0.5
"""Of the time that the rounds leave. The rest is for the proof."""


def options_to_refine(problem: Problem, options: Options) -> Options:
    """The options to build the hierarchy with before `refine`. They stop at k = 1 unless the basis depends on k."""
    if problem.constraints and options.basis not in (None, "standard"):
        return options
    return replace(options, max_k=1)


def refine(
    hierarchy: Hierarchy,
    settings: Settings,
    progress: Progress = silent,
    *,
    dense: bool = False,
    certificate: bool = False,
) -> Iterator[Closing]:
    """Adds edges to G₁ until a bound meets a point, no edge can help, or `settings.time_limit` is spent in all.

    Yields the start, and then each round as it is solved. The last value is final: it has an `ending` and the proof,
    and leaves out the rounds after the last gain. Its last step may take needless edits back. `dense` and
    `certificate` are as for `close_gap`.

    >>> from explorer.formats.examples import examples
    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> *_, last = refine(build(parse(examples()["example-3-6"].text)), Settings())
    >>> last.start.largest, last.report.steps[-1].largest, sorted(last.hierarchy.options.edits), last.is_closed
    (3, 4, ['x1,x2*x3', 'x3,x1*x2'], True)
    """
    state = begin_search(hierarchy.problem, settings, progress)
    start = _first_with_value(state, hierarchy)
    yield closing_of(state, start, report_of(state, start))
    refinement, finalists = None, [start]
    if start.bound.value is not None:
        refinement = Refinement(state, start, state.budget, reach_dense=True)
        for stage in refinement.rounds():
            yield closing_of(state, stage, report_of(state, stage))
        pruned = without_needless_edits(state, start, refinement.best, state.budget.share(_PRUNING_SHARE))
        finalists = list(dict.fromkeys([pruned, refinement.best]))
    effort: Effort = "cheap"
    if certificate:
        effort = "asked"
    elif finalists[0].proposal.cautious_seconds <= BRIEF:
        effort = "needed"
    best, report = first_with_proof(state, finalists, dense, effort)
    if refinement and refinement.goal and not dense:
        report = _with_goal_as_dense(state, report, best, refinement.goal)
    closing = closing_of(state, best, report)
    is_closed = is_proved_closed(report)
    needs_time = not is_closed and (start.bound.timed_out or (refinement is not None and refinement.ending == "time"))
    ending = settled_ending(report, state.closes(best)) or _open_ending(refinement, settings)
    yield replace(closing, is_closed=is_closed, ending=ending, needs_time=needs_time)


def _first_with_value(state: SearchState, hierarchy: Hierarchy) -> SolvedStage:
    """The solved sparse order k = 1, or the first higher one that has a bound and so has moments to compare."""
    options = options_at(hierarchy, 1)
    first = Proposal(hierarchy.problem, options, change="Sparse order k = 1").built_as(regrown(hierarchy, options))
    stage = state.solve(first)
    while stage.bound.status in ("no_bound", "unresolved") and not (state.ray or state.budget.is_spent):
        if (before := stage.proposal.hierarchy).stable_at is not None:
            break
        k, why = before.last_k + 1, "Without a bound there are no moments to compare, so support extension goes first."
        proposal = edited(stage, f"Sparse order k = {k}", why, options_at(hierarchy, k))
        if proposal.hierarchy.last_k < k or not state.budget.has_room_for(proposal.seconds):
            break
        stage = state.solve(proposal)
    return stage


def _with_goal_as_dense(state: SearchState, report: BoundsReport, best: SolvedStage, goal: SolvedStage) -> BoundsReport:
    """The report with the bound of `goal`, the relaxation with every edge, as its dense bound.

    The report stays as it is if the two differ, as they do on cliques of variables or on a smaller basis.
    """
    hierarchy = best.proposal.hierarchy
    if len(hierarchy.cover.cliques) > 1 or hierarchy.unreduced or hierarchy.options.basis not in (None, "standard"):
        return report
    if not are_equal(goal.proposal.pattern, pattern_named(hierarchy, "dense")):
        return report
    return record_dense(report, hierarchy, Outcome(goal.bound, state.found, state.ray))


def _open_ending(refinement: Refinement | None, settings: Settings) -> str:
    """A sentence that says why refining ended with the gap still open."""
    if refinement is None:
        return "There is no bound to start from, and so there are no moments to compare."
    within = " within the cliques of variables" if len(refinement.start.proposal.hierarchy.cover.cliques) > 1 else ""
    endings = {
        "goal": f"The gap is still open, but no edge{within} can narrow it: with every edge the bound is the same.",
        "no_conflict": f"The gap is still open, but no conflict is left{within}.",
        "time": f"The gap is still open after {settings.time_limit:g} s. A longer time limit may narrow it.",
        "unsolved": "The gap is still open. The next rounds had no answer that passed the checks.",
        "limit": "The gap is still open. The next round would pass the limit on the number of edges.",
    }
    return endings.get(refinement.ending or "", "The gap is still open: a later check overruled the bound.")
