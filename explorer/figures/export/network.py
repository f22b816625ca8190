"""One step of a graph as a networkx graph."""

import networkx as nx

from explorer.algebra.printing import monomial_text
from explorer.sparsity.hierarchy import Hierarchy


def network(hierarchy: Hierarchy, graph: int, step: int) -> nx.Graph:
    """Nodes are positions in the basis, with their monomial as `label`."""
    sequence, names = hierarchy.graphs[graph], hierarchy.problem.variables
    found = nx.Graph()
    for node, monomial in enumerate(sequence.nodes):
        found.add_node(node, label=monomial_text(monomial, names))
    for edge in sequence.edges_at(step):
        parity, total = "even" if edge.is_even else "odd", monomial_text(edge.sum, names)
        found.add_edge(edge.u, edge.v, product=total, parity=parity, step=edge.step, origin=edge.origin.name.lower())
    return found
