"""Decides whether points lie in a Newton polytope: the convex hull of some exponent vectors a, among which is 0.

The polytope's gauge function at a point is the value of the LP

    minimize Σ λ_a   subject to   Σ λ_a · a = point,  λ ≥ 0.

A point is inside if that value is at most 1. Otherwise the dual solution is the normal of a plane that separates it
from the polytope. The LP is solved in floating point, so each normal is rounded and then checked in integers.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.algebra.monomial import Monomial

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_TOLERANCE = 1e-7
"""A point is taken to be outside only if its gauge exceeds 1 by more than this."""
_NORMAL_SCALE = 2**32
"""A normal is multiplied by this before it is rounded to integers."""
_LARGEST_READABLE_ENTRY = 60
"""A plane for people to read is looked for among the normals with entries up to this."""
_SLACK_COST = 1e4
"""The cost of slack, which keeps the LP feasible for a point outside the polytope's cone."""
_SMALL_VARIABLES, _SMALL_TERMS = 24, 2_000
"""Up to these sizes a call of HiGHS costs far more than its pivots, so the LPs are solved in batches with numpy."""
_SMALLEST_BATCH, _LARGEST_BATCH = 16, 256
"""How many LPs of a small polytope are solved together."""
_LARGEST_HIGHS_BATCH = 32
"""At most this many LPs of a large polytope are solved before their planes are tried on the other points."""
_LARGEST_TABLE = 4_000_000
"""A batch shrinks, though not below the smallest, so that its planes times the undecided points stay below this."""
_PIVOTS_PER_VARIABLE = 20
_SHIFT = 1e-8
_PIVOT_TOLERANCE = 1e-9
"""In the simplex method, a reduced cost or a pivot of at most this size counts as 0."""
_FEASIBILITY_TOLERANCE = 1e-11


class Gauge:
    """The gauge LP of the polytope that the exponents of `terms` span, in `size` variables.

    With `or_below`, a point also counts as inside if some point of the polytope is at least as large in every
    coordinate.
    """

    def __init__(self, terms: Sequence[Monomial], size: int, or_below: bool) -> None:
        self._size, self._or_below = size, or_below
        self._is_small = size <= _SMALL_VARIABLES and len(terms) <= _SMALL_TERMS
        self._exponents = self._exponent_table(terms)
        # The LP's columns are the terms, a slack for each variable, and a surplus for each variable.
        surplus_cost = 0.0 if or_below else _SLACK_COST
        self._cost = np.repeat([1.0, _SLACK_COST, surplus_cost], [len(terms), size, size])
        self._point: Integers = np.zeros(size, dtype=np.int64)

    def roots_inside(self, monomials: Sequence[Monomial]) -> list[Monomial]:
        """Returns the monomials whose square is inside the polytope.

        Each separating plane that is found is tried on all undecided monomials, so most outside need no LP of their
        own.
        """
        inside: list[Monomial] = []
        points, rows, batch = 2 * self._exponent_table(monomials), np.arange(len(monomials)), 1
        while len(rows):
            if self._is_small:
                # Points from all over give different planes. The first cut off the most, so batches start small.
                batch = max(_SMALLEST_BATCH, min(2 * batch, _LARGEST_BATCH, _LARGEST_TABLE // len(rows)))
                tried = np.arange(0, len(rows), ceil(len(rows) / batch))
                normals = self._normals(points[tried])
            else:
                # HiGHS is quickest on neighbouring points, but one plane often serves for all of them.
                tried = np.arange(max(0, len(rows) - batch), len(rows))
                normals = self._normals(points[tried].toarray())
                if len(normals):
                    batch = 1
                else:
                    batch = min(2 * batch, _LARGEST_HIGHS_BATCH)
            kept = (points @ normals.T <= (self._exponents @ normals.T).max(axis=0)).all(axis=1)
            inside += [monomials[row] for row in rows[tried[kept[tried]]]]
            kept[tried] = False
            points, rows = points[np.flatnonzero(kept)], rows[kept]
        return inside

    def separating_plane(self, point: Monomial) -> tuple[list[int], int] | None:
        """Returns integers (w, c) with w·a ≤ c on the polytope and w·point > c, or None if no such plane is found.

        Small integers are tried first, since people read the plane.
        """
        exponents = np.bincount(np.array(point, dtype=int), minlength=self._size)
        for normal in self._normals(exponents[None]):
            largest = np.abs(normal).max()
            sizes = range(1, _LARGEST_READABLE_ENTRY + 1)
            roundings = [np.rint(normal * (size / largest)).astype(np.int64) for size in sizes]
            for candidate in [*roundings, normal]:
                ceiling = int((self._exponents @ candidate).max())
                if candidate @ exponents > ceiling:
                    return candidate.tolist(), ceiling
        return None

    def _exponent_table(self, monomials: Sequence[Monomial]) -> Any:
        """Returns a matrix with each monomial's exponents as a row. It is sparse unless the polytope is small."""
        columns = np.fromiter(chain.from_iterable(monomials), dtype=np.int64)
        rows = np.repeat(np.arange(len(monomials)), np.fromiter(map(len, monomials), dtype=np.int64))
        shape = len(monomials), self._size
        if self._is_small:
            return np.bincount(rows * self._size + columns, minlength=shape[0] * shape[1]).reshape(shape)
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(columns), dtype=np.int64), (rows, columns)), shape)

    def _normals(self, points: Integers) -> Integers:
        """Returns one row for each point that the LP finds outside: the normal of a separating plane, in integers."""
        duals = np.full(points.shape, np.nan)
        if self._is_small:
            slack = np.eye(self._size)
            duals = _duals_by_simplex(np.vstack([self._exponents, slack, -slack]), self._cost, points.astype(float))
        for row in np.flatnonzero(np.isnan(duals).any(axis=1)):
            duals[row] = self._dual_by_highs(points[row])
        is_outside = (duals * points).sum(axis=1) > 1 + _TOLERANCE
        normals = np.rint(duals[is_outside] * _NORMAL_SCALE).astype(np.int64)
        if self._or_below:
            return np.maximum(normals, 0)
        return normals

    def _dual_by_highs(self, point: Integers) -> list[float]:
        """Returns the LP's dual solution for one point. Only the point changes, so HiGHS starts from its last basis."""
        for row in np.flatnonzero(point != self._point).tolist():
            self._highs.changeRowBounds(row, float(point[row]), float(point[row]))
        self._point = point
        self._highs.run()
        return self._highs.getSolution().row_dual

    @cached_property
    def _highs(self) -> Any:
        """The LP as a HiGHS model, with the point at 0."""
        import highspy
        from scipy import sparse

        lp, cost, slack = highspy.Highs(), self._cost, sparse.eye_array(self._size)
        columns = sparse.vstack([sparse.csr_array(self._exponents), slack, -slack], format="csr")
        # No "threads": HiGHS refuses to run if an earlier LP in this process used another number.
        for option, value in (("output_flag", False), ("presolve", "off")):
            lp.setOptionValue(option, value)
        none, zero = np.zeros(0, dtype=np.int32), np.zeros(columns.shape[1])
        lp.addRows(len(zero), zero, zero, 0, none, none, np.zeros(0))
        bounds = np.zeros(len(cost)), np.full(len(cost), highspy.kHighsInf)
        lp.addCols(len(cost), cost, *bounds, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)
        return lp


@np.errstate(all="ignore")
def _duals_by_simplex(columns: Floats, cost: Floats, points: Floats) -> Floats:
    """Returns the LP's dual solution for each point, by the revised simplex method, run on all points at once.

    `columns` holds the LP's columns as rows. A point's row is NaN if its LP did not reach a feasible optimal basis.
    """
    count, size = points.shape
    duals = np.full(points.shape, np.nan)
    # Each LP starts from its slack. A small, uneven shift of the point keeps it from stalling at a degenerate basis.
    rows, shifted = np.arange(count), points + _SHIFT * np.sqrt(np.arange(2, size + 2))
    inverses, basic_costs = np.tile(np.eye(size), (count, 1, 1)), np.full(points.shape, _SLACK_COST)
    for _ in range(_PIVOTS_PER_VARIABLE * size):
        dual = np.einsum("pi,pij->pj", basic_costs, inverses)
        reduced = cost - dual @ columns.T
        entering = reduced.argmin(axis=1)
        if (done := reduced[np.arange(len(rows)), entering] > -_PIVOT_TOLERANCE).any():
            is_feasible = done & (np.einsum("pij,pj->pi", inverses, points[rows]).min(axis=1) > -_FEASIBILITY_TOLERANCE)
            duals[rows[is_feasible]] = dual[is_feasible]
            rows, inverses, basic_costs, entering = rows[~done], inverses[~done], basic_costs[~done], entering[~done]
            if not len(rows):
                break
        direction = np.einsum("pij,pj->pi", inverses, columns[entering])
        values = np.einsum("pij,pj->pi", inverses, shifted[rows])
        ratios = np.divide(values, direction, out=np.full(values.shape, np.inf), where=direction > _PIVOT_TOLERANCE)
        leaving = np.arange(len(rows)), ratios.argmin(axis=1)
        pivot = inverses[leaving] / direction[leaving][:, None]
        inverses -= direction[:, :, None] * pivot[:, None, :]
        inverses[leaving], basic_costs[leaving] = pivot, cost[entering]
    return duals
