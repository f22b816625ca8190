"""Solves the SDP of a face in high precision, with FLINT's rational and multiprecision matrices.

It is the textbook predictor-corrector method on the homogeneous self-dual embedding, with the HKM direction.
SDPA-GMP's Python interface takes and returns doubles, which would round away the digits that a proof needs.

A `Face` is an SOS program in rationals. Eliminating its free unknowns leaves the standard form: minimize ⟨C, X⟩ where
A(X) = b and X is PSD, with the dual Aᵀw + Z = C. The embedding adds two numbers τ, κ ≥ 0. If τ stays positive, dividing
an iterate by it gives a solution. If τ/κ goes to 0, one side is infeasible. The complementarity μ is the mean of the
eigenvalues of XZ and of τκ.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq_mat

from explorer.relaxation.sdp.face import ExactAnswer, Face
from explorer.relaxation.sdp.multiprecision import (
    PreciseMatrix,
    fraction,
    high_precision,
    identity,
    inverse_factor,
    rational,
)
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.precise import USUAL_ITERATIONS, Ending, PreciseResult, iteration_seconds

_ITERATIONS = 120
_ACCURACY = 1e-22
"""The accuracy that an optimum is solved to, in the user's units or in the scaled ones, whichever is finer."""
_LARGEST_UNIT = Fraction(10**30)
"""However large the user's units are, they tighten that accuracy by at most this factor."""
_STALLED = 1e12
"""A run that ends this many times short of that accuracy still gives an answer, for the checks to judge."""
_EARLY, _LATE = 1e-36, 1e-54
"""The complementarity of the two iterates that show the range of a singular solution. At the second, a run ends."""
_UNBOUNDED = 1e-42
"""When τ/κ is below this, the iterate is taken as a certificate that one side has no solution."""
_LEAST_CENTRING = 1e-3
"""The least value of Mehrotra's centring parameter."""
_LEAST_STEP = 1e-4
"""A run ends when it can go only a smaller share of a Newton step."""
_LEAST_RATE = 1e-9
"""Keeps the room for a step finite when the step leads away from the boundary."""
_REACH, _FURTHER_REACH = 0.9, 0.09
"""The share of the way to the cone's boundary that a step goes, and how much more after a long predictor step."""
_PROJECTION_ROOM = 1.1
"""A projection onto A(X) = b counts as definite only if this multiple of its step would stay in the cone."""


def solve(face: Face, budget: Budget, allowance: float) -> PreciseResult:
    """Returns how the run ended, with its answers.

    If the face has a bound λ, it seeks the largest one. Otherwise it seeks any solution with definite Gram matrices. If
    all solutions are singular, it returns an early and a late iterate, from which their common range can be found.

    It does not start if it is expected to take more than `allowance` seconds.
    """
    with high_precision():
        system = _eliminated(face)
        if isinstance(system, str):
            return PreciseResult(system)
        work = iteration_seconds([len(cone.kept) for cone in system.cones], len(system.right))
        if USUAL_ITERATIONS * work > allowance:
            return PreciseResult("too_large")
        if not system.cones:
            return PreciseResult("solved", (_answer(face, system, _start(system)),))
        accuracy = _ACCURACY / max(1.0, float(min(face.unit, _LARGEST_UNIT)))
        early, last = None, None
        for point, mu, inside in _path(system, budget, seeks_interior=not face.has_bound):
            budget.charge(work)
            tau, last = point.u[-1], point
            if inside:
                return PreciseResult("solved", (_answer(face, system, inside),))
            if tau < _UNBOUNDED * point.kappa:
                if 2 * np.dot(system.right, point.u[:-1]) < point.kappa:
                    return PreciseResult("no_moments")
                return PreciseResult("no_certificate", (_answer(face, system, point),))
            if face.has_bound and mu < accuracy * tau * tau:
                break
            if early is None and mu < _EARLY * tau:
                early = point
            if not face.has_bound and early and mu < _LATE * tau:
                break
        if last and face.has_bound and last.complementarity() < _STALLED * accuracy * last.u[-1] ** 2:
            return PreciseResult("solved", (_answer(face, system, last),))
        if last and early and last is not early:
            return PreciseResult("singular", (_answer(face, system, early), _answer(face, system, last)))
        return PreciseResult("stalled")


@dataclass(frozen=True)
class _Cone:
    """One PSD block, with its part of the linear map [A; -C]."""

    part: int
    """The block's position in `Face.parts`."""
    kept: list[int]
    """The positions in its basis of the polynomials that are kept. The others depend on these."""
    rows: list[int]
    """The rows of [A; -C] in which the block occurs."""
    matrix: PreciseMatrix
    """Those rows, with a column for each entry of the block's upper triangle."""
    transposed: PreciseMatrix

    def apply(self, x: PreciseMatrix) -> list[Any]:
        """Returns what the block X adds to each of its rows of [A; -C]."""
        cells = x.tolist()
        entries = []
        for a, b in _pairs(len(cells)):
            if a == b:
                entries.append(cells[a][a])
            else:
                entries.append(cells[a][b] + cells[b][a])
        return (self.matrix * arb_mat(len(entries), 1, entries)).entries()

    def adjoint(self, u: Any) -> PreciseMatrix:
        """Returns this block of the symmetric matrix Aᵀw − τC, for u = (w, τ)."""
        entries, size = (self.transposed * arb_mat(len(self.rows), 1, list(u[self.rows]))).entries(), len(self.kept)
        return arb_mat(size, size, [entries[place] for place in _places(size)])

    def schur(self, x: PreciseMatrix, inverse: PreciseMatrix) -> Any:
        """Returns the block's part of the Schur complement: A (X ⊛ Z⁻¹) Aᵀ, with ⊛ the symmetric Kronecker product."""
        size = len(self.kept)
        first, second = (np.array(matrix.entries(), dtype=object) for matrix in (x, inverse))
        ac, bd, ad, bc, weights = _kronecker(size)
        upper = first[ac] * second[bd] + first[bd] * second[ac] + first[ad] * second[bc] + first[bc] * second[ad]
        count = size * (size + 1) // 2
        product = arb_mat(count, count, list((upper * weights)[_places(count)]))
        return np.array((self.matrix * product * self.transposed).tolist(), dtype=object)


@cache
def _pairs(size: int) -> list[tuple[int, int]]:
    """Returns the (row, column) of each entry of an upper triangle, row by row."""
    return list(combinations_with_replacement(range(size), 2))


@cache
def _places(size: int) -> list[int]:
    """For each cell of a symmetric matrix, where it is in the upper triangle."""
    places = np.zeros((size, size), dtype=int)
    rows, columns = np.triu_indices(size)
    places[rows, columns] = places[columns, rows] = np.arange(len(rows))
    return places.ravel().tolist()


@cache
def _kronecker(size: int) -> tuple[Any, ...]:
    """Returns the indices and weights that make up the upper triangle of a symmetric Kronecker product.

    Its cell for the entries (a, b) and (c, d) needs the cells ac, bd, ad and bc of the flattened factors. Its weight is
    halved for each of those two entries that is on the diagonal.
    """
    rows, columns = np.triu_indices(size)
    left, right = np.triu_indices(len(rows))
    a, b, c, d = rows[left], columns[left], rows[right], columns[right]
    weights = np.array([arb(1), arb(0.5), arb(0.25)], dtype=object)[(a == b).astype(int) + (c == d)]
    return a * size + c, b * size + d, a * size + d, b * size + c, weights


@dataclass(frozen=True)
class _System:
    """Minimize ⟨C, X⟩ where A(X) = right: the face with its free unknowns and dependent rows eliminated."""

    cones: list[_Cone]
    right: Any
    free: dict[int, list[Any]]
    """For each free unknown that is not set to 0, the row [Gram entries, target] that gives it."""
    moments: PreciseMatrix
    """The matrix that takes (w, τ) to the moments."""


def _eliminated(face: Face) -> _System | Ending:
    """Returns the face in standard form, by exact row reduction, or an ending if one side proves infeasible."""
    rows, free, count = face.rows, len(face.free), len(face.gram)
    # The columns are the free unknowns, the Gram entries, the target, and an identity that records the row operations.
    # λ is the last free unknown: it then has a pivot unless the equalities alone produce a constant.
    columns = [*face.free[1:], face.free[0], *face.gram, face.right, *({m: Fraction(1)} for m in rows)]
    table = fmpq_mat(len(rows), len(columns))
    for number, column in enumerate(columns):
        for monomial, c in column.items():
            table[rows[monomial], number] = rational(c)
    end = free + count
    pivots = {next(n for n, entry in enumerate(row) if entry): row for row in table.rref()[0].tolist()}
    if face.has_bound and free - 1 not in pivots:
        return "no_moments"
    if end in pivots:
        return "no_certificate"
    objective = [0] * len(columns)
    if face.has_bound:
        objective = pivots[free - 1]
    kept_rows = [row for pivot, row in pivots.items() if free <= pivot < end] + [[-entry for entry in objective]]
    cones = []
    starts = accumulate((size * (size + 1) // 2 for size in face.sizes), initial=free)
    for part, (size, start) in enumerate(zip(face.sizes, starts, strict=False)):
        places = [start + place for place in _places(size)]
        touched = [n for n, row in enumerate(kept_rows) if any(row[start : places[-1] + 1])]
        if not touched:
            continue
        # A combination of the basis that no row sees, such as a multiple of an equality, is of no use.
        stacked = fmpq_mat(len(touched) * size, size, [kept_rows[n][place] for n in touched for place in places])
        echelon, rank = (stacked.transpose() * stacked).rref()
        kept = [next(a for a, entry in enumerate(row) if entry) for row in echelon.tolist()[:rank]]
        cells = [places[a * size + b] for a, b in combinations_with_replacement(kept, 2)]
        matrix = arb_mat([[kept_rows[n][cell] for cell in cells] for n in touched]).mid()
        cones.append(_Cone(part, kept, touched, matrix, matrix.transpose()))
    return _System(
        cones,
        np.array([arb(row[end]).mid() for row in kept_rows[:-1]], dtype=object),
        {(pivot + 1) % free: row[free : end + 1] for pivot, row in pivots.items() if pivot < free},
        -arb_mat([row[end + 1 :] for row in kept_rows]).transpose(),
    )


class _Iterate(NamedTuple):
    """A point of the embedding, or a step between two: the blocks of X and Z, the vector u = (w, τ), and κ."""

    x: list[PreciseMatrix]
    z: list[PreciseMatrix]
    u: Any
    kappa: Any

    def moved(self, step: _Iterate, length: float) -> _Iterate:
        """Returns this point plus `length` times the step."""
        x = [(block + change * length).mid() for block, change in zip(self.x, step.x, strict=True)]
        z = [(block + change * length).mid() for block, change in zip(self.z, step.z, strict=True)]
        u = np.array([entry.mid() for entry in self.u + step.u * length], dtype=object)
        return _Iterate(x, z, u, (self.kappa + step.kappa * length).mid())

    def complementarity(self) -> Any:
        total = sum((x * z).trace() for x, z in zip(self.x, self.z, strict=True)) + self.u[-1] * self.kappa
        return (total / (1 + sum(x.nrows() for x in self.x))).mid()


def _start(system: _System) -> _Iterate:
    """Returns the usual start: X = Z = I, w = 0, and τ = κ = 1."""
    blocks = [identity(len(cone.kept)) for cone in system.cones]
    return _Iterate(blocks, blocks, np.array([arb(0)] * len(system.right) + [arb(1)], dtype=object), arb(1))


def _path(system: _System, budget: Budget, seeks_interior: bool) -> Iterator[tuple[_Iterate, Any, _Iterate | None]]:
    """Yields (iterate, complementarity, projection) along the central path, until no further step can be made.

    The projection is the iterate moved onto A(X) = τb. It is None unless `seeks_interior` is set and it is definite.
    """
    point = _start(system)
    for _ in range(_ITERATIONS):
        factors = [inverse_factor(matrix) for matrix in (*point.x, *point.z)]
        if any(factor is None for factor in factors) or budget.is_spent:
            return
        newton, mu = _Newton(system, point, factors), point.complementarity()
        try:
            projection = newton.projection() if seeks_interior else None
            yield point, mu, projection
            predictor = newton.step(1.0, arb(0), None)
            reach = min(1.0, newton.room(predictor))
            centring = max(_LEAST_CENTRING, (1 - reach) ** 2)
            corrector = newton.step(1 - arb(centring), mu * centring, predictor)
        except ZeroDivisionError:
            return
        length = min(1.0, (_REACH + _FURTHER_REACH * reach) * newton.room(corrector))
        if length < _LEAST_STEP:
            return
        point = point.moved(corrector, length)


class _Newton:
    """The Newton system at one iterate. `factors` are the inverse Cholesky factors of the blocks of X and then of Z."""

    def __init__(self, system: _System, point: _Iterate, factors: list[Any]) -> None:
        self._cones, self._point, self._factors = system.cones, point, factors
        self._inverses = [(factor.transpose() * factor).mid() for factor in factors[len(point.x) :]]
        size, u = len(point.u), point.u
        matrix = np.full((size, size), arb(0), dtype=object)
        for cone, x, inverse in zip(system.cones, point.x, self._inverses, strict=True):
            matrix[np.ix_(cone.rows, cone.rows)] += cone.schur(x, inverse)
        matrix[:-1, -1] -= system.right
        matrix[-1, :-1] += system.right
        matrix[-1, -1] += point.kappa / u[-1]
        self._matrix = arb_mat(matrix.tolist()).mid()
        self._primal = np.append(system.right * u[-1], point.kappa - sum(system.right * u[:-1])) - self._apply(point.x)
        self._dual = [-cone.adjoint(u) - z for cone, z in zip(system.cones, point.z, strict=True)]

    def _apply(self, blocks: list[PreciseMatrix]) -> Any:
        """Returns [A; -C] applied to these blocks."""
        total = np.full(len(self._point.u), arb(0), dtype=object)
        for cone, block in zip(self._cones, blocks, strict=True):
            total[cone.rows] += np.array(cone.apply(block), dtype=object)
        return total

    def _solve(self, *sides: Any) -> Any:
        """Returns the solution of the Schur system for each right side, as a row."""
        solution = self._matrix.solve(arb_mat([list(side) for side in sides]).transpose().mid(), algorithm="approx")
        return np.array(solution.mid().transpose().tolist(), dtype=object)

    def _scaled(self, left: list[PreciseMatrix], middle: list[PreciseMatrix]) -> list[PreciseMatrix]:
        """Returns, for each block, the symmetric part of left · middle · Z⁻¹."""
        products = (a * b * inverse for a, b, inverse in zip(left, middle, self._inverses, strict=True))
        return [(product + product.transpose()) * 0.5 for product in products]

    def step(self, share: Any, goal: Any, predictor: _Iterate | None) -> _Iterate:
        """Returns the Newton step that removes this share of the residuals and aims at the complementarity `goal`.

        Given the predictor step, it adds Mehrotra's second-order correction.
        """
        x, _, u, kappa = self._point
        aims = [inverse * goal - block for inverse, block in zip(self._inverses, x, strict=True)]
        aim = goal - u[-1] * kappa
        if predictor:
            aims = [a - b for a, b in zip(aims, self._scaled(predictor.x, predictor.z), strict=True)]
            aim -= predictor.u[-1] * predictor.kappa
        dual = [residual * share for residual in self._dual]
        side = self._primal * share - self._apply([a - b for a, b in zip(aims, self._scaled(x, dual), strict=True)])
        side[-1] += aim / u[-1]
        (du,) = self._solve(side)
        dz = [residual - cone.adjoint(du) for residual, cone in zip(dual, self._cones, strict=True)]
        dx = [a - b for a, b in zip(aims, self._scaled(x, dz), strict=True)]
        return _Iterate(dx, dz, du, (aim - kappa * du[-1]) / u[-1])

    def room(self, step: _Iterate) -> float:
        """Returns the multiple of the step at which a block stops being definite, or τ or κ reaches 0."""
        point = self._point
        rates = [float(step.u[-1] / point.u[-1]), float(step.kappa / point.kappa)]
        for factor, change in zip(self._factors, (*step.x, *step.z), strict=False):
            relative = np.array((factor * change * factor.transpose()).tolist(), dtype=float)
            if np.isfinite(relative).all():
                rates.append(np.linalg.eigvalsh(relative)[0])
            else:
                rates.append(-np.inf)
        return 1 / max(_LEAST_RATE, -float(min(rates)))

    def projection(self) -> _Iterate | None:
        """Returns the iterate with X moved onto A(X) = τb, or None if X would not stay safely definite."""
        point = self._point
        du, other = self._solve(self._primal, [0] * (len(point.u) - 1) + [1])
        du = du - other * (du[-1] / other[-1])
        step = _Iterate(self._scaled(point.x, [cone.adjoint(du) for cone in self._cones]), [], du * 0, arb(0))
        if self.room(step) < _PROJECTION_ROOM:
            return None
        return point._replace(x=[(a + b).mid() for a, b in zip(point.x, step.x, strict=True)])


def _answer(face: Face, system: _System, point: _Iterate) -> ExactAnswer:
    """Returns the iterate divided by τ, as the face's own Gram entries, free unknowns and moments."""
    tau = point.u[-1]
    starts = list(accumulate((size * (size + 1) // 2 for size in face.sizes), initial=0))
    q = [arb(0)] * face.entries
    for cone, x in zip(system.cones, point.x, strict=True):
        size = face.sizes[cone.part]
        for a, b in _pairs(len(cone.kept)):
            q[starts[cone.part] + _places(size)[cone.kept[a] * size + cone.kept[b]]] = x[a, b] / tau
    t = [arb(0)] * len(face.free)
    for unknown, row in system.free.items():
        t[unknown] = arb(row[-1]) - sum(v * c * n for v, c, n in zip(q, row, face.repeats, strict=False) if c)
    y = (system.moments * arb_mat(len(point.u), 1, list(point.u / tau))).entries()
    return ExactAnswer([*map(fraction, q)], [*map(fraction, t)], dict(zip(face.rows, map(fraction, y), strict=True)))
