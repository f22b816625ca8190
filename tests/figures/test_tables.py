from dataclasses import replace
from fractions import Fraction

import pytest

import explorer
from explorer.figures.tables import bound_phrase


@pytest.mark.parametrize("text", ["x^4 - 3*x + 1", "maximize 3*x - x^4", "x^6 + y^6 - 3*x^4*y + 2*y + 1"])
def test_a_bound_that_is_called_proved_is_true_to_its_last_digit(text):
    report = explorer.solve(text)
    bound, sign = report.levels[-1].bound, report.problem.sign
    for overshoot in (0, 1e-6):
        word, _, number = bound_phrase(report, replace(bound, value=bound.value + sign * overshoot)).split()
        assert word == "proved"
        assert sign * Fraction(number) <= sign * report.certificate.bound
    assert bound_phrase(report, replace(bound, value=bound.value + sign)).startswith("numerical")
