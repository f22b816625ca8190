"""Krawczyk's test in exact arithmetic: a proof that equations have a true solution in a small box."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.rational import derivative, value_at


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
    slopes = [{v: derivative(h, v) for v in h.variables if radii[v]} for h in equations]
    middle = [{v: value_at(slope, centre) for v, slope in row.items()} for row in slopes]
    try:
        guess = np.linalg.inv(np.array([[row.get(v, 0) for v in moving] for row in middle], dtype=float))
        inverse = [{j: Fraction(c) for j, c in enumerate(row) if c} for row in guess.tolist()]
    except (np.linalg.LinAlgError, OverflowError, ValueError):
        return False
    residuals = [value_at(h, centre) for h in equations]
    spreads = [sum(variation(slope, centre, radii) * radii[v] for v, slope in row.items()) for row in slopes]
    for u, row in zip(moving, inverse, strict=True):
        defect = defaultdict(Fraction, {u: Fraction(1)})
        for j, c in row.items():
            for v, slope in middle[j].items():
                defect[v] -= c * slope
        reach = abs(sum((c * residuals[j] for j, c in row.items()), Fraction(0)))
        reach += sum(abs(c) * radii[v] for v, c in defect.items()) + sum(abs(c) * spreads[j] for j, c in row.items())
        if reach >= radii[u]:
            return False
    return True
