"""The lattice points of half a Newton polytope (2.3)."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import compress
from math import ceil

import numpy as np

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import ONE, Monomial, graded, is_even, powers
from explorer.sparsity.gauge import Gauge, Table

_PRUNE_ABOVE = 50_000
_LARGEST_BATCH = 256
_LARGEST_TABLE = 4_000_000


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
        self._terms = graded({ONE, *support})
        self.caps: dict[int, int] = {}
        pure: dict[int, int] = {}
        for term in self._terms:
            factors = powers(term)
            for variable, exponent in factors:
                self.caps[variable] = max(self.caps.get(variable, 0), exponent)
            if len(factors) == 1:
                pure[term[0]] = len(term)
        self._size = max(self.caps, default=0) + 1
        self._shares = [2 / pure.get(variable, 1) for variable in range(self._size)]
        self._roots = {term[::2] for term in self._terms if is_even(term)}

    def members(self, monomials: Sequence[Monomial], or_below: bool = False) -> list[Monomial]:
        """Those whose square is in the polytope, or, with `or_below`, divides a point of it."""
        plain = list(map(self._plainly_inside, monomials))
        if all(plain):
            return list(monomials)
        inside = list(compress(monomials, plain))
        open_ = [m for m, is_plain in zip(monomials, plain, strict=True) if not is_plain]
        gauge = Gauge(self._exponents, or_below)
        points = 2 * self._table(open_)
        rows, batch = np.arange(len(open_)), 1
        while len(rows):
            if gauge.is_small:
                # Points from all over give different planes. The first cut off the most, so batches start small.
                batch = max(16, min(2 * batch, _LARGEST_BATCH, _LARGEST_TABLE // len(rows)))
                tried = np.arange(0, len(rows), ceil(len(rows) / batch))
            else:
                tried = np.arange(max(0, len(rows) - batch), len(rows))
            normals = gauge.normals(points[tried].toarray())
            normals = normals[normals.any(axis=1)].T
            if not gauge.is_small:
                # HiGHS is quickest on neighbouring points, but one plane often serves for all of them.
                batch = 1 if normals.size else min(2 * batch, 32)
            kept = (points @ normals <= (self._exponents @ normals).max(axis=0)).all(axis=1)
            inside += [open_[row] for row in rows[tried[kept[tried]]]]
            kept[tried] = False
            points, rows = points[np.flatnonzero(kept)], rows[kept]
        return inside

    def separating_plane(self, point: Monomial) -> tuple[list[int], int] | None:
        """Integers w and c with w·a ≤ c on the polytope and w·point > c, if the point is outside."""
        exponents = np.bincount(np.array(point, dtype=int), minlength=self._size)
        if len(exponents) > self._size:
            return [int(variable >= self._size) for variable in range(len(exponents))], 0
        normal = Gauge(self._exponents, or_below=False).normals(exponents[None])[0]
        if not normal.any():
            return None
        largest = np.abs(normal).max()
        for candidate in [*(np.rint(normal * (size / largest)).astype(np.int64) for size in range(1, 61)), normal]:
            ceiling = int((self._exponents @ candidate).max())
            if candidate @ exponents > ceiling:
                return candidate.tolist(), ceiling
        return None

    def _plainly_inside(self, monomial: Monomial) -> bool:
        """In the simplex of the pure powers, or a term itself."""
        return sum(map(self._shares.__getitem__, monomial)) <= 1 + 1e-12 or monomial in self._roots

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
