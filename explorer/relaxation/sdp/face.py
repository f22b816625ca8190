"""The SDP in exact arithmetic, on bases of polynomials: what proofs and higher precision work on.

Where every Gram matrix is singular, rounding cannot keep one PSD. On a smaller basis that spans only their common
range, a face of the cone, some are definite again. That is facial reduction (Peyrl and Parrilo, 2008).

The unknowns are q, the upper triangles of the Gram matrices one after another, and t, the bound λ and then the
coefficients of the equalities' multipliers. There is one equation for each monomial, and y holds their moments.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import sparse

from explorer.algebra.monomial import ONE, Monomial, times
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.sdp.program import Program
from explorer.relaxation.sdp.scaling import Scale
from explorer.sparsity.bases import Basis
from explorer.sparsity.pattern import Block, Pattern

Column = dict[Monomial, Fraction]
"""A column of the equations, which is a polynomial: its coefficient for each monomial."""
Matrix = list[list[Fraction]]


class FaceBlock(NamedTuple):
    """The term g · pᵀQp of a certificate, with p the basis."""

    constraint: int
    """The j of g_j, where g₀ = 1."""
    basis: tuple[Polynomial, ...]


class ExactAnswer(NamedTuple):
    """A solver's q, t and y as fractions, in the scaled units of a face.

    They are no more accurate than the solver was.
    """

    q: list[Fraction]
    t: list[Fraction]
    y: Column


@lru_cache(maxsize=1024)
def power_of_two(exponent: int) -> Fraction:
    if exponent >= 0:
        return Fraction(1 << exponent)
    return Fraction(1, 1 << -exponent)


def binary_exponent(number: Fraction) -> int:
    """log₂ |number|, to within 1."""
    return number.numerator.bit_length() - number.denominator.bit_length()


@dataclass(frozen=True, eq=False)
class Face:
    """The equations Σ g · pᵀQp + Σ multiplier · h + λ = target in rationals, with one term g · pᵀQp for each part.

    Without `has_bound` there is no λ. Each variable is scaled by 2 to the power of its entry in `scale`, and each
    polynomial is then divided by a power of two near its largest coefficient.
    """

    problem: Problem
    parts: tuple[FaceBlock, ...]
    multipliers: tuple[Basis, ...]
    target: Polynomial
    has_bound: bool
    scale: Scale

    @classmethod
    def of(cls, pattern: Pattern, target: Polynomial, has_bound: bool, scale: Scale) -> Face:
        """Returns the face that is the whole relaxation.

        Its parts are in the sequence of the assembled program's blocks.
        """
        parts = []
        for j, monomials, factor in sorted(pattern.blocks, key=lambda block: -len(block.monomials)):
            basis = tuple(Polynomial({m: 1}) for m in monomials)
            if factor:
                basis = tuple(p * factor.polynomial for p in basis)
            parts.append(FaceBlock(j, basis))
        return cls(pattern.problem, tuple(parts), pattern.multipliers, target, has_bound, tuple(map(round, scale)))

    def with_bases(self, bases: Sequence[Sequence[Polynomial]]) -> Face:
        """The smaller face with one of these bases for each part. A part whose basis is empty is dropped."""
        parts = (
            FaceBlock(part.constraint, tuple(basis)) for part, basis in zip(self.parts, bases, strict=True) if basis
        )
        return replace(self, parts=tuple(dict.fromkeys(parts)))

    def vanishing_at(self, point: Sequence[Fraction]) -> Face:
        """Returns the smaller face whose bases vanish at a point, which must be feasible and a zero of the target.

        Every term of a certificate is 0 there, so each square vanishes unless its g does. A part whose g is 0 stays as
        it is.
        """
        is_active = [not g.at(point) for g in self.problem.weights]
        bases = []
        for j, basis in self.parts:
            if is_active[j]:
                bases.append(basis)
                continue
            values = [p.at(point) for p in basis]
            pivot = next((a for a, value in enumerate(values) if value), None)
            if pivot is None:
                bases.append(basis)
            else:
                others = (a for a in range(len(basis)) if a != pivot)
                bases.append(tuple(basis[a] - basis[pivot].scaled(values[a] / values[pivot]) for a in others))
        return self.with_bases(bases)

    @property
    def sizes(self) -> list[int]:
        return [len(part.basis) for part in self.parts]

    @property
    def entries(self) -> int:
        return sum(size * (size + 1) // 2 for size in self.sizes)

    def row_exponent(self, monomial: Monomial) -> int:
        """Returns the e for which scaling the variables multiplies this monomial by 2^e."""
        return int(sum(self.scale[v] for v in monomial))

    def exponent(self, polynomial: Polynomial) -> int:
        """Returns log₂ of the polynomial's largest coefficient, to within 1, once the variables are scaled."""
        return max((binary_exponent(c) + self.row_exponent(m) for m, c in polynomial.items()), default=0)

    def _scaled(self, polynomial: Polynomial) -> Column:
        """Returns the polynomial in the scaled variables, divided by a power of two near its largest coefficient."""
        largest = self.exponent(polynomial)
        return {m: c * power_of_two(self.row_exponent(m) - largest) for m, c in polynomial.items()}

    @cached_property
    def unit(self) -> Fraction:
        """What 1 of the scaled target is in the user's units."""
        return power_of_two(self.exponent(self.target))

    @cached_property
    def right(self) -> Column:
        """The scaled target: the right side of the equations."""
        return self._scaled(self.target)

    @cached_property
    def repeats(self) -> list[int]:
        """For each entry of q, how often it stands in its symmetric matrix: 1 on the diagonal, and 2 off it."""
        repeats = []
        for size in self.sizes:
            for row in range(size):
                repeats += [1] + [2] * (size - row - 1)
        return repeats

    @cached_property
    def gram(self) -> list[Column]:
        """For each entry of q, the scaled polynomial that it multiplies."""
        weights, columns = [self._scaled(g) for g in self.problem.weights], []
        for j, basis in self.parts:
            scaled = [self._scaled(p) for p in basis]
            for a, p in enumerate(scaled):
                weighted = _product(p, weights[j]) if j else p
                columns += [_product(weighted, other) for other in scaled[a:]]
        return columns

    @cached_property
    def free(self) -> list[Column]:
        """For each entry of t, the scaled polynomial that it multiplies. That of λ is 0 without `has_bound`."""
        columns: list[Column] = [{}]
        if self.has_bound:
            columns[0][ONE] = Fraction(1)
        for h, multiplier in zip(self.problem.equalities, self.multipliers, strict=True):
            scaled = self._scaled(h)
            columns += [{times(monomial, m): c for m, c in scaled.items()} for monomial in multiplier]
        return columns

    @cached_property
    def gram_exponents(self) -> list[int]:
        """For each column of `gram`, the exponent of the power of two that it was divided by."""
        weights = [self.exponent(g) for g in self.problem.weights]
        return [
            weights[j] + a + b
            for j, basis in self.parts
            for a, b in combinations_with_replacement([self.exponent(p) for p in basis], 2)
        ]

    @cached_property
    def free_exponents(self) -> list[int]:
        """For each column of `free`, the exponent of the power of two that it was divided by."""
        pairs = zip(map(self.exponent, self.problem.equalities), self.multipliers, strict=True)
        return [0, *(exponent + self.row_exponent(m) for exponent, multiplier in pairs for m in multiplier)]

    @cached_property
    def rows(self) -> dict[Monomial, int]:
        """For each monomial, the number of its equation. The constant's is 0."""
        moments = dict.fromkeys(m for column in (UNIT, *self.gram, *self.free, self.right) for m in column)
        return {monomial: row for row, monomial in enumerate(moments)}

    @cached_property
    def program(self) -> Program:
        """The same equations rounded to double precision.

        The monomials of its blocks are placeholders, for their sizes.
        """
        rows = self.rows

        def matrix(columns: list[Column]) -> sparse.csc_array:
            values = [float(c) for column in columns for c in column.values()]
            indices = [rows[m] for column in columns for m in column]
            starts = np.cumsum([0, *map(len, columns)])
            return sparse.csc_array((values, indices, starts), (len(rows), len(columns)), dtype=float)

        blocks = tuple(Block(j, (ONE,) * len(basis)) for j, basis in self.parts)
        target, gain = matrix([self.right]).toarray()[:, 0], np.zeros(len(self.free))
        if self.has_bound:
            gain[0] = 1
        return Program(tuple(rows), blocks, matrix(self.gram), matrix(self.free), target, gain)

    def matrices(self, entries: Sequence[Fraction]) -> Iterator[Matrix]:
        """Yields the symmetric matrix of each part, from a vector of upper triangles such as q."""
        values = iter(entries)
        for size in self.sizes:
            matrix = [[Fraction(0)] * size for _ in range(size)]
            for a, b in combinations_with_replacement(range(size), 2):
                matrix[a][b] = matrix[b][a] = next(values)
            yield matrix


def _product(p: Column, q: Column) -> Column:
    """Returns the product of two polynomials."""
    total: Column = {}
    for a, c in p.items():
        for b, d in q.items():
            monomial = times(a, b)
            if monomial in total:
                total[monomial] += c * d
            else:
                total[monomial] = c * d
    return {monomial: c for monomial, c in total.items() if c}
