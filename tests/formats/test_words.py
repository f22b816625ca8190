"""Words in the problem text: misspelt keywords, names of objectives, infinite bounds and `for all`."""

import pytest

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text
from explorer.formats.rewriting.dropping import dropped_text


@pytest.mark.parametrize(
    ("text", "keyword"),
    [
        ("maximze x^2 + y", "maximize"),
        ("Maxmize 3*x - x^2", "maximize"),
        ("n = 2\nmaximzie -x^n", "maximize"),
        ("maximiez\n  -x^2", "maximize"),
        ("maximze: x", "maximize"),
        ("maximizing (x + 1)^2", "maximize"),
        ("argmax x - x^2", "maximize"),
        ("sup x - x^2", "maximize"),
        ("minimze x^2", "minimize"),
        ("proove x^2 + 1 >= 2x", "prove"),
        ("min x\nsubjectto x >= 1", "subject to"),
        ("min x\nsuchthat\n -x <= 1", "such that"),
    ],
)
def test_a_misspelt_keyword_is_refused(text, keyword):
    with pytest.raises(InputError, match=f"no keyword. Write '{keyword}'"):
        read_text(text)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("optimize x^2", "optimize"),
        ("min x\nconstraint x >= 1", "constraint"),
        ("min x s.t. x >= 1 also y >= 2", "also"),
    ],
)
def test_any_other_lone_word_before_a_factor_has_a_notice(text, word):
    (notice,) = read_text(text).notices
    assert notice.startswith(f"{word}: a word that is no keyword")


@pytest.mark.parametrize(
    "text",
    [
        "variables maximze\nmaximze x^2",
        "maximze*x^2",
        "price x + price^2",
        "alpha x",
        "min x s.t. maxsize - x >= 0",
        "minimum_cost - x",
        "variables binary\nbinary^2",
    ],
)
def test_a_variable_may_still_have_such_a_name(text):
    assert not read_text(text).notices


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("minimize cost: u^4 - u", "u^4 - u"),
        ("maximize\n  obj:\n  u*v\nsubject to room: u + v <= 5", "max u*v s.t. u + v <= 5"),
        ("n = min(2, 3)\nmin uv: u^n + v", "u^2 + v"),
        ("minimize cost: u + v s.t. cost >= 1", "min u + v s.t. u + v >= 1"),
        ("f = u + v\nsubject to f >= 1", "min u + v s.t. u + v >= 1"),
        ("min u s.t. -inf <= u <= 1", "min u s.t. u <= 1"),
        ("min u s.t. 0 <= u < +Infinity", "min u s.t. u >= 0"),
        (r"min u s.t. \infty > u \ge 2; -∞ < v < ∞; u <= Inf", "min u s.t. u >= 2"),
        ("min u1 s.t. -inf <= u[i] <= i for i in 1:2", "min u1 s.t. u1 <= 1; u2 <= 2"),
        ("variables inf\nmin u s.t. u <= inf", "variables inf\nmin u s.t. inf - u >= 0"),
        ("prove p^2 + q^2 >= 2pq for all p, q", "prove p^2 + q^2 >= 2*p*q"),
        ("prove p^2 + q^2 >= 2*p*q, for every p and q.", "prove p^2 + q^2 >= 2*p*q"),
        ("prove p^2 >= 0 ∀ p", "prove p^2 >= 0"),
        ("prove p >= q for all p, q with p >= q + 1", "prove p >= q s.t. p >= q + 1"),
        ("prove p >= q for all p, q such that p >= q + 1", "prove p >= q s.t. p >= q + 1"),
    ],
)
def test_ordinary_input(text, plain):
    problem = read_text(text)
    assert problem == read_text(plain)
    assert not [notice for notice in problem.notices if "pq" not in notice]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min u s.t. u >= inf", "Infinity"),
        ("min u s.t. u = -inf", "Infinity"),
        ("min u s.t. u <= inf <= v", "Infinity"),
        ("min u s.t. u >= -t^2 for all t", "range"),
        ("prove u >= 0 s.t. u >= -t^2 for all t", "range"),
        ("prove n^2 >= n for all integers n", "'integers' reads as a word"),
        ("minimize u: u^2", "both sides"),
        ("variables n integer\nminimize (n - 0.5)^2", "State 'integer' as a constraint"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text)


def test_a_named_objective_keeps_its_name_when_a_summand_is_dropped():
    text = "minimize cost: u^4 + v^4 - u*v"
    assert dropped_text(text, read_text(text), [0]) == "minimize cost: v^4 - u*v"


def test_what_dropping_leaves_is_not_taken_for_a_script():
    text = "syms x y\nf = x^4 y^4 - xy"
    assert read_text(dropped_text(text, read_text(text), [0])) == read_text("-x*y")
