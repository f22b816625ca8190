"""The SVG and TikZ figures."""

import re
import subprocess
from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

from explorer.figures.export.files import FORMATS, Subject
from explorer.figures.export.tex_text import formula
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


def pages_of(source, program, folder):
    (folder / "graph.tex").write_text(source)
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "graph.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    return int(re.search(rb"Output written on graph.pdf \((\d+) page", log)[1])


def edges_in(tikz):
    """The style of each edge, by the names of its ends."""
    found = re.findall(r"\\path\[([\w ]+(?:edge|chord))\b.*?\] \((\w+)\) .*\((\w+)\);", tikz)
    return {frozenset(ends): role for role, *ends in found}


def words(root):
    return [text.text for text in root.iter(f"{SVG}text")]


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [[LETTERS], ["7"], [FAMILIES["broyden-banded"].text(5)], [MODEL, "--sparsity", "both", "--graph", "variables"]],
    ids=["letters", "one", "map", "variables"],
)
def test_the_tikz_compiles(cli, program, tmp_path, arguments):
    assert pages_of(cli("export", *arguments, "--format", "tikz", "--max-k", 1).out, program, tmp_path) == 1


@pytest.mark.slow
def test_the_beamer_file_compiles_to_a_page_for_each_step(cli, program, tmp_path):
    source = cli("export", OPENING, "--format", "beamer").out
    overlays = source.split(r"\begin{tikzpicture}")[1].split(r"\only<")[1:]
    # G₀, G₁, SE(G₁), G₂ and stable.
    assert pages_of(source, program, tmp_path) == len(overlays) == 5
    graphs = [nx.parse_graphml(cli("export", OPENING, "--format", "graphml", "--step", s).out) for s in (0, 2, 3, 4, 5)]
    assert [len(edges_in(overlay)) for overlay in overlays] == [graph.size() for graph in graphs]
    assert source.count(r"\coordinate") == 10


def test_tikz_names_its_nodes_and_styles(cli):
    source = cli("export", OPENING, "--format", "tikz", "--only", "graph", "--step", 2, "--edit", "x,y").out
    names = re.findall(r"\\coordinate \((\w+)\)", source)
    assert sorted(names) == ["1", "x", "x2", "x2y", "x3", "xy", "xy2", "y", "y2", "y3"]
    edges = edges_in(source)
    assert len(edges) == 14
    assert (edges[frozenset(["y", "x2"])], edges[frozenset(["x", "y"])]) == ("bold odd chord", "bold odd added edge")
    assert re.search(r"\((x|y)\) to\[bend (left|right)=.*\((x|y)\);", source)
    assert r"(x2y) at (x2y) {$x^{2}y$};" in source
    assert set(re.findall(r"(?:node|path)\[([\w ]+)", source)) == set(re.findall(r"  ([\w ]+)/\.style", source))


def test_a_figure_for_a_paper_is_one_part_with_no_captions(cli):
    graph, matrix = (svg(cli, OPENING, 2, "--only", part) for part in ("graph", "matrix"))
    monomials = ["1", "x", "y", "x²", "xy", "y²", "x³", "x²y", "xy²", "y³"]
    assert (words(graph), words(matrix)) == (monomials, monomials * 2)
    refused = cli("export", OPENING, "--format", "graphml", "--only", "graph")
    assert (refused.code, "svg, tikz and beamer" in refused.err) == (2, True)


def test_cliques_that_would_bury_each_other_are_drawn_as_their_tree():
    def drawn(text, **view):
        hierarchy = build(parse(text), Options(sparsity="variables"))
        (graph,) = Subject(hierarchy, "variables", 2, only="graph", **view).drawing.still().shapes
        return hierarchy.variable_cliques, graph.shapes

    lattice = "sum(x[i,j]*x[i+1,j] + x[j,i]*x[j,i+1] for i in 1:5 for j in 1:6)"
    cliques, shapes = drawn(lattice)
    tree = nx.Graph(shape.ends for shape in shapes if shape.role == "tree link")
    assert nx.is_tree(tree)
    assert [shape.text for shape in shapes if shape.role == "count"] == [str(len(clique)) for clique in cliques]
    for variable in range(36):
        assert nx.is_connected(tree.subgraph(n for n, clique in enumerate(cliques) if variable in clique))
    roles = Counter(shape.role for shape in drawn(lattice, level="monomials", select="c:1:0")[1])
    assert (roles["vertex"], roles["hull"], roles["chosen hull"]) == (36, 0, 1)
    cliques, shapes = drawn(examples()["long-chain"].text)
    assert [shape.role for shape in shapes].count("hull") == len(cliques)


def test_a_missing_edge_says_so_and_has_no_dashes():
    (graph,) = Subject(build(parse(OPENING)), 0, 2, select="e:1:2", only="graph").drawing.still().shapes
    assert [shape.stroke.dashes for shape in graph.shapes if shape.role == "missing edge"] == [[], []]
    assert "no edge" in [getattr(shape, "text", "") for shape in graph.shapes]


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
