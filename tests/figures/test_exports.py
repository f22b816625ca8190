import csv
import io
import json
import re
import subprocess

import networkx as nx
import pytest

import explorer
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse

OPENING = examples()["opening"].text


@pytest.mark.parametrize("name", ["opening", "example-3-6", "rosenbrock-ball", "max-cut", "two-quartics"])
def test_csdp_reproduces_our_bound(cli, program, tmp_path, name):
    text, file = examples()[name].text, tmp_path / "relaxation.dat-s"
    cli("export", text, "--format", "sdpa", "--output", file)
    output = subprocess.run([program("csdp"), file], capture_output=True, text=True, check=False).stdout
    sign, constant = (float(re.search(rf"\* {key} = (\S+)", file.read_text())[1]) for key in ("sign", "constant"))
    value = float(re.search(r"Dual objective value: (\S+)", output)[1])
    assert "SDP solved" in output
    assert sign * (constant + value) == pytest.approx(explorer.solve(text).levels[-1].bound.value, rel=1e-5, abs=1e-6)


def test_graphml_holds_the_step(cli):
    graph = nx.parse_graphml(cli("export", OPENING, "--format", "graphml", "--step", 2).out)
    chords = [data for _, _, data in graph.edges(data=True) if data["origin"] == "chord"]
    assert (len(graph), graph.size(), chords) == (
        10,
        13,
        [{"product": "x^2*y", "parity": "odd", "step": 2, "origin": "chord"}],
    )


def test_tables(cli):
    def rows(name, *arguments):
        return list(csv.DictReader(io.StringIO(cli("export", OPENING, "--format", name, *arguments).out)))

    cliques = json.loads(cli("export", OPENING, "--format", "cliques-json").out)
    assert [row["monomials"].split() for row in rows("cliques-csv")] == [clique["monomials"] for clique in cliques]
    assert [clique["size"] for clique in cliques if clique["k"] == 1] == [3, 3, 3, 3, 3, 2]
    bounds = {row["k"]: float(row["bound"]) for row in rows("bounds-csv", "--dense")}
    assert bounds == pytest.approx({"1": -0.6650104, "2": -0.5278163, "dense": -0.5278163}, abs=1e-6)


def test_the_problem_as_text(cli):
    text = "max a*b s.t. a^2 + b^2 <= 1/3; a = b"
    assert parse(cli("export", text, "--format", "text").out) == parse(text)


@pytest.mark.parametrize("sparsity", ["terms", "variables", "both"])
def test_each_block_names_its_clique_of_variables_and_graph_0_is_a_moment_block(cli, sparsity):
    arguments = "minimize a*b + b*c^3 + d^2*e s.t. c^2 + d^2 + a <= 1; e^2 <= 1", "--sparsity", sparsity, "--max-k", 1
    report = json.loads(cli("analyze", *arguments, "--json").out)
    blocks = json.loads(cli("export", *arguments, "--format", "cliques-json").out)
    assert [[b["size"] for b in blocks if b["graph"] == j] for j in range(3)] == report["levels"][0]["blocks"]
    assert {block["variable_clique"] for block in blocks} == set(range(1, len(report["variable_cliques"]) + 1))
    for block in blocks:
        variables = set(re.findall("[a-e]", "".join(block["monomials"])))
        assert variables <= set(report["variable_cliques"][block["variable_clique"] - 1])
