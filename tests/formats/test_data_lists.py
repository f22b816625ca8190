"""Lists of numbers and of tuples in the problem text."""

import pytest

from explorer.algebra.errors import InputError
from explorer.algebra.lifting import is_lifting
from explorer.formats.files import read_text
from explorer.formats.rewriting.draft import drafts
from explorer.formats.rewriting.dropping import dropped_text
from explorer.formats.rewriting.sums import name_sums, split_sums
from explorer.formats.text.typeset import typeset

PATH = "E = [(1,2), (2,3)]\n"
EDGES = "x1*x2 + x2*x3"
APART = "min x1 s.t. x1*x2 = 0; x2*x3 = 0"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (PATH + "sum(x[i]*x[j] for (i,j) in E)", EDGES),
        (PATH + "sum(x_i x_j for i, j in E)", EDGES),
        (PATH + r"\sum_{(i,j) \in E} x_i x_j", EDGES),
        (PATH + "sum(x[E[k,1]]*x[E[k,2]] for k in 1:2)", EDGES),
        (PATH + "-sum(x[i]*x[j] for (i,j) in E)", f"-({EDGES})"),
        ("sum(x[i]*x[j] for (i, j) in [(1,2), (2,3)])", EDGES),
        ("n = 3; E = {{1, 2}, {n - 1, n}}; sum(x[i]*x[j] for {i,j} in E)", EDGES),
        ("N = [\n  (1, 2),  # first\n  (2, 3),\n]\nsum(x[tail]*x[head] for (tail, head) in N)", EDGES),
        ("E = [(1,2)]\nsum(x[i]*x[j] for (i,j) in E)", "x1*x2"),
        ("E = []\nx + sum(x[i]*x[j] for (i,j) in E)", "x"),
        ("W = [(1,2,0.1), (2,3,-1/3)]\nsum(w*x[i]*x[j] for (i,j,w) in W)", "0.1*x1*x2 - x2*x3/3"),
        (PATH + "S = [1, 4]\nsum(k*x[i]*x[j] for (i,j) in E, k in S)", f"5*({EDGES})"),
        (PATH + "sum(k*x[i]*x[j] for k in 1:2, (i,j) in E)", f"3*({EDGES})"),
        (PATH + "i = 7\nsum(x[i]*x[j] for (i,j) in E) + i", EDGES + " + 7"),
        (PATH + "min x1 s.t. x[i]*x[j] = 0 for (i,j) in E", APART),
        (PATH + "min x1 s.t. x_i x_j = 0, (i,j) ∈ E", APART),
        (PATH + "min x1 s.t. x_i x_j = 0, ∀ (i,j) ∈ E", APART),
        (PATH + r"min x1 s.t. x_i x_j = 0 \quad (i,j) \in E", APART),
        (PATH + "min x1 s.t. x_i x_j = 0 for all (i,j) in E", APART),
        (PATH + "min x1 s.t. x_i x_j = 0, x_j >= 0, (i,j) ∈ E", APART + "; x2, x3 >= 0"),
        ("d = [0.5, 0.4]\nsum(d[i]*x[i] + d_i + d(i) + d_{i} for i in 1:2)", "0.5*x1 + 0.4*x2 + 2.7"),
        ("d = (0.5, 0.4), c = [3]\nd1*x + d_2*y + c[1]", "0.5*x + 0.4*y + 3"),
        ("d = [0.5, 2]\nprod(x - c for c in d)", "(x - 0.5)*(x - 2)"),
        ("Q = [[1, 2], [3, 4]]\nsum(Q[i,j]*x[i]*y[j] for i in 1:2, j in 1:2)", "x1*y1 + 2*x1*y2 + 3*x2*y1 + 4*x2*y2"),
        ("S = [1, 3]\nprove x1 + x3 >= 0 s.t. x_i >= 0, i ∈ S", "prove x1 + x3 >= 0 s.t. x1, x3 >= 0"),
        ("d = [0.5]\nsum(d_i*x_i for i in 1:1)", "x1/2"),
        ("a = [x + 1]\na^2", "(x + 1)^2"),
    ],
)
def test_a_list_reads_as_if_it_were_written_out(text, plain):
    problem = read_text(text)
    assert problem == read_text(plain)
    assert not problem.notices
    assert all(line.count("{") == line.count("}") for line in typeset(problem).lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("d = [1, 2]\nd[3]*x", r"no d\[3\].*1 to 2"),
        ("d = [1, 2]\nd0*x", r"no d\[0\]"),
        ("d = [1 -2]\nd[2]*x", r"no d\[2\]"),
        ("d = [1, 2]\nd*x", "d is a list"),
        ("d = [1, 2]\nd[1,1]*x", "more indices"),
        ("d = [1, 2]\n" + " + ".join(["2*x1*y"] * 500) + " + d3*x + x + y", r"no d\[3\]"),
        ("d = [1, y]\nd[1]*x", "only numbers"),
        ("d = [1, 2 3]\nd[1]*x", "commas between"),
        ("d = [1, ..., 3]\nd[1]*x", "in full"),
        ("f = d1*x\nd = [1, 2]\nmin f", "after its use as a variable"),
        ("d = [1, 2]", "make a list"),
        ("min x\ns.t.\nx = [1, 2]", "make a list"),
        (PATH + "E[1]*x", r"tuple.*E\[1,1\]"),
        (PATH + "sum(x[i] for i in E)", "Entry 1 .* 2 numbers.* 1 counter"),
        (PATH + "sum(x[i] for (i,i) in E)", "name of its own"),
        ("E = [(1,2), (2,3,4)]\nsum(x[i] for (i,j) in E)", "Entry 2"),
        ("E = [(1,2.5)]\nsum(x[j] for (i,j) in E)", "whole number"),
        (PATH + "sum(x[i] for (i,j) in F)", "F is no list"),
        ("n = 3\nmin x1 s.t. x[i] >= 0 for i in n", "n is no list"),
        ("S = [1, 2]\nmin x*y s.t. x + y >= 0, y ∈ S", "values of a variable"),
        ("S = [1, 2]\nmin x s.t. x ∈ S", "values of a variable"),
    ],
    ids=range(21),
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=f"Line .*{cause}"):
        read_text(text)


def test_python_is_told_that_entries_count_from_one():
    assert "from 1" in read_text("d = [5, 6, 7]\nsum(d[i]*x[i] for i in range(1, 3))").notices[0]


def test_the_problem_line_shows_the_list_and_abridges_a_long_one():
    line = typeset(read_text(PATH + "max sum(x[i]*x[j] for (i,j) in E)")).line
    assert r"\sum\nolimits_{(i,j) \in E} x_{i}\,x_{j}" in line
    assert line.endswith("E = [(1,2),(2,3)]")
    edges = ", ".join(f"({i},{i + 1})" for i in range(1, 500))
    long = typeset(read_text(f"E = [{edges}]\nmax sum(x[i]*x[j] for (i,j) in E)"))
    assert long.is_abridged
    assert len(long.line) < 300
    assert long.lines[-1].endswith(r"\ldots,(499,500)]")


def test_a_constraint_is_named_by_its_tuple():
    problem = read_text(PATH + "min x1 s.t. apart: x[i]*x[j] = 0 for (i,j) in E")
    assert problem.constraint_label(1) == "constraint apart, line 2, at i = 2, j = 3"


def test_dropping_keeps_the_list():
    text = PATH + "max x1 + sum(x[i]*x[j] for (i,j) in E)\nsubject to\n  x[i]*x[j] <= 1 for (i,j) in E\n  x1 <= 1"
    assert dropped_text(text, read_text(text), [1]) == text.replace(" + sum(x[i]*x[j] for (i,j) in E)", "")
    assert dropped_text(text, read_text(text), [2]) == text.replace("  x[i]*x[j] <=", "  # dropped: x[i]*x[j] <=")


@pytest.mark.parametrize(
    ("repair", "text", "written"),
    [
        (
            name_sums,
            "W = [(1,2,0.5), (2,3,1.5)]\nmin x1 s.t. sum((x[i] + x[j] + y - w)^4 for (i,j,w) in W) <= 1",
            "s[i,j] = x[i] + x[j] + y - w for (i,j,w) in W",
        ),
        (split_sums, "d = [1, 2, 3, 4]\nmin x1 s.t. sum(d[i]*x[i]^2 for i in 1:4) <= 1", "s[i-1] + d[i]*x[i]^2"),
        (
            split_sums,
            "E = [(1,2), (2,3), (3,4), (4,5)]\nmin x1 s.t. sum(x[i]*x[j] for (i,j) in E) <= 1",
            "s2 >= s1 + x3*x4",
        ),
    ],
)
def test_a_repair_keeps_the_list(repair, text, written):
    problem = read_text(text)
    repaired = repair(*next(drafts(text, problem, [1])))
    assert repaired.text.startswith(text.splitlines()[0])
    assert written in repaired.text
    assert is_lifting(repaired.problem, problem)
