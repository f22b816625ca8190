import re
import warnings
from dataclasses import replace
from itertools import pairwise

import cvxpy as cp
import numpy as np
import pytest
from brute_force import problems
from hypothesis import given, settings
from randomized import KINDS, random_problem, sampled_optimum

import explorer
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding import one_bound
from explorer.relaxation.bounding.choice import check_against_point
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.local.search import explore
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.sdp import checks
from explorer.relaxation.sdp.models import MomentModel
from explorer.relaxation.sdp.presolve import presolve
from explorer.relaxation.sdp.program import Answer, assemble
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.base import FloatSolver
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies import proof
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.reports import pattern_named
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
CHOI_LAM = "x^2*y^2 + y^2*z^2 + z^2*x^2 + w^4 - 4*x*y*z*w"
ROBINSON = "x^6 + y^6 + z^6 - x^4*y^2 - x^2*y^4 - x^4*z^2 - x^2*z^4 - y^4*z^2 - y^2*z^4 + 3*x^2*y^2*z^2"


def all_bounds(report):
    return [level.bound for level in report.levels] + [report.dense]


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "SCS", "Clarabel"])
@pytest.mark.parametrize(
    ("example", "order", "first", "dense", "kind"),
    [
        ("opening", None, -0.6650104, -0.5278163, "optimal"),
        ("example-3-6", None, -0.0035512, 0, "below_dense"),
        ("quadratic", None, -3 / 7, -3 / 7, "optimal"),
        ("max-cut", 1, 2.5 * (1 + np.cos(np.pi / 5)), 2.5 * (1 + np.cos(np.pi / 5)), "dense_below_point"),
        ("max-cut", 2, 4.5225425, 4, "below_dense"),
    ],
)
def test_known_values(solver, example, order, first, dense, kind):
    report = explorer.solve(examples()[example].text, order=order, dense=True, solver=solver)
    assert (report.levels[0].bound.value, report.dense.value) == pytest.approx((first, dense), abs=2e-6)
    assert report.dense.solver == solver.upper().replace("AUTO", "CLARABEL")
    assert verdict(report).kind == kind


@pytest.mark.parametrize(
    ("text", "minimum"),
    [
        ("7", 7),
        ("min -2 s.t. x^2 + y^2 = 1", -2),
        ("min x s.t. x = 3", 3),
        ("max 2 + x s.t. x^2 = 1", 3),
        ("x^2*y^2 + 2", 2),
        ("1e-9*(x^4 - 2*x^2)", -1e-9),
        ("1e9*(x^4 - 2*x^2)", -1e9),
        ("1e12 + (x - 1)^2", 1e12),
        ("(x/1e5)^4 - 2*(x/1e5)^2", -1),
        ("(x - 100)^2*(x + 50)^2 + 1000000*(y - 0.01)^2 + 1", 1),
        ("min x s.t. x >= 1e6", 1e6),
        ("min x + y s.t. x^2 + y^2 <= 2e-12", -2e-6),
        ("min x s.t. 0 >= 0; 1 >= 0; 0 = 0; x^2 <= 4", -2),
        (
            "x^2 + 1e-9*x^4 - 1e-4*x^3",
            (lambda x: x**2 + 1e-9 * x**4 - 1e-4 * x**3)((3e-4 + (9e-8 - 3.2e-8) ** 0.5) / 8e-9),
        ),
    ],
)
def test_awkward_problems_are_solved_to_their_minimum(text, minimum):
    report = explorer.solve(text, dense=True)
    assert abs(report.dense.value - minimum) <= report.dense.error + 1e-14 * abs(minimum) <= 1e-4 * abs(minimum)
    assert report.best_point.value == pytest.approx(minimum, rel=1e-7)
    assert verdict(report).kind == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x^3 + y^2", {}, r"degree is odd \(the term x³\)"),
        ("x^2 - 2*y^2", {}, "−2y² is a vertex"),
        ("max x^2", {}, "unbounded above"),
        ("y^4 - 3*x*y", {}, "−3xy is a vertex.*not a square"),
        (MOTZKIN, {}, "−3x²y² would force"),
        (MOTZKIN, {"basis": "standard"}, "must be zero are deleted.*−3x²y²"),
        (CHOI_LAM, {}, "reaches the term"),
        ("min -x^2 s.t. -1 <= x <= 1", {}, r"\(x − a\)\(b − x\).*--order 2"),
        (examples()["example-5-3"].text, {}, r"\(t, t, −t\)"),
        ("(x - 2.3*y)^2 + 1e-9*x", {}, "without end along"),
        (ROBINSON, {}, "^The solver found no finite bound.*numerical evidence"),
    ],
)
def test_no_bound_names_its_cause(text, options, cause):
    report = explorer.solve(text, dense=True, **options)
    assert {(bound.status, bound.value) for bound in all_bounds(report)} == {("no_bound", None)}
    assert re.search(cause, report.verdict)


def test_a_ray_really_falls():
    report = explorer.solve("min x - 3*y s.t. x >= 0; y = x")
    far = [a + 10**6 * b for a, b in zip(report.ray.start, report.ray.direction, strict=True)]
    assert far[0] == far[1] >= 0
    assert report.problem.objective.at(far) < -1000


@pytest.fixture
def limits_count_work(monkeypatch):
    """Makes a time limit one on estimated work, which is the same on every machine."""
    for module in (one_bound, proof):
        monkeypatch.setattr(module, "Budget", lambda seconds: Budget(3600, work=seconds))


@pytest.mark.slow
@pytest.mark.usefixtures("limits_count_work")
@pytest.mark.parametrize("solver", ["SCS", "Clarabel"])
@pytest.mark.parametrize(
    "text",
    [
        MOTZKIN.replace("x", "(x + y)"),
        MOTZKIN.replace("x", "(x - 1)").replace("y", "(y + 2)"),
        "(x^2 - y)^2 - y/1000",
        "(x*y - 1)^2 + x",
    ],
)
def test_a_hidden_lack_of_a_bound_is_never_called_optimal(text, solver):
    for bound in all_bounds(explorer.solve(text, dense=True, solver=solver, time_limit=10)):
        assert bound.status in ("no_bound", "unresolved") and not bound.timed_out


@pytest.mark.parametrize(
    "text",
    [
        "min x + y s.t. x^2 + y^2 <= 1; x >= 2",
        "min x s.t. x + y = 1; x + y = 2",
        "min x^3 s.t. y^2 <= -1",
        "min 5 s.t. 1 <= 0",
        "max x s.t. x^2 <= 1e-8; x >= 1e-3",
    ],
)
def test_infeasible(text):
    report = explorer.solve(text, dense=True)
    assert {bound.status for bound in all_bounds(report)} == {"infeasible"}
    assert report.best_point is None


@pytest.mark.parametrize(("u", "hole"), [("u", "1e-9"), ("(u - 1)", "1e-11")])
def test_a_hole_below_the_solvers_tolerance_is_not_missed(u, hole):
    text = f"minimize {u}^2 + v^2 subject to {u}*(v - 2) = 0; v*(v - 2) = 0; {u}^2 + v^2 >= {hole}"
    assert explorer.solve(text, order=2, dense=True).dense.value == pytest.approx(4, abs=1e-6)


def test_a_degenerate_constraint_yields_no_false_point():
    report = explorer.solve("min x s.t. x^2 <= 0")
    assert report.best_point.x == {"x": 0}


def test_a_huge_dense_relaxation_is_refused_and_pinned_by_the_point():
    report = explorer.solve("sum((x[i] - 1)^2 + x[i]^4 for i in 1:36)", dense=True)
    assert report.dense.status == "too_large"
    assert "703" in report.dense.reason
    assert "without being solved" in report.verdict


@pytest.mark.parametrize("sparsity", ["variables", "both"])
def test_a_chain_is_solved_and_proved_without_the_full_basis(monkeypatch, sparsity):
    monkeypatch.setattr(Hierarchy, "dense_basis", property(lambda _: pytest.fail("the full basis was built")))
    chain = "2 + sum(30*(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2 for i in 1:19)"
    report = explorer.solve(chain, sparsity=sparsity, max_k=1, certificate=True)
    assert (report.proved, verdict(report).kind, len(report.to_dict()["variable_cliques"])) == (2, "optimal", 19)
    assert explorer.solve("prove x^4*y^2 + x^2*y^4 + 1 + z^2 >= 3*x^2*y^2", sparsity=sparsity).claim == "open"


def test_a_time_limit_gives_unresolved():
    bound = explorer.solve(FAMILIES["modified-rosenbrock"].text(30), time_limit=1e-3).levels[0].bound
    assert (bound.status, bound.value) == ("unresolved", None)
    assert "Time ran out" in bound.reason


@pytest.mark.parametrize(
    "lie",
    [
        lambda a: replace(a, q=1.01 * a.q),
        lambda a: replace(a, q=a.q + 0.01 * np.cos(np.arange(len(a.q)))),
        lambda a: replace(a, y=a.y * np.append(1, np.full(len(a.y) - 1, 1.05))),
        lambda a: Answer.empty("no_certificate"),
        lambda a: Answer.empty("no_moments"),
    ],
)
def test_a_lying_solver_is_caught(monkeypatch, lie):
    honest = FloatSolver.guarded_answers
    monkeypatch.setattr(
        FloatSolver, "guarded_answers", lambda *a: (lie(x) if x.claim == "solved" else x for x in honest(*a))
    )
    pattern = build(parse("min x^4 + x*y - y s.t. x^2 + y^2 <= 2")).patterns[0]
    with monkeypatch.context() as patch:
        patch.setattr(flint, "is_installed", lambda: False)
        bound = solve_pattern(pattern, Settings()).bound
    assert (bound.status, bound.value) == ("unresolved", None)
    assert bound.reason
    rescued = solve_pattern(pattern, Settings("Clarabel")).bound
    assert (rescued.status, rescued.solver) == ("optimal", "FLINT")
    assert re.match("CLARABEL (gave an answer, but|reported, without proof)", rescued.replaced)


def test_a_point_overrules_a_bound():
    found = explore(parse("min x s.t. x^2 <= 1"))
    assert "overruled" in check_against_point(Bound("optimal", -0.9, 1e-6), found).reason
    assert check_against_point(Bound("optimal", -1.1, 1e-6), found).value == -1.1


def test_a_far_minimizer_does_not_pass_for_a_direction_of_descent():
    problem = parse("1e-12*x^2 - x")
    program = assemble(build(problem).patterns[0], problem.objective)
    moments = np.array([{0: 1e-12, 1: 1, 2: 5e11}[len(m)] for m in program.moments])
    assert not checks.shows_descent(program, Answer("solved", np.zeros(0), np.zeros(0), moments))


def test_presolve_keeps_the_value():
    problem = parse("x^4 + y^2 + x*y + x")
    pattern = build(problem, Options(basis="standard")).patterns[-1]
    reduced, _ = presolve(pattern, problem.objective)
    assert {m for block in reduced.blocks for m in block.monomials} == {(), (0,), (1,), (0, 0)}
    assert explorer.solve("x^4 + y^2 + x*y + x", basis="standard").levels[-1].bound.value == pytest.approx(
        min(np.polyval([1, 0, -0.25, 1, 0], np.linspace(-2, 2, 400_001))), abs=1e-6
    )


@pytest.mark.slow
@settings(max_examples=40)
@given(problems(bounded=True))
def test_bounds_rise_with_k_up_to_the_dense_bound(problem):
    *_, report = solve_hierarchy(build(problem), Settings(), dense=True, proof="none")
    bounds = all_bounds(report)
    assert {bound.status for bound in bounds} == {"optimal"}
    assert all(a.value <= b.value + a.error + b.error for a, b in pairwise(bounds))


def assert_no_bound_is_right(report, bound, kind, text):
    """A ray is followed in exact arithmetic. Without one, the plain moment SDP must fall as its moments may grow."""
    # The pure powers of top degree make f + a constant a sum of squares.
    assert kind not in ("bounded", "badly scaled"), text
    problem = report.problem
    if ray := report.ray:
        near, far = ([a + t * b for a, b in zip(ray.start, ray.direction, strict=True)] for t in (10**20, 10**40))
        assert all(g.at(far) >= 0 for g in problem.inequalities) and not any(h.at(far) for h in problem.equalities)
        assert problem.minimized.at(far) < 1000 * problem.minimized.at(near) < 0, text
        return
    name = next(name for name, one in report.bounds.items() if one is bound)
    program = assemble(pattern_named(build(problem), name), problem.minimized)
    values = []
    for radius in (1e2, 1e4):
        model = MomentModel(program).problem
        limited = cp.Problem(model.objective, [*model.constraints, cp.norm(model.variables()[0], "inf") <= radius])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values.append(limited.solve("CLARABEL", canon_backend="SCIPY"))
    assert values[1] < values[0] - 1e-6 * (1 + abs(values[1])) or values[1] == np.inf, text


@pytest.mark.slow
@pytest.mark.usefixtures("limits_count_work")
@pytest.mark.parametrize("solver", ["SCS", "Clarabel"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_optimal_bound_lies_above_a_feasible_point(kind, solver):
    statuses = []
    for seed in range(15):
        text, sizes = random_problem(kind, seed)
        report, sampled = explorer.solve(text, dense=True, solver=solver, time_limit=3), sampled_optimum(text, sizes)
        for bound in all_bounds(report):
            statuses.append(bound.status)
            if bound.status == "no_bound":
                assert_no_bound_is_right(report, bound, kind, text)
            if sampled is not None:
                assert bound.status != "infeasible", text
                assert report.proved is None or float(report.problem.sign * report.proved) <= sampled
                assert bound.value is None or report.problem.sign * bound.value <= sampled + bound.error + 1e-14 * abs(
                    sampled
                ), text
        if point := report.best_point:
            x = [point.x[name] for name in report.problem.variables]
            assert report.problem.objective.at(x) == pytest.approx(point.value, rel=1e-6, abs=100 * point.error)
            assert all(g.at(x) >= -1e-9 for g in report.problem.inequalities)
            assert all(abs(h.at(x)) <= 1e-9 for h in report.problem.equalities)
    assert statuses.count("unresolved") <= 0.1 * len(statuses)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.23456789, 4e-4, "1.235"),
        (1.23456789, 2e-3, "1.23"),
        (1.6e-4, 1.2e-4, "0.0002"),
        (-3e-9, 1e-8, "0"),
        (7.0, 0, "7"),
        (123456.7, 40, "1.235e+05"),
        (-1e-9, 2e-13, "-1.000e-09"),
        (-1e-9, 1e-13, "-1.0000e-09"),
    ],
)
def test_only_supported_digits_are_shown(value, error, text):
    assert supported_digits(value, error) == text
