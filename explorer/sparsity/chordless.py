"""The blocks that term sparsity would give without chords. The Learn page uses them to show why chords help."""

from dataclasses import replace

import networkx as nx

from explorer.sparsity.chordal import CliqueTree, Triangulation
from explorer.sparsity.graph import GraphSequence
from explorer.sparsity.hierarchy import Hierarchy


def without_chords(hierarchy: Hierarchy) -> Hierarchy:
    """Returns a hierarchy of one sparse order, whose blocks are the maximal cliques of the term graph G₀ itself.

    The problem must have no constraints, and one clique of variables.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> without_chords(build(parse("x^2 + y^2 + z^2 + x + x*y + y*z + z"))).patterns[0].sizes
    [[2, 2, 2, 2]]
    """
    (graph,) = hierarchy.graphs
    edges = {(edge.u, edge.v): edge for edge in graph.edges_at(0)}
    network = nx.empty_graph(len(graph.nodes))
    network.add_edges_from(edges)
    cliques = sorted((tuple(sorted(clique)) for clique in nx.find_cliques(network)), key=lambda c: (-len(c), c))
    unchanged = Triangulation((), tuple(network), CliqueTree(tuple(cliques), ()))
    return replace(hierarchy, graphs=(GraphSequence(graph.nodes, edges, (unchanged,), {}),), multipliers=((),))
