"""The SVG and TikZ figures."""

import re
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import pytest

from explorer.figures.export.files import FORMATS, Subject
from explorer.figures.export.tikz import formula
from explorer.figures.style import ACCENT, EVEN, GOLD, ODD, PLAIN, THEMES, text_width
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

OPENING, BANDED = examples()["opening"].text, FAMILIES["broyden-banded"].text(7)
SVG = "{http://www.w3.org/2000/svg}"


MODEL = "minimize a*b + b*c^3 + d^2*e\nsubject to\nmy_ring: c^2 + d^2 + a <= 1\ne^2 <= 1"
LETTERS = "variables θ p_max é Δ Α ж ϑ\nθ^4 + p_max^4 + é^2 + θ*p_max + Δ^2 + Α^2 + ж^2 + ϑ^2"


def svg(cli, text, step, *options):
    return ElementTree.fromstring(cli("export", text, "--format", "svg", "--step", step, "--max-k", 1, *options).out)


def graph_of(root, side=0):
    """The groups of a page are its graphs, and then its matrix and its legend."""
    return root.findall(f"{SVG}g")[side]


def words(root):
    return [text.text for text in root.iter(f"{SVG}text")]


@pytest.mark.parametrize(
    "arguments",
    [[LETTERS], ["7"], [FAMILIES["broyden-banded"].text(5)], [MODEL, "--sparsity", "both", "--graph", "variables"]],
    ids=["letters", "one", "map", "variables"],
)
def test_the_tikz_compiles(cli, program, tmp_path, arguments):
    cli("export", *arguments, "--format", "tikz", "--max-k", 1, "--output", tmp_path / "graph.tex")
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
        ("%{$}", r"\%\{\$\}"),
        ("ж", r"\mathrm{zhe}"),
    ],
)
def test_letters_in_tikz(label, latex):
    assert formula(label) == latex


def test_svg_draws_each_edge_in_the_colour_of_its_parity(cli):
    colours = [path.get("stroke") for path in graph_of(svg(cli, OPENING, 0)).iter(f"{SVG}path")]
    assert (colours.count(EVEN), colours.count(ODD)) == (9, 3)


def test_svg_draws_each_clique_as_a_hull_and_as_a_block_to_scale(cli):
    root = svg(cli, OPENING, 2)
    assert [path.get("fill") for path in root.iter(f"{SVG}path")].count(ACCENT) == 6
    sides = [float(rect.get("width")) for rect in root[-1].iter(f"{SVG}rect") if rect.get("fill") == ACCENT]
    assert [3 * side / sides[0] for side in sides] == pytest.approx([3, 3, 3, 3, 3, 2], abs=0.02)


def test_svg_of_a_large_graph_is_the_whole_map_with_legible_labels(cli):
    root = svg(cli, BANDED, 2)
    texts = list(root.iter(f"{SVG}text"))
    assert "All 120 monomials, as 64 sign types" in [text.text for text in texts]
    assert min(float(text.get("font-size")) for text in texts) >= 12
    links = [path for path in graph_of(root).iter(f"{SVG}path") if path.get("stroke") == ODD]
    assert len({path.get("d") for path in links}) == 91
    assert sum(bool(path.get("stroke-dasharray")) for path in links) > 20
    labels = [(float(t.get("x")), float(t.get("y")), 12 * text_width(t.text)) for t in texts if t.get("paint-order")]
    (counter,) = (re.fullmatch(r"\+ (\d+) monomials with no edge", t) for t in words(graph_of(root)) if "+" in t)
    assert len(labels) == 64 - int(counter[1])
    for (ax, ay, a), (bx, by, b) in combinations(labels, 2):
        assert abs(ax - bx) >= (a + b) / 2 or abs(ay - by) >= 12


def test_svg_of_the_variable_graph_has_hulls_and_no_parity(cli):
    root = svg(cli, MODEL, 2, "--sparsity", "both", "--graph", "variables")
    paths = list(graph_of(root).iter(f"{SVG}path"))
    # The products are ab, bc and de. The ring alone joins a, c and d.
    assert [path.get("stroke") for path in paths] == [ACCENT] * 3 + [THEMES["light"]["ink"]] * 3 + [PLAIN] * 3
    widths = [float(path.get("stroke-width")) for path in paths]
    assert min(widths[3:6]) >= 2 * max(widths[6:])
    assert not {EVEN, ODD} & {colour for shape in root.iter() for colour in shape.attrib.values()}
    assert set("abcde") < set(words(graph_of(root)))


def test_svg_of_a_dense_block_is_one_region(cli):
    root = svg(cli, MODEL, 2, "--sparsity", "variables", "--order", 3)
    assert [path.get("fill") for path in graph_of(root).iter(f"{SVG}path")] == [ACCENT]
    assert len(words(graph_of(root))) == 20


def test_a_figure_carries_its_polynomial_and_a_name_of_its_own():
    def subject(text, step=2, **options):
        return Subject(build(parse(text), Options(**options)), 0, step)

    assert "Minimize x⁶ + y⁶ − 3x⁴y + 2y + 1" in words(ElementTree.fromstring(FORMATS["svg"].write(subject(OPENING))))
    subjects = [subject(OPENING), subject(OPENING, 3), subject(f"{OPENING} s.t. x <= 1"), subject(OPENING, max_k=1)]
    names = {format_.name_for(each) for each in subjects for format_ in (FORMATS["svg"], FORMATS["tikz"])}
    assert len(names) == 8
    assert all(re.fullmatch(r"x6-y6-x4y_\w{4}_(G1|SE-G1)\.(svg|tex)", name) for name in names)


def test_a_comparison_has_both_graphs_on_the_same_positions_and_marks_what_differs():
    pinned, current = (build(parse(OPENING), Options(extension=rule)) for rule in ("min-fill", "maximal"))
    subject = Subject(current, 0, 2, pinned=pinned, outcomes=(("bound before",), ("bound now",)))
    root = ElementTree.fromstring(FORMATS["svg"].write(subject))
    sides = [graph_of(root, side) for side in (0, 1)]
    left, right = ([(t.text, t.get("x"), t.get("y")) for t in side.iter(f"{SVG}text")] for side in sides)
    assert left == right
    assert [[path.get("stroke") for path in side.iter(f"{SVG}path")].count(GOLD) for side in sides] == [0, 21 - 13]
    assert {"Pinned: min-fill extension", "Now: maximal extension", "bound before", "bound now"} < set(words(root))


def test_a_figure_of_an_opened_part_holds_that_part_and_its_selection():
    subject = Subject(build(parse(OPENING)), 0, 2, focus="p:1", select="n:6")
    root = ElementTree.fromstring(FORMATS["svg"].write(subject))
    part = ["x", "xy", "x³", "xy²"]
    assert (words(graph_of(root)), words(graph_of(root, 1))) == (part, part * 2)
    assert [rect.get("stroke") for rect in graph_of(root).iter(f"{SVG}rect")].count(ACCENT) == 1
    assert "nan" not in ElementTree.tostring(root, "unicode")
