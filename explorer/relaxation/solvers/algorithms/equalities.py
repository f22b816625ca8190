"""Eliminates the linear equations that equality constraints put on the moments."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from explorer.relaxation.results.bound import Floats

_DEPENDENT = 1e-10
"""A pivot below this share of the first belongs to an equation that follows from the others."""
_NOISE = 1e-14
"""Smaller entries of the directions are rounding errors, and are dropped to keep the matrix sparse."""


class MomentEquations:
    """The solutions of Eᵀy = b, written as y = `start` + `directions` · z. E is `columns`, and b is `right`.

    The equations are solved for as many moments as their rank, and z holds the other moments. An orthonormal basis of
    directions would be dense, and would mix moments of very different weight.

    >>> equations = MomentEquations(sparse.csc_array([[2.0, 4.0], [1.0, 2.0]]), np.array([1.0, 2.0]))
    >>> equations.start.round(9).tolist(), equations.directions.toarray().round(9).tolist()
    ([0.5, 0.0], [[-0.5], [1.0]])
    """

    def __init__(self, columns: sparse.csc_array, right: Floats) -> None:
        count = columns.shape[0]
        involved = np.unique(columns.indices)
        q, r, order = linalg.qr(columns[involved].T.toarray(), mode="economic", pivoting=True)
        pivots = np.abs(np.diagonal(r))
        rank = int((pivots > _DEPENDENT * pivots.max(initial=0)).sum())
        self._q, self._r, self._solved = q[:, :rank], r[:rank, :rank], involved[order[:rank]]
        self.start = np.zeros(count)
        self.start[self._solved] = linalg.solve_triangular(self._r, self._q.T @ right)
        dependence = -linalg.solve_triangular(self._r, r[:rank, rank:])
        rows, others = np.nonzero(np.abs(dependence) > _NOISE)
        places = self._solved[rows], involved[order[rank:]][others]
        moves = sparse.eye_array(count) + sparse.coo_array((dependence[rows, others], places), (count, count))
        self.directions = moves.tocsc()[:, np.setdiff1d(np.arange(count), self._solved)]

    def multipliers(self, residual: Floats) -> Floats:
        """Returns a vector t for which E·t equals the residual in the rows of the moments that were solved for."""
        return np.asarray(self._q @ linalg.solve_triangular(self._r, residual[self._solved], trans="T"), dtype=float)
