"""The operations that make a graph grow: G₀, support extension, rule (4.3) and chordal extension.

A node is a position in the basis B. The sum of an edge, called `total` here, is the sum β + γ of its ends' exponents:
the product of the two monomials. supp(G) is the set of the sums of G's edges, A is the problem's support, and 2B holds
the squares of the basis. Equation numbers are those of the Chordal-TSSOS paper.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice
from math import comb

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial, divide, graded
from explorer.algebra.polynomial import Polynomial
from explorer.sparsity.bases import Basis
from explorer.sparsity.chordal import Chord, ExtensionRule, Triangulation, check_edges
from explorer.sparsity.graph import Edge, GraphSequence, Origin, Pair, pair
from explorer.sparsity.insertion import insert_edge
from explorer.sparsity.splitting import Splitter
from explorer.sparsity.steps import chordal_step, support_step

_EDGES_BETWEEN_CHECKS = 64
"""The limit on edges is checked once in this many new ones."""


class Sums:
    """A set of moments, indexed so that those that a given term divides are quick to find."""

    def __init__(self, monomials: Iterable[Monomial], binary: BinaryVariables = NO_BINARY) -> None:
        self._monomials, self._binary = frozenset(monomials), binary
        self._known: dict[tuple[Monomial, int], list[Monomial]] = {}

    @cached_property
    def _all(self) -> tuple[Monomial, ...]:
        return graded(self._monomials)

    @cached_property
    def _by_variable(self) -> dict[int, list[Monomial]]:
        found: defaultdict[int, list[Monomial]] = defaultdict(list)
        for monomial in self._all:
            for variable in set(monomial):
                found[variable].append(monomial)
        return found

    def quotients(self, polynomial: Polynomial, degree: int) -> Iterator[tuple[Monomial, Monomial]]:
        """Yields each (m, term) for which m · term is in the set, the term is the polynomial's, and deg m ≤ degree."""
        for term in polynomial:
            # A model's constraints share most of their terms.
            if (term, degree) not in self._known:
                self._known[term, degree] = list(self._divided(term, degree))
            for quotient in self._known[term, degree]:
                yield quotient, term

    def _divided(self, term: Monomial, degree: int) -> Iterator[Monomial]:
        """Yields each monomial m up to the degree for which m · term is in the set."""
        binary = self._binary
        candidates = (self._by_variable.get(variable, ()) for variable in term if variable not in binary.signs)
        for monomial in min(candidates, key=len, default=self._all):
            if len(monomial) > degree + len(term):
                break
            if binary:
                yield from (quotient for quotient in binary.quotients(monomial, term) if len(quotient) <= degree)
            elif (quotient := divide(monomial, term)) is not None:
                yield quotient


class GrowingGraph:
    """A graph while it is built. `frozen` gives the finished, immutable `GraphSequence`.

    The methods named `…_edges`, and `users_chords`, only yield edges. Pass them to `add`.
    """

    def __init__(self, nodes: Basis, splitter: Splitter | None = None) -> None:
        self.nodes = nodes
        self.edges: dict[Pair, Edge] = {}
        self.splitter = splitter or Splitter(nodes)
        """Finds the pairs of nodes that have a given product."""
        self.binary = self.splitter.binary
        self._adjacency: list[set[int]] = [set() for _ in nodes]
        self._triangulations: list[Triangulation] = []
        self._unedited: dict[int, Triangulation] = {}
        """For each sparse order that the user edited, its chordal extension before those edits."""
        self._triangulated_edges = -1
        """The number of edges when the graph was last made chordal."""
        self._used_sums: set[Monomial] = set()
        """The sums whose pairs of nodes have all been yielded already."""
        self._extended_edges = 0
        """The number of edges at the last call of `take_new_sums`."""

    def add(self, edges: Iterable[Edge]) -> None:
        """Adds the edges whose ends are not joined yet. Raises `LimitError` if the graph grows too large."""
        known, adjacency = self.edges, self._adjacency
        for edge in edges:
            u, v = ends = edge[:2]
            if known.setdefault(ends, edge) is edge:
                adjacency[u].add(v)
                adjacency[v].add(u)
                if len(known) % _EDGES_BETWEEN_CHECKS == 0:
                    check_edges(len(known))

    def term_edges(self, support: Collection[Monomial]) -> Iterator[Edge]:
        """The edges of G₀, (3.1) and (4.1): β ≠ γ with β + γ ∈ A ∪ 2B.

        For 1 + x + x⁴ on the basis 1, x, x², the term x joins 1 to x, and the square x² joins 1 to x²:

        >>> graph = GrowingGraph(((), (0,), (0, 0)))
        >>> [(edge.u, edge.v, edge.origin.name) for edge in graph.term_edges({(), (0,), (0, 0, 0, 0)})]
        [(0, 1, 'TERM'), (0, 2, 'SQUARE')]
        """
        for total in graded({*support, *map(self.binary.square, self.nodes)}):
            origin = Origin.TERM if total in support else Origin.SQUARE
            yield from self._with_sum(total, 0, origin)

    def take_new_sums(self) -> dict[Monomial, tuple[int, ...]]:
        """Returns the sums of the edges added since the last call, each with the ends of the first edge that has it."""
        sums: dict[Monomial, tuple[int, ...]] = {}
        for ends, edge in islice(self.edges.items(), self._extended_edges, None):
            sums.setdefault(edge.sum, ends)
        self._extended_edges = len(self.edges)
        return sums

    def check_support_extension(self, sums: Iterable[Monomial]) -> None:
        """Refuses a support extension that is sure to pass the limit, before the time is spent on its edges."""
        if coming := self.splitter.least_edges(total for total in sums if total not in self._used_sums):
            check_edges(coming + sum(edge.sum in self._used_sums for edge in self.edges.values()))

    def support_edges(self, sums: dict[Monomial, tuple[int, ...]], k: int) -> Iterator[Edge]:
        """What the support extension SE(G) of (3.2) adds: every pair β ≠ γ with β + γ ∈ supp(G).

        On the basis 1, x, x², x³, an edge from 1 to x³ brings the one from x to x²:

        >>> graph = GrowingGraph(((), (0,), (0, 0), (0, 0, 0)))
        >>> graph.join([0, 3], k=1)
        >>> [(edge.u, edge.v) for edge in graph.support_edges(graph.take_new_sums(), k=2)]
        [(1, 2)]
        """
        for total, cause in sums.items():
            yield from self._with_sum(total, support_step(k), Origin.SUPPORT, cause)

    def localizing_edges(self, g: Polynomial, moments: Sums, k: int) -> Iterator[Edge]:
        """The edges of F in (4.3): β ≠ γ for which supp(g) + β + γ meets the moments, supp(G^(k-1)) ∪ 2B.

        For g = 1 - x² on the basis 1, x, y, the moment x²y joins 1 to y, through the term x²:

        >>> graph, g = GrowingGraph(((), (0,), (1,))), Polynomial({(): 1, (0, 0): -1})
        >>> [(edge.u, edge.v, edge.cause) for edge in graph.localizing_edges(g, Sums({(0, 0, 1)}), k=1)]
        [(0, 2, (0, 0))]
        """
        if len(self.edges) == comb(len(self.nodes), 2):
            return
        for total, term in moments.quotients(g, 2 * self.splitter.degree):
            yield from self._with_sum(total, support_step(k), Origin.LOCALIZING, term)

    def users_chords(self, pairs: Iterable[Sequence[Monomial]], k: int) -> Iterator[Edge]:
        """Yields a chord of G_k for each pair of monomials that the user chose and that is not joined yet."""
        for a, b in pairs:
            u, v = pair(self.splitter.index[a], self.splitter.index[b])
            if (u, v) not in self.edges:
                yield Edge(u, v, self.binary.times(a, b), chordal_step(k), Origin.CHORD)

    def extend_chordally(self, extend: ExtensionRule, k: int) -> None:
        """Adds chords until the graph is chordal, and records its cliques as those of G_k: the bar in (3.2) and (4.2).

        Called again for the same k after an edit, it replaces the cliques of that k.
        """
        if self._triangulated_edges == len(self.edges):
            result = self._triangulations[-1]
        else:
            result = extend(self._adjacency)
            self._add_chords(result.chords, k)
            self._triangulated_edges = len(self.edges)
            if result.chords and len(self._triangulations) < k:
                self._unedited[k] = result
        self._triangulations[k - 1 :] = [result]

    def join(self, nodes: Iterable[int], k: int) -> None:
        """Joins the nodes pairwise, as the user's edges in G_k. It adds no chords."""
        self.add(
            Edge(u, v, self.binary.times(self.nodes[u], self.nodes[v]), chordal_step(k), Origin.USER)
            for u, v in combinations(sorted(set(nodes)), 2)
        )

    def edit(self, nodes: Sequence[int], extend: ExtensionRule, k: int) -> None:
        """Joins the nodes in the chordal graph G_k, and adds chords. `extend_chordally` then finds its cliques."""
        if len(nodes) > 2:
            self.join(nodes, k)
            self.extend_chordally(extend, k)
        elif len(nodes) == 2 and nodes[1] not in self._adjacency[nodes[0]]:
            # A refined relaxation has hundreds of such edits, too many to extend the whole graph after each.
            insertion = insert_edge(self._adjacency, nodes[0], nodes[1], extend)
            assert insertion
            self.join(nodes, k)
            self._add_chords(insertion.chords, k)

    def _add_chords(self, chords: Iterable[Chord], k: int) -> None:
        nodes, step, origin, times = self.nodes, chordal_step(k), Origin.CHORD, self.binary.times
        self.add(Edge(u, v, times(nodes[u], nodes[v]), step, origin, (via,)) for u, v, via in chords)

    def frozen(self, k: int) -> GraphSequence:
        """Returns the graph's steps up to G_k as an immutable value."""
        last = chordal_step(k)
        edges = {ends: edge for ends, edge in self.edges.items() if edge.step <= last}
        return GraphSequence(self.nodes, edges, tuple(self._triangulations[:k]), self._unedited, self.binary)

    def _with_sum(self, total: Monomial, step: int, origin: Origin, cause: tuple[int, ...] = ()) -> Iterator[Edge]:
        """Yields a new edge for each unjoined pair of nodes with this sum, unless the sum was used before."""
        if total not in self._used_sums:
            self._used_sums.add(total)
            for u, v in self.splitter.pairs(total):
                if u != v and (u, v) not in self.edges:
                    yield Edge(u, v, total, step, origin, cause)
