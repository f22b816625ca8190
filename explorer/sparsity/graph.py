"""A graph on a monomial basis through all steps of the hierarchy. Each edge records when and why it was made.

A node is a position in the basis B. The sum of an edge is the sum β + γ of its ends' exponents, which is the product of
the two monomials. A is the problem's support, and 2B holds the squares of the basis. Step 0 is the term graph G₀, step
2k − 1 is the support extension of sparse order k, and step 2k is its chordal extension G_k.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import combinations, takewhile
from math import comb
from typing import Any, NamedTuple

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial, is_even
from explorer.sparsity.bases import Basis
from explorer.sparsity.chordal import CliqueTree, Triangulation
from explorer.sparsity.columns import columns_of, rows_of
from explorer.sparsity.splitting import Splitter

Pair = tuple[int, int]


class Origin(IntEnum):
    """The rule that made an edge. It also says what `Edge.cause` holds."""

    TERM = 0
    """In G₀: the sum is in A. In the variable graph: some term has both variables."""
    SQUARE = 1
    """In G₀: the sum is in 2B."""
    SUPPORT = 2
    """Support extension. The cause is the ends of an earlier edge with the same sum.

    If that edge is in another graph, the number of that graph follows them.
    """
    CHORD = 3
    """Chordal extension. The cause is the node through which the ends were joined. A user's chord has no cause."""
    LOCALIZING = 4
    """Rule (4.3). The cause is the term of g that, times the sum, is a moment of G^(k-1)."""
    USER = 5
    """Added by an edit, or in the variable graph by a clique that was asked for."""
    GIVEN = 6
    """In a starting graph that comes from no polynomial, as in Examples 3.1 and 3.2."""
    SHARED = 7
    """In the variable graph: the two variables share a constraint, and no term."""
    DENSE = 8
    """In a dense block, where every pair is joined."""


class Edge(NamedTuple):
    """The nodes u < v, their sum β + γ, and the step that joined them, as steps.py numbers it.

    With binary variables the sum is the reduced one.
    """

    u: int
    v: int
    sum: Monomial
    step: int
    origin: Origin
    cause: tuple[int, ...] = ()

    @property
    def is_even(self) -> bool:
        """Section 5: every exponent of β + γ is even, so both ends have one sign type.

        Under x² = x the reduced sum can be odd even for ends of one sign type. In that case compare the ends instead.

        >>> Edge(0, 3, (0, 0), 0, Origin.SQUARE).is_even, Edge(1, 2, (0, 1), 0, Origin.TERM).is_even
        (True, False)
        """
        return is_even(self.sum)

    @property
    def is_users_chord(self) -> bool:
        """Whether it is one of `Options.chords`."""
        return self.origin == Origin.CHORD and not self.cause


def pair(a: int, b: int) -> Pair:
    """Returns the two nodes in increasing order, which is the key of their edge."""
    return (a, b) if a < b else (b, a)


@dataclass(frozen=True, eq=False)
class GraphSequence:
    """The moment graph, or one localizing graph, through all steps. The steps are nested, so each edge is kept once."""

    nodes: Basis
    edges: Mapping[Pair, Edge]
    """The edges of all steps, in the order in which they were made."""
    triangulations: tuple[Triangulation, ...]
    """For each k from 1, the chordal extension that gives the cliques of G_k."""
    unedited: Mapping[int, Triangulation]
    """For each k that needed chords, the extension that made them, before any edit."""
    binary: BinaryVariables = NO_BINARY
    """The variables whose squares are reduced in the sums of the edges."""

    def __getstate__(self) -> tuple[Any, ...]:
        return self.nodes, columns_of(self.edges.values()), self.triangulations, self.unedited, self.binary

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        nodes, columns, *rest = state
        edges = dict(zip(zip(*columns[:2], strict=True), rows_of(Edge, columns), strict=True))
        GraphSequence.__init__(self, nodes, edges, *rest)

    @cached_property
    def splitter(self) -> Splitter:
        """Finds the pairs of nodes that have a given product."""
        return Splitter(self.nodes, self.binary)

    def edges_at(self, step: int) -> Iterator[Edge]:
        """Yields the edges that the graph has at this step, those of earlier steps included."""
        return takewhile(lambda edge: edge.step <= step, self.edges.values())

    def adjacency(self, step: int) -> list[set[int]]:
        """Returns the neighbours of each node at this step."""
        adjacency: list[set[int]] = [set() for _ in self.nodes]
        for edge in self.edges_at(step):
            adjacency[edge.u].add(edge.v)
            adjacency[edge.v].add(edge.u)
        return adjacency

    def tree(self, k: int) -> CliqueTree:
        """Returns the clique tree of G_k."""
        return self.triangulations[k - 1].tree

    def blocks(self, k: int) -> list[Basis]:
        """The maximal cliques of G_k, largest first."""
        return [tuple(self.nodes[node] for node in clique) for clique in self.tree(k).cliques]


class CompleteGraph(GraphSequence):
    """A dense block. Its edges are made only when they are asked for, since there can be millions."""

    @classmethod
    def on(cls, nodes: Basis, binary: BinaryVariables = NO_BINARY) -> CompleteGraph:
        everything = tuple(range(len(nodes)))
        triangulation = Triangulation((), everything, CliqueTree((everything,), ()))
        return cls(nodes, _AllPairs(nodes, binary), (triangulation,), {}, binary)

    @cached_property
    def without_edges(self) -> GraphSequence:
        """The same nodes and clique with no edges, for a picture that shows the block as one region."""
        return GraphSequence(self.nodes, {}, self.triangulations, {}, self.binary)

    def __reduce__(self) -> tuple[Any, ...]:
        return CompleteGraph.on, (self.nodes, self.binary)


class _AllPairs(Mapping[Pair, Edge]):
    """The edges of a complete graph, each made when it is looked up."""

    def __init__(self, nodes: Basis, binary: BinaryVariables) -> None:
        self._nodes, self._binary = nodes, binary

    def __len__(self) -> int:
        return comb(len(self._nodes), 2)

    def __iter__(self) -> Iterator[Pair]:
        return combinations(range(len(self._nodes)), 2)

    def __getitem__(self, ends: Pair) -> Edge:
        u, v = ends
        if not 0 <= u < v < len(self._nodes):
            raise KeyError(ends)
        return Edge(u, v, self._binary.times(self._nodes[u], self._nodes[v]), 0, Origin.DENSE)
