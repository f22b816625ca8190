"""Krawczyk's test: a proof that equations have a true solution in a small box."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.rational import derivative
from explorer.relaxation.results.bound import Floats

_ROUNDING = 2.0**-50
"""Eight times the relative error of one operation in floating point."""
_CONTRACTION = 0.5
"""The theorem needs 1. The rest covers underflow, and the rounding of the sums of sizes, which cannot cancel."""
_COLUMNS_AT_ONCE = 256


def variation(polynomial: Polynomial, centre: Sequence[Fraction], radii: Sequence[Fraction]) -> Fraction:
    """Theorem: in the box, the polynomial differs from its value at the centre by at most this.

    Expanded at the centre, each term is at most the same term of |p|(|centre| + radii), where |p| has the absolute
    values of the coefficients (Cauchy's method of majorants).
    """
    majorant = Polynomial({m: abs(c) for m, c in polynomial.items() if any(radii[v] for v in m)})
    near = {v: abs(centre[v]) for v in majorant.variables}
    return majorant.at({v: size + radii[v] for v, size in near.items()}) - majorant.at(near)


def holds_solution(equations: Sequence[Polynomial], centre: Sequence[Fraction], radii: Sequence[Fraction]) -> bool:
    """Whether the box is shown to hold a common zero. There may be more variables than equations.

    Theorem (Krawczyk, 1969, with the preconditioner on the right). Scale the box to |z| ≤ 1, in the maximum norm.
    Let |F(z) − Jz| ≤ e there, for a matrix J, and let C be any matrix with ‖I − JC‖ + e‖C‖ ≤ 1. Then y − F(Cy) maps
    the cube |y| ≤ 1/‖C‖ into itself. By Brouwer's theorem it has a fixed point, and z = Cy is a zero of F.

    >>> two = [Polynomial({(0, 0): 1, (): -2})]
    >>> [holds_solution(two, [Fraction(1414, 1000)], [Fraction(1, size)]) for size in (1000, 10000)]
    [True, False]
    """
    entries: dict[tuple[int, int], float] = {}
    error = Fraction(0)
    for row, h in enumerate(equations):
        slopes = {v: derivative(h, v) for v in h.variables if radii[v]}
        middle = {v: slope.at(centre) * radii[v] for v, slope in slopes.items()}
        unit = sum(map(abs, middle.values()))
        if not unit:
            return False
        # By the mean value theorem. Dividing by `unit` gives every row of J the norm 1.
        remainder = abs(h.at(centre)) + sum(variation(s, centre, radii) * radii[v] for v, s in slopes.items())
        error = max(error, remainder / unit)
        entries |= {(row, v): float(slope / unit) for v, slope in middle.items()}
    if not equations:
        return True
    jacobian = sparse.csr_array((list(entries.values()), np.array(list(entries)).T), (len(equations), len(centre)))
    try:
        return error < 1 and contracts(jacobian, _right_inverse(jacobian), float(error))
    except RuntimeError:  # SuperLU's word for a singular matrix.
        return False


def contracts(jacobian: sparse.csr_array, inverse: Iterable[Floats], error: float) -> bool:
    """Whether ‖I − JC‖ + e‖C‖ ≤ 1 is certain. C comes in groups of columns, and each row of J has a norm near 1.

    A dot product of n terms in floating point is off by at most about n·2⁻⁵³·|a|·|b|, in whatever order it is summed
    (Higham, Accuracy and Stability of Numerical Algorithms, section 3.1). That and the rounding of J are added to e.
    """
    count, n = jacobian.shape
    defect, sizes, first = np.zeros(count), np.zeros(n), 0
    with np.errstate(all="ignore"):
        for columns in inverse:
            defect += np.abs(np.eye(count, columns.shape[1], -first) - jacobian @ columns).sum(axis=1)
            sizes += np.abs(columns).sum(axis=1)
            first += columns.shape[1]
        return first == count and bool(defect.max() + (error + n * _ROUNDING) * sizes.max() <= _CONTRACTION)


def _right_inverse(jacobian: sparse.csr_array) -> Iterator[Floats]:
    """About Jᵀ(JJᵀ)⁻¹, a few columns at a time to save memory. The proof does not depend on its accuracy."""
    count, n = jacobian.shape
    factors = splu(sparse.block_array([[sparse.eye_array(n), jacobian.T], [jacobian, None]], format="csc"))
    for first in range(0, count, _COLUMNS_AT_ONCE):
        yield factors.solve(np.eye(n + count, min(_COLUMNS_AT_ONCE, count - first), -n - first))[:n]
