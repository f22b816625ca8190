import json
import os
import re
import signal
import subprocess
import sys
import tomllib
from fractions import Fraction
from pathlib import Path
from urllib.request import urlopen

import pytest

import explorer
from explorer.cli import main
from explorer.figures.export.files import FORMATS
from explorer.formats.examples import FAMILIES, examples

OPENING = examples()["opening"].text
COMMAND = [sys.executable, "-c", "import sys, explorer.cli as c; sys.exit(c.main())"]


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
    assert all(part in solved for part in ("-0.66501", "-0.52781", "Globally optimal"))
    assert re.search(r"x = -?1\.5557", solved)  # the polynomial is even in x
    assert "-5.5612 " in cli("compare", OPENING, "--method", "sdsos").out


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


def test_the_version(capsys):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["--version"])
    assert capsys.readouterr().out == f"tsp-explorer {project['version']}\n"


def test_a_file_in_place_of_a_command_opens_the_app_on_it(monkeypatch, tmp_path, capsys):
    served = []
    monkeypatch.setattr("explorer.web.server.serve", lambda *arguments: served.append(arguments) or 0)
    file = tmp_path / "my problem.txt"
    file.write_text("x⁴ + x", "utf-16")
    assert main(["--port", "9000", str(file), "--no-browser"]) == main([]) == 0
    assert served == [("127.0.0.1", 9000, False, "x⁴ + x"), ("127.0.0.1", None, True, None)]
    for words, message in ((["slove", str(file)], "neither a file nor"), ([str(file), "--order", "3"], "sidebar")):
        with pytest.raises(SystemExit, match=r"^2$"):
            main(words)
        assert message in capsys.readouterr().err


def test_a_pipe_gets_utf_8_and_no_progress_where_the_code_page_is_windows():
    command = [*COMMAND, "solve", "-"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, input=OPENING.encode(), capture_output=True, env=environment, check=True)
    assert "x⁶ + y⁶ − 3x⁴y" in done.stdout.decode()
    assert done.stderr == b""


def test_progress_on_a_terminal_is_one_line_that_is_wiped(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "24")
    *messages, wipe, rest = cli("solve", OPENING).err.split("\r")
    assert {"k = 1", "k = 2"} <= {message[:5] for message in messages}
    assert all(len(message) < 24 and "\n" not in message for message in messages)
    assert (wipe.strip(), rest) == ("", "")
    assert len(wipe) >= len(messages[-1].rstrip())


def test_verify_accepts_a_certificate_only_for_its_problem(cli, tmp_path):
    file = tmp_path / "proof.json"
    proved = cli("solve", "x^2 - 2*x + 3", "--certificate", file, "--json").json["proved"]
    assert float(Fraction(proved)) == pytest.approx(2, abs=1e-4)
    assert cli("verify", "x^2 - 2*x + 3", file, "--json").json == {
        "verified": True,
        "proved": proved,
        "infeasible": False,
    }
    assert cli("verify", "x^2 - 2*x + 3", file).out.startswith("Verified in exact arithmetic")
    for problem, path, message in (("x^2 - 2*x + 1", file, "refused"), ("x^2", tmp_path / "absent", "Cannot read")):
        result = cli("verify", problem, path)
        assert (result.code, result.out) == (2, "")
        assert message in result.err


def test_verify_fails_where_a_true_certificate_falls_short_of_the_claim(cli, tmp_path):
    file = tmp_path / "proof.json"
    cli("solve", "x^2 - 2*x", "--certificate", file)
    result = cli("verify", "prove x^2 >= 2*x", file)
    assert result.code == 1
    assert "falls short" in result.out


def test_closing_the_gap_gives_a_certificate_that_verifies(cli, tmp_path):
    text, file = "min -x*y s.t. 0 <= x <= 1; 0 <= y <= 2", tmp_path / "proof.json"
    assert cli("solve", text, "--json").json["levels"][-1]["bound"]["status"] == "no_bound"
    result = cli("solve", text, "--close-gap", "--certificate", file, "--json")
    assert result.json["steps"]
    assert result.json["levels"][-1]["bound"]["value"] == pytest.approx(-2, abs=1e-5)
    assert cli("verify", text, file).code == 0


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
@pytest.mark.usefixtures("interruptible")
def test_ctrl_c_during_scs_stops_the_command_cleanly(tmp_path):
    file = tmp_path / "problem.txt"
    file.write_text(FAMILIES["modified-rosenbrock"].text(80))
    screen, terminal = os.openpty()
    command = [*COMMAND, "solve", file, "--solver", "SCS", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"iterations" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stdout.read()) == (130, b"")
    shown += os.read(screen, 65536)
    os.close(screen)
    assert b"\n" not in shown
    assert shown.endswith(b" \r")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs SIGINT")
@pytest.mark.usefixtures("interruptible")
def test_ctrl_c_stops_the_app_cleanly():
    command = [*COMMAND, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        urlopen(re.search(r"http://\S+", process.stdout.readline())[0], timeout=60).close()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[0]
    assert process.returncode == 130


MODEL = "minimize a*b + b*c + c*d + a subject to a^2 + b^2 <= 1; c^2 + d^2 <= 1; b*c = 1/4"


@pytest.mark.slow
@pytest.mark.parametrize("sparsity", ["variables", "both"])
def test_every_export_and_a_proof_work_on_cliques_of_variables(sparsity, tmp_path, capsys):
    problem, proof = tmp_path / "model.txt", tmp_path / "proof.json"
    problem.write_text(MODEL)
    options = [str(problem), "--sparsity", sparsity, "--order", "2"]
    for name in FORMATS:
        for graph in ("0", "variables", "1", "4") if name in ("svg", "tikz", "html", "graphml") else ("0",):
            assert main(["export", *options, "--format", name, "--graph", graph]) == 0, (name, graph)
            assert len(capsys.readouterr().out) > 50
    assert main(["solve", *options, "--json", "--certificate", str(proof)]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["variable_cliques"] == [["a", "b"], ["b", "c"], ["c", "d"]]
    assert float(Fraction(report["proved"])) == pytest.approx(report["levels"][-1]["bound"]["value"], abs=1e-4)
    assert main(["verify", str(problem), str(proof)]) == 0


def test_compare_builds_only_the_bases_that_its_methods_need(tmp_path, capsys):
    (problem := tmp_path / "chain.txt").write_text("n = 460\nminimize sum((x[i+1] - x[i]^2)^2 for i in 1:n-1) + x[n]^4")
    assert main(["compare", str(problem), "--no-solve", "--json", "--method", "cs-tssos", "--method", "dense"]) == 0
    assert [row["largest"] for row in json.loads(capsys.readouterr().out)["methods"]] == [3, None]


LONG = "1" * 5000


@pytest.mark.parametrize(
    ("text", "arguments", "code"),
    [
        (f"x{LONG}^2", [], 0),
        (f"x_{LONG}^2", [], 0),
        (f"x[{LONG}]^2", [], 2),
        (f"x1^2 + x2^2 + ... + x{LONG}^2", [], 2),
        ('{"type": "polynomial", "nvar": ' + LONG + "}", [], 2),
        ("x^4", ["--basis", f"1,x{LONG}"], 2),
        ("x^4", ["--edit", f"1,x{LONG}"], 2),
        ("x^4", ["--edit", f"g{LONG}:1,x"], 2),
        ("x^4", ["--edit", f"1,x@{LONG}"], 2),
    ],
    ids=lambda value: str(value).replace(LONG, "N"),
)
def test_an_index_of_thousands_of_digits_is_read_or_refused(cli, text, arguments, code):
    assert cli("analyze", text, *arguments).code == code


def test_variables_are_in_natural_order_however_long_their_numbers(cli):
    names = ["x", "x2", "x010", "x10", "x10a", f"x{LONG}", "y1"]
    text = f"variables {', '.join(reversed(names))}\n" + " + ".join(f"{name}^2" for name in names)
    assert cli("analyze", text, "--json").json["variables"] == names
