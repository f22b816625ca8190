"""What the search works out once about a problem: its coordinates, box and scales, and where to start."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import floor, log10, prod

import numpy as np

from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import factors, log_size, normalized
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.enclosure import enclosure, is_empty
from explorer.relaxation.certify.intervals import Interval
from explorer.relaxation.certify.polyhedron import Polyhedron
from explorer.relaxation.local.evaluator import FloatPolynomials, Floats
from explorer.relaxation.local.reformulation import Reformulation
from explorer.relaxation.local.solver import LocalSolver, Mask, float_limits
from explorer.relaxation.sdp.scaling import balanced_scale

Branch = tuple[int, ...]
"""For each equality, which of its factors vanishes; −1 stands for their whole product."""

_MOST_STARTS, _BATCH_WORK = 48, 120_000
_NARROW = 8
"""An interval this many widths from 0 gets its own origin."""
_LOOSE = 1_000
"""A box this many times larger than the coefficients suggest says nothing about a variable's size."""
_LARGEST_EXPONENT = 200
_STRICT_MARGIN = 1e-8
"""g > 0 is searched as g ≥ this share of the size of its terms."""
_FACTORED_EQUALITIES, _MOVED_VARIABLES = 200, 400
TINY = float(np.finfo(float).tiny)


@dataclass(frozen=True, eq=False)
class SearchSpace:
    form: Reformulation
    box: tuple[Interval, ...]
    """For each of the problem's own variables."""

    @cached_property
    def factors(self) -> list[tuple[Polynomial, ...]]:
        """For each equality, the factors of which one must vanish; then their product, if there are several."""
        if len(self.form.equalities) > _FACTORED_EQUALITIES:
            return [(h,) for h in self.form.equalities]
        return [
            (*some, prod(some, start=UNIT)) if len(some) > 1 else some for some in map(factors, self.form.equalities)
        ]

    @cached_property
    def solver(self) -> LocalSolver:
        form = self.form
        objective = Polynomial({m: c for m, c in form.objective.items() if m})
        return LocalSolver(objective, form.inequalities, [h for some in self.factors for h in some], len(form.free))

    @cached_property
    def batch_size(self) -> int:
        """How many starts one batch can afford."""
        least = 4 if self.solver.is_small else 1
        return max(least, min(_MOST_STARTS, 8 + 8 * len(self.form.free), _BATCH_WORK // (1 + self.solver.work)))

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The box in the coordinates."""
        return float_limits([self.box[v].shift(-self.form.images[v].coefficient(())) for v in self.form.free])

    @cached_property
    def sizes(self) -> Floats:
        """The size of each coordinate: from the box, unless the coefficients suggest a far smaller one."""
        form = self.form
        problem = Problem(tuple(map(str, form.free)), form.objective, form.inequalities, form.equalities)
        balanced = np.exp2(np.clip(balanced_scale(problem), -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
        reach = np.abs(self.limits).max(axis=0)
        return np.where((reach > 0) & (reach < _LOOSE * balanced), reach, balanced)

    @cached_property
    def lift(self) -> FloatPolynomials:
        """From the coordinates to the problem's own variables."""
        return FloatPolynomials.of(self.form.images, len(self.form.free))

    def sizes_at(self, x: Floats) -> Floats:
        """Powers of two: the size of each coordinate, or for one near 0 a small part of its typical size."""
        least = np.minimum(self.sizes, np.maximum(self.sizes / _LOOSE, 1))
        return np.exp2(np.ceil(np.log2(np.maximum(np.abs(x), least))))

    def used(self, branches: Sequence[Branch]) -> Mask:
        """Which of the solver's polynomials count on each branch, a row."""
        always = np.ones((len(branches), 1 + self.solver.inequalities), dtype=bool)
        picks = np.array(branches, dtype=int).reshape(len(branches), len(self.factors))
        parts = [np.eye(len(some), dtype=bool)[picks[:, j]] for j, some in enumerate(self.factors)]
        return np.concatenate([always, *parts], axis=1)

    def unbranched(self, count: int) -> Mask:
        return self.used([(-1,) * len(self.factors)] * count)

    def nearest_branch(self, x: Floats) -> Branch:
        """The factor of each equality that is nearest to vanishing."""
        polynomials, first, branch = self.solver.polynomials, 1 + self.solver.inequalities, []
        distances = np.abs(polynomials.values(x)) / (polynomials.magnitudes(self.sizes_at(x)) + TINY)
        for some in self.factors:
            branch.append(int(distances[first : first + max(1, len(some) - 1)].argmin()))
            first += len(some)
        return tuple(branch)

    def branches(self, random: np.random.Generator) -> list[Branch]:
        """Every choice of factors, or a sample; none where no equality is a product."""
        counts = [max(1, len(some) - 1) for some in self.factors]
        if prod(counts) == 1 or not self.solver.is_small:
            return []
        if prod(counts) <= 3 * self.batch_size:
            return list(product(*map(range, counts)))
        return list(map(tuple, random.integers(0, counts, (2 * self.batch_size, len(counts))).tolist()))

    def starts(self, count: int, random: np.random.Generator) -> Floats:
        """By turns the inside of the box, its corners, vertices of the linear constraints, and every scale in sight."""
        n, (low, high) = len(self.form.free), self.limits
        turns = np.arange(count)[:, None]
        # One start in three ignores what the coefficients say about the single variables.
        sizes = np.where(turns % 3 == 2, np.exp2(np.log2(self.sizes).mean()), self.sizes)
        spread = sizes * np.resize(self._scales(), (count, 1)) * random.uniform(-1.5, 1.5, (count, n))
        if self.form.equalities:
            # Curved equalities can tie a very large variable to a very small one.
            spread[3::4] *= 10 ** random.uniform(-5, 5, spread[3::4].shape)
        spread = np.where(spread < low, low + np.abs(spread), np.where(spread > high, high - np.abs(spread), spread))
        shares = random.uniform(0, 1, (count, n))
        shares[1::4] = shares[1::4].round()
        is_inside = np.isfinite(high - low) & ((high - low <= 2 * self.sizes) | (turns % 2 == 1))
        points = np.where(is_inside, low + shares * (high - low), np.clip(spread, low, high))
        linear = [g for g in (*self.form.inequalities, *self.form.equalities) if g.degree == 1]
        if count > 2 and any(len(g.variables) > 1 for g in linear):
            polyhedron = Polyhedron([*linear, *(-h for h in self.form.equalities if h.degree == 1)], n)
            for row in range(2, count, 3):
                downhill = self.solver.polynomials.jacobian(points[row])[0]
                vertex = polyhedron.vertex(downhill if row % 2 else random.normal(size=n) / self.sizes)
                if vertex is not None:
                    points[row] = vertex
        return points

    def plain_start(self) -> Floats:
        """The origin. Gradients often vanish there, so a large problem, with its few starts, takes (1, …, 1)."""
        return np.clip(0 if self.solver.is_small else 1 - self.form.origin, *self.limits)

    def _scales(self) -> list[float]:
        """Multiples of `sizes`: some fixed, and those at which the objective's terms of two degrees balance."""
        if not self.solver.is_small:
            return [1]
        logs = np.log2(self.sizes).tolist()
        largest: dict[int, float] = {}
        for m, c in self.form.objective.items():
            largest[len(m)] = max(largest.get(len(m), -np.inf), log_size(c) + sum(logs[v] for v in m))
        top = max(largest, default=0)
        balances = [(size - largest[top]) / (top - degree) for degree, size in largest.items() if 0 < degree < top]
        far = 2 ** float(np.clip(max(balances, default=0), -100, 100))
        unit = 2 ** -float(np.mean(logs))
        return [1, 1, unit, far, 3, 1, 0.3, far, 1, 30, 2 * unit, 1, 0.4 * far, 1e3, 0.03, 3 * far, 1e6]


@cached_per_problem
def search_space(problem: Problem) -> SearchSpace | None:
    """None where the constraints are seen to have no solution."""
    box, form = enclosure(problem), Reformulation.of(problem).without_linear_equalities()
    if is_empty(box) or form.is_empty:
        return None
    origin = [_own_origin(box[v]) for v in form.free]
    if any(origin) and len(origin) <= _MOVED_VARIABLES:
        form = form.moved(origin) or form
    space = SearchSpace(form, box)
    return _with_margins(space, problem) if problem.strict and form.free else space


def _own_origin(side: Interval) -> Fraction:
    if side.low and side.width and abs(side.low) > _NARROW * side.width:
        return side.low + side.width / 2
    return Fraction(0)


def _with_margins(space: SearchSpace, problem: Problem) -> SearchSpace:
    """With g ≥ ε in place of each strict g > 0, so that a search which ends on the boundary still ends inside."""
    form = space.form
    strict = {normalized(form.pull_back(problem.inequalities[j])) for j in problem.strict}
    magnitudes = FloatPolynomials.of(form.inequalities, len(form.free)).magnitudes(space.sizes).tolist()
    inequalities = list(form.inequalities)
    for j, g in enumerate(inequalities):
        if g in strict and TINY < magnitudes[j] < np.inf:
            inequalities[j] = g - Polynomial.constant(Fraction(10) ** floor(log10(_STRICT_MARGIN * magnitudes[j])))
    tightened = SearchSpace(replace(form, inequalities=tuple(inequalities)), space.box)
    # The margins are no evidence about the size of the variables.
    vars(tightened)["sizes"] = space.sizes
    return tightened
