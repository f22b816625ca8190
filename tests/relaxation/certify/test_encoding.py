"""The parts of a certificate are read exactly, or refused."""

from fractions import Fraction

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.certify.encoding import RefusedError, read_identity, read_index, read_number, read_polynomial

PROBLEM = parse("minimize x*y^2 - 3/4 subject to x = y")


@pytest.mark.parametrize("text", [0.5, 1, None, "0.5", "1e3", "1/0", "1/-2", " 1", "1\n", ""])
def test_only_fractions_are_numbers(text):
    with pytest.raises(RefusedError):
        read_number(text)


@pytest.mark.parametrize("value", [-1, 4, True, 1.0, "1"])
def test_an_index_is_a_whole_number_in_range(value):
    assert [read_index(number, 3) for number in range(4)] == [0, 1, 2, 3]
    with pytest.raises(RefusedError):
        read_index(value, 3)


def test_a_polynomial_is_read_in_any_order_of_its_variables():
    terms = [["-3/4", {}], ["1/2", {"y": 2, "x": 1}], ["1/2", {"x": 1, "y": 2}]]
    assert read_polynomial(PROBLEM, terms) == PROBLEM.objective
    assert read_polynomial(PROBLEM, [["1", {"x": 1000}]]).degree == 1000
    for powers in ({"z": 1}, {"x": 1001}, {"x": -1}):
        with pytest.raises(RefusedError):
            read_polynomial(PROBLEM, [["1", powers]])


@pytest.mark.parametrize("bound", [None, "-2/3"])
def test_an_identity_is_read_as_it_is_written(bound):
    square = {"weight": "5/7", "base": [("1", {"y": 1})], "constraint": 2}
    data = {"bound": bound, "squares": [square], "multipliers": [[("2", {"x": 1})]]}
    identity = read_identity(PROBLEM, data)
    assert (identity.to_dict(), identity.squares[0].weight) == (data, Fraction(5, 7))
