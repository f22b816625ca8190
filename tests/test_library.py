import pickle
import subprocess
import sys

import networkx as nx
import pytest
from sympy import Eq, Float, I, IndexedBase, Ne, Poly, Rational, Symbol, pi, sin, sqrt, symbols

import explorer
from explorer.formats.text.parser import parse

OPENING = "x^6 + y^6 - 3*x^4*y + 2*y + 1"
x, y = symbols("x y")


def test_a_report_prints_as_the_command_does(cli):
    assert str(explorer.analyze(OPENING)) + "\n" == cli("analyze", OPENING).out
    report = explorer.solve(OPENING)
    assert isinstance(report, explorer.Report)
    assert "-0.66501" in str(report)
    assert report.verdict in str(report)


def test_closing_the_gap_reports_the_graphs_of_the_best_relaxation():
    report = explorer.solve(OPENING, max_k=1, close_gap=True)
    assert report.steps
    assert report.levels[-1].bound.value == pytest.approx(report.best_point.value, abs=1e-5)
    assert list(map(len, report.cliques())) == report.levels[-1].blocks[0] != [3, 3, 3, 3, 3, 2]


def test_the_cliques_are_those_that_networkx_finds_in_the_graph():
    report = pickle.loads(pickle.dumps(explorer.analyze(f"min {OPENING} s.t. x^2 + y^2 <= 4")))
    for level in report.levels:
        for j, sizes in enumerate(level.blocks):
            graph, cliques = report.to_networkx(level.k, j), report.cliques(level.k, j)
            assert nx.is_chordal(graph)
            assert set(map(frozenset, cliques)) == set(map(frozenset, nx.find_cliques(graph)))
            assert list(map(len, cliques)) == sizes
    assert report.cliques() == report.cliques(len(report.levels)) != report.cliques(1)


@pytest.mark.parametrize(("k", "graph"), [(0, 0), (3, 0), (-1, 0), (1, 1), (1, -1)])
def test_a_graph_that_does_not_exist(k, graph):
    with pytest.raises(explorer.InputError, match="must be from"):
        explorer.analyze(OPENING).cliques(k, graph)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (x**6 + y**6 - 3 * x**4 * y + 2 * y + 1, OPENING),
        ((x - Rational(1, 3)) ** 2 * -(y**2) / 7, "-(x - 1/3)^2*y^2/7"),
        (Poly(0.1 * x**2 - 1e-9 * y, x, y), "x^2/10 - y/10^9"),
        (Float("0.1234567890123456789012345", 25) * x, "0.1234567890123456789012345*x"),
        ([x * y, x**2 <= 1, Eq(x, y), y > 0], "min x*y s.t. x^2 <= 1; x = y; y > 0"),
        (IndexedBase("w")[10] ** 2 + IndexedBase("w")[2], "w10^2 + w2"),
        (Symbol("x_1") ** 2 + Symbol(r"\alpha") + Symbol("θ") ** 4, "x1^2 + alpha + θ^4"),
        (Symbol("xy") ** 2 + x + y + Symbol("pi"), "variables xy, pi\nxy^2 + x + y + pi"),
        (Rational(7), "7"),
    ],
    ids=str,
)
def test_sympy_input_is_the_same_problem_as_its_text(given, text):
    assert explorer.analyze(given, max_k=1).problem == parse(text)


def test_a_symbols_name_is_never_syntax_and_its_assumptions_are_not_lost_in_silence():
    problem = explorer.analyze(Symbol("a - <b>") ** 2 + Symbol("t", positive=True)).problem
    assert problem.variables == ("a_b", "t")
    assert "assumptions on t are ignored" in problem.notices[-1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (sin(x), r"sin\(x\) is not a polynomial"),
        (sqrt(2) * x, r"sqrt\(2\)"),
        (pi * x, "pi"),
        (I * x, "I is not"),
        (1 / x, "1/x"),
        (x**y, r"x\*\*y"),
        (Symbol("A", commutative=False) * x, "commuting"),
        (x >= 0, "x >= 0 is not a polynomial"),
        ([x, x**2 == 1], "Constraint 1 is False"),
        ([x, x >= 0, 1 - x], "Constraint 2"),
        ([x, Ne(x, 0)], "Constraint 1"),
        (x + Symbol("x", real=True), "both called x"),
        ((x + y + 1) ** 100_000, "^[^L].*limit"),
        ([], "must be text"),
        (None, "must be text"),
        (b"x^2", "must be text"),
    ],
    ids=str,
)
def test_what_is_no_problem_is_refused(given, message):
    with pytest.raises(explorer.InputError, match=message):
        explorer.analyze(given)


def test_sympy_is_not_needed():
    code = "import sys; sys.modules['sympy'] = None; import explorer; print(explorer.analyze('x^2 + x'))"
    assert (
        b"stable at" in subprocess.run([sys.executable, "-Xutf8", "-c", code], capture_output=True, check=True).stdout
    )
