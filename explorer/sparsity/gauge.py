"""Whether points lie in a polytope, by the LP  min Σλ  subject to  Σ λ·a = point, λ ≥ 0,  over its exponents a.

A point is inside if the value is at most 1. Otherwise the dual solution is the normal of a facet that it lies beyond.
Nothing here is exact: the caller checks each normal in integers.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = Any  # a sparse matrix of exponents, one monomial a row; scipy is imported only when an LP is needed
Floats = NDArray[np.float64]

_TOLERANCE = 1e-7
_STEEPEST = 1e4
"""The cost of slack, which keeps the LP feasible for a point outside the polytope's cone."""
_SMALL = 24, 2_000
"""Up to so many variables and exponents, a call of HiGHS costs far more than the pivots that it makes."""


class Gauge:
    """With `or_below`, a point counts as inside if it divides a point of the polytope."""

    def __init__(self, exponents: Table, or_below: bool) -> None:
        from scipy import sparse

        count, size = exponents.shape
        self._columns = sparse.vstack([exponents, sparse.eye_array(size), -sparse.eye_array(size)], format="csr")
        self._cost = np.repeat([1.0, _STEEPEST, 0.0 if or_below else _STEEPEST], [count, size, size])
        self._or_below = or_below
        self._point = np.zeros(size)
        self.is_small = size <= _SMALL[0] and count <= _SMALL[1]

    def normals(self, points: NDArray[np.int64]) -> NDArray[np.int64]:
        """For each point, the normal rounded to integers, or 0 if the point is inside."""
        duals = np.full(points.shape, np.nan)
        if self.is_small:
            duals = _pivot_together(self._columns.toarray(), self._cost, points.astype(float))
        for row in np.flatnonzero(np.isnan(duals).any(axis=1)):
            duals[row] = self._dual(points[row])
        duals[(duals * points).sum(axis=1) <= 1 + _TOLERANCE] = 0
        normals = np.rint(duals * 2**32).astype(np.int64)
        return np.maximum(normals, 0) if self._or_below else normals

    def _dual(self, point: NDArray[np.int64]) -> list[float]:
        """Only the point changes, so each solve starts from the last basis."""
        for row in np.flatnonzero(point != self._point).tolist():
            self._highs.changeRowBounds(row, float(point[row]), float(point[row]))
        self._point = point
        self._highs.run()
        return self._highs.getSolution().row_dual

    @cached_property
    def _highs(self) -> Any:
        import highspy

        lp, columns, cost = highspy.Highs(), self._columns, self._cost
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1)):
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
