import json

import pytest

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import Limits, limited
from explorer.algebra.printing import problem_text
from explorer.formats.examples import DOMAINS, FAMILIES, examples
from explorer.formats.files import read_bytes, read_text
from explorer.formats.text.parser import parse

GAMS = """$offlisting
* A comment; with a semicolon, and é
Variables x1, x2 "the second; quoted", b1, z, w, cost;
Positive Variables x1;
Negative Variable x2, w;
Binary Variables b1;
Equations e1, e2, e3;
$ontext
Integer Variables z;
$offtext
e1.. - (sqr(x1 - 1) + POWER(x2 + z, 3)) + 2*Cost =E= 4;
e2.. x1*b1 + x2**2
     =L= 1.5E0;
e3.. cost =g= -7;
x1.up = 3; x2.up = 5; z.fx = 2; x1.l = 1; w.lo = -inf;
$include other.gms
Model m / all /;
m.limrow = 0;
Solve m using %MINLP% maximizing cost;
"""
GAMS_PLAIN = """f = 2 + ((x1 - 1)^2 + (x2 + z)^3)/2
maximize f
subject to
x1*b1 + x2^2 <= 1.5; f >= -7; 0 <= x1 <= 3; x2 <= 5; w <= 0; b1^2 = b1; z = 2"""


def poema(**changes):
    def constraint(kind, *terms):
        return {"set": kind, "polynomial": {"terms": terms}}

    data = {
        "type": "polynomial",
        "variables": ["x", "y"],
        "nvar": 2,
        "objective": constraint("sup", [0.1, [2, 1]], [-3, [4], [2]], [7]),
        "constraints": [
            constraint(">=0", [1, [1], [1]]),
            constraint("<=0", [1, [0, 2]], [-1]),
            constraint("=0", [1, [1, 1], [2, 1]]),
            constraint([-1, 2.5], [1, [1], [2]]),
            constraint("[0, Inf]", [1, [3], [1]]),
        ],
    }
    return json.dumps({key: value for key, value in (data | changes).items() if value is not None}, indent=1)


POEMA_PLAIN = "maximize 0.1x^2y - 3y^4 + 7 s.t. x >= 0; y^2 <= 1; x*y = 0; -1 <= y <= 2.5; x^3 >= 0"
SAMPLES = {"a.gms": (GAMS, GAMS_PLAIN), "a.json": (poema(), POEMA_PLAIN), "a.txt": ("# é\nx² · y\n – 1", "x^2*y - 1")}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\n\n"])
def test_files_read_alike_however_they_are_saved(name, encoding, line_end):
    text, plain = SAMPLES[name]
    data = text.replace("\n", line_end).encode(encoding)
    assert read_bytes(data, name) == read_bytes(data) == parse(plain)


def test_an_assumed_code_page_is_noticed():
    assert "Windows-1252" in read_bytes("x²".encode("cp1252")).notices[0]
    assert not read_bytes("# é\nx".encode("cp1252")).notices


@pytest.mark.parametrize(
    "text",
    [
        "x² + § 1",
        GAMS.replace("x1*b1", "x1·b1"),
        poema(type="é").replace("\\u00e9", "é"),
        "@polyvar x\ntssos(x ¤ 2, x)",
    ],
    ids=["text", "gams", "poema", "script"],
)
def test_an_assumed_code_page_is_named_in_a_refusal(text):
    with pytest.raises(InputError, match="Windows-1252"):
        read_bytes(text.encode("cp1252"))


def test_lines_left_out_are_named_in_a_refusal():
    with pytest.raises(InputError, match=r"Line 3, column 3: .*Line 1 is outside the code fence"):
        read_text("n = 3\n```\nx[n]\n```")


def test_a_model_file_may_have_four_megabytes():
    assert read_bytes(poema().encode().ljust(4_000_000)) == parse(POEMA_PLAIN)


@pytest.mark.parametrize("length", [1_001, 4_001], ids=["characters", "bytes"])
@pytest.mark.parametrize(
    ("text", "advice"), [(poema(), "JSON"), (GAMS, "starting values"), ("x^2", "sum")], ids=range(3)
)
def test_a_long_file_gets_advice_for_its_format(text, advice, length):
    with limited(Limits(characters=1_000)), pytest.raises(LimitError, match=f"1,000 characters.*{advice}"):
        read_bytes(text.ljust(length).encode())


@pytest.mark.parametrize(
    ("text", "cause"),
    [("x + " * 6 + "x", "10 symbols"), (GAMS, "10 symbols"), ("@polyvar x\ntssos(x^2, x)", "script.*20 characters")],
    ids=["text", "gams", "script"],
)
def test_what_is_slow_to_read_has_a_lower_limit(text, cause):
    with limited(Limits(symbols=10, script_characters=20)), pytest.raises(LimitError, match=cause):
        read_text(text)


def test_a_stray_nul_is_not_taken_for_utf_16():
    with pytest.raises(InputError, match=r"Line 2, column 2: .*NUL"):
        read_bytes(b"minimize x^4 + y^4 - x*y\n+\0 1 ")


def test_binary_data_is_refused():
    with pytest.raises(InputError, match="not text"):
        read_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\0\0\0\0\0")


@pytest.mark.parametrize(
    ("old", "new", "cause", "line"),
    [
        ("Binary", "Integer", "Integer variables.*b1", 6),
        ("sqr(", "exp(", "function exp", 11),
        ("x2**2", "x2**0.5", "whole", 12),
        ("x1*b1", "x1/b1", "Division", 12),
        ("x1*b1", "x1*q", "q is not a declared", 12),
        ("Equations e1", "Set i", "'Set'", 7),
    ],
)
def test_gams_refusals(old, new, cause, line):
    with pytest.raises(InputError, match=cause) as raised:
        read_text(GAMS.replace(old, new), "a.gms")
    assert raised.value.line == line


def test_a_gams_model_uses_only_its_own_equations():
    problem = read_text(GAMS.replace("/ all /", "/ e1, e3 /"))
    assert problem == parse(GAMS_PLAIN.replace("x1*b1 + x2^2 <= 1.5;", ""))


def test_an_objective_variable_that_cannot_be_solved_for_stays():
    text = "Variables x, t; Equations e; e.. t =G= sqr(x); Model m /all/; Solve m minimizing t using NLP;"
    assert read_text(text) == parse("min t s.t. t >= x^2")


def test_poema_without_objective_is_a_feasibility_problem():
    problem = read_text(poema(objective=None))
    assert not problem.objective
    assert "feasibility" in problem.notices[0]


@pytest.mark.parametrize(
    "text",
    [
        poema().upper().replace('"X"', '"x"').replace('"Y"', '" y "').replace('"SUP"', '" Sup"'),
        poema().replace('"nvar": 2', '" nvar": "2"').replace("\n ]", ",\n ]").replace("\n}", ",\n}"),
        poema(nvar=None, vartypes=["Real", "real"], doc="a, ]").replace("0.1", '"1E-1"'),
        poema().replace('"terms"', '"coeftype": "Rational{Int64}", "terms"').replace("0.1", '"1//10"'),
        f"```json\n{poema()}\n```",
    ],
    ids=range(5),
)
def test_poema_as_typed_by_hand(text):
    assert read_text(text) == parse(POEMA_PLAIN)


def test_poema_counts_its_variables_and_honours_their_types():
    plain = (
        (POEMA_PLAIN + "; y^2 = y").replace("x^", "x1^").replace("x ", "x1 ").replace("x*", "x1*").replace("y", "x2")
    )
    assert read_text(poema(nvar=None, variables=None, vartypes=["real", "Binary"])) == parse(plain)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (poema(vartypes=["real", "integer"]), "vartypes.*y.*integer"),
        (poema(vartypes="Complex"), "Complex"),
        (poema(vartypes=["real"]), "1 types"),
        (poema().replace('"terms"', '"coeftype": "Mod{2}", "terms"'), "coeftype 'Mod"),
        (poema().replace('"terms"', '"coeftype": "Int64", "terms"'), "not whole"),
        (poema(Objective={"set": "inf"}), "twice"),
        (poema(type="sdp"), "'sdp'"),
        (poema(nvar=3), "nvar"),
        (poema(nvar=float("nan")), "'nvar' must be a JSON number"),
        (poema(objective={"polynomial": {"terms": [[1, [1], [3]]]}}), "term 1 of the objective: variable 3"),
        (poema(objective={"polynomial": {"terms": [[1, [-1]]]}}), "exponent"),
        (poema(objective={"polynomial": {"terms": [[float("nan")]]}}), "coefficient"),
        (poema(constraints=[{"set": "psd", "polynomial": {"terms": []}}]), "constraint 1 is 'psd'"),
        (poema()[:-30], r"Line \d+, column \d+: This is not valid JSON"),
    ],
    ids=range(14),
)
def test_poema_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text)


@pytest.mark.parametrize("names", [["x[1]", "x_1"], ["<b>", "sum"], ["x", "xx"], ["", "2"], ["st", "range"]])
def test_foreign_names_become_editable_text(names):
    problem = read_text(poema(variables=names))
    assert len(problem.variables) == 2
    assert parse(problem_text(problem)) == problem


def test_every_example_and_family_is_a_problem():
    assert all(parse(example.text).objective for example in examples().values())
    for family in FAMILIES.values():
        for domain, constraints in zip(DOMAINS, (0, 1, 6), strict=True):
            problem = parse(family.text(6, domain))
            assert (len(problem.variables), len(problem.inequalities)) == (6, constraints)


def test_random_families_follow_their_seed():
    family = FAMILIES["randpoly2"]
    assert family.text(4, seed=1) == family.text(4, seed=1) != family.text(4, seed=2)


def test_broyden_banded_matches_its_definition():
    x = [3, -1, 2, 5, -2, 1, 4, -3]
    around = [[j for j in range(max(0, i - 5), min(8, i + 2)) if j != i] for i in range(8)]
    value = sum((x[i] * (2 + 5 * x[i] ** 2) + 1 - sum((1 + x[j]) * x[j] for j in around[i])) ** 2 for i in range(8))
    assert parse(FAMILIES["broyden-banded"].text(8)).objective.at(x) == value
