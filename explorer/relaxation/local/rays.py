"""Rays along which the objective falls without end. Floating point proposes, exact arithmetic decides."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import lcm

import numpy as np
from scipy.optimize import minimize

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.local.numeric import NumericSystem
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.point import Ray
from explorer.relaxation.sdp.scaling import radii

_EXACT_WORK = 6_000
"""The number of terms that may be expanded along candidate rays."""


def find_ray(problem: Problem, point: Floats | None) -> Ray | None:
    """Tries axes, diagonals and the lowest directions of the top-degree form, from 0 and from the best point."""
    n, f = len(problem.variables), problem.minimized
    free = np.ones(n)
    free[list(radii(problem))] = 0
    if not f.degree or not free.any():
        return None
    top = NumericSystem([Polynomial({m: c for m, c in f.items() if len(m) == f.degree})], n)
    starts = [(Fraction(0),) * n]
    if point is not None and 0 < np.abs(point).max() < 1e300:
        size = np.abs(point).max()
        starts.append(tuple(Fraction(x if abs(x) < 1e3 or size < 1e3 else 0).limit_denominator(100) for x in point))
    if n <= 4:
        starts += [(Fraction(1),) * n, (Fraction(-1),) * n]
    work = _EXACT_WORK
    with np.errstate(all="ignore"):
        for direction in dict.fromkeys(_directions(top, free, point)):
            floats = np.array(direction, dtype=float)
            if not floats.any() or top.values(floats)[0] > 1e-9 * top.magnitudes(floats)[0]:
                continue
            for start in starts:
                if is_ray(problem, Ray(start, direction)):
                    return Ray(start, direction)
                work -= len(f)
                if work < 0:
                    return None
    return None


def _directions(top: NumericSystem, free: Floats, point: Floats | None) -> Iterator[tuple[Fraction, ...]]:
    n = len(free)

    def rational(vector: Floats) -> Iterator[tuple[Fraction, ...]]:
        vector = vector * free
        if np.isfinite(vector).all() and vector.any():
            for denominator in (1, 12, 1000, 10**9):
                near = [Fraction(x).limit_denominator(denominator) for x in (vector / np.abs(vector).max()).tolist()]
                yield from (tuple(near), tuple(-x for x in near))

    zero = (Fraction(0),) * n
    for v in np.flatnonzero(free)[:20].tolist():
        yield from ((*zero[:v], Fraction(sign), *zero[v + 1 :]) for sign in (1, -1))
    if n <= 4:
        yield from product(*([Fraction(1), Fraction(-1), Fraction(0)] if f else [Fraction(0)] for f in free))
    if point is not None:
        yield from rational(point)
    unit = top.magnitudes(np.ones(n))[0]

    def on_sphere(z: Floats) -> tuple[float, Floats]:
        length = np.linalg.norm(z)
        slope = top.jacobian(z / length)[0] / unit
        return top.values(z / length)[0] / unit, free * (slope - z * (slope @ z) / length**2) / length

    for start in np.random.default_rng(0).normal(size=(3 if n <= 20 else 1, n)):
        options = {"maxiter": 60 if n <= 20 else 15, "ftol": 0.0, "gtol": 1e-12}
        yield from rational(minimize(on_sphere, start * free, jac=True, method="L-BFGS-B", options=options).x)


def along(polynomial: Polynomial, ray: Ray) -> Polynomial:
    """The polynomial at start + t · direction, as a polynomial in t."""
    # In integers, which is many times quicker than in fractions.
    scale, degree = lcm(*(x.denominator for x in (*ray.start, *ray.direction))), polynomial.degree
    unit = lcm(*(c.denominator for c in polynomial.values()))
    lines = [(int(a * scale), int(b * scale)) for a, b in zip(ray.start, ray.direction, strict=True)]
    totals = [0] * (degree + 1)
    for monomial, c in polynomial.items():
        if all(any(lines[variable]) for variable in monomial):
            expanded = [c.numerator * (unit // c.denominator) * scale ** (degree - len(monomial))]
            for a, b in map(lines.__getitem__, monomial):
                expanded = [a * same + b * lower for same, lower in zip([*expanded, 0], [0, *expanded], strict=True)]
            for power, part in enumerate(expanded):
                totals[power] += part
    return Polynomial({(0,) * power: Fraction(total, unit * scale**degree) for power, total in enumerate(totals)})


def is_ray(problem: Problem, ray: Ray) -> bool:
    def leading(polynomial: Polynomial) -> Fraction:
        return polynomial.coefficient((0,) * polynomial.degree)

    f = along(problem.minimized, ray)
    return (
        f.degree > 0
        and leading(f) < 0
        and all(leading(along(g, ray)) >= 0 for g in problem.inequalities)
        and not any(along(h, ray) for h in problem.equalities)
    )
