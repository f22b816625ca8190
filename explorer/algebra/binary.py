"""Arithmetic modulo a problem's own equalities x² = 1 and x² = x.

A variable with x² = 1 is called a sign, and one with x² = x a bit. Both are binary. A monomial is a sorted tuple of
variable numbers, and reducing it replaces each square of a binary variable by 1 or by the variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations, combinations_with_replacement
from math import comb

from explorer.algebra.monomial import ONE, Monomial, divide, graded, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem


@dataclass(frozen=True)
class BinaryVariables:
    """The variables that take two values. A monomial is multilinear if it has none of them twice.

    An instance is false if the problem has no binary variable, and then every method is ordinary arithmetic.

    >>> from explorer.formats.text.parser import parse
    >>> binary = BinaryVariables.of(parse("minimize a*b*c subject to a^2 = 1; b^2 = b"))
    >>> binary.times((0, 1, 2), (0, 1, 2))  # abc · abc = bc²
    (1, 2, 2)
    """

    signs: frozenset[int] = frozenset()
    """The variables with x² = 1."""
    bits: frozenset[int] = frozenset()
    """The variables with x² = x."""
    equalities: tuple[tuple[int, int], ...] = ()
    """Each of those variables, with the position of the equality that says so."""

    @classmethod
    def of(cls, problem: Problem) -> BinaryVariables:
        """Finds the equalities that are multiples of x² − 1 or x² − x. For each variable, the first one counts."""
        signs, bits = set[int](), set[int]()
        equalities: dict[int, int] = {}
        for position, h in enumerate(problem.equalities):
            if len(h) != 2 or sum(h.values()) != 0:
                continue
            lower, top = h
            variable = top[0]
            if top == (variable, variable) and lower in (ONE, (variable,)) and variable not in equalities:
                equalities[variable] = position
                if lower == ONE:
                    signs.add(variable)
                else:
                    bits.add(variable)
        return cls(frozenset(signs), frozenset(bits), tuple(equalities.items()))

    def __bool__(self) -> bool:
        return bool(self.equalities)

    @property
    def rules(self) -> str:
        """The kinds of equality that there are, in words: "x² = 1", "x² = x", or both."""
        return " and ".join(text for text, variables in (("x² = 1", self.signs), ("x² = x", self.bits)) if variables)

    @cached_property
    def equality_of(self) -> dict[int, int]:
        """For each binary variable, the position of its equality."""
        return dict(self.equalities)

    @cached_property
    def positions(self) -> frozenset[int]:
        """The positions, among the problem's equalities, of those that make a variable binary."""
        return frozenset(self.equality_of.values())

    def reduce(self, monomial: Monomial) -> Monomial:
        """Returns the multilinear monomial that has the same value at every feasible point."""
        if not self.equalities:
            return monomial
        kept: list[int] = []
        for variable in monomial:
            is_repeated = bool(kept) and kept[-1] == variable
            if is_repeated and variable in self.signs:
                kept.pop()
            elif not (is_repeated and variable in self.bits):
                kept.append(variable)
        return tuple(kept)

    def times(self, a: Monomial, b: Monomial) -> Monomial:
        """Returns the reduced product."""
        return self.reduce(times(a, b))

    def square(self, monomial: Monomial) -> Monomial:
        """Returns the reduced square."""
        return self.times(monomial, monomial)

    def square_root(self, square: Monomial) -> Monomial:
        """Returns the least monomial whose square reduces to `square`, which must have one. A bit is its own square."""
        bits = tuple(variable for variable in square if variable in self.bits)
        others = tuple(variable for variable in square if variable not in self.bits)
        return times(bits, others[::2])

    def reduce_polynomial(self, polynomial: Polynomial) -> Polynomial:
        """Reduces every term. The equalities of the binary variables themselves become 0."""
        if not self:
            return polynomial
        return Polynomial.collect((self.reduce(monomial), c) for monomial, c in polynomial.items())

    def support(self, problem: Problem) -> frozenset[Monomial]:
        """Returns the support A: the constant, and the monomials of the reduced objective and constraints."""
        if not self:
            return problem.support
        return frozenset({ONE}.union(*map(self.reduce_polynomial, (problem.objective, *problem.constraints))))

    def division_steps(self, monomial: Monomial) -> Iterator[tuple[int, Monomial]]:
        """Yields the steps that reduce the monomial, each as the position of an equality and a monomial.

        A step subtracts a multiple of the product of the two.

        >>> from explorer.formats.text.parser import parse
        >>> list(BinaryVariables.of(parse("minimize x subject to x^2 = x")).division_steps((0, 0, 0)))
        [(0, (0,)), (0, ())]
        """
        place = 0
        while place + 1 < len(monomial):
            variable = monomial[place]
            if variable != monomial[place + 1] or variable not in self.equality_of:
                place += 1
                continue
            quotient = monomial[:place] + monomial[place + 2 :]
            yield self.equality_of[variable], quotient
            monomial = quotient
            if variable in self.bits:
                monomial = times(quotient, (variable,))

    def quotients(self, product: Monomial, factor: Monomial) -> list[Monomial]:
        """Returns every multilinear m for which m · factor reduces to the product. Both arguments are multilinear."""
        signs = tuple(variable for variable in factor if variable in self.signs)
        others = tuple(variable for variable in factor if variable not in self.signs)
        # A sign is its own inverse, and a bit of the factor may or may not be in m too.
        least = divide(self.times(product, signs), others)
        if least is None:
            return []
        bits = [variable for variable in others if variable in self.bits]
        return [times(least, repeated) for repeated in _subsets(bits, len(bits))]

    def unreduced(self, product: Monomial, variables: Sequence[int], degree: int) -> Iterator[Monomial]:
        """Yields each unreduced product of two multilinear monomials that reduces to `product`.

        Only products in these variables and up to this degree count.
        """
        bits = [variable for variable in product if variable in self.bits]
        signs = [variable for variable in variables if variable in self.signs and variable not in product]
        for shared_bits in _subsets(bits, degree - len(product)):
            for shared_signs in _subsets(signs, (degree - len(product) - len(shared_bits)) // 2):
                yield times(product, shared_bits + shared_signs + shared_signs)

    def count_monomials(self, variables: Sequence[int], degree: int) -> int:
        """How many multilinear monomials there are in these variables up to the degree, without listing them."""
        binary = sum(variable in self.equality_of for variable in variables)
        others = len(variables) - binary
        return sum(comb(binary, taken) * comb(others + degree - taken, others) for taken in range(degree + 1))

    def monomials(self, variables: Sequence[int], degree: int) -> tuple[Monomial, ...]:
        """The multilinear monomials in these variables up to the degree, by degree and then lexicographically."""
        binary = [variable for variable in variables if variable in self.equality_of]
        others = [variable for variable in variables if variable not in self.equality_of]
        return graded(
            times(part, rest)
            for part in _subsets(binary, degree)
            for length in range(degree - len(part) + 1)
            for rest in combinations_with_replacement(others, length)
        )


NO_BINARY = BinaryVariables()


def _subsets(variables: Sequence[int], most: int) -> Iterator[Monomial]:
    """Returns the subsets of at most `most` variables, as monomials, the smaller ones first."""
    return chain.from_iterable(combinations(variables, size) for size in range(min(most, len(variables)) + 1))
