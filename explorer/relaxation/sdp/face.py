"""The SDP in exact arithmetic, on bases of polynomials: what proofs and higher precision work on.

Where every Gram matrix is singular, rounding cannot keep one PSD. On a smaller basis that spans only their common
range, a face of the cone, some are definite again. That is facial reduction (Peyrl and Parrilo, 2008).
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
Matrix = list[list[Fraction]]


class FaceBlock(NamedTuple):
    """The term g · pᵀQp of a certificate, with p the basis."""

    constraint: int
    basis: tuple[Polynomial, ...]


class ExactAnswer(NamedTuple):
    """As a solver's answer, in the scaled units of a face. It is no more exact than the solver was."""

    q: list[Fraction]
    t: list[Fraction]
    y: Column


@lru_cache(maxsize=1024)
def power_of_two(exponent: int) -> Fraction:
    return Fraction(1 << exponent) if exponent >= 0 else Fraction(1, 1 << -exponent)


def binary_exponent(number: Fraction) -> int:
    """log₂ |number|, to within 1."""
    return number.numerator.bit_length() - number.denominator.bit_length()


@dataclass(frozen=True, eq=False)
class Face:
    """Σ parts + Σ multiplier · h + λ = target, scaled by powers of two. Without `has_bound` there is no λ."""

    problem: Problem
    parts: tuple[FaceBlock, ...]
    multipliers: tuple[Basis, ...]
    target: Polynomial
    has_bound: bool
    scale: Scale

    @classmethod
    def of(cls, pattern: Pattern, target: Polynomial, has_bound: bool, scale: Scale) -> Face:
        """Its parts are in the same sequence as the blocks of the assembled program."""
        parts = tuple(
            FaceBlock(
                j, tuple(Polynomial({m: 1}) * factor.polynomial if factor else Polynomial({m: 1}) for m in monomials)
            )
            for j, monomials, factor in sorted(pattern.blocks, key=lambda block: -len(block.monomials))
        )
        return cls(pattern.problem, parts, pattern.multipliers, target, has_bound, tuple(map(round, scale)))

    def with_bases(self, bases: Sequence[Sequence[Polynomial]]) -> Face:
        """The smaller face with one of these bases for each part. A part whose basis is empty is dropped."""
        parts = (
            FaceBlock(part.constraint, tuple(basis)) for part, basis in zip(self.parts, bases, strict=True) if basis
        )
        return replace(self, parts=tuple(dict.fromkeys(parts)))

    def vanishing_at(self, point: Sequence[Fraction]) -> Face:
        """At a feasible zero of the target every term is 0, so each square vanishes there unless its g does."""
        is_active = [not g.at(point) for g in self.problem.weights]
        bases = []
        for j, basis in self.parts:
            values = [Fraction(0) if is_active[j] else p.at(point) for p in basis]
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
        return int(sum(self.scale[v] for v in monomial))

    def exponent(self, polynomial: Polynomial) -> int:
        """Of its largest coefficient, once the variables are scaled."""
        return max((binary_exponent(c) + self.row_exponent(m) for m, c in polynomial.items()), default=0)

    def _scaled(self, polynomial: Polynomial) -> Column:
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
        """1 on the diagonal, 2 off it."""
        return [1 if a == b else 2 for size in self.sizes for a, b in combinations_with_replacement(range(size), 2)]

    @cached_property
    def gram(self) -> list[Column]:
        """For each entry of each upper triangle, the polynomial that it multiplies."""
        weights, columns = [self._scaled(g) for g in self.problem.weights], []
        for j, basis in self.parts:
            scaled = [self._scaled(p) for p in basis]
            for a, p in enumerate(scaled):
                weighted = _product(p, weights[j]) if j else p
                columns += [_product(weighted, other) for other in scaled[a:]]
        return columns

    @cached_property
    def free(self) -> list[Column]:
        """The same for λ, and then for each coefficient of the multipliers."""
        columns: list[Column] = [{ONE: Fraction(1)} if self.has_bound else {}]
        for h, multiplier in zip(self.problem.equalities, self.multipliers, strict=True):
            scaled = self._scaled(h)
            columns += [{times(monomial, m): c for m, c in scaled.items()} for monomial in multiplier]
        return columns

    @cached_property
    def gram_exponents(self) -> list[int]:
        """Of the power of two that each column of `gram` was divided by."""
        weights = [self.exponent(g) for g in self.problem.weights]
        return [
            weights[j] + a + b
            for j, basis in self.parts
            for a, b in combinations_with_replacement([self.exponent(p) for p in basis], 2)
        ]

    @cached_property
    def free_exponents(self) -> list[int]:
        pairs = zip(map(self.exponent, self.problem.equalities), self.multipliers, strict=True)
        return [0, *(exponent + self.row_exponent(m) for exponent, multiplier in pairs for m in multiplier)]

    @cached_property
    def rows(self) -> dict[Monomial, int]:
        """The number of each moment's equation."""
        moments = dict.fromkeys(m for column in (UNIT, *self.gram, *self.free, self.right) for m in column)
        return {monomial: row for row, monomial in enumerate(moments)}

    @cached_property
    def program(self) -> Program:
        """Rounded to double precision. Its blocks give only their sizes."""
        rows = self.rows

        def matrix(columns: list[Column]) -> sparse.csc_array:
            values = [float(c) for column in columns for c in column.values()]
            indices = [rows[m] for column in columns for m in column]
            starts = np.cumsum([0, *map(len, columns)])
            return sparse.csc_array((values, indices, starts), (len(rows), len(columns)), dtype=float)

        blocks = tuple(Block(j, (ONE,) * len(basis)) for j, basis in self.parts)
        target, gain = matrix([self.right]).toarray()[:, 0], self.has_bound * np.eye(1, len(self.free))[0]
        return Program(tuple(rows), blocks, matrix(self.gram), matrix(self.free), target, gain)

    def matrices(self, entries: Sequence[Fraction]) -> Iterator[Matrix]:
        """One for each part."""
        values = iter(entries)
        for size in self.sizes:
            matrix = [[Fraction(0)] * size for _ in range(size)]
            for a, b in combinations_with_replacement(range(size), 2):
                matrix[a][b] = matrix[b][a] = next(values)
            yield matrix


def _product(p: Column, q: Column) -> Column:
    total: Column = {}
    for a, c in p.items():
        for b, d in q.items():
            monomial = times(a, b)
            total[monomial] = total[monomial] + c * d if monomial in total else c * d
    return {monomial: c for monomial, c in total.items() if c}
