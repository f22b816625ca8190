"""Finds a simple feasible point at which a claim fails. `certify` checks each candidate."""

from collections.abc import Iterable
from fractions import Fraction

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.points import exact_point
from explorer.relaxation.results.point import Point, Ray

_DENOMINATORS = (1, 2, 4, 10, 100, 10**4)
_RAY_STEPS = (0, *(10**power for power in range(280)))


def find_counterexample(problem: Problem, best: Point | None, ray: Ray | None) -> Point | None:
    """A feasible point at which the problem's claim fails, or None if there is no claim or none is known.

    The objective is the claim's margin, so the claim fails where that is negative. The point is sought along the
    improving ray, or by rounding the best point.
    """
    if problem.claim is None:
        return None
    if ray:
        line = list(zip(ray.start, ray.direction, strict=True))
        return _first_failure(problem, ([a + t * b for a, b in line] for t in _RAY_STEPS))
    if best is None or best.ceiling >= 0:
        return None
    simpler = ([x.limit_denominator(most) for x in best.rational] for most in _DENOMINATORS)
    return _first_failure(problem, simpler) or best


def _first_failure(problem: Problem, candidates: Iterable[list[Fraction]]) -> Point | None:
    """The first of the candidates that is feasible and has a negative objective, or None."""
    for x in candidates:
        if problem.objective.at(x) < 0 and (point := exact_point(problem, x)):
            return point
    return None
