"""Finds a simple feasible point at which a claim fails. `certify` checks each candidate."""

from collections.abc import Iterable
from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.points import exact_point
from explorer.relaxation.local.search import explore
from explorer.relaxation.results.point import Point, Ray

_DENOMINATORS = (1, 2, 4, 10, 100, 10**4)
_RAY_STEPS = (0, *(10**power for power in range(280)))
_FAR = 10**4
"""A best point with a coordinate larger than this may have run off along a curve on which the margin has no bound."""


def find_counterexample(problem: Problem, best: Point | None, ray: Ray | None) -> Point | None:
    """A feasible point at which the problem's claim fails, or None if there is no claim or none is known.

    The objective is the claim's margin, so the claim fails where that is negative. The point is sought along the
    improving ray, or by rounding the best point. If that lies far out, a nearer one is tried first.
    """
    if problem.claim is None:
        return None
    if ray:
        line = list(zip(ray.start, ray.direction, strict=True))
        return _first_failure(problem, ([a + t * b for a, b in line] for t in _RAY_STEPS))
    if best is None or best.ceiling >= 0:
        return None
    size = _size(best)
    if size > _FAR and (near := _slight_failure(problem)) and _size(near) < size:
        return near
    return _rounded_failure(problem, best) or best


def _size(point: Point) -> Fraction:
    return max(map(abs, point.rational), default=Fraction(0))


def _slight_failure(problem: Problem) -> Point | None:
    """Returns a rounded point at which the claim fails, from a local search that stops where it fails by 1, or None."""
    inequalities = (*problem.inequalities, problem.objective + Polynomial.constant(1))
    floored = Problem(problem.variables, problem.objective, inequalities, problem.equalities, strict=problem.strict)
    if best := explore(floored).best:
        return _rounded_failure(problem, best)
    return None


def _rounded_failure(problem: Problem, point: Point) -> Point | None:
    """Returns the coarsest rounding of the point that is feasible and at which the claim fails, or None."""
    return _first_failure(problem, ([x.limit_denominator(most) for x in point.rational] for most in _DENOMINATORS))


def _first_failure(problem: Problem, candidates: Iterable[list[Fraction]]) -> Point | None:
    """The first of the candidates that is feasible and has a negative objective, or None."""
    for x in candidates:
        if problem.objective.at(x) < 0 and (point := exact_point(problem, x)):
            return point
    return None
