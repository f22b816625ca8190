"""Newton's method on the KKT conditions with exact residuals, for minimizers that floating point cannot place.

Expanded terms cancel near a flat or a far minimizer: in doubles, (x − 0.34)⁸ + 1 has one value from 0.33 to 0.35.
Exact derivatives do not cancel. x is in the coordinates of a `SearchSpace`, and `sizes` are their typical magnitudes.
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
_ITERATIONS = 40
_LONGEST_STEP = 0.5
"""A longer Newton step shows that no KKT point is nearby."""
_STEP_DENOMINATOR = 10**30
"""Steps are rounded to fractions with this denominator, which keeps the exact coordinates short."""
_CANCELLED = 1e-6
"""A second derivative that is this much smaller than its terms is computed exactly."""
_NEARLY_SINGULAR = 1e-6
"""A matrix is nearly singular if its least singular value is below this share of its largest."""
_LEAST_RATIO, _LARGEST_RATIO = 0.4, 0.99
"""Successive steps whose ratio lies between these are taken to be a geometric series.

Towards a root of multiplicity m, Newton's steps shrink by the ratio (m − 1)/m.
"""
_EQUILIBRATIONS = 6
"""The rounds of Ruiz's scaling of the KKT matrix."""
_REFINEMENTS = 2
"""The rounds of iterative refinement of the Lagrange multipliers."""
_RANK = 1e-14
"""Singular values below this share of the largest count as 0."""
_EXACT_UNKNOWNS = 10
"""A linear system with more unknowns is never solved in rationals."""

Slopes = Sequence[tuple[int, int, Fraction]]
"""Partial derivatives at a point, each as (number of the polynomial, variable, value)."""


class NewtonStep(NamedTuple):
    direction: Floats
    """The change of each coordinate, in units of its size. It is infinite if the step could not be computed."""
    gain: float
    """By how much the objective may still fall, by the quadratic model and the multipliers."""
    wants_exact_solve: bool = False
    """Whether the linear system is too near to singular for floats, and small enough for rationals."""

    @property
    def length(self) -> float:
        return float(np.abs(self.direction).max(initial=0))


class KktSystem:
    """The KKT conditions near one point, with the constraints that are active there taken as equalities.

    Polynomial 0 is the objective, and the active constraints follow.
    """

    def __init__(self, space: SearchSpace, x: Floats) -> None:
        form, self._sizes = space.form, space.sizes_at(x)
        inequalities = FloatPolynomials.of(form.inequalities, len(x))
        is_active = inequalities.values(x) <= ACTIVE * inequalities.slopes(x, self._sizes)
        active = [g for g, flag in zip(form.inequalities, is_active, strict=True) if flag]
        # An equality that factors is replaced by the one factor that is nearest to 0 at x.
        active += [some[pick] for some, pick in zip(space.factors, space.nearest_branch(x), strict=True)]
        self._polynomials = [form.objective, *active]
        self._evaluator = FloatPolynomials.of(self._polynomials, len(x))
        _, rows, columns = self._evaluator.derivatives
        self._slopes = [(j, v, derivative(self._polynomials[j], v)) for j, v in np.stack([rows, columns], 1).tolist()]
        self._curvatures: dict[int, Polynomial] = {}

    def step(self, x: Sequence[Fraction], is_exact: bool = False) -> NewtonStep:
        """Returns the Newton step from x. Residuals are always exact, and with `is_exact` so is the linear solve."""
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
        refinements = _REFINEMENTS if values else 0
        for _ in range(refinements):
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
        """Returns where Newton's method leads from x, or None if a step is too long for a KKT point to be nearby.

        Where the steps shrink only linearly, Aitken's extrapolation sums their series.
        """
        previous = np.zeros(len(x))
        for _ in range(_ITERATIONS):
            step = self.step(x, is_exact)
            if not step.length < _LONGEST_STEP:
                return None
            ratios = step.direction / previous
            is_slow = (ratios > _LEAST_RATIO) & (ratios < _LARGEST_RATIO)
            moves = np.where(is_slow, step.direction / (1 - ratios), step.direction)
            previous = np.where(is_slow.any(), 0.0, step.direction)
            rounded = (Fraction(round(move * _STEP_DENOMINATOR), _STEP_DENOMINATOR) for move in moves.tolist())
            x = [c + move * unit for c, move, unit in zip(x, rounded, rationals(self._sizes), strict=True)]
            if step.length < SHARP_STEP:
                break
        return x

    def _hessian(self, x: Sequence[Fraction], weights: Floats) -> Floats:
        """Returns the Hessian of the Lagrangian at x, in units of the sizes."""
        first = self._evaluator.derivatives
        second, near = first.entries.derivatives, floats(x)
        entries = second.entries.values(near)
        for k in np.flatnonzero(np.abs(entries) < _CANCELLED * second.entries.magnitudes(near)).tolist():
            entries[k] = float(self._curvature(k).at(x))
        hessian = np.zeros((len(x), len(x)))
        np.add.at(hessian, (first.columns[second.rows], second.columns), entries * weights[first.rows[second.rows]])
        return hessian * np.outer(self._sizes, self._sizes)

    def _curvature(self, k: int) -> Polynomial:
        """Returns, as an exact polynomial, entry k of the evaluator's list of second derivatives."""
        if k not in self._curvatures:
            second = self._evaluator.derivatives.entries.derivatives
            self._curvatures[k] = derivative(self._slopes[second.rows[k]][2], int(second.columns[k]))
        return self._curvatures[k]

    def _solve_exactly(
        self, x: Sequence[Fraction], slopes: Slopes, weights: Sequence[Fraction], residuals: Sequence[Fraction]
    ) -> Floats:
        """Returns the Newton step from solving the KKT system in rationals, or infinities if it has no solution.

        The unknowns are the step, and then the change of each multiplier. Each equation is held as a linear polynomial.
        """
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
    """Returns the exact gradient of the sum of the polynomials times their weights."""
    gradient = [Fraction(0)] * n
    for j, v, slope in slopes:
        if weights[j]:
            gradient[v] += weights[j] * slope
    return gradient


def _solve_equilibrated(matrix: Floats, right: Floats) -> tuple[Floats, bool]:
    """Returns the least-squares solution after Ruiz's scaling, and whether the matrix is nearly singular even then."""
    scale = np.ones(len(matrix))
    for _ in range(_EQUILIBRATIONS):
        largest = np.abs(matrix * np.outer(scale, scale)).max(axis=1)
        scale /= np.sqrt(np.where(largest > TINY, largest, 1))
    solution, is_singular = _least_squares(matrix * np.outer(scale, scale), scale * right)
    return scale * solution, is_singular


def _least_squares(matrix: Floats, right: Floats) -> tuple[Floats, bool]:
    """Returns the least-squares solution, and whether the matrix is nearly singular.

    Data that is not finite gives infinities without a call of LAPACK, which would print a complaint.
    """
    if not (np.isfinite(matrix).all() and np.isfinite(right).all()):
        return np.full(matrix.shape[1], np.inf), False
    solution, _, _, singular_values = np.linalg.lstsq(matrix, right, rcond=_RANK)
    return solution.astype(float), bool(singular_values[-1] < _NEARLY_SINGULAR * singular_values[0])
