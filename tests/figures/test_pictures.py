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
from explorer.figures.canvas.layout.packing import Cell, treemap
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.picture import Picture
from explorer.figures.canvas.places import LEVELS
from explorer.figures.style import NODE_HEIGHT, SMALLEST_FONT
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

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
        assert sorted(node for place in picture.places for node in place.members) == list(range(len(graph.nodes)))
        home = {node: number for number, place in enumerate(picture.places) for node in place.members}
        joined = {frozenset((home[u], home[v])) for u, v in graph.edges if home[u] != home[v]}
        assert {frozenset(link[:2]) for link in picture.outline.links} == joined
        if level == "map":
            types = [{parities(graph.nodes[node]) for node in place.members} for place in picture.places]
            assert [place.copies for place in picture.places] == list(map(len, types))
            assert sum(map(len, types)) == len(set(map(parities, graph.nodes)))
        elif picture.room * SMALLEST_FONT**2 <= USUAL[0] * USUAL[1]:
            (frame,), widths = layout(picture.outline, [USUAL]), picture.outline.widths
            for (a, (ax, ay)), (b, (bx, by)) in combinations(enumerate(frame.points), 2):
                assert max(2 * abs(ax - bx) / (widths[a] + widths[b]), abs(ay - by) / NODE_HEIGHT) >= SMALLEST_FONT


def test_repeated_shapes_are_drawn_once_with_their_count():
    hierarchy = build(parse(FAMILIES["f_n"].text(25)), Options())
    picture = Picture.of(hierarchy, 0, part_of(hierarchy, 0), "map")
    assert "x₁x₂ ×300" in picture.labels
    key, opened = f"g:{picture.places[picture.labels.index('x₁x₂ ×300')].members[0]}:0", []
    while key:
        part = part_of(hierarchy, 0, key)
        opened, key = [*opened, *part.nodes], part.following
    assert [hierarchy.basis[node] for node in opened] == list(combinations(range(25), 2))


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
    cells = treemap(weights, Cell(0, 0, 300, 200))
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
