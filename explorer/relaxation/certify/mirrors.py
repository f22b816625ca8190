"""Sign symmetries: changes of sign that leave a problem as it is, and so take a minimizer to a minimizer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from explorer.algebra.parity import ParitySpan, parity_bits
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.intervals import read_bound
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.seal import SEAL


@cached_per_problem
def _symmetries(problem: Problem, pinned: frozenset[int]) -> list[int]:
    """Generators, as bit sets of variables, of the changes of sign that keep the objective and each constraint.

    An equality may change its sign. Bounds on single variables are left out, and `pinned` variables keep theirs.
    """
    kept = {1 << v for v in pinned}
    for p in (problem.objective, *(g for g in problem.inequalities if not read_bound(g))):
        kept.update(map(parity_bits, p))
    for h in problem.equalities:
        kept.update(parity_bits(m) ^ parity_bits(next(iter(h))) for m in h)
    return ParitySpan(sorted(kept)).sign_changes(len(problem.variables))


def mirror_images(problem: Problem, point: Point) -> Iterator[Point]:
    """The other points that sign symmetries take this one to.

    Theorem (sign symmetry, as in Löfberg, 2009): a change of signs that keeps every term of the objective and of an
    inequality, and all or none of the terms of an equality, keeps the value and that constraint. A bound on a single
    variable is kept if its mirror image is a bound too, or if the image of the point meets it anyway.
    """
    if point.problem != problem:
        raise ValueError("The point is one of another problem.")
    x, distance = point.rational, Fraction(point.distance)
    # ±x + room ≥ 0, as (the variable, the sign, the room, whether it is strict).
    bounds = {
        (v, g[v,] / abs(g[v,]), g.coefficient(()) / abs(g[v,]), j in problem.strict)
        for j, g in enumerate(problem.inequalities)
        if read_bound(g)
        for v in g.variables
    }
    pinned = set()
    for v, sign, room, is_strict in bounds:
        least = room - sign * x[v] - distance
        if (v, -sign, room, is_strict) not in bounds and (least < 0 or (is_strict and least == 0)):
            pinned.add(v)
    # Flips that differ only in coordinates at 0 give one image.
    moving = sum(1 << v for v, coordinate in enumerate(x) if abs(coordinate) > distance)
    seen, flips = ParitySpan(), [0]
    for generator in _symmetries(problem, frozenset(pinned)):
        if not seen.reduce(generator & moving):
            continue
        seen.add(generator & moving)
        for flip in [flip ^ generator for flip in flips]:
            flips.append(flip)
            image = tuple(-c if flip >> v & 1 else c for v, c in enumerate(x))
            rounded = dict(zip(problem.variables, map(float, image), strict=True))
            yield replace(point, x=rounded, rational=image, seal=SEAL)
