"""Measures a solver's answer against the SDP itself, and estimates its error. docs/verdicts.md gives the reasoning.

These checks are numerical and prove nothing. As in `Program`, q holds the entries of the Gram matrices, t the bound λ
and then the coefficients of the equalities' multipliers, and y the moments.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import normalized
from explorer.relaxation.results.bound import Checks, Floats
from explorer.relaxation.results.tolerances import (
    ACCEPTABLE,
    DESCENT_BALANCE,
    DESCENT_EIGENVALUE,
    DESCENT_FALL,
    DESCENT_NOISE,
    FINE_DETAIL,
    LARGEST_MOMENT,
    LARGEST_MOMENT_ERROR,
    LARGEST_RESIDUAL,
    ROUNDING,
    SAFETY,
)
from explorer.relaxation.sdp.program import TINY, Answer, Program
from explorer.relaxation.sdp.scaling import Scaled, shifted

_LSQR_TOLERANCE = 1e-14
_SIMPLE_DENOMINATOR = 100
"""A fraction is simple if its denominator is at most this."""


@dataclass(frozen=True, eq=False)
class Measured:
    """A solver's answer, with the value that it gives, an estimate of that value's error, and the checks' results.

    `value` and `error` are in the user's units, for the minimized objective. The vectors q, t and y stay scaled.
    """

    scaled: Scaled
    q: Floats
    t: Floats
    y: Floats
    value: float
    error: float
    checks: Checks
    fault: str
    """A phrase that names a check that failed whatever the error estimate is. It is empty if none did."""

    @cached_property
    def size(self) -> float:
        """What the error is relative to: the value, or near 0 the objective's scale up to 1.

        A constant in the objective can make the value as large as it likes, and must not loosen any tolerance. So the
        value counts only up to the size of the terms that vary.
        """
        with np.errstate(all="ignore"):
            varying_terms = float(np.abs(self.scaled.program.target) @ np.maximum(1, np.abs(self.y))) * self.scaled.unit
        return max(min(abs(self.value), varying_terms), min(1.0, self.scaled.size))

    @property
    def relative(self) -> float:
        """The error relative to the size, without the rounding of the value itself, which no solver can lessen."""
        return max(0.0, self.error - 2 * ROUNDING * abs(self.value)) / self.size


def positive_part(program: Program, entries: Floats) -> tuple[Floats, float]:
    """Returns the entries with each block projected onto the PSD cone, and the least eigenvalue before that."""
    result, least = entries.copy(), np.inf
    for stack in program.stacks:
        values, vectors = np.linalg.eigh(entries[stack.positions])
        least = min(least, values.min())
        # Subtracting the negative part leaves a PSD block bit for bit as it is.
        result[stack.entries] -= stack.flatten((vectors * np.minimum(values, 0)[:, None, :]) @ vectors.swapaxes(1, 2))
    if not program.stacks:
        return result, 0.0
    return result, float(least)


def residual(program: Program, q: Floats, t: Floats) -> Floats:
    """Returns, for each moment, the coefficient by which the identity f − λ = SOS + multipliers is missed."""
    return program.target - program.gram @ (program.repeats * q) - program.free @ t


def _magnitudes(program: Program, q: Floats, t: Floats) -> Floats:
    """Returns, for each moment, the sum of the sizes of the terms in its equation.

    Rounding errors are relative to it.
    """
    return np.abs(program.target) + abs(program.gram) @ np.abs(program.repeats * q) + abs(program.free) @ np.abs(t)


def measure(scaled: Scaled, answer: Answer, constant: float, point: Floats | None) -> Measured:
    """Returns the answer's value and error, from what its Gram matrices prove and what its moments attain.

    `constant` is the objective's constant term, which the program leaves out. `point` is the best feasible point known.

    With PSD blocks, f - λ = SOS + r holds exactly for the residual r, so the value is at least λ + r·y at the optimal
    moments y. It is at most f·y, plus the infeasibility of y, weighted by the Gram matrices as its multipliers.
    """
    program, unit = scaled.program, scaled.unit
    q, least_gram = positive_part(program, answer.q)
    t, y = answer.t.copy(), answer.y
    r = residual(program, q, t)
    # The residual's constant term is absorbed in λ.
    t[0] += r[0]
    r[0] = 0
    entries = program.gram.T @ y
    repaired, least_moment = positive_part(program, entries)
    equations = program.free.T @ y - program.gain
    infeasibility = abs((program.repeats * q) @ (repaired - entries)) + np.abs(t) @ np.abs(equations)
    # How far the residual can move the value, at the solver's moments or at those of the best point.
    drift = np.abs(r) @ np.abs(y)
    if point is not None:
        drift = max(drift, np.abs(r) @ np.abs(program.moments_at(shifted(point, -np.array(scaled.scale, dtype=float)))))
    rounding = ROUNDING * (1 + np.abs(scaled.rows).max()) * (_magnitudes(program, q, t) @ np.abs(y))
    value, attained = t[0] + r @ y, program.target @ y
    error = abs(attained - value) + SAFETY * (drift + infeasibility) + rounding
    largest_residual, largest_moment = float(np.abs(r).max()) * unit / scaled.size, float(np.abs(y).max())
    fault = ""
    if not np.isfinite(error * unit) or largest_moment > LARGEST_MOMENT:
        fault = f"its moments grow to {largest_moment:.0e}, as they do when there is no bound"
    elif largest_residual > LARGEST_RESIDUAL:
        fault = f"its polynomial identity is off by {largest_residual:.0e} of the largest coefficient"
    elif min(least_moment, -np.abs(equations).max()) < -LARGEST_MOMENT_ERROR * max(1, largest_moment):
        fault = "its moments are not feasible"
    with np.errstate(over="ignore"):
        checks = Checks(
            residual=float(np.abs(shifted(r, scaled.objective - scaled.rows)).max()),
            least_gram_eigenvalue=least_gram * unit,
            least_moment_eigenvalue=least_moment,
            duality_gap=float(attained - t[0]) * unit,
            largest_moment=float(np.abs(shifted(y, scaled.rows)).max()),
        )
    total = float(value) * unit + constant
    return Measured(
        scaled, q, t, y, total, float(error) * unit + ROUNDING * (abs(total) + abs(constant)), checks, fault
    )


def has_fine_detail(problem: Problem) -> bool:
    """Whether a constraint differs from a simpler one by less than a solver's tolerance, as x² ≥ 10⁻⁹ does from x² ≥ 0.

    An answer may then belong to the simpler problem and pass every check, though the true value is far away.
    """
    return is_nearly_simple(map(normalized, problem.constraints), FINE_DETAIL)


def is_nearly_simple(polynomials: Iterable[Polynomial], distance: float) -> bool:
    """Whether some coefficient lies within this distance of a simple fraction, and is not that fraction."""
    coefficients = {c for polynomial in polynomials for c in polynomial.values()}
    return any(0 < abs(c - c.limit_denominator(_SIMPLE_DENOMINATOR)) < distance for c in coefficients)


def descent_program(program: Program) -> Program:
    """Returns the SDP that seeks an improving ray of the moment SDP: feasible moments with y₀ = 0 and f·y = -1.

    Adding ever larger multiples of them to any feasible moments lowers the objective without end, so there is no bound.
    """
    free = sparse.hstack([program.free, sparse.csc_array(program.target[:, None])], format="csc")
    gain = np.append(np.zeros(len(program.gain)), -1.0)
    return replace(program, free=free, gain=gain, target=np.zeros(len(program.target)))


def shows_descent(program: Program, answer: Answer) -> bool:
    """Whether the answer to `descent_program` is an improving ray of the moment SDP, to within rounding.

    The moments of a minimizer far from the origin look like such a ray once they are scaled down. So each test here is
    relative to the size of its own terms, which no scaling can change.
    """
    if answer.claim != "solved":
        return False
    sizes = np.abs(answer.y)
    # Each pass clears the solver's noise below one threshold, restores the equations, and tests what is left.
    for threshold in DESCENT_NOISE:
        y = _with_forced_zeros(program, np.where(sizes > threshold * sizes.max(), answer.y, 0))
        if program.free.shape[1] > 1 and y.any():
            equations = program.free.T.tocsc()[:, y != 0]
            y[y != 0] -= lsqr(equations, equations @ y[y != 0], atol=_LSQR_TOLERANCE, btol=_LSQR_TOLERANCE)[0]
        sums = np.sqrt(abs(program.gram).T @ np.abs(y))
        scales = sums[program.diagonals[0]] * sums[program.diagonals[1]]
        _, least = positive_part(program, (program.gram.T @ y) / np.where(scales > 0, scales, 1))
        balanced = np.abs(program.free.T @ y) <= DESCENT_BALANCE * (abs(program.free).T @ np.abs(y))
        fall = -float(program.target @ y) / (float(np.abs(program.target) @ np.abs(y)) + TINY)
        if balanced.all() and fall > DESCENT_FALL and least >= -DESCENT_EIGENVALUE * min(fall, ACCEPTABLE):
            return True
    return False


def _with_forced_zeros(program: Program, y: Floats) -> Floats:
    """Returns the moments with y₀ = 0, and with 0 for each one in a row of a block whose diagonal entry is then 0."""
    y = y.copy()
    y[0] = 0
    reach = abs(program.gram)
    while True:
        empty = reach.T @ np.abs(y) == 0
        forced = (reach @ (empty[program.diagonals[0]] | empty[program.diagonals[1]]) > 0) & (y != 0)
        if not forced.any():
            return y
        y[forced] = 0
