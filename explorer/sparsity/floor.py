"""How small a block can be: a proved lower bound on the largest clique of any chordal extension.

The floor is the treewidth bound that tells a user whether a better heuristic could shrink the largest block. A
monomial's sign type is its exponents mod 2.
"""

from collections import Counter
from heapq import heapify, heappop, heappush

from explorer.algebra.monomial import sign_type
from explorer.sparsity.chordal import Adjacency
from explorer.sparsity.graph import GraphSequence
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import support_step


def clique_floor(adjacency: Adjacency) -> int:
    """Returns a size that the largest clique of every chordal extension reaches: the minor-min-width, plus one.

    Treewidth is at least the least degree, and contracting an edge never raises it. So a node of least degree is
    contracted, again and again, into the neighbour with which it shares the fewest others (Bodlaender, Koster and
    Wolle, "Contraction and treewidth lower bounds", 2006).

    >>> clique_floor([{(node - 1) % 6, (node + 1) % 6} for node in range(6)])  # a cycle needs triangles
    3
    """
    neighbours = {node: set(around) for node, around in enumerate(adjacency)}
    heap = [(len(around), node) for node, around in neighbours.items()]
    heapify(heap)
    floor = 0
    while len(neighbours) > floor:
        degree, node = heappop(heap)
        if node not in neighbours or degree != len(neighbours[node]):
            continue
        floor, around = max(floor, degree + 1), neighbours.pop(node)
        if not around:
            continue
        target = min(around, key=lambda other: (len(neighbours[other] & around), len(neighbours[other]), other))
        for other in around:
            neighbours[other].remove(node)
            if other != target:
                neighbours[other].add(target)
                neighbours[target].add(other)
        for other in around:
            heappush(heap, (len(neighbours[other]), other))
    return floor


def block_floor(hierarchy: Hierarchy) -> int:
    """Returns a size that the largest moment block at k = 1 reaches, whichever chordal extension is used.

    Under the sparsity `variables`, this ranges over the extensions of the variable graph. Under `both` it ranges over
    those of the term graphs, and the cliques of variables stay as they are.
    """
    cover = hierarchy.cover
    if hierarchy.options.sparsity == "variables" and cover.graph:
        return _floor_by_variables(hierarchy, cover.graph)
    graphs = (hierarchy.graphs[hierarchy.moment_graph_of(clique)] for clique in range(len(cover.cliques)))
    floor = 1
    for graph in sorted(graphs, key=lambda graph: -len(graph.tree(1).cliques[0])):
        if len(graph.tree(1).cliques[0]) > floor:
            floor = max(floor, _floor_by_terms(graph))
    return floor


def _floor_by_terms(graph: GraphSequence) -> int:
    """Returns a lower bound on the largest clique of any chordal extension of this term graph at k = 1."""
    adjacency = graph.adjacency(support_step(1))
    # A clique as large as the largest block that needs no chord settles the matter, and `clique_floor` can miss it.
    # Two sets are tried: that block itself, and the monomials of the commonest sign type.
    ((commonest, _),) = Counter(map(sign_type, graph.nodes)).most_common(1)
    alike = {node for node, monomial in enumerate(graph.nodes) if sign_type(monomial) == commonest}
    for known in (set(graph.tree(1).cliques[0]), alike):
        if len(known) == len(graph.tree(1).cliques[0]) and all(len(known - adjacency[node]) == 1 for node in known):
            return len(known)
    return clique_floor(adjacency)


def _floor_by_variables(hierarchy: Hierarchy, graph: GraphSequence) -> int:
    """Returns a lower bound on the largest dense block under any chordal extension of the variable graph.

    It is 1 for a basis about which nothing is known.
    """
    if hierarchy.options.basis_for(hierarchy.problem) == "standard":
        order = hierarchy.order
        if hierarchy.options.clique_orders:
            order -= hierarchy.problem.lowest_order - 1
        # The clique with the fewest monomials would have as many binary variables as it can.
        binary = hierarchy.binary
        variables = sorted(range(len(graph.nodes)), key=lambda variable: variable not in binary.equality_of)
        return binary.count_monomials(variables[: clique_floor(graph.adjacency(0))], order)
    if hierarchy.options.basis_for(hierarchy.problem) != "newton" or hierarchy.options.clique_orders:
        return 1
    # A clique that needed no chord lies within a clique of every extension, and so do its monomials.
    adjacency, floor = graph.adjacency(0), 1
    for number, clique in enumerate(hierarchy.variable_cliques):
        if all(len(set(clique) - adjacency[variable]) == 1 for variable in clique):
            floor = max(floor, len(hierarchy.graphs[hierarchy.moment_graph_of(number)].nodes))
    return floor
