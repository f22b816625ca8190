"""An interior-point method that factors the Schur complement, which has one row for each moment.

A general solver has a row for each Gram entry too, so this is quicker where the moments are few. It is
Mehrotra's predictor and corrector with Nesterov–Todd scaling, from an infeasible start. It detects no
infeasibility: it hands over its best iterates, and the checks say what they are worth.

The primal unknowns are the Gram matrices Q, with ⟨A_α, Q⟩ = f_α for each moment α. The dual ones are the moments y and
the moment matrices S = Σ y_α A_α. The vectors q and s hold their upper triangles. A stack holds the blocks of one size.
A block's frame is the basis in which both Q and S are the same diagonal matrix, diag(λ).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from threadpoolctl import ThreadpoolController

from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.tolerances import LARGEST_MOMENT
from explorer.relaxation.sdp.process_wide import shared
from explorer.relaxation.sdp.program import Answer, Integers, Program
from explorer.relaxation.solvers.algorithms.equalities import MomentEquations
from explorer.relaxation.solvers.budget import Budget

_MOST_ITERATIONS = 80
_NEAR = 1e-6
"""Once the error is below this, each better iterate is yielded. The program's entries are near 1."""
_PATIENCE = 4
"""From then on, a run ends after this many iterations without progress, since rounding has taken over."""
_RIDGES = (0.0, 1e-14, 1e-11, 1e-8)
"""The shares by which the Schur complement's diagonal is enlarged, in turn, when it cannot be factored.

Its rows can be dependent, and become nearly so towards a singular solution.
"""
_REFINEMENTS, _TOLERATED_MISS = 4, 0.01
"""A direction is refined up to this many times, while it misses its equations by more than this share of the gap."""
_LEAST_WEIGHT = 1e-3
"""In an iterate's error, each residual is weighted by the size of its multiplier plus this."""
_LEAST_CENTRING = 1e-3
"""The least value of Mehrotra's centring parameter."""
_GAIN = 0.9
"""An iterate counts as progress if its error is below this share of the least so far."""
_REACH, _FURTHER_REACH = 0.9, 0.09
"""The share of the way to the cone's boundary that a step goes, and how much more after a long predictor step."""
_libraries = cache(ThreadpoolController)


@shared
def _one_blas_thread() -> Any:
    """NumPy and SciPy each bring a BLAS. Called by turns, their idle threads would spin against each other's work."""
    return _libraries().limit(limits=1)


def _nonzeros_by_block(program: Program, gram: sparse.csc_array) -> Integers:
    """Returns for each block the number of nonzeros in its columns of `gram`."""
    sizes = np.repeat([stack.size for stack in program.stacks], [stack.count for stack in program.stacks])
    return np.diff(gram.indptr[np.append(0, np.cumsum(sizes * (sizes + 1) // 2))]).astype(np.int64)


def count_products(program: Program) -> int:
    """Returns how many products form the Schur complement: one for each pair of nonzeros in a block."""
    counts = _nonzeros_by_block(program, program.gram[program.distinct_rows].tocsc())
    return int((counts * (counts + 1) // 2).sum())


class _Complement:
    """The Schur complement M_αβ = ⟨A_α, W A_β W⟩, as a sum over the pairs of nonzeros that share a block.

    The pairs are listed once, so that each iteration only gathers entries of the scaling W and adds them up.
    """

    def __init__(self, program: Program, gram: sparse.csc_array) -> None:
        self._size, self._ridges = gram.shape[0], list(_RIDGES)
        # In the blocks laid out whole, one after another: each entry's row and column, and where these rows start.
        layout, offset = [], 0
        for stack in program.stacks:
            a, b = (np.tile(side, stack.count) for side in stack.triangle)
            corner = offset + stack.size**2 * np.repeat(np.arange(stack.count), len(a) // stack.count)
            layout.append([a, b, corner + stack.size * a, corner + stack.size * b])
            offset += stack.count * stack.size**2
        entry = np.repeat(np.arange(gram.shape[1]), np.diff(gram.indptr))
        a, b, row_a, row_b = np.concatenate(layout, axis=1)[:, entry]
        counts = _nonzeros_by_block(program, gram)
        # Each nonzero is paired with those of its block from the first up to itself.
        first = np.repeat(np.cumsum(counts) - counts, counts)
        partners = np.arange(len(entry)) - first + 1
        j = np.arange(partners.sum()) - np.repeat(np.cumsum(partners) - partners - first, partners)
        rows, values = gram.indices.astype(np.int64), gram.data * program.repeats[entry]
        own, other = np.repeat(rows, partners), rows[j]
        self._cells = [np.repeat(row, partners) for row in (row_a, row_b, row_a, row_b)]
        a, b = a[j], b[j]
        for cells, column in zip(self._cells, (a, b, b, a), strict=True):
            cells += column
        self._places = np.maximum(own, other) * self._size + np.minimum(own, other)
        self._weights = np.repeat(values / 2, partners) * values[j]
        # One triangle is kept, so a pair on the diagonal counts for both of its orders, unless they are one.
        self._weights[own == other] *= 2
        self._weights[np.cumsum(partners) - 1] /= 2

    def solver(self, scalings: list[Floats], directions: sparse.csc_array) -> Callable[[Floats], Floats]:
        """Factors M for the scalings W, and returns a function that solves M·Δy = right in the directions' span."""
        w = np.concatenate(scalings, axis=None)
        aa, bb, ab, ba = self._cells
        terms = (w[aa] * w[bb] + w[ab] * w[ba]) * self._weights
        while self._ridges:
            matrix = _restricted(np.bincount(self._places, terms, self._size**2).reshape(self._size, -1), directions)
            matrix[np.diag_indices_from(matrix)] *= 1 + self._ridges[0]
            root, failure = lapack.dpotrf(matrix.T, overwrite_a=True, clean=False)
            if not failure:
                return lambda right: directions @ blas.dtrsv(root, blas.dtrsv(root, directions.T @ right, trans=1))
            # Later iterates are no better conditioned.
            del self._ridges[0]
        raise np.linalg.LinAlgError


def _restricted(lower: Any, directions: sparse.csc_array) -> Any:
    """Returns NᵀMN, where N is `directions` and `lower` the lower triangle of M.

    Use only the result's lower triangle.
    """
    if directions.shape[1] == len(lower):
        return lower
    lower[np.diag_indices_from(lower)] /= 2
    half = directions.T @ (directions.T @ lower).T
    restricted = half + half.T
    # A moment that occurs in equations and in no block has a row of zeros. A 1 there keeps the matrix regular.
    (idle,) = np.nonzero(np.diagonal(restricted) == 0)
    restricted[idle, idle] = 1
    return restricted


class _Scaling(NamedTuple):
    """For a stack of blocks, the R with R⁻¹ Q R⁻ᵀ = Rᵀ S R = diag(λ). The Nesterov–Todd scaling is W = R Rᵀ."""

    r: Floats
    values: Floats
    """The diagonal λ of each block."""

    @classmethod
    def of(cls, q: Floats, s: Floats) -> _Scaling:
        root = np.linalg.cholesky(q)
        squares, vectors = np.linalg.eigh(root.mT @ s @ root)
        if not squares.min() > 0:
            raise np.linalg.LinAlgError
        return cls(root @ vectors * squares[:, None, :] ** -0.25, np.sqrt(squares))

    def rates(self, change: Floats) -> Floats:
        """Returns the eigenvalues of a change in the frame, relative to the iterate.

        For a negative rate, a step of length −1 / rate reaches the cone's boundary.
        """
        roots = self.values**-0.5
        return np.asarray(np.linalg.eigvalsh(change * roots[:, :, None] * roots[:, None, :]), dtype=float)


class _PrimalDual(NamedTuple):
    """The entries of the Gram matrices, the moments, and the entries of the moment matrices."""

    q: Floats
    y: Floats
    s: Floats


class _Method:
    """The iteration for one program. `rows` are the numbers of the moments that it keeps as unknowns."""

    def __init__(self, program: Program, rows: Integers) -> None:
        self._stacks, self._repeats = program.stacks, program.repeats
        self._gram, self._target = program.gram[rows].tocsc(), program.target[rows]
        self._entries_of = self._gram.T
        self._constant = program.gram[[0]].toarray()[0]
        self._free = program.free[rows][:, 1:].tocsc()
        self._equations = MomentEquations(self._free, -program.free[[0]].toarray()[0, 1:])
        self._complement = _Complement(program, self._gram)
        self._order = sum(stack.size * stack.count for stack in self._stacks)
        self._upper = np.unique(self._joined([stack.positions for stack in self._stacks]), return_index=True)[1]

    def start(self) -> _PrimalDual:
        identity = (self._repeats == 1).astype(float)
        return _PrimalDual(identity, self._equations.start, identity)

    def multipliers(self, at: _PrimalDual) -> Floats:
        """Returns the coefficients of the equalities' multipliers, which follow from the Gram matrices."""
        return self._equations.multipliers(self._target - self._gram @ (self._repeats * at.q))

    def residuals(self, at: _PrimalDual) -> tuple[Floats, Floats]:
        """Returns the primal residual, by moment, and the dual residual, by entry of s."""
        primal = self._target - self._gram @ (self._repeats * at.q) - self._free @ self.multipliers(at)
        return primal, self._constant + self._entries_of @ at.y - at.s

    def error(self, at: _PrimalDual) -> float:
        """Returns the duality gap plus an estimate of what the two residuals can add to it."""
        primal, dual = self.residuals(at)
        weighted = self._repeats * at.q
        return float(
            weighted @ at.s
            + np.abs(primal) @ (np.abs(at.y) + _LEAST_WEIGHT)
            + (np.abs(weighted) + _LEAST_WEIGHT) @ abs(dual)
        )

    def step(self, at: _PrimalDual) -> _PrimalDual:
        """Returns the next iterate, after one predictor and one corrector.

        Raises `LinAlgError` if a factorization fails.
        """
        frames = list(map(_Scaling.of, self._blocks(at.q), self._blocks(at.s)))
        scalings = [frame.r @ frame.r.mT for frame in frames]
        solved = self._complement.solver(scalings, self._equations.directions)
        primal, dual = self.residuals(at)
        drift = self._entries([w @ block @ w for w, block in zip(scalings, self._blocks(dual), strict=True)])

        def direction(aim: Floats) -> tuple[Floats, Floats, list[Floats]]:
            """Returns the Newton direction with ΔQ + W ΔS W = aim: Δy, ΔS, and ΔS in the frames."""
            dy = solved(self._gram @ (self._repeats * (aim - drift)) - primal)
            ds = self._entries_of @ dy + dual
            return dy, ds, [f.r.mT @ block @ f.r for f, block in zip(frames, self._blocks(ds), strict=True)]

        # The predictor aims at the boundary. In the frames its ΔQ is −diag(λ) − ΔS, so one set of rates serves both.
        _, _, framed = direction(-at.q)
        rates = self._joined(list(map(_Scaling.rates, frames, framed)))
        lengths = 1 / max(1, 1 + rates.max()), 1 / max(1, -rates.min())
        centre = float((self._repeats * at.q) @ at.s) / self._order
        aims, centring = [], max(_LEAST_CENTRING, (1 - min(lengths)) ** 2)
        for frame, change in zip(frames, framed, strict=True):
            means = (frame.values[:, :, None] + frame.values[:, None, :]) / 2
            aim = (centring * centre / means - means) * np.eye(means.shape[1])
            aims.append(aim + change + change @ change / means)

        # The corrector aims at the central path, and makes up for the predictor's ΔQ ΔS.
        dy, ds, framed = direction(self._unframed(frames, aims))
        changes = [aim - change for aim, change in zip(aims, framed, strict=True)]
        for _ in range(_REFINEMENTS):
            # Near the end the complement is nearly singular, and ΔQ misses the equations that it is to meet.
            miss = self._gram @ (self._repeats * self._unframed(frames, changes)) - primal
            if np.abs(self._equations.directions.T @ miss).sum() <= _TOLERATED_MISS * centre * self._order:
                break
            correction = solved(miss)
            dy, ds = dy + correction, ds + (shift := self._entries_of @ correction)
            shifts = [f.r.mT @ block @ f.r for f, block in zip(frames, self._blocks(shift), strict=True)]
            framed = list(map(np.add, framed, shifts))
            changes = list(map(np.subtract, changes, shifts))
        reach = _REACH + _FURTHER_REACH * min(lengths)
        to_q, to_s = (
            reach / max(reach, -self._joined(list(map(_Scaling.rates, frames, side))).min())
            for side in (changes, framed)
        )
        return _PrimalDual(at.q + to_q * self._unframed(frames, changes), at.y + to_s * dy, at.s + to_s * ds)

    def _blocks(self, entries: Floats) -> list[Floats]:
        """Returns, for each stack, the array of its symmetric matrices with these upper triangles."""
        return [entries[stack.positions] for stack in self._stacks]

    def _entries(self, blocks: list[Floats]) -> Floats:
        """Undoes `_blocks`: returns the upper triangles as one vector."""
        return self._joined(blocks)[self._upper]

    def _unframed(self, frames: list[_Scaling], blocks: list[Floats]) -> Floats:
        """Returns the entries of R X Rᵀ for each block X, which takes a change of Q back out of its frame."""
        return self._entries([frame.r @ block @ frame.r.mT for frame, block in zip(frames, blocks, strict=True)])

    @staticmethod
    def _joined(arrays: list[Any]) -> Floats:
        return np.concatenate(arrays, axis=None)


def answers(
    program: Program, budget: Budget, distinct: Sequence[int] | None = None, iteration_seconds: float = 0.0
) -> Iterator[Answer]:
    """Yields ever more accurate answers, for a program whose first free unknown is the bound.

    `distinct` is the program's `distinct_rows`, where they are known already. The budget is charged
    `iteration_seconds` for each iteration.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.relaxation.sdp.program import assemble
    >>> from explorer.sparsity.hierarchy import build
    >>> problem = parse("minimize x + y subject to x^2 + y^2 <= 2")
    >>> *_, last = answers(assemble(build(problem).patterns[0], problem.objective), Budget(60))
    >>> round(float(last.t[0]), 7)
    -2.0
    """
    rows = program.distinct_rows if distinct is None else np.array(distinct, dtype=np.int64)
    method = _Method(program, rows)

    def answer(at: _PrimalDual, iterations: int) -> Answer:
        y = np.eye(1, len(program.moments))[0]
        y[rows] = at.y
        t = np.append(0.0, method.multipliers(at))
        t[0] = (program.target - program.gram @ (program.repeats * at.q) - program.free @ t)[0]
        return Answer("solved", at.q, t, y, f"{iterations} iterations")

    at = method.start()
    best, least, found_at = at, np.inf, 0
    for iteration in range(1, _MOST_ITERATIONS + 1):
        budget.charge(iteration_seconds)
        try:
            with np.errstate(all="ignore"), _one_blas_thread():
                at = method.step(at)
                error = method.error(at)
        except np.linalg.LinAlgError:
            break
        if error < _GAIN * least:
            best, least, found_at = at, error, iteration
            if least <= _NEAR:
                yield answer(best, iteration)
        has_stalled = least <= _NEAR and iteration - found_at >= _PATIENCE
        if has_stalled or not np.abs(at.y).max() <= LARGEST_MOMENT or budget.is_spent:
            break
    if least > _NEAR:
        yield answer(best, found_at)
