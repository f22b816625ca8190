"""Every sentence is true as printed, and all of them are read from one value."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from printed import KINDS, Truth, false_statements, printed_faults

import explorer
from explorer.algebra.polynomial import Polynomial
from explorer.figures.split.numbers import rounded_value
from explorer.figures.tables import bound_rows, entry_cells
from explorer.formats.examples import FAMILIES, examples
from explorer.relaxation.certify.points import exact_point
from explorer.relaxation.certify.putinar import certify
from explorer.relaxation.results.certificate import Identity, Square
from explorer.relaxation.results.digits import bound_digits, safe_digits
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.studies.comparison import compare_methods
from explorer.sparsity.methods import Baseline
from explorer.sparsity.options import Options

OPENING = examples()["opening"].text


@pytest.fixture(scope="module")
def opening():
    return explorer.solve(OPENING)


@pytest.mark.slow
@pytest.mark.parametrize("number", range(2 * len(KINDS)))
def test_the_printed_report_is_true(number):
    assert printed_faults(number) == []


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("f ≥ -1 ", "f ≥ -0.9999999 "),
        ("lower bound -1 ", "lower bound -0.9999999 "),
        ("minimum is -1 ", "minimum is -1.0000001 "),
        ("Best point: -1 ", "Best point: -1.0000001 "),
        ("at x = 1", "at x = 1.001"),
    ],
)
def test_the_checker_notices_one_wrong_digit(true, false):
    truth = Truth("x^2 - 2*x", Fraction(-1))
    report = explorer.solve(truth.text)
    assert not list(false_statements(truth, report, str(report)))
    assert list(false_statements(truth, report, str(report).replace(true, false)))


@given(st.floats(-1e30, 1e30), st.floats(1e-20, 1e30), st.sampled_from([1, -1]))
def test_bounds_are_rounded_to_the_safe_side(value, size, sign):
    assert sign * Fraction(safe_digits(Fraction(value), sign)) <= sign * Fraction(value)
    loss = sign * (Fraction(value) - Fraction(bound_digits(Fraction(value), sign, size)))
    assert 0 <= loss <= 1e-5 * size + 1e-14 * abs(value)


@pytest.mark.parametrize(
    ("example", "chordal", "dense"), [("example-3-6", "-0.003552", "0"), ("opening", "-0.527817", "-0.527817")]
)
def test_a_relaxation_has_the_same_digits_in_a_report_a_comparison_and_a_lesson(example, chordal, dense):
    text = examples()[example].text
    sparse, both = explorer.solve(text), explorer.solve(text, dense=True)
    entries = compare_methods(Baseline(sparse.problem, Options()), ["min-fill", "dense"], Settings())
    assert [entry_cells(entry)["bound"] for entry in entries] == [chordal, dense]
    assert [row["bound"] for row in bound_rows(both)[-2:]] == [chordal, dense]
    assert (bound_rows(sparse)[-1]["bound"], str(sparse.levels[-1].bound), str(both.dense)) == (chordal, chordal, dense)
    assert rounded_value(sparse.levels[-1].bound) == chordal.replace("-", "−")


@pytest.mark.slow
def test_a_finer_proof_is_made_where_it_is_cheap():
    report = explorer.solve("sum(((x + k*y/7 - 1.21^k)^2 + (z - k*w/3 - (-1)^k)^2)^2 for k in 1:20)")
    assert report.optimum.gap < 0.01 and "is 35511.20" in report.verdict


def test_one_number_has_the_same_digits_everywhere(opening):
    report = opening
    optimum, digits = report.optimum, bound_rows(report)[-1]["bound"]
    assert optimum.chain == f"{digits} ≤ minimum ≤ {optimum.primal_digits}"
    assert Fraction(digits) <= optimum.lower <= optimum.upper <= Fraction(optimum.primal_digits)
    for phrase in (f"f ≥ {digits} ", f"lower bound {digits} ", f"Best point: {optimum.primal_digits} "):
        assert phrase in str(report)
    ends = {"lower": str(report.proved), "upper": str(report.best_point.ceiling)}
    assert report.to_dict()["optimum"] == {**ends, "closed": True, "attained": True}


def test_a_numerical_bound_that_meets_the_point_is_not_optimal_on_a_weak_proof(opening):
    report = replace(opening, certificate=explorer.solve(OPENING, max_k=1).certificate)
    assert (report.optimum.is_closed, verdict(report).kind, verdict(report).tone) == (False, "meets", "info")
    assert [row["standing"] for row in bound_rows(report)] == ["proved", "numerical"]
    assert "What is proved is weaker: f ≥ -0.66501" in report.verdict


def test_a_row_that_is_called_proved_shows_what_was_proved():
    report = explorer.solve("600*x^2 - 1200*x")
    hopeful = replace(report.levels[0].bound, value=-599.9979)
    report = replace(report, levels=(replace(report.levels[0], bound=hopeful),))
    assert [(row["bound"], row["standing"]) for row in bound_rows(report)] == [("-600", "proved")]


TRIANGLE = "x*y + y*z + x*z subject to x^2 = 1; y^2 = 1; z^2 = 1"
"""At d = 2 its sparse bound is -3/2, and its dense bound and its minimum are -1."""


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("constant", ["10000", "-1e9", "1e20", "10000*x^2"])
def test_a_constant_does_not_make_two_bounds_equal(constant, dense):
    report = explorer.solve(f"minimize {constant} + {TRIANGLE}", order=2, dense=dense, time_limit=20)
    assert not re.search("this value too|the same|equals the dense", report.verdict)
    assert not report.optimum.meets_point(report.levels[0].bound)


@pytest.mark.parametrize("constant", ["0", "1e6", "1e20", "1e6*x^2"])
def test_a_constant_does_not_make_the_worst_point_a_global_maximizer(constant):
    report = explorer.solve(f"maximize {constant} - {TRIANGLE.replace('+', '-')}", order=2, time_limit=20)
    worst = exact_point(report.problem, [Fraction(1)] * 3)
    assert replace(report, best_point=worst).optimum.points_name == "best points"
    assert report.best_point.ceiling == worst.ceiling - 4


def test_the_optimal_value_has_only_digits_that_are_known():
    report = explorer.solve("minimize 35511.2014*x subject to x >= 1")
    squares = (*report.certificate.squares, Square(Fraction("1.44"), Polynomial({(): 1}), 0))
    weaker = certify(Identity(report.problem, Fraction("35509.7614"), squares, ()))
    assert "the minimum is 3.551e+04 (proved to within 2)" in replace(report, certificate=weaker).verdict


def test_a_bound_that_is_very_far_out_is_not_called_missing():
    goal = "maximize x^2 - sum((z[i] - z[i+1])^2 for i in 1:150)"
    report = explorer.solve(f"{goal} subject to x^2 <= y^2 + 1; y^2 <= (1 - 1e-12)*x^2", time_limit=10)
    assert report.levels[0].bound.status in ("optimal", "unresolved")


def test_a_time_out_names_the_limit_that_the_user_gave():
    share = explorer.solve(FAMILIES["modified-rosenbrock"].text(30), time_limit=1e-3)
    report = replace(share, settings=Settings(time_limit=5))
    assert re.findall(r"(\S+) s\b", report.verdict) == ["5"]


def taken(text, options, advice):
    """The problem and the arguments of `solve` once the advice is followed."""
    if advice.constraint:
        return (
            f"{text}; {advice.constraint}" if "subject" in text else f"min {text} subject to {advice.constraint}",
            options,
        )
    if advice.action:
        return text, options | {advice.action.replace("prove", "certificate"): True}
    chosen = ("order", "basis", "extension", "max_k", "sparsity")
    return text, options | {name: getattr(advice.options, name) for name in chosen}


@pytest.mark.parametrize(
    ("text", "options", "flag"),
    [
        ("x^6 + y^6 - 3*x^4*y + 2*y + 1", {"max_k": 1}, "--max-k 2"),
        ("x^6 + y^6 - 3*x^4*y + 2*y + 1", {"max_k": 1}, "--dense"),
        (examples()["example-3-6"].text, {}, "--extension maximal"),
        ("minimize -x^2 subject to -1 <= x <= 2", {}, "--order 2"),
        ("minimize -x^2 subject to -1 <= x <= 2", {}, "--close-gap"),
        ("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1", {"dense": True}, "<= 100"),
        (
            "sum((x[i] - x[i+1]^2)^2 + x[i]^4 for i in 1:8)",
            {"basis": "standard", "extension": "maximal", "max_k": 1, "time_limit": 1e-6},
            "--sparsity both",
        ),
    ],
)
def test_advice_helps_when_it_is_taken_and_is_not_repeated(text, options, flag):
    before = explorer.solve(text, **options)
    (advice,) = (one for one in verdict(before).advice if flag in one.flag)
    text, options = taken(text, options, advice)
    after = explorer.solve(text, **options | {"time_limit": 20})
    assert after.best_bound.value > (before.best_bound.value + 1e-3 if before.best_bound else -1e9)
    assert not re.search(re.escape(flag) + r"\b", after.verdict)


def test_closing_the_gap_is_not_advised_again_when_it_changed_nothing():
    report = explorer.solve("u^4 + 4*u^2 - 6*u^2*v^2 + 2*v^6", close_gap=True, time_limit=20)
    assert not re.search("--close-gap|--extension|--max-k", report.verdict)
