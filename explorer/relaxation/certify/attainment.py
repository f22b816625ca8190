"""Whether the optimal value is attained, and so is a minimum. x² where xy = 1 comes near 0 and never reaches it.

Theorem (Weierstrass). Let the minimized objective f be at most U at some feasible point. If the feasible points with
f ≤ U form a closed and bounded set, then f attains its least value on the feasible set.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from explorer.algebra.monomial import is_even, powers
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.proved import Attainment
from explorer.relaxation.results.seal import SEAL


def prove_attainment(problem: Problem, point: Point) -> Attainment | None:
    """None where it could not be shown. U is the proved value of the feasible point."""
    if point.problem != problem:
        raise ValueError("The point is one of another problem.")
    f = problem.minimized
    # The box of the constraints alone is often at hand, and often enough.
    confined = {v for v, side in enumerate(enclosure(problem)) if side.width is not None}
    if not problem.strict and is_coercive(f, confined, len(problem.variables)):
        return Attainment(problem=problem, seal=SEAL)
    # The box holds the closure of the sublevel set: there a strict inequality may be 0.
    box = enclosure(replace(problem, inequalities=(*problem.inequalities, Polynomial.constant(point.ceiling) - f)))
    sides = [None if low is None or high is None else (low, high) for low, high in box]
    is_closed = all(is_positive_on(problem.inequalities[j], sides) for j in problem.strict)
    is_bounded = is_coercive(f, {v for v, side in enumerate(sides) if side}, len(sides))
    return Attainment(problem=problem, seal=SEAL) if is_closed and is_bounded else None


def is_coercive(f: Polynomial, confined: set[int], variables: int) -> bool:
    """Whether f is shown to grow without end with each variable, while the `confined` ones stay in some box.

    Each other variable needs a pure power c·x^d with c > 0 and d even. Give x the weight 1/d. A term of weight below 1
    grows more slowly than the pure powers. One of weight 1 is at most Σ (α_x / d) · x^d in size, by the inequality of
    arithmetic and geometric means, and is paid for from their coefficients, of which something must be left.

    >>> from explorer.formats.text.parser import parse
    >>> [is_coercive(parse(text).objective, set(), 2) for text in ("x^2 + y^2 - x*y", "x^2 + y^2 - 2*x*y")]
    [True, False]
    """
    # Terms come by rising degree, so the highest pure power is the one that stays.
    degrees = {m[0]: len(m) for m in f if len(set(m)) == 1 and m[0] not in confined}
    if len(degrees) + len(confined) != variables or any(degree % 2 for degree in degrees.values()):
        return False
    left = dict.fromkeys(degrees, Fraction(0))
    for monomial, c in f.items():
        is_pure = len(set(monomial)) == 1
        if not is_pure and is_even(monomial) and c > 0:
            continue  # It is nowhere negative.
        shares = {v: Fraction(exponent, degrees[v]) for v, exponent in powers(monomial) if v in degrees}
        weight = sum(shares.values())
        if weight == 1 and is_pure:
            left[monomial[0]] += c
        elif weight >= 1 and not (is_even(monomial) and c > 0):
            if weight > 1 or not confined.isdisjoint(monomial):
                return False
            for v, share in shares.items():
                left[v] -= share * abs(c)
    return all(c > 0 for c in left.values())


def is_positive_on(g: Polynomial, sides: Sequence[tuple[Fraction, Fraction] | None]) -> bool:
    """Whether g > 0 throughout a box, by interval arithmetic. A side that is None is not known to be finite."""
    least = Fraction(0)
    for monomial, c in g.items():
        ends = [c]
        for variable in monomial:
            if (side := sides[variable]) is None:
                return False
            products = [end * x for end in ends for x in side]
            ends = [min(products), max(products)]
        least += min(ends)
    return least > 0
