"""A counterexample should be one that a reader can check by hand."""

from fractions import Fraction

import pytest

import explorer


@pytest.mark.parametrize(
    ("text", "refutes"),
    [
        ("prove x <= 3 subject to y = x^2", lambda x, y: x > 3 and y == x**2),
        ("prove x <= 3 subject to y >= x^2", lambda x, y: x > 3 and y >= x**2),
    ],
)
def test_a_claim_that_fails_without_bound_along_a_curve_has_a_small_counterexample(text, refutes):
    x, y = map(Fraction, explorer.solve(text).to_dict()["counterexample"].values())
    assert refutes(x, y)
    assert max(abs(x), abs(y)) < 1000
