"""The constraints and summands as they were typed."""

import json

import pytest

from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.sources import Lines
from explorer.formats.files import read_text
from explorer.formats.symbolic import read_symbolic
from explorer.formats.transcript import transcript

MODEL = """Variables objvar, x, y, z; Positive Variables y; Equations cost, Flow, cap;
cost.. -(sqr(x - y) + 3*z) + 2*objvar =E= power(z, 4);
Flow..  x*y + z =E= 1;
cap.. x + y =L= 4;
z.lo = -1; z.up = 2.5;
Model m /all/; Solve m using NLP minimizing objvar;"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^4 + (x + y)^2 # a comment\n - 3x*y", ["x^4", "(x + y)^2", "- 3x*y"]),
        ("(x^2 - (y^2 - x*y))", ["x^2", "y^2", "- x*y"]),
        ("-(x^2 + y) + 2(x + y)", ["x^2", "y", "2(x + y)"]),
        ("x*y + z - z", ["x*y", "z", "- z"]),
        ("f = x² + y²\nmaximize f s.t. x, y >= 0; x y < 1", ["x²", "y²", "x, y >= 0", "x y < 1"]),
        ("prove a^2 + b^2 >= 2a*b - 1", ["a^2", "b^2", "2a*b", "- 1"]),
        ("prove a <= a^2 + 1 for a >= 0", ["a", "a^2", "1", "a >= 0"]),
        ("sum(x[i]^2 - x[i] for i in 1:3) + 1", ["sum(x[i]^2 - x[i] for i in 1:3)", "1"]),
        ("x1 s.t. x_i >= 0 ∀ i ∈ {1, …, 3}, x1 ∈ [0, 1)", ["x1", "x_i >= 0 ∀ i ∈ {1, …, 3}", "x1 ∈ [0, 1)"]),
        ("min x\n a: x >= 0\n b: -x + y\n = 1", ["x", "x >= 0", "-x + y\n = 1"]),
        (MODEL, ["sqr(x - y)", "3*z", "power(z, 4)", "x*y + z =E= 1", "x + y =L= 4", "y >= 0", "-1 <= z <= 2.5"]),
    ],
)
def test_the_parts_are_as_typed_and_make_up_the_problem(text, expected):
    problem, lines = read_text(text), Lines(text)
    assert [part.text for part in problem.sources] == expected
    assert Polynomial.collect(term for part in problem.sources for term in part.terms.items()) == problem.objective
    assert [i for part in problem.sources for i in part.inequalities] == list(range(len(problem.inequalities)))
    assert [i for part in problem.sources for i in part.equalities] == list(range(len(problem.equalities)))
    for part in problem.sources:
        if part.kind != "bound" or text != MODEL:
            assert text[slice(*map(lines.offset, part.span))] == part.text


def test_a_long_written_out_sum_is_covered_by_its_parts():
    text = " + ".join(f"{i}*x{i}*x{i + 1}" for i in range(1, 900))
    problem = read_text(text)
    assert Polynomial.collect(term for part in problem.sources for term in part.terms.items()) == problem.objective
    (holder,) = problem.sources_holding((699, 700))
    assert "700*x700*x701" in problem.sources[holder].text


def test_labels_name_the_constraint_its_line_and_its_instance():
    problem = read_text("min x1\ns.t.\n box: x[i]^2 <= 1 for i in 1:3\n x1*x3 = x2; 0 <= x2 <= 1")
    assert problem.constraint_label(1) == "constraint box, line 3, at i = 2"
    assert problem.constraint_label(4) == "bound 0 <= x2 <= 1, line 4"
    assert problem.constraint_label(5) == "constraint x1*x3 = x2, line 4"
    assert problem.source_of(5) == 2
    assert [part.label for part in read_text(MODEL).sources[3:]] == [
        *("constraint Flow, line 3", "constraint cap, line 4", "bound y >= 0, line 1", "bound -1 <= z <= 2.5, line 5")
    ]


def test_poema_constraints_are_named_by_their_position():
    square = {"terms": [[1, [2], [1]], [-1]]}
    constraints = [{"set": "=0", "polynomial": square}, {"set": [0, 2], "polynomial": square, "name": "ring"}]
    problem = read_text(json.dumps({"objective": {"polynomial": square}, "constraints": constraints}))
    assert [part.label for part in problem.sources] == ["the objective", "constraint c1", "constraint ring"]
    assert problem.sources[2].inequalities == (0, 1)


def test_which_sources_hold_a_monomial_or_join_two_variables():
    problem = read_text("x1*x2 + x1*x3 + (x2 - x1*x3) s.t. x[i] + x[i+1] >= 0 for i in 1:2; x1*x2 = 1")
    texts = [part.text for part in problem.sources]
    assert [texts[i] for i in problem.sources_holding((0, 1))] == ["x1*x2", "x1*x2 = 1"]
    assert problem.sources_holding((0, 2)) == problem.sources_joining(0, 2) == []
    assert [texts[i] for i in problem.sources_joining(2, 1)] == ["x[i] + x[i+1] >= 0 for i in 1:2"]


def test_strict_inequalities_are_recorded():
    problem = read_text("min x s.t. x = y; 0 < x <= 1; y ∈ [0, 2); z > 0")
    assert problem.strict == {0, 3, 4}
    assert problem != read_text("min x s.t. x = y; 0 <= x <= 1; y ∈ [0, 2]; z >= 0")


def test_a_name_is_no_variable_and_a_wrapped_range_is_no_name():
    assert read_text("f = x*y\n xy: x = 1, e2: y >= 0") == read_text("min x*y s.t. x = 1; y >= 0")
    assert read_text("m = 2\nmin x1 s.t. x[i] >= 0 for i in\n m:3") == read_text("min x1 s.t. x2 >= 0; x3 >= 0")
    with pytest.raises(InputError, match="missing after 'cap:'"):
        read_text("min x\n cap:")


def test_the_header_counts_every_constraint_of_a_family():
    text = "n = 14\nmin sum(x[i]*x[i+1] for i in 1:n-1) s.t. x[i]^2 <= 1 for i in 1:n; (x1+x3+x5+x7+x9+x11+x13)^4 <= 2"
    assert "16 constraints and 2 bounds" in read_text(f"{text}; x2*x14 >= 0.1; 0 <= x1 <= 1").typed.line


def test_a_transcript_keeps_names_order_formulas_and_bounds():
    problem = read_text(MODEL.replace("x + y =L=", "X + sqr(y) =L="))
    assert transcript(problem).splitlines() == [
        "minimize 0.5*((x - y)^2) + 0.5*(3*z) + 0.5*(z^4)",
        "subject to",
        "  Flow: x*y + z = 1",
        "  cap: x + y^2 <= 4",
        "  y >= 0",
        "  -1 <= z <= 2.5",
    ]
    assert read_text(transcript(problem)) == problem


def test_the_transcript_of_a_very_long_model_is_expanded(monkeypatch):
    monkeypatch.setattr("explorer.formats.transcript._LONGEST_FORMULAS", 20)
    problem = read_text(MODEL)
    assert "(" not in transcript(problem)
    assert "Flow: " in transcript(problem)
    assert read_text(transcript(problem)) == problem


def test_a_formula_that_the_text_would_read_differently_is_expanded():
    model = "Variables objvar, x; Scalar c /3/; Equations min, sum; min.. objvar =E= c*x; sum.. x**2**3 =L= 1;"
    assert transcript(read_text(model)) == "minimize 3*x\nsubject to\n  c_sum: x^6 <= 1\n"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("minimize p + q where p, q >= 0 and pq = 9", "min p + q s.t. p >= 0; q >= 0; p*q = 9"),
        ("p + q\np >= 0\npq = 9", "min p + q s.t. p >= 0; p*q = 9"),
        ("f = p + q where p >= 0 and pq = 9", "min p + q s.t. p >= 0; p*q = 9"),
        ("pq = 9\nmin p + q + pq", "min p + q + 9"),
        ("prove p^2 + q^2 >= 2pq for all real numbers p and q.", "prove p^2 + q^2 >= 2*p*q"),
        ("prove p^3 >= -q for all real p, q >= 0", "prove p^3 >= -q s.t. p >= 0; q >= 0"),
        ("prove p >= q for all real p and p >= q", "prove p >= q s.t. p >= q"),
        ("prove a + b >= 2 for positive reals a, b with ab = 1", "prove a + b >= 2 s.t. a > 0; b > 0; a*b = 1"),
        ("n = 2\nmin ∑ᵢ₌₁ⁿ (xᵢ₊₁ - xᵢ)² s.t. xₙ ≤ 1", "min (x2 - x1)^2 + (x3 - x2)^2 s.t. x2 <= 1"),
    ],
)
def test_words_and_subscripts(text, plain):
    assert read_text(text) == read_text(plain)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a^2 + b^2 >= 2ab", "write 'prove' before it"),
        (r"prove \sum_{\text{cyc}} a^2 b \ge 0", "cyclic sum"),
        ("prove sum_sym a^2 >= 0", "symmetric sum"),
        ("prove a/(b + c) >= 1", "Clear the fraction"),
        ("xᵢⱼ", "one index or two"),
        ("prove p >= q for all real p, q, pq >= 1", "reads as a word"),
    ],
)
def test_what_is_not_read_is_named(text, reason):
    with pytest.raises(InputError, match=reason):
        read_text(text)


def test_sympy_input_has_sources_too():
    b, a = pytest.importorskip("sympy").symbols("b a")
    problem = read_symbolic([b**4 + (a + b) ** 2, a * b < 1])
    assert [part.text for part in problem.sources] == ["b^4", "b^2 + a^2 + 2*b*a", "a*b < 1"]
    assert problem.without([0]) == read_text("min (a + b)^2 s.t. a*b < 1")


def test_printed_bounds_are_never_read_as_an_index_range():
    problem = read_text("min v_i*i s.t. v_i >= 0; i >= 1; i <= 3")
    assert read_text(transcript(problem)) == problem
