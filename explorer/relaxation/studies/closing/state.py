"""What refining and closing the gap both keep track of: the budget, the incumbent and the relaxations solved."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.bounding.choice import check_against_point
from explorer.relaxation.bounding.one_bound import Outcome, solve_pattern
from explorer.relaxation.bounding.plan import Purpose
from explorer.relaxation.bounding.trial import Progress
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.local.search import FRUITLESS_SEARCHES, Incumbents, explore, from_moments, improve, widen
from explorer.relaxation.local.space import search_space
from explorer.relaxation.results.point import Point, Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import ACCEPTABLE
from explorer.relaxation.sdp.cost import assembly_cost
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage, beats
from explorer.relaxation.studies.reports import are_equal
from explorer.sparsity.pattern import Pattern

_FAR_SEEDS = 1_001, 1_002
_LOCAL_SEARCH_SECONDS = 0.1
"""The estimated work of one batch of local searches."""


def first_incumbents(problem: Problem) -> Incumbents:
    """The feasible points that a search starts with.

    A small problem whose variables are not all bounded gets further starts. There, only a point can show that a
    numerical bound is wrong far away.
    """
    found = explore(problem)
    if any(side.width is None for side in enclosure(problem)):
        space = search_space(problem)
        if space and space.solver.is_small:
            for seed in _FAR_SEEDS:
                found = widen(found, seed)
    return found


@dataclass
class SearchState:
    """Solves the relaxations of one search, and keeps what they teach about the problem."""

    problem: Problem
    settings: Settings
    budget: Budget
    found: Incumbents
    progress: Progress
    ray: Ray | None = None
    _tried: list[Pattern] = field(default_factory=list)

    @property
    def planned_seconds(self) -> float:
        """What the whole search was given: the user's time limit, or a smaller amount of work."""
        return min(self.settings.time_limit, self.budget.work)

    def is_new(self, proposal: Proposal) -> bool:
        """Whether the relaxation differs from each that has been solved."""
        pattern = proposal.pattern
        return not any(pattern.problem == old.problem and are_equal(pattern, old) for old in self._tried)

    def outcome(self, pattern: Pattern, name: str, budget: Budget, purpose: Purpose = Purpose.REPORT) -> Outcome:
        """Solves the pattern within the budget, and takes in any better point. `name` heads the line of progress."""
        budget.charge(assembly_cost(pattern).seconds)
        if purpose is Purpose.MOMENTS:
            # A round of refining is too like the one before for its moments to lead to new points.
            found = replace(self.found, fruitless=FRUITLESS_SEARCHES)
        else:
            found = replace(self.found, fruitless=0)
            budget.charge(_LOCAL_SEARCH_SECONDS)

        def progress(text: str) -> None:
            """Passes a line of progress on, with the relaxation's name."""
            self.progress(f"{name}: {text}")

        outcome = solve_pattern(pattern, self.settings, found, progress, purpose=purpose, budget=budget)
        self.found, self.ray = outcome.incumbents, outcome.ray
        return outcome

    def solve(self, proposal: Proposal, work: float = math.inf) -> SolvedStage:
        """The relaxation with its bound, found with at most this much work. Any but the first is only screened."""
        self._tried.append(proposal.pattern)
        budget = self.budget.limited_to(work)
        purpose = Purpose.SCREENING if proposal.parent else Purpose.REPORT
        bound = self.outcome(proposal.pattern, proposal.change, budget, purpose).bound
        if bound.error is not None:
            bound = replace(bound, error=bound.error + proposal.error)
        return SolvedStage(proposal, bound, budget.work_done)

    def solve_edited(self, proposal: Proposal, budget: Budget) -> SolvedStage:
        """The same for a relaxation that differs from its parent in some edges. It may take the whole budget."""
        own = budget.share(1)
        outcome = self.outcome(proposal.pattern, proposal.change, own, Purpose.MOMENTS)
        return SolvedStage(proposal, outcome.bound, own.work_done)

    def search_again(self) -> None:
        """Seeks a better point from new random starts."""
        self.budget.charge(_LOCAL_SEARCH_SECONDS)
        self.found = widen(self.found, seed=len(self._tried))

    def search_from(self, stage: SolvedStage) -> None:
        """Seeks a better point from the moments of a stage."""
        self.budget.charge(_LOCAL_SEARCH_SECONDS)
        self.found = from_moments(replace(self.found, fruitless=0), stage.bound.blocks)

    def learn(self, points: Iterable[Point]) -> None:
        """Descends from those of the points that are better than the incumbent. They were found by another search."""
        best = self.found.best
        better = [point for point in points if best is None or point.ceiling < best.ceiling - best.error]
        self.found = improve(self.found, (np.array(list(point.x.values())) for point in better))

    def tested(self, stage: SolvedStage) -> SolvedStage:
        """The stage with its bound checked against the incumbent, which may have been found later and overrule it."""
        return replace(stage, bound=check_against_point(stage.bound, self.found))

    def closes(self, stage: SolvedStage) -> bool:
        """Whether the stage shows the problem to be infeasible, or its bound meets the incumbent.

        They meet if they agree within their errors, or if the gap is so small that a proof could call it closed. Half
        of that tolerance is left for what the proof loses.
        """
        bound, point = stage.bound, self.found.best
        if point is None or bound.value is None or bound.error is None:
            return bound.status == "infeasible"
        gap, tolerance = abs(bound.value - point.value), ACCEPTABLE * bound.size
        return gap <= min(bound.error + point.error, tolerance) or gap + bound.error <= tolerance / 2

    def is_better(self, a: SolvedStage, b: SolvedStage) -> bool:
        """Whether stage a has the better bound beyond the errors of both, or closes the gap where b does not."""
        return beats(self.problem, a.bound, b.bound) or (self.closes(a) and not self.closes(b))

    def best_of(self, stages: Sequence[SolvedStage]) -> SolvedStage:
        """The earliest of the stages with the best bound, after each has been checked against the incumbent."""
        best, *others = map(self.tested, stages)
        for stage in others:
            if self.is_better(stage, best):
                best = stage
        return best


def begin_search(problem: Problem, settings: Settings, progress: Progress) -> SearchState:
    """Starts the clock, seeks the first feasible points, and returns the state of a new search."""
    budget = Budget(settings.time_limit)
    return SearchState(problem, settings, budget, first_incumbents(problem), progress)
