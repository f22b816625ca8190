"""What the search can try: the relaxation as asked, a move, refining, a route, or a relaxation that was cut short.

What a relaxation costs to solve is known only once its graphs are built. So a move or a route enters the queue twice,
first to be built and then to be solved. The objective cutoff is one more candidate, in cutoff.py.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from explorer.algebra.errors import LimitError
from explorer.relaxation.solvers.budget import BRIEF, INSTANT, NOTICEABLE
from explorer.relaxation.studies.closing import moves, routes
from explorer.relaxation.studies.closing.history import History
from explorer.relaxation.studies.closing.moves import Keep, Move
from explorer.relaxation.studies.closing.policy import Offer, Turn
from explorer.relaxation.studies.closing.pruning import refined_in_one_step
from explorer.relaxation.studies.closing.rounds import Refinement
from explorer.relaxation.studies.closing.routes import Route
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage

_PATIENCE = 12
"""A relaxation may take this many times its least estimate before it is cut short, to be tried again later."""


class Taken(NamedTuple):
    """What came of taking a candidate: a solved relaxation, if any, and the candidates that it adds to the queue."""

    stage: SolvedStage | None = None
    follow_ups: Sequence[Candidate] = ()


class Candidate(ABC):
    """One entry of the search's queue."""

    @abstractmethod
    def offer(self, history: History) -> Offer | None:
        """Its turn and its cost, or None while it does not apply. This changes nothing and solves nothing."""

    @abstractmethod
    def take(self, history: History) -> Taken:
        """Does its work, and returns what came of it."""

    def keeps(self, stage: SolvedStage, history: History) -> bool:
        """Whether the stage that it gave is worth keeping."""
        return True

    def go_on_from(self, stage: SolvedStage, history: History) -> list[Candidate]:
        """The candidates that follow once its stage is kept. If they build on that stage, it becomes current."""
        return []


def first_candidates(history: History) -> list[Candidate]:
    """The queue of a new search: the relaxation as asked, the moves that need no solver, and the nearest routes."""
    start = history.current.proposal
    without_solver = [MoveToBuild(move, history.restarts) for move in moves.MOVES if not move.needs_solver]
    return [AsAsked(start), *without_solver, *map(RouteToBuild, history.open_routes(start.hierarchy.order))]


@dataclass(frozen=True)
class Built(Candidate):
    """A candidate whose relaxation is built. Unless a subclass says otherwise, the moves start anew from its stage."""

    proposal: Proposal

    def offer(self, history: History) -> Offer | None:
        """Its estimated cost, by which it competes with the routes."""
        proposal, route = self.proposal, routes.route_of(self.proposal)
        preference = route.preference(proposal.cautious_seconds)
        return Offer(Turn.BY_COST, proposal.cautious_seconds, proposal.seconds, route.order, preference)

    def go_on_from(self, stage: SolvedStage, history: History) -> list[Candidate]:
        """Every move from the start of their sequence, and the routes that come within reach at the stage's order."""
        history.current = stage
        history.restarts += 1
        sequence = [MoveToBuild(move, history.restarts) for move in moves.MOVES]
        return [*sequence, *map(RouteToBuild, history.open_routes(stage.proposal.hierarchy.order))]


class AsAsked(Built):
    """The relaxation that the search starts from."""

    def offer(self, history: History) -> Offer | None:
        """It goes first if it is quick. If it is slow it may wait for a route, and then competes with the routes."""
        offer = super().offer(history)
        if offer is None or history.restarts:
            return offer
        turn = Turn.NEW_START if offer.seconds > NOTICEABLE else Turn.FIRST
        return replace(offer, turn=turn, least_seconds=0.0)

    def take(self, history: History) -> Taken:
        """Solves it."""
        return _solve(self.proposal, history)


@dataclass(frozen=True)
class MoveToBuild(Candidate):
    """A move that has not been applied to the current stage yet."""

    move: Move
    restart: int
    """The start of the sequence of moves to which it belongs."""
    times_made: int = 0

    def offer(self, history: History) -> Offer | None:
        """Its place in the sequence of moves. It lapses when the sequence starts anew."""
        if self.restart != history.restarts or self.times_made == self.move.most_times:
            return None
        return Offer(Turn.NEW_START if self.move.starts_anew else Turn.MOVE)

    def take(self, history: History) -> Taken:
        """Applies the move to the current stage, and queues the new relaxation, or refining where that goes first."""
        state, current = history.state, history.current
        if self.move.doubts_incumbent and current.proposal.seconds > INSTANT:
            state.search_again()
            if history.is_settled:
                return Taken(follow_ups=[self])
        try:
            proposal = self.move.propose(current)
            if proposal is None or not state.is_new(proposal):
                return Taken()
        except LimitError as error:
            history.limit_reason = error.reason
            return Taken(follow_ups=[Refining(self, current, None)] if self.move.only_adds_edges else [])
        built = MoveToSolve(proposal, self, current)
        if self.move.only_adds_edges and refining_work(proposal):
            return Taken(follow_ups=[Refining(self, current, built)])
        return Taken(follow_ups=[built])


@dataclass(frozen=True)
class MoveToSolve(Built):
    """The relaxation that a move made of the stage `before`.

    If the search leaves that stage while the move waits, the move becomes another way to go on, like a route.
    """

    origin: MoveToBuild
    before: SolvedStage

    def offer(self, history: History) -> Offer | None:
        """Its place in the sequence of moves, with its estimated cost."""
        move, offer = self.origin.move, super().offer(history)
        in_sequence = self.origin.offer(history)
        if offer is None or in_sequence is None or history.current is not self.before:
            return offer
        if not move.needs_solver:
            return in_sequence
        if not move.may_wait:
            return replace(in_sequence, least_seconds=offer.least_seconds)
        return replace(offer, turn=in_sequence.turn)

    def take(self, history: History) -> Taken:
        """Solves it. If it gains, the products that its certificate hardly uses are dropped again."""
        state = history.state
        if not state.is_new(self.proposal):
            return Taken()
        taken = _solve(self.proposal, history)
        if taken.stage and state.is_better(taken.stage, state.tested(self.before)):
            return taken._replace(stage=_without_unused_products(taken.stage, history))
        return taken

    def keeps(self, stage: SolvedStage, history: History) -> bool:
        """Whether the stage improves the bound, or the move's own rule keeps it for later moves to build on."""
        keep, before = self.origin.move.keep, history.state.tested(self.before)
        if keep is Keep.ALWAYS or history.current is not self.before:
            return True
        if keep is Keep.IF_BETTER_OR_NO_BOUND_YET and before.bound.value is None:
            return True
        return history.state.is_better(stage, before)

    def go_on_from(self, stage: SolvedStage, history: History) -> list[Candidate]:
        """The same move once more, or the whole sequence if it starts anew."""
        if self.origin.move.starts_anew or history.current is not self.before:
            return super().go_on_from(stage, history)
        history.current = stage
        return [replace(self.origin, times_made=self.origin.times_made + 1)]


@dataclass(frozen=True)
class Refining(Candidate):
    """Refining the stage `before`, ahead of a move that would add many more edges."""

    origin: MoveToBuild
    before: SolvedStage
    instead_of: MoveToSolve | None
    """That move's relaxation, or None if it passes a limit."""

    def offer(self, history: History) -> Offer | None:
        """The turn and the cost of the move that it stands in for, though it can start with far less time."""
        if self.instead_of is None:
            return self.origin.offer(history)
        offer = self.instead_of.offer(history)
        return offer and replace(offer, least_seconds=0.0)

    def take(self, history: History) -> Taken:
        """Refines, and gives all the rounds as one stage. If they gain nothing, the move is queued after all."""
        state, before = history.state, self.before
        failed = Taken(follow_ups=[self.instead_of] if self.instead_of else [])
        if before is not history.current or before is history.fully_refined or before.bound.value is None:
            return failed
        work = refining_work(self.instead_of.proposal) if self.instead_of else math.inf
        refinement = Refinement(state, before, state.budget.limited_to(min(work, state.planned_seconds / 2)))
        stage = refined_in_one_step(refinement)
        if stage is None or refinement.ending != "time":
            history.fully_refined = stage or before
        return Taken(stage) if stage else failed

    def go_on_from(self, stage: SolvedStage, history: History) -> list[Candidate]:
        """The move that it stood in for, to be built again on the refined stage."""
        history.current = stage
        return [self.origin]


def refining_work(proposal: Proposal) -> float:
    """The work that refining may take before this relaxation with more edges. It is 0 if that relaxation is quick.

    Without constraints only edges can raise a bound, so there is no limit. With them the dense bound is often weak
    too, and the time is needed for other moves.
    """
    if not proposal.problem.constraints:
        return math.inf if proposal.cautious_seconds > BRIEF else 0.0
    return proposal.cautious_seconds if proposal.seconds > NOTICEABLE else 0.0


@dataclass(frozen=True)
class RouteToBuild(Candidate):
    """A route whose first relaxation has not been built yet."""

    route: Route

    def offer(self, history: History) -> Offer | None:
        """What its graphs cost to build. It lapses once a stronger relaxation has been solved."""
        if self.route not in history.unused_routes:
            return None
        seconds = self.route.build_seconds(history.state.problem)
        return Offer(Turn.BY_COST, seconds, seconds, self.route.order, self.route.preference(seconds), is_built=False)

    def take(self, history: History) -> Taken:
        """Builds its first relaxation, and queues that. A route that passes a limit is given up."""
        history.unused_routes.remove(self.route)
        proposal = routes.take_route(self.route, history.current)
        proposal.build()
        history.unused_routes.add(self.route)
        return Taken(follow_ups=[RouteToSolve(proposal, self.route)])


@dataclass(frozen=True)
class RouteToSolve(Built):
    """The first relaxation of a route."""

    route: Route

    def offer(self, history: History) -> Offer | None:
        """What it costs to solve, or to build if that is more. It lapses once a stronger relaxation has been solved."""
        if self.route not in history.unused_routes:
            return None
        seconds = max(self.proposal.cautious_seconds, self.route.build_seconds(history.state.problem))
        return Offer(Turn.BY_COST, seconds, self.proposal.seconds, self.route.order, self.route.preference(seconds))

    def take(self, history: History) -> Taken:
        """Solves it, with any products that have been found since it was built."""
        state, proposal = history.state, self.proposal
        if self.route.order > history.current.proposal.hierarchy.order or proposal.seconds > BRIEF:
            # The gap may be the incumbent's, and another local search costs less than this relaxation.
            state.search_again()
            if history.is_settled:
                return Taken(follow_ups=[self])
        history.unused_routes.remove(self.route)
        if routes.start_of(self.route, history.current) is not proposal.parent:
            proposal = routes.take_route(self.route, history.current)
        if not state.is_new(proposal):
            return Taken(follow_ups=list(map(RouteToBuild, history.open_routes(self.route.order))))
        return _solve(proposal, history)


class Retry(Built):
    """A relaxation that was cut short."""

    def offer(self, history: History) -> Offer | None:
        """Its turn comes when no route is left that is within reach."""
        return Offer(Turn.RETRY)

    def take(self, history: History) -> Taken:
        """Solves it with no limit on the work."""
        return Taken(history.state.solve(self.proposal))

    def go_on_from(self, stage: SolvedStage, history: History) -> list[Candidate]:
        """Nothing follows, since the moves were made when it was first tried."""
        return []


def _solve(proposal: Proposal, history: History) -> Taken:
    """Solves the relaxation with a limit on the work. If that cuts it short, it is queued to be tried again."""
    route = routes.route_of(proposal)
    work = max(NOTICEABLE, _PATIENCE * proposal.seconds)
    if route.sparsity == "terms" and route.order > 1 and Route(route.order, "variables") in history.unused_routes:
        # Cliques of variables are yet to be tried at this order, and they solve more easily.
        work = _short_work(proposal)
    stage = history.state.solve(proposal, work)
    history.drop_outdone_routes(stage)
    return Taken(stage, [Retry(proposal)] if stage.bound.timed_out else [])


def _short_work(proposal: Proposal) -> float:
    """The work for a relaxation that the search can well do without."""
    return max(BRIEF, _PATIENCE * proposal.seconds / 2)


def _without_unused_products(stage: SolvedStage, history: History) -> SolvedStage:
    """The stage without the products that its certificate hardly uses, if the bound stays. Otherwise the stage."""
    state = history.state
    is_worthwhile = stage.proposal.seconds < BRIEF or (state.closes(stage) and stage.work < state.planned_seconds / 4)
    shorter = moves.pruned(stage) if is_worthwhile else None
    if shorter is None or not state.is_new(shorter):
        return stage
    other = state.solve(shorter, _short_work(shorter))
    return stage if state.is_better(stage, other) else other
