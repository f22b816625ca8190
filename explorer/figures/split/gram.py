"""The solver's blocks, put back on the cliques that they came from."""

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
_ROUNDOFF = 1e-12
"""Relative to a block's largest entry."""


class Seat(NamedTuple):
    """Where a block is on the canvas: a graph, and the number of a clique in it."""

    graph: int
    clique: int


@dataclass(frozen=True, eq=False)
class GramBlock:
    """One block Qᵢ of Q = ΣQᵢ."""

    monomials: Basis
    seats: tuple[Seat, ...]
    """Several cliques of variables can have one block. A first-order block is no clique of any graph."""
    matrix: Floats


def seats_of(hierarchy: Hierarchy, k: int, constraint: int) -> dict[Basis, list[Seat]]:
    """The blocks of the moment matrix, or of one localizing matrix, at sparse order k."""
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
        number = len(self.summands)
        self.summands.append(GramBlock(block, tuple(seats), np.zeros((len(block), len(block)))))
        for row, monomial in enumerate(block):
            self.holders[monomial][number] = row
        return number

    def _enter(self, solved: SolvedBlock, number: int | None) -> None:
        """Presolve deletes rows that must be zero, so a solved block may be only a part of its clique."""
        monomials = solved.block.monomials
        if number is None:
            around = self.holding(monomials)
            number = around[0] if around else self._add(monomials, ())
        rows = [self.holders[monomial][number] for monomial in monomials]
        self.summands[number].matrix[np.ix_(rows, rows)] += solved.gram
        for monomial, moment in zip(monomials, solved.moment.diagonal().tolist(), strict=True):
            self._magnitudes[monomial] = max(1.0, moment) ** 0.5

    def magnitude(self, monomial: Monomial) -> float:
        """At least 1. A tiny entry is no noise if its monomials are large where the minimum is."""
        return self._magnitudes.get(monomial, 1.0)

    def noise_at(self, a: Monomial, b: Monomial) -> float:
        """An entry in this cell that is no larger cannot be told from 0."""
        return self.noise / (self.magnitude(a) * self.magnitude(b))

    def holding(self, monomials: Iterable[Monomial]) -> list[int]:
        """The summands that hold all of these."""
        fewest, *others = sorted((self.holders.get(monomial, {}) for monomial in monomials), key=len)
        return [number for number in fewest if all(number in other for other in others)]

    def shares(self, a: Monomial, b: Monomial) -> dict[int, float]:
        """What each summand puts into the cell in row a and column b."""
        return {
            number: float(self.summands[number].matrix[self.holders[a][number], self.holders[b][number]])
            for number in self.holding((a, b))
        }

    def entry(self, a: Monomial, b: Monomial) -> float:
        return sum(self.shares(a, b).values())

    @cached_property
    def basis(self) -> Basis:
        return graded(self.holders)

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self.basis)

    def cells_of(self, product: Monomial) -> list[tuple[Monomial, Monomial]]:
        """The cells on and above the diagonal that are in some block and have this product."""
        pairs = [(self.basis[u], self.basis[v]) for u, v in self._splitter.pairs(product)]
        return [pair for pair in pairs if self.holding(pair)]

    def overlaps(self, number: int) -> dict[int, int]:
        """The other summands that share monomials with this one, and how many each shares."""
        counts: defaultdict[int, int] = defaultdict(int)
        for monomial in self.summands[number].monomials:
            for other in self.holders[monomial]:
                counts[other] += 1
        del counts[number]
        return dict(counts)

    def squares(self, number: int) -> list[dict[Monomial, float]]:
        """Polynomials whose squares add up to mᵀQᵢm, but for noise. This is Cholesky's method with pivoting.

        Unlike eigenvectors, each square has a monomial fewer than the last, as when one completes squares by hand.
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
