from fractions import Fraction
from itertools import product

import pytest

from explorer.algebra.rational import variable
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.mirrors import mirror_images
from explorer.relaxation.certify.points import RootBox, enclosed_point, exact_point


@pytest.mark.parametrize(
    "text",
    [
        "x^2 + y^2 + z^2",
        "x*y + z^2",
        "x*y + y*z",
        "x^2 + y^2 + 1e-40*z",
        "minimize z^2 subject to x*y >= 1",
        "minimize z^2 subject to x*y^2 = 4*x",
        "minimize z^2 subject to 2*x = y",
        "minimize z^2 subject to x*y = 2",
        "minimize z^2 subject to x >= -1; y > -2; z >= -2.999",
        "minimize z^2 subject to 3*x >= -3.1; 2*y >= -3; z <= 3",
        "minimize z^2 subject to -1 <= x <= 1; -2 < y <= 2; -3 <= z <= 4",
        "minimize z^2 subject to 1 <= x <= 5; -1 <= y <= 2; z >= 0",
    ],
)
def test_the_images_are_the_feasible_sign_changes_with_the_same_value(text):
    problem, x = parse(text), list(map(Fraction, (1, 2, 3)))
    point = exact_point(problem, x)
    others = [exact_point(problem, image) for image in product(*((c, -c) for c in x))][1:]
    expected = [other for other in others if other and other.ceiling == point.ceiling]
    images = list(mirror_images(problem, point))
    assert len(images) == len(expected) and all(image in expected for image in images)


def test_a_coordinate_at_zero_gives_no_second_image():
    problem = parse("x^2 + y^2 + z^2")
    images = mirror_images(problem, exact_point(problem, [Fraction(0), Fraction(1), Fraction(0)]))
    assert [image.rational for image in images] == [(0, -1, 0)]


@pytest.mark.parametrize(("least", "count"), [("-1.41421", 0), ("-1.4144", 1)])
def test_the_whole_box_of_an_image_must_keep_a_bound(least, count):
    problem = parse(f"minimize x^2 subject to x^2 = 2; x >= {least}")
    box = RootBox((variable(0),), problem.equalities, (Fraction("1.4142"),), (Fraction("1e-4"),))
    assert len(list(mirror_images(problem, enclosed_point(problem, box)))) == count
