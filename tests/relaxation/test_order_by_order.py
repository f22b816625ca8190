import pytest

from explorer.figures.tables import report_text
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies import all_bounds
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.sparsity.hierarchy import build

EXACT_AT_ONCE = "x^6 + y^6 - x^4*y - 2*y"


def solved(text, **keywords):
    messages = []
    *_, report = solve_hierarchy(build(parse(text)), Settings(), progress=messages.append, **keywords)
    return report, {message.split(":")[0] for message in messages}


def test_no_order_is_solved_after_a_bound_meets_a_point():
    report, started = solved(EXACT_AT_ONCE, until_met=True)
    assert started == {"k = 1"}
    assert [level["needed"] for level in report.to_dict()["levels"]] == [True, False]
    assert "not needed" in report_text(report)
    in_full, _ = solved(EXACT_AT_ONCE)
    assert all(level.is_needed for level in in_full.levels)
    assert report.levels[1].bound.value == pytest.approx(in_full.levels[1].bound.value, abs=1e-6)


def test_the_next_order_is_solved_while_a_gap_is_left():
    report, started = solved(examples()["opening"].text, until_met=True)
    assert {"k = 1", "k = 2"} <= started
    assert report.levels[0].bound.value < report.levels[1].bound.value - 0.1


def test_orders_above_the_given_one_stay_open():
    report, started = solved(examples()["opening"].text, until_met=True, up_to=1)
    assert started == {"k = 1"}
    assert report.levels[1].bound is None and report.levels[1].is_needed


def test_a_failed_proof_makes_the_higher_orders_needed(monkeypatch):
    monkeypatch.setattr(all_bounds, "prove", lambda report, *_, **__: all_bounds.replace(report, proof_failure="None."))
    report, started = solved(EXACT_AT_ONCE, until_met=True)
    assert started == {"k = 1", "k = 2"}
    assert all(level.is_needed and level.bound.blocks for level in report.levels)
