"""Variables joined by terms alone, constraints that hold in the mean, and when that is recommended."""

from dataclasses import replace
from itertools import combinations
from math import cos, pi

import pytest
from brute_force import polynomials
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.errors import InputError
from explorer.algebra.limits import Limits, limited
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.figures.explanation import explain_blocks, explanation_text
from explorer.formats.text.parser import parse
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.studies.closing.routes import routes_at
from explorer.sparsity.causes import sources_of_link
from explorer.sparsity.hierarchy import build
from explorer.sparsity.means import multiplier_degree_in_clique, with_clique
from explorer.sparsity.options import Options
from explorer.sparsity.ranking import rank
from explorer.sparsity.recommendation import recommend
from explorer.sparsity.repairs import repairs

N = 6
CHAIN = "minimize sum(x[i]^4 for i in 1:20) + sum(x[i]*x[i+1] for i in 1:19)"
BALL = CHAIN + "\nsubject to ball: sum(x[i]^2 for i in 1:20) <= 1"
NETWORK = """minimize sum(x[i]*x[i+1] for i in 1:13)
subject to x1^2*x2^2 <= 1; x[i]^2 <= 1 for i in 1:14; sum(x[i]^2 for i in 1:14) + sum(x[i]*x[i+1] for i in 1:13) = 2"""


@settings(max_examples=40)
@given(
    polynomials(N, 3, 4),
    st.lists(polynomials(N, 3, 4), min_size=3, max_size=3),
    st.sampled_from(["variables", "both"]),
    st.booleans(),
)
def test_a_constraint_that_fits_no_clique_gets_a_number_as_its_multiplier(f, constraints, sparsity, clique_orders):
    problem = Problem(tuple("abcdef"), f + Polynomial({(0,) * 4: 9}), tuple(constraints[:2]), tuple(constraints[2:]))
    hierarchy = build(problem, Options(sparsity=sparsity, join="terms", clique_orders=clique_orders, max_k=2))
    cover, pattern = hierarchy.cover, hierarchy.patterns[-1]
    sharing = {ends for term in problem.support for ends in combinations(sorted(set(term)), 2)}
    assert {(edge.u, edge.v) for edge in cover.graph.edges_at(0)} == sharing
    unheld = [n for n, g in enumerate(problem.constraints) if not any(g.variables <= set(c) for c in cover.cliques)]
    assert list(hierarchy.in_mean) == unheld
    entries = {tuple(sorted(a + b)) for j, block, _ in pattern.blocks if not j for a in block for b in block}
    for number in unheld:
        blocks = [block.monomials for block in pattern.blocks if block.constraint == number + 1]
        assert (blocks if number < 2 else list(pattern.multipliers)) == [((),)]
        assert entries.issuperset(problem.constraints[number])


def test_a_ball_in_the_mean_gives_the_least_eigenvalue_from_blocks_of_three():
    text = "minimize sum(w[k]*w[k+1] for k in 1:6) subject to sum(w[k]^2 for k in 1:7) <= 1"
    report = explorer.solve(text, sparsity="variables", join="terms")
    assert (report.levels[0].largest, float(report.proved)) == (3, pytest.approx(-cos(pi / 8)))


@pytest.mark.parametrize("clique_orders", [False, True])
def test_a_clique_for_a_constraint_costs_a_larger_block_and_repairs_the_bound(clique_orders):
    # In the mean, x + y + z = 0 is met by taking x = y = z = 1 and x = y = z = -1 equally often.
    text = "minimize -x*y - y*z + w^4 subject to x^2 <= 1; y^2 <= 1; z^2 <= 1; x + y + z = 0"
    hierarchy = build(parse(text), Options(sparsity="variables", join="terms", clique_orders=clique_orders))
    offered = with_clique(hierarchy, *hierarchy.in_mean)
    before, after = (explorer.solve(text, **vars(options)) for options in (hierarchy.options, offered))
    assert (after.levels[0].largest, multiplier_degree_in_clique(hierarchy, *hierarchy.in_mean)) == (10, 3)
    assert [round(report.best_bound.value, 5) for report in (before, after)] == [-2, 0]


@pytest.mark.parametrize("text", ["x*y", "x,q", "1,x", ""])
def test_a_clique_must_list_the_problems_variables(text):
    with pytest.raises(InputError, match=r"must list variables|no variable q"):
        build(parse("x^2 + y^2"), Options(sparsity="both", together=(text,)))


def test_only_a_shared_term_is_named_as_the_reason_for_an_edge():
    problem = parse("minimize z subject to x + y + z <= 1; x*y >= 0")
    found = [sources_of_link(build(problem, Options(join=join)), 0, 1) for join in ("constraints", "terms")]
    assert found == [[1, 2], [2]]


def test_the_recommendation_goes_only_as_far_as_the_cliques_demand():
    assert recommend(parse(CHAIN), Options(), 21).options == Options(sparsity="both")
    least = Options(max_k=1, sparsity="both", first_order=True, clique_orders=True, join="terms")
    for options in (Options(), Options(sparsity="both", max_k=1), Options(sparsity="variables")):
        assert recommend(parse(NETWORK), options, 15)[:2] == (least, 3)
    assert recommend(parse(NETWORK), least) is None
    assert recommend(parse(NETWORK), replace(least, max_k=2), 4) is None
    assert recommend(parse("x^4 + y^4 + z^4 + x*y*z"), Options()) is None
    assert recommend(parse("x^4 + y^4 + z^4 + x*y + y*z"), Options(), 4) is None


def test_a_failed_solve_and_closing_the_gap_know_the_recommendation():
    report = BoundsReport.of(build(parse(NETWORK), Options(sparsity="both", max_k=1)))
    failed = replace(report, levels=(replace(report.levels[0], bound=Bound("unresolved")),))
    assert "Try the smallest cliques of variables (--first-order --clique-orders --join terms)" in failed.verdict
    assert [route.join for route in routes_at(parse(NETWORK), 2)] == ["constraints", "terms"]
    assert {route.join for route in routes_at(parse(CHAIN), 2)} == {"constraints"}


def test_under_term_sparsity_the_constraint_that_joins_the_variables_is_named():
    text = explanation_text(explain_blocks(parse(BALL), Options(max_k=1), None))
    assert (
        "joined by constraint ball, line 2. Without it, cliques of variables would leave a largest block of 3." in text
    )
    assert "No single" not in text
    assert "--join terms" in text
    assert "No single" in explanation_text(explain_blocks(parse(CHAIN + " s.t. x1*x2 <= 1"), Options(max_k=1), None))


def test_past_a_limit_a_command_names_the_recommendation_and_closing_the_gap_starts_from_it(cli):
    with limited(Limits(basis=100)):
        refused, closed = cli("analyze", NETWORK), cli("solve", NETWORK, "--close-gap", "--json", "--time-limit", 1)
    flags = "--max-k 1 --sparsity both --first-order --clique-orders --join terms"
    assert (refused.code, f"With {flags}, the largest block at k = 1 has size 3." in refused.err) == (2, True)
    assert closed.json["notices"] == [f"The relaxation as asked is past a limit, so the start is the one with {flags}."]


def test_the_first_repair_for_a_ball_rewrites_nothing():
    problem, options = parse(BALL), Options(max_k=1)
    *_, ranking = rank(problem, options)
    first, *others = repairs(BALL, problem, options, ranking)
    assert (first.kind, first.text, first.options.join, first.largest) == ("join", BALL, "terms", 3)
    assert [repair.kind for repair in others] == ["split"]
