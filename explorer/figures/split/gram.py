"""Puts the solver's Gram blocks back on the cliques that they came from, as the summands of one matrix Q = ΣQᵢ.

A summand is known by its `number` in `GramSum.summands`. Rows and columns are known by their monomials.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.algebra.monomial import Monomial, graded
from explorer.algebra.problem import Problem
from explorer.figures.split.numbers import rounded_value
from explorer.relaxation.results.bound import Bound, Floats, SolvedBlock
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.splitting import Splitter

_NOISE_PER_ERROR = 10
"""An entry is taken for solver noise up to this multiple of the bound's error."""
_ROUNDOFF = 1e-12
"""The least noise that factoring a block assumes, as a share of its largest entry."""


class Seat(NamedTuple):
    """Where a block comes from: a position in `Hierarchy.graphs`, and the number of a maximal clique in that graph."""

    graph: int
    clique: int


@dataclass(frozen=True, eq=False)
class GramBlock:
    """One block Qᵢ of Q = ΣQᵢ."""

    monomials: Basis
    seats: tuple[Seat, ...]
    """A block that cliques of variables share has several. A first-order block is in no graph, and has none."""
    matrix: Floats


def seats_of(hierarchy: Hierarchy, k: int, constraint: int) -> dict[Basis, list[Seat]]:
    """Returns the monomials of each block at sparse order k, with that block's seats.

    `constraint` is 0 for the blocks of the moment matrix, and j for those of the localizing matrix of inequality j.
    """
    graphs = [constraint]
    if not constraint:
        graphs = [hierarchy.moment_graph_of(clique) for clique in range(len(hierarchy.variable_cliques))]
    seats: dict[Basis, list[Seat]] = {}
    for graph in graphs:
        for clique, block in enumerate(hierarchy.graphs[graph].blocks(k)):
            seats.setdefault(block, []).append(Seat(graph, clique))
    return seats


class GramSum:
    """The Gram matrix Q of one sum of squares in a certificate, as the sum of its blocks."""

    def __init__(self, problem: Problem, constraint: int, seats: dict[Basis, list[Seat]], bound: Bound) -> None:
        self.problem, self.constraint = problem, constraint
        self.value_text = rounded_value(bound)
        self.noise = _NOISE_PER_ERROR * (bound.error or 0.0)
        self.summands: list[GramBlock] = []
        self.holders: defaultdict[Monomial, dict[int, int]] = defaultdict(dict)
        """For each monomial, the summands that hold it, and its row in each."""
        self._magnitudes: dict[Monomial, float] = {}
        numbers = {block: self._add(block, places) for block, places in seats.items()}
        for solved in bound.blocks:
            if solved.block.constraint == constraint:
                self._enter(solved, numbers.get(solved.block.monomials))

    def _add(self, block: Basis, seats: Sequence[Seat]) -> int:
        """Adds a summand of zeros on these monomials, and returns its number."""
        number = len(self.summands)
        self.summands.append(GramBlock(block, tuple(seats), np.zeros((len(block), len(block)))))
        for row, monomial in enumerate(block):
            self.holders[monomial][number] = row
        return number

    def _enter(self, solved: SolvedBlock, number: int | None) -> None:
        """Adds a solved block into summand `number`. For None, it finds or makes a summand with its monomials.

        Presolve deletes rows that must be zero, so a solved block may be only a part of its clique.
        """
        monomials = solved.block.monomials
        if number is None:
            around = self.holding(monomials)
            number = around[0] if around else self._add(monomials, ())
        rows = [self.holders[monomial][number] for monomial in monomials]
        self.summands[number].matrix[np.ix_(rows, rows)] += solved.gram
        for monomial, moment in zip(monomials, solved.moment.diagonal().tolist(), strict=True):
            self._magnitudes[monomial] = max(1.0, moment) ** 0.5

    def magnitude(self, monomial: Monomial) -> float:
        """Returns the size of a monomial at the solution, as the root of its square's moment, and at least 1.

        A tiny entry is no noise if its monomials are large where the minimum is.
        """
        return self._magnitudes.get(monomial, 1.0)

    def noise_at(self, a: Monomial, b: Monomial) -> float:
        """Returns the size up to which an entry in row a and column b cannot be told from 0."""
        return self.noise / (self.magnitude(a) * self.magnitude(b))

    def holding(self, monomials: Iterable[Monomial]) -> list[int]:
        """Returns the numbers of the summands that hold all of these monomials."""
        fewest, *others = sorted((self.holders.get(monomial, {}) for monomial in monomials), key=len)
        return [number for number in fewest if all(number in other for other in others)]

    def shares(self, a: Monomial, b: Monomial) -> dict[int, float]:
        """Returns what each summand, by its number, puts into the entry in row a and column b."""
        return {
            number: float(self.summands[number].matrix[self.holders[a][number], self.holders[b][number]])
            for number in self.holding((a, b))
        }

    def entry(self, a: Monomial, b: Monomial) -> float:
        """Returns the entry of Q in row a and column b."""
        return sum(self.shares(a, b).values())

    @cached_property
    def basis(self) -> Basis:
        """The monomials of all rows of Q, in order of degree."""
        return graded(self.holders)

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self.basis)

    def cells_of(self, product: Monomial) -> list[tuple[Monomial, Monomial]]:
        """Returns each (row, column) on or above the diagonal that is in some block and has this product."""
        pairs = [(self.basis[u], self.basis[v]) for u, v in self._splitter.pairs(product)]
        return [pair for pair in pairs if self.holding(pair)]

    def overlaps(self, number: int) -> dict[int, int]:
        """Returns the other summands that share monomials with this one, each with the number of monomials shared."""
        counts: defaultdict[int, int] = defaultdict(int)
        for monomial in self.summands[number].monomials:
            for other in self.holders[monomial]:
                counts[other] += 1
        del counts[number]
        return dict(counts)

    def squares(self, number: int) -> list[dict[Monomial, float]]:
        """Returns polynomials whose squares add up to mᵀQᵢm, but for noise. m is the vector of Qᵢ's monomials.

        This is Cholesky's method with pivoting. Unlike with eigenvectors, each square has a monomial fewer than the one
        before, as when one completes squares by hand.
        """
        summand = self.summands[number]
        magnitudes = np.array([self.magnitude(monomial) for monomial in summand.monomials])
        rest = summand.matrix * np.outer(magnitudes, magnitudes)
        noise = max(self.noise, _ROUNDOFF * np.abs(rest).max())
        squares = []
        while rest.diagonal().max() > noise:
            pivot = rest.diagonal().argmax()
            base = rest[pivot] / np.sqrt(rest[pivot, pivot])
            rest = rest - np.outer(base, base)
            kept = np.flatnonzero(np.abs(base) * base[pivot] > noise)
            base *= np.sign(base[kept[0]]) / magnitudes
            squares.append({summand.monomials[row]: float(base[row]) for row in kept})
        return squares
