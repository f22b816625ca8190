"""The moment and localizing matrices of a solved sparse order, completed and read cell by cell."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from explorer.algebra.monomial import Monomial
from explorer.algebra.parity import ParitySpan, parity_bits
from explorer.relaxation.results.bound import Bound, Floats
from explorer.relaxation.results.conflict import Cell
from explorer.relaxation.sdp.program import TINY
from explorer.relaxation.sdp.scaling import initial_scale
from explorer.relaxation.studies.conflicts.completion import Completion, RootedClique, root_cliques
from explorer.sparsity.bases import Basis
from explorer.sparsity.graph import Pair
from explorer.sparsity.hierarchy import Hierarchy

MOST_NODES = 1000
"""Of a larger graph, only the cliques near the largest one are completed."""
_LEAST_SIZE = 0.03
"""No node counts as smaller than this share of its usual size, or the solver's error at a 0 would be a conflict."""
_LEAST_PART = 1e-4
"""A node that the certificate does not use still counts as this share of the one that it uses most."""

Entries = dict[tuple[Monomial, Monomial], float]


class CompletedMatrix:
    """A PSD matrix on some nodes of one graph. It has the solver's values at the positions u ≤ v in `solved`."""

    def __init__(self, graph: int | None, nodes: Basis, completion: Completion, solved: set[Pair]) -> None:
        self.graph, self.nodes, self.completion, self._solved = graph, nodes, completion, solved
        self.index = {monomial: position for position, monomial in enumerate(nodes)}
        self._values, self._sizes = completion.matrix.tolist(), completion.sizes.tolist()

    def cell(self, u: int, v: int) -> Cell:
        """The cell in row u and column v."""
        pair, scale = (self.nodes[u], self.nodes[v]), self._sizes[u] * self._sizes[v]
        return Cell(self.graph, pair, self._values[u][v], scale, is_solved=(u, v) in self._solved)

    def is_deleted(self, node: int) -> bool:
        """Whether presolve took the node out of every block. Its moments are then unknown, and its row here is 0."""
        return (node, node) not in self._solved

    def radius(self, pair: tuple[Monomial, Monomial]) -> float:
        """A distance from the value of this unsolved cell within which every PSD completion has it."""
        u, v = self.index[pair[0]], self.index[pair[1]]
        if self.is_deleted(u) or self.is_deleted(v):
            return math.inf
        return self.completion.radius(u, v)


class SolvedMatrices:
    """The blocks of `bound`, which is that of sparse order k. `point` is the best feasible one, and sets the scale."""

    def __init__(self, hierarchy: Hierarchy, k: int, bound: Bound, point: Floats | None) -> None:
        self.hierarchy, self.k = hierarchy, k
        self._units = [2.0**exponent for exponent in initial_scale(hierarchy.problem, point)]
        self._parities = ParitySpan(map(parity_bits, hierarchy.problem.support))
        self._completed: dict[int, CompletedMatrix] = {}
        self._entries: defaultdict[int, Entries] = defaultdict(dict)
        self._parts: defaultdict[Monomial, float] = defaultdict(float)
        for solved in bound.blocks:
            pairs = combinations_with_replacement(solved.block.monomials, 2)
            values = solved.moment[np.triu_indices(len(solved.moment))].tolist()
            self._entries[solved.block.constraint].update(zip(pairs, values, strict=True))
            if solved.block.constraint == 0:
                parts = np.abs(np.diagonal(solved.gram) * np.diagonal(solved.moment)).tolist()
                for monomial, part in zip(solved.block.monomials, parts, strict=True):
                    self._parts[monomial] += part
        self._least_part = _LEAST_PART * max(self._parts.values(), default=0.0) + TINY

    def completed(self, graph: int) -> CompletedMatrix:
        """The matrix of the graph with this number in `Hierarchy.graphs`."""
        if graph not in self._completed:
            self._completed[graph] = self._complete(graph)
        return self._completed[graph]

    def moment(self, pair: tuple[Monomial, Monomial]) -> float | None:
        """The solver's value for this pair in any block of the moment matrix, or None if no block has both."""
        return self._entries[0].get(pair)

    def leverage(self, cell: Cell) -> float:
        """How much the certificate has at stake in a cell, in the objective's units.

        A node's part is its diagonal Gram entry times its diagonal moment. The cell gets the geometric mean of two.
        """
        first, second = (math.sqrt(self._parts[monomial] + self._least_part) for monomial in cell.pair)
        return first * second

    def comparable_pairs(self, nodes: Basis) -> Iterator[Pair]:
        """The positions u ≤ v within one class of sign symmetry. Any other cell can be 0 at no loss."""
        classes: defaultdict[int, list[int]] = defaultdict(list)
        for position, monomial in enumerate(nodes):
            classes[self._parities.reduce(parity_bits(monomial))].append(position)
        for members in classes.values():
            yield from combinations_with_replacement(members, 2)

    def sizes(self, constraint: int, nodes: Basis) -> Floats:
        """The size of each node's row: the root of its diagonal entry, where that is not near 0.

        A localizing entry is a sum whose terms cancel at an active constraint, so there it is the size of the terms.
        """
        entries, moments = self._entries[constraint], self._entries[0]
        diagonal = np.abs([entries.get((monomial, monomial), 0.0) for monomial in nodes])
        least = np.array([(_LEAST_SIZE * self._unit(monomial)) ** 2 for monomial in nodes])
        if constraint:
            weight = self.hierarchy.problem.weights[constraint]
            least += np.abs([moments.get((monomial, monomial), 0.0) for monomial in nodes])
            least *= sum(abs(float(coefficient)) * self._unit(term) for term, coefficient in weight.items())
        sizes: Floats = np.sqrt(diagonal + least)
        return sizes

    def _unit(self, monomial: Monomial) -> float:
        """The usual size of the monomial, from the sizes of its variables."""
        return math.prod(self._units[variable] for variable in monomial)

    def _complete(self, number: int) -> CompletedMatrix:
        """The PSD completion of the solved blocks of the graph with this number."""
        graph, constraint = self.hierarchy.graphs[number], self.hierarchy.constraint_of(number)
        rooted = root_cliques(graph.tree(self.k), MOST_NODES)
        kept = sorted({node for clique in rooted for node in clique.nodes})
        place = {node: position for position, node in enumerate(kept)}
        cliques = [RootedClique(tuple(place[node] for node in clique.nodes), clique.parent) for clique in rooted]
        nodes, entries = tuple(graph.nodes[node] for node in kept), self._entries[constraint]
        joined = {ends for clique in cliques for ends in combinations_with_replacement(clique.nodes, 2)}
        solved = {(u, v) for u, v in joined if (nodes[u], nodes[v]) in entries}
        partial = np.zeros((len(nodes), len(nodes)))
        for u, v in solved:
            partial[u, v] = partial[v, u] = entries[nodes[u], nodes[v]]
        return CompletedMatrix(number, nodes, Completion(partial, self.sizes(constraint, nodes), cliques), solved)
