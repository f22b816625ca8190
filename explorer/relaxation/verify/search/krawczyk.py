"""Krawczyk's test in exact arithmetic: a proof that equations have a true solution in a small box."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.verify.rational import derivative, from_flint, to_flint, value_at


def variation(polynomial: Polynomial, centre: Sequence[Fraction], radii: Sequence[Fraction]) -> Fraction:
    """The most by which the polynomial differs, in the box, from its value at the centre."""
    moving = Polynomial({m: abs(c) for m, c in polynomial.items() if any(radii[v] for v in m)})
    sizes = [abs(c) for c in centre]
    return value_at(moving, [size + r for size, r in zip(sizes, radii, strict=True)]) - value_at(moving, sizes)


def holds_solution(equations: Sequence[Polynomial], centre: Sequence[Fraction], radii: Sequence[Fraction]) -> bool:
    """Whether the box is shown to hold a common zero. It must have as many radii above 0 as there are equations.

    With C near the inverse of the Jacobian J, the map x − C·F(x) takes the box into itself if
    |C·F(centre)| + |I − C·J(box)|·r < r. It then has a fixed point, and C is invertible, so F vanishes there.

    >>> two = [Polynomial({(0, 0): 1, (): -2})]
    >>> [holds_solution(two, [Fraction(1414, 1000)], [Fraction(1, size)]) for size in (1000, 10000)]
    [True, False]
    """
    moving = [v for v, radius in enumerate(radii) if radius]
    if len(moving) != len(equations):
        return False
    zero = Polynomial()
    slopes = [[derivative(h, v) if v in used else zero for v in moving] for h in equations for used in [h.variables]]
    middle = [[value_at(slope, centre) if slope else Fraction(0) for slope in row] for row in slopes]
    spread = [[variation(slope, centre, radii) if slope else Fraction(0) for slope in row] for row in slopes]
    try:
        guess = np.linalg.inv(np.array(middle, dtype=float))
        inverse = _matrix([list(map(Fraction, row)) for row in guess.tolist()])
    except (np.linalg.LinAlgError, OverflowError, ValueError):
        return False
    r = _matrix([[radii[v]] for v in moving])
    identity = _matrix([[Fraction(u == v) for u in moving] for v in moving])
    offset = _absolute(inverse * _matrix([[value_at(h, centre)] for h in equations]))
    reach = offset + _absolute(identity - inverse * _matrix(middle)) * r + _absolute(inverse) * (_matrix(spread) * r)
    return all(from_flint(far) < radii[v] for far, v in zip(reach.entries(), moving, strict=True))


def _matrix(rows: list[list[Fraction]]) -> Any:
    return fmpq_mat([list(map(to_flint, row)) for row in rows])


def _absolute(matrix: Any) -> Any:
    return fmpq_mat(matrix.nrows(), matrix.ncols(), list(map(abs, matrix.entries())))
