import json
from fractions import Fraction
from math import prod
from random import Random

import pytest

import explorer
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.certificate_file import verify


def at(polynomial, point):
    return sum(Fraction(c) * prod(point[name] ** e for name, e in powers.items()) for c, powers in polynomial)


@pytest.mark.parametrize(
    ("text", "arguments", "value"),
    [
        (examples()["opening"].text, [], -0.5278163),
        (examples()["example-3-6"].text, [], -0.0035512),
        (examples()["max-cut"].text, [], 4.5225425),
        (examples()["max-cut"].text, ["--order", 2, "--dense"], 4),
        (examples()["two-quartics"].text, ["--order", 3, "--dense"], -5.508013),
        (FAMILIES["rosenbrock"].text(10, "ball"), [], 8.353126),
        (FAMILIES["rosenbrock"].text(14, "ball"), [], 12.313527),
        ("100*(y - x^2)^2 + (1 - x)^2", [], 0),
        ("(x - y)^2 + 1", [], 1),
        ("min x/3 + y/7 s.t. x >= 1; y >= 2", [], 1 / 3 + 2 / 7),
        ("1e6*((x/1000)^4 - x/1000)", [], -1e6 * 0.75 * 4 ** (-1 / 3)),
        ("7", [], 7),
    ],
    ids=range(12),
)
def test_the_written_identity_holds_at_random_rational_points(cli, tmp_path, text, arguments, value):
    report = cli("solve", text, "--certificate", tmp_path / "proof.json", "--json", *arguments).json
    proof, rng = json.loads((tmp_path / "proof.json").read_text()), Random(0)
    bound = Fraction(proof["bound"])
    assert float(bound) == pytest.approx(value, rel=1e-4, abs=1e-5)
    assert report["proved"] == proof["bound"]
    assert all(Fraction(square["weight"]) >= 0 for square in proof["squares"])
    for _ in range(3):
        x = {name: Fraction(rng.randint(-999, 999), 97) for name in report["variables"]}
        g = [1, *(at(inequality, x) for inequality in report["inequalities"])]
        right = sum(Fraction(s["weight"]) * at(s["base"], x) ** 2 * g[s["constraint"]] for s in proof["squares"])
        right += sum(at(m, x) * at(h, x) for m, h in zip(proof["multipliers"], report["equalities"], strict=True))
        assert (at(report["objective"], x) - bound) * (1 if report["sense"] == "min" else -1) == right


def test_without_a_proof_no_file_is_written(cli, tmp_path):
    result = cli("solve", examples()["motzkin"].text, "--certificate", tmp_path / "proof.json")
    assert result.code == 0
    assert "No certificate was written" in result.err
    assert "Proved" not in result.out
    assert not (tmp_path / "proof.json").exists()


def test_the_text_of_a_certificate_rounds_safely():
    certificate = explorer.solve(examples()["opening"].text, certificate=True).certificate
    assert 0 <= certificate.bound - Fraction(str(certificate)) < 1e-7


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
