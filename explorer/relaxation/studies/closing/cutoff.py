"""The objective cutoff: a bound is sought only among the feasible points with f ≤ U, for U just above the incumbent.

Where variables are unbounded, moments can escape to infinity at every order, and the cutoff may confine them. What is
proved there holds everywhere (`certify.derivation.Cutoff`). So f ≥ λ is added to the problem, and f ≤ U never is.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.derivation import Cutoff, Derivation, with_cutoff
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.certify.implied import derive, objective_bound
from explorer.relaxation.results.certificate import Identity
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.solvers.budget import NOTICEABLE
from explorer.relaxation.studies.closing.candidates import Candidate, Taken
from explorer.relaxation.studies.closing.history import History
from explorer.relaxation.studies.closing.policy import Offer, Turn
from explorer.relaxation.studies.closing.reporting import report_of, with_proof
from explorer.relaxation.studies.closing.search import GapSearch
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState, first_incumbents
from explorer.relaxation.studies.closing.tightening import can_tighten, tighten
from explorer.sparsity.options import Options

_ROOM, _ROOM_FOR_TIGHTENING = Fraction(1, 20), Fraction(1, 1_000)
"""How far above the incumbent the cutoff lies, relative to its value. An SDP solver needs an interior, and bound
tightening gains the more, the less room there is."""
_FLOOR_DIGITS = 12
_TIGHTENING_SHARE, _PROMISING_SHARE, _LONG_SHOT_SHARE = 0.3, 0.6, 0.12
"""The work, as a share of the time limit: for tightening bounds, and for the search in a small box or in a wide one."""
_CLOCK_SHARE = 0.8
"""The search under the cutoff and its proof each stop at this share of the time left, so that their result is used."""
_TIGHTENING_SECONDS = 9.0
"""Bound tightening is priced like a relaxation of order 2 that takes this long."""


class UnderCutoff(Candidate):
    """A search of its own among the points with f ≤ U. What it proves becomes a constraint of the first relaxation."""

    def offer(self, history: History) -> Offer | None:
        """It comes early where linear programs can shrink the box under the cutoff, and otherwise after the routes."""
        state = history.state
        if not _may_cut_off(history):
            return None
        if not state.problem.constraints:
            # Without constraints a gap is more often due to missing edges, and without a bound there is no hope.
            return None if history.best.bound.value is None else Offer(Turn.LAST)
        if not can_tighten(state.problem):
            return Offer(Turn.AFTER_ROUTES)
        if history.current.proposal.hierarchy.order > 1 and state.budget.work_done > NOTICEABLE / 2:
            # Tightening soon shows whether it gains, so it precedes further slow stages of a higher order.
            return Offer(Turn.FIRST)
        return Offer(Turn.AFTER_MOVES, _TIGHTENING_SECONDS, order=2)

    def take(self, history: History) -> Taken:
        """Runs that search. If it gains, solves the first relaxation with the proved bound as a constraint."""
        history.has_cut_off = True
        proposal = _search_under_cutoff(history)
        return Taken(history.state.solve(proposal) if proposal else None)


@dataclass(frozen=True)
class UnderConfiningCutoff(UnderCutoff):
    """The same search, where the cutoff gives bounds to a variable that has none."""

    examined: Fraction | None = None
    """The last cutoff that was found to confine nothing."""

    def offer(self, history: History) -> Offer | None:
        """It comes after the moves at an order above 1, once for each new incumbent."""
        is_higher_order = history.current.proposal.hierarchy.order > 1
        if not (_may_cut_off(history) and is_higher_order and history.state.problem.constraints):
            return None
        return None if _level_of(history.state) == self.examined else Offer(Turn.AFTER_MOVES)

    def take(self, history: History) -> Taken:
        """Runs the search if the cutoff confines a variable, and otherwise waits for a better incumbent."""
        level = _level_of(history.state)
        if confines(history.state.problem, level):
            return super().take(history)
        return Taken(follow_ups=[UnderConfiningCutoff(level)])


def _may_cut_off(history: History) -> bool:
    """Whether there is an incumbent, a relaxation has been tried, and the cutoff has not."""
    return history.state.found.best is not None and history.restarts > 0 and not history.has_cut_off


def _level_of(state: SearchState) -> Fraction:
    """The cutoff U for the search's incumbent."""
    assert state.found.best
    return cutoff_level(state.problem, state.found.best)


def _search_under_cutoff(history: History) -> Proposal | None:
    """Tightens the bounds under f ≤ U and searches there. Returns the relaxation that carries any gain over."""
    state, start, level = history.state, history.stages[0], _level_of(history.state)

    def progress(text: str) -> None:
        """Passes a line of progress on, as one of the inner search."""
        state.progress(f"Near the best value: {text}")

    progress("tightening bounds")
    below, tighter = with_cutoff(state.problem, level), []
    if can_tighten(below):
        tighter = tighten(below, state.budget.limited_to(_TIGHTENING_SHARE * state.planned_seconds))
    bounds = derive(below, tighter)
    problem = bounds.extended(below)
    is_promising = shrinks_box(state.problem, problem) or not history.unused_routes
    share = _PROMISING_SHARE if is_promising else _LONG_SHOT_SHARE
    budget = state.budget.share(_CLOCK_SHARE).limited_to(share * state.planned_seconds)
    inner_state = SearchState(problem, state.settings, budget, first_incumbents(problem), progress)
    inner_state.learn(state.found.distinct)
    inner = GapSearch(Proposal(problem, _options_with_constraints(start.proposal)), inner_state)
    for _ in inner.run():
        pass
    best = inner.history.best
    state.learn(inner_state.found.distinct)
    if not state.is_better(best, history.best) or not (is_promising or inner.history.is_settled):
        return None
    report = with_proof(inner_state, best, report_of(inner_state, best), "asked", state.budget.share(_CLOCK_SHARE))
    added = derive(problem, best.proposal.added)
    derivation = Derivation(bounds.constraints + added.constraints, bounds.lemmas + added.lemmas)
    return carry_over(start, level, report, derivation)


def _options_with_constraints(start: Proposal) -> Options:
    """The options of `start` for a problem with further constraints. A basis chosen without any would be too small."""
    if start.problem.constraints:
        return start.options
    return replace(start.options, basis=None, edits=(), chords=())


def _round_down(number: Fraction, digits: int) -> Fraction:
    """The number rounded down to so many significant digits."""
    unit = Fraction(10) ** (math.floor(math.log10(abs(number) or 1)) + 1 - digits)
    return number // unit * unit


def cutoff_level(problem: Problem, incumbent: Point) -> Fraction:
    """The cutoff U for the minimized objective: a short decimal a little above the incumbent's value."""
    room = _ROOM_FOR_TIGHTENING if can_tighten(problem) else _ROOM
    digits = len(str(room.denominator)) + 1
    return -_round_down(-incumbent.ceiling - room * max(abs(incumbent.ceiling), _ROOM), digits)


def confines(problem: Problem, level: Fraction) -> bool:
    """Whether the cutoff lets bound tightening enclose further variables."""
    before, after = enclosure(problem), enclosure(with_cutoff(problem, level))
    return any(old.width is None and new.width is not None for old, new in zip(before, after, strict=True))


def shrinks_box(problem: Problem, tightened: Problem) -> bool:
    """Whether tightening has halved the variables' intervals on average, or made one more of them finite."""
    ratios = []
    for old, new in zip(enclosure(problem), enclosure(tightened), strict=True):
        if old.width is None and new.width is not None:
            return True
        if old.width and new.width is not None:
            ratios.append(new.width / old.width)
    return 2 * sum(ratios) < len(ratios)


def carry_over(start: SolvedStage, level: Fraction, report: BoundsReport, derivation: Derivation) -> Proposal | None:
    """The relaxation `start` with the constraint f ≥ λ, or None if the report has no certificate.

    The report is that of the search under f ≤ `level`, and λ is what its certificate proves. `derivation` justifies the
    constraints that this search added.
    """
    problem, bound, certificate = start.proposal.problem, report.best_bound, report.certificate
    if certificate is None or certificate.bound is None or bound is None or bound.value is None:
        return None
    floor = _round_down(min(problem.sign * certificate.bound, level), _FLOOR_DIGITS)
    identity = Identity(certificate.problem, certificate.bound, certificate.squares, certificate.multipliers)
    lemma = Cutoff(problem.minimized - Polynomial.constant(floor), level, derivation, identity)
    within, beyond = {"min": ("≤", "≥"), "max": ("≥", "≤")}[problem.sense]
    tightening = ", with bounds tightened by linear programs" if can_tighten(problem) else ""
    why = (
        f"Where f {within} {float(problem.sign * level):g}{tightening}, relaxation order d = {report.order}, "
        f"with blocks of up to {report.levels[-1].largest}, proves f {beyond} {float(problem.sign * floor):.12g}. "
        "At the other feasible points that holds anyway."
    )
    added = (objective_bound(problem, lemma),)
    loss = problem.sign * bound.value - float(floor) + (bound.error or 0)
    proposal = start.then("A bound proved near the best value", why, _options_with_constraints(start.proposal), added)
    return replace(proposal, error=loss if report.is_proved(bound) else 0.0)
