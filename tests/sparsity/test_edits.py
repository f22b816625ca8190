import random
from dataclasses import replace
from itertools import combinations

import pytest

from explorer.formats.text.parser import parse
from explorer.sparsity.chordal import EXTENSION_RULES, triangulate
from explorer.sparsity.hierarchy import build
from explorer.sparsity.insertion import insert_edge
from explorer.sparsity.options import EXTENSIONS, Options
from explorer.sparsity.sketch import Sketch

RING = "minimize a^2*b^2 + b*c + c^2*d^2 + d^2*e^2 + e^2*a^2 subject to a^2 + b^2 <= 1; c^2 + d^2 = 1"


def with_edges(adjacency, edges):
    adjacency = [set(around) for around in adjacency]
    for u, v, *_ in edges:
        adjacency[u].add(v)
        adjacency[v].add(u)
    return adjacency


@pytest.mark.parametrize("extension", ["min-fill", "min-degree"])
def test_an_edge_gets_the_chords_that_extending_the_whole_graph_gives(extension):
    rng, with_chords = random.Random(0), 0
    for _ in range(300):
        pairs = list(combinations(range(size := rng.randint(6, 22)), 2))
        graph = with_edges([set() for _ in range(size)], rng.sample(pairs, rng.randint(size - 2, size + 8)))
        before = triangulate(graph, extension)
        graph = with_edges(graph, before.chords)
        u, v = rng.choice([(u, v) for u, v in pairs if v not in graph[u]])
        whole = triangulate(with_edges(graph, [(u, v)]), extension)
        insertion = insert_edge(graph, u, v, EXTENSION_RULES[extension])
        assert insertion.chords == whole.chords
        assert max(insertion.largest, len(before.tree.cliques[0])) == len(whole.tree.cliques[0])
        assert insert_edge(graph, u, v, EXTENSION_RULES[extension], cap=insertion.largest) == insertion
        assert insert_edge(graph, u, v, EXTENSION_RULES[extension], cap=insertion.largest - 1) is None
        with_chords += bool(whole.chords)
    assert with_chords > 50


@pytest.mark.parametrize("sparsity", ["terms", "both"])
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_sketch_foretells_the_blocks(extension, sparsity):
    problem, rng = parse(RING), random.Random(1)
    options = Options(order=2, max_k=1, extension=extension, sparsity=sparsity)
    hierarchy = build(problem, options)
    sketch = Sketch.of(hierarchy, 1)
    for _ in range(10):
        graph = rng.choice([0, 0, 1])
        sketch = sketch.joining(graph, tuple(rng.sample(hierarchy.graphs[graph].nodes, 2)))
        edited = build(problem, replace(options, edits=tuple(edit.text(problem) for edit in sketch.edits)))
        assert edited.patterns[0].largest == sketch.largest
    assert sketch.edits


def test_multipliers_follow_the_edits_only_when_asked():
    def multiplier(*edits):
        return build(parse(RING), Options(order=2, max_k=1, edits=edits)).multipliers[0][0]

    b_e = (1, 4)
    assert b_e not in multiplier() and multiplier("b*d,d*e") == multiplier()
    assert b_e in multiplier("b*d,d*e", "h:follow")
