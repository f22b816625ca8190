"""The paper's Examples 3.1 and 3.2: graphs that are given, and come from no polynomial."""

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.sparsity.chordal import EXTENSION_RULES
from explorer.sparsity.cover import cover_problem
from explorer.sparsity.graph import Edge, Origin, pair
from explorer.sparsity.growth import GrowingGraph
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options, read_monomials

GRAPHS = {
    "3.1": (3, "1, x1, x2, x3, x1*x2, x1*x3, x2*x3", ["1, x2*x3", "x2, x1*x3"]),
    "3.2": (6, "x1, x2, x3, x4, x5, x6", ["x1, x2", "x2, x3", "x3, x4", "x4, x5", "x5, x6", "x6, x1"]),
}
"""For each example: the number of variables, the nodes, and the edges."""


def textbook_hierarchy(name: str) -> Hierarchy:
    """Returns the example "3.1" or "3.2" as a hierarchy: its graph, the support extension, and the chordal extension.

    In Example 3.1 the support extension joins x₂ to x₃, x₁ to x₂x₃, and x₃ to x₁x₂:

    >>> [(e.u, e.v) for e in textbook_hierarchy("3.1").graphs[0].edges.values() if e.origin == Origin.SUPPORT]
    [(2, 3), (1, 6), (3, 4)]
    """
    variables, nodes, edges = GRAPHS[name]
    problem = Problem(tuple(f"x{number + 1}" for number in range(variables)), Polynomial())
    graph = GrowingGraph(tuple(read_monomials(nodes, problem)))
    for text in edges:
        a, b = read_monomials(text, problem)
        graph.add(
            [Edge(*pair(graph.splitter.index[a], graph.splitter.index[b]), tuple(sorted(a + b)), 0, Origin.GIVEN)]
        )
    graph.add(graph.support_edges(graph.take_new_sums(), 1))
    graph.extend_chordally(EXTENSION_RULES["min-fill"], 1)
    options = Options(order=2, max_k=1)
    return Hierarchy(problem, options, 2, cover_problem(problem, options), graph.nodes, (graph.frozen(1),), ((),), None)
