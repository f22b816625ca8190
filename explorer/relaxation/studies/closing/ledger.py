"""What one search keeps track of: the clock, the points, and the relaxations that it has tried."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.local import explore, improve, widen
from explorer.relaxation.results.point import Point, Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import ACCEPTABLE
from explorer.relaxation.sdp.cost import duration
from explorer.relaxation.studies.choice import confronted
from explorer.relaxation.studies.closing.stage import Plan, Stage, beats
from explorer.relaxation.studies.one_bound import Outcome, solve_pattern
from explorer.relaxation.studies.reports import are_equal
from explorer.relaxation.studies.trial import Progress
from explorer.sparsity.pattern import Pattern

LEAST_SECONDS, _PATIENCE = 3.0, 12
"""A relaxation may take these seconds, or this many times its estimate, before the search goes on without it."""
_MARGIN = 2
"""A relaxation is begun only if this many times its estimate is left, since a solver cannot stop at once."""


class Ledger:
    def __init__(self, problem: Problem, settings: Settings, progress: Progress) -> None:
        self.problem, self.settings, self.progress = problem, settings, progress
        self._deadline = time.monotonic() + settings.time_limit
        self.found = explore(problem)
        if any(side.width is None for side in enclosure(problem)):
            # With no box, only a point can show that a numerical bound is wrong far away.
            self.found = widen(widen(self.found, seed=1_001), seed=1_002)
        self.ray: Ray | None = None
        self.cut_short: list[Plan] = []
        self.skipped = ""
        """The last relaxation that was out of reach, as a sentence."""
        self.lacked_time = False
        self._tried: list[Pattern] = []

    @property
    def left(self) -> float:
        return self._deadline - time.monotonic()

    def affords(self, plan: Plan) -> bool:
        return _MARGIN * plan.seconds <= self.left

    def outcome(self, pattern: Pattern, name: str, seconds: float) -> Outcome:
        settings = replace(self.settings, time_limit=max(0.05, min(seconds, self.left)))
        found = replace(self.found, fruitless=0)
        outcome = solve_pattern(pattern, settings, found, lambda text: self.progress(f"{name}: {text}"))
        self.found, self.ray = outcome.found, outcome.ray
        return outcome

    def solve(self, plan: Plan, seconds: float | None = None) -> Stage:
        share = max(LEAST_SECONDS, _PATIENCE * plan.seconds, self.left / 10)
        self._tried.append(plan.pattern)
        bound = self.outcome(plan.pattern, plan.change, seconds or share).bound
        if bound.timed_out:
            self.cut_short += [] if seconds else [plan]
            self.lacked_time = True
        return Stage(plan, bound if bound.error is None else replace(bound, error=bound.error + plan.error))

    def attempt(self, plan: Plan) -> Stage | None:
        """None where the plan is nothing new, or out of reach."""
        if self.left <= 0:
            return None
        pattern = plan.pattern
        if any(pattern.problem == old.problem and are_equal(pattern, old) for old in self._tried):
            return None
        if self.affords(plan):
            return self.solve(plan)
        is_possible = math.isfinite(plan.seconds)
        cost = f"take about {duration(plan.seconds)}" if is_possible else "be too large to solve"
        self.skipped = f"The next relaxation would {cost}, with a largest block of {pattern.largest:,}."
        self.lacked_time |= is_possible
        return None

    def search_again(self) -> None:
        self.found = widen(self.found, seed=len(self._tried))

    def learn(self, points: Iterable[Point]) -> None:
        """Takes in the better of the points that were found elsewhere."""
        best, sign = self.found.best, self.problem.sign
        better = [point for point in points if best is None or sign * (best.value - point.value) > best.error]
        self.found = improve(self.found, (np.array(list(point.x.values())) for point in better))

    def tested(self, stage: Stage) -> Stage:
        """A point that was found later may have overruled its bound."""
        return replace(stage, bound=confronted(stage.bound, self.found))

    def closes(self, stage: Stage) -> bool:
        bound, point = stage.bound, self.found.best
        is_sharp = (bound.error or 0) <= ACCEPTABLE * bound.size
        return bound.status == "infeasible" or bool(point and is_sharp and bound.meets(point.value, point.error))

    def is_better(self, a: Stage, b: Stage) -> bool:
        return beats(self.problem, a.bound, b.bound) or (self.closes(a) and not self.closes(b))
