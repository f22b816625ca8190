"""The search for an improving ray: a feasible half-line along which the objective falls without end.

Such a ray proves that the problem is unbounded. This file only proposes starts and directions, and `certify` checks
each proposal exactly. The incumbent is the best feasible point known. The top-degree form is the sum of the objective's
terms of highest degree. A wall is a linear inequality.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, product

import numpy as np

from explorer.algebra.monomial import Monomial, divide, is_even, powers
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.certify.intervals import Interval, bounds_of
from explorer.relaxation.certify.polyhedron import Polyhedron
from explorer.relaxation.certify.rays import improving_ray
from explorer.relaxation.local.evaluator import FloatPolynomials, Floats
from explorer.relaxation.local.reformulation import Reformulation, floats, rationals
from explorer.relaxation.results.point import Point, Ray

Vector = tuple[Fraction, ...]

_EXACT_WORK = 6_000
"""The search gives up when its failed exact checks have expanded this many terms in all."""
_LINEAR_TERMS = 600
"""With more terms than this, the exact linear algebra that finds or turns directions is skipped."""
_FEW_VARIABLES = 4
"""Up to this many variables, every direction with entries in {1, −1, 0} is tried."""
_AXES = 20
"""At most this many coordinate axes are tried. With more variables, the top-degree form is also searched less."""
_DENOMINATORS = (1, 12, 1000, 10**9)
"""A direction in floating point is rounded to fractions with each of these as the largest denominator."""
_START_DENOMINATOR = 100
"""The same for a start."""
_FAR = 1_000
"""A larger coordinate of the incumbent is taken to be on its way to infinity."""
_ROUNDING = 1e-9
"""A direction is skipped if the top-degree form is positive on it by more than this share of the size of its terms."""
_SLIDES = 40
"""At most this many directions are turned to run along the walls that they would cross."""
_MOST_WALLS = 8
"""Turning a direction is given up after this many walls."""


def find_ray(problem: Problem, incumbent: Point | None) -> Ray | None:
    """Returns a proved improving ray, or None if none was found. None does not show that the problem is bounded.

    It eliminates the linear equalities, and then tries a few starts with each of several kinds of direction.

    >>> from explorer.formats.text.parser import parse
    >>> list(map(str, find_ray(parse("minimize (x - 3*y)^2 + z subject to x + y + 2*z = 1"), None).direction))
    ['1', '1/3', '-2/3']
    """
    is_unbounded = np.array([side.width is None for side in enclosure(problem)])
    if not is_unbounded.any() or _is_coercive(problem):
        return None
    form = Reformulation.of(problem).without_linear_equalities()
    f, is_unbounded = form.objective, is_unbounded[list(form.free)]
    if not f.degree or form.is_empty:
        return None
    top = Polynomial({m: c for m, c in f.items() if len(m) == f.degree})
    evaluator, work = FloatPolynomials.of([top], len(form.free)), _EXACT_WORK
    with np.errstate(all="ignore"):
        near = None
        if incumbent is not None:
            near = form.coordinates(floats(incumbent.rational))
        starts = [form.point(start) for start in _starts(len(form.free), near)]
        directions = chain(_plain_directions(is_unbounded, near), _linear_directions(form))
        if not all(is_even(m) and c > 0 for m, c in top.items()):
            directions = chain(directions, _lowest_directions(evaluator, is_unbounded))
        walls = [g for g in form.inequalities if g.degree == 1]
        for direction in _with_slides(list(dict.fromkeys(directions)), walls):
            d = floats(direction)
            if not d.any() or evaluator.values(d)[0] > _ROUNDING * evaluator.magnitudes(d)[0]:
                continue
            # The same direction in the problem's own variables.
            lifted = _scaled([image.at(direction) - image.coefficient(()) for image in form.images])
            for start in chain(starts, _starts_behind(incumbent, lifted)):
                if ray := improving_ray(problem, start, lifted):
                    return ray
                work -= len(f)
                if work < 0:
                    return None
    return None


def _is_coercive(problem: Problem) -> bool:
    """Whether the top-degree form is plainly positive: a sum of even terms with every variable's pure power."""
    f = problem.minimized
    top = {m: c for m, c in f.items() if len(m) == f.degree}
    has_powers = all((v,) * f.degree in top for v in range(len(problem.variables)))
    return has_powers and all(is_even(m) and c > 0 for m, c in top.items())


def _scaled(vector: Sequence[Fraction]) -> Vector:
    """Returns the vector divided by the size of its largest entry."""
    largest = max(map(abs, vector))
    return tuple(entry / largest for entry in vector)


def _starts(n: int, point: Floats | None) -> Iterator[Vector]:
    """Yields starts for a ray: the origin, the incumbent `point` rounded, ±(1, …, 1), and the incumbent exactly.

    In the rounded incumbent, coordinates that are on their way to infinity are set to 0.
    """
    yield (Fraction(0),) * n
    has_point = point is not None and np.isfinite(point).all() and point.any()
    if point is not None and has_point:
        yield tuple(
            c.limit_denominator(_START_DENOMINATOR) for c in rationals(np.where(np.abs(point) < _FAR, point, 0))
        )
    if n <= _FEW_VARIABLES:
        yield from ((Fraction(sign),) * n for sign in (1, -1))
    if point is not None and has_point:
        yield rationals(point)


def _starts_behind(incumbent: Point | None, direction: Vector) -> Iterator[Vector]:
    """Yields the point where the line through a far incumbent comes near the origin, first rounded and then exactly.

    An incumbent that is on its way to infinity inside a strip may be the only known point of that strip.
    """
    if incumbent is None or max(map(abs, incumbent.rational)) < _FAR:
        return
    steepest = max(range(len(direction)), key=lambda v: abs(direction[v]))
    distance = incumbent.rational[steepest] / direction[steepest]
    start = tuple(x - distance * d for x, d in zip(incumbent.rational, direction, strict=True))
    yield tuple(x.limit_denominator(_START_DENOMINATOR) for x in start)
    yield start


def _with_slides(directions: Sequence[Vector], walls: Sequence[Polynomial]) -> Iterator[Vector]:
    """Yields the directions, and then some of them turned to run along the walls that they would cross.

    Between two parallel inequalities only an exactly parallel direction is feasible, and rounding does not find it.
    """
    yield from directions
    if any(len(wall.variables) > 1 for wall in walls) and sum(map(len, walls)) <= _LINEAR_TERMS:
        # The direction of the local search and those of the top-degree form come last, and are the most promising.
        slides = (_slide(direction, walls) for direction in reversed(directions[-_SLIDES:]))
        yield from (slide for slide in dict.fromkeys(slides) if slide and slide not in directions)


def _slide(direction: Vector, walls: Sequence[Polynomial]) -> Vector | None:
    """Returns the direction projected exactly onto each wall in turn that it crosses, or None after too many walls.

    This is Rosen's gradient projection (1960).
    """
    normals: list[Vector] = []
    for _ in range(_MOST_WALLS):
        crossed = next((wall for wall in walls if wall.at(direction) < wall.coefficient(())), None)
        if crossed is None:
            return direction
        normal = tuple(crossed.coefficient((v,)) for v in range(len(direction)))
        for earlier in normals:
            normal = _orthogonal_part(normal, earlier)
        normals.append(normal)
        direction = _orthogonal_part(direction, normal)
    return None


def _orthogonal_part(vector: Vector, normal: Vector) -> Vector:
    """Returns the vector less its projection onto the normal. Zero entries are skipped, since fractions are slow."""
    share = Fraction(sum(a * b for a, b in zip(vector, normal, strict=True) if b), sum(b * b for b in normal if b))
    result = list(vector)
    for v, entry in enumerate(normal):
        if entry:
            result[v] -= share * entry
    return tuple(result)


def _rounded(vector: Floats) -> Iterator[Vector]:
    """Yields rational directions near the vector, from the coarsest rounding to the finest, each with its opposite."""
    if np.isfinite(vector).all() and vector.any():
        for denominator in _DENOMINATORS:
            near = [c.limit_denominator(denominator) for c in rationals(vector / np.abs(vector).max())]
            yield from (tuple(near), tuple(-c for c in near))


def _plain_directions(is_unbounded: Floats, point: Floats | None) -> Iterator[Vector]:
    """Yields axes, diagonals, and the direction of the incumbent `point`. Only unbounded variables move in them."""
    zero = (Fraction(0),) * len(is_unbounded)
    for v in np.flatnonzero(is_unbounded)[:_AXES].tolist():
        yield from ((*zero[:v], Fraction(sign), *zero[v + 1 :]) for sign in (1, -1))
    if len(zero) <= _FEW_VARIABLES:
        entries = [[Fraction(0)] for _ in zero]
        for v in np.flatnonzero(is_unbounded).tolist():
            entries[v] = [Fraction(1), Fraction(-1), Fraction(0)]
        yield from product(*entries)
    if point is not None:
        yield from _rounded(point * is_unbounded)


def _linear_directions(form: Reformulation) -> Iterator[Vector]:
    """Yields roundings of the steepest feasible direction among those along which only linear terms change.

    A linear program finds it. A convex quadratic program is unbounded exactly if this direction
    improves it (Eaves, 1971).
    """
    polynomials = (form.objective, *form.inequalities, *form.equalities)
    if sum(map(len, polynomials)) > _LINEAR_TERMS:
        return
    # The derivative of the curved terms along d must vanish. Each of its coefficients is linear in d.
    conditions: defaultdict[tuple[int, Monomial | None], dict[Monomial, Fraction]] = defaultdict(dict)
    for j, polynomial in enumerate(polynomials):
        for m, c in polynomial.items():
            if len(m) > 1:
                for v, exponent in powers(m):
                    conditions[j, divide(m, (v,))][v,] = c * exponent

    def linear_part(polynomial: Polynomial) -> Polynomial:
        return Polynomial({m: c for m, c in polynomial.items() if len(m) == 1})

    equalities = (*map(Polynomial, conditions.values()), *map(linear_part, form.equalities))
    names = tuple(map(str, form.free))
    cone = Problem(names, linear_part(form.objective), tuple(map(linear_part, form.inequalities)))
    reduced = Reformulation.of(replace(cone, equalities=equalities))
    reduced = reduced.restricted(reduced.equalities) or reduced
    n = len(reduced.free)
    cube = [g for v in range(n) for g in bounds_of(v, Interval(Fraction(-1), Fraction(1)))]
    cost = floats([reduced.objective.coefficient((v,)) for v in range(n)])
    if cost.any():
        rows = [*reduced.inequalities, *reduced.equalities, *(-h for h in reduced.equalities), *cube]
        vertex = Polyhedron(rows, n).vertex(cost)
        if vertex is not None:
            yield from map(reduced.point, _rounded(vertex))


def _lowest_directions(top: FloatPolynomials, is_unbounded: Floats) -> Iterator[Vector]:
    """Yields roundings of local minimizers of the top-degree form on the unit sphere."""
    from scipy.optimize import minimize  # It takes long to load, and most problems never get here.

    n, unit = top.n, top.magnitudes(np.ones(top.n))[0]

    def on_sphere(z: Floats) -> tuple[float, Floats]:
        """Returns the scaled value of the form at z / |z|, and its gradient in the unbounded variables."""
        length = np.linalg.norm(z)
        slope = top.jacobian(z / length)[0] / unit
        return top.values(z / length)[0] / unit, is_unbounded * (slope - z * (slope @ z) / length**2) / length

    tries, iterations = (3, 60) if n <= _AXES else (1, 15)
    for start in np.random.default_rng(0).normal(size=(tries, n)) * is_unbounded:
        options = {"maxiter": iterations, "ftol": 0.0, "gtol": 1e-12}
        yield from _rounded(minimize(on_sphere, start, jac=True, method="L-BFGS-B", options=options).x)
