"""The SVG and TikZ figures."""

import subprocess
from itertools import combinations
from xml.etree import ElementTree

import pytest

from explorer.figures.export.tikz import formula
from explorer.figures.style import ACCENT, EVEN, ODD, text_width
from explorer.formats.examples import FAMILIES, examples

OPENING, BANDED = examples()["opening"].text, FAMILIES["broyden-banded"].text(7)
SVG = "{http://www.w3.org/2000/svg}"


def svg(cli, text, step):
    return ElementTree.fromstring(cli("export", text, "--format", "svg", "--step", step, "--max-k", 1).out)


@pytest.mark.parametrize(
    "text",
    ["variables θ p_max é Δ Α ж ϑ\nθ^4 + p_max^4 + é^2 + θ*p_max + Δ^2 + Α^2 + ж^2 + ϑ^2", "7", BANDED],
    ids=["letters", "one", "map"],
)
def test_the_tikz_compiles(cli, program, tmp_path, text):
    cli("export", text, "--format", "tikz", "--max-k", 1, "--output", tmp_path / "graph.tex")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "graph.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0
    assert (tmp_path / "graph.pdf").stat().st_size > 1000


@pytest.mark.parametrize(
    ("label", "latex"),
    [
        ("ΔΛ", r"\Delta \Lambda "),
        ("Α", r"\mathrm{A}"),
        ("é²", r"\acute{e}^{2}"),
        ("x₁,₂", "x_{1,2}"),
        ("a_b", r"a\_b"),
        ("ж", r"\mathrm{zhe}"),
    ],
)
def test_letters_in_tikz(label, latex):
    assert formula(label) == latex


def test_svg_draws_each_edge_in_the_colour_of_its_parity(cli):
    colours = [path.get("stroke") for path in svg(cli, OPENING, 0).iter(f"{SVG}path")]
    assert (colours.count(EVEN), colours.count(ODD)) == (9 + 1, 3 + 1)  # one more each in the legend


def test_svg_draws_each_clique_as_a_hull_and_as_a_block_to_scale(cli):
    root = svg(cli, OPENING, 2)
    assert [path.get("fill") for path in root.iter(f"{SVG}path")].count(ACCENT) == 6
    sides = [float(rect.get("width")) for rect in root.iter(f"{SVG}rect") if rect.get("fill") == ACCENT]
    assert [3 * side / sides[0] for side in sides] == pytest.approx([3, 3, 3, 3, 3, 2], abs=0.02)


def test_svg_of_a_large_graph_is_the_whole_map_with_legible_labels(cli):
    root = svg(cli, BANDED, 2)
    texts = list(root.iter(f"{SVG}text"))
    assert "All 120 monomials, as 64 sign types" in [text.text for text in texts]
    assert min(float(text.get("font-size")) for text in texts) >= 12
    links = [path for path in root.iter(f"{SVG}path") if path.get("stroke") == ODD]
    assert len({path.get("d") for path in links}) == 91 + 1
    assert sum(bool(path.get("stroke-dasharray")) for path in links) > 20
    labels = [(float(t.get("x")), float(t.get("y")), 12 * text_width(t.text)) for t in texts if t.get("paint-order")]
    assert len(labels) > 50
    for (ax, ay, a), (bx, by, b) in combinations(labels, 2):
        assert abs(ax - bx) >= (a + b) / 2 or abs(ay - by) >= 12
