"""Formats that are not read are named, and problem text that resembles them is still read."""

import pytest

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text

LP = """\\ A comment
Maximize
 obj: 3 x + [ 2 x * y - y ^2 ] / 2
Subject To
 c1: x + y <= 4
Bounds
 y free
END
\\ Another comment
"""
MATPOWER = """function mpc = two
%% bus data
mpc.bus = [
    1 3 0 0;
];
mpc.branch = [1 2 0 0.1];"""


@pytest.mark.parametrize(
    ("text", "name", "advice"),
    [
        (LP, "LP or PIP", "every bound"),
        ("Minimize\n cost: p^3 + p q\nSubject to\n room: p + q <= 3\nEnd", "LP or PIP", "GAMS"),
        ("NAME a\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA", "MPS", "GAMS"),
        ("var p >= 0;\nmaximize area: p*(1 - p);", "AMPL", "bounds"),
        ("var n integer;\nminimize miss: (n - 0.5)^2;", "AMPL", "problem text"),
        ("param n := 3;\nvar x{1..n};\nminimize f: sum {i in 1..n} x[i]^2;\nsolve;", "AMPL", "sum"),
        ("var x{1..3} >= 0;\ns.t. cap{i in 1..3}: x[i] <= 1;", "AMPL", "sum"),
        (MATPOWER, "MATPOWER", "POEMA"),
    ],
    ids=range(8),
)
def test_the_format_is_named_with_a_way_in(text, name, advice):
    with pytest.raises(InputError, match=f"Line .*{name}.*{advice}"):
        read_text(text)


@pytest.mark.parametrize(
    "text",
    ["var x, y;\nminimize x*y;\nsubject to cap: x <= 1;", "Minimize\n cost: x*y\nSubject to\n cap: x <= 1\n# End"],
)
def test_similar_problem_text_is_read(text):
    assert read_text(text) == read_text("min x*y s.t. x <= 1")
