"""Newton's method on the KKT conditions with exact residuals, for minimizers that floating point cannot place.

Expanded terms cancel near a flat or a far minimizer: in doubles, (x − 0.34)⁸ + 1 has one value from 0.33 to 0.35.
Exact derivatives do not cancel.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.rational import derivative, solved
from explorer.relaxation.local.evaluator import FloatPolynomials, Floats
from explorer.relaxation.local.feasible import ACTIVE
from explorer.relaxation.local.reformulation import floats, rationals
from explorer.relaxation.local.space import TINY, SearchSpace

SHARP_STEP = 1e-13
"""A point whose Newton step is shorter, in units of its sizes, is left as it is."""
_ITERATIONS, _LONGEST_STEP, _DIGITS = 40, 0.5, 10**30
_CANCELLED = 1e-6
"""A second derivative that is this much smaller than its terms is computed exactly."""
_LEAST_RATIO, _LARGEST_RATIO = 0.4, 0.99
"""Newton's steps shrink by (m − 1)/m towards a root of multiplicity m."""
_EQUILIBRATIONS, _REFINEMENTS, _RANK = 6, 2, 1e-14
_EXACT_UNKNOWNS = 10

Slopes = Sequence[tuple[int, int, Fraction]]
"""Partial derivatives at a point: of which polynomial, by which variable, and the value."""


class NewtonStep(NamedTuple):
    direction: Floats
    """In units of the sizes."""
    gain: float
    """By how much the objective may still fall, by the quadratic model and the multipliers."""
    wants_exact_solve: bool = False
    """Whether the linear system is too near to singular for floats, and small enough for rationals."""

    @property
    def length(self) -> float:
        return float(np.abs(self.direction).max(initial=0))


class KktSystem:
    """The objective, with the constraints that are active near one point as equalities."""

    def __init__(self, space: SearchSpace, x: Floats) -> None:
        form, self._sizes = space.form, space.sizes_at(x)
        inequalities = FloatPolynomials.of(form.inequalities, len(x))
        is_active = inequalities.values(x) <= ACTIVE * inequalities.slopes(x, self._sizes)
        active = [g for g, flag in zip(form.inequalities, is_active, strict=True) if flag]
        active += [some[pick] for some, pick in zip(space.factors, space.nearest_branch(x), strict=True)]
        self._polynomials = [form.objective, *active]
        self._evaluator = FloatPolynomials.of(self._polynomials, len(x))
        _, rows, columns = self._evaluator.derivatives
        self._slopes = [(j, v, derivative(self._polynomials[j], v)) for j, v in np.stack([rows, columns], 1).tolist()]
        self._curvatures: dict[int, Polynomial] = {}

    def step(self, x: Sequence[Fraction], is_exact: bool = False) -> NewtonStep:
        """With `is_exact`, the linear system is solved in rationals too."""
        sizes, n = self._sizes, len(x)
        slopes = [(j, v, slope.at(x)) for j, v, slope in self._slopes]
        values = [constraint.at(x) for constraint in self._polynomials[1:]]
        jacobian = np.zeros((len(self._polynomials), n))
        for j, v, slope in slopes:
            jacobian[j, v] = float(slope) * sizes[v]
        units = np.abs(jacobian[1:]).sum(axis=1) + TINY
        normals, residuals = jacobian[1:] / units[:, None], floats(values) / units
        if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
            return NewtonStep(np.full(n, np.inf), np.inf)
        # The Lagrangian is the sum of the polynomials times these weights. They are refined on exact residuals.
        weights = [Fraction(1)] + [Fraction(0)] * len(values)
        gradient = _weighted_gradient(slopes, weights, n)
        for _ in range(_REFINEMENTS if values else 0):
            corrections = _least_squares(normals.T, floats(gradient) * sizes)[0] / units
            if not np.isfinite(corrections).all():
                return NewtonStep(np.full(n, np.inf), np.inf)
            weights[1:] = [w - Fraction(c) for w, c in zip(weights[1:], corrections.tolist(), strict=True)]
            gradient = _weighted_gradient(slopes, weights, n)
        is_singular = False
        if is_exact:
            direction = self._solve_exactly(x, slopes, weights, [*gradient, *values]) / sizes
        else:
            zeros = np.zeros((len(values), len(values)))
            matrix = np.block([[self._hessian(x, floats(weights)), normals.T], [normals, zeros]])
            solution, is_singular = _solve_equilibrated(matrix, -np.append(floats(gradient) * sizes, residuals))
            direction = solution[:n]
        gain = np.abs(floats(gradient) * sizes) @ np.abs(direction) + np.abs(floats(weights[1:]) * floats(values)).sum()
        return NewtonStep(direction, 2 * float(gain), is_singular and n + len(values) <= _EXACT_UNKNOWNS)

    def sharpen(self, x: Sequence[Fraction], is_exact: bool) -> Sequence[Fraction] | None:
        """A KKT point nearby. Where the steps shrink only linearly, Aitken's extrapolation sums their series."""
        previous = np.zeros(len(x))
        for _ in range(_ITERATIONS):
            step = self.step(x, is_exact)
            if not step.length < _LONGEST_STEP:
                return None
            ratios = step.direction / previous
            is_slow = (ratios > _LEAST_RATIO) & (ratios < _LARGEST_RATIO)
            moves = np.where(is_slow, step.direction / (1 - ratios), step.direction)
            previous = np.where(is_slow.any(), 0.0, step.direction)
            rounded = (Fraction(round(move * _DIGITS), _DIGITS) for move in moves.tolist())
            x = [c + move * unit for c, move, unit in zip(x, rounded, rationals(self._sizes), strict=True)]
            if step.length < SHARP_STEP:
                break
        return x

    def _hessian(self, x: Sequence[Fraction], weights: Floats) -> Floats:
        """Of the Lagrangian, in units of the sizes."""
        first = self._evaluator.derivatives
        second, near = first.entries.derivatives, floats(x)
        entries = second.entries.values(near)
        for k in np.flatnonzero(np.abs(entries) < _CANCELLED * second.entries.magnitudes(near)).tolist():
            entries[k] = float(self._curvature(k).at(x))
        hessian = np.zeros((len(x), len(x)))
        np.add.at(hessian, (first.columns[second.rows], second.columns), entries * weights[first.rows[second.rows]])
        return hessian * np.outer(self._sizes, self._sizes)

    def _curvature(self, k: int) -> Polynomial:
        """Entry k of the second derivatives."""
        if k not in self._curvatures:
            second = self._evaluator.derivatives.entries.derivatives
            self._curvatures[k] = derivative(self._slopes[second.rows[k]][2], int(second.columns[k]))
        return self._curvatures[k]

    def _solve_exactly(
        self, x: Sequence[Fraction], slopes: Slopes, weights: Sequence[Fraction], residuals: Sequence[Fraction]
    ) -> Floats:
        """The unknowns are the step, and then the change of each weight."""
        n, second = len(x), self._evaluator.derivatives.entries.derivatives
        rows: list[list[tuple[Monomial, Fraction]]] = [[((), residual)] for residual in residuals]
        for k, (slope, w) in enumerate(zip(second.rows.tolist(), second.columns.tolist(), strict=True)):
            j, v, _ = slopes[slope]
            rows[v].append(((w,), weights[j] * self._curvature(k).at(x)))
        for j, v, value in slopes:
            if j:
                rows[v].append(((n + j - 1,), value))
                rows[n + j - 1].append(((v,), value))
        solution = solved(list(map(Polynomial.collect, rows)), lambda _: 0.0)
        if solution is None:
            return np.full(n, np.inf)
        return floats([solution.get(v, Polynomial()).coefficient(()) for v in range(n)])


def _weighted_gradient(slopes: Slopes, weights: Sequence[Fraction], n: int) -> list[Fraction]:
    gradient = [Fraction(0)] * n
    for j, v, slope in slopes:
        if weights[j]:
            gradient[v] += weights[j] * slope
    return gradient


def _solve_equilibrated(matrix: Floats, right: Floats) -> tuple[Floats, bool]:
    """In least squares, after Ruiz's scaling, and whether the matrix is nearly singular even then."""
    scale = np.ones(len(matrix))
    for _ in range(_EQUILIBRATIONS):
        largest = np.abs(matrix * np.outer(scale, scale)).max(axis=1)
        scale /= np.sqrt(np.where(largest > TINY, largest, 1))
    solution, is_singular = _least_squares(matrix * np.outer(scale, scale), scale * right)
    return scale * solution, is_singular


def _least_squares(matrix: Floats, right: Floats) -> tuple[Floats, bool]:
    """The solution, and whether the matrix is nearly singular. LAPACK would print a complaint about an overflow."""
    if not (np.isfinite(matrix).all() and np.isfinite(right).all()):
        return np.full(matrix.shape[1], np.inf), False
    solution, _, _, singular_values = np.linalg.lstsq(matrix, right, rcond=_RANK)
    return solution.astype(float), bool(singular_values[-1] < _CANCELLED * singular_values[0])
