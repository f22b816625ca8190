"""Changes of sign that leave a problem as it is, and so take a minimizer to a minimizer."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.relaxation.results.point import Point


def _odd(monomial: Monomial) -> int:
    bits = 0
    for v in monomial:
        bits ^= 1 << v
    return bits


def _reduce(rows: dict[int, int], bits: int) -> None:
    """Adds a row to a basis over GF(2), whose members are kept by their highest bit."""
    while bits and (top := bits.bit_length() - 1) in rows:
        bits ^= rows[top]
    if bits:
        rows[bits.bit_length() - 1] = bits


@cached_per_problem
def _symmetries(problem: Problem, pinned: frozenset[int]) -> tuple[int, ...]:
    """Generators, as bit sets of variables, of the flips that keep the objective and each constraint.

    An equality may change its sign. Bounds on single variables are left out, and `pinned` variables do not flip.
    """
    rows = {v: 1 << v for v in pinned}
    for p in (problem.objective, *(g for g in problem.inequalities if not _is_bound(g))):
        for bits in set(map(_odd, p)):
            _reduce(rows, bits)
    for h in problem.equalities:
        for m in h:
            _reduce(rows, _odd(m) ^ _odd(next(iter(h))))
    pivots, generators = sorted(rows), []
    for free in (v for v in range(len(problem.variables)) if v not in rows):
        flip = 1 << free
        for top in pivots:
            flip |= ((rows[top] & flip).bit_count() % 2) << top
        generators.append(flip)
    return tuple(generators)


def images(problem: Problem, point: Point) -> Iterator[tuple[Fraction, ...]]:
    """The feasible mirror images of a feasible point, other than itself."""
    x, distance = point.rational, Fraction(point.distance)
    bounds = {
        (m[0], g[m] > 0, g.coefficient(()) / abs(g[m])) for g in problem.inequalities if _is_bound(g) for m in g if m
    }
    # A variable keeps its sign if its image may break a bound: one that has no mirror image among the bounds.
    pinned = {
        v
        for v, is_lower, room in bounds
        if (v, not is_lower, room) not in bounds and room + (-x[v] if is_lower else x[v]) < distance
    }
    moving = sum(1 << v for v, coordinate in enumerate(x) if abs(coordinate) > distance)
    rows: dict[int, int] = {}
    for flip in _symmetries(problem, frozenset(pinned)):
        _reduce(rows, flip & moving)
    flips = [0]
    for generator in rows.values():
        for flip in [flip ^ generator for flip in flips]:
            flips.append(flip)
            yield tuple(-c if flip >> v & 1 else c for v, c in enumerate(x))


def _is_bound(g: Polynomial) -> bool:
    return g.degree == 1 and len(g.variables) == 1
