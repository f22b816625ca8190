"""The local solver: an augmented Lagrangian, minimized by Newton's method from all starts at once.

It never factors the constraints' Jacobian, so redundant and degenerate constraints only add to a sum of squares.
Nothing that it returns is trusted.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.local.batch import Batch
from explorer.relaxation.local.numeric import NumericSystem
from explorer.relaxation.results.bound import Floats

Mask = NDArray[np.bool_]

ROUGH, SHARP = 1e-7, 1e-14
"""Tolerances, in variables and constraints that are scaled to size 1."""
_ITERATIONS, _INNER_ITERATIONS = 100, 15
_LENGTHS = np.array([1, 2, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-5])
_FIRST_PENALTIES = (1e3, 30.0, 1e5, 300.0, 1e4)
"""The starts take turns: a low penalty crosses narrow gaps, and a high one keeps to the piece where it began."""
_FIRST_RADII = (0.02, 0.1, 0.5)
"""Short first steps keep a start in its own basin."""
_SHARP_PENALTY, _LAST_PENALTY = 1e5, 1e13
_FAR = 1e12
_LARGEST_CONSTRAINED = 1_000
_NEWTON_VARIABLES, _NEWTON_WORK = 40, 60_000


@dataclass
class _Runs:
    """One row for each start that is still moving. Column 0 is the objective, and the others are the constraints."""

    number: NDArray[np.int64]
    x: Floats
    sizes: Floats
    weights: Floats
    """What scales each polynomial to size 1; 0 for a constraint that this start leaves out."""
    prices: Floats
    penalty: Floats
    violation: Floats
    inner: Floats
    radius: Floats

    def only(self, rows: Mask) -> _Runs:
        return _Runs(*(getattr(self, field.name)[rows] for field in fields(self)))


class LocalSolver:
    def __init__(
        self, objective: Polynomial, inequalities: Sequence[Polynomial], equalities: Sequence[Polynomial], n: int
    ) -> None:
        polynomials = [objective, *inequalities, *equalities]
        self.system = NumericSystem(polynomials, n)
        # The price of an inequality cannot be negative.
        self._floor = np.array([0.0] * len(inequalities) + [-np.inf] * len(equalities))
        terms = sum(len(m) * len(set(m)) ** 2 for p in polynomials for m in p) if n <= _NEWTON_VARIABLES else 0
        self.work = terms + n * n * (n + len(polynomials)) // 16
        """Roughly, the operations of one step from one start."""
        self.is_batched = n <= _NEWTON_VARIABLES and self.work <= _NEWTON_WORK
        self._batch = Batch(polynomials, n) if self.is_batched else None

    def descend(self, starts: Floats, sizes: Floats, used: Mask, tolerance: float) -> Floats:
        """One point for each start. `sizes` scales its variables, and `used` says which constraints it obeys."""
        if not starts.size or (used.size and starts.shape[1] > _LARGEST_CONSTRAINED):
            return starts
        units = np.array([self.system.magnitudes(row) for row in sizes])
        if self._batch:
            # Where terms cancel, a constraint is far flatter than their sizes suggest.
            slopes = (np.abs(self._batch.jacobians(starts)) * sizes[:, None, :]).sum(axis=2)
            units = np.clip(slopes + np.abs(self._batch.values(starts)), 1e-3 * units, units)
        weights = np.where(units > 1e-300, 1 / units, 0.0)
        weights[:, 1:] *= used
        if self._batch:
            return self._by_newton(self._batch, starts, sizes, weights, tolerance)
        return np.array([self._by_gradients(*run, tolerance) for run in zip(starts, sizes, weights, strict=True)])

    def _merit(self, values: Floats, prices: Floats, penalty: Floats) -> tuple[Floats, Floats]:
        """The augmented Lagrangian of scaled values, and the prices that its gradient puts on the constraints."""
        counted = np.minimum(values[..., 1:], (prices - self._floor) / penalty)
        merit = values[..., 0] + (counted * (0.5 * penalty * counted - prices)).sum(axis=-1)
        return merit, np.maximum(prices - penalty * values[..., 1:], self._floor)

    def _by_newton(self, batch: Batch, starts: Floats, sizes: Floats, weights: Floats, tolerance: float) -> Floats:
        count, result = len(starts), starts.copy()
        penalty = np.resize(_FIRST_PENALTIES if tolerance >= ROUGH else _SHARP_PENALTY, (count, 1))
        prices = np.zeros((count, len(self._floor)))
        radius, ones = np.resize(_FIRST_RADII, (count, 1)), np.ones(count)
        runs = _Runs(np.arange(count), starts.copy(), sizes, weights, prices, penalty, ones, 0 * ones, radius)
        for _ in range(_ITERATIONS if tolerance >= ROUGH else _ITERATIONS // 3):
            moved, decrease, new_prices = self._step(batch, runs)
            result[runs.number] = runs.x
            violation = np.abs(new_prices - runs.prices).max(axis=1, initial=0) / runs.penalty[:, 0]
            is_still = moved <= tolerance
            runs.inner += 1
            runs.radius = np.minimum(1, 1.5 * runs.radius)
            is_due = is_still | (decrease <= 1e-2 * runs.penalty[:, 0] * violation**2)
            is_due |= (runs.inner >= _INNER_ITERATIONS) & (violation > tolerance)
            is_slow = (violation > 0.05 * runs.violation) & (violation > tolerance)
            runs.prices[is_due], runs.violation[is_due], runs.inner[is_due] = new_prices[is_due], violation[is_due], 0
            runs.penalty[is_due & is_slow] *= 20
            # A concave objective can outrun the penalty. Such a start begins again with a steeper one.
            reach = np.abs(runs.x / runs.sizes).max(axis=1)
            if (has_fled := (reach > 100) & (violation > 30) & (runs.penalty[:, 0] < 1e6)).any():
                runs.x[has_fled], runs.prices[has_fled] = starts[runs.number[has_fled]], 0
                runs.penalty[has_fled] *= 100
            goes_on = ~(is_still & (violation <= tolerance)) & (runs.penalty[:, 0] < _LAST_PENALTY) & (reach < _FAR)
            goes_on &= np.isfinite(violation)
            if not goes_on.any():
                break
            runs = runs if goes_on.all() else runs.only(goes_on)
        return result

    def _step(self, batch: Batch, runs: _Runs) -> tuple[Floats, Floats, Floats]:
        """Moves each point. Gives how far, the decrease that Newton's model expected, and the prices there."""
        x, sizes, weights, penalty = runs.x, runs.sizes, runs.weights, runs.penalty
        values = batch.values(x) * weights
        slopes = batch.jacobians(x) * weights[:, :, None] * sizes[:, None, :]
        merit, prices = self._merit(values, runs.prices, penalty)
        is_active = prices > self._floor
        factors = np.concatenate([np.ones_like(penalty), -prices], axis=1)
        gradient = (factors[:, None, :] @ slopes)[:, 0]
        pressing = slopes[:, 1:] * is_active[:, :, None]
        hessian = batch.hessians(x, factors * weights) * sizes[:, :, None] * sizes[:, None, :]
        hessian += penalty[:, :, None] * (pressing.transpose(0, 2, 1) @ pressing)
        direction = _newton_direction(
            gradient, hessian, runs.radius * (1 + np.abs(x / sizes).max(axis=1, keepdims=True))
        )

        lengths = np.broadcast_to(_LENGTHS, (len(x), len(_LENGTHS)))
        if is_active.size:
            # Just past the next constraints, so that the following step feels them.
            approach = -(slopes[:, 1:] @ direction[:, :, None])[:, :, 0]
            hits = np.where(~is_active & (approach > 0), (values[:, 1:] - runs.prices / penalty) / approach, np.inf)
            lengths = np.concatenate([lengths, np.minimum(np.sort(hits)[:, :2] * (1 + 1e-9) + 1e-13, 4)], axis=1)
        trials = x[:, None, :] + lengths[:, :, None] * (direction * sizes)[:, None, :]
        tried = batch.values(trials.reshape(-1, x.shape[1])).reshape(*lengths.shape, -1) * weights[:, None, :]
        merits, new_prices = self._merit(tried, runs.prices[:, None, :], penalty[:, None, :])
        merits[~np.isfinite(merits)] = np.inf
        # Where rounding hides the decrease, the gradient still knows the way: the whole step is taken on trust.
        noise = 4e-16 * (batch.magnitudes(x) * weights * np.abs(factors)).sum(axis=1)
        merits[:, 0] -= noise
        rows, best = np.arange(len(x)), merits.argmin(axis=1)
        is_better = merits[rows, best] <= merit
        runs.x = np.where(is_better[:, None], trials[rows, best], x)
        decrease = -(gradient * direction).sum(axis=1)
        moved = np.abs(direction).max(axis=1) * (is_better & (decrease > noise))
        return moved, decrease, np.where(is_better[:, None], new_prices[rows, best], prices)

    def _by_gradients(self, x: Floats, sizes: Floats, weights: Floats, tolerance: float) -> Floats:
        """For problems whose Hessians would cost too much: the same method with L-BFGS inside."""
        prices, penalty, before = np.zeros(len(self._floor)), np.array([min(_FIRST_PENALTIES)]), np.inf
        weights = np.append(weights[0] * len(x), weights[1:])

        def merit(z: Floats) -> tuple[float, Floats]:
            value, new_prices = self._merit(self.system.values(z * sizes) * weights, prices, penalty)
            return float(value), self.system.gradient(z * sizes, np.append(1.0, -new_prices) * weights) * sizes

        for _ in range(14):
            options = {"maxiter": 100 if prices.size else 300, "ftol": 1e-15, "gtol": 1e-12}
            reached = minimize(merit, x / sizes, jac=True, method="L-BFGS-B", options=options).x * sizes
            new_prices = self._merit(self.system.values(reached) * weights, prices, penalty)[1]
            violation = np.abs(new_prices - prices).max(initial=0) / penalty[0]
            if violation < 30 and np.isfinite(reached).all():
                x, prices = reached, new_prices
            if violation <= max(tolerance, 1e-10):
                break
            penalty *= 3 if violation <= 0.1 * before else 20
            before = violation
        return x


def _newton_direction(gradient: Floats, hessian: Floats, radius: Floats) -> Floats:
    """Downhill along every eigenvector, whatever its curvature, and along none by more than `radius`."""
    is_finite = np.isfinite(hessian).all(axis=(1, 2)) & np.isfinite(gradient).all(axis=1)
    hessian[~is_finite], gradient[~is_finite] = 0, 0
    try:
        curvatures, axes = np.linalg.eigh(hessian)
    except np.linalg.LinAlgError:
        return -gradient
    slopes, curvatures = (gradient[:, None, :] @ axes)[:, 0], np.abs(curvatures)
    least = np.maximum(np.abs(slopes) / radius, 1e-15 * curvatures.max(axis=1, keepdims=True) + 1e-300)
    return -(axes @ (slopes / np.maximum(curvatures, least))[:, :, None])[:, :, 0]
