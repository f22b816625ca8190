"""What the canvas and the exports draw for each name of a graph. It always has the shape of a hierarchy."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final, Literal

from explorer.algebra.problem import Problem
from explorer.sparsity.cover import Cover, variable_graph
from explorer.sparsity.graph import CompleteGraph
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options

GraphName = int | Literal["variables"]
"""As in links and flags: a position in `Hierarchy.graphs`, or the graph of the variables."""
VARIABLES: Final = "variables"
_LARGEST_DRAWN_BLOCK = 10


@dataclass(frozen=True, eq=False)
class VariableSubject(Hierarchy):
    """The variable graph, with its chords as sparse order 1. It can be drawn before, or without, the term graphs."""

    following: Hierarchy | None = None
    """The user's hierarchy, once there is one."""

    @property
    def terms(self) -> Hierarchy | None:
        """The same, if its graphs are on these cliques."""
        return self.following if self.following and self.following.cover.graph else None

    @classmethod
    def of(cls, problem: Problem, options: Options, following: Hierarchy | None = None) -> VariableSubject:
        graph = (following and following.cover.graph) or variable_graph(problem, options)
        order, cliques = options.order_for(problem), graph.tree(1).cliques
        cover = Cover(cliques, (order,) * len(cliques), (), graph)
        return cls(problem, options, order, cover, graph.nodes, (graph,), ((),), None, following=following)


def position_of(name: GraphName) -> int:
    """Where the named graph is among the graphs of its `drawable`. A `VariableSubject` has only one."""
    return 0 if name == VARIABLES else name


def name_of(hierarchy: Hierarchy, graph: int) -> GraphName:
    """The name of the graph at this position of a `drawable`."""
    return VARIABLES if isinstance(hierarchy, VariableSubject) else graph


def drawable(hierarchy: Hierarchy, graph: GraphName) -> Hierarchy:
    """A hierarchy that has the named graph as it is drawn, at `position_of(graph)`.

    A large dense block is drawn as one region: its lines would say nothing, and there can be millions.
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
    """What the nodes and edges mean: `variables`, `dense` where all monomials are joined, or `terms`."""
    if isinstance(hierarchy, VariableSubject):
        return "variables"
    return "dense" if hierarchy.options.sparsity == "variables" else "terms"
