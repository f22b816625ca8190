"""What the variable graph and the tables say under each rule for joining, and with binary variables."""

from math import comb

import pytest

import explorer
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.scene import scene_of
from explorer.figures.canvas.subjects import VARIABLES, drawable
from explorer.figures.charts.membership import BasisStory
from explorer.figures.constraint_table import IN_MEAN, constraint_rows
from explorer.figures.latex import block_latex
from explorer.figures.style import IN_MEAN as DIAMOND
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.results.verdict import verdict
from explorer.sparsity.estimates import estimates
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

STAR = "minimize a + b + c\nsubject to\nlink: a^2 + b^2 + a*b <= 1\nbalance: a*b + b*c = 1"
"""By terms alone, this is the path a - b - c, and the balance at b fits neither of its cliques."""


def variable_graph(**options):
    return drawable(build(parse(STAR), Options(order=2, max_k=1, sparsity="both", **options)), VARIABLES)


def said(subject, selection):
    lines = inspect(subject, 0, 2, selection).lines
    return " ".join("".join(getattr(part, "text", part) for part in line.parts) for line in lines)


def test_an_edge_says_whether_a_term_or_only_a_constraint_makes_it():
    by_constraints, by_terms = variable_graph(), variable_graph(join="terms")
    assert said(by_constraints, "e:1:2") == "They share the term bc. Joined by constraint balance, line 4."
    assert said(by_constraints, "e:0:2").startswith("They share a constraint, and no term.")
    assert said(by_terms, "e:0:2").startswith("Not joined: no term has both.")
    assert said(variable_graph(join="terms", together=["a,c"]), "e:0:2") == "Joined by a clique of yours."


def test_a_constraint_lights_the_edges_that_it_makes_under_the_rule():
    assert inspect(variable_graph(), 0, 0, "s:4").edges == [(0, 1), (0, 2), (1, 2)]
    assert inspect(variable_graph(join="terms"), 0, 0, "s:4").edges == [(0, 1), (1, 2)]


def test_a_constraint_in_the_mean_is_marked_at_its_main_variable_and_carried_by_no_clique():
    subject = variable_graph(join="terms")
    scene = scene_of(subject, 0)
    assert scene["inMean"] == [{"key": "m:1", "label": "constraint balance, line 4", "mainVariables": [1]}]
    assert "1 constraint fits none, and holds only in the mean" in scene["steps"][2]["sentence"]
    assert sorted(clique["names"] for clique in scene["variableCliques"]) == ["", "link"]
    assert not any("balance" in said(subject, f"c:1:{clique}") for clique in range(2))
    assert "only in the mean" in said(subject, "m:1")
    assert inspect(subject, 0, 2, "m:0") is None
    assert scene_of(variable_graph(), 0)["inMean"] == []


@pytest.mark.parametrize(("form", "mark"), [("svg", DIAMOND), ("tikz", "only in the mean"), ("html", "No clique has")])
def test_the_exports_mark_it_too(cli, form, mark):
    arguments = "export", STAR, "--format", form, "--graph", "variables", "--sparsity", "both"
    assert mark in cli(*arguments, "--join", "terms").out
    assert form == "html" or mark not in cli(*arguments).out


def test_the_table_of_constraints_has_those_in_the_mean_first():
    def rows(**options):
        hierarchy = variable_graph(**options).following
        return constraint_rows(hierarchy, hierarchy.patterns[0].sizes, 1)[1:]

    marks = [(row["matrices of"], row[IN_MEAN]) for row in rows(join="terms")]
    assert marks == [("constraint balance, line 4", "yes"), ("constraint link, line 3", "")]
    assert IN_MEAN not in rows()[0]


def test_where_the_mean_loses_the_bound_the_advice_gets_it_back():
    text = "minimize x*y + y*z + z^3 subject to x^2 + y^2 + z^2 <= 1"
    report = explorer.solve(text, sparsity="both", join="terms")
    advice = next(one for one in verdict(report).advice if one.flag == "--join constraints")
    assert report.levels[-1].bound.status == "no_bound"
    assert explorer.solve(text, **vars(advice.options)).levels[-1].bound.status == "optimal"


def test_the_pages_reduce_by_binary_variables():
    hierarchy = build(parse(examples()["max-cut"].text), Options(order=2, multilinear=True))
    assert estimates(hierarchy)[-1].actual == sum(comb(5, size) for size in range(5))
    assert BasisStory.of(hierarchy).reasons((0, 0)) == [("Every basis", False, "under x² = 1 it equals 1.")]
    block = block_latex(hierarchy.problem, 0, ((0, 1), (0, 2)), binary=hierarchy.binary)
    assert "L(x_{2} x_{3})" in block
    assert "^" not in block
