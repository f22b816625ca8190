import pickle
from itertools import pairwise

import pytest

import explorer
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.closing import candidates, close_gap, refine
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

EXAMPLE = examples()["example-3-6"].text
CYCLE = examples()["max-cut"].text
ON_BALL = "minimize x^3*y - x*y^2 + y^2*z + x*z - z^3 + y subject to x^2 + y^2 + z^2 <= 1"
CHAIN = "x^4 + y^4 + z^4 + x*y^2 + y^2*z - x*y - y*z^2 + x + z"


def refined(text, time_limit=60, **options):
    return list(refine(build(parse(text), Options(**options)), Settings(time_limit=time_limit)))


@pytest.mark.parametrize(
    ("text", "options"),
    [(ON_BALL, {}), (CYCLE, {"order": 2}), (CYCLE, {"order": 2, "multilinear": True}), (CHAIN, {"sparsity": "both"})],
)
def test_it_reaches_the_dense_bound_by_rounds_that_are_ordinary_relaxations(text, options):
    first, *rounds, last = refined(text, **options)
    assert not first.report.steps and [len(one.report.steps) for one in rounds] == list(range(1, len(rounds) + 1))
    for before, step in pairwise([first.start, *rounds[-1].report.steps]):
        assert step.options.edits == before.options.edits + step.new_edits != before.options.edits
    step = pickle.loads(pickle.dumps(last.report.steps[-1]))
    again = build(parse(text), step.options)
    assert again.basis == first.hierarchy.basis
    assert again.patterns[-1].blocks == last.hierarchy.patterns[-1].blocks
    assert again.patterns[-1].multipliers == last.hierarchy.patterns[-1].multipliers
    dense = explorer.solve(text, order=options.get("order"), max_k=1, dense=True)
    assert step.bound.value == pytest.approx(dense.dense.value, abs=1e-5) != first.start.bound.value
    assert last.is_closed and step.largest <= first.start.largest + 1 < dense.dense_level.largest


def test_each_edit_that_is_left_is_needed():
    *_, unpruned, last = refined(CYCLE, order=2, multilinear=True)
    edits = last.hierarchy.options.edits
    assert 0 < len(edits) < len(unpruned.hierarchy.options.edits)
    for edit in edits:
        options = Options(order=2, multilinear=True, max_k=1, edits=tuple(set(edits) - {edit}))
        assert solve_pattern(build(parse(CYCLE), options).patterns[0], Settings()).bound.value > 4.001


def test_where_the_order_is_to_blame_it_adds_nothing():
    last = refined(CYCLE)[-1]
    assert not last.report.steps and not last.is_closed and "no conflict is left" in last.ending


def test_the_users_edits_stay():
    edits = refined(EXAMPLE, edits=("x2,x1*x2@3",))[-1].hierarchy.options.edits
    assert edits[0] == "x2,x1*x2" and len(edits) == 3


def test_without_time_it_says_so():
    last = refined(ON_BALL, time_limit=1e-3)[-1]
    assert last.needs_time and not last.is_closed and "time limit" in last.ending


def test_an_unbounded_problem_has_nothing_to_refine():
    last = refined("x^3 + y^2")[-1]
    assert not last.report.steps and "unbounded" in last.ending


def test_closing_the_gap_refines_before_a_slow_move(monkeypatch):
    monkeypatch.setattr(candidates, "refining_work", lambda move: 60)
    *_, last = close_gap(build(parse(ON_BALL), Options(max_k=1)), Settings())
    (step,) = last.report.steps
    assert last.is_closed and step.change.startswith("Refining") and step.k == 1


def test_it_is_not_asked_for_together_with_closing_the_gap():
    with pytest.raises(explorer.InputError, match="not both"):
        explorer.solve(EXAMPLE, refine=True, close_gap=True)


def test_it_goes_on_to_the_dense_bound_where_a_gap_is_left_that_a_proof_would_call_closed():
    text = (
        "6*x1^6 + 9*x2^6 + 2*x3^6 + 1*x4^6 - 4*x1 + 5*x4*x1 - 2*x3*x2 - 2*x3*x1*x1*x2*x1"
        " + 9*x2*x4*x2*x4 - 6*x2*x4*x2*x1*x2 - 7*x2*x3*x4*x1*x4"
    )
    first, *_, last = refined(text)
    dense = explorer.solve(text, max_k=1, dense=True).dense.value
    assert 1e-5 < 1 - dense / first.start.bound.value < 5e-5
    assert last.report.steps[-1].bound.value == pytest.approx(dense, rel=2e-6)
