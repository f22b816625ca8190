from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

from explorer import analyze, compare
from explorer.algebra.errors import InputError
from explorer.figures.canvas.inspection import inspect
from explorer.figures.export.julia import julia_script
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.methods import METHODS, Baseline
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.state.link_reading import state_of
from explorer.web.state.link_writing import link_of
from explorer.web.state.model import State
from explorer.web.state.transitions import with_options

EXAMPLE = examples()["example-3-6"].text
FAN = ("1,x1", "1,x2")


def test_every_chordal_extension_of_example_3_6_is_reached_and_five_are_minimal():
    start, minimal = analyze(EXAMPLE).to_networkx(0), []
    missing = list(nx.non_edges(start))
    for added in (set(added) for size in range(len(missing) + 1) for added in combinations(missing, size)):
        graph = nx.Graph([*start.edges, *added])
        reached = analyze(EXAMPLE, chords=[f"{a},{b}" for a, b in added], max_k=1).to_networkx(1)
        assert nx.is_chordal(reached) and all(reached.has_edge(*edge) for edge in graph.edges)
        assert (len(reached.edges) == len(graph.edges)) == nx.is_chordal(graph)
        if nx.is_chordal(graph) and not any(smaller < added for smaller in minimal):
            minimal.append(added)
    assert len(minimal) == 5


@pytest.mark.parametrize("k", [2, 7])
def test_a_chord_for_a_later_order_leaves_the_first_alone(k):
    report = analyze(EXAMPLE, chords=[f"x1,x2*x3@{k}"])
    assert report.cliques(1) == analyze(EXAMPLE).cliques(1)
    assert report.to_networkx(2).has_edge("x1", "x2*x3") and report.to_networkx().has_edge("x3", "x1*x2")
    assert analyze(EXAMPLE, chords=[f"x1,x2*x3@{k}"], max_k=1).stable_at is None


@pytest.mark.parametrize("chord", ["x1", "x1,x1", "1,x1,x2", "1,x1^5", "1,x1^5@9", "1,x1@0", "g1:1,x1", "h:follow"])
def test_a_wrong_chord_is_refused(chord):
    with pytest.raises(InputError, match=r"chord|monomial"):
        analyze(EXAMPLE, chords=[chord])


def test_a_chord_does_not_join_two_cliques_of_variables():
    with pytest.raises(InputError, match="joins x and z, and no clique of variables"):
        analyze("x^4 + y^4 + z^4 + x*y + y*z", chords=["x,z"], sparsity="both")


def test_a_comparison_starts_from_the_chords():
    assert compare(EXAMPLE, methods=["min-fill"], chords=[*FAN, "1,x3", "x1,x3"])["min-fill"].largest == 4


def test_a_chord_is_explained_compared_and_named_in_the_julia_script():
    hierarchy = build(parse(EXAMPLE), Options(chords=FAN[1:]))
    assert "chord of yours" in str(inspect(hierarchy, 0, 2, "e:0:2"))
    assert all(inspect(hierarchy, 0, 2, f"x:1:{position}") for position in range(6))
    assert "--chord is not carried over" in julia_script(hierarchy)
    baseline = Baseline(hierarchy.problem, hierarchy.options)
    patterns = {name: method.pattern(baseline, 1) for name, method in METHODS.items()}
    assert patterns["min-fill"].blocks == hierarchy.patterns[0].blocks


def test_chords_are_in_links_and_stay_for_as_long_as_their_nodes():
    options = Options(chords=FAN)
    state = State(Request(EXAMPLE, options))
    assert state_of(link_of(state)).request == state.request
    assert with_options(state, replace(options, extension="min-degree", max_k=1)).request.options.chords == FAN
    after = with_options(state, replace(options, basis="reduced"))
    assert not after.request.options.chords and "chords were dropped" in after.remarks[0]
