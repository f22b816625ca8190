"""What one search keeps track of: the time budget, the incumbent, and the relaxations that it has solved."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.bounding.choice import check_against_point
from explorer.relaxation.bounding.one_bound import Outcome, solve_pattern
from explorer.relaxation.bounding.trial import Progress
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.local.search import FRUITLESS_SEARCHES, explore, from_moments, improve, widen
from explorer.relaxation.results.point import Point, Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import ACCEPTABLE
from explorer.relaxation.solvers.budget import BRIEF, NOTICEABLE, Budget
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage, beats
from explorer.relaxation.studies.reports import are_equal
from explorer.sparsity.pattern import Pattern

Patience = Literal["short", "usual", "endless"]

_PATIENCE, _SHARE_OF_REST = 12, 0.1
"""A relaxation may take this many times its estimate, or this share of the rest, before the search goes on."""
_MARGIN = 2
"""A relaxation is begun only if this many times its estimate is left, since a solver cannot stop at once."""
_FAR_SEEDS = 1_001, 1_002


class SearchState:
    def __init__(self, problem: Problem, settings: Settings, progress: Progress) -> None:
        self.problem, self.settings, self.progress = problem, settings, progress
        self.budget = Budget(settings.time_limit)
        self.found = explore(problem)
        if any(side.width is None for side in enclosure(problem)):
            # With no box, only a point can show that a numerical bound is wrong far away.
            for seed in _FAR_SEEDS:
                if self.budget.spent < NOTICEABLE / 2:
                    self.found = widen(self.found, seed)
        self.ray: Ray | None = None
        self.cut_short: list[Proposal] = []
        """The relaxations that did not get the time that they needed."""
        self._tried: list[Pattern] = []

    def affords(self, proposal: Proposal) -> bool:
        return _MARGIN * proposal.seconds <= self.budget.left

    def is_new(self, proposal: Proposal) -> bool:
        pattern = proposal.pattern
        return not any(pattern.problem == old.problem and are_equal(pattern, old) for old in self._tried)

    def outcome(
        self, pattern: Pattern, name: str, seconds: float, screening: bool = False, is_round: bool = False
    ) -> Outcome:
        """A round of refining needs accurate moments, and is too like the one before to seek points from them."""
        settings = replace(self.settings, time_limit=Budget(min(seconds, self.budget.left)).solver_limit)
        found = replace(self.found, fruitless=FRUITLESS_SEARCHES if is_round else 0)
        outcome = solve_pattern(
            pattern,
            settings,
            found,
            lambda text: self.progress(f"{name}: {text}"),
            screening=screening,
            needs_moments=is_round,
        )
        self.found, self.ray = outcome.incumbents, outcome.ray
        return outcome

    def solve(self, proposal: Proposal, patience: Patience = "usual") -> SolvedStage:
        seconds = {
            "short": max(BRIEF, _PATIENCE * proposal.seconds / 2),
            "usual": max(NOTICEABLE, _PATIENCE * proposal.seconds, _SHARE_OF_REST * self.budget.left),
            "endless": self.budget.left,
        }
        self._tried.append(proposal.pattern)
        bound = self.outcome(proposal.pattern, proposal.change, seconds[patience], proposal.parent is not None).bound
        if bound.timed_out and patience != "endless":
            self.cut_short.append(proposal)
        if bound.error is not None:
            bound = replace(bound, error=bound.error + proposal.error)
        return SolvedStage(proposal, bound)

    def solve_edited(self, proposal: Proposal, budget: Budget) -> SolvedStage:
        """For a relaxation that differs from its parent in some edges. It may take the whole budget."""
        outcome = self.outcome(proposal.pattern, proposal.change, budget.left, screening=True, is_round=True)
        return SolvedStage(proposal, outcome.bound)

    def attempt(self, proposal: Proposal, patience: Patience = "usual") -> SolvedStage | None:
        """None where the relaxation is nothing new, or out of reach."""
        return self.solve(proposal, patience) if self.affords(proposal) and self.is_new(proposal) else None

    def search_again(self) -> None:
        self.found = widen(self.found, seed=len(self._tried))

    def search_from(self, stage: SolvedStage) -> None:
        """Seeks a better point from the moments of a stage."""
        self.found = from_moments(replace(self.found, fruitless=0), stage.bound.blocks)

    def learn(self, points: Iterable[Point]) -> None:
        """Takes in the better of the points that were found elsewhere."""
        best = self.found.best
        better = [point for point in points if best is None or point.ceiling < best.ceiling - best.error]
        self.found = improve(self.found, (np.array(list(point.x.values())) for point in better))

    def tested(self, stage: SolvedStage) -> SolvedStage:
        """A point that was found later may have overruled its bound."""
        return replace(stage, bound=check_against_point(stage.bound, self.found))

    def closes(self, stage: SolvedStage) -> bool:
        """Whether its bound meets the incumbent.

        A slow search settles for a gap that a proof could call closed. So does one with strict constraints, whose
        incumbent keeps a margin from the boundary.
        """
        bound, point = stage.bound, self.found.best
        if point is None or bound.value is None or bound.error is None:
            return bound.status == "infeasible"
        allowed = min(bound.error + point.error, ACCEPTABLE * bound.size)
        if self.budget.spent > NOTICEABLE or self.problem.strict:
            allowed = max(allowed, ACCEPTABLE * bound.size / 2 - bound.error)
        return abs(bound.value - point.value) <= allowed

    def is_better(self, a: SolvedStage, b: SolvedStage) -> bool:
        return beats(self.problem, a.bound, b.bound) or (self.closes(a) and not self.closes(b))
