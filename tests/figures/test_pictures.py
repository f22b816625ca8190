"""Layouts and pictures, against the graphs that they show."""

import os
import subprocess
import sys
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.layout.frames import USUAL, Outline, layout
from explorer.figures.canvas.layout.packing import Rectangle, treemap
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.picture import Picture, levels_for
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.places import LEVELS
from explorer.figures.canvas.stops import stops_of
from explorer.figures.canvas.subjects import VARIABLES, drawable, position_of
from explorer.figures.style import NODE_HEIGHT, SMALLEST_FONT
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import EXTENSIONS, Options

TEXTS = {name: example.text for name, example in examples().items()}
TEXTS |= {f"{name}-{n}": FAMILIES[name].text(n) for name in FAMILIES for n in (4, 8)}
TEXTS |= {"constant": "7", "folded": FAMILIES["f_n"].text(25), "chain": FAMILIES["modified-rosenbrock"].text(40)}


def hierarchy_of(name):
    return build(parse(TEXTS[name]), Options(max_k=2))


def parities(monomial):
    return frozenset(variable for variable, exponent in Counter(monomial).items() if exponent % 2)


@pytest.mark.parametrize("name", TEXTS)
def test_every_monomial_and_edge_is_in_the_picture_and_boxes_that_fit_do_not_overlap(name):
    hierarchy = hierarchy_of(name)
    graph = hierarchy.graphs[0]
    for level in LEVELS:
        picture = Picture.of(hierarchy, 0, part_of(hierarchy, 0), level)
        placed = [node for place in picture.places for node in place.members]
        assert sorted(placed + picture.unlinked) == list(range(len(graph.nodes)))
        assert len(picture.unlinked) not in range(1, 13)
        home = {node: number for number, place in enumerate(picture.places) for node in place.members}
        joined = {frozenset((home[u], home[v])) for u, v in graph.edges if home[u] != home[v]}
        assert {frozenset(link[:2]) for link in picture.outline.links} == joined
        if level == "map":
            types = [{parities(graph.nodes[node]) for node in place.members} for place in picture.places]
            assert [place.copies for place in picture.places] == list(map(len, types))
            assert sum(map(len, types)) + len({parities(graph.nodes[n]) for n in picture.unlinked}) == len(
                set(map(parities, graph.nodes))
            )
        elif picture.room * SMALLEST_FONT**2 <= USUAL[0] * USUAL[1]:
            (frame,), widths = layout(picture.outline, [USUAL]), picture.outline.widths
            for (a, (ax, ay)), (b, (bx, by)) in combinations(enumerate(frame.points), 2):
                assert max(2 * abs(ax - bx) / (widths[a] + widths[b]), abs(ay - by) / NODE_HEIGHT) >= SMALLEST_FONT


def opened_by_the_page(hierarchy, key):
    nodes = []
    while key:
        part = part_of(hierarchy, 0, key)
        nodes, key = [*nodes, *part.nodes], part.following
    return [hierarchy.basis[node] for node in nodes]


def test_repeated_shapes_are_drawn_once_with_their_count():
    text = "sum(x[i]^4 for i in 1:25) + sum(sum(x[i]*x[j] for j in i+1:25) for i in 1:24)"
    hierarchy = build(parse(f"{text} + 1"), Options(max_k=1))
    picture = Picture.of(hierarchy, 0, part_of(hierarchy, 0), "map")
    stack = picture.places[picture.labels.index("300 like x₁x₂")]
    assert opened_by_the_page(hierarchy, f"g:{stack.members[0]}:0") == list(combinations(range(25), 2))
    assert "1, x₁², …" in picture.labels


def test_unlinked_monomials_become_a_counter_which_opens():
    hierarchy = build(parse("sum(x[i]^4 - x[i] for i in 1:25) + 1"), Options(max_k=1))
    assert len(Picture.of(hierarchy, 0, part_of(hierarchy, 0), "monomials").unlinked) == 300
    assert inspect(hierarchy, 0, 0, "u:0").title.startswith("300 monomials with no edge")
    assert opened_by_the_page(hierarchy, "u:0:0") == list(combinations(range(25), 2))
    assert inspect(hierarchy_of("opening"), 0, 0, "u:0") is None


@pytest.mark.parametrize(
    ("text", "levels"),
    [
        (FAMILIES["broyden-tridiagonal"].text(20), ("monomials",)),
        ("sum(x[i]*x[i+1] + x[i]^2 for i in 1:400) + x[401]^2", ("monomials",)),
        (FAMILIES["broyden-banded"].text(7), ("monomials", "map")),
    ],
    ids=["231 as 211", "401 as 401", "120 as 64"],
)
def test_the_map_is_offered_only_where_it_simplifies(text, levels):
    hierarchy = build(parse(text), Options(max_k=1))
    assert levels_for(hierarchy, 0, part_of(hierarchy, 0)) == levels


def positions(hierarchy):
    picture = Picture.of(hierarchy, 0, part_of(hierarchy, 0), "monomials")
    (frame,) = layout(picture.outline, [USUAL])
    found = {node: point for place, point in zip(picture.places, frame.points, strict=True) for node in place.members}
    assert found.keys() >= {end for ends in hierarchy.graphs[0].edges for end in ends}
    assert len(set(frame.points)) == len(frame.points)
    return found


@pytest.mark.parametrize("name", ["opening", "example-3-6", "broyden-banded-4", "rosenbrock-8"])
def test_another_extension_moves_no_node(name):
    usual, *others = (positions(build(parse(TEXTS[name]), Options(extension=rule))) for rule in EXTENSIONS)
    assert all(other.items() >= usual.items() for other in others)


def test_an_edit_takes_a_node_out_of_the_counter_and_moves_no_other():
    problem = parse("sum(x[i]^4 - x[i] for i in 1:8) + 1")
    before, after = (positions(build(problem, Options(max_k=1, edits=edits))) for edits in ((), ("x1*x2,x3",)))
    assert after.items() > before.items()


@pytest.mark.parametrize("name", ["opening", "broyden-banded-4", "randpoly2-4"])
def test_show_me_lights_a_cycle_that_had_no_chord(name):
    hierarchy, position, cycles = hierarchy_of(name), 0, 0
    edges = list(hierarchy.graphs[0].edges)
    while note := inspect(hierarchy, 0, 2, f"w:2:{position}"):
        position += 1
        if note.nodes:
            chord = tuple(map(int, note.lines[0].parts[1].select.split(":")[1:]))
            before = nx.Graph(edges[: edges.index(chord)]).subgraph(note.nodes)
            assert nx.is_isomorphic(before, nx.cycle_graph(max(4, len(note.nodes))))
            assert set(chord) < set(note.nodes)
            assert nx.utils.edges_equal(before.edges, note.edges)
            cycles += 1
    assert cycles >= position / 2


MODEL = "minimize a*b + b*c^3 + d^2*e\nsubject to\nring: c^2 + d^2 + a <= 1\ne^2 <= 1"


def test_the_stops_lead_from_the_variables_into_a_clique():
    def labels(graph, **options):
        hierarchy = drawable(build(parse(MODEL), Options(max_k=1, **options)), graph)
        return [(stop.label, stop.graph) for stop in stops_of(hierarchy, position_of(graph))][:4]

    above = [("variables", VARIABLES), ("cliques", VARIABLES)]
    assert labels(0)[:2] == [("G₀ = SE(G₀)", 0), ("G₁", 0)]
    assert labels(VARIABLES, sparsity="both") == [*above, ("G₀ = SE(G₀)", 0), ("G₁", 0)]
    assert labels(3, sparsity="variables") == [*above, ("block", 3)]
    assert labels(1, sparsity="both") == [*above, ("start", 1), ("F₁", 1)]


def test_a_constraint_lights_its_edges_in_the_variable_graph():
    hierarchy = drawable(build(parse(MODEL), Options(sparsity="both")), VARIABLES)
    names, ring = hierarchy.problem.variables, [part.name for part in hierarchy.problem.sources].index("ring")
    note = inspect(hierarchy, 0, 0, f"s:{ring}")
    assert {names[u] + names[v] for u, v in note.edges} == {"ac", "ad", "cd"}


def test_a_large_dense_block_is_drawn_without_its_edges_or_a_counter():
    hierarchy = drawable(build(parse(MODEL), Options(order=3, sparsity="variables")), 0)
    picture = Picture.of(hierarchy, 0, part_of(hierarchy, 0), "monomials")
    assert (len(picture.places), picture.outline.links, picture.unlinked) == (20, (), [])


def test_a_pinned_graph_is_matched_by_the_names_of_its_variables():
    current = build(parse("y^4 + z^4 + y*z"), Options(basis="standard"))
    pairing = Pairing.of(current, 0, build(parse("x^4 + y^4 + x*y"), Options(basis="standard")))
    data, picture = pairing.data(), Picture.of(current, 0, part_of(current, 0), "monomials", pairing)
    pinned = [data["scene"]["labels"][node] if node >= 0 else None for node in data["nodes"]]
    assert list(zip(picture.labels, pinned, strict=True)) == [
        *(("1", "1"), ("y", "y"), ("z", None), ("y²", "y²"), ("yz", None), ("z²", None)),
        *(("x", "x"), ("x²", "x²"), ("yx", "xy")),
    ]


def test_parts_hold_what_their_keys_name():
    hierarchy = hierarchy_of("broyden-banded-4")
    nodes, graph = hierarchy.basis, nx.Graph(list(hierarchy.graphs[0].edges))

    def opened(key):
        return set(part_of(hierarchy, 0, key).nodes)

    def like(node):
        return {other for other in range(len(nodes)) if parities(nodes[other]) == parities(nodes[node])}

    assert (opened("d:2"), opened("l:0:2"), opened("n:7")) == (like(2), like(0) | like(2), {7, *graph[7]})
    assert opened("p:0") == max(nx.connected_components(graph), key=len)
    for key in ("d:999", "c:9:0", "p:99", "g:0:5", "l:1", "q", "d:-1", "d:²"):
        assert (part_of(hierarchy, 0, key).key, len(opened(key))) == ("", len(nodes))


def test_the_walk_meets_each_new_edge_once():
    hierarchy, met = hierarchy_of("opening"), []
    while note := inspect(hierarchy, 0, 0, f"w:0:{len(met)}"):
        met.append([part.select for part in note.lines[0].parts if not isinstance(part, str)])
    assert sorted(key for keys in met for key in keys) == sorted(
        f"e:{e.u}:{e.v}" for e in hierarchy.graphs[0].edges_at(0)
    )


@settings(max_examples=25)
@given(st.integers(1, 30), st.floats(0, 0.6), st.integers(0, 99), st.booleans())
def test_any_graph_stays_in_its_frame(count, density, seed, is_map):
    links = tuple((u, v, (u + v) % 4) for u, v in nx.gnp_random_graph(count, density**2, seed).edges)
    areas = tuple(1 + (node * seed) % 9 for node in range(count)) if is_map else ()
    for frame in layout(Outline((2.5,) * count, areas, links)):
        assert len(set(frame.points)) == count
        assert all(0 < x < frame.width and 0 < y < frame.height for x, y in frame.points)


@given(st.lists(st.integers(1, 500), min_size=1, max_size=20))
def test_a_treemap_shares_its_cell_by_weight(weights):
    weights.sort(reverse=True)
    cells = treemap(weights, Rectangle(0, 0, 300, 200))
    assert [c.width * c.height for c in cells] == pytest.approx([60_000 * w / sum(weights) for w in weights])
    for a, b in combinations(cells, 2):
        across = min(a.x + a.width, b.x + b.width) - max(a.x, b.x)
        assert min(across, min(a.y + a.height, b.y + b.height) - max(a.y, b.y)) < 1e-6


def test_the_same_problem_gives_the_same_figure_in_any_process(cli):
    text = TEXTS["randpoly2-4"]
    command = [sys.executable, "-c", "from explorer.cli import main; main(['export', '-', '--format', 'svg'])"]
    other = subprocess.run(
        command, input=text.encode(), capture_output=True, env=os.environ | {"PYTHONHASHSEED": "7"}, check=True
    )
    assert other.stdout.decode() == cli("export", text, "--format", "svg").out


@pytest.mark.parametrize("name", ["opening", "example-3-6", "example-5-4", "rosenbrock-ball"])
def test_the_wide_frames_have_one_arrangement(name):
    hierarchy = build(parse(examples()[name].text))
    usual, wide, _ = layout(Picture.of(hierarchy, 0, part_of(hierarchy, 0), "monomials").outline)
    for (x, y), (other_x, other_y) in zip(usual.points, wide.points, strict=True):
        assert (x / usual.width, y / usual.height) == pytest.approx(
            (other_x / wide.width, other_y / wide.height), abs=0.08
        )


def test_the_maximal_extension_has_no_elimination_to_select():
    problem = parse("x^6 + y^6 - 3*x^4*y + 2*y + 1")
    by_fill, maximal = (build(problem, Options(extension=name)) for name in ("min-fill", "maximal"))
    for position in range(len(maximal.basis)):
        assert inspect(by_fill, 0, 2, f"x:1:{position}").title.startswith(f"Elimination {position + 1} of")
        assert inspect(maximal, 0, 2, f"x:1:{position}") is None
