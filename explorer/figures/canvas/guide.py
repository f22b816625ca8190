"""Chooses the guide of a graph: the graph from which the positions of its nodes are computed.

The guide is the same graph under the default chordal extension and without the user's edits. Nodes therefore stay where
they are when the user changes the extension, makes an edit, or goes on to a later sparse order.

The nodes that have no edge in the guide are not drawn one by one: a single counter stands for them. A latecomer is such
a node that does have an edge in the user's own graph, and so must be fitted into the picture afterwards.
"""

from dataclasses import replace
from weakref import WeakKeyDictionary

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limited, limits
from explorer.figures.canvas.places import Level, atlas_of
from explorer.figures.canvas.subjects import kind_of
from explorer.sparsity.graph import GraphSequence
from explorer.sparsity.hierarchy import Hierarchy, grow
from explorer.sparsity.options import Options
from explorer.sparsity.steps import chordal_step

LARGEST_GUIDE = 10_000
"""The most nodes, and the most edges, for which a guide is built. It is low, since the web process builds it itself.

A hierarchy with more edges is guided by G₁ alone.
"""
_ROOM_FOR_LATECOMERS = 24
"""This many latecomers fit into any picture. A larger picture takes as many as it has nodes."""

_USUAL_GRAPHS: WeakKeyDictionary[Hierarchy, tuple[GraphSequence, ...]] = WeakKeyDictionary()


def guide_of(hierarchy: Hierarchy, graph: int) -> GraphSequence:
    """Returns the graph whose layout `hierarchy.graphs[graph]` uses.

    A graph is its own guide where the usual guide is too large to build, has no edge, or leaves too many latecomers.
    """
    own = hierarchy.graphs[graph]
    if hierarchy not in _USUAL_GRAPHS:
        _USUAL_GRAPHS[hierarchy] = _usual_graphs(hierarchy)
    guide = _USUAL_GRAPHS[hierarchy][graph]
    if guide is own or not guide.edges:
        return own
    in_counter = set(atlas_of(guide).unlinked("monomials"))
    latecomers = in_counter & atlas_of(own).linked
    if len(latecomers) > max(_ROOM_FOR_LATECOMERS, len(guide.nodes) - len(in_counter)):
        return own
    return guide


def edge_count(hierarchy: Hierarchy) -> int:
    """Returns the number of edges in all graphs of the hierarchy, at the last step."""
    return sum(len(graph.edges) for graph in hierarchy.graphs)


def _usual_graphs(hierarchy: Hierarchy) -> tuple[GraphSequence, ...]:
    """Returns the hierarchy's graphs under the default extension and without edits, or its own if those are too large.

    The graphs of a hierarchy with many edges are cut off at G₁, which is drawn before the later orders are built.
    """
    if kind_of(hierarchy) != "terms":
        return hierarchy.graphs
    own, options = hierarchy.graphs, replace(hierarchy.options, extension=Options().extension, edits=(), chords=())
    is_usual = options == hierarchy.options
    if hierarchy.last_k > 1 and edge_count(hierarchy) > LARGEST_GUIDE:
        own, options = tuple(map(_first_order, own)), replace(options, max_k=1)
    if is_usual or sum(len(graph.nodes) for graph in own) > LARGEST_GUIDE:
        return own
    try:
        with limited(replace(limits(), edges=LARGEST_GUIDE)):
            return grow(hierarchy.problem, options, hierarchy.basis, cover=hierarchy.cover).require_complete().graphs
    except LimitError:
        return own


def _first_order(graph: GraphSequence) -> GraphSequence:
    """Returns the graph with only the edges of G₁, and without its cliques."""
    return GraphSequence(graph.nodes, {(edge.u, edge.v): edge for edge in graph.edges_at(chordal_step(1))}, (), {})


def unlinked_of(hierarchy: Hierarchy, graph: int, level: Level) -> list[int]:
    """Returns the nodes that the counter of this graph stands for, which leaves out the latecomers."""
    return atlas_of(guide_of(hierarchy, graph)).unlinked(level, atlas_of(hierarchy.graphs[graph]).linked)
