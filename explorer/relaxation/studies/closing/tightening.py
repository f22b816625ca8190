"""Optimization-based bound tightening: the range of each variable over the McCormick relaxation of a quadratic problem.

Under an objective cutoff it shrinks the box towards the minimizers, and in a small box the RLT products are nearly
exact. Each new bound is a weighted sum of constraints that hold, so it needs no trust in the linear program.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from math import comb

import numpy as np

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.derivation import Product, add_up
from explorer.relaxation.certify.implied import (
    Implied,
    loosened,
    rlt_product,
    stated_equalities,
    stated_inequalities,
    weighted_sum,
)
from explorer.relaxation.certify.intervals import Interval, box_from, read_bound
from explorer.relaxation.certify.polyhedron import Polyhedron
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies.closing.products import shorten, variable_bounds

Bounds = dict[tuple[int, int], Implied]
"""By the variable and the side: x − low ≥ 0 under 1, and high − x ≥ 0 under −1."""

_MOST_VARIABLES, _MOST_PRODUCTS, _MOST_RLT_PRODUCTS = 60, 400, 2_500
_WIDE = Fraction(1, 4)
"""RLT products are brought in while some interval still has this share of its first width."""
_GAIN = 0.02
"""A new bound is derived only if it takes this share off its interval."""
_NARROW = Fraction(1, 100)
"""An interval is left alone once it has shrunk to this share. A thinner one only makes the SDP harder."""
_BUILDING_SECONDS, _SIMPLEX_SECONDS, _DERIVING_SECONDS = 2e-5, 3e-7, 5e-5
"""The estimated work for each nonzero: to build a linear program, to solve it, and to derive its bound exactly."""


def can_tighten(problem: Problem) -> bool:
    """Whether the problem is quadratic, has constraints, and is small enough for bound tightening."""
    quadratic = sum(len(m) == 2 for m in problem.support)
    is_small = len(problem.variables) <= _MOST_VARIABLES and 0 < quadratic <= _MOST_PRODUCTS
    return is_small and problem.lowest_order == 1 and bool(problem.constraints)


def tighten(problem: Problem, budget: Budget) -> list[Implied]:
    """The bounds that are tighter than those of the enclosure, after rounds that go on as long as they gain.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("minimize x subject to 0 <= x <= 4; 0 <= y <= 4; x + y <= 4; x*y - x >= 2")
    >>> box = box_from([0], [g.polynomial for g in tighten(problem, Budget(60))])
    >>> 0.8 < box[0].low <= 1 and 2 <= box[0].high < 2.5
    True
    """
    n = len(problem.variables)
    first = {_side(g): g for bounds in variable_bounds(problem) for g in bounds}
    bounds, widths = dict(first), {v: side.width for v, side in _box(n, first).items()}
    stated = [g for g in (*stated_inequalities(problem), *stated_equalities(problem)) if g.degree]
    stated = [g for g in stated if not read_bound(g.polynomial)]
    products = sorted({m for g in stated for m in g.polynomial if len(m) == 2})
    linear = [g for g in stated if g.degree == 1]

    def tighten_once(more: Sequence[Implied]) -> bool:
        """Solves a linear program for each bound of each variable in a product, and returns whether any gained."""
        envelopes = (rlt_product(bounds[u, a], bounds[v, b]) for u, v, a, b in _corners(products, bounds))
        before, box = dict(bounds), _box(n, bounds)
        relaxation = _Linearization([*stated, *envelopes, *more], before, n, budget)
        for v, sign in product(sorted({v for m in products for v in m}), (1, -1)):
            least_width = (widths[v] or 0) * _NARROW
            if not budget.is_spent and (bound := relaxation.bound(v, sign, box[v], least_width)):
                bounds[v, sign] = bound
        return bounds != before

    def rlt_products() -> list[Implied]:
        """The products of all linear constraints and bounds, or none if they are too many or not needed.

        They make the programs much stronger and slower. Their multipliers are inexact, and mending those takes a box.
        """
        box = _box(n, bounds)
        is_wide = any(width and (box[v].width or 0) > _WIDE * width for v, width in widths.items())
        if not is_wide or len(bounds) < 2 * n or comb(len(linear) + 2 * n, 2) > _MOST_RLT_PRODUCTS:
            return []
        return [rlt_product(a, b) for a, b in combinations([*linear, *bounds.values()], 2)]

    while not budget.is_spent:
        if tighten_once([]):
            continue
        if not (more := rlt_products()) or not tighten_once(more):
            break
    return [g for side, g in bounds.items() if g is not first.get(side)]


def _side(bound: Implied) -> tuple[int, int]:
    """The variable that a bound is on, and 1 for a lower bound or −1 for an upper one."""
    (v,) = bound.variables
    return v, _sign(bound.polynomial[v,])


def _box(n: int, bounds: Bounds) -> dict[int, Interval]:
    """The interval of each of the n variables under these bounds."""
    return box_from(range(n), [g.polynomial for g in bounds.values()])


def _corners(products: Sequence[Monomial], bounds: Bounds) -> Iterator[tuple[int, ...]]:
    """Yields (u, v, a, b) for each McCormick inequality: the product of bound a of x_u and bound b of x_v."""
    for (u, v), a, b in product(products, (1, -1), (1, -1)):
        if (u, a) in bounds and (v, b) in bounds and (u != v or a >= b):
            yield u, v, a, b


class _Linearization:
    """The linear program that comes from quadratic constraints when each product becomes a new variable."""

    def __init__(self, constraints: Sequence[Implied], bounds: Bounds, n: int, budget: Budget) -> None:
        columns: dict[Monomial, int] = {(v,): v for v in range(n)}
        self._sources = {
            Polynomial({m and (columns.setdefault(m, len(columns)),): c for m, c in g.polynomial.items()}): g
            for g in (*constraints, *bounds.values())
        }
        self._polyhedron, self._columns = Polyhedron(list(self._sources), len(columns)), len(columns)
        self._bounds, self._is_boxed = bounds, len(bounds) == 2 * n
        self._budget, self._nonzeros = budget, sum(map(len, self._sources))
        budget.charge(_BUILDING_SECONDS * self._nonzeros)

    def bound(self, v: int, sign: int, known: Interval, least_width: Fraction) -> Implied | None:
        """A bound on sign · x_v from below that is clearly tighter than the known one, or None."""
        if known.width is not None and known.width <= 2 * least_width:
            return None
        self._budget.charge(_SIMPLEX_SECONDS * self._nonzeros)
        vertex = self._polyhedron.vertex(sign * np.eye(1, self._columns, v)[0])
        old = known.low if sign > 0 else known.high
        if vertex is None or (old is not None and sign * (vertex[v] - old) <= _GAIN * (known.width or abs(old) + 1)):
            return None
        multipliers = self._polyhedron.rough_multipliers() if self._is_boxed else self._polyhedron.multipliers(v, sign)
        if not multipliers or any(weight < 0 for weight, _ in multipliers):
            return None
        self._budget.charge(_DERIVING_SECONDS * sum(len(row) for _, (row,) in multipliers))
        parts = [(weight, self._sources[row]) for weight, (row,) in multipliers]
        parts += self._corrections(_total(parts) - Polynomial({(v,): sign}))
        exact = weighted_sum([weight for weight, _ in parts], [g for _, g in parts])
        end = -sign * exact.polynomial.coefficient(())
        rounded = shorten(end - sign * least_width / 2, known, -sign)
        if rounded is None or (old is not None and sign * (rounded - old) <= 0):
            return None
        return loosened(exact, sign * (end - rounded))

    def _corrections(self, residual: Polynomial) -> list[tuple[Fraction, Implied]]:
        """Multiples of bounds and of their products that cancel all of the residual but its constant."""
        bounds = self._bounds
        curved = [(m, c) for m, c in residual.items() if len(m) == 2]
        parts = [(abs(c), rlt_product(bounds[u, 1], bounds[v, -_sign(c)])) for (u, v), c in curved]
        return parts + [(abs(c), bounds[m[0], -_sign(c)]) for m, c in (residual + _total(parts)).items() if m]


def _total(parts: Sequence[tuple[Fraction, Implied]]) -> Polynomial:
    """The weighted sum of the constraints, as a polynomial."""
    return add_up(Product(weight, g.factors) for weight, g in parts)


def _sign(number: Fraction) -> int:
    """1 for a positive number, and otherwise −1."""
    return 1 if number > 0 else -1
