from fractions import Fraction

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.certify.rays import improving_ray


@pytest.mark.parametrize(
    ("text", "is_ray"),
    [
        ("minimize x - y", True),
        ("maximize x - y", False),
        ("minimize y - 2*x", False),
        ("minimize y - 2*x - 1e-40*x", True),
        ("minimize 1e-40*x^2 - y", False),
        ("minimize 2*x - y", False),
        ("minimize -y subject to x >= 1000", True),
        ("minimize -y subject to 1e-40*x <= 1000", False),
        ("minimize -y subject to y = 2*x + 3", True),
        ("minimize -y subject to y = 2*x + 3 + 1e-40", False),
        ("minimize -y subject to y >= 2*x + 3", True),
        ("minimize -y subject to y > 2*x + 3", False),
        ("minimize -y subject to y > 2*x + 2", True),
    ],
)
def test_only_a_ray_that_stays_feasible_and_falls_is_accepted(text, is_ray):
    start, direction = (Fraction(1), Fraction(5)), (Fraction(1), Fraction(2))
    ray = improving_ray(parse(text), start, direction)
    assert bool(ray) == is_ray
    assert not ray or (ray.start, ray.direction) == (start, direction)
