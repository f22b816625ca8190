"""What the local search works out once about a problem: its coordinates, their box and sizes, and where to start.

The search runs in the coordinates of a `Reformulation`, in which linear equalities are eliminated and the origin may be
moved. A coordinate's size is its typical magnitude. An equality that factors holds where any one factor vanishes, and a
branch is a choice of one factor for each equality.
"""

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

_MOST_STARTS = 48
_STARTS_PER_COORDINATE = 8
_FEWEST_SMALL_STARTS = 4
"""A small problem gets at least this many starts in a batch, and a large one at least one."""
_BATCH_WORK = 120_000
"""The operations that one iteration of all the starts of a batch may take."""
_NARROW = 8
"""If a variable's interval is more than this many widths away from 0, the origin moves to its middle."""
_LOOSE = 1_000
"""A box this many times larger than the coefficients suggest says nothing about a variable's size."""
_LARGEST_EXPONENT = 200
"""The size that the coefficients suggest is kept between 2 to the minus and the plus of this power."""
_LARGEST_FAR_EXPONENT = 100
"""The same for the multiple of the sizes at which the objective's top degree takes over."""
_SPREAD = 1.5
"""A random start lies within this many of its scaled sizes of the origin."""
_WILD_DECADES = 5
"""Under equalities, every fourth start has each coordinate rescaled by up to this many powers of ten."""
_STRICT_MARGIN = 1e-8
"""A strict inequality g > 0 is searched as g ≥ ε, with ε about this share of the size of its terms."""
_FACTORED_EQUALITIES = 200
"""With more equalities than this, none is factored."""
_MOVED_VARIABLES = 400
"""With more coordinates than this, the origin is not moved."""
TINY = float(np.finfo(float).tiny)


@dataclass(frozen=True, eq=False)
class SearchSpace:
    form: Reformulation
    box: tuple[Interval, ...]
    """An interval for each of the problem's own variables, which holds every feasible point."""

    @cached_property
    def factors(self) -> list[tuple[Polynomial, ...]]:
        """For each equality its distinct factors, followed by their product if there are several."""
        if len(self.form.equalities) > _FACTORED_EQUALITIES:
            return [(h,) for h in self.form.equalities]
        found = []
        for some in map(factors, self.form.equalities):
            if len(some) > 1:
                some = (*some, prod(some, start=UNIT))
            found.append(some)
        return found

    @cached_property
    def solver(self) -> LocalSolver:
        """The local solver. It has the objective without its constant, and every entry of `factors` as an equality."""
        form = self.form
        objective = Polynomial({m: c for m, c in form.objective.items() if m})
        return LocalSolver(objective, form.inequalities, [h for some in self.factors for h in some], len(form.free))

    @cached_property
    def batch_size(self) -> int:
        """How many starts one batch can afford."""
        least = _FEWEST_SMALL_STARTS if self.solver.is_small else 1
        wanted = _STARTS_PER_COORDINATE * (1 + len(self.form.free))
        affordable = _BATCH_WORK // (1 + self.solver.work)
        return max(least, min(_MOST_STARTS, wanted, affordable))

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The lower and the upper ends of the box, in the coordinates."""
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
        """The map from the coordinates to the problem's own variables, in floating point."""
        return FloatPolynomials.of(self.form.images, len(self.form.free))

    def sizes_at(self, x: Floats) -> Floats:
        """Returns the magnitude of each coordinate at x, rounded up to a power of two.

        A coordinate near 0 is given a floor, which is at most its typical size.
        """
        least = np.minimum(self.sizes, np.maximum(self.sizes / _LOOSE, 1))
        return np.exp2(np.ceil(np.log2(np.maximum(np.abs(x), least))))

    def used(self, branches: Sequence[Branch]) -> Mask:
        """Returns a mask with a row for each branch, which says which of the solver's polynomials count on it."""
        always = np.ones((len(branches), 1 + self.solver.inequalities), dtype=bool)
        picks = np.array(branches, dtype=int).reshape(len(branches), len(self.factors))
        parts = [np.eye(len(some), dtype=bool)[picks[:, j]] for j, some in enumerate(self.factors)]
        return np.concatenate([always, *parts], axis=1)

    def unbranched(self, count: int) -> Mask:
        """Returns `count` rows of the mask in which every equality counts whole, with no factor chosen."""
        return self.used([(-1,) * len(self.factors)] * count)

    def nearest_branch(self, x: Floats) -> Branch:
        """Returns the branch that picks, for each equality, the factor that is nearest to vanishing at x."""
        polynomials, first, branch = self.solver.polynomials, 1 + self.solver.inequalities, []
        distances = np.abs(polynomials.values(x)) / (polynomials.magnitudes(self.sizes_at(x)) + TINY)
        for some in self.factors:
            branch.append(int(distances[first : first + max(1, len(some) - 1)].argmin()))
            first += len(some)
        return tuple(branch)

    def branches(self, random: np.random.Generator) -> list[Branch]:
        """Returns every branch, or a random sample if there are many.

        The list is empty if no equality factors, or if the problem is large.
        """
        counts = [max(1, len(some) - 1) for some in self.factors]
        if prod(counts) == 1 or not self.solver.is_small:
            return []
        if prod(counts) <= 3 * self.batch_size:
            return list(product(*map(range, counts)))
        return list(map(tuple, random.integers(0, counts, (2 * self.batch_size, len(counts))).tolist()))

    def starts(self, count: int, random: np.random.Generator) -> Floats:
        """Returns `count` random starts as rows.

        By turns they lie inside the box, at its corners, at vertices of the linear constraints, and around the origin
        at each of several scales.
        """
        n, (low, high) = len(self.form.free), self.limits
        turns = np.arange(count)[:, None]
        # One start in three ignores what the coefficients say about the single variables.
        sizes = np.where(turns % 3 == 2, np.exp2(np.log2(self.sizes).mean()), self.sizes)
        spread = sizes * np.resize(self._scales(), (count, 1)) * random.uniform(-_SPREAD, _SPREAD, (count, n))
        if self.form.equalities:
            # Curved equalities can tie a very large variable to a very small one.
            spread[3::4] *= 10 ** random.uniform(-_WILD_DECADES, _WILD_DECADES, spread[3::4].shape)
        # A coordinate outside the box is put on the inner side of the bound that it passed.
        spread = np.where(spread < low, low + np.abs(spread), np.where(spread > high, high - np.abs(spread), spread))
        shares = random.uniform(0, 1, (count, n))
        shares[1::4] = shares[1::4].round()  # These are corners of the box.
        is_inside = np.isfinite(high - low) & ((high - low <= 2 * self.sizes) | (turns % 2 == 1))
        points = np.where(is_inside, low + shares * (high - low), np.clip(spread, low, high))
        linear = [g for g in (*self.form.inequalities, *self.form.equalities) if g.degree == 1]
        if count > 2 and any(len(g.variables) > 1 for g in linear):
            polyhedron = Polyhedron([*linear, *(-h for h in self.form.equalities if h.degree == 1)], n)
            for row in range(2, count, 3):
                # The vertices minimize, by turns, a random cost and the linearized objective.
                if row % 2:
                    cost = self.solver.polynomials.jacobian(points[row])[0]
                else:
                    cost = random.normal(size=n) / self.sizes
                vertex = polyhedron.vertex(cost)
                if vertex is not None:
                    points[row] = vertex
        return points

    def plain_start(self) -> Floats:
        """Returns the one start that is not random: the origin, clipped to the box.

        A large problem takes the point where its free variables are 1 instead. It has few starts, and gradients often
        vanish at the origin.
        """
        if self.solver.is_small:
            return np.clip(0, *self.limits)
        return np.clip(1 - self.form.origin, *self.limits)

    def _scales(self) -> list[float]:
        """Returns the multiples of `sizes` at which the random starts are drawn in turn.

        Some are fixed. `unit` makes the variables about 1, and `far` is where the objective's terms of top degree
        overtake all the lower ones.
        """
        if not self.solver.is_small:
            return [1]
        logs = np.log2(self.sizes).tolist()
        largest: dict[int, float] = {}  # For each degree, log₂ of its largest term at `sizes`.
        for m, c in self.form.objective.items():
            largest[len(m)] = max(largest.get(len(m), -np.inf), log_size(c) + sum(logs[v] for v in m))
        top = max(largest, default=0)
        balances = [(size - largest[top]) / (top - degree) for degree, size in largest.items() if 0 < degree < top]
        far = 2 ** float(np.clip(max(balances, default=0), -_LARGEST_FAR_EXPONENT, _LARGEST_FAR_EXPONENT))
        unit = 2 ** -float(np.mean(logs))
        return [1, 1, unit, far, 3, 1, 0.3, far, 1, 30, 2 * unit, 1, 0.4 * far, 1e3, 0.03, 3 * far, 1e6]


@cached_per_problem
def search_space(problem: Problem) -> SearchSpace | None:
    """Returns the problem's search space, or None if its constraints are seen to have no solution."""
    box, form = enclosure(problem), Reformulation.of(problem).without_linear_equalities()
    if is_empty(box) or form.is_empty:
        return None
    origin = [_own_origin(box[v]) for v in form.free]
    if any(origin) and len(origin) <= _MOVED_VARIABLES:
        form = form.moved(origin) or form
    space = SearchSpace(form, box)
    if problem.strict and form.free:
        return _with_margins(space, problem)
    return space


def _own_origin(side: Interval) -> Fraction:
    """Returns the middle of a variable's interval if that is narrow and far from 0, and otherwise 0."""
    if side.low and side.width and abs(side.low) > _NARROW * side.width:
        return side.low + side.width / 2
    return Fraction(0)


def _with_margins(space: SearchSpace, problem: Problem) -> SearchSpace:
    """Returns the space with g ≥ ε for each strict g > 0, so that a run that ends on the boundary is feasible."""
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
