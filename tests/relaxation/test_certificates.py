import json
from fractions import Fraction
from math import prod
from random import Random

import pytest

import explorer
from explorer.formats.examples import FAMILIES, examples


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
