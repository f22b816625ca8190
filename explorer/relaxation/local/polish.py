"""From where the local solver stopped to a Point: simple if it can be, sharp, and proved to be feasible."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.points import exact_point, with_excess
from explorer.relaxation.local.evaluator import Floats
from explorer.relaxation.local.feasible import Guess, feasible_point_near
from explorer.relaxation.local.reformulation import floats, rationals
from explorer.relaxation.local.sharpen import SHARP_STEP, KktSystem, NewtonStep
from explorer.relaxation.local.space import SearchSpace
from explorer.relaxation.results.point import Point

_ROUNDINGS = ((12, 2e-2), (1, 5e-2), (100, 1e-2), (1000, 1e-6), (10**6, 1e-13), (1, 1e-7))
"""The largest denominator of a simple coordinate, and how far it may move, in units of its size."""
_ROUNDING_LOSS = 1e-6
"""A rounding is not tried if it raises the objective by this share of its terms."""
_NEAR_ZERO = 1e-3
_SHARPENED_WORK = 12_000
"""With more factors than this in all terms, exact derivatives take too long."""
_TRUSTED_STEP = 1e-6
"""After a longer Newton step, the quadratic model does not say what is left to gain."""
_PLACE_ERROR = 1e-12
"""Without that model, the solver is taken to have placed each coordinate to this relative error."""


def polish(problem: Problem, space: SearchSpace, x: Floats) -> Point | None:
    """The best point that can be proved near x, with an estimate of how far it is from the local minimum."""
    point = _simplest_point(problem, space, rationals(x))
    if not x.size:
        return point
    if space.solver.is_small and space.solver.polynomials.work <= _SHARPENED_WORK:
        point, step = _sharpened(problem, space, point, x)
        if point and step.length < _TRUSTED_STEP:
            return with_excess(point, step.gain)
    polynomials = space.solver.polynomials
    excess = _PLACE_ERROR * polynomials.slopes(x, np.abs(x))[0] + _PLACE_ERROR**2 * polynomials.magnitudes(x)[0]
    return point and with_excess(point, float(excess))


def _sharpened(problem: Problem, space: SearchSpace, point: Point | None, x: Floats) -> tuple[Point | None, NewtonStep]:
    """The point, or a better one that Newton's method leads to, and the step that remains from there."""
    coordinates = space.form.exact_coordinates(point.rational) if point else rationals(x)
    system = KktSystem(space, floats(coordinates))
    step = system.step(coordinates)
    for is_exact in (False, True):
        if is_exact and not (step.gain and step.wants_exact_solve):
            break
        sharper = (is_exact or step.length > SHARP_STEP) and system.sharpen(coordinates, is_exact)
        other = _simplest_point(problem, space, sharper) if sharper else None
        if other and (not point or other.ceiling < point.ceiling):
            point, coordinates = other, space.form.exact_coordinates(other.rational)
            step = system.step(coordinates, is_exact)
    return point, step


def _simplest_point(problem: Problem, space: SearchSpace, x: Sequence[Fraction]) -> Point | None:
    """The best of some points near x, and of equally good ones the simplest. Optima often are simple."""
    form, near = space.form, floats(x)
    sizes = space.sizes_at(near)
    points = [exact_point(problem, form.point(simple)) for simple in _roundings(space, x, sizes)]
    is_small = np.abs(near + form.origin) < _NEAR_ZERO * sizes
    if space.solver.is_small and problem.constraints and (near + form.origin)[is_small].any():
        zeros = form.exact_coordinates([Fraction(0)] * len(form.images))
        cleared = [zero if flag else c for c, zero, flag in zip(x, zeros, is_small, strict=True)]
        points.append(feasible_point_near(problem, Guess(form, cleared, sizes)))
    points.append(feasible_point_near(problem, Guess(form, x, sizes)))
    return min(filter(None, points), key=lambda point: point.ceiling, default=None)


def _roundings(space: SearchSpace, x: Sequence[Fraction], sizes: Floats) -> Iterator[list[Fraction]]:
    """Points with simple coordinates that look as good in floating point."""
    origin = [space.form.images[v].coefficient(()) for v in space.form.free]
    polynomials, near = space.solver.polynomials, floats(x)
    values, allowed = polynomials.values(near), _ROUNDING_LOSS * polynomials.magnitudes(sizes)
    seen = [list(x)]
    for denominator, reach in _ROUNDINGS if space.solver.is_small else _ROUNDINGS[-3:-1]:
        simple = [(c + o).limit_denominator(denominator) - o for c, o in zip(x, origin, strict=True)]
        is_near = (np.abs(floats(simple) - near) <= reach * sizes).tolist()
        rounded = [a if flag else b for a, b, flag in zip(simple, x, is_near, strict=True)]
        if rounded not in seen and polynomials.values(floats(rounded))[0] <= values[0] + allowed[0]:
            seen.append(rounded)
            yield rounded
