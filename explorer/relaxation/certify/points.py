"""Proofs that a point is feasible for the problem as typed. The value there is a proved upper end of the optimum."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import factors, row_reduced, substituted
from explorer.relaxation.certify.krawczyk import holds_solution, variation
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.seal import SEAL

_LARGEST = 10**300
"""A larger value or coordinate is too near the end of floating point."""


def inequalities_hold(problem: Problem, values: Iterable[Fraction]) -> bool:
    """Whether these values of the inequalities are ≥ 0, and > 0 for those that were typed with < or >."""
    strict = frozenset(problem.strict)
    return all(value > 0 or (value == 0 and j not in strict) for j, value in enumerate(values))


def is_feasible(problem: Problem, x: Sequence[Fraction]) -> bool:
    """By the definition, in exact arithmetic."""
    if any(h.at(x) for h in problem.equalities):
        return False
    return inequalities_hold(problem, (g.at(x) for g in problem.inequalities))


def exact_point(problem: Problem, x: Sequence[Fraction]) -> Point | None:
    """The point, if it is feasible.

    >>> from explorer.formats.text.parser import parse
    >>> [bool(exact_point(parse(f"minimize x subject to x {sign} 0"), [Fraction(0)])) for sign in (">=", ">")]
    [True, False]
    """
    if not is_feasible(problem, x):
        return None
    return _point(problem, x, [Fraction(0)] * len(x))


@dataclass(frozen=True)
class RootBox:
    """The claim that `equations` have a zero u within `radii` of `centre`, and that x = images(u) is feasible."""

    images: tuple[Polynomial, ...]
    equations: tuple[Polynomial, ...]
    centre: tuple[Fraction, ...]
    radii: tuple[Fraction, ...]

    def pull_back(self, polynomial: Polynomial) -> Polynomial:
        return substituted(polynomial, {v: self.images[v] for v in polynomial.variables})

    def vanishes(self, polynomial: Polynomial) -> bool:
        """Theorem: p(images(u)) = 0 at each zero u, if it or a factor is a linear combination of the equations."""
        pulled = self.pull_back(polynomial)
        if not pulled or _monic(pulled) in self._monic_equations:
            return True
        return any(map(self._spans, (pulled, *factors(pulled))))

    @cached_property
    def _monic_equations(self) -> set[Polynomial]:
        return {_monic(equation) for equation in self.equations if equation}

    @cached_property
    def _basis(self) -> dict[tuple[int, ...], Polynomial]:
        return row_reduced(self.equations)

    def _spans(self, polynomial: Polynomial) -> bool:
        parts = (self._basis[m].scaled(c) for m, c in polynomial.items() if m in self._basis)
        return polynomial == Polynomial.collect(term for part in parts for term in part.items())


def _monic(polynomial: Polynomial) -> Polynomial:
    return polynomial.scaled(1 / next(iter(polynomial.values())))


def enclosed_point(problem: Problem, box: RootBox) -> Point | None:
    """The centre of the box, if a feasible point is shown to lie in it.

    Theorem (Kearfott, On proving existence of feasible points in equality constrained optimization problems, 1998):
    let Krawczyk's test show a zero of the equations in the box. It is feasible if each equality vanishes with the
    equations, and each inequality either holds on the whole box or vanishes too and is not strict.
    """
    if any(radius < 0 for radius in box.radii) or not all(map(box.vanishes, problem.equalities)):
        return None
    x = [image.at(box.centre) for image in box.images]
    radii = [variation(image, box.centre, box.radii) for image in box.images]

    def least(g: Polynomial) -> Fraction:
        """A lower bound on g at the zero."""
        if (value := g.at(x) - variation(g, x, radii)) > 0:
            return value
        pulled = box.pull_back(g)
        value = pulled.at(box.centre) - variation(pulled, box.centre, box.radii)
        if value < 0 and box.vanishes(g):
            return Fraction(0)
        return value

    if not inequalities_hold(problem, map(least, problem.inequalities)):
        return None
    if not holds_solution(box.equations, box.centre, box.radii):
        return None
    return _point(problem, x, radii)


def _point(problem: Problem, x: Sequence[Fraction], radii: Sequence[Fraction]) -> Point | None:
    """For a box that holds a feasible point: the objective's largest value on the box is at least the optimum."""
    value, spread = problem.minimized.at(x), variation(problem.minimized, x, radii)
    if max(map(abs, (value, spread, *x, *radii))) > _LARGEST:
        return None
    rounded = [float(coordinate) for coordinate in x]
    distance = 0.0
    if any(radii):
        farthest = max(r + abs(c - Fraction(near)) for c, r, near in zip(x, radii, rounded, strict=True))
        distance = math.nextafter(float(farthest), math.inf)
    return Point(
        problem.sign * float(value) + 0.0,
        dict(zip(problem.variables, rounded, strict=True)),
        exact=not any(radii),
        ceiling=value + spread,
        distance=distance,
        rational=tuple(x),
        excess=2 * float(spread),
        problem=problem,
        seal=SEAL,
    )


def with_excess(point: Point, excess: float) -> Point:
    """The point with a larger estimate of what a local search could still gain. Nothing that is proved changes."""
    return replace(point, excess=point.excess + excess, seal=SEAL)
