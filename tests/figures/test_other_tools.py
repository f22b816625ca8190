"""The exports that other programs read."""

import re
import subprocess

import numpy as np
import pytest

from explorer.figures.export.files import FORMATS
from explorer.formats.files import read_text


def sdpa_matrices(text):
    """Each F_i as one row of all its entries."""
    lines = [line for line in text.splitlines() if not line.startswith("*")]
    entries = [line.split() for line in lines[4:]]
    places = sorted({tuple(entry[1:4]) for entry in entries})
    rows = np.zeros((int(lines[0]) + 1, len(places)))
    for number, *place, value in entries:
        rows[int(number), places.index(tuple(place))] = float(value)
    return rows[1:]


@pytest.mark.parametrize(
    "text", ["x^3", "max x^3 - 2*y^5 + y^2", "x*y", "min x^3 s.t. x^3 + y^3 = 0", "min x^3 + y s.t. y^2 <= 1"]
)
def test_an_sdp_without_a_bound_is_well_formed_and_unbounded(cli, program, tmp_path, text):
    file = tmp_path / "relaxation.dat-s"
    assert cli("export", text, "--format", "sdpa", "--output", file).code == 0
    matrices = sdpa_matrices(file.read_text())
    assert np.linalg.matrix_rank(matrices) == len(matrices)
    output = subprocess.run([program("csdp"), file], capture_output=True, text=True, check=False).stdout
    value = re.search(r"Dual objective value: (\S+)", output)
    assert "primal infeasible" in output or float(value[1]) < -1e3, output


def test_only_the_apps_csv_starts_with_a_byte_order_mark(cli):
    marked = {name for name, format_ in FORMATS.items() if format_.for_download("k") == "\ufeffk"}
    assert marked == {"cliques-csv", "bounds-csv"}
    assert cli("export", "x^2", "--format", "cliques-csv").out.startswith("k,graph")


def test_the_julia_script_calls_tssos_with_a_new_free_model_each_time(cli):
    script = cli("export", "max -(x^6 + y^6 - 3*x^4*y + 2*y + 1)", "--format", "julia").out
    rest = 'TS="MF", model=Model(Clarabel.Optimizer))'
    assert script.splitlines()[-4::2] == [
        f"opt, sol, data = tssos(pop, x, 3, newton=false, {rest}",
        f"opt, sol, data = tssos(data, {rest}",
    ]
    assert script.endswith('println("k = 2: ", isnothing(opt) ? opt : -opt)\n')
    assert "needs MOSEK for the Newton basis" in script


def test_the_julia_script_has_only_floating_point_coefficients(cli):
    script = cli("export", "min 10^20*x^2 - x/3 + 0.25 s.t. y >= 1e-9", "--format", "julia").out
    assert "    100000000000000000000.0*x[1]^2 - 1.0/3.0*x[1] + 0.25,\n    1.0*x[2] - 1e-09,\n" in script


@pytest.mark.parametrize(
    ("text", "arguments", "asked"),
    [
        ("x^6 + y^6 - 3*x^4*y + 2*y + 1", [], {"extension": "min-fill", "max_k": 2}),
        ("x^4", ["--basis", "standard", "--order", 3], {"order": 3, "basis": "standard"}),
        ("max a*b s.t. a^2 + b^2 <= 1/3; a = b; a*b = 1e-9", ["--extension", "maximal"], {"extension": "maximal"}),
        ("min a*b + b*c s.t. a = 1; c^2 <= 1", ["--sparsity", "both"], {"sparsity": "both", "extension": "min-fill"}),
        (
            "a^4 + b^4 + c^4 + a*b + b*c",
            ["--sparsity", "variables", "--extension", "min-degree"],
            {"sparsity": "variables", "extension": "min-degree", "order": 2},
        ),
        (
            "min a*b + b*c s.t. a^2 + b^2 + c^2 <= 1; c^4 <= 1",
            ["--sparsity", "both", "--join", "terms", "--clique-orders", "--first-order"],
            {"join": "terms", "clique_orders": True, "first_order": True},
        ),
        ("min a*b + b*c s.t. a*c = 1; b^2 = 1", ["--order", 2, "--multilinear"], {"multilinear": True}),
        ("min 1 s.t. θ >= 0", ["--order", 2, "--extension", "min-degree"], {"order": 2, "extension": "min-degree"}),
    ],
)
def test_the_julia_script_reads_back_as_the_problem_and_its_options(cli, text, arguments, asked):
    problem, script = read_text(text), cli("export", text, "--format", "julia", *arguments).out
    back = read_text(script, "problem.jl")
    assert (back.minimized, back.inequalities, back.equalities) == (
        problem.minimized,
        problem.inequalities,
        problem.equalities,
    )
    assert asked.items() <= back.call.options.items()
    flags = cli("analyze", script, "--json").json["notices"][-1].removeprefix("To match the script's call, use ")
    assert not any("To match" in n for n in cli("analyze", script, "--json", *flags[:-1].split()).json["notices"])


@pytest.mark.parametrize(
    ("arguments", "remark"),
    [
        (["--sparsity", "both"], "For 1 constraint of the highest degree it joins variables as --join terms does."),
        (["--sparsity", "both", "--join", "terms", "--order", 2], "For 1 constraint of a lower degree"),
        (["--sparsity", "both", "--clique-orders"], "Every clique of variables gets the highest relaxation order."),
        (["--sparsity", "both", "--together", "a,c"], "--together is not carried over"),
        (["--multilinear"], "x^2 = x stays an equality"),
    ],
)
def test_the_julia_script_names_what_tssos_does_otherwise(cli, arguments, remark):
    text = "min a*b + b*c s.t. a^2 + b^2 + c^2 <= 2; a^2 = a"
    assert remark in cli("export", text, "--format", "julia", *arguments).out
    assert remark not in cli("export", text, "--format", "julia").out
