"""Constraints that follow from the user's, exactly. They cut off no point, yet give a certificate more to work with.

Each is a wall of the exact enclosure, a product of constraints that hold, or a sum of such products.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.printing import polynomial_text
from explorer.algebra.problem import Problem
from explorer.algebra.rational import normalized
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.enclosure import enclosure, is_empty
from explorer.relaxation.certify.intervals import Interval, bounds_of

_VIOLATION = 1e-6
_LARGEST_POOL, _MOST_MONOMIALS = 400, 500


@dataclass(frozen=True)
class Implied:
    """The product of the factors is at least 0."""

    factors: tuple[Polynomial, ...]

    @cached_property
    def polynomial(self) -> Polynomial:
        return math.prod(self.factors[1:], start=self.factors[0])

    @cached_property
    def key(self) -> frozenset[tuple[Polynomial, int]]:
        return frozenset((factor, self.factors.count(factor)) for factor in self.factors)

    @property
    def degree(self) -> int:
        return sum(factor.degree for factor in self.factors)

    def line(self, names: Sequence[str]) -> str:
        texts = [_text(factor, names) for factor in self.factors]
        return "*".join(text if len(texts) == 1 or text in names else f"({text})" for text in texts) + " >= 0"


def _text(factor: Polynomial, names: Sequence[str]) -> str:
    """3 - x reads better than -x + 3."""
    constant = Polynomial.constant(factor.coefficient(()))
    rest = polynomial_text(factor - constant, names)
    if rest.startswith("-") and factor.coefficient(()) > 0:
        return f"{polynomial_text(constant, names)} - {rest[1:]}"
    return polynomial_text(factor, names)


@cached_per_problem
def box_of(problem: Problem) -> tuple[Interval, ...]:
    """The enclosure, with each end that is no short decimal rounded outwards to one."""
    box = enclosure(problem)
    if is_empty(box):
        return (Interval(),) * len(box)
    return tuple(Interval(_short(side.low, side, -1), _short(side.high, side, 1)) for side in box)


def _short(end: Fraction | None, side: Interval, outwards: int) -> Fraction | None:
    if end is None or end.denominator <= 12 or 10**9 % end.denominator == 0 or side.width == 0:
        return end
    unit = Fraction(10) ** (math.floor(math.log10(side.width or abs(end))) - 3)
    return outwards * math.ceil(outwards * end / unit) * unit


def _ranges(problem: Problem) -> list[tuple[Polynomial, Polynomial]]:
    """x − low and high − x, for each variable that has both and is not fixed."""
    box = box_of(problem)
    return [
        (Polynomial({(v,): 1, (): -side.low}), Polynomial({(v,): -1, (): side.high}))
        for v, side in enumerate(box)
        if side.low is not None and side.high is not None and side.width
    ]


def bound_products(problem: Problem) -> list[Implied]:
    """(x − low)(high − x) ≥ 0, with the bounds that are stated or that follow.

    >>> from explorer.formats.text.parser import parse
    >>> [g.line(["x", "y"]) for g in bound_products(parse("minimize -x*y subject to x >= 0; y >= 1; x + y <= 3"))]
    ['x*(2 - x) >= 0', '(y - 1)*(3 - y) >= 0']
    """
    stated = set(map(normalized, (*problem.constraints, *(-h for h in problem.equalities))))
    products = map(Implied, _ranges(problem))
    return [product for product in products if normalized(product.polynomial) not in stated]


def ball(problem: Problem) -> list[Implied]:
    """The ellipsoid through the corners of the box, which is a ball in the box's own units."""
    ranges = _ranges(problem)
    parts = [(low * high).scaled(1 / (low + high).coefficient(()) ** 2) for low, high in ranges]
    total = Polynomial.collect(term for part in parts for term in part.items())
    return [Implied((normalized(total),))] if len(ranges) > 1 else []


def _sides(problem: Problem) -> list[Polynomial]:
    """The user's inequalities, where the walls of the box stand in for bounds on single variables."""
    given = {v for h in problem.equalities if h.degree == 1 and len(h.variables) == 1 for v in h.variables}
    box = [Interval() if v in given else side for v, side in enumerate(box_of(problem))]
    rest = [g for g in problem.inequalities if g.degree > 1 or len(g.variables) > 1]
    return list(
        {normalized(g): g for g in (*rest, *(g for v, side in enumerate(box) for g in bounds_of(v, side)))}.values()
    )


def linear_products(problem: Problem, most: int) -> list[Implied]:
    """The product of every two linear constraints; none if there would be more than `most`."""
    linear = [g for g in _sides(problem) if g.degree == 1]
    return list(map(Implied, combinations(linear, 2))) if math.comb(len(linear), 2) <= most else []


def reach(problem: Problem, moments: Mapping[Monomial, float]) -> list[float]:
    """The size of each variable: by its bounds, or else by its second moment."""
    return [
        max(abs(float(end or 0)) for end in side) if side.width else math.sqrt(abs(moments.get((v, v), 1.0))) + 1e-3
        for v, side in enumerate(box_of(problem))
    ]


def violated_products(
    problem: Problem, added: Sequence[Implied], moments: Mapping[Monomial, float], degree: int
) -> list[Implied]:
    """The products of two constraints, up to a degree, that these moments make negative. The worst comes first."""
    pool = list({g.key: g for g in (*(Implied((g,)) for g in _sides(problem)), *added) if g.degree < degree}.values())
    pool = [Implied((UNIT,)), *pool[:_LARGEST_POOL]]
    monomials = list({m: None for g in pool for m in g.polynomial})
    if len(monomials) > _MOST_MONOMIALS:
        return []
    coefficients = np.array(
        [[float(h.coefficient(m)) for m in monomials] for h in (normalized(g.polynomial) for g in pool)]
    )

    def moment(m: Monomial) -> float:
        """One that the relaxation lacks is taken at the mean."""
        return moments[m] if m in moments else math.prod(moments.get((v,), 0.0) for v in m)

    matrix = np.array([[moment(times(a, b)) if len(a + b) <= degree else 0 for b in monomials] for a in monomials])
    units = reach(problem, moments)
    sizes = np.abs(coefficients) @ np.array([math.prod(units[v] for v in m) for m in monomials])
    with np.errstate(all="ignore"):
        values = np.triu(coefficients @ matrix @ coefficients.T / np.outer(sizes, sizes), 1)
    pairs = sorted(np.argwhere(values < -_VIOLATION).tolist(), key=lambda pair: values[pair[0], pair[1]])
    products = (Implied((*(pool[a].factors if a else ()), *pool[b].factors)) for a, b in pairs)
    known = {g.key for g in added}
    return list({g.key: g for g in products if g.degree <= degree and g.key not in known}.values())
