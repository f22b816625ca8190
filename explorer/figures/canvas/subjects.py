"""Turns the name of a graph into something to draw, which is always a `Hierarchy` and a position among its graphs.

The graph of the variables is not among a hierarchy's graphs. It is wrapped as a hierarchy of its own, so that the same
code draws it, in the app and in exports.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final, Literal

from explorer.algebra.problem import Problem
from explorer.sparsity.cover import Cover, variable_graph
from explorer.sparsity.graph import CompleteGraph
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options

GraphName = int | Literal["variables"]
"""How links and flags name a graph: by its position in `Hierarchy.graphs`, or as the graph of the variables."""
VARIABLES: Final = "variables"
_LARGEST_DRAWN_BLOCK = 10
"""A dense block of more nodes is drawn without its edges."""


@dataclass(frozen=True, eq=False)
class VariableSubject(Hierarchy):
    """A hierarchy whose only graph is that of the variables, with its chordal extension as sparse order 1.

    It can be drawn before the graphs of monomials are built, or where they are too large to build.
    """

    following: Hierarchy | None = None
    """The real hierarchy of the same problem and options, once it is built. Its steps follow those of this graph."""

    @property
    def terms(self) -> Hierarchy | None:
        """The real hierarchy if its graphs of monomials are built on these cliques of variables, and otherwise None."""
        if self.following and self.following.cover.graph:
            return self.following
        return None

    @classmethod
    def of(cls, problem: Problem, options: Options, following: Hierarchy | None = None) -> VariableSubject:
        """Returns the problem's variable graph, ready to draw. It is taken from `following` if that has one."""
        graph = following.cover.graph if following else None
        if graph is None:
            graph = variable_graph(problem, options)
        order, cliques = options.order_for(problem), graph.tree(1).cliques
        cover = Cover(cliques, (order,) * len(cliques), (), graph)
        return cls(problem, options, order, cover, graph.nodes, (graph,), ((),), None, following=following)


def position_of(name: GraphName) -> int:
    """Returns the position of the named graph in the hierarchy that `drawable` returns for it."""
    if name == VARIABLES:
        return 0
    return name


def name_of(hierarchy: Hierarchy, graph: int) -> GraphName:
    """Returns the name of the graph at this position, in a hierarchy that `drawable` returned."""
    if isinstance(hierarchy, VariableSubject):
        return VARIABLES
    return graph


def drawable(hierarchy: Hierarchy, graph: GraphName) -> Hierarchy:
    """Returns a hierarchy that has the named graph, as it is drawn, at `position_of(graph)`.

    A large dense block loses its edges, and is drawn as one region: they would say nothing, and there can be millions.
    """
    if isinstance(hierarchy, VariableSubject):
        return hierarchy
    if graph == VARIABLES:
        return VariableSubject.of(hierarchy.problem, hierarchy.options, hierarchy)
    sequence = hierarchy.graphs[graph]
    if isinstance(sequence, CompleteGraph) and len(sequence.nodes) > _LARGEST_DRAWN_BLOCK:
        graphs = (*hierarchy.graphs[:graph], sequence.without_edges, *hierarchy.graphs[graph + 1 :])
        return replace(hierarchy, graphs=graphs)
    return hierarchy


def kind_of(hierarchy: Hierarchy) -> str:
    """Returns the kind of graph that the hierarchy has.

    It is `variables` where the nodes are variables, `dense` where they are monomials that are all joined, and `terms`
    where they are monomials that term sparsity joins.
    """
    if isinstance(hierarchy, VariableSubject):
        return "variables"
    if hierarchy.options.sparsity == "variables":
        return "dense"
    return "terms"
