import csv
import io
import json
import re
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

import explorer
from explorer.algebra.printing import monomial_label
from explorer.figures.canvas.parts import part_of
from explorer.figures.style import EVEN, NODE_HEIGHT, ODD, label_width
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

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


@pytest.mark.parametrize("text", [OPENING, "variables θ p_max é\nθ^4 + p_max^4 + é^2 + θ*p_max", "7"])
def test_the_tikz_compiles(cli, program, tmp_path, text):
    cli("export", text, "--format", "tikz", "--output", tmp_path / "graph.tex")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "graph.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0
    assert (tmp_path / "graph.pdf").stat().st_size > 1000


def test_svg_draws_each_edge_in_the_colour_of_its_parity(cli):
    root = ElementTree.fromstring(cli("export", OPENING, "--format", "svg", "--step", 0).out)
    colours = [path.get("stroke") for path in root.iter("{http://www.w3.org/2000/svg}path")]
    assert (colours.count(EVEN), colours.count(ODD)) == (9 + 1, 3 + 1)  # one more each in the legend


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


@pytest.mark.parametrize(
    "text",
    [e.text for e in examples().values()] + [FAMILIES[name].text(n) for name in FAMILIES for n in (4, 10)],
    ids=lambda t: t[:12],
)
def test_labels_never_overlap_and_large_graphs_say_what_is_hidden(text):
    hierarchy = build(parse(text), Options(max_k=2))
    for focus in ("", "n:0", "c:1:0"):
        part = part_of(hierarchy, 0, focus)
        assert bool(part.note) or len(part.positions) == len(hierarchy.basis)
        widths = {
            node: label_width(monomial_label(hierarchy.basis[node], hierarchy.problem.variables))
            for node in part.positions
        }
        for (a, (ax, ay)), (b, (bx, by)) in combinations(part.positions.items(), 2):
            assert abs(ax - bx) >= (widths[a] + widths[b]) / 2 or abs(ay - by) >= NODE_HEIGHT
