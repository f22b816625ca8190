"""Which implied constraints are worth adding: products of bounds, RLT products, and a ball round the box.

They cut off no feasible point, yet give a certificate more to work with. `certify.implied` makes them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.printing import polynomial_text
from explorer.algebra.problem import Problem
from explorer.algebra.rational import normalized
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.derivation import stated_facts
from explorer.relaxation.certify.enclosure import enclosure, is_empty
from explorer.relaxation.certify.implied import Implied, implied_bound, rlt_product, stated_inequalities, weighted_sum
from explorer.relaxation.certify.intervals import Interval, bounds_of, read_bound

FitsClique = Callable[[set[int]], bool]
"""Whether a constraint in these variables leaves the cliques of variables as they are."""

_VIOLATION = 1e-6
_LARGEST_POOL, _MOST_MONOMIALS = 400, 500
_FEW_LINEAR_PRODUCTS, _MOST_LINEAR_FACTORS = 900, 300
_SIMPLE_DENOMINATOR, _SHORT_DECIMAL, _DIGITS_OF_WIDTH = 12, 10**9, 3
_LEAST_SIZE = 1e-3


def constraint_line(g: Implied, names: Sequence[str]) -> str:
    """The constraint as a line of problem text, with its factors kept apart."""
    texts = [_factor_text(factor, names) for factor in g.factors]
    if len(texts) > 1:
        texts = [text if text in names else f"({text})" for text in texts]
    return "*".join(texts) + " >= 0"


def _factor_text(factor: Polynomial, names: Sequence[str]) -> str:
    """One factor as text. A positive constant comes first before a minus, as in 3 - x."""
    constant = Polynomial.constant(factor.coefficient(()))
    rest = polynomial_text(factor - constant, names)
    if rest.startswith("-") and factor.coefficient(()) > 0:
        return f"{polynomial_text(constant, names)} - {rest[1:]}"
    return polynomial_text(factor, names)


@cached_per_problem
def box_of(problem: Problem) -> tuple[Interval, ...]:
    """The interval of each variable, with each end that is no short decimal rounded outwards to one."""
    box = enclosure(problem)
    if is_empty(box):
        return (Interval(),) * len(box)
    return tuple(Interval(shorten(side.low, side, -1), shorten(side.high, side, 1)) for side in box)


def shorten(end: Fraction | None, side: Interval, outwards: int) -> Fraction | None:
    """An end of the interval, rounded outwards to a few digits of its width."""
    if end is None or end.denominator <= _SIMPLE_DENOMINATOR or not _SHORT_DECIMAL % end.denominator or side.width == 0:
        return end
    unit = Fraction(10) ** (math.floor(math.log10(side.width or abs(end))) - _DIGITS_OF_WIDTH)
    return outwards * math.ceil(outwards * end / unit) * unit


@cached_per_problem
def variable_bounds(problem: Problem) -> list[list[Implied]]:
    """For each variable, x − low ≥ 0 and high − x ≥ 0 as far as they exist."""
    return [[implied_bound(problem, g) for g in bounds_of(v, side)] for v, side in enumerate(box_of(problem))]


def crossing_bounds(problem: Problem) -> list[Implied]:
    """A lower bound and an upper bound below it, where bound tightening leaves a variable no value."""
    for v, side in enumerate(enclosure(problem)):
        if side.width is not None and side.width < 0:
            return [implied_bound(problem, g) for g in bounds_of(v, side)]
    return []


def _range_products(problem: Problem) -> list[tuple[Fraction, Implied]]:
    """The width and (x − low)(high − x) ≥ 0, for each variable that has both bounds and is not fixed."""
    pairs = zip(box_of(problem), variable_bounds(problem), strict=True)
    return [(side.width, rlt_product(*bounds)) for side, bounds in pairs if side.width]


def bound_products(problem: Problem) -> list[Implied]:
    """(x − low)(high − x) ≥ 0, with the bounds that are stated or that follow.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("minimize -x*y subject to x >= 0; y >= 1; x + y <= 3")
    >>> [constraint_line(g, problem.variables) for g in bound_products(problem)]
    ['x*(2 - x) >= 0', '(y - 1)*(3 - y) >= 0']
    """
    stated = set(map(normalized, stated_facts(problem)))
    return [product for _, product in _range_products(problem) if normalized(product.polynomial) not in stated]


def ball(problem: Problem) -> list[Implied]:
    """The ellipsoid through the corners of the box, which is a ball in the box's own units."""
    ranges = _range_products(problem)
    if len(ranges) < 2:
        return []
    least = min(width for width, _ in ranges)
    return [weighted_sum([(least / width) ** 2 for width, _ in ranges], [product for _, product in ranges])]


def _factor_pool(problem: Problem) -> list[Implied]:
    """The user's inequalities, with the tightened bounds in place of the stated ones."""
    fixed = {v for h in problem.equalities if read_bound(h) for v in h.variables}
    general = [g for g in stated_inequalities(problem) if g.degree and not read_bound(g.polynomial)]
    bounds = [g for v, some in enumerate(variable_bounds(problem)) if v not in fixed for g in some]
    return list({normalized(g.polynomial): g for g in (*general, *bounds)}.values())


def linear_products(problem: Problem, most: int, fits: FitsClique) -> list[Implied]:
    """The RLT product of every two linear constraints; none if there would be more than `most`."""
    linear = [g for g in _factor_pool(problem) if g.degree == 1]
    if math.comb(len(linear), 2) > _FEW_LINEAR_PRODUCTS and all(g.degree <= 1 for g in problem.constraints):
        # On a polyhedron each tightened bound is a sum of stated constraints, so its products are sums of theirs.
        linear = min(linear, [g for g in stated_inequalities(problem) if g.degree], key=len)
    if len(linear) > _MOST_LINEAR_FACTORS:
        return []
    pairs = [(a, b) for a, b in combinations(linear, 2) if fits(a.variables | b.variables)]
    return [rlt_product(a, b) for a, b in pairs] if len(pairs) <= most else []


def variable_sizes(problem: Problem, moments: Mapping[Monomial, float]) -> list[float]:
    """The typical size of each variable, from its bounds or else from its second moment."""
    sizes = []
    for v, side in enumerate(box_of(problem)):
        if side.width:
            sizes.append(max(abs(float(end or 0)) for end in side))
        else:
            sizes.append(math.sqrt(abs(moments.get((v, v), 1.0))) + _LEAST_SIZE)
    return sizes


def violated_products(
    problem: Problem, added: Sequence[Implied], moments: Mapping[Monomial, float], degree: int, fits: FitsClique
) -> list[Implied]:
    """The products of two constraints, up to a degree, that these moments make negative. The worst comes first."""
    pool = list({g.key: g for g in (*_factor_pool(problem), *added) if g.degree < degree}.values())[:_LARGEST_POOL]
    # The constant 1 takes part, so that a tightened bound which the moments pass is found too.
    polynomials = [*(normalized(g.polynomial) for g in pool), UNIT]
    monomials = list({m: None for g in polynomials for m in g})
    if len(monomials) > _MOST_MONOMIALS:
        return []
    coefficients = np.array([[float(g.coefficient(m)) for m in monomials] for g in polynomials])

    def moment(m: Monomial) -> float:
        """The moment of m. One that the relaxation lacks is taken as the monomial's value at the mean."""
        return moments[m] if m in moments else math.prod(moments.get((v,), 0.0) for v in m)

    matrix = np.array([[moment(times(a, b)) if len(a + b) <= degree else 0 for b in monomials] for a in monomials])
    units = variable_sizes(problem, moments)
    sizes = np.abs(coefficients) @ np.array([math.prod(units[v] for v in m) for m in monomials])
    with np.errstate(all="ignore"):
        values = np.triu(coefficients @ matrix @ coefficients.T / np.outer(sizes, sizes), 1)
    pairs = sorted(np.argwhere(values < -_VIOLATION).tolist(), key=lambda pair: values[pair[0], pair[1]])
    products = (rlt_product(pool[a], pool[b]) if b < len(pool) else pool[a] for a, b in pairs)
    known = {g.key for g in added}
    new = {g.key: g for g in products if g.degree <= degree and g.key not in known and fits(g.variables)}
    return list(new.values())
