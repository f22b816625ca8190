"""What the search works out once about a problem: its coordinates, scales, box and branches."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod

import numpy as np

from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import factors, log_size
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.enclosure import Interval, enclosure, is_empty
from explorer.relaxation.certify.polyhedron import Polyhedron
from explorer.relaxation.local.chart import Chart
from explorer.relaxation.local.descent import LocalSolver, Mask
from explorer.relaxation.local.numeric import NumericSystem
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.scaling import balanced_scale

_MOST_STARTS, _BATCH_WORK = 48, 60_000
_NARROW = 8
"""An interval this many widths from 0 gets its own origin."""


@dataclass(frozen=True, eq=False)
class Terrain:
    chart: Chart
    box: tuple[Interval, ...] = ()
    """For each of the problem's variables."""

    @cached_property
    def branches(self) -> list[tuple[Polynomial, ...]]:
        """For each equality, the factors of which one must vanish; then their product, if there are several."""
        parts = map(factors, self.chart.equalities)
        return [(*some, prod(some, start=UNIT)) if len(some) > 1 else some for some in parts]

    @cached_property
    def solver(self) -> LocalSolver:
        chart = self.chart
        objective = Polynomial({m: c for m, c in chart.objective.items() if m})
        return LocalSolver(objective, chart.inequalities, [h for some in self.branches for h in some], len(chart.free))

    @cached_property
    def count(self) -> int:
        """How many starts a batch can afford."""
        if not self.solver.is_batched:
            return 1 if len(self.chart.free) > 20 else 3
        return max(4, min(_MOST_STARTS, 8 + 8 * len(self.chart.free), _BATCH_WORK // (1 + self.solver.work)))

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The box in the chart's coordinates."""
        ends = [
            [sign * np.inf if end is None else float(end - self.chart.images[v].coefficient(())) for end, sign in sides]
            for v in self.chart.free
            for sides in [zip(self.box[v], (-1, 1), strict=True)]
        ]
        low, high = np.array(ends, dtype=float).reshape(-1, 2).T
        return low, high

    @cached_property
    def sizes(self) -> Floats:
        """The size of each coordinate: from the box, unless the coefficients suggest a far smaller one."""
        chart = self.chart
        problem = Problem(tuple(map(str, chart.free)), chart.objective, chart.inequalities, chart.equalities)
        balanced = np.exp2(np.clip(balanced_scale(problem), -200, 200))
        reach = np.abs(self.limits).max(axis=0)
        return np.where((reach > 0) & (reach < 1e3 * balanced), reach, balanced)

    @cached_property
    def lift(self) -> NumericSystem:
        return NumericSystem(self.chart.images, len(self.chart.free))

    def used(self, choices: list[tuple[int, ...]]) -> Mask:
        """The solver's constraints for each choice of one member of every branch; −1 is the whole product."""
        rows = np.ones((len(choices), len(self.chart.inequalities)), dtype=bool)
        picks = np.array(choices, dtype=int).reshape(len(choices), len(self.branches))
        parts = [np.eye(len(some), dtype=bool)[picks[:, j]] for j, some in enumerate(self.branches)]
        return np.concatenate([rows, *parts], axis=1)

    def whole(self, count: int) -> Mask:
        return self.used([(-1,) * len(self.branches)] * count)

    def nearest_choice(self, x: Floats, sizes: Floats) -> tuple[int, ...]:
        """The factor of each equality that is nearest to vanishing."""
        system, start, choice = self.solver.system, 1 + len(self.chart.inequalities), []
        distances = np.abs(system.values(x)) / (system.magnitudes(sizes) + 1e-300)
        for some in self.branches:
            choice.append(int(distances[start : start + max(1, len(some) - 1)].argmin()))
            start += len(some)
        return tuple(choice)

    def choices(self, random: np.random.Generator) -> list[tuple[int, ...]]:
        """Every choice of factors, or a sample; none where no equality is a product."""
        counts = [max(1, len(some) - 1) for some in self.branches]
        if prod(counts) == 1 or not self.solver.is_batched:
            return []
        if prod(counts) <= 3 * self.count:
            return list(product(*map(range, counts)))
        return list(map(tuple, random.integers(0, counts, (2 * self.count, len(counts))).tolist()))

    def starts(self, count: int, random: np.random.Generator) -> Floats:
        """The origin; then by turns the inside of the box, its corners, vertices, and every scale in sight."""
        n, (low, high) = len(self.chart.free), self.limits
        is_boxed = np.isfinite(high - low)
        scales = np.resize(self._scales(), count)[:, None]
        # One start in three ignores what the coefficients say about the single variables.
        sizes = np.where(np.arange(count)[:, None] % 3 == 2, np.exp2(np.log2(self.sizes).mean()), self.sizes)
        spread = sizes * scales * random.uniform(-1.5, 1.5, (count, n))
        if self.chart.equalities:
            # Curved equalities can tie a very large variable to a very small one.
            spread[3::4] *= 10 ** random.uniform(-5, 5, spread[3::4].shape)
        spread = np.where(spread < low, low + np.abs(spread), np.where(spread > high, high - np.abs(spread), spread))
        shares = random.uniform(0, 1, (count, n))
        shares[1::4] = shares[1::4].round()
        is_inside = is_boxed & ((high - low <= 2 * self.sizes) | (np.arange(count)[:, None] % 2 == 1))
        points = np.where(is_inside, low + shares * (high - low), np.clip(spread, low, high))
        points[0] = np.clip(np.minimum(self.sizes, 1), low, high) if count == 1 else np.clip(0, low, high)
        if any(g.degree == 1 and len(g.variables) > 1 for g in self.chart.inequalities):
            polyhedron = Polyhedron(self.chart.inequalities, self.chart.equalities, n)
            for row in range(2, count, 3):
                downhill = self.solver.system.jacobian(points[row])[0]
                vertex = polyhedron.vertex(downhill if row % 2 else random.normal(size=n) / self.sizes)
                points[row] = points[row] if vertex is None else vertex
        return points

    def _scales(self) -> list[float]:
        """Multiples of `sizes`: some fixed, and those at which the objective's terms of two degrees balance."""
        logs = np.log2(self.sizes).tolist()
        largest: dict[int, float] = {}
        for m, c in self.chart.objective.items() if len(self.chart.objective) < 2_000 else ():
            largest[len(m)] = max(largest.get(len(m), -np.inf), log_size(c) + sum(logs[v] for v in m))
        top = max(largest, default=0)
        balances = [(size - largest[top]) / (top - degree) for degree, size in largest.items() if 0 < degree < top]
        far = 2 ** float(np.clip(max(balances, default=0), -100, 100))
        unit = 2 ** -float(np.mean(logs))
        return [1, 1, unit, far, 3, 1, 0.3, far, 1, 30, 2 * unit, 1, 0.4 * far, 1e3, 0.03, 3 * far, 1e6]


@cached_per_problem
def terrain(problem: Problem) -> Terrain | None:
    """None where the constraints are seen to have no solution."""
    box, chart = enclosure(problem), Chart.of(problem).without_linear_equalities()
    if is_empty(box) or chart.is_empty:
        return None
    origin = [
        side.low + side.width / 2 if side.low and side.width and abs(side.low) > _NARROW * side.width else Fraction(0)
        for side in (box[v] for v in chart.free)
    ]
    return Terrain((chart.moved(origin) if any(origin) else None) or chart, box)
