"""Local minimization from many starts. It scales each run and hands it to a solver, whose answers are not trusted.

A small problem without constraints goes to Newton's method in newton.py, and any other to a solver in a child process.
`sizes` are the typical magnitudes of the variables, by which a run divides them.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.certify.intervals import Interval, box_from, read_bound
from explorer.relaxation.local import isolation, newton
from explorer.relaxation.local.evaluator import FloatPolynomials, Floats
from explorer.relaxation.local.program import NonlinearProgram, Run

Mask = NDArray[np.bool_]

ROUGH, SHARP = 1e-7, 1e-13
"""The tolerances of a first run and of a final one, in variables and constraints that are scaled to size 1."""
NEWTON_VARIABLES = 40
_SMALL_WORK = 200_000
"""A problem is small if it has at most `NEWTON_VARIABLES` variables, and its `work` is at most this."""
_ROUGH_REACH, _SHARP_REACH = 1e6, 1e3
"""A variable may move by this many times its size in a rough run, and in a sharp one.

With that limit, a run on an unbounded problem still ends at a feasible point.
"""
_FLATTEST = 1e-3
"""A polynomial is never divided by less than this share of the size of its terms."""


class LocalSolver:
    """Minimizes one problem in n variables locally, from any starts.

    `polynomials` holds the objective, the general inequalities, and then the equalities. `inequalities` is the number
    of those general ones. An inequality that only bounds one variable is passed to the solver as a bound instead.
    """

    def __init__(
        self, objective: Polynomial, inequalities: Sequence[Polynomial], equalities: Sequence[Polynomial], n: int
    ) -> None:
        general = [g for g in inequalities if not read_bound(g)]
        self.polynomials, self.inequalities = FloatPolynomials.of([objective, *general, *equalities], n), len(general)
        self._program = NonlinearProgram(self.polynomials, len(general))
        self._lower, self._upper = float_limits(list(box_from(range(n), inequalities).values()))
        self.work = self._program.hessian_work + n * n * (n + self.polynomials.count) // 16
        """Roughly, the operations of one iteration from one start."""
        self.is_small = n <= NEWTON_VARIABLES and self.work <= _SMALL_WORK
        self._is_constrained = bool(inequalities or equalities)

    @property
    def uses_newton(self) -> bool:
        return self.is_small and not self._is_constrained

    def minimize(
        self, starts: Floats, sizes: Floats, used: Mask, tolerance: float, prefers_interior: bool = False
    ) -> Floats:
        """Returns the point where the run from each start ends.

        Each run has one row in `starts`, `sizes` and `used`. `used` says which of `polynomials` count in that run.
        """
        if not starts.size:
            return starts
        if self.uses_newton:
            return newton.minimize(self.polynomials, starts, sizes, tolerance)
        runs = [self._run(*row, tolerance, prefers_interior) for row in zip(starts, sizes, used, strict=True)]
        return np.array(isolation.solve_runs(self._program, runs)) * sizes

    def _run(self, start: Floats, sizes: Floats, used: Mask, tolerance: float, prefers_interior: bool) -> Run:
        """Returns the run from one start, with each polynomial weighted so that it varies by about 1 there."""
        polynomials, x = self.polynomials, np.clip(start, self._lower, self._upper)
        # Where terms cancel, a polynomial is far flatter than their sizes suggest.
        magnitudes = polynomials.magnitudes(sizes)
        units = np.clip(
            polynomials.slopes(x, sizes) + np.abs(polynomials.values(x)), _FLATTEST * magnitudes, magnitudes
        )
        weights = np.where(used & (units > np.finfo(float).tiny), 1 / units, 0.0)
        # The objective is a sum over the variables, and each of its slopes should be near 1.
        weights[0] *= len(x)
        z = x / sizes
        reach = _ROUGH_REACH if tolerance >= ROUGH else _SHARP_REACH
        lower, upper = np.maximum(self._lower / sizes, z - reach), np.minimum(self._upper / sizes, z + reach)
        return Run(z, lower, upper, sizes, weights, tolerance, prefers_interior)


def float_limits(box: Sequence[Interval]) -> tuple[Floats, Floats]:
    """Returns the lower and the upper ends of the intervals as floats, with ±∞ where an end is missing."""
    low, high = np.full(len(box), -np.inf), np.full(len(box), np.inf)
    for v, side in enumerate(box):
        if side.low is not None:
            low[v] = float(side.low)
        if side.high is not None:
            high[v] = float(side.high)
    return low, high
