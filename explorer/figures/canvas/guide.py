"""The graph that decides where nodes stand, so that an extension, an edit or a later order does not move them."""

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
"""In nodes and edges. The web process grows the guide itself. A hierarchy with more edges is guided by G₁ alone."""
_ROOM_FOR_LATECOMERS = 24

_USUAL_GRAPHS: WeakKeyDictionary[Hierarchy, tuple[GraphSequence, ...]] = WeakKeyDictionary()


def guide_of(hierarchy: Hierarchy, graph: int) -> GraphSequence:
    """The same graph under the usual extension and without edits. Of a long hierarchy, only G₁: that is drawn first.

    A graph is its own guide where that is too large to grow, or leaves out more nodes than could be fitted in.
    """
    own = hierarchy.graphs[graph]
    if hierarchy not in _USUAL_GRAPHS:
        _USUAL_GRAPHS[hierarchy] = _usual_graphs(hierarchy)
    guide = _USUAL_GRAPHS[hierarchy][graph]
    if guide is own or not guide.edges:
        return own
    aside = set(atlas_of(guide).unlinked("monomials"))
    latecomers = aside & atlas_of(own).linked
    return guide if len(latecomers) <= max(_ROOM_FOR_LATECOMERS, len(guide.nodes) - len(aside)) else own


def edge_count(hierarchy: Hierarchy) -> int:
    return sum(len(graph.edges) for graph in hierarchy.graphs)


def _usual_graphs(hierarchy: Hierarchy) -> tuple[GraphSequence, ...]:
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
    return GraphSequence(graph.nodes, {(edge.u, edge.v): edge for edge in graph.edges_at(chordal_step(1))}, (), {})


def unlinked_of(hierarchy: Hierarchy, graph: int, level: Level) -> list[int]:
    """The nodes that the counter of this graph stands for."""
    return atlas_of(guide_of(hierarchy, graph)).unlinked(level, atlas_of(hierarchy.graphs[graph]).linked)
