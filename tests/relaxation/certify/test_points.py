from fractions import Fraction

import pytest

from explorer.algebra.rational import variable
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.points import RootBox, enclosed_point, exact_point, with_excess
from explorer.relaxation.results.point import Point

TINY = Fraction(1, 10**40)


@pytest.mark.parametrize(
    ("constraint", "verdicts"),
    [("3*x >= 1", "-++"), ("3*x > 1", "--+"), ("3*x < 1", "+--"), ("3*x = 1", "-+-"), ("x > 0; 3*x <= 1", "++-")],
)
def test_an_exact_point_obeys_each_constraint_as_typed(constraint, verdicts):
    problem = parse(f"minimize x subject to {constraint}")
    points = [exact_point(problem, [Fraction(1, 3) + offset]) for offset in (-TINY, 0, TINY)]
    assert "".join("+" if point else "-" for point in points) == verdicts


def test_an_exact_point_holds_its_value_in_both_senses():
    point = with_excess(exact_point(parse("maximize 3*x + 1"), [Fraction(1, 2)]), 0.25)
    assert (point.value, point.x, point.rational) == (2.5, {"x": 0.5}, (Fraction(1, 2),))
    assert (point.ceiling, point.exact, point.distance, point.excess) == (Fraction(-5, 2), True, 0, 0.25)
    assert [bool(exact_point(parse("x^2"), [Fraction(10**power)])) for power in (140, 160)] == [True, False]


def test_nothing_else_can_make_a_point():
    with pytest.raises(TypeError):
        Point(0.0, {}, True, 0.0, Fraction(0), 0.0, (), problem=parse("x"), seal=None)


def enclose(text, equations="x^2 = 2", centre=("1.4142",), radii=("1e-4",), images=None):
    problem = parse(text)
    system = parse(f"minimize x subject to {equations}").equalities
    if images:
        images = tuple(parse(f"minimize {image} subject to x >= 0").objective for image in images)
    images = images or tuple(map(variable, range(len(centre))))
    return enclosed_point(problem, RootBox(images, system, tuple(map(Fraction, centre)), tuple(map(Fraction, radii))))


def test_the_ceiling_and_the_distance_cover_the_true_root():
    point = enclose("minimize x subject to x^2 = 2")
    assert not point.exact and point.ceiling == Fraction("1.4143") and point.value == 1.4142
    assert (
        Fraction("1e-4") + abs(Fraction(1.4142) - Fraction("1.4142")) <= Fraction(point.distance) < Fraction("1.01e-4")
    )
    assert enclose("maximize x subject to x^2 = 2").ceiling == Fraction("-1.4141")
    point = enclose("minimize y subject to x^2 = 2; y = 1 - 100*x", images=["x", "1 - 100*x"])
    assert point.ceiling == Fraction("-140.41") and point.distance >= 0.01


def test_the_distance_covers_the_rounding_to_floats():
    point = enclose("minimize x subject to 3*x = 1", "3*x = 1", ["1/3"], ["1e-30"])
    assert Fraction(point.distance) >= abs(Fraction(point.x["x"]) - Fraction(1, 3)) + Fraction("1e-30")


def test_a_variable_outside_the_equations_needs_no_radius():
    assert enclose("minimize y subject to x^2 = 2; y >= 3", centre=["1.4142", "3"], radii=["1e-4", "0"]).ceiling == 3


def test_a_box_without_a_root_is_refused():
    assert enclose("minimize x subject to x^2 = 2", radii=["1e-5"]) is None
    assert enclose("minimize x subject to x^2 = 2", radii=["-1e-4"]) is None
    assert (
        enclose(
            "minimize x subject to (x - 1)^2 + 1e-60 = 0",
            "(x - 1)^2 + 1e-60 = 0",
            ["1.000000000000000000001"],
            ["1e-20"],
        )
        is None
    )


@pytest.mark.parametrize(
    ("constraints", "is_accepted"),
    [
        ("4 = 2*x^2; (x - 7)*(x^2 - 2) = 0; (x^2 - 2)^2 = 0", True),
        ("x^2 = 2; x^2 = 2 + 1e-60", False),
        ("x^2 + 1e-60*x = 2", False),
        ("x^2 <= 2; x^2 >= 2", True),
        ("x^2 < 2", False),
        ("x^2 > 2", False),
        ("x > 1.414; x < 1.415", True),
        ("x <= 1.41421", False),
        ("x >= 1.41422", False),
        ("x <= 1.4143", True),
        ("x < 1.4143", False),
    ],
)
def test_every_constraint_must_follow_from_the_equations_or_hold_on_the_box(constraints, is_accepted):
    assert bool(enclose(f"minimize x subject to {constraints}")) == is_accepted


@pytest.mark.parametrize(
    ("constraint", "is_accepted"),
    [("y = x", True), ("y >= x", True), ("y > x", False), ("y = x + 1e-60", False), ("y >= x + 1e-60", False)],
)
def test_a_constraint_can_follow_from_the_coordinates(constraint, is_accepted):
    assert bool(enclose(f"minimize x subject to {constraint}", images=["x", "x"])) == is_accepted


@pytest.mark.parametrize(("right", "is_accepted"), [("13", True), ("13 + 1e-60", False), ("13 + x/1e60", False)])
def test_an_equality_can_be_a_combination_of_the_equations(right, is_accepted):
    box = "x^2 = 2; y^2 = 3", ["1.4142", "1.732"], ["1e-3", "1e-3"]
    assert bool(enclose(f"minimize x subject to 2*x^2 + 3*y^2 = {right}", *box)) == is_accepted
