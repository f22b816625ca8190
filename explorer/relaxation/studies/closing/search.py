"""The search: make the moves that help, then take the cheapest route that is left, until a bound meets a point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.printing import counted
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.solvers.budget import BRIEF, INSTANT, NOTICEABLE, PATIENT, Budget
from explorer.relaxation.studies.closing import cutoff, moves, routes
from explorer.relaxation.studies.closing.pruning import without_needless_edits
from explorer.relaxation.studies.closing.rounds import Refinement
from explorer.relaxation.studies.closing.routes import Route
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import Patience, SearchState
from explorer.relaxation.studies.closing.tightening import can_tighten

_ORDER_PENALTY = 3
"""A relaxation of the next order goes first only if it is this many times cheaper."""
_POSTPONED = 3
"""A move waits if a route is this many times cheaper."""
_EDGE_MOVES = (moves.higher_k, moves.maximal_extension)
"""The moves that only add edges, as refining does."""

SearchUnderCutoff = Callable[["GapSearch", Fraction], Proposal | None]
"""Gives the relaxation that carries over what a search of its own proves among the points with f ≤ U."""


class _Pending(NamedTuple):
    """A relaxation that waits for its turn. That of a route is built only when the time for building is due."""

    seconds: float
    route: Route
    proposal: Proposal | None = None
    is_move: bool = False

    @property
    def rank(self) -> tuple[float, bool, int, bool]:
        """The cheapest first, and of quick ones the strongest. But `terms` precedes cliques only if instant."""
        cost = max(self.seconds, BRIEF) * _ORDER_PENALTY**self.route.order
        is_wasteful = self.route.sparsity == "terms" and self.seconds > INSTANT
        return cost, is_wasteful, -routes.STRENGTHS[self.route.sparsity], self.route.clique_orders


def _refining_seconds(move: Proposal) -> float:
    """How long refining may take before a move that adds edges. It is 0 where the move itself is quick.

    Without constraints only edges can raise a bound. With them the dense bound is often weak too, and the time is
    needed for other moves.
    """
    if not move.problem.constraints:
        return math.inf if move.cautious_seconds > BRIEF else 0.0
    return move.cautious_seconds if move.seconds > NOTICEABLE else 0.0


class GapSearch:
    def __init__(self, start: Proposal, state: SearchState, under_cutoff: SearchUnderCutoff | None = None) -> None:
        self.state, self._under_cutoff = state, under_cutoff
        self.out_of_reach: list[Proposal] = []
        """The relaxations that were left out because they would take too long."""
        self.limit_reason = ""
        self._pending: list[_Pending] = []
        self._offered: set[Route] = set()
        self._turns = dict(moves.MOVES)
        self._fully_refined: SolvedStage | None = None
        if start.seconds > BRIEF and start.hierarchy.last_k > 1:
            start = replace(start, options=replace(start.options, max_k=1), change=f"{start.change}, at k = 1")
        self._offered.add(route := routes.route_of(start))
        self._offer(route.order)
        self._current = SolvedStage(start, Bound("unresolved", reason="A cheaper relaxation went first."))
        self.stages = [self._current]
        is_slow = start.cautious_seconds > NOTICEABLE
        if is_slow and (crossing := moves.crossing_bounds(self._current)):
            self.stages.append(state.solve(crossing))
        elif is_slow and self._postpone(start):
            self._turns = {}
        else:
            self.stages = [current := state.solve(start, self._patience(start))]
            self._current = current

    @property
    def best(self) -> SolvedStage:
        """The first of the best."""
        best, *others = map(self.state.tested, self.stages)
        for stage in others:
            if self.state.is_better(stage, best):
                best = stage
        return best

    @property
    def has_routes(self) -> bool:
        return bool(self._pending)

    @property
    def is_settled(self) -> bool:
        """Whether a bound meets the incumbent, the problem is infeasible or unbounded, or its claim is false."""
        state, point = self.state, self.state.found.best
        is_refuted = state.problem.claim is not None and point is not None and point.ceiling < 0
        return state.ray is not None or is_refuted or state.closes(self.best)

    def run(self) -> Iterator[None]:
        """Yields whenever a relaxation is kept. It ends when the question is settled, or nothing is left to try."""
        state = self.state
        while not self.is_settled and not state.budget.is_spent:
            if self._is_cutoff_overdue():
                stage = self._search_under_cutoff()
            elif move := next((move for move, left in self._turns.items() if left), None):
                stage = self._make_move(move)
            elif self._is_time_for_cutoff():
                stage = self._search_under_cutoff()
            elif self._pending:
                stage = self._take_cheapest()
            elif state.cut_short:
                stage = state.solve(state.cut_short.pop(), "endless")
            elif last := [one for one in self.out_of_reach if one.seconds < state.budget.left]:
                self.out_of_reach.remove(cheapest := min(last, key=lambda one: one.seconds))
                stage = state.solve(cheapest, "endless")
            else:
                return
            if stage:
                self.replace_stage(stage, stage)  # It may have been postponed or cut short before.
                self.stages.append(stage)
                yield

    def _make_move(self, move: moves.Move) -> SolvedStage | None:
        if move is moves.violated_products and self._current.proposal.seconds > INSTANT:
            # The gap may be the incumbent's, and another local search costs less than a larger relaxation.
            self.state.search_again()
        if move is moves.larger_basis and self._is_time_for_cutoff():
            return self._search_under_cutoff()
        stage = None if self.is_settled else self._after(move)
        self._turns[move] = self._turns[move] - 1 if stage else 0
        if stage:
            self._current = stage
            if move is moves.larger_basis:
                self._turns = dict(moves.MOVES)
        return stage

    def _after(self, move: moves.Move) -> SolvedStage | None:
        """The stage that the move leads to, if it is worth keeping."""
        state, current, is_maximal = self.state, self._current, move is moves.maximal_extension
        try:
            if (proposal := move(current)) is None or not state.is_new(proposal):
                return None
            is_dear = proposal.cautious_seconds > NOTICEABLE and move is not moves.linear_products
            if is_dear and self._postpone(proposal):
                return None
            if move in _EDGE_MOVES and (stage := self._refined_instead(move, _refining_seconds(proposal))):
                return stage
            if stage := self._attempt(proposal):
                self._drop_outdone(stage)
                if state.is_better(stage, state.tested(current)):
                    return self._pruned(stage)
                return stage if proposal.prepares or (is_maximal and current.bound.value is None) else None
        except LimitError as error:
            self.limit_reason = error.reason
            if move in _EDGE_MOVES:
                return self._refined_instead(move, math.inf)
        return None

    def _refined_instead(self, move: moves.Move, seconds: float) -> SolvedStage | None:
        """Refines for up to so many seconds before a move. If that gains, the move keeps its turn."""
        state, current = self.state, self._current
        if not seconds or current.bound.value is None or current is self._fully_refined:
            return None
        refinement = Refinement(state, current, Budget(min(state.budget.left / 2, seconds)))
        stage = self._refined(refinement)
        if stage:
            self._turns[move] += 1
        if not stage or refinement.ending != "time":
            self._fully_refined = stage or current
        return stage

    def _refined(self, refinement: Refinement) -> SolvedStage | None:
        """All the rounds as one stage, or None if they gain nothing."""
        for _ in refinement.rounds():
            pass
        start, best = refinement.start, refinement.best
        if best is start:
            return None
        rounds = counted(len(best.path) - len(start.path), "round")
        if refinement.ending in ("met", "goal"):
            best = without_needless_edits(self.state, start, best, refinement.budget)
        edits = counted(len(best.proposal.options.edits) - len(start.proposal.options.edits), "edit")
        why = f"Cells with one product disagreed. After {rounds} of joining them, the worst lie in blocks."
        proposal = start.then(f"Refining with {edits}", why, best.proposal.options)
        return SolvedStage(proposal.built_as(best.proposal.hierarchy), best.bound)

    def _attempt(self, proposal: Proposal) -> SolvedStage | None:
        if not self.state.affords(proposal):
            self.out_of_reach.append(proposal)
        return self.state.attempt(proposal, self._patience(proposal))

    def _patience(self, proposal: Proposal) -> Patience:
        """Short, where cliques of variables are yet to be tried at an order above 1: they solve more easily."""
        route = routes.route_of(proposal)
        has_rival = any(entry.route == Route(route.order, "variables") for entry in self._pending)
        return "short" if has_rival and route.sparsity == "terms" and route.order > 1 else "usual"

    def _pruned(self, stage: SolvedStage) -> SolvedStage:
        state = self.state
        is_worthwhile = stage.proposal.seconds < BRIEF or state.closes(stage)
        if not (is_worthwhile and state.budget.left > 3 * stage.bound.seconds and (shorter := moves.pruned(stage))):
            return stage
        other = state.attempt(shorter, "short")
        return other if other and not state.is_better(stage, other) else stage

    def _offer(self, order: int) -> None:
        """Puts the routes of this relaxation order and the next among the pending."""
        problem = self.state.problem
        for route in (*routes.routes_at(problem, order), *routes.routes_at(problem, order + 1)):
            if route not in self._offered:
                self._offered.add(route)
                self._pending.append(_Pending(route.build_seconds(problem), route))

    def _cheapest(self, most: float = math.inf) -> _Pending | None:
        """The pending relaxation of least rank, built. None if it ranks above `most`, or there is none."""
        while self._pending and not self.state.budget.is_spent:
            entry = min(self._pending, key=lambda entry: entry.rank)
            if entry.rank[0] > most:
                return None
            if entry.proposal:
                return entry
            self._pending.remove(entry)
            if entry.seconds > self.state.budget.left / 2:
                self.limit_reason = self.limit_reason or "The next relaxation would take too long to build."
                continue
            try:
                proposal = routes.take_route(entry.route, self._current)
                self._pending.append(_Pending(max(entry.seconds, proposal.cautious_seconds), entry.route, proposal))
            except LimitError as error:
                self.limit_reason = error.reason
        return None

    def _postpone(self, proposal: Proposal) -> bool:
        """Lets the relaxation wait, if a route is much cheaper."""
        entry = _Pending(proposal.cautious_seconds, routes.route_of(proposal), proposal, is_move=True)
        if self._cheapest(entry.rank[0] / _POSTPONED):
            self._pending.append(entry)
            return True
        return False

    def _take_cheapest(self) -> SolvedStage | None:
        """Solves the cheapest pending relaxation, and starts the moves anew from it."""
        self._drop_outdone(self._current)
        if not (entry := self._cheapest()):
            self._pending.clear()
            return None
        self._pending.remove(entry)
        assert entry.proposal
        try:
            # Products may have been found since it was built.
            proposal = entry.proposal if entry.is_move else routes.take_route(entry.route, self._current)
            if proposal.parent is entry.proposal.parent:
                proposal = entry.proposal
            if entry.route.order > self._current.proposal.hierarchy.order or proposal.seconds > BRIEF:
                self.state.search_again()
            stage = None if self.is_settled else self._attempt(proposal)
        except LimitError as error:
            self.limit_reason = error.reason
            return None
        if self.state.affords(proposal):
            self._offer(entry.route.order)
        if stage:
            self._current, self._turns = stage, dict(moves.MOVES)
        return stage

    def _drop_outdone(self, stage: SolvedStage) -> None:
        """Forgets the routes that cannot give more than this stage, which loses nothing to term sparsity."""
        options, route = stage.proposal.options, routes.route_of(stage.proposal)
        is_whole = (options.sparsity == "variables" or options.extension == "maximal") and not options.basis
        if is_whole and stage.bound.value is not None:
            self._pending = [entry for entry in self._pending if entry.is_move or not route.covers(entry.route)]

    def _is_cutoff_overdue(self) -> bool:
        """Bound tightening soon shows whether it gains, so it precedes further slow stages of a higher order."""
        is_slow = self.state.budget.spent > NOTICEABLE and self._current.proposal.hierarchy.order > 1
        return is_slow and can_tighten(self.state.problem) and self._may_cut_off()

    def _may_cut_off(self) -> bool:
        return bool(self._under_cutoff and self.state.found.best) and self.state.budget.left >= NOTICEABLE

    def _is_time_for_cutoff(self) -> bool:
        """Early if it confines more variables, or if it tightens bounds and no route is quick. Otherwise last."""
        state, incumbent = self.state, self.state.found.best
        if not (incumbent and self._may_cut_off()):
            return False
        if not state.problem.constraints:
            is_last = not self._pending and not any(self._turns.values())
            return is_last and self.best.bound.value is not None and not self.out_of_reach
        if can_tighten(state.problem) and not self._cheapest(NOTICEABLE * _ORDER_PENALTY**2):
            return True
        is_late = self._current.proposal.hierarchy.order > 1
        return not self._pending or (
            is_late and cutoff.confines(state.problem, cutoff.cutoff_level(state.problem, incumbent))
        )

    def _search_under_cutoff(self) -> SolvedStage | None:
        search, self._under_cutoff = self._under_cutoff, None
        assert search and self.state.found.best
        proposal = search(self, cutoff.cutoff_level(self.state.problem, self.state.found.best))
        return self.state.solve(proposal) if proposal else None

    def finalists(self) -> list[SolvedStage]:
        """The best stage. Before a quick maximal extension stands a refinement that does as well, if any."""
        best, parent = self.best, self.best.proposal.parent
        if not parent or parent.bound.value is None or parent.proposal.seconds > BRIEF:
            return [best]
        if (proposal := moves.maximal_extension(parent)) and proposal.options == best.proposal.options:
            budget = Budget(min(PATIENT, self.state.budget.left / 2))
            other = self._refined(Refinement(self.state, parent, budget, goal=best))
            is_smaller = other and other.proposal.pattern.largest < best.proposal.pattern.largest
            if other and is_smaller and not self.state.is_better(best, other):
                return [other, best]
        return [best]

    def replace_stage(self, old: SolvedStage, new: SolvedStage) -> None:
        self.stages = [new if stage.proposal is old.proposal else stage for stage in self.stages]
