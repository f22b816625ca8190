"""The tasks by hand, against the paper's definitions read literally, and networkx."""

import json
import random
import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest
from brute_force import add, problems, support, vector
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from explorer import solve
from explorer.figures.export.worksheet import worksheet_html
from explorer.figures.practice.board import board_of
from explorer.figures.practice.marking import is_right, mark_answer
from explorer.figures.practice.tasks import options_with_chords, tasks_of, users_chords
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.sparsity.cycles import chordless_cycle
from explorer.sparsity.exercises import exercise_text, seed_of
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options


def graph_on(nodes, edges):
    graph = nx.empty_graph(len(nodes))
    graph.add_edges_from(edges)
    return graph


def assert_chordless(graph, cycle):
    assert len(cycle) >= 4 and nx.is_path(graph, [*cycle, cycle[0]])
    assert graph.subgraph(cycle).number_of_edges() == len(set(cycle)) == len(cycle)


def assert_marked(task, answer, candidates, rng):
    """The answer is right, and in a spoiled one exactly the spoiled marks are named, each with a reason."""
    assert is_right(task, answer) and mark_answer(task, sorted(answer)).is_right
    marks = task.possible(answer ^ set(rng.sample(candidates, min(3, len(candidates)))))
    marking = mark_answer(task, marks)
    expected = {"wrong": set(marks) - answer, "missing": answer - set(marks), "right": answer & set(marks)}
    for verdict, own in expected.items():
        assert {finding.nodes for finding in marking.findings if finding.verdict == verdict} == own
    assert marking.is_right == is_right(task, marks) == (set(marks) == answer)
    assert all(finding.reason.endswith(".") for finding in marking.findings)
    return marking


@settings(max_examples=30, deadline=None, derandomize=True)
@given(problems(), st.sampled_from([None, 1]), st.integers(0, 10**6))
def test_the_marking_agrees_with_brute_force(problem, max_k, seed):
    rng, n, hierarchy = random.Random(seed), len(problem.variables), build(problem, Options(max_k=max_k))
    nodes = [vector(node, n) for node in hierarchy.graphs[0].nodes]
    sums = {(u, v): add(nodes[u], nodes[v]) for u, v in combinations(range(len(nodes)), 2)}
    assume(sums)
    terms = set().union({(0,) * n}, *(support(p, n) for p in (problem.objective, *problem.constraints)))
    start = {pair for pair, total in sums.items() if total in terms | {add(node, node) for node in nodes}}
    tasks = tasks_of(hierarchy)
    assert_marked(tasks["edges"], start, list(sums), rng)

    # A student adds any chords, and then one across each cycle that is lit.
    free = sorted(sums.keys() - start)
    chords = rng.sample(free, min(3, len(free)))
    while not (marking := mark_answer(tasks["chords"], chords)).is_right:
        cycle = marking.findings[0].nodes
        assert_chordless(graph_on(nodes, [*start, *chords]), cycle)
        chords.append(tuple(sorted((cycle[1], cycle[3]))))
    graph = graph_on(nodes, [*start, *chords])
    assert nx.is_chordal(graph)
    for finding in marking.findings:
        assert ("not needed" in finding.reason) == nx.is_chordal(nx.restricted_view(graph, [], [finding.nodes]).copy())

    hierarchy = build(problem, options_with_chords(hierarchy.options, hierarchy, chords))
    tasks, cliques = tasks_of(hierarchy), {tuple(sorted(clique)) for clique in nx.find_cliques(graph)}
    assert users_chords(hierarchy) == set(chords) == set(tasks["chords"].answer)
    groups = [group for size in (1, 2, 3) for group in combinations(range(len(nodes)), size)]
    for finding in assert_marked(tasks["cliques"], cliques, [*cliques, *groups], rng).findings:
        is_clique = all(graph.has_edge(*pair) for pair in combinations(finding.nodes, 2))
        assert ("no clique" in finding.reason) == (not is_clique)
    products = {sums[pair] for pair in [*start, *chords]}
    new = {pair for pair, total in sums.items() if total in products and not graph.has_edge(*pair)}
    assert_marked(tasks["support"], new, list(sums), rng)


def test_the_lit_cycle_is_a_shortest_one_without_a_chord():
    for seed in range(150):
        graph = nx.gnm_random_graph(8, 7 + seed % 12, seed)
        cycle = chordless_cycle([set(graph[node]) for node in graph])
        assert len(cycle) == min((len(c) for c in nx.chordless_cycles(graph) if len(c) > 3), default=0)
        if cycle:
            assert_chordless(graph, cycle)


def test_every_exercise_has_something_to_do_in_each_task():
    texts = [exercise_text(seed) for seed in range(1, 13)]
    for seed, text in enumerate(texts, start=1):
        tasks = tasks_of(build(parse(text)))
        assert seed_of(text) == seed and len(tasks["edges"].graph.nodes) <= 7
        assert all(task.answer and not is_right(task, []) for task in tasks.values())
    assert len({text.splitlines()[1] for text in texts}) == len(texts)
    assert solve(texts[0], max_k=1).bounds[1].status == "optimal"


def test_a_seed_keeps_its_problem():
    """Links that were handed out name these."""
    assert [exercise_text(seed).splitlines()[1] for seed in (2, 999_999)] == [
        "y^4 + z^4 + 3*y^3 - 2*z^3 + x^2 - y*z - x + 1",
        "y^6 + x^4 - 3*x*y^3 + 3*x*y^2 + x*y + 1",
    ]


@pytest.mark.parametrize("kind", ["edges", "chords", "cliques", "support"])
def test_the_board_holds_the_given_edges_and_nothing_of_the_answer(kind):
    hierarchy = build(parse(examples()["opening"].text))
    board = board_of(tasks_of(hierarchy)[kind])
    assert len(board["given"]) == {"edges": 0, "chords": 12, "cliques": 13, "support": 13}[kind]
    assert not re.search(r"\d+ (edge|block|chord|maximal|clique)", json.dumps(board))
    if kind in ("edges", "chords"):
        other = build(hierarchy.problem, replace(hierarchy.options, chords=("x,y",)))
        assert board_of(tasks_of(other)[kind]) == board


def test_nodes_without_an_edge_can_be_marked_too():
    board = board_of(tasks_of(build(parse("sum(x[i]^4 for i in 1:5) + 1")))["edges"])
    assert sorted(board["picture"]["members"]) == [[node] for node in range(21)]


def test_the_worksheet_shows_no_edge_and_the_solutions_show_them_all():
    hierarchy = build(parse(examples()["example-3-6"].text), Options(chords=("1,x1", "1,x2")))
    sheet, solutions = (worksheet_html(hierarchy, "A <b> title", has_solutions) for has_solutions in (False, True))
    figures = [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", sheet, re.DOTALL)]
    assert [len(figure.findall(".//{*}text")) for figure in figures] == [6, 6, 6]
    assert "<path" not in sheet and "<li>" not in sheet and "A &lt;b&gt; title" in sheet
    assert solutions.count("<svg") == 4 and "<path" in solutions
    assert solutions.count("<li>") == sum(len(task.answer) for task in tasks_of(hierarchy).values())
    assert "<b>{1, x₂}</b> Without it, the cycle" in solutions
