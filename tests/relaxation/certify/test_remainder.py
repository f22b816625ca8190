"""Rigorous bounds from inexact identities, against exact arithmetic."""

from dataclasses import replace
from fractions import Fraction
from math import prod

import numpy as np
import pytest

from explorer.algebra.monomial import times
from explorer.algebra.polynomial import Polynomial
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.certify.remainder import exact_remainder, floating_remainder, rigorous_bound
from explorer.relaxation.results.certificate import Identity, Square
from explorer.relaxation.sdp.program import Relaxation, assemble, target_of
from explorer.sparsity.pattern import Block, Pattern

X, ONE = Polynomial({(0,): 1}), Polynomial.constant(1)
UNIT_ROUNDOFF = Fraction(1, 2**53)


def of_square(problem, root=(-1.0, 1.0), bound=-1.0):
    """From the claim f - f(0) - bound = (root₀ + root₁·x)²."""
    pattern = Pattern(problem, (Block(0, ((), (0,))),), ())
    relaxation = Relaxation(pattern, assemble(pattern, target_of(problem)))
    return floating_remainder(relaxation, [np.array(root).reshape(1, 2, 1)], np.array([bound]))


def test_an_error_that_floating_point_cannot_see_is_covered():
    # The coefficient of x² rounds to 1, so the computed residual is exactly 0.
    problem = parse("minimize (1 - 1/10^20)*x^2 - 2*x + 5 subject to x^2 <= 4")
    proved = rigorous_bound(of_square(problem), problem).value
    assert 4 - Fraction(1, 10**12) < proved <= problem.objective.at([1]) < 4


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("sign", [1, -1])
def test_multipliers_that_cancel_in_floating_point_are_covered(sign, place):
    # All three equalities round to x = 0, and their multipliers add up to the objective's coefficient.
    slopes = [Fraction(1)] * 3
    slopes[place] += Fraction(1, 10**20)
    multipliers = [sign * 2.0**40, sign * 2.0**40, sign * (1 - 2.0**41)]
    problem = replace(parse("x"), objective=X.scaled(sign), equalities=tuple(map(X.scaled, slopes)))
    pattern = Pattern(problem, (Block(0, ((),)),), (((),),) * 3)
    program = assemble(pattern, target_of(problem))
    remainder = floating_remainder(Relaxation(pattern, program), [np.zeros((1, 1, 1))], np.array([0, *multipliers]))
    left_over = sign - sum(Fraction(t) * slope for t, slope in zip(multipliers, slopes, strict=True))
    assert 0 < abs(left_over) <= remainder.slack[program.moments.index((0,))] < 0.1


def test_gram_entries_that_cancel_in_floating_point_are_covered():
    sides = (X.scaled(1 + Fraction(1, 10**20)), -X)
    problem = replace(parse("x"), objective=Polynomial(), inequalities=sides)
    pattern = Pattern(problem, (Block(1, ((),)), Block(2, ((),))), ())
    program = assemble(pattern, target_of(problem))
    remainder = floating_remainder(Relaxation(pattern, program), [np.full((2, 1, 1), 2.0**20)], np.zeros(1))
    assert remainder.slack[program.moments.index((0,))] >= Fraction(2**40, 10**20)


def test_a_gram_entry_that_underflows_is_covered():
    # (1e-170)² is 0 in floating point, and 10³⁰⁰ times it is not.
    problem = replace(parse("x"), inequalities=((X * X - ONE).scaled(10**300),))
    pattern = Pattern(problem, (Block(1, ((),)),), ())
    program = assemble(pattern, target_of(problem))
    remainder = floating_remainder(Relaxation(pattern, program), [np.full((1, 1, 1), 1e-170)], np.zeros(1))
    assert remainder.slack[program.moments.index((0, 0))] >= 1e-40


def test_a_coefficient_that_underflows_is_covered():
    problem = replace(parse("minimize x subject to x^2 <= 4"), objective=X.scaled(Fraction(1, 10**330)))
    assert rigorous_bound(of_square(problem, (0.0, 0.0), 0.0), problem).value <= problem.objective.at([-2])


@pytest.mark.parametrize("seed", range(4))
def test_the_slack_is_the_textbook_bound_on_the_rounding_errors(seed):
    rng, basis = np.random.default_rng(seed), ((), (0,), (1,))
    problem = parse("minimize x subject to 3 - x^2 + y/3 >= 0; x*y - 2/7 = 0")
    pattern = Pattern(problem, (Block(0, basis), Block(1, basis)), (basis,))
    factors, free = rng.normal(size=(2, 3, 5)), rng.normal(size=4)
    products = [((), Fraction(free[0]))]
    counts = [()]
    for factor, g in zip(factors.tolist(), problem.weights, strict=True):
        for a, b in np.ndindex(3, 3):
            for m, c in g.items():
                moment = times(times(basis[a], basis[b]), m)
                products += [(moment, c * Fraction(u) * Fraction(v)) for u, v in zip(factor[a], factor[b], strict=True)]
                counts += [moment] if a <= b else []
    for t, monomial in zip(free[1:], basis, strict=True):
        products += [(times(monomial, m), Fraction(t) * c) for m, c in problem.equalities[0].items()]
        counts += [times(monomial, m) for m in problem.equalities[0]]
    right = Polynomial.collect(products)
    # The objective is the right side itself, so all that is left over is rounding.
    problem = replace(problem, objective=right)
    pattern = replace(pattern, problem=problem)
    program = assemble(pattern, target_of(problem))
    remainder = floating_remainder(Relaxation(pattern, program), [factors], free)
    assert remainder.floor == Fraction(free[0]) + right[()]
    for moment, slack in zip(program.moments, remainder.slack.tolist(), strict=True):
        target = target_of(problem).coefficient(moment)
        magnitude = abs(target) + sum(abs(c) for m, c in products if m == moment)
        rounding = UNIT_ROUNDOFF * magnitude * (counts.count(moment) + 5 + 6)
        left_over = abs(target - right.coefficient(moment))
        assert rounding <= slack and left_over <= slack <= left_over + 2 * rounding


def test_numbers_that_overflow_prove_nothing():
    problem = parse("minimize x^2 - 2*x subject to x^2 <= 4")
    assert of_square(problem, (1e200, 1.0)) is None
    assert of_square(problem, (1.0, 3.0)).bound_on(np.array([1e200])) is None


@pytest.mark.parametrize("radius", [0.0, 1e-200, 1 / 3, 1.0, 7.0, 10.0, 1e30])
def test_the_bound_on_a_box_is_safe_and_sharp(radius):
    problem = parse("maximize 5 + x^3/3 + x*y^2/7 + y/9")
    remainder = exact_remainder(Identity(problem, Fraction(5), (), ()))
    radii = [Fraction(radius), Fraction(radius / 2)]
    exact = -5 - sum(c * prod(radii[v] for v in m) for m, c in problem.objective.items() if m)
    found = remainder.bound_on(np.array([radius, radius / 2]))
    assert exact - abs(exact) / 10**7 <= found <= exact + (exact + 5) / 10**10


def test_an_exact_remainder_needs_true_squares_and_a_bound():
    problem = parse("x^2 + x/3")
    assert Fraction(
        exact_remainder(Identity(problem, Fraction(0), (Square(Fraction(1), X, 0),), ())).slack[0]
    ) >= Fraction(1, 3)
    assert exact_remainder(Identity(problem, None, (), ())) is None
    with pytest.raises(RefusedError):
        exact_remainder(Identity(problem, Fraction(0), (Square(Fraction(-1, 10**9), X, 0),), ()))


def bound_by_box(text, confining=None):
    problem = parse(text)
    identity = Identity(problem, Fraction(0), (), (Polynomial(),) * len(problem.equalities))
    proved = rigorous_bound(exact_remainder(identity), parse(confining or text))
    return proved and proved.value


def test_the_box_reaches_the_farther_end_in_the_users_sense():
    assert -3 - Fraction(1, 10**6) < bound_by_box("minimize x subject to -3 <= x <= 1") <= -3
    assert 7 <= bound_by_box("maximize x subject to -3 <= x <= 7") < 7 + Fraction(1, 10**6)


def test_only_the_problems_own_constraints_confine():
    own = "minimize x subject to -3 <= x <= 1"
    assert bound_by_box(f"{own}; x^2 <= 100", own) <= -3
    for other in ("minimize x subject to -1 <= x <= 1", f"{own}; x = 0", f"{own}; x >= -1", own.replace("x", "y")):
        assert bound_by_box(own, other) is None
    assert bound_by_box(f"{own}; x^3 = x", f"{own}; x = 0") is None


@pytest.mark.parametrize("text", ["x", "min x s.t. x >= 0", "min x s.t. x <= 0", "min x + y s.t. x^2 <= 1"])
def test_without_a_box_there_is_no_rigorous_bound(text):
    assert bound_by_box(text) is None
