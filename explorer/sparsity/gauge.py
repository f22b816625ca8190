"""Whether points lie in a polytope, by the LP  min Σλ  subject to  Σ λ·a = point, λ ≥ 0,  over its exponents a.

A point is inside if the value is at most 1. Otherwise the dual solution is the normal of a facet that it lies beyond.
The LP is not exact, so each normal is rounded and then checked in integers.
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
_STEEPEST = 1e4
"""The cost of slack, which keeps the LP feasible for a point outside the polytope's cone."""
_SMALL = 24, 2_000
"""Up to so many variables and exponents, a call of HiGHS costs far more than the pivots that it makes."""
_LARGEST_BATCH = 256
_LARGEST_TABLE = 4_000_000


class Gauge:
    """With `or_below`, a point counts as inside if it divides a point of the polytope."""

    def __init__(self, terms: Sequence[Monomial], size: int, or_below: bool) -> None:
        self._size, self._or_below = size, or_below
        self._is_small = size <= _SMALL[0] and len(terms) <= _SMALL[1]
        self._exponents = self._table(terms)
        self._cost = np.repeat([1.0, _STEEPEST, 0.0 if or_below else _STEEPEST], [len(terms), size, size])
        self._point: Integers = np.zeros(size, dtype=np.int64)

    def roots_inside(self, monomials: Sequence[Monomial]) -> list[Monomial]:
        """Those whose square is inside. Each plane that is found is tried on all the others."""
        inside: list[Monomial] = []
        points, rows, batch = 2 * self._table(monomials), np.arange(len(monomials)), 1
        while len(rows):
            if self._is_small:
                # Points from all over give different planes. The first cut off the most, so batches start small.
                batch = max(16, min(2 * batch, _LARGEST_BATCH, _LARGEST_TABLE // len(rows)))
                tried = np.arange(0, len(rows), ceil(len(rows) / batch))
                normals = self._normals(points[tried])
            else:
                # HiGHS is quickest on neighbouring points, but one plane often serves for all of them.
                tried = np.arange(max(0, len(rows) - batch), len(rows))
                normals = self._normals(points[tried].toarray())
                batch = 1 if len(normals) else min(2 * batch, 32)
            kept = (points @ normals.T <= (self._exponents @ normals.T).max(axis=0)).all(axis=1)
            inside += [monomials[row] for row in rows[tried[kept[tried]]]]
            kept[tried] = False
            points, rows = points[np.flatnonzero(kept)], rows[kept]
        return inside

    def separating_plane(self, point: Monomial) -> tuple[list[int], int] | None:
        """In small integers where they serve, for people to read."""
        exponents = np.bincount(np.array(point, dtype=int), minlength=self._size)
        for normal in self._normals(exponents[None]):
            largest = np.abs(normal).max()
            for candidate in [*(np.rint(normal * (size / largest)).astype(np.int64) for size in range(1, 61)), normal]:
                ceiling = int((self._exponents @ candidate).max())
                if candidate @ exponents > ceiling:
                    return candidate.tolist(), ceiling
        return None

    def _table(self, monomials: Sequence[Monomial]) -> Any:
        """Exponents, one monomial a row: an array for a small polytope, and otherwise a sparse matrix."""
        columns = np.fromiter(chain.from_iterable(monomials), dtype=np.int64)
        rows = np.repeat(np.arange(len(monomials)), np.fromiter(map(len, monomials), dtype=np.int64))
        shape = len(monomials), self._size
        if self._is_small:
            return np.bincount(rows * self._size + columns, minlength=shape[0] * shape[1]).reshape(shape)
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(columns), dtype=np.int64), (rows, columns)), shape)

    def _normals(self, points: Integers) -> Integers:
        """A row for each point that is outside."""
        duals = np.full(points.shape, np.nan)
        if self._is_small:
            slack = np.eye(self._size)
            duals = _pivot_together(np.vstack([self._exponents, slack, -slack]), self._cost, points.astype(float))
        for row in np.flatnonzero(np.isnan(duals).any(axis=1)):
            duals[row] = self._dual(points[row])
        normals = np.rint(duals[(duals * points).sum(axis=1) > 1 + _TOLERANCE] * 2**32).astype(np.int64)
        return np.maximum(normals, 0) if self._or_below else normals

    def _dual(self, point: Integers) -> list[float]:
        """Only the point changes, so each solve starts from the last basis."""
        for row in np.flatnonzero(point != self._point).tolist():
            self._highs.changeRowBounds(row, float(point[row]), float(point[row]))
        self._point = point
        self._highs.run()
        return self._highs.getSolution().row_dual

    @cached_property
    def _highs(self) -> Any:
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
def _pivot_together(columns: Floats, cost: Floats, points: Floats) -> Floats:
    """The dual solutions, by the simplex method on all points in step. One that does not end well is left NaN."""
    count, size = points.shape
    duals = np.full(points.shape, np.nan)
    # Each LP starts from its slack. A small, uneven shift of the point keeps it from stalling at a degenerate basis.
    rows, shifted = np.arange(count), points + 1e-8 * np.sqrt(np.arange(2, size + 2))
    inverses, prices = np.tile(np.eye(size), (count, 1, 1)), np.full(points.shape, _STEEPEST)
    for _ in range(20 * size):
        dual = np.einsum("pi,pij->pj", prices, inverses)
        reduced = cost - dual @ columns.T
        entering = reduced.argmin(axis=1)
        if (done := reduced[np.arange(len(rows)), entering] > -1e-9).any():
            sound = done & (np.einsum("pij,pj->pi", inverses, points[rows]).min(axis=1) > -1e-11)
            duals[rows[sound]] = dual[sound]
            rows, inverses, prices, entering = rows[~done], inverses[~done], prices[~done], entering[~done]
            if not len(rows):
                break
        direction = np.einsum("pij,pj->pi", inverses, columns[entering])
        values = np.einsum("pij,pj->pi", inverses, shifted[rows])
        ratios = np.divide(values, direction, out=np.full(values.shape, np.inf), where=direction > 1e-9)
        leaving = np.arange(len(rows)), ratios.argmin(axis=1)
        pivot = inverses[leaving] / direction[leaving][:, None]
        inverses -= direction[:, :, None] * pivot[:, None, :]
        inverses[leaving], prices[leaving] = pivot, cost[entering]
    return duals
