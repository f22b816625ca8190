"""Splitting a monomial into two members of a basis."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import combinations
from math import comb
from operator import itemgetter

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import ONE, Monomial, powers

Picker = Callable[[Monomial], Monomial]

_SHORT = 8
"""Up to this degree a monomial has so few splits that trying them all is the quicker way."""


class Splitter:
    """Finds edges from their sums, so that the work follows the graph and not the square of the basis."""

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
        """A quick lower bound on the number of edges with these sums, each a product of two members.

        In a standard basis the number depends only on a sum's shape. In any other, the bound is 0.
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
        return {monomial[:length] for monomial in self.index for length in range(len(monomial) + 1)}

    def _long_pairs(self, total: Monomial) -> list[tuple[int, int]]:
        """Shares out one variable after another, and drops a half as soon as no member starts like it."""
        prefixes, index = self._prefixes, self.index
        halves = [(ONE, ONE)]
        for variable, exponent in powers(total):
            shares = [((variable,) * taken, (variable,) * (exponent - taken)) for taken in range(exponent + 1)]
            halves = [
                (longer_left, longer_right)
                for left, right in halves
                for to_left, to_right in (shares[exponent // 2 + exponent % 2 :] if left == right else shares)
                if (longer_left := left + to_left) in prefixes and (longer_right := right + to_right) in prefixes
            ]
        found = [(index[left], index[right]) for left, right in halves if left in index and right in index]
        return sorted((u, v) if u <= v else (v, u) for u, v in found)


def _shape(monomial: Monomial) -> Monomial:
    """Each variable renamed to the place where it first stands, so that x²y and y²z have one shape."""
    return tuple(map(monomial.index, monomial))


@cache
def _splits(shape: Monomial, degree: int) -> list[tuple[Picker, Picker]]:
    """Each way to split a monomial of this shape into two of at most this degree, as functions that pick them out."""
    places = range(len(shape))
    found: dict[frozenset[Monomial], tuple[Picker, Picker]] = {}
    for size in range(max(0, len(shape) - degree), len(shape) // 2 + 1):
        for taken in combinations(places, size):
            left, right = _picker(taken), _picker([place for place in places if place not in taken])
            found.setdefault(frozenset((left(shape), right(shape))), (left, right))
    return list(found.values())


def _picker(places: Sequence[int]) -> Picker:
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))
