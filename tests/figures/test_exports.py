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
