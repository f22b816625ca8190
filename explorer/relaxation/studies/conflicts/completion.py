"""The PSD completion of solved blocks along a clique tree (Theorem 2.2), and how much freedom it has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.relaxation.results.bound import Floats
from explorer.sparsity.chordal import CliqueTree

_NEGLIGIBLE_EIGENVALUE = 1e-6
"""In a matrix whose diagonal is scaled to about 1, a smaller eigenvalue is the solver's error."""


class RootedClique(NamedTuple):
    """A clique of a clique tree that has been hung on a root."""

    nodes: tuple[int, ...]
    parent: int
    """The position of an earlier clique that holds all of its earlier nodes. The first clique is its own parent."""


def root_cliques(tree: CliqueTree, most_nodes: int) -> list[RootedClique]:
    """The cliques, breadth first from the largest, until they hold `most_nodes`. The forest is hung on that root."""
    neighbours: defaultdict[int, list[int]] = defaultdict(list)
    for a, b in tree.links:
        neighbours[a].append(b)
        neighbours[b].append(a)
    rooted: list[RootedClique] = []
    visited: set[int] = set()
    nodes: set[int] = set()
    for root in range(len(tree.cliques)):
        waiting = [] if root in visited else [(root, 0)]
        for number, parent in waiting:
            if len(nodes) >= most_nodes:
                return rooted
            visited.add(number)
            nodes.update(tree.cliques[number])
            waiting += [(other, len(rooted)) for other in neighbours[number] if other not in visited]
            rooted.append(RootedClique(tree.cliques[number], parent))
    return rooted


class Completion:
    """The completion of the largest determinant: what two cliques do not share is taken to be independent.

    `partial` holds the solved entries on the cliques, and `sizes` about the square roots of its diagonal.
    Two blocks of rank 1 that share a node leave no choice:

    >>> partial = np.array([[1.0, 2, 0], [2, 4, 6], [0, 6, 9]])
    >>> completion = Completion(partial, np.array([1.0, 2, 3]), [RootedClique((0, 1), 0), RootedClique((1, 2), 0)])
    >>> round(float(completion.matrix[0, 2]), 6), round(completion.radius(0, 2), 6)
    (3.0, 0.0)
    """

    def __init__(self, partial: Floats, sizes: Floats, cliques: Sequence[RootedClique]) -> None:
        self.sizes, self._cliques = sizes, cliques
        self._scaled = scaled = partial / np.outer(sizes, sizes)
        self._first_clique: dict[int, int] = {}
        for position, (nodes, _) in enumerate(cliques):
            separator = [node for node in nodes if node in self._first_clique]
            new = [node for node in nodes if node not in self._first_clique]
            earlier = list(self._first_clique.keys() - set(separator))
            if separator and earlier:
                coordinates = self._coordinates(separator)
                scaled[np.ix_(new, earlier)] = coordinates[new] @ coordinates[earlier].T
                scaled[np.ix_(earlier, new)] = scaled[np.ix_(new, earlier)].T
            self._first_clique |= dict.fromkeys(new, position)
        self.matrix: Floats = scaled * np.outer(sizes, sizes)

    def radius(self, u: int, v: int) -> float:
        """A distance from `matrix[u, v]` within which every PSD completion has that entry.

        A PSD matrix holds the inner products of vectors. The entry is what is left of u after it is projected onto
        each separator on the way to v in turn, times v. Another completion can differ only by pairing a part that u
        loses at one separator with a part that v, on its own way, loses at that one or nearer to v.
        """
        separators = [self._coordinates(separator) for separator in self._separators(u, v)]
        lost_by_u = self._losses(u, separators)
        lost_by_v = self._losses(v, separators[::-1])
        return float(lost_by_u @ np.cumsum(lost_by_v)[::-1] * self.sizes[u] * self.sizes[v])

    def _coordinates(self, separator: list[int]) -> Floats:
        """A row for each node: its projection onto the span of the separator, in an orthonormal basis of that."""
        eigenvalues, eigenvectors = np.linalg.eigh(self._scaled[np.ix_(separator, separator)])
        kept = eigenvalues > _NEGLIGIBLE_EIGENVALUE
        coordinates: Floats = self._scaled[:, separator] @ (eigenvectors[:, kept] / np.sqrt(eigenvalues[kept]))
        return coordinates

    def _losses(self, node: int, separators: list[Floats]) -> Floats:
        """The length of what each projection in turn takes from the node's vector."""
        squares = [self._scaled[node, node], *(coordinates[node] @ coordinates[node] for coordinates in separators)]
        lengths: Floats = np.sqrt(np.maximum(-np.diff(squares), 0))
        return lengths

    def _separators(self, u: int, v: int) -> list[list[int]]:
        """What neighbouring cliques share, on the tree's path from the last clique with u to the first with v."""
        from_u, from_v = [self._first_clique[u]], [self._first_clique[v]]
        while from_u[-1] != from_v[-1]:
            later = from_u if from_u[-1] > from_v[-1] else from_v
            later.append(self._cliques[later[-1]].parent)
        path = [set(self._cliques[position].nodes) for position in from_u + from_v[-2::-1]]
        separators = (a & b for a, b in pairwise(path))
        return [sorted(separator) for separator in separators if u not in separator and v not in separator]
