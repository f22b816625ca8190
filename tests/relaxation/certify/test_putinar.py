"""Identities that are true, and near misses of them."""

from dataclasses import replace
from fractions import Fraction

import pytest

from explorer.algebra.polynomial import Polynomial
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.certify.putinar import certify, flaw, residual
from explorer.relaxation.results.certificate import Certificate, Identity, Square

TINY = Fraction(1, 10**40)
X, ONE = Polynomial({(0,): 1}), Polynomial.constant(1)
HALF = Fraction(1, 2)
DISC = Identity(
    parse("minimize x subject to x^2 <= 1"), Fraction(-1), (Square(HALF, X + ONE, 0), Square(HALF, ONE, 1)), ()
)


def test_true_identities_are_certified():
    assert certify(DISC).bound == -1
    upper = Identity(parse("maximize -x subject to x^2 <= 1"), Fraction(1), DISC.squares, ())
    assert certify(upper).bound == 1
    base = Polynomial({(0,): Fraction(2, 3), (): Fraction(-5, 7)})
    twice = (Square(Fraction(3, 2), base, 0), Square(Fraction(3, 2), base, 0), Square(Fraction(0), X, 0))
    assert flaw(Identity(parse("3*(2*x/3 - 5/7)^2 + 4"), Fraction(4), twice, ())) == ""
    assert flaw(Identity(parse("minimize x^2 subject to x = 3"), Fraction(9), (), (X + ONE.scaled(3),))) == ""


@pytest.mark.parametrize("size", [Fraction(1), Fraction(1, 10**6), Fraction(1, 10**7), TINY])
def test_a_negative_weight_is_refused_however_small(size):
    # The identity itself is exact, and would prove that -size·x² ≥ 0.
    problem = replace(parse("x^2"), objective=(X * X).scaled(-size))
    with pytest.raises(RefusedError, match="square 1 has a negative weight"):
        certify(Identity(problem, Fraction(0), (Square(-size, X, 0),), ()))


def test_any_difference_is_refused_and_named():
    assert "constant term" in flaw(replace(DISC, bound=DISC.bound + TINY))
    assert "constant term" in flaw(replace(DISC, bound=DISC.bound - TINY))
    tilted = replace(DISC.problem, objective=X.scaled(1 + TINY))
    assert "coefficient of x," in flaw(replace(DISC, problem=tilted))
    assert flaw(replace(DISC, problem=replace(DISC.problem, sense="max")))
    assert residual(replace(DISC, bound=Fraction(-3))) == Polynomial.constant(2)


@pytest.mark.parametrize("constraint", [-1, 2])
def test_a_square_must_name_an_inequality(constraint):
    squares = (DISC.squares[0], Square(HALF, ONE, constraint))
    assert f"square 2 uses inequality {constraint}" in flaw(replace(DISC, squares=squares))


def test_there_is_one_multiplier_for_each_equality():
    assert "1 equalities, and the problem has 0" in flaw(replace(DISC, multipliers=(ONE,)))
    assert "0 equalities, and the problem has 1" in flaw(
        Identity(parse("minimize 0 subject to x = 3"), Fraction(0), (), ())
    )


def test_infeasibility_needs_exactly_minus_one():
    squares = (Square(Fraction(1), X, 0), Square(Fraction(1), ONE, 1))
    assert certify(Identity(parse("minimize x subject to x^2 <= -1"), None, squares, ())).bound is None
    for right_side in ("0", "1"):
        assert flaw(Identity(parse(f"minimize x subject to x^2 <= {right_side}"), None, squares, ()))


def test_a_certificate_cannot_be_made_or_altered_without_the_check():
    with pytest.raises(TypeError, match=r"Only explorer\.relaxation\.certify"):
        Certificate(DISC.problem, Fraction(5), (), (), seal=object())
    with pytest.raises((TypeError, ValueError), match="seal"):
        replace(certify(DISC), bound=Fraction(5))
