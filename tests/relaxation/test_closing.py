import json
import re
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

import explorer
from benchmarks.gap_models import KINDS, model
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding import attempts
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.bounding.plan import Purpose
from explorer.relaxation.certify.certificate_file import verify
from explorer.relaxation.local.search import explore
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies.closing import (
    candidates,
    close_gap,
    cutoff,
    moves,
    products,
    reporting,
    routes,
    search,
)
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options
from explorer.web.jobs.closing import with_constraints

POLYGON = (
    "minimize 2.4*x - x^2 - y^2 + 1.2*y subject to y - 2*x <= 1; x + y <= 4; x/2 - y <= 1; 0 <= x <= 3; 0 <= y <= 2"
)


def closed(text, seconds=600, **options):
    *_, last = close_gap(build(parse(text), Options(**options)), Settings(time_limit=seconds))
    return last


@pytest.mark.parametrize(("example", "dense", "largest"), [("example-3-6", 0, 4), ("camel", -1.0316285, 3)])
def test_refining_does_what_the_maximal_extension_does_with_smaller_blocks(example, dense, largest):
    text = examples()[example].text
    (step,) = closed(text).report.steps
    again = explorer.solve(text, edits=step.options.edits).levels[-1]
    assert again.bound.value == pytest.approx(dense, abs=1e-6)
    assert again.largest == largest < explorer.analyze(text, extension="maximal").levels[-1].largest


def test_every_stage_is_an_ordinary_problem_with_that_bound():
    last = closed(POLYGON)
    assert last.is_closed and last.start.bound.status == "no_bound"
    values = [step.bound.value for step in last.report.steps]
    # The best of the polygon's six vertices is (3, 1).
    assert len(values) > 1 and values == sorted(values) and values[-1] == pytest.approx(-1.6, abs=1e-5)
    for step in last.report.steps:
        text = with_constraints(POLYGON, parse(POLYGON), step.constraints)
        level = explorer.solve(text, order=step.options.order, extension=step.options.extension).levels[-1]
        assert (level.bound.value, level.largest) == (pytest.approx(step.bound.value, abs=1e-5), step.largest)
    assert parse(text) == last.report.problem


@pytest.mark.parametrize(
    ("text", "options", "change", "value"),
    [
        (examples()["opening"].text, {"max_k": 1}, "Every sparse order k", -0.5278163),
        ("1 + x + x^8", {"basis": "B1"}, "The full basis", 0.3498775),
        ("(x*y^2-y+y^3)^2 + (-y^3+x^2*y-x)^2", {}, "The maximal extension", 0),
        ("maximize x*y subject to x >= 0; y >= 0; x + 2*y <= 4", {}, "Products of", 2),
        ("minimize -x^4 - y^4 subject to -1 <= x <= 1; -2 <= y <= 2", {}, "A ball round the box", -17),
    ],
)
def test_each_move_is_made_where_it_is_needed(text, options, change, value):
    last = closed(text, **options)
    assert last.is_closed and last.report.steps[0].change.startswith(change)
    assert last.report.levels[-1].bound.value == pytest.approx(value, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "is_closed", "ending"),
    [
        ("x^2 - 2*x", True, "is closed"),
        ("x^3", True, "unbounded"),
        ("minimize x subject to x^2 <= -1", True, "infeasible"),
        (examples()["motzkin"].text, False, "no move"),
    ],
)
def test_nothing_is_changed_where_nothing_can_be_gained(text, is_closed, ending):
    last = closed(text)
    assert last.is_closed == is_closed and ending in last.ending
    assert not last.report.steps and last.report.problem == parse(text)


def test_a_search_without_time_says_so():
    last = closed(POLYGON, seconds=1e-6)
    assert not last.is_closed and last.needs_time and "still open" in last.ending


def test_implied_constraints_hold_at_every_feasible_point_of_a_grid():
    problem = parse("minimize x subject to x + y <= 2; 3*x - y >= -3; y >= -1; x^2 - y >= 1/4; z^2 <= 2; 7*z <= x + 3")
    crazy = {m: (-3.0) ** (1 + sum(m)) for size in range(5) for m in product(range(3), repeat=size)}
    added = [*products.bound_products(problem), *products.ball(problem), *products.linear_products(problem, 100, bool)]
    added += products.violated_products(problem, added[:6], crazy, 4, bool)
    assert {g.degree for g in added} >= {2, 3, 4}
    grid = product(*[[Fraction(i, 3) for i in range(-9, 10, step)] for step in (1, 1, 4)])
    points = [x for x in grid if all(g.at(x) >= 0 for g in problem.inequalities)]
    assert len(points) > 40 and all(g.polynomial.at(x) >= 0 for g in added for x in points)


@pytest.mark.parametrize("kind", KINDS)
def test_a_generated_model_has_a_point_inside_its_implied_constraints(kind):
    problem = parse(model(kind, 1))
    point = explore(problem).best
    added = [*products.bound_products(problem), *products.ball(problem), *products.linear_products(problem, 200, bool)]
    assert added and all(g.polynomial.at(point.rational) >= (0 if point.exact else -1e-12) for g in added)


@pytest.mark.parametrize(
    "text",
    [
        "x^2 + xy  # no constraints yet",
        "variables ab, c\nmaximize ab*c subject to ab = 2*c\n",
        "prove x^2 + y^2 >= x*y",
    ],
)
def test_a_constraint_is_appended_to_the_text_as_it_was_typed(text):
    problem = parse(text)
    longer = with_constraints(text, problem, [f"{problem.variables[0]}^2 <= 9"])
    assert longer.startswith(text.rstrip()) and parse(longer).objective == problem.objective
    assert [dict(g) for g in parse(longer).inequalities] == [{(): 9, (0, 0): -1}]


def test_unbounded_variables_get_a_bound_that_holds_at_every_feasible_point():
    # The smallest circle round (0, 0), (8, 0) and (4, 1) has the first two as its diameter.
    text = "minimize r subject to r >= 0; x^2 + y^2 <= r^2; (x-8)^2 + y^2 <= r^2; (x-4)^2 + (y-1)^2 <= r^2"
    last = closed(text)
    (added,) = last.report.problem.inequalities[4:]
    assert last.is_closed and last.start.bound.value == pytest.approx(0, abs=1e-6)
    assert set(added) == {(), (0,)} and added[0,] == 1 and 4 - 1e-4 < -added[()] <= 4
    saved = last.report.certificate.to_dict()
    assert verify(parse(text), json.dumps(saved)).bound == last.report.proved
    with pytest.raises(explorer.InputError, match="derivation"):
        verify(parse(text.replace("(x-8)", "(x-7)")), json.dumps(saved))


def test_a_slow_hierarchy_is_climbed_one_sparse_order_at_a_time(monkeypatch):
    monkeypatch.setattr(moves, "INSTANT", 0)
    monkeypatch.setattr(search, "BRIEF", 0)
    last = closed(examples()["opening"].text)
    assert [step.k for step in (last.start, *last.report.steps)] == [1, 2]
    assert last.is_closed and last.start.bound.value == pytest.approx(-0.66501, abs=1e-5)


def test_a_certificate_verifies_against_the_problem_as_typed(cli, tmp_path):
    path = tmp_path / "certificate.json"
    way, report = cli("solve", POLYGON, "--close-gap", "--certificate", path).out.split("The gap is closed.")
    assert f"lower bound {re.findall(r'bound (-[0-9.]+);', way)[-1]} " in report
    assert Fraction(cli("verify", POLYGON, path, "--json").json["proved"]) == pytest.approx(-1.6, abs=1e-5)
    assert cli("verify", POLYGON.replace("x <= 3", "x <= 3.01"), path).code == 2


def test_a_numerical_bound_that_meets_the_point_closes_nothing(monkeypatch):
    monkeypatch.setattr(reporting, "prove", lambda report, *_, **__: report)
    last = closed("x^4 - 3*x^2 + x")
    assert not last.is_closed and last.ending.startswith("A numerical bound meets")


def test_a_chain_takes_the_route_over_cliques_of_variables():
    triangles = "sum(x[2*i-1]*x[2*i] + x[2*i]*x[2*i+1] + x[2*i-1]*x[2*i+1] + x[2*i]/3 for i in 1:5)"
    text = f"minimize {triangles} + sum(x[i]/(i + 3) for i in 1:11) subject to x[i]^2 = 1 for i in 1:11"
    least = min(map(parse(text).objective.at, product((-1, 1), repeat=11)))
    last = closed(text)
    step = last.report.steps[-1]
    assert last.is_closed and last.start.bound.value < least - 0.1
    assert step.options.sparsity != "terms" and step.bound.value == pytest.approx(least, rel=1e-4)
    assert build(parse(text), step.options).patterns[-1].largest == step.largest <= 10


def test_bounds_that_a_cutoff_tightens_are_derived_in_the_certificate(monkeypatch):
    # With no route to d = 2, only the cutoff can close this. The best vertex is (2, 1).
    monkeypatch.setattr(routes, "routes_at", lambda *_: [])
    monkeypatch.setattr(moves, "MOVES", [moves.Move(moves.bound_products, moves.Keep.ALWAYS)])
    text = "minimize -x^2 - y^2 subject to x + 2*y <= 4; x >= 0; y >= 0; 3*x - y <= 5"
    last = closed(text)
    (lemma,) = json.loads(saved := json.dumps(last.report.certificate.to_dict()))["derivation"]["lemmas"]
    assert last.is_closed and lemma["rule"] == "cutoff"
    assert verify(parse(text), saved).bound == pytest.approx(-5, abs=1e-4)


def test_tightening_does_not_wait_for_further_slow_stages(monkeypatch):
    monkeypatch.setattr(cutoff, "NOTICEABLE", 0)
    text = "minimize -x^2 - y^2 subject to x + 2*y <= 4; x >= 0; y >= 0; 3*x - y <= 5"
    last = closed(text, order=2)
    assert last.is_closed and [step.change for step in last.report.steps] == ["A bound proved near the best value"]


@pytest.mark.parametrize("noticeable", [0, 1e9])
def test_bounds_that_cross_show_that_no_point_is_feasible(monkeypatch, noticeable):
    # The product is at most 6, which the relaxation as asked does not see.
    monkeypatch.setattr(candidates, "NOTICEABLE", noticeable)
    text = "minimize x subject to 1 <= x <= 2; 1 <= y <= 3; x*y >= 6.001"
    last = closed(text)
    assert last.is_closed and [step.change for step in last.report.steps] == ["Bounds that cross (2 added)"]
    saved = json.dumps(last.report.certificate.to_dict())
    assert verify(parse(text), saved).bound is None
    with pytest.raises(explorer.InputError, match="refused"):
        verify(parse(text.replace("6.001", "6")), saved)
    assert not products.crossing_bounds(parse(text.replace("6.001", "6")))


@pytest.mark.parametrize(("upper", "status"), [("5.999999999999", "infeasible"), ("6", "optimal")])
def test_stated_bounds_contradict_each_other_only_if_they_cross(upper, status):
    report = explorer.solve(f"minimize x + y^2 subject to x >= 1; 2*x >= 4; x <= 7; 3*x <= {upper}")
    assert report.levels[0].bound.status == status


@pytest.mark.parametrize(
    ("order", "purpose", "is_refined"),
    [(1, Purpose.SCREENING, False), (1, Purpose.REPORT, True), (2, Purpose.SCREENING, True)],
)
def test_only_a_stage_that_cannot_close_the_gap_is_left_unrefined(monkeypatch, order, purpose, is_refined):
    # No answer is good enough. A triangle's largest cut is 2, and the bound of order 1 is 9/4.
    monkeypatch.setattr(attempts, "AIM", 0)
    monkeypatch.setattr(flint, "is_installed", lambda: False)
    text = "minimize (x*y + y*z + x*z - 3)/2 subject to x^2 = 1; y^2 = 1; z^2 = 1"
    pattern, told = build(parse(text), Options(order, extension="maximal")).patterns[-1], []
    bound = solve_pattern(pattern, Settings(), None, told.append, purpose=purpose).bound
    assert bound.value == pytest.approx(-2.25 if order == 1 else -2, abs=1e-4)
    assert (sum(text.endswith(" form") for text in told) > 1) == is_refined


def test_a_slow_machine_takes_the_same_steps(monkeypatch):
    def steps():
        told = []
        *_, last = close_gap(build(parse(POLYGON)), Settings(time_limit=10_000), told.append)
        return told, [step.change for step in last.report.steps]

    quick = steps()
    monkeypatch.setattr(Budget, "seconds_spent", property(lambda _: 100.0))
    assert steps() == quick and len(quick[1]) > 1


def test_a_move_is_added_by_one_function_and_one_line(monkeypatch):
    def order_two(stage):
        options = replace(stage.proposal.options, order=2, extension="maximal")
        return stage.then("Straight to d = 2", "It is often enough.", options)

    monkeypatch.setattr(moves, "MOVES", [moves.Move(order_two), *moves.MOVES])
    last = closed("minimize x*y + y*z + x*z subject to x^2 = 1; y^2 = 1; z^2 = 1")
    assert last.is_closed and [step.change for step in last.report.steps] == ["Straight to d = 2"]
