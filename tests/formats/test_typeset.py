import pytest

from explorer.algebra.printing import problem_text
from explorer.formats.examples import FAMILIES
from explorer.formats.files import read_text
from explorer.formats.text.parser import parse
from explorer.formats.text.typeset import typeset
from tests.formats.test_formats import GAMS


def objective(text):
    return typeset(parse(text)).lines[0].removeprefix(r"\text{Minimize}\quad ")


@pytest.mark.parametrize(
    "text",
    [
        "x - (y - z) - -x + (x + y)",
        "(x*y)^2 + (-x)^2 - x^2 + (x^2)^3 + x^2^3 + (1/2)^2*x",
        "x/2*y + x/(2*3) + 2*3*x + x*-y + x*(1/2) + 1/2/3*x - (x + 1)/2",
        "2.5e-3^2*x + 2^-1*y",
        "sum(x[i] + 1 for i in 1:3)^2 + sum(x[i] for i in 1:2)*y + y*prod(-x[i]*x[i+1] for i in 1:2)",
        "sum(x[i]*x[j] for i in range(3) for j in range(i, 4))",
    ],
)
def test_the_latex_reads_back_as_the_same_polynomial(text):
    latex = objective(text).replace(r"\nolimits", "").replace(r"{\cdot}", r"\cdot ")
    assert parse(latex) == parse(text)


def test_sums_definitions_and_ranges_stay_as_typed():
    typed = typeset(parse("n = 3 # <b>$\nmax sum(alpha*x[i]^2 for i in 1:n) s.t. x[i] <= 1 for i in 1:2:n"))
    assert typed.lines == (
        r"\text{Maximize}\quad \sum\nolimits_{i=1}^{n} {\alpha}\,x_{i}^{2}",
        r"\text{s.t.}\quad x_{i} \le 1,\ \ i = 1,3,\ldots,n",
        r"\text{where}\quad n = 3",
    )
    assert not typed.is_abridged


def test_a_long_input_is_abridged_to_a_line():
    typed = typeset(parse(problem_text(parse(FAMILIES["broyden-banded"].text(12, "cube")))))
    assert typed.is_abridged
    assert len(typed.line) < 400
    assert r"\cdots" in typed.line
    assert "12 constraints" in typed.line
    assert len(typed.lines) == 13


def test_long_numbers_are_cut_in_the_line_alone():
    typed = typeset(parse(" + ".join(f"(7559060726141915*x{i}^8)/9007199254740992" for i in range(9))))
    assert r"0.8392{\ldots}\,x_{0}^{8}" in typed.line
    assert "7559060726141915" in typed.lines[0]


def test_other_formats_are_shown_expanded():
    assert typeset(read_text(GAMS)).line.startswith(r"\text{Maximize}\quad 0.5\,x_{2}^{3}")


def test_a_deep_part_that_is_never_evaluated_is_cut_off():
    assert r"\cdots" in objective("x + sum(" + "-" * 5000 + "x for i in 1:0)")
