"""The Newton basis (2.3): the lattice points of half the Newton polytope of a polynomial.

A monomial is the sorted tuple of its variables, so (0, 0, 1) is x²y, and it stands for its vector of exponents.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import compress
from typing import TYPE_CHECKING

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import ONE, Monomial, graded, is_even, powers

if TYPE_CHECKING:
    from explorer.sparsity.gauge import Gauge

_PRUNE_ABOVE = 50_000
"""If the next degree would have more candidates than this, those that cannot lead into the polytope are dropped first.
"""
_ROUNDING = 1e-12
"""Allows for rounding in a sum of fractions that is compared with 1."""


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

    def first_factor(monomial: Monomial) -> int:
        """Returns the position in `active` from which a variable can be appended and leave the monomial sorted."""
        if not monomial:
            return 0
        return position[monomial[-1]]

    # The candidates are listed degree by degree. `level` holds those of the latest degree.
    candidates, level = [ONE], [ONE]
    for _ in range(max(map(len, support), default=0) // 2):
        growth = sum(len(active) - first_factor(monomial) for monomial in level)
        if growth > _PRUNE_ABOVE:
            # Only what lies below a point of the polytope can grow into one.
            level = polytope.members(level, or_below=True)
            growth = sum(len(active) - first_factor(monomial) for monomial in level)
        if len(candidates) + growth > limits().newton_candidates:
            raise LimitError(
                f"The Newton basis has more than the limit of {limits().newton_candidates:,} candidates. "
                "Try fewer variables or a lower degree."
            )
        level = [
            (*monomial, variable)
            for monomial in level
            for variable in active[first_factor(monomial) :]
            if 2 * monomial.count(variable) + 2 <= caps[variable]
        ]
        candidates += level
    return graded(polytope.members(candidates))


class Polytope:
    """The Newton polytope: the convex hull of 0 and the exponent vectors of the support."""

    def __init__(self, support: Collection[Monomial]) -> None:
        self._terms = graded({ONE, *support})
        self.caps: dict[int, int] = {}
        """The highest exponent of each variable in any term."""
        pure: dict[int, int] = {}  # The highest power of each variable that is a term by itself.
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
        """Returns the monomials whose square is in the polytope, or, with `or_below`, divides a point of it."""
        plain = list(map(self._plainly_inside, monomials))
        if all(plain):
            return list(monomials)
        undecided = [m for m, is_plain in zip(monomials, plain, strict=True) if not is_plain]
        return [*compress(monomials, plain), *self._gauge(or_below).roots_inside(undecided)]

    def separating_plane(self, point: Monomial) -> tuple[list[int], int] | None:
        """Returns integers w and c with w·a ≤ c on the polytope and w·point > c, or None if none are found."""
        if point and point[-1] >= self._size:
            return [int(variable >= self._size) for variable in range(point[-1] + 1)], 0
        return self._gauge(or_below=False).separating_plane(point)

    def _plainly_inside(self, monomial: Monomial) -> bool:
        """Whether the monomial's square is inside for a reason that needs no LP.

        It is if it lies in the simplex that 0 and the pure powers x_i^p span, or if it is itself a term.
        """
        return sum(map(self._shares.__getitem__, monomial)) <= 1 + _ROUNDING or monomial in self._roots

    def _gauge(self, or_below: bool) -> Gauge:
        """Returns the LP that decides membership.

        It is imported late, since most problems need no LP and so no numpy.
        """
        from explorer.sparsity.gauge import Gauge

        return Gauge(self._terms, self._size, or_below)
