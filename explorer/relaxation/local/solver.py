"""Local minimization from many starts: scales each run, and hands it to a solver. Its answers are not trusted."""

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
"""Tolerances, in variables and constraints that are scaled to size 1."""
NEWTON_VARIABLES = 40
_SMALL_WORK = 200_000
_ROUGH_REACH, _SHARP_REACH = 1e6, 1e3
"""How many of its sizes a variable may move. On an unbounded problem, the run then ends at a feasible point."""
_FLATTEST = 1e-3
"""A polynomial's unit is at least this share of the size of its terms."""


class LocalSolver:
    """`polynomials` are the objective, the inequalities that are no bounds on one variable, and the equalities."""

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
        """One point for each start, a row. `sizes` scales its variables, and `used` says which polynomials count."""
        if not starts.size:
            return starts
        if self.uses_newton:
            return newton.minimize(self.polynomials, starts, sizes, tolerance)
        runs = [self._run(*row, tolerance, prefers_interior) for row in zip(starts, sizes, used, strict=True)]
        return np.array(isolation.solve_runs(self._program, runs)) * sizes

    def _run(self, start: Floats, sizes: Floats, used: Mask, tolerance: float, prefers_interior: bool) -> Run:
        polynomials, x = self.polynomials, np.clip(start, self._lower, self._upper)
        # Where terms cancel, a polynomial is far flatter than their sizes suggest.
        magnitudes = polynomials.magnitudes(sizes)
        units = np.clip(
            polynomials.slopes(x, sizes) + np.abs(polynomials.values(x)), _FLATTEST * magnitudes, magnitudes
        )
        weights = np.where(used & (units > np.finfo(float).tiny), 1 / units, 0.0)
        # The objective is a sum over the variables, and each of its slopes should be near 1.
        weights[0] *= len(x)
        z, reach = x / sizes, _ROUGH_REACH if tolerance >= ROUGH else _SHARP_REACH
        lower, upper = np.maximum(self._lower / sizes, z - reach), np.minimum(self._upper / sizes, z + reach)
        return Run(z, lower, upper, sizes, weights, tolerance, prefers_interior)


def float_limits(box: Sequence[Interval]) -> tuple[Floats, Floats]:
    low = [-np.inf if side.low is None else float(side.low) for side in box]
    high = [np.inf if side.high is None else float(side.high) for side in box]
    return np.array(low, dtype=float), np.array(high, dtype=float)
