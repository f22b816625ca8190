"""Newton's method from many starts at once, for small problems without constraints.

Starting the child process for Uno, the usual local solver, takes longer than this whole search. `benchmarks.points`
compares the two. Each start is a row, and has a row of `sizes`: the magnitudes by which its variables are scaled.
"""

from __future__ import annotations

import numpy as np

from explorer.relaxation.local.evaluator import FloatPolynomials, Floats

_ITERATIONS = 100
_STEP_LENGTHS = np.array([1, 2, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-5])
"""The line search tries all of these at once."""
_FIRST_RADII, _RADIUS_GROWTH = (0.02, 0.1, 0.5), 1.5
"""The starts take these trust radii in turn, and each iteration enlarges them by this factor, up to 1.

Short first steps keep a start in its own basin.
"""
_ROUNDING = 4e-16
"""The rounding error of a polynomial's value, relative to the sizes of its terms."""
_LEAST_CURVATURE = 1e-15
"""No eigenvalue of the Hessian counts as less than this share of the largest."""
_DIVERGED = 1e12
"""A run is stopped when a variable has grown to this many times its size."""
_TINY = np.finfo(float).tiny


def minimize(f: FloatPolynomials, starts: Floats, sizes: Floats, tolerance: float) -> Floats:
    """Returns the point that each start leads to. A run stops when its scaled step is shorter than `tolerance`."""
    ends, radii = starts.copy(), np.resize(_FIRST_RADII, len(starts))
    moving = np.arange(len(starts))
    for _ in range(_ITERATIONS):
        if not moving.size:
            break
        ends[moving], lengths = _step(f, ends[moving], sizes[moving], radii[moving])
        moving = moving[(lengths > tolerance) & (np.abs(ends / sizes)[moving].max(axis=1) < _DIVERGED)]
        radii = np.minimum(1, _RADIUS_GROWTH * radii)
    return ends


def _step(f: FloatPolynomials, x: Floats, sizes: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """Takes one Newton step with a line search from each row of x.

    Returns the new points, and the scaled length of each step. That length is 0 where the step gains nothing.
    """
    count, n = x.shape
    slopes, _, variables = f.derivatives
    gradient, hessian = np.zeros((count, n)), np.zeros((count, n, n))
    gradient[:, variables] = slopes.values(x.T).T
    hessian[:, variables] = slopes.jacobian(x.T).transpose(2, 0, 1)
    gradient *= sizes
    hessian *= sizes[:, :, None] * sizes[:, None, :]
    direction = _descent_direction(gradient, hessian, radii * (1 + np.abs(x / sizes).max(axis=1)))

    trials = x[:, None, :] + _STEP_LENGTHS[:, None] * (direction * sizes)[:, None, :]
    values = f.values(trials.T)[0].T
    values[~np.isfinite(values)] = np.inf
    # Where rounding hides the decrease, the gradient still knows the way, so the whole step is favoured.
    noise = _ROUNDING * f.magnitudes(x.T)[0]
    values[:, 0] -= noise
    rows, best = np.arange(count), values.argmin(axis=1)
    is_better = values[rows, best] <= f.values(x.T)[0]
    gains = is_better & (-(gradient * direction).sum(axis=1) > noise)
    return np.where(is_better[:, None], trials[rows, best], x), np.abs(direction).max(axis=1) * gains


def _descent_direction(gradient: Floats, hessian: Floats, radii: Floats) -> Floats:
    """Returns a modified Newton direction for each start.

    It goes downhill along every eigenvector of the Hessian, whatever the sign of the eigenvalue, and along none of them
    by more than the start's radius.
    """
    is_finite = np.isfinite(hessian).all(axis=(1, 2)) & np.isfinite(gradient).all(axis=1)
    hessian[~is_finite], gradient[~is_finite] = 0, 0
    curvatures, axes = np.linalg.eigh(hessian)
    slopes, curvatures = (gradient[:, None, :] @ axes)[:, 0], np.abs(curvatures)
    least = np.maximum(np.abs(slopes) / radii[:, None], _LEAST_CURVATURE * curvatures.max(axis=1, keepdims=True))
    return -(axes @ (slopes / np.maximum(curvatures, least + _TINY))[:, :, None])[:, :, 0]
