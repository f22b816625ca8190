"""The exact check of an improving ray, which shows that a problem is unbounded."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import substituted
from explorer.relaxation.certify.points import inequalities_hold
from explorer.relaxation.results.point import Ray
from explorer.relaxation.results.seal import SEAL


def improving_ray(problem: Problem, start: Sequence[Fraction], direction: Sequence[Fraction]) -> Ray | None:
    """The ray, if start + t · direction is feasible for all large t and the minimized objective falls without end.

    Theorem: for all large t, a polynomial in t has the sign of its leading coefficient, and it is unbounded unless
    it is constant (Cauchy's bound on the roots).

    >>> from explorer.formats.text.parser import parse
    >>> [bool(improving_ray(parse("x^3"), [Fraction(0)], [Fraction(sign)])) for sign in (1, -1)]
    [False, True]
    """
    lines = [Polynomial({(): a, (0,): b}) for a, b in zip(start, direction, strict=True)]

    def along(polynomial: Polynomial) -> Polynomial:
        return substituted(polynomial, {v: lines[v] for v in polynomial.variables})

    def leading(polynomial: Polynomial) -> Fraction:
        return polynomial.coefficient((0,) * polynomial.degree)

    f = along(problem.minimized)
    if not f.degree or leading(f) > 0 or any(map(along, problem.equalities)):
        return None
    if not inequalities_hold(problem, (leading(along(g)) for g in problem.inequalities)):
        return None
    return Ray(tuple(start), tuple(direction), problem=problem, seal=SEAL)
