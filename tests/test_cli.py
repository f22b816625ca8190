import subprocess
import sys

import pytest

import explorer
from explorer.cli import main
from explorer.formats.examples import examples

OPENING = examples()["opening"].text


def test_the_json_report(cli):
    report = cli("solve", "max x*y s.t. x^2 + y^2 <= 1/2; x = y", "--dense", "--json").json
    assert {key: report[key] for key in ("variables", "sense", "order", "basis", "stable_at")} == {
        "variables": ["x", "y"],
        "sense": "max",
        "order": 1,
        "basis": ["1", "x", "y"],
        "stable_at": 1,
    }
    assert report["objective"] == [["1", {"x": 1, "y": 1}]]
    assert report["inequalities"] == [[["1/2", {}], ["-1", {"x": 2}], ["-1", {"y": 2}]]]
    assert report["equalities"] == [[["1", {"x": 1}], ["-1", {"y": 1}]]]
    (level,) = report["levels"]
    assert (level["k"], level["blocks"], level["moments"], level["bound"]["status"]) == (1, [[3], [1]], 6, "optimal")
    assert (level["bound"]["value"], report["dense"]["value"], report["best_point"]["value"]) == pytest.approx(
        [0.25] * 3
    )
    assert abs(report["best_point"]["x"]["x"]) == pytest.approx(0.5)


def test_analyze_leaves_the_bounds_null(cli):
    report = cli("analyze", OPENING, "--max-k", 1, "--json").json
    assert [report["levels"][0]["bound"], report["dense"], report["best_point"], report["stable_at"]] == [None] * 4


def test_tables_are_readable(cli):
    assert "3×5, 2" in cli("analyze", OPENING).out
    solved = cli("solve", OPENING, "--dense").out
    assert all(part in solved for part in ("-0.66501", "-0.52781", "Globally optimal", "x = 1.5557"))
    assert "-5.5611" in cli("compare", OPENING, "--method", "sdsos").out


def test_an_edit_on_the_command_line(cli):
    report = cli("solve", examples()["example-3-6"].text, "--edit", "x1,x2*x3", "--json").json
    assert report["levels"][-1]["bound"]["value"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("command", "text", "arguments", "message"),
    [
        ("analyze", "x^2 + sin(x)", [], "Line 1, column 7: The function sin is not polynomial.\nx^2 + sin(x)\n      ^"),
        ("analyze", "", [], "empty"),
        ("analyze", "x^2", ["--max-k", 0], "at least 1"),
        ("solve", "x^2", ["--solver", "osqp"], "not an installed SDP solver"),
        ("solve", "x^2", ["--time-limit", "nan"], "time limit"),
        ("solve", "x^2", ["--certificate", "no/such/folder/proof.json"], "no such folder"),
        ("export", "x^2", ["--format", "png"], "svg, tikz"),
        ("export", "x^2", ["--format", "svg", "--step", 9], "from 0 to 3"),
    ],
)
def test_wrong_input_exits_with_2(cli, command, text, arguments, message):
    result = cli(command, text, *arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_a_missing_file(capsys, tmp_path):
    assert main(["analyze", str(tmp_path / "absent.txt")]) == 2
    assert "Cannot read" in capsys.readouterr().err


def test_analyze_imports_neither_cvxpy_nor_streamlit():
    code = "import sys, explorer.cli as c; c.main(['analyze', '-']); print({'cvxpy', 'streamlit'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], input="x^4*y^2 + x", capture_output=True, text=True, check=True)
    assert done.stdout.endswith("set()\n")


def test_the_public_names():
    assert explorer.__all__ == ["InputError", "Report", "analyze", "compare", "solve"]
