"""What the words promise: "proved", "globally optimal" and "infeasible" are theorems."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from planted import outcome, planted

import explorer
from explorer.figures.identity import identity_latex, identity_text
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding import trial
from explorer.relaxation.bounding.choice import choose
from explorer.relaxation.certify.certificate_file import verify
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.sdp.presolve import presolve
from explorer.relaxation.sdp.scaling import scaled
from explorer.relaxation.solvers.base import Attempt
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.clarabel import Clarabel
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.proof import prove
from explorer.sparsity.hierarchy import build

OPENING = examples()["opening"].text
FAR_WELL = "x^2*(x-100)^2 - x/100"


def unproved(text):
    *_, report = solve_hierarchy(build(parse(text)), Settings(), proof="none")
    return report


@pytest.mark.slow
@pytest.mark.parametrize("number", range(10))
def test_planted_minima_are_proved(number):
    assert outcome(planted(number)) == "proved"


@pytest.mark.parametrize(
    ("text", "minimum"),
    [(FAR_WELL, -1.0000000025), ("x^4*(x-30)^2 - x/30", -1.0000000003), ("x^2*(x-1e6)^2 - x/1e6", -1.0)],
)
def test_a_deeper_well_far_away(text, minimum):
    report = explorer.solve(text)
    assert [report.best_bound.value, float(report.proved)] == pytest.approx([minimum] * 2, abs=1e-9)
    assert verdict(report).kind == "optimal"


@pytest.mark.parametrize(
    ("text", "options", "minimum"),
    [
        ("3*(p^2+q^2+r^2)^2 - (p+q+r)^4/3", {"extension": "maximal"}, 0),
        ("(x^3 - 2)^2 + (y - x)^2", {}, 0),
        ("x^2 + (1 - x*y)^2", {}, 0),
        ("(x+y+z)^4 + (x-1)^2 - x/3", {}, Fraction(-13, 36)),
        ("(x-800)^4 + (y-650)^4 + ((x-800)*(y-650) - 2*(x-800))^2 - 3", {}, -3),
        ("maximize (x-9000.3)^2 subject to (x-9000)*(9004-x) >= 0", {}, Fraction(1369, 100)),
        ("minimize x subject to x + y = 1; x + 1.000000001*y = 2", {}, -999999999),
    ],
)
def test_a_tight_bound_is_proved_exactly(text, options, minimum):
    report = explorer.solve(text, **options)
    assert report.proved == verify(report.problem, json.dumps(report.certificate.to_dict())).bound == minimum


def test_a_bound_that_fooled_the_checks_is_corrected_by_the_attempt_to_prove_it():
    hierarchy, honest = build(parse(FAR_WELL)), unproved(FAR_WELL)
    fooled = replace(honest.levels[0].bound, value=0.0, error=1e-8, solver="SCS", size=1.0, is_precise=False)
    report = replace(
        honest,
        levels=(replace(honest.levels[0], bound=fooled),),
        best_point=None,
        minimizers=(),
        settings=Settings("SCS"),
    )
    report = prove(report, hierarchy, Settings("SCS"), incumbents=Incumbents(hierarchy.problem))
    assert [report.best_bound.value, float(report.proved)] == pytest.approx([-1, -1])
    assert "SCS was asked for, and higher precision took its place: its value 0 was not confirmed" in report.verdict


def test_slow_unboundedness_gets_no_bound():
    report = explorer.solve("(x^2-y)^2 - 1e-9*y")
    assert report.best_bound is None and report.proved is None


def test_an_answer_that_passes_does_not_settle_a_disagreement():
    problem = parse("x^4 - 2*x^2")
    relaxation = presolve(build(problem).patterns[0], problem.objective)
    good = trial.run_attempt(relaxation, Attempt(Clarabel(), "SOS", "none"), (0,), None, Budget(60), trial.silent)

    def loose(value):
        return replace(good, measured=replace(good.measured, value=value, error=0.1))

    assert choose(problem, [loose(-1.05), good], None).trial is good
    assert choose(problem, [loose(-2.0), good], None).trial is None
    assert "disagree" in choose(problem, [loose(-2.0), good], None).disagreement


def test_scaling_leaves_the_program_as_it_is():
    problem = parse("minimize x^4 + y subject to x^2 + 3*y <= 7; 2*y + x >= 0")
    program = presolve(build(problem).patterns[0], problem.objective).program
    assert not np.shares_memory(scaled(program, (3, 1)).program.gram.indices, program.gram.indices)


def test_the_bound_comes_before_the_points_and_the_proof():
    first, *_, last = solve_hierarchy(build(parse(OPENING)), Settings())
    assert (first.levels[0].bound.status, first.best_point, first.proved) == ("optimal", None, None)
    assert last.certificate.bound == last.proved


def test_a_numerical_bound_says_so_and_holds_on_its_box():
    report = unproved(OPENING)
    bound = report.levels[-1].bound
    assert re.search(r"numerical, not proved: it holds where \|x\| ≤ .*--certificate", report.verdict)
    assert "lobally optimal" not in report.verdict
    assert all(abs(x) <= radius for x, radius in zip(report.best_point.x.values(), bound.box, strict=True))
    assert bound.value - bound.error <= report.best_point.value


@pytest.mark.parametrize(
    ("text", "optimum"),
    [("min x + y s.t. x^2 + y^2 <= 2", -2), ("max x*y s.t. x + y = 2; x >= 0; y >= 0; x^2 <= 4", 1)],
)
def test_a_box_makes_a_bound_rigorous_without_a_certificate(text, optimum):
    report = unproved(text)
    assert report.certificate is None
    assert 0 <= report.problem.sign * (optimum - report.proved) < 1e-6
    assert verdict(report).kind == "optimal"


@pytest.mark.slow
def test_a_large_problem_is_not_proved_unasked():
    report = explorer.solve(FAMILIES["modified-rosenbrock"].text(45), max_k=1)
    assert (report.levels[0].bound.status, report.proved, report.proof_failure) == ("optimal", None, "")


@pytest.mark.parametrize(
    "text",
    [
        "minimize x subject to (x-100)^6 + 1 <= 0",
        "minimize x subject to (x-1000)^2 + 1e-7 <= 0",
        "minimize x subject to x + y = 1; x + y = 1.00000000000000000001",
    ],
)
def test_infeasibility_has_a_certificate(text):
    report = explorer.solve(text)
    assert (verdict(report).kind, report.best_point) == ("infeasible", None)
    assert verify(report.problem, json.dumps(report.certificate.to_dict())).bound is None


@pytest.mark.parametrize(
    "text",
    [
        "prove x^4 + y^4 >= x^3*y + x*y^3",
        "prove a^2 + b^2 + c^2 >= 3 subject to a + b + c = 3",
        "prove a*b*c <= 1 subject to a + b + c = 3; a >= 0; b >= 0; c >= 0",
        "prove (a^2+b^2+c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a)",
        "prove x^8 - x^5 + x^2 - x + 1 >= 0",
        "maximize 3 - x^2 + x*y subject to y^2 = 4; x >= 0",
    ],
)
def test_the_identity_that_is_shown_is_true(text):
    report = explorer.solve(text)
    assert report.claim == ("proved" if report.problem.claim else None)
    left, right = identity_text(report.certificate).split(" = ")
    left = left if report.problem.claim else text.split("maximize")[1].split("subject")[0]
    assert not parse(f"{left} - ({right})").objective
    latex = identity_latex(report.certificate)
    assert "^2" in latex and latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    "text",
    [
        "prove x^4 + y^4 + 1 >= 3*x*y",
        "prove x^2 + y^2 + 1 >= 2.0000001*x*y",
        "prove x^2*(x-100)^2 >= x/100",
        "prove x*y <= 0.9 subject to x + y = 2",
    ],
)
def test_a_false_claim_has_an_exact_counterexample(text):
    report = explorer.solve(text)
    x = [Fraction(value) for value in report.to_dict()["counterexample"].values()]
    assert (report.claim, report.problem.objective.at(x) < 0) == ("false", True)
    assert not any(h.at(x) for h in report.problem.equalities)


def test_a_true_claim_that_is_no_sum_of_squares_stays_open():
    report = explorer.solve("prove x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2")
    assert report.claim == "open"
    assert "−3x²y² would force" in report.verdict


def test_no_bound_names_only_what_was_tried():
    report = explorer.solve("(-x^3+x*y^2+y^2)^2 + (x-x*y-x^2*y)^2", max_k=1)
    assert "no finite bound at k = 1." in report.verdict
    assert verdict(report).advice[0].flag == "--max-k 2"


def test_without_flint_small_proofs_remain_and_the_verdict_says_what_is_missing():
    script = f"""
import sys
sys.modules["flint"] = None
import explorer
print(explorer.solve({OPENING!r}).verdict)
print(explorer.solve("(x-800)^4 + (y-650)^4 + ((x-800)*(y-650))^2").verdict)
"""
    lines = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True, check=True).stdout
    easy, hard = lines.decode().splitlines()
    assert easy.startswith("Globally optimal")
    assert "python-flint" in hard and "lobally optimal" not in hard
