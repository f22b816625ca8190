"""A minimum is told from an infimum that no point reaches."""

from fractions import Fraction
from types import SimpleNamespace

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.certify.attainment import is_coercive, is_positive_on, prove_attainment


def is_attained(text, value):
    """Given a feasible point at which the minimized objective has this value."""
    problem = parse(text)
    return prove_attainment(problem, SimpleNamespace(problem=problem, ceiling=Fraction(value))) is not None


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x^6 + y^6 - 3*x^4*y + 2*y + 1", 1),
        ("maximize x*y - x^4 - y^4", 1),
        ("minimize x*y subject to x^2 + y^2 <= 1", 1),
        ("minimize x + y subject to x >= 0; y >= 0; x*y >= 1", 3),
        ("minimize x^2 + x*y subject to y^2 <= 1", 1),
        ("minimize (x - 2)^2 subject to x > 0", 1),
    ],
)
def test_a_bounded_sublevel_set_shows_a_minimum(text, value):
    assert is_attained(text, value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("minimize x^2 subject to x*y = 1", 1),
        ("x^2 + (1 - x*y)^2", 1),
        ("minimize x subject to x > 0; x <= 1", 1),
        ("minimize x^2 subject to x > 0", 1),
        ("maximize x subject to x >= 0; x < 1; x > -5", "-1/2"),
        ("minimize x subject to x*y >= 1; y >= 0", 1),
        ("minimize x subject to x*y <= -1; y <= 0", 1),
    ],
)
def test_an_infimum_that_is_not_attained_is_not_called_a_minimum(text, value):
    assert not is_attained(text, value)


@pytest.mark.parametrize("place", range(5))
def test_every_strict_inequality_must_stay_off_zero(place):
    constraints = ["x > -5", "x < 7", "x > -1", "x < 2"]
    assert is_attained("minimize x^2 subject to " + "; ".join(constraints), "1/4")
    constraints.insert(place, "x > 0")
    assert not is_attained("minimize x^2 subject to " + "; ".join(constraints), "1/4")


@pytest.mark.parametrize(
    ("text", "confined", "grows"),
    [
        ("x^2 + y^2 - 1.999999*x*y", set(), True),
        ("x^2 + y^2 - 2*x*y", set(), False),
        ("x^2 + y^2 + 2*x*y", set(), False),
        ("x^2/4 + y^2/4 + x*y/2", set(), False),
        ("x^4 + y^2 - 1.9*x^2*y", set(), True),
        ("x^4 + y^2 - 2*x^2*y", set(), False),
        ("x^4 + y^4 - 2*x^2*y^2", set(), False),
        ("x^2 + y^2 + x^2*y^4/9", set(), True),
        ("x^2 + y^2 - x^2*y^2/10^9", set(), False),
        ("x^2 + y^2 + x^2*y/10^9", set(), False),
        ("x^4/9 - 100*x^3 - x^2 + y^2", set(), True),
        ("x^2 + y", set(), False),
        ("x^2 + y^2 + x^3", set(), False),
        ("x^2 - y^2", set(), False),
        ("x^2 + y^2 - y^4/10^9", set(), False),
        ("x^2 + x^2*y^2", set(), False),
        ("x^2 + 100*x*y^3 - y^5", {1}, True),
        ("x^2 + x^2*y/10", {1}, False),
        ("x^2*y^2 + y^2", {1}, False),
    ],
)
def test_coercivity(text, confined, grows):
    assert is_coercive(parse(text).objective, confined, 2) == grows


@pytest.mark.parametrize(
    ("text", "is_positive"),
    [("x*y + 6.001", True), ("x*y + 6", False), ("3.001 - x*y", True), ("3 - x*y", False), ("x^2*y - 1/10^9", False)],
)
def test_a_strict_inequality_must_stay_off_zero(text, is_positive):
    sides = [(Fraction(-2), Fraction(1)), (Fraction(1), Fraction(3))]
    assert is_positive_on(parse(text).objective, sides) == is_positive
    assert not is_positive_on(parse(text).objective, [sides[0], None])
