"""From where the local solver stopped to a Point: simple if it can be, sharp, and shown to be feasible."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from explorer.algebra.problem import Problem
from explorer.algebra.rational import derivative, value_at
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.krawczyk import variation
from explorer.relaxation.local.chart import Chart, floats, rationals
from explorer.relaxation.local.descent import ROUGH, SHARP
from explorer.relaxation.local.feasible import Witness, exact_witness, witness_near
from explorer.relaxation.local.numeric import NumericSystem
from explorer.relaxation.local.terrain import Terrain
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.point import Point

_ZOOMS = 3
_ZOOM_TERMS, _ZOOM_TERMS_FOR_TIE = 3_000, 150
_CANCELLATION = 1e5
"""Where the objective's terms exceed its value and curvature by this factor, floating point has lost the place."""
_LARGEST = 10**200


@cached_per_problem
def _objective(problem: Problem) -> NumericSystem:
    return NumericSystem([problem.minimized], len(problem.variables))


def point_of(problem: Problem, witness: Witness) -> Point | None:
    centre, radii = witness
    value = value_at(problem.minimized, centre)
    if max(map(abs, (value, *centre))) > _LARGEST:
        return None
    slack = variation(problem.minimized, centre, radii) if any(radii) else Fraction(0)
    x, f = floats(centre), _objective(problem)
    error = 1e-12 * np.abs(f.jacobian(x)[0]) @ np.abs(x) + 1e-24 * f.magnitudes(x)[0] + 1e-15 * abs(value) + slack
    # The distance covers the rounding of the centre to floats.
    distance = float(max(radii) + max(map(abs, centre)) / 2**52) * 1.001 if any(radii) else 0.0
    return Point(
        problem.sign * float(value) + 0.0,
        dict(zip(problem.variables, x.tolist(), strict=True)),
        exact=not any(radii),
        error=float(error),
        ceiling=value + slack,
        distance=distance,
        rational=centre,
    )


def ceiling(point: Point) -> Fraction:
    assert point.ceiling is not None
    return point.ceiling


def local_sizes(x: Floats, typical: Floats) -> Floats:
    """Powers of two: the size of each coordinate, or for one near 0 a small part of its typical size."""
    return np.exp2(np.ceil(np.log2(np.maximum(np.abs(x), np.minimum(typical, np.maximum(typical / 1e3, 1))) + 1e-200)))


def polished(problem: Problem, terrain: Terrain, x: Floats, rival: Point | None) -> Point | None:
    """The best point that can be proved near x.

    Expanded polynomials cancel badly far from the origin and at flat minima. There the origin is moved to x, exactly,
    and the descent goes on in the new coordinates. Less is spent on a point that can at best equal its `rival`.
    """
    sizes = local_sizes(x, terrain.sizes)
    best: Point | None = None
    for _ in range(_ZOOMS):
        point = _proved(problem, terrain, x, sizes)
        if point and (not best or ceiling(point) < ceiling(best) - point.error):
            best = point
        elif best:
            break
        if not terrain.solver.is_batched or not x.any():
            break
        if point and (_is_sharp(terrain, x, sizes) or _is_stationary(problem, point)):
            break
        is_tie = rival and point and 0 <= ceiling(point) - ceiling(rival) < 1e-9
        centre = terrain.chart.exact_coordinates(point.rational) if point and point.exact else rationals(x)
        if not (closer := terrain.chart.moved(centre, _ZOOM_TERMS_FOR_TIE if is_tie else _ZOOM_TERMS)):
            break
        terrain, sizes = Terrain(closer), sizes / 256
        x = terrain.solver.descend(np.zeros((1, len(x))), sizes[None], terrain.whole(1), ROUGH)[0]
        x = terrain.solver.descend(x[None], sizes[None], terrain.whole(1), SHARP)[0]
        if not np.abs(x / sizes).max() < 1e6:
            break
    return best


def _is_stationary(problem: Problem, point: Point) -> bool:
    x = point.rational
    is_simple = all(coordinate.denominator <= 10**6 for coordinate in x)
    return is_simple and not any(value_at(derivative(problem.objective, v), x) for v in range(len(x)))


def _is_sharp(terrain: Terrain, x: Floats, sizes: Floats) -> bool:
    """Whether floating point is enough to place this minimum."""
    system = terrain.solver.system
    value, noise = system.values(x)[0], system.magnitudes(x)[0]
    if terrain.chart.inequalities or terrain.chart.equalities:
        return bool(noise <= _CANCELLATION * max(abs(value + float(terrain.chart.objective.coefficient(()))), 1))
    steps = 1e-5 * np.diag(sizes)
    curvature = np.array([system.jacobian(x + step)[0] - system.jacobian(x - step)[0] for step in steps]) * sizes / 2e-5
    return bool(np.isfinite(curvature).all() and noise <= _CANCELLATION * np.linalg.eigvalsh(curvature)[0])


def _proved(problem: Problem, terrain: Terrain, x: Floats, sizes: Floats) -> Point | None:
    """The simplest point near x that is no worse: optima often are simple, and flat ones are found only so."""
    chart, f = terrain.chart, terrain.solver.system
    most = f.values(x)[0] + 1e-6 * f.magnitudes(sizes)[0]
    simple = [near for near in _simplified(chart, x, sizes) if f.values(floats(near))[0] <= most]
    witnesses = [exact_witness(chart, near) for near in simple[: None if terrain.solver.is_batched else 1]]
    is_small = np.abs(x + chart.origin) < 1e-3 * sizes
    if (x + chart.origin)[is_small].any() and (chart.inequalities or chart.equalities):
        witnesses.append(witness_near(chart, np.where(is_small, -chart.origin, x), sizes))
    witnesses.append(witness_near(chart, x, sizes))
    points = [point for witness in dict.fromkeys(witnesses) if witness and (point := point_of(problem, witness))]
    best = min(points, key=ceiling, default=None)
    return best and next(point for point in points if ceiling(point) <= ceiling(best) + Fraction(best.error) / 100)


def _simplified(chart: Chart, x: Floats, sizes: Floats) -> Iterator[tuple[Fraction, ...]]:
    origin = [chart.images[v].coefficient(()) for v in chart.free]
    plain = rationals(x)
    seen = {plain}
    for denominator, reach in ((12, 2e-2), (1, 5e-2), (100, 1e-2), (1000, 1e-6), (10**6, 1e-13), (1, 1e-7)):
        near = [(c + o).limit_denominator(denominator) - o for c, o in zip(plain, origin, strict=True)]
        is_near = (np.abs(floats(near) - x) <= reach * sizes).tolist()
        simple = tuple(a if close else b for a, b, close in zip(near, plain, is_near, strict=True))
        if simple not in seen:
            seen.add(simple)
            yield simple
