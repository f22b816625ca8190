"""Solves the SDP of a face in high precision, with FLINT's rational and multiprecision matrices.

It is the textbook predictor-corrector method on the homogeneous self-dual embedding, with the HKM direction.
SDPA-GMP's Python interface takes and returns doubles, which would round away the digits that a proof needs.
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
"""Of an optimum, in the user's units or in the scaled ones, whichever is finer."""
_STALLED = 1e12
"""A run that ends this many times short of that accuracy still gives an answer, for the checks to judge."""
_EARLY, _LATE = 1e-36, 1e-54
"""The complementarity of the two iterates that show the range of a singular solution. At the second, a run ends."""
_UNBOUNDED = 1e-42
"""τ/κ. Below this an iterate is a certificate that one side has no solution."""

_LEAST_CENTRING, _LEAST_STEP, _LEAST_RATE = 1e-3, 1e-4, 1e-9
_REACH, _FURTHER_REACH = 0.9, 0.09
"""The share of the way to the cone's boundary that a step goes, and how much more after a long predictor step."""
_PROJECTION_ROOM = 1.1


def solve(face: Face, budget: Budget, allowance: float) -> PreciseResult:
    """With a bound: its optimum. Without: a solution whose Gram matrices are definite, or as near to it as there is.

    It does not start where it is expected to take more than `allowance` seconds.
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
        accuracy = _ACCURACY / max(1.0, float(min(face.unit, Fraction(10**30))))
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
    """One block: its rows of [A; -C], with a column for each entry of the upper triangle of the basis that is kept."""

    part: int
    kept: list[int]
    rows: list[int]
    matrix: PreciseMatrix
    transposed: PreciseMatrix

    def apply(self, x: PreciseMatrix) -> list[Any]:
        cells = x.tolist()
        entries = [cells[a][b] + cells[b][a] if a != b else cells[a][a] for a, b in _pairs(len(cells))]
        return (self.matrix * arb_mat(len(entries), 1, entries)).entries()

    def adjoint(self, u: Any) -> PreciseMatrix:
        entries, size = (self.transposed * arb_mat(len(self.rows), 1, list(u[self.rows]))).entries(), len(self.kept)
        return arb_mat(size, size, [entries[place] for place in _places(size)])

    def schur(self, x: PreciseMatrix, inverse: PreciseMatrix) -> Any:
        """A (X ⊛ Z⁻¹) Aᵀ, with the symmetric Kronecker product."""
        size = len(self.kept)
        first, second = (np.array(matrix.entries(), dtype=object) for matrix in (x, inverse))
        ac, bd, ad, bc, weights = _kronecker(size)
        upper = first[ac] * second[bd] + first[bd] * second[ac] + first[ad] * second[bc] + first[bc] * second[ad]
        count = size * (size + 1) // 2
        product = arb_mat(count, count, list((upper * weights)[_places(count)]))
        return np.array((self.matrix * product * self.transposed).tolist(), dtype=object)


@cache
def _pairs(size: int) -> list[tuple[int, int]]:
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
    """Takes (w, τ) to the moments."""


def _eliminated(face: Face) -> _System | Ending:
    rows, free, count = face.rows, len(face.free), len(face.gram)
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
    objective = pivots[free - 1] if face.has_bound else [0] * len(columns)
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
    """A point of the embedding, or a step between two. The last entry of u = (w, τ) divides the others."""

    x: list[PreciseMatrix]
    z: list[PreciseMatrix]
    u: Any
    kappa: Any

    def moved(self, step: _Iterate, length: float) -> _Iterate:
        x, z = ([(a + b * length).mid() for a, b in zip(self[i], step[i], strict=True)] for i in (0, 1))
        u = np.array([entry.mid() for entry in self.u + step.u * length], dtype=object)
        return _Iterate(x, z, u, (self.kappa + step.kappa * length).mid())

    def complementarity(self) -> Any:
        total = sum((x * z).trace() for x, z in zip(self.x, self.z, strict=True)) + self.u[-1] * self.kappa
        return (total / (1 + sum(x.nrows() for x in self.x))).mid()


def _start(system: _System) -> _Iterate:
    blocks = [identity(len(cone.kept)) for cone in system.cones]
    return _Iterate(blocks, blocks, np.array([arb(0)] * len(system.right) + [arb(1)], dtype=object), arb(1))


def _path(system: _System, budget: Budget, seeks_interior: bool) -> Iterator[tuple[_Iterate, Any, _Iterate | None]]:
    """Each iterate, its complementarity, and its projection onto A(X) = right where that is sought and definite."""
    point = _start(system)
    for _ in range(_ITERATIONS):
        factors = [inverse_factor(matrix) for matrix in (*point.x, *point.z)]
        if any(factor is None for factor in factors) or budget.is_spent:
            return
        newton, mu = _Newton(system, point, factors), point.complementarity()
        try:
            yield point, mu, newton.projection() if seeks_interior else None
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
    """The linearized conditions at one iterate."""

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
        total = np.full(len(self._point.u), arb(0), dtype=object)
        for cone, block in zip(self._cones, blocks, strict=True):
            total[cone.rows] += np.array(cone.apply(block), dtype=object)
        return total

    def _solve(self, *sides: Any) -> Any:
        solution = self._matrix.solve(arb_mat([list(side) for side in sides]).transpose().mid(), algorithm="approx")
        return np.array(solution.mid().transpose().tolist(), dtype=object)

    def _scaled(self, left: list[PreciseMatrix], middle: list[PreciseMatrix]) -> list[PreciseMatrix]:
        products = (a * b * inverse for a, b, inverse in zip(left, middle, self._inverses, strict=True))
        return [(product + product.transpose()) * 0.5 for product in products]

    def step(self, share: Any, goal: Any, predictor: _Iterate | None) -> _Iterate:
        """Removes this share of the residuals, and aims at the complementarity `goal`."""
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
        """How far one can go along the step before a block stops being definite."""
        point = self._point
        rates = [float(step.u[-1] / point.u[-1]), float(step.kappa / point.kappa)]
        for factor, change in zip(self._factors, (*step.x, *step.z), strict=False):
            relative = np.array((factor * change * factor.transpose()).tolist(), dtype=float)
            rates.append(np.linalg.eigvalsh(relative)[0] if np.isfinite(relative).all() else -np.inf)
        return 1 / max(_LEAST_RATE, -float(min(rates)))

    def projection(self) -> _Iterate | None:
        point = self._point
        du, other = self._solve(self._primal, [0] * (len(point.u) - 1) + [1])
        du = du - other * (du[-1] / other[-1])
        step = _Iterate(self._scaled(point.x, [cone.adjoint(du) for cone in self._cones]), [], du * 0, arb(0))
        if self.room(step) < _PROJECTION_ROOM:
            return None
        return point._replace(x=[(a + b).mid() for a, b in zip(point.x, step.x, strict=True)])


def _answer(face: Face, system: _System, point: _Iterate) -> ExactAnswer:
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
