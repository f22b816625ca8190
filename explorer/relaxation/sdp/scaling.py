"""Scaling of variables, constraints and objective. It keeps the sparsity pattern.

Scales are held as exponents of two: they cannot overflow, and whole ones are exact in floating point.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from explorer.algebra.monomial import is_even
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.program import Program

Scale = tuple[float, ...]
"""For each variable, the e of x → 2^e · x."""
_DAMPING, _FREE_WEIGHT, _LSQR_TOLERANCE = 0.1, 1e3, 1e-10


@dataclass(frozen=True, eq=False)
class Scaled:
    """A program whose target and columns have entries near 1, with the exponents that undo it."""

    program: Program
    scale: Scale
    rows: Floats
    gram: Floats
    free: Floats
    objective: int
    size: float
    """The largest coefficient of the objective, to a factor of 2, once the variables are scaled."""

    @property
    def unit(self) -> float:
        """What 1 of the scaled objective is in the user's units."""
        return _clipped_power(self.objective)


def _clipped_power(exponent: int) -> float:
    """2^exponent, kept within the range of doubles."""
    return math.ldexp(1.0, max(-1000, min(1000, exponent)))


def shifted(values: Floats, exponents: Floats) -> Floats:
    """values · 2^exponents"""
    whole = np.floor(exponents)
    with np.errstate(over="ignore"):
        return np.ldexp(values * np.exp2(exponents - whole), whole.astype(np.int64))


def scaled(program: Program, scale: Scale, lift: int = 0) -> Scaled:
    """The largest entry of the target becomes about 2^lift."""
    rows = program.exponents @ np.array(scale[: program.exponents.shape[1]], dtype=float)

    def normalized(matrix: sparse.csc_array) -> tuple[sparse.csc_array, Floats]:
        # A column is a constraint times a monomial, so this scales each block by a congruence and it stays PSD.
        lengths = np.diff(matrix.indptr)
        sizes = np.frexp(matrix.data)[1] - 1 + rows[matrix.indices]
        columns = np.zeros(matrix.shape[1])
        columns[lengths > 0] = np.maximum.reduceat(sizes, matrix.indptr[:-1][lengths > 0]) if len(sizes) else 0
        data = shifted(matrix.data, rows[matrix.indices] - np.repeat(columns, lengths))
        # SciPy sorts indices in place, which would scramble another matrix that shared them.
        return sparse.csc_array((data, matrix.indices.copy(), matrix.indptr), matrix.shape), columns

    (gram, gram_exponents), (free, free_exponents) = normalized(program.gram), normalized(program.free)
    present = program.target != 0
    largest = round((np.frexp(program.target)[1] - 1 + rows)[present].max()) if present.any() else 0
    result = replace(program, gram=gram, free=free, target=shifted(program.target, rows - largest + lift))
    return Scaled(result, scale, rows, gram_exponents, free_exponents, largest - lift, _clipped_power(largest))


def radii(problem: Problem) -> dict[int, float]:
    """A ceiling on |x| for each variable that an interval, a ball or a similar constraint encloses."""
    lower: dict[int, float] = {}
    upper: dict[int, float] = {}
    for g in (*problem.constraints, *(-h for h in problem.equalities)):
        terms = [monomial for monomial in g if monomial]
        if terms and all(is_even(m) and g[m] < 0 for m in terms) and g.coefficient(()) > 0:
            for m in terms:
                if len(set(m)) == 1:
                    radius = 2 ** min(1000.0, (_log2(g, ()) - _log2(g, m)) / len(m))
                    lower[m[0]], upper[m[0]] = (
                        max(lower.get(m[0], -radius), -radius),
                        min(upper.get(m[0], radius), radius),
                    )
        elif len(g.variables) == 1 and g.degree <= 2:
            (v,) = g.variables
            a, b, c = (float(g.coefficient((v,) * e) / max(map(abs, g.values()))) for e in (2, 1, 0))
            if a < 0 and b * b >= 4 * a * c:
                ends = sorted((-b + sign * math.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1))
            elif a == 0 and b != 0:
                ends = [-c / b, math.inf] if b > 0 else [-math.inf, -c / b]
            else:
                continue
            lower[v], upper[v] = max(lower.get(v, -math.inf), ends[0]), min(upper.get(v, math.inf), ends[1])
    found = {v: max(abs(lower[v]), abs(upper[v])) for v in lower}
    return {v: radius for v, radius in found.items() if 0 < radius < math.inf}


def _log2(polynomial: Polynomial, monomial: tuple[int, ...]) -> float:
    return math.log2(abs(polynomial[monomial].numerator)) - math.log2(polynomial[monomial].denominator)


def balanced_scale(problem: Problem) -> Scale:
    """Makes the coefficients of each polynomial as equal as they can be, in least squares on their logarithms."""
    n = len(problem.variables)
    rows: list[int] = []
    columns: list[int] = []
    sizes: list[float] = []
    for number, polynomial in enumerate((problem.objective, *problem.constraints)):
        for monomial in polynomial:
            if monomial or number:
                columns += [*monomial, n + number]
                rows += [len(sizes)] * (len(monomial) + 1)
                sizes.append(-_log2(polynomial, monomial))
    if not sizes:
        return (0,) * n
    shape = len(sizes), n + 1 + len(problem.constraints)
    # The factor of each polynomial is nearly free; the damping holds back only the variables.
    values = np.where(np.array(columns) < n, 1.0, _FREE_WEIGHT)
    matrix = sparse.csr_array((values, (rows, columns)), shape)
    exponents = lsqr(matrix, np.array(sizes), damp=_DAMPING, atol=_LSQR_TOLERANCE, btol=_LSQR_TOLERANCE, iter_lim=500)[
        0
    ][:n]
    return tuple(np.rint(exponents).astype(int).tolist())


def initial_scale(problem: Problem, point: Floats | None) -> Scale:
    """The size of each variable: by the best point if it is large, else by its bounds or the coefficients."""
    balanced, enclosing = balanced_scale(problem), radii(problem)
    exponents = []
    for v, guess in enumerate(balanced):
        size = math.log2(abs(point[v])) if point is not None and point[v] else -math.inf
        # Coefficients of ordinary problems suggest scales up to 8 by accident.
        exponent = float(guess) if abs(guess) > 3 else 0.0
        if v in enclosing:
            exponent = min(exponent, math.log2(enclosing[v])) if point is not None else math.log2(enclosing[v])
        # The point's own size wins if it is larger, or if it is smaller than a large guess without being nearly 0.
        if size > exponent or (exponent > 0 and size > exponent - 12):
            exponent = size
        exponents.append(round(exponent))
    return tuple(exponents)


def levelled_scale(problem: Problem, point: Floats | None) -> Scale | None:
    """Makes the pure powers of top degree equal, and brings the point into the unit box, if most variables have one.

    A first-order solver is far more sensitive to scale than an interior-point one: on the paper's random problems
    this takes a tenth of the iterations of the nearest powers of two. Without constraints the point may be missing.
    """
    f, n = problem.objective, len(problem.variables)
    known = {v: -_log2(f, (v,) * f.degree) / f.degree for v in range(n) if f.degree and (v,) * f.degree in f}
    if (point is None and problem.constraints) or 2 * len(known) <= n:
        return None
    exponents = np.array([known.get(v, np.median(list(known.values()))) for v in range(n)])
    with np.errstate(divide="ignore"):
        reach = (
            _minimizer_exponent(problem.minimized, exponents)
            if point is None
            else (np.log2(np.abs(point)) - exponents).max()
        )
    exponents += reach if reach > -8 else 0
    for v, radius in radii(problem).items():
        exponents[v] = min(exponents[v], math.log2(radius))
    return tuple(exponents.tolist())


def _minimizer_exponent(f: Polynomial, exponents: Floats) -> float:
    """A guess at log₂ of a minimizer's size: just short of where the top terms outgrow each that can be negative."""
    logs = exponents.tolist()
    falling = (m for m in f if 0 < len(m) < f.degree and (f[m] < 0 or not is_even(m)))
    return max(((_log2(f, m) + sum(logs[v] for v in m)) / (f.degree - len(m)) for m in falling), default=0.0) - 0.5


def scale_from_moments(scale: Scale, program: Program, moments: Floats) -> Scale:
    """Moves the scale to the size that a solution's highest even moments suggest."""
    sizes: dict[int, float] = {}
    for monomial, moment in sorted(zip(program.moments, moments.tolist(), strict=True), key=lambda pair: len(pair[0])):
        if monomial and monomial[0] == monomial[-1] and len(monomial) % 2 == 0 and 0 < moment < math.inf:
            sizes[monomial[0]] = math.log2(moment) / len(monomial)
    return tuple(exponent + round(max(-3.0, sizes.get(v, 0.0))) for v, exponent in enumerate(scale))
