"""The one growth loop: a round takes every graph of a hierarchy from sparse order k - 1 to k.

All cliques of variables extend one shared set of moments (Wang, Magron, Lasserre and Mai, "CS-TSSOS", 2022). With one
clique, a round is (3.2) without constraints and (4.2) with them.

A round first extends the support: it joins every pair of monomials whose product, here called their sum, is a moment
already. It then adds chords, which gives the chordal graph G_k. The user's `chords` go in before those of the extension
rule, and the user's `edits` after them. A constraint's home is the clique of variables that it is assigned to.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, count
from math import comb

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.monomial import ONE, Monomial, graded, sign_type
from explorer.algebra.parity import ParitySpan, parity_bits
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, standard_basis
from explorer.sparsity.chordal import ExtensionRule, check_edges
from explorer.sparsity.cover import Cover
from explorer.sparsity.graph import CompleteGraph, Edge, GraphSequence, Origin
from explorer.sparsity.growth import GrowingGraph, Sums
from explorer.sparsity.options import Edit
from explorer.sparsity.splitting import Splitter

_EDGES_PER_NODE = 10
"""With fewer edges for each node, running one more round is as quick as testing whether it can be skipped."""


@dataclass(frozen=True)
class Grown:
    """The graphs and multipliers of every sparse order. `hierarchy.Hierarchy` explains the fields."""

    graphs: tuple[GraphSequence, ...]
    multipliers: tuple[tuple[Basis, ...], ...]
    stable_at: int | None
    stopped: str = ""


def moment_graph_number(problem: Problem, clique: int) -> int:
    """Returns the position of a clique's moment graph in the list of all graphs.

    Graph 0 is the first clique's, graph j is that of inequality j, and the other cliques' graphs come after those.
    """
    if clique == 0:
        return 0
    return clique + len(problem.inequalities)


def grow_until_stable(
    problem: Problem,
    cover: Cover,
    bases: Sequence[Basis],
    extend: ExtensionRule,
    edits: Sequence[Edit],
    chords: Sequence[Edit],
    max_k: int | None,
) -> Grown:
    """Returns the graphs and multipliers for k = 1, 2, …, until a round changes nothing.

    It also ends after `max_k`, or before a sparse order that passes a limit. `bases` has one basis for each clique.
    """
    growth = _Growth(problem, cover, bases, extend)
    # A chord that names no nodes is refused at once, whatever its k.
    for chord in chords:
        edited_graphs(problem, cover, growth.graphs, chord, "A chord")
    stable_at, stopped = None, ""
    for k in count(1):
        try:
            # The round after `max_k` is only a probe, which tells whether the hierarchy is stable there.
            is_last = k - 1 == max_k
            has_grown = growth.advance(k, is_last, [chord for chord in chords if chord.k == k])
            if not has_grown and (waiting := [chord for chord in chords if chord.k > k]):
                # A chord meant for a later k acts at the first one that would otherwise change nothing.
                has_grown = growth.advance(k, is_last, waiting)
            if not has_grown:
                # An edit meant for a later k acts on the stable one.
                late, edits = [edit for edit in edits if edit.k >= k], [edit for edit in edits if edit.k < k]
                if not (growth.apply(late, k - 1) and growth.advance(k, is_last)):
                    stable_at = k - 1
                    break
            if is_last:
                break
            growth.apply([edit for edit in edits if edit.k == k], k)
        except LimitError as error:
            if k == 1:
                raise
            stopped = f"At k = {k}: {error.reason}"
            break
    graphs = tuple(graph.frozen(k - 1) for graph in growth.graphs)
    return Grown(graphs, tuple(growth.multipliers[: k - 1]), stable_at, stopped)


def join_everything(
    problem: Problem, cover: Cover, bases: Sequence[Basis], edits: Sequence[Edit], chords: Sequence[Edit]
) -> Grown:
    """Returns the one sparse order of a relaxation without term sparsity.

    Each graph is complete, and each multiplier has all its monomials. Edits and chords are only checked for errors.
    """
    up_to = _standard_bases(cover)
    localizing = [up_to(home, degree) for home, degree in _localizing_degrees(problem, cover)]
    complete_on = cache(lambda nodes: CompleteGraph.on(nodes, cover.binary))
    graphs = tuple(map(complete_on, (bases[0], *localizing, *bases[1:])))
    for edit in edits:
        edited_graphs(problem, cover, graphs, edit)
    for chord in chords:
        edited_graphs(problem, cover, graphs, chord, "A chord")
    multipliers: list[Basis] = []
    for position, (home, degree) in enumerate(_multiplier_degrees(problem, cover)):
        if position in cover.binary.positions:
            multipliers.append(())  # Reducing the products imposes x² = 1 or x² = x already.
        else:
            multipliers.append(up_to(home, degree))
    return Grown(graphs, (tuple(multipliers),), stable_at=1)


def check_sign_types(bases: Sequence[Basis]) -> None:
    """Raises `LimitError` if the edges between monomials of one sign type (exponents mod 2) already pass the limit.

    In a standard or Newton basis each sign type is a clique (Proposition 5.1), so most refusals need no graph.
    """
    check_edges(sum(comb(size, 2) for basis in bases for size in Counter(map(sign_type, basis)).values()))


def _standard_bases(cover: Cover) -> Callable[[int, int], Basis]:
    """Returns a cached function from a clique's number and a degree to that clique's standard basis."""
    return cache(lambda clique, degree: standard_basis(cover.cliques[clique], degree, cover.binary))


def _localizing_degrees(problem: Problem, cover: Cover) -> list[tuple[int, int]]:
    """For each inequality, its clique and the degree of its localizing matrix."""
    return [
        (cover.homes[number], cover.multiplier_degree(number, g) // 2) for number, g in enumerate(problem.inequalities)
    ]


def _multiplier_degrees(problem: Problem, cover: Cover) -> list[tuple[int, int]]:
    """For each equality, its clique and the degree of its multiplier."""
    numbered = enumerate(problem.equalities, start=len(problem.inequalities))
    return [(cover.homes[number], cover.multiplier_degree(number, h)) for number, h in numbered]


def edited_graphs(
    problem: Problem, cover: Cover, graphs: Sequence[GraphSequence | GrowingGraph], edit: Edit, kind: str = "An edit"
) -> list[int]:
    """Returns the numbers of the graphs that an edit acts on, or raises `InputError` if no graph has its monomials.

    An edit of the moment graph acts in every clique that has all of them. `kind` gives the first words of the error.
    """
    numbers = [edit.graph]
    if edit.graph == 0:
        numbers = [moment_graph_number(problem, clique) for clique in cover.holders(set(chain(*edit.monomials)))]
        if edit.monomials and not numbers:
            names = " and ".join(monomial_text(monomial, problem.variables) for monomial in edit.monomials)
            raise InputError(f"{kind} joins {names}, and no clique of variables has all their variables.")
    for monomial in edit.monomials:
        numbers = [number for number in numbers if monomial in graphs[number].splitter.index]
        if not numbers:
            name = monomial_text(monomial, problem.variables)
            raise InputError(f"{kind} joins {name}, which is not a node of its graph.")
    return numbers


class _Growth:
    """All graphs and multipliers of a hierarchy while they grow. The moment graphs start as the term graphs G₀."""

    def __init__(self, problem: Problem, cover: Cover, bases: Sequence[Basis], extend: ExtensionRule) -> None:
        self._problem, self._cover, self._extend = problem, cover, extend
        self._localizing = _localizing_degrees(problem, cover)
        binary, up_to = cover.binary, _standard_bases(cover)
        splitter_of = cache(lambda home, degree: Splitter(up_to(home, degree), binary))
        self._inequalities = list(map(binary.reduce_polynomial, problem.inequalities))
        self._equalities = list(map(binary.reduce_polynomial, problem.equalities))
        check_edges(sum(len(up_to(*key)) for key in self._localizing))
        self._moment_graphs = [GrowingGraph(basis, Splitter(basis, binary)) for basis in bases]
        self._localizing_graphs = [GrowingGraph(up_to(*key), splitter_of(*key)) for key in self._localizing]
        self.graphs = [self._moment_graphs[0], *self._localizing_graphs, *self._moment_graphs[1:]]
        self.multipliers: list[tuple[Basis, ...]] = []
        total = 0
        for graph, terms in zip(self._moment_graphs, cover.share_out(binary.support(problem)), strict=True):
            graph.add(graph.term_edges(set(terms)))
            check_edges(total := total + len(graph.edges))

    def advance(self, k: int, probe: bool, chords: Sequence[Edit] = ()) -> bool:
        """Makes G_k of every graph, and returns whether anything changed.

        With `probe` it adds nothing, and only returns whether something would change.

        The user's `chords` go in after the support extension, and before the chords of the extension rule.
        """
        if k > 1 and not chords and self._is_saturated():
            return False
        sums = self._take_new_sums()
        moments = {home: self._moments(home, sums[home], k) for home in set(self._cover.homes)}
        support = [graph.support_edges(own, k) for graph, own in zip(self._moment_graphs, sums, strict=True)]
        localizing = [
            graph.localizing_edges(g, moments[home], k)
            for graph, g, (home, _) in zip(self._localizing_graphs, self._inequalities, self._localizing, strict=True)
        ]
        additions: list[Iterator[Edge]] = [support[0], *localizing, *support[1:]]
        for number, pairs in self._pairs_by_graph(chords).items():
            additions[number] = chain(additions[number], self.graphs[number].users_chords(pairs, k))
        before = self._latest_multipliers()
        multipliers = self._grown_multipliers(before, moments)
        if probe:
            return multipliers != before or next(chain(*additions), None) is not None
        for graph, own in zip(self._moment_graphs, sums, strict=True):
            graph.check_support_extension(own)
        start = total = self._edge_count()
        multiplier_count = sum(map(len, multipliers))
        for graph, edges in zip(self.graphs, additions, strict=True):
            total -= len(graph.edges)
            graph.add(edges)
            graph.extend_chordally(self._extend, k)
            total += len(graph.edges)
            check_edges(total + multiplier_count)
        self.multipliers[k - 1 :] = [multipliers]
        return k == 1 or total > start or multipliers != before

    def _pairs_by_graph(self, chords: Sequence[Edit]) -> dict[int, list[tuple[Monomial, ...]]]:
        """Returns the pairs of monomials that the user's chords join, by the number of their graph."""
        pairs: dict[int, list[tuple[Monomial, ...]]] = {}
        for chord in chords:
            for number in edited_graphs(self._problem, self._cover, self.graphs, chord):
                pairs.setdefault(number, []).append(chord.monomials)
        return pairs

    def apply(self, edits: Sequence[Edit], k: int) -> bool:
        """Makes the edits in G_k, and tells whether anything changed."""
        start, before = self._edge_count(), self.multipliers[k - 1]
        edited = set()
        for edit in edits:
            for number in edited_graphs(self._problem, self._cover, self.graphs, edit):
                graph = self.graphs[number]
                graph.edit([graph.splitter.index[monomial] for monomial in edit.monomials], self._extend, k)
                edited.add(graph)
        for graph in edited:
            graph.extend_chordally(self._extend, k)
        if any(edit.is_of_multipliers for edit in edits):
            shares = self._cover.share_out({edge.sum for graph in self._moment_graphs for edge in graph.edges.values()})
            moments = {home: Sums(shares[home], self._cover.binary) for home in set(self._cover.homes)}
            self.multipliers[k - 1] = self._grown_multipliers(before, moments)
        return self._edge_count() > start or self.multipliers[k - 1] != before

    def _grown_multipliers(self, before: tuple[Basis, ...], moments: dict[int, Sums]) -> tuple[Basis, ...]:
        """Returns the equalities' multipliers, each with every m added for which m · (some term) is a moment."""
        degrees = _multiplier_degrees(self._problem, self._cover)
        return tuple(
            graded({*known, *(m for m, _ in moments[home].quotients(h, degree))})
            for known, h, (home, degree) in zip(before, self._equalities, degrees, strict=True)
        )

    def _is_saturated(self) -> bool:
        """Whether each graph joins all the nodes that the problem's sign symmetries treat alike.

        Only the user can join any others, so the hierarchy is then stable without a further round. The maximal
        extension mostly ends in this state, and that round would be its costliest. False can also mean "not tested".
        """
        edges, nodes = self._edge_count(), sum(len(graph.nodes) for graph in self.graphs)
        if self._problem.equalities or edges < _EDGES_PER_NODE * nodes:
            return False
        span = ParitySpan(map(parity_bits, self._problem.support))
        classes = (Counter(span.reduce(parity_bits(node)) for node in graph.nodes) for graph in self.graphs)
        if edges != sum(comb(size, 2) for sizes in classes for size in sizes.values()):
            return False
        every_edge = (edge for graph in self.graphs for edge in graph.edges.values())
        return not any(edge.origin == Origin.USER or edge.is_users_chord for edge in every_edge)

    def _latest_multipliers(self) -> tuple[Basis, ...]:
        """Returns the monomials of each equality's multiplier after the latest round.

        Before the first round they are empty, except that an equality that fits no clique has the constant 1.
        """
        if self.multipliers:
            return self.multipliers[-1]
        multipliers: list[Basis] = []
        for number in range(len(self._problem.inequalities), len(self._problem.constraints)):
            if number in self._cover.in_mean:
                multipliers.append((ONE,))
            else:
                multipliers.append(())
        return tuple(multipliers)

    def _take_new_sums(self) -> list[dict[Monomial, tuple[int, ...]]]:
        """For each clique, the moments that it has gained, each with the edge that brought it.

        An edge is named by its ends, and after them by the number of its graph if that is another clique's.
        """
        own = [graph.take_new_sums() for graph in self._moment_graphs]
        if len(own) == 1:
            return own
        sources: dict[Monomial, tuple[int, ...]] = {}
        for clique, sums in enumerate(own):
            number = moment_graph_number(self._problem, clique)
            for total, ends in sums.items():
                sources.setdefault(total, (*ends, number))
        shares = self._cover.share_out(sources)
        return [
            {total: sums.get(total, sources[total]) for total in share} for sums, share in zip(own, shares, strict=True)
        ]

    def _moments(self, clique: int, sums: dict[Monomial, tuple[int, ...]], k: int) -> Sums:
        """Returns a clique's new moments in round k: the new sums, and at k = 1 the squares of its nodes."""
        binary = self._cover.binary
        if k > 1:
            return Sums(sums, binary)
        squares = map(binary.square, self._moment_graphs[clique].nodes)
        return Sums(chain(sums, squares), binary)

    def _edge_count(self) -> int:
        return sum(len(graph.edges) for graph in self.graphs)
