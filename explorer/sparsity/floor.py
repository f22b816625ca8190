"""How small a block can be: a proved lower bound on the largest clique of any chordal extension."""

from collections import Counter
from heapq import heapify, heappop, heappush

from explorer.algebra.monomial import sign_type
from explorer.sparsity.chordal import Adjacency
from explorer.sparsity.graph import GraphSequence
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import support_step


def clique_floor(adjacency: Adjacency) -> int:
    """Every chordal extension has a clique of at least this size: the minor-min-width, plus one.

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
    """No chordal extension at k = 1 has its largest moment block below this.

    Under `variables` it is the variable graph that is extended. Under `both` it is the term graphs, on the cliques of
    variables that the hierarchy has.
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
    adjacency = graph.adjacency(support_step(1))
    # Contraction can wear down a clique that is plain to see, such as that of one sign type.
    ((commonest, _),) = Counter(map(sign_type, graph.nodes)).most_common(1)
    alike = {node for node, monomial in enumerate(graph.nodes) if sign_type(monomial) == commonest}
    for known in (set(graph.tree(1).cliques[0]), alike):
        if len(known) == len(graph.tree(1).cliques[0]) and all(len(known - adjacency[node]) == 1 for node in known):
            return len(known)
    return clique_floor(adjacency)


def _floor_by_variables(hierarchy: Hierarchy, graph: GraphSequence) -> int:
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
