from collections import defaultdict
from itertools import combinations, combinations_with_replacement, pairwise

import networkx as nx
import pytest
from brute_force import add, edge_set, pairs_where, problems, support, up_to, vector
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import Limits, limited
from explorer.algebra.monomial import times
from explorer.algebra.printing import monomial_text
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.sparsity.bases import standard_basis
from explorer.sparsity.causes import Link, chain_of_causes, direct_causes, elimination
from explorer.sparsity.chordal import triangulate
from explorer.sparsity.graph import Origin
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import EXTENSIONS, Options
from explorer.sparsity.splitting import Splitter
from explorer.sparsity.textbook import textbook_hierarchy

OPENING = parse(examples()["opening"].text)
extensions = st.sampled_from(EXTENSIONS)


def as_networkx(adjacency):
    return nx.Graph(dict(enumerate(adjacency)))


def named_edges(hierarchy, step):
    graph, names = hierarchy.graphs[0], hierarchy.problem.variables
    added = (edge for edge in graph.edges.values() if edge.step == step)
    return {" ".join(monomial_text(graph.nodes[node], names) for node in (e.u, e.v)) for e in added}


@pytest.mark.slow
@settings(max_examples=150)
@given(problems(), extensions, st.integers(0, 1))
def test_graphs_follow_the_definitions(problem, extension, raised):
    n, order = len(problem.variables), problem.lowest_order + raised
    hierarchy = build(problem, Options(order=order, extension=extension))
    basis = [vector(node, n) for node in hierarchy.basis]
    squares = {add(node, node) for node in basis}
    terms = {(0,) * n}.union(*(support(p, n) for p in (problem.objective, *problem.constraints)))
    assert edge_set(hierarchy.graphs[0], 0, n) == pairs_where(basis, (terms | squares).__contains__)
    # One order past the last must change nothing.
    for k in range(1, hierarchy.stable_at + 2):
        sums = {add(*edge) for edge in edge_set(hierarchy.graphs[0], 2 * k - 2, n)}
        assert edge_set(hierarchy.graphs[0], 2 * k - 1, n) == pairs_where(basis, sums.__contains__)

        def meets(polynomial, shift, moments=sums | squares):
            return any(add(term, shift) in moments for term in support(polynomial, n))

        for g, graph in zip(problem.inequalities, hierarchy.graphs[1:], strict=True):
            rule = pairs_where(up_to(n, order - g.half_degree), lambda total, g=g: meets(g, total))
            assert edge_set(graph, 2 * k - 1, n) == rule | edge_set(graph, 2 * k - 2, n)
        for h, multiplier in zip(problem.equalities, hierarchy.multipliers[min(k, hierarchy.last_k) - 1], strict=True):
            assert {vector(m, n) for m in multiplier} == {m for m in up_to(n, 2 * order - h.degree) if meets(h, m)}


@settings(max_examples=80)
@given(problems(), extensions)
def test_orders_are_chordal_nested_and_each_one_changes_something(problem, extension):
    hierarchy = build(problem, Options(extension=extension))
    for graph in hierarchy.graphs:
        for k in range(1, hierarchy.last_k + 1):
            reference = as_networkx(graph.adjacency(2 * k))
            assert nx.is_chordal(reference)
            assert sorted(graph.tree(k).cliques) == sorted(tuple(sorted(c)) for c in nx.find_cliques(reference))
        for before, after in pairwise(graph.triangulations):
            assert all(any(set(a) <= set(b) for b in after.tree.cliques) for a in before.tree.cliques)
    assert all(before != after for before, after in pairwise(hierarchy.patterns))


@settings(max_examples=150)
@given(st.integers(0, 12), st.floats(0, 0.7), st.integers(0, 10**6), extensions)
def test_extensions_and_clique_trees(size, density, seed, extension):
    graph = nx.gnp_random_graph(size, density, seed)
    was_chordal = not size or nx.is_chordal(graph)
    result = triangulate([set(graph[node]) for node in graph], extension)
    for u, v, via in result.chords:
        assert graph.has_edge(u, via) and graph.has_edge(v, via) and not graph.has_edge(u, v)
        graph.add_edge(u, v)
    assert extension == "maximal" or was_chordal == (not result.chords)
    assert sorted(result.tree.cliques) == sorted(tuple(sorted(clique)) for clique in nx.find_cliques(graph))
    for position, node in enumerate(result.elimination_order):
        later = set(graph[node]) - set(result.elimination_order[:position])
        assert all(graph.has_edge(a, b) for a, b in combinations(later, 2))
    forest = nx.empty_graph(len(result.tree.cliques))
    forest.add_edges_from(result.tree.links)
    for node in graph:
        assert nx.is_tree(forest.subgraph(i for i, clique in enumerate(result.tree.cliques) if node in clique))


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_min_fill_takes_the_documented_node(seed):
    graph = nx.gnp_random_graph(11, 0.35, seed)
    for node in triangulate([set(graph[node]) for node in graph], "min-fill").elimination_order:
        missing = {v: [pair for pair in combinations(graph[v], 2) if not graph.has_edge(*pair)] for v in graph}
        assert node == min(graph, key=lambda v, missing=missing: (len(missing[v]), graph.degree[v], v))
        graph.add_edges_from(missing[node])
        graph.remove_node(node)


@pytest.mark.parametrize("extension", ["min-fill", "min-degree"])
def test_fills_stay_right_among_nodes_of_high_and_low_degree(extension):
    graph = nx.barabasi_albert_graph(60, 10, seed=1)
    result = triangulate([set(graph[node]) for node in range(60)], extension)
    cap = 1 if extension == "min-degree" else 60**2
    for node in result.elimination_order:
        lacking = {u: [pair for pair in combinations(graph[u], 2) if not graph.has_edge(*pair)] for u in graph}
        assert node == min(graph, key=lambda u: (min(len(lacking[u]), cap), graph.degree(u), u))
        assert [c[:2] for c in result.chords if c.via == node] == sorted(tuple(sorted(pair)) for pair in lacking[node])
        graph.add_edges_from(lacking[node])
        graph.remove_node(node)


@pytest.mark.parametrize("every", [1, 3])
def test_a_sum_splits_into_all_its_pairs(every):
    basis = standard_basis(range(3), 5)[::every]
    splitter, pairs = Splitter(basis), defaultdict(list)
    for u, v in combinations_with_replacement(range(len(basis)), 2):
        pairs[times(basis[u], basis[v])].append((u, v))
    assert all(splitter.pairs(total) == pairs.get(total, []) for total in standard_basis(range(3), 11))
    short = [total for total in pairs if len(total) <= 8]
    assert splitter.least_edges(short) == (every == 1) * sum(u != v for total in short for u, v in pairs[total])


def test_a_hierarchy_that_just_fits_the_limit_is_not_refused():
    with limited(Limits(edges=len(build(OPENING).graphs[0].edges))):
        assert build(OPENING).stable_at == 2


def test_example_3_1():
    assert named_edges(textbook_hierarchy("3.1"), 1) == {"x2 x3", "x1 x2*x3", "x3 x1*x2"}


def test_example_3_2():
    hierarchy = textbook_hierarchy("3.2")
    assert (len(named_edges(hierarchy, 1)), len(named_edges(hierarchy, 2))) == (0, 3)
    assert hierarchy.patterns[0].sizes == [[3, 3, 3, 3]]


def test_example_3_6_has_the_published_edges():
    published = {"1 x1*x2", "1 x2*x3", "x1 x1*x2", "x1 x2", "x2 x3", "x2 x2*x3", "x3 x2*x3"}
    assert named_edges(build(parse(examples()["example-3-6"].text)), 0) == published


@pytest.mark.parametrize("n", [3, 4, 7])
@pytest.mark.parametrize("extension", ["min-fill", "min-degree"])
def test_table_2(n, extension):
    (pattern,) = build(parse(FAMILIES["f_n"].text(n)), Options(extension=extension)).patterns
    assert pattern.sizes == [[n + 1] + [3] * (n * (n - 1) // 2) + [1] * n]
    assert pattern.moments == 3 * n * (n - 1) // 2 + 2 * n + 1


@given(problems())
def test_proposition_5_1_and_parity(problem):
    graph, n = build(problem).graphs[0], len(problem.variables)
    even = pairs_where([vector(node, n) for node in graph.nodes], lambda total: not any(e % 2 for e in total))
    assert even <= edge_set(graph, 0, n)
    for edge in graph.edges.values():
        assert edge.is_even == (frozenset(vector(graph.nodes[node], n) for node in (edge.u, edge.v)) in even)


def test_the_order_of_terms_changes_nothing():
    assert build(OPENING).patterns == build(parse("1 + 2*y - 3*y*x^4 + y^6 + x^6")).patterns


def test_max_k_reports_stability_only_where_it_is_reached():
    assert [build(OPENING, Options(max_k=k)).stable_at for k in (1, 2, 3)] == [None, 2, 2]


def test_a_limit_ends_the_hierarchy_before_the_order_that_passes_it():
    with limited(Limits(edges=13)):
        hierarchy = build(OPENING)
    assert (hierarchy.last_k, hierarchy.stable_at, len(hierarchy.graphs[0].edges)) == (1, None, 13)
    assert "k = 2" in hierarchy.stopped
    with limited(Limits(edges=5)), pytest.raises(LimitError, match="edges"):
        build(OPENING)


@settings(max_examples=80)
@given(problems(), extensions, st.integers(0, 1))
def test_every_chain_of_causes_is_true_and_ends_in_terms_or_squares(problem, extension, raised):
    n = len(problem.variables)
    hierarchy = build(problem, Options(order=problem.lowest_order + raised, extension=extension))
    squares = {add(vector(node, n), vector(node, n)) for node in hierarchy.basis}
    made = {Link(j, e): i for j, graph in enumerate(hierarchy.graphs) for i, e in enumerate(graph.edges.values())}
    for link, position in made.items():
        edge, nodes, causes = link.edge, hierarchy.graphs[link.graph].nodes, direct_causes(hierarchy, link)
        total = add(vector(nodes[edge.u], n), vector(nodes[edge.v], n))
        assert total == vector(edge.sum, n)
        # Causes come strictly earlier, so every chain ends.
        assert all(made[c] < position if c.graph == link.graph else c.edge.step < edge.step for c in causes)
        if edge.origin == Origin.CHORD:
            assert [{c.edge.u, c.edge.v} for c in causes] == [{edge.u, *edge.cause}, {edge.v, *edge.cause}]
        elif edge.origin == Origin.SUPPORT:
            assert [cause.edge.sum for cause in causes] == [edge.sum]
        elif edge.origin == Origin.LOCALIZING:
            moment = add(total, vector(edge.cause, n))
            assert edge.cause in problem.weights[link.graph]
            assert [vector(c.edge.sum, n) for c in causes] == [moment] or (not causes and moment in squares)
        else:
            assert not causes
            assert total in (support(problem.support, n) if edge.origin == Origin.TERM else squares)
    for link in list(made)[-3:]:
        chain = {each for _, each in chain_of_causes(hierarchy, link)}
        assert all(set(direct_causes(hierarchy, each)) <= chain for each in chain)


def test_eliminations_show_chordless_cycles():
    graph = textbook_hierarchy("3.2").graphs[0]
    left = as_networkx(graph.adjacency(1))
    for position, length in enumerate([6, 5, 4, 0, 0, 0]):
        event = elimination(graph, 1, position)
        assert len(event.cycle) == length
        assert not length or nx.is_isomorphic(left.subgraph(event.cycle), nx.cycle_graph(length))
        left.add_edges_from(chord[:2] for chord in event.chords)


@pytest.mark.parametrize("edit", ["x,y", "x,y@2", "x,y@9", "1,x,y,x*y,y^3"])
def test_an_edit_only_adds_and_keeps_the_graph_chordal(edit):
    before, after = build(OPENING), build(OPENING, Options(edits=(edit,)))
    assert edge_set(before.graphs[0], 2, 2) <= edge_set(after.graphs[0], 2, 2)
    assert after.graphs[0].edges[1, 2].origin == Origin.USER
    assert after.graphs[0].edges[1, 2].step == (4 if "@" in edit else 2)
    assert nx.is_chordal(as_networkx(after.graphs[0].adjacency(2 * after.stable_at)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"edits": ("x",)}, "two or more"),
        ({"edits": ("x,z",)}, "no variable z"),
        ({"edits": ("x,2*y",)}, "not a monomial"),
        ({"edits": ("x,y^9",)}, "not a node"),
        ({"edits": ("g1:x,y",)}, "no such inequality"),
        ({"basis": "newtn"}, "must be newton"),
        ({"order": 2}, "at least 3"),
    ],
)
def test_wrong_options(options, cause):
    with pytest.raises(InputError, match=cause):
        build(OPENING, Options(**options))
