"""Scaling of variables, constraints and objective. It keeps the sparsity pattern.

Scales are held as exponents of two: they cannot overflow, and whole ones are exact in floating point. `scaled` applies
a scale to an SDP, and the functions named `…_scale` are different rules for choosing one. `point` is always the best
feasible point known, if there is one.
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
_DAMPING, _FREE_WEIGHT = 0.1, 1e3
"""In `balanced_scale`: how strongly the exponents are drawn to 0, and how much less so each polynomial's factor is."""
_LSQR_TOLERANCE, _LSQR_ITERATIONS = 1e-10, 500
_LARGEST_EXPONENT = 1000
"""Powers of two up to this, and their reciprocals, are within the range of doubles."""
_ACCIDENTAL_EXPONENT = 3
"""The coefficients of ordinary problems suggest exponents up to this by accident."""
_NEAR_ZERO_BITS = 12
"""A coordinate this many powers of two below its guessed size is taken for 0, which says nothing about its scale."""
_LEAST_LEVEL_SHIFT = -8
"""`levelled_scale` does not follow a point whose size calls for a lower shift than this. It is taken for the origin."""
_SHORT_OF_BALANCE = 0.5
"""A minimizer is guessed to lie this many powers of two short of where the top terms take over."""
_LEAST_MOMENT_SHIFT = -3.0
"""The moments of one solution lower a variable's exponent by at most this much."""


@dataclass(frozen=True, eq=False)
class Scaled:
    """A program whose target and columns have entries near 1, with the exponents that undo it."""

    program: Program
    scale: Scale
    rows: Floats
    """For each moment, the e for which scaling the variables multiplies its monomial by 2^e."""
    gram: Floats
    """For each column of the program's `gram`, the exponent of the power of two that it was divided by."""
    free: Floats
    """The same for each column of its `free`."""
    objective: int
    """The same for its target."""
    size: float
    """The largest coefficient of the objective, to a factor of 2, once the variables are scaled."""

    @property
    def unit(self) -> float:
        """What 1 of the scaled objective is in the user's units."""
        return _clipped_power(self.objective)


def _clipped_power(exponent: int) -> float:
    """2^exponent, kept within the range of doubles."""
    return math.ldexp(1.0, max(-_LARGEST_EXPONENT, min(_LARGEST_EXPONENT, exponent)))


def shifted(values: Floats, exponents: Floats) -> Floats:
    """Returns values · 2^exponents, which is exact for whole exponents unless it leaves the range of doubles."""
    whole = np.floor(exponents)
    with np.errstate(over="ignore"):
        return np.ldexp(values * np.exp2(exponents - whole), whole.astype(np.int64))


def scaled(program: Program, scale: Scale, lift: int = 0) -> Scaled:
    """Returns the program in the scaled variables, with the largest entry of each column near 1.

    The largest entry of the target becomes about 2^lift.
    """
    rows = program.exponents @ np.array(scale[: program.exponents.shape[1]], dtype=float)

    def normalized(matrix: sparse.csc_array) -> tuple[sparse.csc_array, Floats]:
        # A column is a constraint times a monomial, so this scales each block by a congruence and it stays PSD.
        lengths = np.diff(matrix.indptr)
        sizes = np.frexp(matrix.data)[1] - 1 + rows[matrix.indices]
        columns = np.zeros(matrix.shape[1])
        if len(sizes):
            columns[lengths > 0] = np.maximum.reduceat(sizes, matrix.indptr[:-1][lengths > 0])
        data = shifted(matrix.data, rows[matrix.indices] - np.repeat(columns, lengths))
        # SciPy sorts indices in place, which would scramble another matrix that shared them.
        return sparse.csc_array((data, matrix.indices.copy(), matrix.indptr), matrix.shape), columns

    (gram, gram_exponents), (free, free_exponents) = normalized(program.gram), normalized(program.free)
    present = program.target != 0
    largest = 0
    if present.any():
        largest = round((np.frexp(program.target)[1] - 1 + rows)[present].max())
    result = replace(program, gram=gram, free=free, target=shifted(program.target, rows - largest + lift))
    return Scaled(result, scale, rows, gram_exponents, free_exponents, largest - lift, _clipped_power(largest))


def radii(problem: Problem) -> dict[int, float]:
    """Returns an upper bound on |x| for each variable that an interval, a ball or a similar constraint encloses.

    The bounds are in floating point, and serve only for scaling.
    """
    lower: dict[int, float] = {}
    upper: dict[int, float] = {}
    for g in (*problem.constraints, *(-h for h in problem.equalities)):
        terms = [monomial for monomial in g if monomial]
        if terms and all(is_even(m) and g[m] < 0 for m in terms) and g.coefficient(()) > 0:
            # A constant minus even terms, like a ball, bounds each pure power among those terms.
            for m in terms:
                if len(set(m)) == 1:
                    radius = 2.0 ** min(_LARGEST_EXPONENT, (_log2(g, ()) - _log2(g, m)) / len(m))
                    lower[m[0]], upper[m[0]] = (
                        max(lower.get(m[0], -radius), -radius),
                        min(upper.get(m[0], radius), radius),
                    )
        elif len(g.variables) == 1 and g.degree <= 2:
            (v,) = g.variables
            a, b, c = (float(g.coefficient((v,) * e) / max(map(abs, g.values()))) for e in (2, 1, 0))
            if a < 0 and b * b >= 4 * a * c:
                ends = sorted((-b + sign * math.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1))
            elif a == 0 and b > 0:
                ends = [-c / b, math.inf]
            elif a == 0 and b < 0:
                ends = [-math.inf, -c / b]
            else:
                continue
            lower[v], upper[v] = max(lower.get(v, -math.inf), ends[0]), min(upper.get(v, math.inf), ends[1])
    found = {v: max(abs(lower[v]), abs(upper[v])) for v in lower}
    return {v: radius for v, radius in found.items() if 0 < radius < math.inf}


def _log2(polynomial: Polynomial, monomial: tuple[int, ...]) -> float:
    """Returns log₂ of the size of the monomial's coefficient, even if that is too large for a float."""
    return math.log2(abs(polynomial[monomial].numerator)) - math.log2(polynomial[monomial].denominator)


def balanced_scale(problem: Problem) -> Scale:
    """Returns the scale that makes each polynomial's coefficients most nearly equal, by least squares on their logs."""
    n = len(problem.variables)
    rows: list[int] = []
    columns: list[int] = []
    sizes: list[float] = []
    for number, polynomial in enumerate((problem.objective, *problem.constraints)):
        for monomial in polynomial:
            if monomial or number:  # The objective's constant says nothing about the variables.
                columns += [*monomial, n + number]
                rows += [len(sizes)] * (len(monomial) + 1)
                sizes.append(-_log2(polynomial, monomial))
    if not sizes:
        return (0,) * n
    shape = len(sizes), n + 1 + len(problem.constraints)
    # The factor of each polynomial is nearly free; the damping holds back only the variables.
    values = np.where(np.array(columns) < n, 1.0, _FREE_WEIGHT)
    matrix = sparse.csr_array((values, (rows, columns)), shape)
    solution, *_ = lsqr(
        matrix, np.array(sizes), damp=_DAMPING, atol=_LSQR_TOLERANCE, btol=_LSQR_TOLERANCE, iter_lim=_LSQR_ITERATIONS
    )
    return tuple(np.rint(solution[:n]).astype(int).tolist())


def initial_scale(problem: Problem, point: Floats | None) -> Scale:
    """Returns the usual scale.

    It takes each variable's size from the point if that is large, and otherwise from the variable's bounds or the
    coefficients.
    """
    balanced, enclosing = balanced_scale(problem), radii(problem)
    exponents = []
    for v, guess in enumerate(balanced):
        size = -math.inf
        if point is not None and point[v]:
            size = math.log2(abs(point[v]))
        exponent = float(guess) if abs(guess) > _ACCIDENTAL_EXPONENT else 0.0
        if v in enclosing and point is None:
            exponent = math.log2(enclosing[v])
        elif v in enclosing:
            exponent = min(exponent, math.log2(enclosing[v]))
        # The point's own size wins if it is larger, or if it is smaller than a large guess without being nearly 0.
        if size > exponent or (exponent > 0 and size > exponent - _NEAR_ZERO_BITS):
            exponent = size
        exponents.append(round(exponent))
    return tuple(exponents)


def levelled_scale(problem: Problem, point: Floats | None) -> Scale | None:
    """Returns the scale that equalizes the objective's pure powers of top degree, and puts the point in the unit box.

    Returns None unless most variables have such a power, and also if there are constraints and no point.

    A first-order solver is far more sensitive to scale than an interior-point one. On the paper's random problems, this
    scale takes a tenth of the iterations that the nearest powers of two do.
    """
    f, n = problem.objective, len(problem.variables)
    known = {v: -_log2(f, (v,) * f.degree) / f.degree for v in range(n) if f.degree and (v,) * f.degree in f}
    if (point is None and problem.constraints) or 2 * len(known) <= n:
        return None
    exponents = np.array([known.get(v, np.median(list(known.values()))) for v in range(n)])
    with np.errstate(divide="ignore"):
        if point is None:
            shift = _minimizer_exponent(problem.minimized, exponents)
        else:
            shift = (np.log2(np.abs(point)) - exponents).max()
    if shift > _LEAST_LEVEL_SHIFT:
        exponents += shift
    for v, radius in radii(problem).items():
        exponents[v] = min(exponents[v], math.log2(radius))
    return tuple(exponents.tolist())


def _minimizer_exponent(f: Polynomial, exponents: Floats) -> float:
    """Returns a guess at log₂ of a minimizer's size, in the variables scaled by these exponents.

    It is just short of where the terms of top degree outgrow every lower term that can be negative.
    """
    logs = exponents.tolist()
    falling = (m for m in f if 0 < len(m) < f.degree and (f[m] < 0 or not is_even(m)))
    balances = ((_log2(f, m) + sum(logs[v] for v in m)) / (f.degree - len(m)) for m in falling)
    return max(balances, default=0.0) - _SHORT_OF_BALANCE


def scale_from_moments(scale: Scale, program: Program, moments: Floats) -> Scale:
    """Returns the scale corrected by a solution in it: by the moment of the highest even power of each variable."""
    sizes: dict[int, float] = {}
    for monomial, moment in sorted(zip(program.moments, moments.tolist(), strict=True), key=lambda pair: len(pair[0])):
        if monomial and monomial[0] == monomial[-1] and len(monomial) % 2 == 0 and 0 < moment < math.inf:
            sizes[monomial[0]] = math.log2(moment) / len(monomial)
    return tuple(exponent + round(max(_LEAST_MOMENT_SHIFT, sizes.get(v, 0.0))) for v, exponent in enumerate(scale))
