"""Polynomials with exact rational coefficients. A monomial is a sorted tuple of variable numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import ItemsView, Iterable, Iterator, Mapping, Sequence, ValuesView
from fractions import Fraction
from math import lcm, prod

from explorer.algebra.monomial import ONE, Monomial, graded, times

Rational = Fraction | int


class Polynomial(Mapping[Monomial, Fraction]):
    """An immutable map from monomials to non-zero coefficients, ordered by degree and then lexicographically."""

    __slots__ = ("_hash", "_terms")

    def __init__(self, terms: Mapping[Monomial, Rational] | None = None) -> None:
        given = terms or {}
        self._terms: dict[Monomial, Fraction] = {}
        for monomial in graded(given):
            if coefficient := given[monomial]:
                self._terms[monomial] = coefficient if type(coefficient) is Fraction else Fraction(coefficient)
        self._hash: int | None = None

    @classmethod
    def collect(cls, terms: Iterable[tuple[Monomial, Rational]]) -> Polynomial:
        """Adds up terms, among which a monomial may repeat."""
        total: dict[Monomial, Rational] = {}
        for monomial, coefficient in terms:
            if monomial in total:
                total[monomial] += coefficient
            else:
                total[monomial] = coefficient
        return cls(total)

    @classmethod
    def constant(cls, value: Rational) -> Polynomial:
        return cls({ONE: value})

    def __getitem__(self, monomial: Monomial) -> Fraction:
        return self._terms[monomial]

    def __contains__(self, monomial: object) -> bool:
        return monomial in self._terms

    def __iter__(self) -> Iterator[Monomial]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    # The dictionary's own views are several times quicker than those that Mapping would supply.
    def items(self) -> ItemsView[Monomial, Fraction]:
        return self._terms.items()

    def values(self) -> ValuesView[Fraction]:
        return self._terms.values()

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(tuple(self._terms.items()))
        return self._hash

    def __repr__(self) -> str:
        return f"Polynomial({self._terms})"

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial.collect([*self.items(), *other.items()])

    def __neg__(self) -> Polynomial:
        return self.scaled(-1)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        return Polynomial.collect((times(a, b), c * d) for a, c in self.items() for b, d in other.items())

    def scaled(self, factor: Rational) -> Polynomial:
        return Polynomial({monomial: factor * coefficient for monomial, coefficient in self.items()})

    def coefficient(self, monomial: Monomial) -> Fraction:
        return self._terms.get(monomial, Fraction(0))

    def at(self, point: Sequence[Rational] | Mapping[int, Rational]) -> Fraction:
        """Returns the exact value at the point.

        It is summed in integers over a common denominator, which is quicker than in fractions.
        """
        ratios = {variable: point[variable].as_integer_ratio() for variable in self.variables}
        unit = lcm(*(denominator for _, denominator in ratios.values()))
        whole = {variable: numerator * (unit // denominator) for variable, (numerator, denominator) in ratios.items()}
        # Terms of one degree and one denominator can be added as integers.
        sums: defaultdict[tuple[int, int], int] = defaultdict(int)
        for monomial, c in self.items():
            sums[len(monomial), c.denominator] += c.numerator * prod(whole[variable] for variable in monomial)
        return sum((Fraction(total, d * unit**degree) for (degree, d), total in sums.items()), Fraction(0))

    @property
    def degree(self) -> int:
        return len(next(reversed(self._terms), ONE))

    @property
    def half_degree(self) -> int:
        """Half the degree, rounded up: the lowest relaxation order that can hold the polynomial."""
        return (self.degree + 1) // 2

    @property
    def variables(self) -> set[int]:
        return {variable for monomial in self for variable in monomial}


UNIT = Polynomial.constant(1)
