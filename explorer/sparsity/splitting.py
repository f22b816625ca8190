"""Finds all ways to write a monomial as the product of two members of a basis.

Each way is an edge of a term graph, and the product, called `total` here, is the sum of its ends' exponents. A monomial
is the sorted tuple of its variables, so (0, 0, 1) is x²y.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import combinations
from math import comb
from operator import itemgetter

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import ONE, Monomial, powers

Picker = Callable[[Monomial], Monomial]
"""A function that takes a factor out of a monomial, by keeping fixed positions of its tuple."""

_SHORT = 8
"""Up to this degree a monomial has so few splits that trying them all is the quicker way."""


class Splitter:
    """Finds the pairs of basis monomials with a given product, which is far quicker than testing all pairs."""

    def __init__(self, basis: Sequence[Monomial], binary: BinaryVariables = NO_BINARY) -> None:
        self.binary = binary
        self.index = {monomial: position for position, monomial in enumerate(basis)}
        self.degree = max(map(len, basis), default=0)

    def pairs(self, total: Monomial) -> list[tuple[int, int]]:
        """The positions u ≤ v with basis[u] · basis[v] = total, once the binary variables are reduced."""
        if not self.binary:
            return self._plain_pairs(total)
        products = self.binary.unreduced(total, self._variables, 2 * self.degree)
        return sorted(ends for product in products for ends in self._plain_pairs(product))

    def _plain_pairs(self, total: Monomial) -> list[tuple[int, int]]:
        """Returns the sorted positions u ≤ v with basis[u] · basis[v] = total, reducing no binary variable."""
        if len(total) > 2 * self.degree:
            return []
        if len(total) > _SHORT:
            return self._long_pairs(total)
        position, found = self.index.get, []
        for left, right in _splits(_shape(total), self.degree):
            if (u := position(left(total))) is not None and (v := position(right(total))) is not None:
                found.append((u, v) if u <= v else (v, u))
        found.sort()
        return found

    def least_edges(self, totals: Iterable[Monomial]) -> int:
        """Returns a quick lower bound on the number of edges whose products are among these monomials.

        In a standard basis the number depends only on a product's `_shape`. In any other basis, the bound is 0.
        """
        if not self._is_standard:
            return 0
        shapes = Counter(_shape(total) for total in totals if len(total) <= _SHORT)
        return sum(
            count * sum(left(shape) != right(shape) for left, right in _splits(shape, self.degree))
            for shape, count in shapes.items()
        )

    @cached_property
    def _variables(self) -> list[int]:
        return sorted(set().union(*self.index))

    @cached_property
    def _is_standard(self) -> bool:
        return len(self.index) == comb(len(self._variables) + self.degree, self.degree)

    @cached_property
    def _prefixes(self) -> set[Monomial]:
        """Every start of the tuple of a basis monomial."""
        return {monomial[:length] for monomial in self.index for length in range(len(monomial) + 1)}

    def _long_pairs(self, total: Monomial) -> list[tuple[int, int]]:
        """Does the work of `_plain_pairs` for a monomial of high degree, which has too many splits to try them all.

        It shares the power of one variable after another between a left and a right factor, and drops a partial split
        as soon as no basis monomial starts like one of its factors.
        """
        prefixes, index = self._prefixes, self.index
        halves = [(ONE, ONE)]
        for variable, exponent in powers(total):
            shares = [((variable,) * taken, (variable,) * (exponent - taken)) for taken in range(exponent + 1)]
            # While both factors are equal, the left one takes at least half. Otherwise each pair would come twice.
            left_heavy_shares = shares[exponent // 2 + exponent % 2 :]
            longer_halves = []
            for left, right in halves:
                allowed = left_heavy_shares if left == right else shares
                for to_left, to_right in allowed:
                    if (longer_left := left + to_left) in prefixes and (longer_right := right + to_right) in prefixes:
                        longer_halves.append((longer_left, longer_right))
            halves = longer_halves
        found = [(index[left], index[right]) for left, right in halves if left in index and right in index]
        return sorted((min(ends), max(ends)) for ends in found)


def _shape(monomial: Monomial) -> Monomial:
    """Renames each variable to its first position in the tuple, so that x²y and y²z both give (0, 0, 2)."""
    return tuple(map(monomial.index, monomial))


@cache
def _splits(shape: Monomial, degree: int) -> list[tuple[Picker, Picker]]:
    """Returns each way to split a monomial of this shape into two factors of at most this degree.

    A way is a pair of functions that take the two factors out of any monomial of that shape.
    """
    places = range(len(shape))
    found: dict[frozenset[Monomial], tuple[Picker, Picker]] = {}
    for size in range(max(0, len(shape) - degree), len(shape) // 2 + 1):
        for taken in combinations(places, size):
            left, right = _picker(taken), _picker([place for place in places if place not in taken])
            found.setdefault(frozenset((left(shape), right(shape))), (left, right))
    return list(found.values())


def _picker(places: Sequence[int]) -> Picker:
    """Returns the function that keeps these positions of a tuple."""
    if len(places) > 1:
        return itemgetter(*places)
    # With fewer than two positions, only a slice makes `itemgetter` give a tuple.
    if places:
        return itemgetter(slice(places[0], places[0] + 1))
    return itemgetter(slice(0))
