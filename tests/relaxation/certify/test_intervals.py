"""Each operation against the numbers themselves, on intervals with every pattern of signs and infinite ends."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest

from explorer.algebra.polynomial import Polynomial
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.intervals import Interval, bounds_of, box_from, propagate, read_bound

ENDS = [Fraction(end) for end in ("-3", "-1/2", "0", "1/3", "2")]
FAR = Fraction(10**9)
INTERVALS = [
    *(Interval(a, b) for a, b in combinations_with_replacement(ENDS, 2)),
    *(Interval(None, end) for end in ENDS),
    *(Interval(end, None) for end in ENDS),
    Interval(),
]


def members(interval):
    low, high = -FAR if interval.low is None else interval.low, FAR if interval.high is None else interval.high
    return [x for x in (-FAR, *ENDS, FAR) if low <= x <= high]


def hull(numbers):
    low, high = min(numbers), max(numbers)
    return Interval(low if low > -(10**6) else None, high if high < 10**6 else None)


def test_products_powers_and_multiples_are_the_exact_ranges():
    for a, b in product(INTERVALS, repeat=2):
        assert a.multiply(b) == hull([x * y for x in members(a) for y in members(b)])
    for a, k in product(INTERVALS, (1, 2, 3, 4)):
        assert a.power(k) == hull([x**k for x in members(a)])
    for a, c in product(INTERVALS, (Fraction(-2), Fraction(1, 2))):
        assert a.scale(c) == hull([x * c for x in members(a)]) and a.shift(c) == hull([x + c for x in members(a)])


def test_an_end_too_small_for_floats_keeps_its_sign():
    assert Interval(-Fraction(1, 10**400), Fraction(0)).multiply(Interval(Fraction(1), None)) == Interval(None, 0)
    assert Interval(Fraction(0), Fraction(1, 10**400)).multiply(Interval(Fraction(1), None)) == Interval(0, None)


def test_only_an_interval_without_zero_has_reciprocals():
    for a in INTERVALS:
        if 0 in members(a):
            assert a.invert() is None
        else:
            assert a.invert() == hull([0 if abs(x) == FAR else 1 / x for x in members(a)])


def test_bounds_are_read_as_they_are_written():
    for a in INTERVALS:
        assert box_from([1], [*bounds_of(1, a), *bounds_of(0, Interval(FAR, FAR))]) == {1: a}
    assert box_from([0], parse("minimize x subject to 2*x >= 1; x >= 0; 3*x <= 2; x <= 7").inequalities) == {
        0: (Fraction(1, 2), Fraction(2, 3))
    }
    assert [a.width for a in (Interval(ENDS[0], ENDS[-1]), Interval(FAR), Interval(None, FAR))] == [5, None, None]
    assert not any(map(read_bound, parse("minimize x subject to x^2 >= 1; x >= y; x^2 >= x").inequalities))
    assert read_bound(Polynomial.constant(1)) is None


def found(constraint, x=Interval(), y=Interval()):  # noqa: B008 (a tuple)
    (g,) = parse(f"minimize x + y subject to {constraint}").inequalities
    box = {0: Interval(*(end if end is None else Fraction(end) for end in x))}
    box[1] = Interval(*(end if end is None else Fraction(end) for end in y))
    result = Interval()
    for v, interval in propagate(g, box):
        if v == 0:
            result = result.intersect(interval)
    return result


@pytest.mark.parametrize(
    ("constraint", "x", "y", "expected"),
    [
        ("2*x + 3*y <= 12", (0, 9), (1, 5), (None, "9/2")),
        ("2*x + 3*y <= 12", (), (1, 5), (None, "9/2")),
        ("2*x + 3*y <= 12", (0, 9), (), (None, None)),
        ("2*x + 3*y <= 12", (), (), (None, None)),
        ("3*(x - 5)^2 + y^2 <= 31", (), (2, 3), (2, 8)),
        ("x + 2*(y - 3)^2 <= 1", (), (5, 6), (None, -7)),
        ("x >= -(y + 1)^2", (), (1, 2), (-9, None)),
        ("(x - 5)^2 >= 4", (4, 9), (), (7, None)),
        ("(x - 5)^2 >= 4", (3, 9), (), (None, None)),
        ("(x - 5)^2 >= 4", (0, 6), (), (None, 3)),
        ("(x - 5)^2 >= 4", (0, 7), (), (None, None)),
        ("x^2 >= 1/4", (0, 7), (), ("1/2", None)),
        ("x^2 >= -4", (0, 7), (), (None, None)),
        ("x^2 <= 0", (), (), (0, 0)),
        ("x^2 <= -1", (), (), (0, 0)),
        ("x^3 <= -8/27", (), (), (None, "-2/3")),
        ("x^3 >= 8", (), (), (2, None)),
        ("x^4 <= 81", (), (), (-3, 3)),
        ("x*y <= 6", (), (2, 3), (None, 3)),
        ("x*y <= 6", (), (0, 3), (None, None)),
        ("x*y >= 6", (), (-3, -2), (None, -2)),
        ("x^2*y^3 <= 32", (), (2, 3), (-2, 2)),
        ("x*y + x <= 6", (1, 9), (1, 3), (None, 5)),
        ("x <= x*y", (1, 2), (3, 5), ("1/5", 10)),
        ("x^3 + x <= 10", (2, 9), (), (None, 2)),
    ],
)
def test_a_constraint_gives_exactly_the_bound_that_follows(constraint, x, y, expected):
    assert found(constraint, x or Interval(), y or Interval()) == tuple(end and Fraction(end) for end in expected)


@pytest.mark.parametrize("number", ["2", "5/7", "1e-30", "123456789012345678901234567891"])
def test_an_irrational_root_is_rounded_outwards(number):
    c, close = Fraction(number) * 3, 1 + Fraction(1, 10**12)
    low, high = found(f"x^2 <= 3*{number}")
    assert low == -high and c < high**2 < c * close
    assert c / close < found(f"x^2 >= 3*{number}", (0, None)).low ** 2 < c
    assert c / close < found(f"x^2 >= 3*{number}", (None, 0)).high ** 2 < c
    assert c < found(f"x^3 <= 3*{number}").high ** 3 < c * close
    assert -c * close < found(f"x^3 >= -3*{number}").low ** 3 < -c
    assert c / close < found(f"x^5 >= 3*{number}").low ** 5 < c
