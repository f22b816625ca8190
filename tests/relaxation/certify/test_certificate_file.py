"""Saved certificates of every version verify, and changed ones are refused with the reason."""

import json
from pathlib import Path

import pytest

import explorer
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.certificate_file import verify

SAMPLES = Path(__file__).parent / "saved"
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
    assert json.loads(json.dumps(verify(parse(DISC), json.dumps(SAVED)).to_dict())) == SAVED


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_files_that_releases_wrote_still_verify(path):
    saved = json.loads(path.read_text())
    certificate = verify(parse(path.with_suffix(".txt").read_text()), path.read_bytes())
    assert json.loads(json.dumps(certificate.to_dict())) == saved
    assert path.stem.startswith(f"version-{saved['version']}")


INTERVAL = "minimize -x^2 subject to x >= -1; x <= 1"
PRODUCT = {
    "version": 3,
    "bound": "-1",
    "squares": [{"weight": "1", "base": [["1", {}]], "constraint": 3}],
    "multipliers": [],
    "derivation": {
        "polynomials": [[["1", {}], ["-1", {"x": 2}]], [["1", {}], ["1", {"x": 1}]], [["1", {}], ["-1", {"x": 1}]]],
        "constraints": [0],
        "lemmas": [{"fact": 0, "rule": "combination", "products": [{"weight": "1", "factors": [1, 2]}]}],
    },
}


def test_an_implied_constraint_is_derived_from_the_problem_as_typed():
    assert json.loads(json.dumps(verify(parse(INTERVAL), json.dumps(PRODUCT)).to_dict())) == PRODUCT
    with pytest.raises(explorer.InputError, match="lemma 1 of its derivation does not follow"):
        verify(parse(INTERVAL.replace("x <= 1", "x <= 1.000001")), json.dumps(PRODUCT))
    with pytest.raises(explorer.InputError, match="uses inequality 3"):
        verify(parse(INTERVAL), json.dumps({**PRODUCT, "version": 1}))


@pytest.mark.parametrize(
    "lemmas", [[], [{"fact": 0, "rule": "combination", "products": [{"weight": "1", "factors": [0]}]}]]
)
def test_an_added_constraint_cannot_vouch_for_itself(lemmas):
    circular = {**PRODUCT, "derivation": {**PRODUCT["derivation"], "lemmas": lemmas}}
    with pytest.raises(explorer.InputError, match=r"not derived|does not follow"):
        verify(parse(INTERVAL), json.dumps(circular))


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
        (DISC, {**SAVED, "version": 4}, "version is 4"),
        (DISC, {**SAVED, "version": True}, "version is True"),
        (DISC, {**SAVED, "version": 3}, "no 'derivation'"),
        (DISC, {**SAVED, "bound": None}, "version 1 needs a bound"),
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
