"""Saved certificates of every version verify, and changed ones are refused with the reason."""

import json

import pytest

import explorer
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.certificate_file import verify

SAVED = {
    "version": 1,
    "bound": "-1",
    "squares": [
        {"weight": "1/2", "base": [["1", {}], ["1", {"x": 1}]], "constraint": 0},
        {"weight": "1/2", "base": [["1", {}]], "constraint": 1},
    ],
    "multipliers": [],
}
DISC = "minimize x subject to x^2 <= 1"


def with_square(**changes):
    return {**SAVED, "squares": [{**SAVED["squares"][0], **changes}, SAVED["squares"][1]]}


def test_a_version_1_certificate_verifies():
    assert verify(parse(DISC), json.dumps(SAVED)).bound == -1


@pytest.mark.parametrize(
    ("text", "saved", "reason"),
    [
        (DISC, {**SAVED, "bound": "-999/1000"}, "differ in the constant term"),
        (DISC, with_square(weight="-1/2"), "square 1 has a negative weight"),
        (DISC, with_square(constraint=-1), "-1 is not a whole number"),
        (DISC, with_square(constraint=2), "uses inequality 2, and the problem has 1"),
        (DISC, with_square(weight="1/0"), "not a fraction"),
        (DISC, with_square(weight="1e999999999"), "not a fraction"),
        (DISC, with_square(weight=0.5), "not a fraction"),
        (DISC, with_square(base=[["1", {"x": 10**12}]]), "not a whole number"),
        (DISC, with_square(base=7), "form of a certificate"),
        (DISC, {**SAVED, "multipliers": [[]]}, "equalities"),
        (DISC, {**SAVED, "version": 3}, "version is 3"),
        (DISC, {**SAVED, "version": 2, "bound": None}, "differ"),
        (DISC, {"version": 1}, "no 'bound'"),
        (DISC, [], "form of a certificate"),
        (DISC.replace("min", "max"), SAVED, "differ"),
        (DISC.replace("1", "2"), SAVED, "another problem"),
        (DISC.replace("x", "y"), SAVED, "another problem, one with a variable 'x'"),
    ],
)
def test_a_false_certificate_is_refused_with_the_reason(text, saved, reason):
    with pytest.raises(explorer.InputError, match=reason):
        verify(parse(text), json.dumps(saved))
