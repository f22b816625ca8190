import contextlib
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import Limits, limited
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, polynomial_latex, problem_text
from explorer.algebra.problem import Problem
from explorer.formats.text.parser import parse

OPENING = "x^6 + y^6 - 3*x^4*y + 2*y + 1"
DISC = "minimize x*y\nsubject to\n1 - x^2 - y^2 >= 0\nx - y = 0"
CHAIN = "x1^2*x2 + x2^2*x3"


def test_the_design_example_is_read_exactly():
    problem = parse(
        "# a comment\nn = 2\nmaximize 0.1 + sum((x[i] - x[i-1])^2 for i in 2:n)\n"
        "subject to\n  sum(x[i]^2 for i in 1:n) <= 1\n  -1 <= x[i] <= 2 for i in 1:1\n  x1*x_2 = 0.5"
    )
    assert (problem.variables, problem.sense, problem.integers) == (("x1", "x2"), "max", (("n", 2),))
    assert dict(problem.objective) == {(): Fraction(1, 10), (0, 0): 1, (0, 1): -2, (1, 1): 1}
    assert list(map(dict, problem.inequalities)) == [
        {(): 1, (0, 0): -1, (1, 1): -1},
        {(): 1, (0,): 1},
        {(): 2, (0,): -1},
    ]
    assert list(map(dict, problem.equalities)) == [{(): Fraction(-1, 2), (0, 1): 1}]


def test_variables_sort_naturally_and_cancelled_ones_vanish():
    assert parse("x10 + x2 + b + a - a").variables == ("b", "x2", "x10")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x**6 + y**6 - 3*x**4*y + 2*y + 1", OPENING),
        ("x^6+y^6-3x^4y+2y+1", OPENING),
        ("x⁶ + y⁶ − 3x⁴·y + 2×y + 1.", OPENING),
        ("𝑥⁶ + 𝑦⁶ – 3𝑥⁴𝑦 +\u00a02𝑦 + 1", OPENING),
        (r"$f(x,y) = x^{6} + y^{6} - 3 x^{4} \cdot y + \frac{4}{2} y + 1$", OPENING),
        (r"\[ \min_{x,y} \; x^6 + y^6 + \left( 2 - 3x^4 \right) y + \tfrac22 \]", OPENING),
        ("syms x y\nf = x.^6 + y.^6 ... \n - 3.*x.^4.*y + 2*y + 1; % the objective", OPENING),
        ("f = @(x, y) x.^6 + y.^6 - 3*x.^4.*y + 2*y + 1", OPENING),
        ("f[x_, y_] := x^6 + y^6 - 3 x^4 y + 2 y + 1 (* note *)", OPENING),
        ("using DynamicPolynomials\n@polyvar x y\nf = x^6 + y^6 - 3x^4*y + 4//2*y + 1", OPENING),
        ("from sympy import *\nx, y = symbols('x y')\nf = x**6 + y**6 \\\n - 3*x**4*y + 2*y + 1", OPENING),
        ("\ufeff# note\r\n\r\nMinimize x^6 + y^6 -\r\n  3*x^4*y\r\n  + 2*y + 1\r\n", OPENING),
        ("f(x, y) = x^6 + y^6 - 3x^4y + 2y + 1\nminimize f(x,y)", OPENING),
        ("min: x^6 + y^6 - y(3x^4 - 2) + 1", OPENING),
        ("x[1]^2*x[2] + x_2^2 x_{3}", CHAIN),
        ("x₁²x₂ + x2^2x3", CHAIN),
        ("x(1)^2*x(2) + x(2)^2*x(3)", CHAIN),
        ("x[[1]]^2 x[[2]] + x[[2]]^2 x[[3]]", CHAIN),
        ("n = 2\n" + r"\sum_{i=1}^{n} x_i^2 x_{i+1}", CHAIN),
        ("sum([x[i+1]**2 * x[i+2] for i in range(2)])", CHAIN),
        ("sum(x[i]^2*x[j] for i = 1:2 for j in i+1:min(i+1, 9))", CHAIN),
        ("sum(x[i]^2*x[j] for i in 1:2, j in i+1:i+1)", CHAIN),
        ("sum(x[i] for i in 5:-2:1) + prod(x[i] for i in 1:2) + sum(y for i in 1:0)", "x1 + x3 + x5 + x1*x2"),
        ("min x*y s.t. x^2 + y^2 ≤ 1, x == y", DISC),
        ("minimize x y such that 1 >= x^2 + y^2 && x = y;", DISC),
        ("min x*y\nst\nx^2\n + y^2\n <= 1\nx = y", DISC),
        (
            "\\begin{align} \\min \\quad & xy \\\\\n \\text{s.t.} \\quad & x^2 + y^2 \\leq 1, \\\\ & x = y "
            "\\end{align}",
            DISC,
        ),
        ("min x\ns.t.\nx >= 0\n-x + 1 >= 0", "min x s.t. 0 <= x <= 1"),
        ("min x\ns.t.\nx >= y\n + 1", "min x s.t. x >= y + 1"),
        ("min x1 s.t. x[i] >= 0, i in 1:2", "min x1 s.t. x1 >= 0; x2 >= 0"),
        ("a = 3\n-x^2 + a*x^4", "3*x^4 - x^2"),
        ("x^2 + y^2 + xy^2", "x^2 + y^2 + x*y^2"),
        ("e\u0301^2", "é^2"),
        ("x1x2 + x1^4", "x1*x2 + x1^4"),
        (r"\alpha^2 + alpha beta", "alpha^2 + alpha*beta"),
        ("x^4 + -x^2 - 2^2", "x^4 - (x^2) - 4"),
        ("2^3^2*x + 2^-1", "512*x + 0.5"),
        ("1/2x + ½y + 2.5e-1z + 2.5*^-1 w", "x/2 + y/2 + z/4 + w/4"),
        ("(x - 1)(x + 1)^2", "x^3 + x^2 - x - 1"),
        ("x(x + 1)^2", "x^3 + 2*x^2 + x"),
        ("x^2 + 0.1*x^3 + 0.2*x^3 - 0.3*x^3", "x^2"),
    ],
)
def test_spellings(text, plain):
    assert parse(text) == parse(plain)


def test_assumptions_are_noticed():
    assert parse("x^2 + y^2 + xy").notices == ("xy is read as the product x·y.",)
    assert "one variable" in parse("x^2 + xy").notices[0]
    assert "strict" in parse("min x s.t. x > 0").notices[0]
    assert parse("y1sum").variables == ("y1sum",)
    assert parse("a + l + p + h + alpha").variables == ("a", "alpha", "h", "l", "p")
    assert parse("variables xy\nx + y + xy").variables == ("x", "xy", "y")


@pytest.mark.parametrize(
    ("text", "cause", "line", "column"),
    [
        ("x^2 +\n  sin(x)", "sin", 2, 3),
        ("x + Sqrt[x]", "Sqrt", 1, 5),
        (r"x + \sqrt{x}", "sqrt", 1, 5),
        ("x + g(x)", "function", 1, 5),
        ("x + max(x, 1)", "max", 1, 5),
        ("x + |x|", "absolute", 1, 5),
        ("pi*x", "rational", 1, 1),
        ("x^2 + 1/x", "Division by a variable", 1, 8),
        ("x^2/0", "zero", 1, 4),
        ("x^-2", "negative", 1, 2),
        ("x^0.5", "whole", 1, 2),
        ("2^x", "exponent", 1, 2),
        ("(x + 1", "never closed", 1, 1),
        ("(x + 1]", "bracket", 1, 7),
        ("x + * y", "not expected", 1, 5),
        ("x +", "missing", 1, 3),
        ("x 2", "operator", 1, 3),
        ("x^2 + 1,000*x", "comma", 1, 8),
        ("x + 1½", "mixed number", 1, 6),
        ("x % 2", "comment", 1, 3),
        ("x + x(1)", "index or a product", 1, 5),
        ("x^2\ny^2", "needs <=", 2, 1),
        ("x^2 + y^2 = 1", "objective", 1, 1),
        ("min x\nmax y", "only one", 2, 1),
        ("min x s.t. x != 1", "Not equal", 1, 14),
        ("min x s.t.\nx >= y\n+ z\n+ w >= 0", "semicolon", 3, 1),
        ("min x subject to", "missing", 1, 7),
        ("f = x^2\ng = x^4", "never used", 1, 1),
        ("sum(x[i] for i in 1:m)", "m has no value", 1, 21),
        ("sum(x[i-2] for i in 1:3)", "negative", 1, 5),
        ('__import__("os")', "character", 1, 1),
    ],
)
def test_mistakes_name_their_cause_and_place(text, cause, line, column):
    with pytest.raises(InputError, match=cause) as raised:
        parse(text)
    assert (raised.value.line, raised.value.column) == (line, column)


def test_the_excerpt_points_at_the_place():
    text = "x\n" + "+ x " * 50 + "+ ? + x"
    with pytest.raises(InputError) as raised:
        parse(text)
    line, caret = raised.value.excerpt(text).split("\n")
    assert line[caret.index("^")] == "?"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("(" * 101 + "x" + ")" * 101, "nest"),
        ("-" * 5000 + "x", "nest"),
        ("x" + "^1" * 5000, "nest"),
        ("(x + y + 1)^100000", "degree"),
        ("9^9^9^9*x", "digits"),
        ("1e999999999*x", "digits"),
        ("n = " + "9" * 5000 + "\nn*x", "digits"),
        ("sum(x[i] for i in 1:30)^12", "terms"),
        ("sum(x for i in 1:10^30)", "operations"),
        ("sum(1 for i in 1:100000 for j in 1:100000)", "operations"),
        ("sum(x[i] for i in 1:6000)", "variables"),
        ("min x s.t. x >= i for i in 1:20000", "constraints"),
    ],
    ids=lambda value: value[:24],
)
def test_limits(text, limit):
    with pytest.raises(LimitError, match=limit):
        parse(text)


@pytest.mark.parametrize("inner", ["i:300", "1:i", "1:min(i, 300 - i)", "i:min(i + 5, 300)"])
def test_a_sum_that_fits_the_limit_is_not_refused_ahead(inner):
    text = f"sum(x for i in 1:300 for j in {inner})"
    terms = int(parse(text).objective[(0,)])
    # A term costs three steps. The estimate of a falling sum may be a few percent high.
    with limited(Limits(expansion_steps=int(3.15 * terms) + 4_000)):
        assert parse(text).objective[(0,)] == terms


def test_horners_form_up_to_the_nesting_limit_is_read():
    assert list(parse("(1 + x*" * 100 + "1" + ")" * 100).objective.values()) == [1] * 101


@st.composite
def named_problems(draw):
    names = ["x", "y", "xy", "x1", "x10", "alpha", "a1b", "p_max", "θ", "e", "x1_2", "pi", "sin", "vars"]
    monomials = st.lists(st.integers(0, len(names) - 1), max_size=5).map(lambda m: tuple(sorted(m)))
    numbers = st.fractions(-(10**9), 10**9, max_denominator=10**9) | st.sampled_from([Fraction(1, 10**20), 1, -1])
    terms = st.dictionaries(monomials, numbers, max_size=5)
    groups = draw(terms), draw(st.lists(terms, max_size=3)), draw(st.lists(terms, max_size=2))
    return Problem.normalized(names, *groups, draw(st.sampled_from(["min", "max"])))


@settings(max_examples=200)
@given(named_problems())
def test_print_then_parse(problem):
    assert parse(problem_text(problem)) == problem


PIECES = (
    "x y1 xy n i 0 2 1.5 ( ) [ ] { } + - * / ^ ² = <= , : ; \n # sum for in min s.t. _ \\frac \\sum_{ range $ f(x)="
)


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*PIECES.split(" "), " "]), max_size=14).map("".join))
def test_any_text_is_refused_cleanly_or_reads_back(text):
    problem = None
    with contextlib.suppress(InputError):
        problem = parse(text)
    assert problem is None or parse(problem_text(problem)) == problem


def test_typesetting():
    assert monomial_label((0, 0, 1), ["x1", "x3"]) == "x₁²x₃"
    assert monomial_label((0, 1), ["alpha", "b"]) == "alpha·b"
    polynomial = Polynomial({(0, 0): Fraction(-2, 3), (1,): 1})
    assert polynomial_latex(polynomial, ["x12", "p_max"]) == r"-\tfrac{2}{3}\,x_{12}^{2} + \mathit{p\_max}"


@pytest.mark.parametrize("name", ["min_y", "max_z", "Minimize_x"])
def test_a_declared_variable_may_look_like_a_sense(name):
    problem = parse(f"variables {name}, x\nminimize {name}^2 + x\nsubject to\n{name} - x >= 0")
    assert set(problem.variables) == {name, "x"}
    assert parse(problem_text(problem)).inequalities == problem.inequalities
    assert set(parse(problem_text(parse(f"x^4{name}^2"))).variables) == {name, "x"}
