"""Converts one step of a graph into a networkx graph."""

import networkx as nx

from explorer.algebra.monomial import times
from explorer.algebra.printing import monomial_text
from explorer.figures.canvas.subjects import VARIABLES, GraphName, drawable, position_of
from explorer.figures.style import parity_of
from explorer.sparsity.chordal import check_edges
from explorer.sparsity.hierarchy import Hierarchy


def network(hierarchy: Hierarchy, graph: GraphName, step: int) -> nx.Graph:
    """Returns a graph at one step. Its nodes are positions in the basis, each with its monomial as `label`.

    Each edge has the `step` and the `origin` that made it. Between monomials it also has its `product` and `parity`.
    """
    if graph == VARIABLES:
        hierarchy = drawable(hierarchy, graph)
    sequence, names = hierarchy.graphs[position_of(graph)], hierarchy.problem.variables
    check_edges(len(sequence.edges))
    found = nx.Graph()
    for node, monomial in enumerate(sequence.nodes):
        found.add_node(node, label=monomial_text(monomial, names))
    for edge in sequence.edges_at(step):
        # Parity is read before any reduction, since x² = x would hide it.
        parity = parity_of(times(sequence.nodes[edge.u], sequence.nodes[edge.v]))
        data = {"product": monomial_text(edge.sum, names), "parity": parity}
        if graph == VARIABLES:
            data.clear()  # Two variables are joined for occurring together, and not for their product.
        found.add_edge(edge.u, edge.v, **data, step=edge.step, origin=edge.origin.name.lower())
    return found


def labelled_network(hierarchy: Hierarchy, graph: int, step: int) -> nx.Graph:
    """Returns a graph at one step, with the monomials' texts as its nodes.

    Graph j is the localizing graph of inequality j. Graph 0 is the union of the moment graphs of all cliques of
    variables.
    """
    numbers = [graph]
    if graph == 0:
        numbers = [hierarchy.moment_graph_of(clique) for clique in range(len(hierarchy.variable_cliques))]
    parts = [network(hierarchy, number, step) for number in numbers]
    return nx.compose_all(nx.relabel_nodes(part, dict(part.nodes(data="label"))) for part in parts)
