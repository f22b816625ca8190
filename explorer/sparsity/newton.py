"""The lattice points of half a Newton polytope (2.3)."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import ONE, Monomial, graded, powers, square

Table = Any  # a sparse matrix of exponents; scipy is imported only when an LP is needed

_PRUNE_ABOVE = 50_000
_TOLERANCE = 1e-7
_STEEPEST = 1e4


def newton_basis(support: Collection[Monomial]) -> tuple[Monomial, ...]:
    """The basis of (2.3): the monomials β with 2β in the convex hull of the support and 0.

    A point is left out only by a plane that is checked in integers. Rounding can therefore keep a point too many,
    which changes no bound, and cannot lose one.

    >>> newton_basis({(0, 0, 0, 0, 1, 1), (0, 0, 1, 1, 1, 1), (0, 0, 1, 1)})  # Motzkin's gives 1, xy, x²y, xy²
    ((), (0, 1), (0, 0, 1), (0, 1, 1))
    """
    polytope = Polytope(support)
    caps = polytope.caps
    active = sorted(variable for variable, cap in caps.items() if cap >= 2)
    position = {variable: place for place, variable in enumerate(active)}
    candidates, level = [ONE], [ONE]
    for _ in range(max(map(len, support), default=0) // 2):
        growth = sum(len(active) - (position[m[-1]] if m else 0) for m in level)
        if growth > _PRUNE_ABOVE:
            # Only what lies below a point of the polytope can grow into one.
            level = polytope.members(level, or_below=True)
            growth = sum(len(active) - (position[m[-1]] if m else 0) for m in level)
        if len(candidates) + growth > limits().newton_candidates:
            raise LimitError(
                f"The Newton basis has more than the limit of {limits().newton_candidates:,} candidates. "
                "Try fewer variables or a lower degree."
            )
        level = [
            (*monomial, variable)
            for monomial in level
            for variable in active[position[monomial[-1]] if monomial else 0 :]
            if 2 * monomial.count(variable) + 2 <= caps[variable]
        ]
        candidates += level
    return graded(polytope.members(candidates))


class Polytope:
    """The convex hull of some exponents and 0."""

    def __init__(self, support: Collection[Monomial]) -> None:
        self._support = frozenset({ONE, *support})
        self._terms = graded(self._support)
        self.caps: dict[int, int] = {}
        self._pure: dict[int, int] = {}
        for term in self._terms:
            factors = powers(term)
            for variable, exponent in factors:
                self.caps[variable] = max(self.caps.get(variable, 0), exponent)
            if len(factors) == 1:
                self._pure[term[0]] = len(term)
        self._size = max(self.caps, default=0) + 1

    def members(self, monomials: Sequence[Monomial], or_below: bool = False) -> list[Monomial]:
        """Those whose square is in the polytope, or, with `or_below`, divides a point of it."""
        inside = [m for m in monomials if self._plainly_inside(m)]
        if len(inside) == len(monomials):
            return inside
        settled = set(inside)
        open_ = [m for m in monomials if m not in settled]
        points = 2 * self._table(open_)
        gauge = _Gauge(self._exponents, or_below)
        alive = np.ones(len(open_), dtype=bool)
        for row in reversed(range(len(open_))):
            if alive[row]:
                point = np.bincount(np.array(open_[row], dtype=int), minlength=self._size) * 2
                normal = gauge.separating(point)
                if normal is not None:
                    alive &= points @ normal <= (self._exponents @ normal).max()
        return inside + [m for m, kept in zip(open_, alive, strict=True) if kept]

    def separating_plane(self, point: Monomial) -> tuple[list[int], int] | None:
        """Integers w and c with w·a ≤ c on the polytope and w·point > c, if the point is outside."""
        exponents = np.bincount(np.array(point, dtype=int), minlength=self._size)
        if len(exponents) > self._size:
            return [int(variable >= self._size) for variable in range(len(exponents))], 0
        normal = _Gauge(self._exponents, or_below=False).separating(exponents)
        if normal is None:
            return None
        largest = np.abs(normal).max()
        for candidate in [*(np.rint(normal * (size / largest)).astype(np.int64) for size in range(1, 61)), normal]:
            ceiling = int((self._exponents @ candidate).max())
            if candidate @ exponents > ceiling:
                return candidate.tolist(), ceiling
        return None

    def _plainly_inside(self, monomial: Monomial) -> bool:
        """In the simplex of the pure powers, or a term itself."""
        pure = self._pure
        return sum(2 / pure[v] if v in pure else 2 for v in monomial) <= 1 + 1e-12 or square(monomial) in self._support

    @cached_property
    def _exponents(self) -> Table:
        return self._table(self._terms)

    def _table(self, monomials: Sequence[Monomial]) -> Table:
        from scipy.sparse import csr_array

        columns = np.array([variable for monomial in monomials for variable in monomial], dtype=np.int32)
        starts = np.cumsum([0, *map(len, monomials)])
        table = csr_array((np.ones(len(columns), dtype=np.int64), columns, starts), (len(monomials), self._size))
        table.sum_duplicates()
        return table


class _Gauge:
    """The LP min Σλ subject to Σ λ·a = point. Only the point changes, so each solve starts from the last basis."""

    def __init__(self, exponents: Table, or_below: bool) -> None:
        import highspy
        from scipy import sparse

        count, size = exponents.shape
        columns = sparse.vstack([exponents, sparse.eye_array(size), -sparse.eye_array(size)], format="csr")
        # Costly slack keeps the LP feasible for a point outside the polytope's cone.
        cost = np.repeat([1.0, _STEEPEST, 0.0 if or_below else _STEEPEST], [count, size, size])
        self._or_below = or_below
        self._point = np.zeros(size)
        self._lp = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1)):
            self._lp.setOptionValue(option, value)
        none = np.zeros(0, dtype=np.int32)
        self._lp.addRows(size, self._point, self._point, 0, none, none, np.zeros(0))
        bounds = np.zeros(len(cost)), np.full(len(cost), highspy.kHighsInf)
        self._lp.addCols(len(cost), cost, *bounds, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)

    def separating(self, point: NDArray[np.int64]) -> NDArray[np.int64] | None:
        """The normal of a facet that the point lies beyond, rounded to integers."""
        for row in np.flatnonzero(point != self._point).tolist():
            self._lp.changeRowBounds(row, float(point[row]), float(point[row]))
        self._point = point
        self._lp.run()
        if self._lp.getObjectiveValue() <= 1 + _TOLERANCE:
            return None
        normal = np.rint(np.array(self._lp.getSolution().row_dual) * 2**32).astype(np.int64)
        return np.maximum(normal, 0) if self._or_below else normal
