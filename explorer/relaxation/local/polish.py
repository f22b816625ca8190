"""Turns the place where the local solver stopped into a `Point` that is proved to be feasible.

It prefers simple fractions as coordinates, and refines the point by Newton's method in exact arithmetic where that is
affordable. x is always in the coordinates of the `SearchSpace`. A point's `ceiling` is the proved upper bound on the
objective there, and its `excess` estimates how far that lies above the local minimum.
"""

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
"""The ways to round a point: the largest denominator, and how far a coordinate may move, in units of its size."""
_FINE_ROUNDINGS = _ROUNDINGS[3:5]
"""The only ones that a large problem tries."""
_ROUNDING_LOSS = 1e-6
"""A rounding is not tried if it raises the objective by this share of its terms."""
_NEAR_ZERO = 1e-3
"""Variables below this share of their size are also tried at exactly 0."""
_SHARPENED_WORK = 12_000
"""With more factors than this in all terms, exact derivatives take too long."""
_TRUSTED_STEP = 1e-6
"""After a longer Newton step, the quadratic model does not say what is left to gain."""
_PLACE_ERROR = 1e-12
"""Without that model, the solver is taken to have placed each coordinate to this relative error."""


def polish(problem: Problem, space: SearchSpace, x: Floats) -> Point | None:
    """Returns the best point near x that can be proved feasible, with its excess, or None if there is none."""
    point = _simplest_point(problem, space, rationals(x))
    if not x.size:
        return point
    if space.solver.is_small and space.solver.polynomials.work <= _SHARPENED_WORK:
        point, step = _sharpened(problem, space, point, x)
        if point and step.length < _TRUSTED_STEP:
            return with_excess(point, step.gain)
    polynomials = space.solver.polynomials
    excess = _PLACE_ERROR * polynomials.slopes(x, np.abs(x))[0] + _PLACE_ERROR**2 * polynomials.magnitudes(x)[0]
    if point is None:
        return None
    return with_excess(point, float(excess))


def _sharpened(problem: Problem, space: SearchSpace, point: Point | None, x: Floats) -> tuple[Point | None, NewtonStep]:
    """Returns the better of `point` and what Newton's method on the KKT conditions leads to, and the next step from it.

    The linear systems are solved in floating point first, and again in rationals if they are nearly singular.
    """
    if point:
        coordinates = space.form.exact_coordinates(point.rational)
    else:
        coordinates = rationals(x)
    system = KktSystem(space, floats(coordinates))
    step = system.step(coordinates)
    for is_exact in (False, True):
        if is_exact and not (step.gain and step.wants_exact_solve):
            break
        is_worth_sharpening = is_exact or step.length > SHARP_STEP
        if not is_worth_sharpening or not (sharper := system.sharpen(coordinates, is_exact)):
            continue
        other = _simplest_point(problem, space, sharper)
        if other and (not point or other.ceiling < point.ceiling):
            point, coordinates = other, space.form.exact_coordinates(other.rational)
            step = system.step(coordinates, is_exact)
    return point, step


def _simplest_point(problem: Problem, space: SearchSpace, x: Sequence[Fraction]) -> Point | None:
    """Returns the best proved point among x rounded, x with its tiny variables at 0, and x itself. None if all fail.

    Of equally good points the simplest wins, since true optima often have simple coordinates.
    """
    form, near = space.form, floats(x)
    sizes = space.sizes_at(near)
    points = [exact_point(problem, form.point(simple)) for simple in _roundings(space, x, sizes)]
    is_small = np.abs(near + form.origin) < _NEAR_ZERO * sizes
    if space.solver.is_small and problem.constraints and (near + form.origin)[is_small].any():
        zeros = form.exact_coordinates([Fraction(0)] * len(form.images))
        cleared = _replaced_where(is_small.tolist(), x, zeros)
        points.append(feasible_point_near(problem, Guess(form, cleared, sizes)))
    points.append(feasible_point_near(problem, Guess(form, x, sizes)))
    return min(filter(None, points), key=lambda point: point.ceiling, default=None)


def _roundings(space: SearchSpace, x: Sequence[Fraction], sizes: Floats) -> Iterator[list[Fraction]]:
    """Yields x with coordinates rounded to simple fractions, wherever the objective stays about as low.

    The fractions are simple in the problem's own variables, whose origin can differ from that of the coordinates.
    """
    origin = [space.form.images[v].coefficient(()) for v in space.form.free]
    polynomials, near = space.solver.polynomials, floats(x)
    values, allowed = polynomials.values(near), _ROUNDING_LOSS * polynomials.magnitudes(sizes)
    seen = [list(x)]
    roundings = _ROUNDINGS if space.solver.is_small else _FINE_ROUNDINGS
    for denominator, reach in roundings:
        simple = [(c + o).limit_denominator(denominator) - o for c, o in zip(x, origin, strict=True)]
        is_near = (np.abs(floats(simple) - near) <= reach * sizes).tolist()
        rounded = _replaced_where(is_near, x, simple)
        if rounded not in seen and polynomials.values(floats(rounded))[0] <= values[0] + allowed[0]:
            seen.append(rounded)
            yield rounded


def _replaced_where(flags: Sequence[bool], x: Sequence[Fraction], others: Sequence[Fraction]) -> list[Fraction]:
    """Returns a copy of x in which each flagged coordinate is taken from `others`."""
    result = list(x)
    for place, flag in enumerate(flags):
        if flag:
            result[place] = others[place]
    return result
