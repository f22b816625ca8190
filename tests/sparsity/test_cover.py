"""Cliques of variables, and term sparsity within them, against the definitions read literally."""

import pickle
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from brute_force import add, edge_set, half_newton_polytope, pairs_where, polynomials, problems, support, up_to, vector
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import problem_text
from explorer.algebra.problem import Problem
from explorer.formats.text.parser import parse
from explorer.sparsity import bases
from explorer.sparsity.causes import Link, chain_of_causes
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import EXTENSIONS, Options
from explorer.sparsity.pattern import Pattern

N = 5
CHAIN = "n = {}\nminimize 2 + sum(30*(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2 for i in 1:n-1)"
TWO_CLIQUES = "1 + sum(x[i]^4 for i in 1:6) + x1*x2*x3 + x3*x4*x5 + x3*x4*x6 + x3*x5*x6 + x4*x5*x6"


@st.composite
def sparse_problems(draw, bounded=False):
    objective = draw(polynomials(N, 3, 6)) + Polynomial({(v,) * 4: 1 for v in range(N)})
    inequalities = draw(st.lists(polynomials(N, 2, 2), max_size=2))
    equalities = [] if bounded else draw(st.lists(polynomials(N, 2, 2), max_size=1))
    if bounded:
        inequalities = [g + Polynomial.constant(1 - g.coefficient(())) for g in inequalities]
    return Problem(tuple(f"x{v + 1}" for v in range(N)), objective, tuple(inequalities), tuple(equalities))


def within(clique, vectors):
    return {v for v in vectors if all(place in clique for place, exponent in enumerate(v) if exponent)}


@given(sparse_problems(), st.sampled_from(EXTENSIONS), st.sampled_from(["variables", "both"]))
def test_the_cliques_are_those_of_a_chordal_extension_of_the_variable_graph(problem, extension, sparsity):
    cover = build(problem, Options(extension=extension, sparsity=sparsity, max_k=1)).cover
    groups = [*map(set, problem.objective), *(g.variables for g in problem.constraints)]
    shared = {ends for group in groups for ends in combinations(sorted(group), 2)}
    assert {(edge.u, edge.v) for edge in cover.graph.edges_at(0)} == shared
    extended = nx.Graph(list(cover.graph.edges))
    extended.add_nodes_from(range(N))
    assert nx.is_chordal(extended)
    assert set(map(frozenset, cover.cliques)) == set(map(frozenset, nx.find_cliques(extended)))
    assert all(
        g.variables <= set(cover.cliques[home]) for g, home in zip(problem.constraints, cover.homes, strict=True)
    )


@settings(max_examples=40)
@given(sparse_problems(), st.sampled_from(EXTENSIONS), st.booleans())
def test_all_cliques_extend_one_set_of_moments(problem, extension, clique_orders):
    hierarchy = build(problem, Options(2, "standard", extension, sparsity="both", clique_orders=clique_orders))
    cover, m = hierarchy.cover, len(problem.inequalities)
    graphs = [hierarchy.graphs[hierarchy.moment_graph_of(i)] for i in range(len(cover.cliques))]
    nodes = [within(clique, up_to(N, d)) for clique, d in zip(cover.cliques, cover.orders, strict=True)]
    squares = {add(node, node) for own in nodes for node in own}
    moments = support(problem.support, N) | squares
    for k in range(1, hierarchy.last_k + 2):
        # After the last order nothing is added, so the graphs are still the last ones.
        step = min(2 * k - 1, 2 * hierarchy.last_k)
        for graph, own in zip(graphs, nodes, strict=True):
            assert edge_set(graph, step, N) == pairs_where(own, moments.__contains__)
        for j, g in enumerate(problem.inequalities, start=1):
            home = cover.homes[j - 1]
            own = within(cover.cliques[home], up_to(N, cover.orders[home] - g.half_degree))
            joined = pairs_where(own, lambda s, g=g, known=moments: any(add(s, t) in known for t in support(g, N)))
            assert edge_set(hierarchy.graphs[j], step, N) == joined | edge_set(hierarchy.graphs[j], 2 * k - 2, N)
        multipliers = hierarchy.multipliers[min(k, hierarchy.last_k) - 1]
        for h, home, multiplier in zip(problem.equalities, cover.homes[m:], multipliers, strict=True):
            allowed = within(cover.cliques[home], up_to(N, 2 * cover.orders[home] - h.degree))
            assert support(multiplier, N) == {a for a in allowed if any(add(a, t) in moments for t in support(h, N))}
        moments = squares | {add(*ends) for graph in graphs for ends in edge_set(graph, 2 * k, N)}
    for number, graph in enumerate(hierarchy.graphs):
        for edge in graph.edges.values():
            assert all(cause.edge.step <= edge.step for _, cause in chain_of_causes(hierarchy, Link(number, edge)))


@pytest.mark.slow
@given(problems(), st.sampled_from(EXTENSIONS), st.sampled_from([None, "standard", "reduced"]))
def test_the_papers_hierarchy_is_the_case_of_one_clique(problem, extension, basis):
    joined = replace(problem, objective=problem.objective + Polynomial({tuple(range(len(problem.variables))): 7}))
    terms, both = (build(joined, Options(None, basis, extension, sparsity=kind)) for kind in ("terms", "both"))
    assert both.patterns == terms.patterns


@settings(max_examples=8)
@given(polynomials(4, 4, 5))
def test_a_cliques_newton_basis_is_its_part_of_the_whole(terms):
    problem = Problem(("a", "b", "c", "d"), terms + Polynomial({(0, 0, 1, 1): 9}))
    hierarchy = build(problem, Options(sparsity="variables"))
    whole = half_newton_polytope(support(problem.support, 4), 4)
    for number, clique in enumerate(hierarchy.variable_cliques):
        assert {vector(m, 4) for m in hierarchy.graphs[number].nodes} == within(clique, whole)


@pytest.mark.slow
@given(sparse_problems(), st.sampled_from([None, "standard", "reduced"]), st.booleans())
def test_the_formula_for_the_moments_agrees_with_counting_them(problem, basis, clique_orders):
    hierarchy = build(problem, Options(basis=basis, sparsity="variables", clique_orders=clique_orders))
    (pattern,) = pickle.loads(pickle.dumps(hierarchy)).patterns
    assert pattern.moments == Pattern(problem, pattern.blocks, pattern.multipliers).moments


@settings(max_examples=6)
@given(sparse_problems(bounded=True))
def test_the_maximal_extension_reaches_the_bound_of_the_dense_cliques(problem):
    text = problem_text(problem)
    dense = explorer.solve(text, sparsity="variables").levels[-1].bound
    stable = explorer.solve(text, sparsity="both", extension="maximal").levels[-1].bound
    assert stable.meets(dense.value, dense.error)


def test_the_example_of_cs_tssos():
    report = explorer.analyze(TWO_CLIQUES, sparsity="both", extension="maximal", max_k=1)
    assert report.levels[0].blocks == [[10, 5, 4, 2, 2, 2]]
    assert list(map(len, report.cliques())) == [10, 5, 4, 2, 2, 2]


def test_the_extension_acts_under_every_kind_of_sparsity():
    def largest(sparsity, extension):
        return explorer.analyze(TWO_CLIQUES, sparsity=sparsity, extension=extension, max_k=1).levels[0].blocks[0][0]

    assert [largest("variables", "min-fill"), largest("variables", "maximal")] == [15, 28]
    assert largest("both", "min-fill") < largest("both", "maximal")


@pytest.mark.parametrize("sparsity", ["variables", "both"])
def test_an_edit_across_cliques_joins_their_variables(sparsity):
    hierarchy = build(parse(CHAIN.format(4)), Options(sparsity=sparsity, edits=("x1,x3",)))
    assert hierarchy.variable_cliques == ((0, 1, 2), (2, 3))
    assert any({(0,), (2,)} <= set(block.monomials) for block in hierarchy.patterns[0].blocks)


def test_an_edit_acts_in_every_clique_that_has_its_monomials():
    star = parse("x^4 + y^4 + z^4 + x^2*y^2 + x^2*z^2")
    hierarchy = build(star, Options(sparsity="both", max_k=1, edits=("x,x^2",)))
    assert [sum(edge.sum == (0, 0, 0) for edge in graph.edges.values()) for graph in hierarchy.graphs] == [1, 1]


def test_a_typed_monomial_in_no_clique_is_refused():
    with pytest.raises(InputError, match=r"x1\*x3, and no clique"):
        explorer.analyze(CHAIN.format(3), sparsity="both", basis="1, x1, x1*x3")


def test_a_first_order_block_is_added_where_no_block_holds_it():
    report = explorer.analyze("x^4 + y^4 + z^4 + x*y + y^2*z^2 + x + y", sparsity="both", first_order=True, max_k=1)
    assert [report.cliques().count(block) for block in (["1", "x", "y"], ["1", "y", "z"])] == [1, 1]


def test_each_clique_gets_only_the_order_that_it_needs():
    problem = parse("minimize a + d subject to a*b + b*c >= 1; c^4 + d^4 <= 2; c^2 <= 1")
    cover = build(problem, Options(sparsity="variables", clique_orders=True)).cover
    assert (cover.cliques, cover.orders, cover.homes) == (((0, 1, 2), (2, 3)), (1, 2), (0, 1, 1))
    assert build(problem, Options(3, sparsity="variables", clique_orders=True)).cover.orders == (2, 3)


def test_a_long_chain_needs_no_full_basis(monkeypatch):
    monkeypatch.setattr(bases, "newton_basis", None)
    assert explorer.analyze(CHAIN.format(600), sparsity="both", max_k=1).levels[0].blocks[0][0] == 3
    entries = explorer.compare(CHAIN.format(450), sparsity="variables", methods=["min-fill", "dense"])
    assert [entry.bound.status for entry in entries.values()] == ["too_large", "too_large"]


def test_a_dense_clique_of_thousands_is_counted_without_its_edges():
    report = explorer.analyze("minimize x1^4 subject to sum(x[i]^2 for i in 1:100) <= 1", sparsity="variables")
    assert (report.levels[0].blocks, report.levels[0].moments) == ([[5151], [101]], 4_598_126)
