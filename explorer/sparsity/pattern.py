"""A list of blocks: all that the assembler needs to know about a method."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial, graded, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis


class Binomial(NamedTuple):
    """The polynomial first + sign · second. DSOS has so many that making a `Polynomial` of each would take seconds."""

    first: Monomial
    second: Monomial
    sign: int

    @property
    def polynomial(self) -> Polynomial:
        return Polynomial({self.first: 1, self.second: self.sign})


class Block(NamedTuple):
    """The term g · factor² · mᵀQm of a certificate, with Q positive semidefinite and m the monomials."""

    constraint: int
    """0 for the moment matrix, j for the inequality g_j."""
    monomials: Basis
    factor: Binomial | None = None

    def weight(self, problem: Problem) -> Polynomial:
        g = problem.weights[self.constraint]
        return g if self.factor is None else g * self.factor.polynomial * self.factor.polynomial


@dataclass(frozen=True)
class Pattern:
    """One relaxation, such as (3.3) or (4.4), as the list of its PSD blocks."""

    problem: Problem
    blocks: tuple[Block, ...]
    multipliers: tuple[Basis, ...]
    """For each equality, the monomials of its free multiplier."""
    binary: BinaryVariables = NO_BINARY
    """The variables whose squares are reduced. Their equalities need no multiplier here: see `as_typed`."""

    @cached_property
    def sizes(self) -> list[list[int]]:
        """Block sizes, largest first: of the moment matrix, then of each localizing matrix."""
        sizes: list[list[int]] = [[] for _ in self.problem.weights]
        for (constraint, size), count in sorted(self.shapes.items(), reverse=True):
            sizes[constraint] += [size] * count
        return sizes

    @cached_property
    def shapes(self) -> Counter[tuple[int, int]]:
        """How many blocks there are of each constraint and size."""
        return Counter((block.constraint, len(block.monomials)) for block in self.blocks)

    @property
    def largest(self) -> int:
        return max((size for _, size in self.shapes), default=0)

    def knowing_moments(self, count: int) -> "Pattern":
        """Spares `moments` its enumeration, where a formula gives the count."""
        vars(self)["moments"] = count
        return self

    @cached_property
    def moments(self) -> int:
        """The number of distinct moments, the constant included: the number of equations in (3.5) or (4.6)."""
        if self.binary:
            return len(set(map(self.binary.reduce, self._products())))
        return len(self._products())

    def as_typed(self) -> "Pattern":
        """The same relaxation in ordinary arithmetic, so that its certificates are for the problem as typed.

        Each equality of a binary variable gets the multiplier that dividing the products by it calls for. That ties
        every product to its reduced form, by one equation each.

        >>> from explorer.formats.text.parser import parse
        >>> problem = parse("minimize x subject to x^2 = 1")
        >>> Pattern(problem, (Block(0, ((), (0,))),), ((),), BinaryVariables.of(problem)).as_typed().multipliers
        (((),),)
        """
        if not self.binary:
            return self
        multipliers = list(map(set, self.multipliers))
        for product in self._products().union(self.problem.objective):
            for equality, quotient in self.binary.division_steps(product):
                multipliers[equality].add(quotient)
        return Pattern(self.problem, self.blocks, tuple(map(graded, multipliers)))

    def _products(self) -> set[Monomial]:
        """Every monomial that the blocks and multipliers reach, before any reduction."""
        groups: defaultdict[tuple[int, Binomial | None], list[Basis]] = defaultdict(list)
        for block in self.blocks:
            groups[block.constraint, block.factor].append(block.monomials)
        found: set[Monomial] = {()}
        for (constraint, factor), blocks in groups.items():
            weight = Block(constraint, (), factor).weight(self.problem)
            monomials = _entries(blocks)
            for term in weight:
                found.update((times(term, monomial) for monomial in monomials) if term else monomials)
        for h, multiplier in zip(self.problem.equalities, self.multipliers, strict=True):
            found.update(times(term, monomial) for term in h for monomial in multiplier)
        return found


def _entries(blocks: list[Basis]) -> set[Monomial]:
    """The products within each block. Cliques overlap a great deal, so each pair is multiplied only once."""
    partners: defaultdict[Monomial, set[Monomial]] = defaultdict(set)
    for block in blocks:
        for place, monomial in enumerate(block):
            partners[monomial].update(block[place:])
    return {times(a, b) for a, others in partners.items() for b in others}
