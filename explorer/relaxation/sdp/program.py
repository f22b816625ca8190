"""The one assembler: from any list of blocks to the matrices of an SDP.

This file is trusted. `certify/remainder.py` proves bounds from a solver's floating-point answer without expanding any
polynomial itself. It takes as true that a `Program` holds the problem's coefficients, each rounded once, in the rows of
the right monomials. So it relies on `assemble`, `target_of`, `constant_of` and `exponent_matrix`, and on the layout
that `Stack` and `Program` give. Exact certificates do not depend on this file.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement, groupby
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from explorer.algebra.monomial import ONE, Monomial, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Floats
from explorer.sparsity.pattern import Block, Pattern

Integers = NDArray[np.int64]
TINY = 1e-300
"""Keeps a logarithm or a quotient finite at 0."""


@dataclass(frozen=True)
class Stack:
    """Blocks of one size, whose upper triangles lie one after another in a vector of entries."""

    size: int
    count: int
    start: int

    @property
    def entries(self) -> slice:
        """The part of the vector of entries that holds these blocks."""
        return slice(self.start, self.start + self.count * self.size * (self.size + 1) // 2)

    @cached_property
    def triangle(self) -> tuple[Integers, Integers]:
        """The row and the column of each entry of one block."""
        return np.triu_indices(self.size)

    @cached_property
    def positions(self) -> Integers:
        """An array of shape (count, size, size) that gives each cell's position in the vector of entries."""
        rows, columns = self.triangle
        cells = np.zeros((self.size, self.size), dtype=np.int64)
        cells[rows, columns] = cells[columns, rows] = np.arange(len(rows))
        return self.start + len(rows) * np.arange(self.count)[:, None, None] + cells

    def flatten(self, matrices: Floats) -> Floats:
        """Returns the upper triangles of these `count` matrices as one vector."""
        rows, columns = self.triangle
        return np.reshape(matrices, (self.count, self.size, self.size))[:, rows, columns].ravel()


@dataclass(frozen=True, eq=False)
class Program:
    """A primal-dual pair with one row for each moment.

    SOS form: maximize gain·t where  gram·(repeats∘q) + free·t = target  and the blocks of q are PSD.
    Moment form: minimize target·y where  freeᵀy = gain  and the blocks of gramᵀy are PSD.

    q holds the upper triangles of the Gram matrices, one after another, and y the moments. As assembled, t holds the
    bound and then the coefficients of the equalities' multipliers.
    """

    moments: tuple[Monomial, ...]
    blocks: tuple[Block, ...]
    gram: sparse.csc_array
    free: sparse.csc_array
    target: Floats
    gain: Floats

    @cached_property
    def stacks(self) -> list[Stack]:
        """The runs of consecutive blocks of one size."""
        stacks: list[Stack] = []
        for size, run in groupby(len(block.monomials) for block in self.blocks):
            stacks.append(Stack(size, len(list(run)), stacks[-1].entries.stop if stacks else 0))
        return stacks

    @cached_property
    def diagonals(self) -> Integers:
        """Two rows that give, for each entry (a, b) of q, the positions of (a, a) and (b, b) of its block."""
        found = np.zeros((2, self.gram.shape[1]), dtype=np.int64)
        for stack in self.stacks:
            diagonal = np.diagonal(stack.positions, axis1=1, axis2=2)
            for side, indices in enumerate(stack.triangle):
                found[side, stack.entries] = diagonal[:, indices].ravel()
        return found

    @cached_property
    def repeats(self) -> Floats:
        """For each entry of q, how often it stands in its symmetric matrix: 1 on the diagonal, and 2 off it."""
        return np.where(self.diagonals[0] == self.diagonals[1], 1.0, 2.0)

    @cached_property
    def exponents(self) -> sparse.csr_array:
        """The exponents of each moment's monomial, as a row."""
        return exponent_matrix(self.moments)

    @cached_property
    def distinct_rows(self) -> Integers:
        """The numbers of the rows after that of y₀, without those whose equation is a multiple of an earlier one.

        A ball brings thousands of moments that occur in one entry each. Equations are compared by a random projection.
        """
        equations = sparse.hstack([sparse.csc_array(self.target[:, None]), self.gram, self.free], format="csr")
        images = (equations @ np.random.default_rng(0).uniform(1, 2, (equations.shape[1], 2)))[1:]
        with np.errstate(all="ignore"):
            return 1 + np.sort(np.unique((images[:, 0] / images[:, 1]).round(12), return_index=True)[1])

    def matrices(self, entries: Floats) -> Iterator[Floats]:
        """Yields the symmetric matrix of each block, from a vector of upper triangles such as q."""
        for stack in self.stacks:
            yield from entries[stack.positions]

    def moments_at(self, point: Floats) -> Floats:
        """Returns the value of each moment's monomial at the point."""
        with np.errstate(over="ignore", divide="ignore"):
            sizes = np.exp(self.exponents @ np.log(np.abs(point[: self.exponents.shape[1]]) + TINY))
        return np.where(self.exponents @ (point[: self.exponents.shape[1]] < 0) % 2, -sizes, sizes)


SolverClaim = Literal["solved", "no_certificate", "no_moments", "no_numbers", "crashed", "timed_out"]
"""`no_certificate` says that the SOS side is infeasible, and `no_moments` that the moment side is."""


@dataclass(frozen=True, eq=False)
class Answer:
    """What a solver claims, with its Gram entries q, its free unknowns t and its moments y."""

    claim: SolverClaim
    q: Floats
    t: Floats
    y: Floats
    note: str = ""
    """A few words for the progress message, such as the number of iterations."""

    @classmethod
    def empty(cls, claim: SolverClaim) -> Answer:
        return cls(claim, np.zeros(0), np.zeros(0), np.zeros(0))


class Relaxation(NamedTuple):
    """A pattern, and the program that was assembled from it for `target_of` its problem."""

    pattern: Pattern
    program: Program


def constant_of(problem: Problem) -> Fraction:
    """Returns the constant term of the minimized objective."""
    return problem.minimized.coefficient(())


def target_of(problem: Problem) -> Polynomial:
    """The minimized objective without its constant, which only shifts the bound."""
    return Polynomial({monomial: c for monomial, c in problem.minimized.items() if monomial})


def exponent_matrix(monomials: Sequence[Monomial]) -> sparse.csr_array:
    """A row for each monomial, and a column for each variable up to the last that occurs."""
    variables = np.array([v for monomial in monomials for v in monomial], dtype=np.int64)
    starts = np.cumsum([0, *map(len, monomials)])
    shape = len(monomials), variables.max(initial=-1) + 1
    return sparse.csr_array((np.ones(len(variables), dtype=np.int64), variables, starts), shape)


def assemble(pattern: Pattern, target: Polynomial) -> Program:
    """The data of the moment SDP (3.3) and its dual (3.5), or under constraints of (4.4) and (4.6).

    Row α of `gram` holds the entries of the paper's A_α, or of its D_α^j, that lie in the blocks.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> problem = parse("x^2 - 2*x")
    >>> program = assemble(build(problem).patterns[0], problem.objective)
    >>> program.moments, program.target.tolist()
    (((), (0,), (0, 0)), [0.0, -2.0, 1.0])
    """
    rows: dict[Monomial, int] = {ONE: 0}

    def columns(parts: list[tuple[Polynomial, list[Monomial]]]) -> sparse.csc_array:
        indices: list[int] = []
        values: list[float] = []
        lengths = [0]
        for weight, monomials in parts:
            terms = list(weight)
            indices += [rows.setdefault(times(m, t) if t else m, len(rows)) for m in monomials for t in terms]
            values += [float(weight[term]) for term in terms] * len(monomials)
            lengths += [len(terms)] * len(monomials)
        return sparse.csc_array((values, indices, np.cumsum(lengths)), (len(rows), len(lengths) - 1), dtype=float)

    problem = pattern.problem
    blocks = tuple(sorted(pattern.blocks, key=lambda block: -len(block.monomials)))
    entries = [
        (
            Block(constraint, (), factor).weight(problem),
            [times(a, b) for block in run for a, b in combinations_with_replacement(block.monomials, 2)],
        )
        for (constraint, factor), run in groupby(blocks, lambda block: (block.constraint, block.factor))
    ]
    gram = columns(entries)
    multipliers = zip(problem.equalities, map(list, pattern.multipliers), strict=True)
    free = columns([(problem.weights[0], [ONE]), *multipliers])
    places = [rows.setdefault(monomial, len(rows)) for monomial in target]
    coefficients = np.zeros(len(rows))
    coefficients[places] = [float(target[monomial]) for monomial in target]
    for matrix in (gram, free):
        matrix.resize((len(rows), matrix.shape[1]))
    return Program(tuple(rows), blocks, gram, free, coefficients, np.eye(1, free.shape[1])[0])
