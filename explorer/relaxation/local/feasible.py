"""From a point that is nearly feasible to one that is: in rationals, or in a tiny box by Krawczyk's test.

Floating point only guesses which constraints are tight. What is returned has been checked exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.rational import factors, row_reduced, value_at
from explorer.relaxation.certify.krawczyk import holds_solution, variation
from explorer.relaxation.local.chart import Chart, floats, rationals
from explorer.relaxation.local.numeric import NumericSystem
from explorer.relaxation.results.bound import Floats

_TIGHT, _NEAR = 1e-9, 1e-5
"""Distances, relative to the variables' sizes, within which a constraint is taken to be met. Where constraints are
degenerate the local solver stops farther away."""
_MARGIN = 1e-15
"""How far inside its curved inequalities a point is put."""
_RADIUS = Fraction(1, 10**20)
_DIGITS = 10**32
_MOST_EQUATIONS = 250


class Witness(NamedTuple):
    """A feasible point lies within `radii` of `centre`, in the problem's own variables."""

    centre: tuple[Fraction, ...]
    radii: tuple[Fraction, ...]


def exact_witness(chart: Chart, coordinates: Sequence[Fraction]) -> Witness | None:
    if any(value_at(h, coordinates) for h in chart.equalities):
        return None
    if any(value_at(g, coordinates) < 0 for g in chart.inequalities):
        return None
    return Witness(chart.point(coordinates), (Fraction(0),) * len(chart.images))


def witness_near(chart: Chart, x: Floats, sizes: Floats) -> Witness | None:
    """The first of several readings of the point that can be proved."""
    chart = chart.without_objective()
    for face in _readings(chart, x, sizes):
        if found := _witness(*face):
            return found
    return None


def _readings(chart: Chart, x: Floats, sizes: Floats) -> Iterator[tuple[Chart, Floats, Floats]]:
    seen = set()
    # Tight linear inequalities are met exactly, or kept at a margin; then tight curved ones become equalities too.
    for reach, held_degree in ((_TIGHT, 1), (_NEAR, 1), (_TIGHT, 0), (_NEAR, np.inf)):
        if face := _face(chart, x, sizes, reach, held_degree):
            key = face[0].images, face[0].equalities
            if key not in seen:
                seen.add(key)
                yield face
    # Where gradients vanish, a solution is often simple in some of its coordinates.
    simple = [Fraction(c).limit_denominator(12) for c in x.tolist()]
    near = np.flatnonzero(np.abs(floats(simple) - x) < 1e-3 * sizes).tolist()
    pins = tuple(Polynomial({(u,): 1, (): -simple[u]}) for u in near)
    if pins and (face := _face(replace(chart, equalities=chart.equalities + pins), x, sizes, _NEAR, 1)):
        yield face


def _distance(polynomial: Polynomial, x: Floats, sizes: Floats) -> float:
    """To the zeros of the polynomial, to first order and in units of `sizes`, with the polynomial's sign."""
    point, scale = x.tolist(), sizes.tolist()
    value, slopes = 0.0, dict.fromkeys(polynomial.variables, 0.0)
    for m, c in polynomial.items():
        value += float(c) * prod(point[v] for v in m)
        for place, v in enumerate(m):
            slopes[v] += float(c) * scale[v] * prod(point[w] for w in m[:place] + m[place + 1 :])
    return value / (sum(map(abs, slopes.values())) + 1e-300)


def _face(
    chart: Chart, x: Floats, sizes: Floats, reach: float, held_degree: float
) -> tuple[Chart, Floats, Floats] | None:
    """A smaller problem whose solutions solve this one, with independent curved equalities only.

    Each product is replaced by its factor that vanishes here, which settles complementarity and repeated factors.
    """
    while not chart.is_empty and len(chart.equalities) <= 8 * _MOST_EQUATIONS:

        def nearest(p: Polynomial, x: Floats = x, sizes: Floats = sizes) -> tuple[float, Polynomial]:
            return min(((abs(_distance(part, x, sizes)), part) for part in factors(p)), key=lambda pair: pair[0])

        held = [part for d, part in map(nearest, chart.inequalities) if d <= reach and part.degree <= held_degree]
        equations = [nearest(h)[1] for h in chart.equalities]
        if not any(p.degree == 1 for p in equations):
            equations += held
        if not any(p.degree == 1 for p in equations):
            equations = list(row_reduced(equations).values())
            if any(not p.degree for p in equations):
                return None
        linear = [p for p in equations if p.degree == 1]
        if not linear:
            pinched = [g for g in chart.inequalities if nearest(g)[1] in held]
            kept = tuple(g for g in chart.inequalities if g not in pinched)
            return replace(chart, inequalities=kept, equalities=tuple(equations)), x, sizes
        if not (smaller := chart.restricted(linear)):
            return None
        places = np.searchsorted(chart.free, smaller.free)
        chart, x, sizes = smaller, x[places], sizes[places]
    return None


def _witness(chart: Chart, x: Floats, sizes: Floats) -> Witness | None:
    count = len(chart.equalities)
    if count > min(len(x), _MOST_EQUATIONS):
        return None
    polynomials = (*chart.equalities, *chart.inequalities)
    system = NumericSystem(polynomials, len(x))
    centre, is_held = list(rationals(x)), np.arange(len(polynomials)) < count
    for _ in range(16):
        exact = [value_at(p, centre) for p in polynomials]
        if not any(exact[:count]) and all(value >= 0 for value in exact):
            return exact_witness(chart, centre)
        slopes = system.jacobian(floats(centre)) * sizes
        lengths = np.abs(slopes).sum(axis=1) + 1e-300
        slopes, distances = slopes / lengths[:, None], floats(exact) / lengths
        if not (np.isfinite(slopes).all() and np.isfinite(distances).all()):
            return None
        is_short = distances[count:] < _MARGIN / 100
        if count and np.abs(distances[:count]).max() < 1e-29 and not is_short.any():
            return _enclosed(chart, centre, sizes, slopes[:count])
        is_held[count:] |= is_short
        wanted = np.where(np.arange(len(exact)) < count, 0, _MARGIN) - distances
        # Once the inequalities have room, the equalities alone decide the last digits.
        rows = is_held if is_short.any() else np.arange(count)
        step = np.linalg.lstsq(slopes[rows], wanted[rows], rcond=1e-11)[0]
        if not np.abs(step).max(initial=0) < 1e3 * _NEAR:
            return None
        centre = [
            c + Fraction(round(move * _DIGITS), _DIGITS) * unit
            for c, move, unit in zip(centre, step.tolist(), rationals(sizes), strict=True)
        ]
    return None


def _enclosed(chart: Chart, centre: list[Fraction], sizes: Floats, slopes: Floats) -> Witness | None:
    moving = set(qr(slopes, mode="r", pivoting=True)[1][: len(slopes)].tolist())
    radii = [_RADIUS * size * (u in moving) for u, size in enumerate(rationals(sizes))]
    if any(value_at(g, centre) < variation(g, centre, radii) for g in chart.inequalities):
        return None
    if not holds_solution(chart.equalities, centre, radii):
        return None
    return Witness(chart.point(centre), tuple(variation(image, centre, radii) for image in chart.images))
