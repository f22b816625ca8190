"""Which missing edges are most likely to raise a stable bound."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations

import numpy as np

from explorer.algebra.monomial import Monomial, times
from explorer.relaxation.results.bound import Bound, Floats
from explorer.sparsity.graph import GraphSequence, Pair, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.sparsity.symmetry import symmetry_pattern

_CHORDS, _MERGES = 14, 6
_LARGEST_GRAPH = 800


def proposals(hierarchy: Hierarchy, bound: Bound, at: int) -> list[Edit]:
    """The chords, and the merges of neighbouring cliques, where the moments disagree most, as edits at k = `at`."""
    k = hierarchy.last_k
    classes = symmetry_pattern(hierarchy.problem, hierarchy.order, hierarchy.basis).blocks
    chords: list[tuple[float, Edit]] = []
    merges: list[tuple[float, Edit]] = []
    for j, graph in enumerate(hierarchy.graphs):
        if len(graph.nodes) > _LARGEST_GRAPH:
            continue
        index = graph.splitter.index
        # An edge between two sign-symmetry classes can never help.
        groups = [[index[m] for m in block.monomials] for block in classes if block.constraint == j]
        scores = _disagreements(graph, _completed(graph, k, bound, j), groups)
        first_of_sum: dict[Monomial, Pair] = {}
        for u, v in scores:
            first_of_sum.setdefault(times(graph.nodes[u], graph.nodes[v]), (u, v))
        chords += [(scores[u, v], Edit(j, at, (graph.nodes[u], graph.nodes[v]))) for u, v in first_of_sum.values()]
        tree = graph.tree(k)
        for a, b in tree.links:
            union = sorted({*tree.cliques[a], *tree.cliques[b]})
            score = sum(scores.get(ends, 0.0) for ends in combinations(union, 2)) / len(union)
            merges.append((score, Edit(j, at, tuple(graph.nodes[node] for node in union))))
    ranked = [
        sorted(scored, key=lambda item: -round(item[0], 5))[:most]
        for scored, most in ((chords, _CHORDS), (merges, _MERGES))
    ]
    return [edit for scored in ranked for _, edit in scored]


def _completed(graph: GraphSequence, k: int, bound: Bound, constraint: int) -> Floats:
    """The PSD completion of the solved moment blocks that has the largest determinant."""
    size, index = len(graph.nodes), graph.splitter.index
    matrix, known = np.zeros((size, size)), np.zeros((size, size), dtype=bool)
    for solved in bound.blocks:
        if solved.block.constraint == constraint:
            cells = np.ix_(*[[index[monomial] for monomial in solved.block.monomials]] * 2)
            matrix[cells], known[cells] = solved.moment, True
    done: list[int] = []
    for node in reversed(graph.triangulations[k - 1].elimination_order):
        if joined := [other for other in done if known[node, other]]:
            weights = np.linalg.lstsq(matrix[np.ix_(joined, joined)], matrix[joined, node], rcond=1e-7)[0]
            rest = [other for other in done if not known[node, other]]
            matrix[node, rest] = matrix[rest, node] = weights @ matrix[np.ix_(joined, rest)]
        done.append(node)
    return matrix


def _disagreements(graph: GraphSequence, matrix: Floats, groups: list[list[int]]) -> dict[Pair, float]:
    """For each missing edge, how far the completed entries with its sum are from being one moment."""
    by_sum: defaultdict[Monomial, list[Pair]] = defaultdict(list)
    for group in groups:
        for u, v in combinations(group, 2):
            by_sum[times(graph.nodes[u], graph.nodes[v])].append(pair(u, v))
    sizes = np.sqrt(np.abs(np.diagonal(matrix))) + 1e-6
    scores: dict[Pair, float] = {}
    for pairs in by_sum.values():
        spread = max(matrix[ends] for ends in pairs) - min(matrix[ends] for ends in pairs)
        scores |= {(u, v): float(spread / (sizes[u] * sizes[v])) for u, v in pairs if (u, v) not in graph.edges}
    return scores
