import random

import pytest

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text
from explorer.formats.text.lexer import Source, tokenize
from explorer.formats.text.typeset import typeset

BOX = "min p*q s.t. 0 <= p <= 4; 0 <= q <= 2"
SIMPLEX = "min p*q*r s.t. p >= 0; q >= 0; r >= 0; p + q + r = 1"
CUBE = "min x1*x2 - x3 s.t. 0 <= x1 <= 1; 0 <= x2 <= 1; 0 <= x3 <= 1"
QUARTIC = "x^4 + y^4 - x*y"
RANGES = [
    r", \; i = 1, \dots, 3",
    ", i = 1, 2, ..., n",
    ", i = 1,2,3",
    " for i = 1..n",
    " for i = 1 to n",
    "; i = 1:3",
    r" \quad (i = 1,\ldots,n)",
    r" \quad i = 1,\ldots,n.",
    r", \forall i \in \{1, \dots, n\}",
    " for all i in {1, 2, 3}",
    ", i ∈ {1, 2, 3}",
    " ∀ i ∈ [n]",
    ", 1 ≤ i ≤ n",
    " where 0 < i < n + 1",
    ",\n i = 1…3",
    " for i in [1, 2, 3]",
    " for i in (n - 2):n",
]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("min p*q s.t. 0<=p<=4 ∧ 0<=q<=2", BOX),
        ("min p*q s.t. 0<=p<=4∧0<=q<=2", BOX),
        ("min p*q s.t. (0<=p<=4) ∧\n(0<=q<=2)", BOX),
        ("min p*q s.t. 0<=p<=4\n∧ 0<=q<=2", BOX),
        (r"min p*q s.t. p \in [0, 4] \wedge q \in \left[0, 2\right]", BOX),
        (r"\min_{p \in [0, 4]} p q \text{ s.t. } 0 \le q \le 2", "min p*q s.t. q ∈ [0, 2]; p ∈ [0, 4]"),
        ("min p*q s.t. {0 <= p <= 4, 0 <= q <= 2}", BOX),
        ("min p*q where p in [0, 4], q in [0, 2]", BOX),
        ("min p*q for p in [0, 4] and q in [0, 2]", BOX),
        ("min p*q over p ∈ [0, 4], q ∈ [0, 2], p, q ∈ ℝ", BOX),
        (
            "min x∧4 s.t. x∧2 + y∧2 <= 1 ∧ 0 <= y∧2 <= 3 ∧ x >= y∧3",
            "min x^4 s.t. x^2+y^2 <= 1; 0 <= y^2 <= 3; x >= y^3",
        ),
        ("min x^2 s.t. 1 <= x∧2 <= y", "min x^2 s.t. 1 <= x; 2 <= y"),
        ("min p*q*r s.t. p, q, r >= 0, p+q+r = 1", SIMPLEX),
        ("min p*q*r s.t. p+q+r = 1, p, q and r >= 0", SIMPLEX),
        ("min p*q*r s.t. 0 <= p, q, r\np+q+r = 1", SIMPLEX),
        (r"min p*q*r s.t. (p, q, r) \in \mathbb{R}^3_+, p+q+r = 1", SIMPLEX),
        ("min x s.t. x + y <= z, x, y >= 0", "min x s.t. x + y <= z; x >= 0; y >= 0"),
        ("min x1*x2 - x3 s.t. 0 <= x1, x2, x3 <= 1", CUBE),
        (r"min x1*x2 - x3 s.t. 0 \le x_1, \dots, x_3 \le 1", CUBE),
        (r"n = 3; min x1*x2 - x3 s.t. x_1, x_2, …, x_{n} ∈ [0, 1]", CUBE),
        ("min x1*x2 - x3 s.t. x ∈ [0, 1]^3", CUBE),
        ("min x1*x2 - x3 s.t. x_i ∈ [0, 1], i = 1, …, 3", CUBE),
        ("min x s.t. x ∈ [1, ∞), y in (-inf, 2]", "min x s.t. x >= 1; y <= 2"),
        ("min a*b s.t. a, b ∈ {-1, 1}", "min a*b s.t. a^2 = 1; b^2 = 1"),
        (r"min x1*x2 s.t. x \in \{\pm 1\}^n", "min x1*x2 s.t. x1^2 = 1; x2^2 = 1"),
        ("min a s.t. a ∈ {0, …, 3}", "min a s.t. a*(a - 1)*(a - 2)*(a - 3) = 0"),
        ("min x1 s.t. x_i >= 0, y_i <= 1, i = 1, 3, …, 5", "min x1 s.t. x1, x3, x5 >= 0; y1, y3, y5 <= 1"),
        ("min x1 s.t. x_i <= x_j, 1 <= i < j <= 3", "min x1 s.t. x1 <= x2; x1 <= x3; x2 <= x3"),
        ("min x1 s.t. x[i]*y[j] <= 1, i, j = 1, 2", "min x1 s.t. x[i]*y[j] <= 1 for i in 1:2 for j in 1:2"),
        (r"\sum_{1 \le i < j \le 3} x_i x_j", "x1*x2 + x1*x3 + x2*x3"),
        ("min sum(x[i] for i in 1:2)*i s.t. x1 >= 0, 0 <= i <= 1", "min (x1 + x2)*i s.t. x1 >= 0; i >= 0; i <= 1"),
        ("prove a^3 + b >= 0 for all a, b >= 0", "prove a^3 + b >= 0 s.t. a >= 0; b >= 0"),
        ("with^2 + 2*or + if", "variables with, or, if\nwith^2 + 2*or + if"),
        ("```julia\nf = x^4 + y^4 - x*y\n```\n", QUARTIC),
        ("> `x^4 + y^4 - x*y`", QUARTIC),
        (">>> x, y = symbols('x y')\n>>> f = (x**4 +\n... y**4 - x*y)\n>>> f\nx**4 - x*y + y**4\n", QUARTIC),
        (
            "\x1b[32mjulia> \x1b[0m@polyvar x y\n(x, y)\n\njulia> f = x^\x1b[1m4\x1b[0m + y^4 -\n  x*y\n-xy + y⁴ + x⁴",
            QUARTIC,
        ),
        (">> syms x y\n>> f = x^4 + y^4 - x*y\n\nf =\n\nx^4 - x*y + y^4\n", QUARTIC),
        (">> syms x y\nf = x^4 + y^4 - x*y", QUARTIC),
        ("i1 : R = QQ[x,y]; -- a ring\ni2 : f = x^4 + y^4 - x*y -- quartic\n\no2 = x^4", QUARTIC),
        ("sage: R.<x,y> = QQ[]\nsage: x^4 + y^4 - x*y", QUARTIC),
        ("In[1]:= f = x^4 + y^4 - x y\n\nOut[1]= x^4 - x y + y^4", QUARTIC),
        *((f"n = 3\nmin x1*x2 - x3 s.t. 0 <= x_i <= 1{ending}", CUBE) for ending in RANGES),
    ],
)
def test_notation(text, plain):
    problem = read_text(text)
    assert problem == read_text(plain)
    assert typeset(problem).line.count("{") == typeset(problem).line.count("}")


@pytest.mark.parametrize(
    ("text", "notice", "reading", "other"),
    [
        ("min p s.t. 0 <= p, q <= 1", "0 <= q <= 1", "min p s.t. p >= 0; q <= 1", "min p s.t. p, q ∈ [0, 1]"),
        (
            r"min x1 s.t. -1 \le x_1, x_{2} \le 1",
            "both",
            "min x1 s.t. x1 >= -1; x2 <= 1",
            "min x1 s.t. x1, x2 ∈ [-1, 1]",
        ),
        ("xy^2 + yz^2 - 3xyz", "xy, yz and xyz", "variables xy yz xyz\nxy^2 + yz^2 - 3*xyz", "x*y^2 + y*z^2 - 3*x*y*z"),
        ("x + y + xy", "product", "x + y + x*y", "variables xy\nx + y + xy"),
        ("min x1*x2 s.t. x >= 0", "x1 and x2", "min x1*x2 s.t. 0 <= x", "min x1*x2 s.t. x1, x2 >= 0"),
        ("min x1*x2 s.t. x_i^2 <= 1", "x_i", "min x1*x2 s.t. 1 >= x_i^2", "min x1*x2 s.t. x1^2 <= 1; x2^2 <= 1"),
        ("min x s.t. 1 <= x∧2 <= y", "power", "min x s.t. 1 <= x^2 <= y", "min x s.t. 1 <= x; 2 <= y"),
        ("min x\ns.t. x <= 4   (2)\n", "factor", "min x s.t. x <= 8", "min x s.t. x <= 4"),
        ("min x s.t.\n- x >= 1\n- y >= 2", "dash", "min x s.t. x <= -1; y <= -2", "min x s.t. x >= 1; y >= 2"),
    ],
)
def test_an_ambiguous_text_keeps_its_reading_and_offers_the_other(text, notice, reading, other):
    problem = read_text(text)
    (rewrite,) = problem.rewrites
    assert problem == read_text(reading)
    assert problem.notices == (rewrite.notice,)
    assert notice in rewrite.notice
    assert read_text(rewrite.text) == read_text(other)
    assert not read_text(rewrite.text).notices


@pytest.mark.parametrize("text", ["min x s.t. x >= 0, y <= 1", "min x s.t. 0 <= x, x <= 1", "alpha*cost + x1", CUBE])
def test_a_plain_text_gets_no_notice(text):
    assert not read_text(text).notices


def test_lines_that_are_left_out_are_named():
    assert read_text("Is x >= 0?\n```\nx^2\n```").notices == ("Line 1 is outside the code fence, and is not read.",)
    assert "Line 2" in read_text("julia> f = x^2\nx²").notices[0]
    assert "strict" in read_text("min x s.t. x ∈ (0, 1]").notices[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min x s.t. x >= 1 or x <= -1", "'or'"),
        ("min x s.t. x >= 1 ∨ x <= -1", "'Or'"),
        ("min x s.t. x >= 0 integer", "'integer'"),
        ("minimize the function x^2", "'the'"),
        ("min x s.t. x ∈ ℤ", "Integer"),
        ("min x s.t. 1 <= x, y, z >= 0", "either|before"),
        ("min x s.t. x ∈ [0, 1, 2]", "two ends"),
        ("min x s.t. x ∈ [∞, 1]", "Infinity"),
        ("min x1*x2 s.t. x ∈ [0, 1]^3", "dimension"),
        ("min x1 s.t. x1, x3, …, x7 >= 0", "steps of 1"),
        ("min x1 s.t. x_i >= 0 for all i", "range"),
        ("min x s.t. x >= t for t in [0, 1]", "range"),
        ("x1 + … + x5", "Dots"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text)


def test_a_long_written_out_sum_is_read_as_a_short_one_is():
    rng = random.Random(0)
    factors = ["x", "y^2", "x1", "x10^12", "e", "a", "x[1]**2", "x_10"]
    terms = [
        rng.choice([" + ", " - ", "-"]) + rng.choice(["", "2*", "0.25*", "1/3*"]) + "*".join(rng.sample(factors, 3))
        for _ in range(900)
    ]
    for start in ("", "a = x - 1\n"):
        text = start + "2^" + "".join(["-1", *terms]) + "*(xy + 1)\n# " + "".join(terms)
        assert read_text(text) == read_text(text.replace("**", "^").replace("*", " * "))
    with pytest.raises(InputError, match="zero") as raised:
        read_text("".join(terms) + " + 1/0*x" + "".join(terms))
    assert raised.value.column == len("".join(terms)) + 5


def written_out_constraints(count):
    rng = random.Random(0)
    factors = ["x", "y^2", "x1", "x10^12", "e", "a", "i", "x_10"] * 4 + ["x[1]"]

    def term():
        return rng.choice(["", "2*", "0.25*", "1/3*"] * 4 + ["2e-3*"]) + "*".join(rng.sample(factors, 2))

    return [
        rng.choice(["", "  ", f"c{number}: "])
        + "".join([rng.choice(["", "-"]), term(), *(rng.choice([" + ", " - "]) + term() for _ in range(3))])
        + rng.choice([" <= 1", " >= -0.5", " = 2/3"])
        for number in range(count)
    ]


@pytest.mark.parametrize("start", ["", "a = x - 1\n"])
@pytest.mark.parametrize("ending", ["", " for i in 1:2", "\n(* x + y <= 1\nx + z <= 1\n*)", "\n2^-\n2*x + y <= 1"])
def test_a_long_list_of_written_out_constraints_is_read_as_a_short_one_is(start, ending):
    text = start + "minimize xy subject to\n" + "\n".join(written_out_constraints(600)) + ending
    assert sum(token.type == "TERMS" for token in tokenize(Source(text), text)) > 100
    # A space at the end of each line keeps it from the quick way, and moves nothing.
    quick, slow = read_text(text), read_text(text.replace("\n", " \n") + " ")
    assert (quick, quick.notices, quick.typed) == (slow, slow.notices, slow.typed)
    assert [(part.name, part.span) for part in quick.sources] == [(part.name, part.span) for part in slow.sources]


def test_a_mistake_far_down_a_list_of_constraints_has_its_place():
    with pytest.raises(InputError, match="zero") as raised:
        read_text("\n".join(["minimize x subject to", *written_out_constraints(600), "x + y + 1/0*x <= 1"]))
    assert (raised.value.line, raised.value.column) == (602, 10)
