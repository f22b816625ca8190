"""The chordal-TSSOS hierarchy: (3.2) without constraints, (4.2) with them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from math import comb

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.monomial import ONE, Monomial, graded, sign_type, square, times
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.collector import collector_paused
from explorer.sparsity.bases import Basis, check_basis_size, full_basis, products, reduction_chain, standard_basis
from explorer.sparsity.chordal import check_edges
from explorer.sparsity.graph import GraphSequence
from explorer.sparsity.growth import GrowingGraph, Sums
from explorer.sparsity.options import BASES, Edit, Options, chain_position, read_monomials
from explorer.sparsity.pattern import Block, Pattern
from explorer.sparsity.splitting import Splitter
from explorer.sparsity.steps import chordal_step, sparse_order_of


@dataclass(frozen=True, eq=False)
class Hierarchy:
    problem: Problem
    options: Options
    order: int
    """The relaxation order d."""
    graphs: tuple[GraphSequence, ...]
    """The moment graph, then the localizing graph of each inequality."""
    multipliers: tuple[tuple[Basis, ...], ...]
    """For each k, and in it for each equality, the monomials of its multiplier."""
    stable_at: int | None
    stopped: str = ""
    """The limit that the next sparse order would pass, if that is why the hierarchy ends here."""
    unreduced: Basis = ()
    """The basis that a reduction started from."""

    def __getstate__(self) -> dict[str, object]:
        """Without the patterns, which the pages do not need and which take longer to send than to make again."""
        return {name: value for name, value in vars(self).items() if name != "patterns"}

    @property
    def basis(self) -> Basis:
        return self.graphs[0].nodes

    @property
    def last_k(self) -> int:
        return len(self.multipliers)

    @property
    def last_step(self) -> int:
        return chordal_step(self.last_k) + (self.stable_at is not None)

    def k_at(self, step: int) -> int:
        """The sparse order whose cliques go with a step."""
        return min(self.last_k, max(1, sparse_order_of(step)))

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        """The relaxations (3.3) and (4.4) for k = 1, 2, …: one PSD block for each maximal clique of each graph.

        The paper asks that a matrix with pattern G_k have a PSD completion, which for a chordal graph is the same
        (Theorem 2.2). `relaxation.sdp.models` states the SDP on these blocks, and its dual, (3.5) or (4.6).

        Example 5.3:

        >>> from explorer.formats.text.parser import parse
        >>> build(parse("1 + x^4 + y^4 + z^4 - x^2*y^2 - x^2*z^2 - y^2*z^2 + y*z")).patterns[0].sizes
        [[4, 2, 2, 1, 1, 1]]
        """
        return tuple(
            Pattern(
                self.problem,
                tuple(Block(j, block) for j, graph in enumerate(self.graphs) for block in graph.blocks(k)),
                multipliers,
            )
            for k, multipliers in enumerate(self.multipliers, start=1)
        )

    @cached_property
    def dense_basis(self) -> Basis:
        """The basis of the dense bound: a reduced or typed basis may lose something, so it is not that one."""
        if self.unreduced:
            return self.unreduced
        return self.basis if self.options.basis in (None, *BASES) else full_basis(self.problem, self.order)


def build(problem: Problem, options: Options = Options()) -> Hierarchy:  # noqa: B008 (frozen)
    """Chooses the basis, and grows every sparse order on it until stable, or until `max_k`.

    >>> from explorer.formats.text.parser import parse
    >>> build(parse("x^6 + y^6 - 3*x^4*y + 2*y + 1")).stable_at
    2
    """
    order, choice = options.order_for(problem), options.basis_for(problem)
    position = chain_position(choice)
    if choice in ("standard", "newton"):
        basis = (
            full_basis(problem, order) if choice == "newton" else standard_basis(range(len(problem.variables)), order)
        )
        # In these bases each sign type is a clique (Proposition 5.1), which foretells most refusals.
        check_edges(sum(comb(size, 2) for size in Counter(map(sign_type, basis)).values()))
        return grow(problem, options, basis)
    if choice != "reduced" and position is None:
        return grow(problem, options, _typed_basis(choice, problem, order))
    full = full_basis(problem, order)
    if not problem.constraints:
        return replace(grow(problem, options, _reduced(problem.support, full, position)), unreduced=full)
    *_, hierarchy = reduced_bases(problem, options, full, position)
    return replace(grow(problem, options, hierarchy.basis) if options.edits else hierarchy, unreduced=full)


def _reduced(support: Collection[Monomial], basis: Basis, position: int | None) -> Basis:
    reduction = reduction_chain(support, basis)
    return reduction.member(position) if position else reduction.fixed_point


def reduced_bases(problem: Problem, options: Options, basis: Basis, position: int | None = None) -> Iterator[Hierarchy]:
    """The loop around (4.8): the hierarchy on each basis that it goes through, from the given one on.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("minimize x^4 + y subject to x^4 <= 1")
    >>> [len(h.basis) for h in reduced_bases(problem, Options(max_k=1), standard_basis([0, 1], 2))]
    [6, 4]
    """
    while True:
        hierarchy = grow(problem, replace(options, edits=()), basis)
        yield hierarchy
        basis = _reduced(needed_moments(hierarchy), basis, position)
        if basis == hierarchy.basis:
            return


def needed_moments(hierarchy: Hierarchy) -> set[Monomial]:
    """The set F of (4.8) at the last sparse order: what the moment matrix has to account for.

    >>> from explorer.formats.text.parser import parse
    >>> sorted(needed_moments(build(parse("minimize x*y subject to x^2 <= 1"))))  # 1, x², xy
    [(), (0, 0), (0, 1)]
    """
    problem, pattern = hierarchy.problem, hierarchy.patterns[-1]
    needed = {ONE, *problem.objective}
    for g, graph in zip(problem.inequalities, hierarchy.graphs[1:], strict=True):
        sums = set().union(*map(products, graph.blocks(hierarchy.last_k)))
        needed.update(times(term, total) for term in g for total in sums)
    for h, multiplier in zip(problem.equalities, pattern.multipliers, strict=True):
        needed.update(times(term, monomial) for term in h for monomial in multiplier)
    return needed


def _typed_basis(text: str, problem: Problem, order: int) -> Basis:
    if "," not in text and text.strip() != "1":
        raise InputError(f"The basis must be {', '.join(BASES)}, a member such as B2, or a list such as '1, x, x*y'.")
    check_basis_size(text.count(","))
    basis = graded({ONE, *read_monomials(text, problem)})
    if problem.constraints and len(basis[-1]) > order:
        name = monomial_text(basis[-1], problem.variables)
        raise InputError(f"The basis holds {name}, whose degree is above the relaxation order {order}. Raise it.")
    return basis


@collector_paused()
def grow(problem: Problem, options: Options, basis: Basis, complete: bool = False) -> Hierarchy:
    """The sequence (3.2) on a given basis: G_k is a chordal extension of SE(G_(k-1)). Under constraints, (4.2).

    Unless it must be `complete`, it ends before a sparse order that passes a limit. Each graph keeps its earlier
    chords, since a heuristic could pick others and break G_k ⊆ G_(k+1).

    The edges of G₀, SE(G₀), G₁, SE(G₁) and G₂:

    >>> from explorer.formats.text.parser import parse
    >>> hierarchy = grow(parse("x^6 + y^6 - 3*x^4*y + 2*y + 1"), Options(), standard_basis([0, 1], 3))
    >>> [len(list(hierarchy.graphs[0].edges_at(step))) for step in range(5)]
    [12, 12, 13, 15, 15]
    """
    order = options.order_for(problem)
    growth = _Growth(problem, options, order, basis)
    edits = [Edit.read(text, problem) for text in options.edits]
    stable_at, stopped = None, ""
    for k in count(1):
        try:
            is_last = k - 1 == options.max_k
            if not growth.advance(k, probe=is_last):
                # An edit meant for a later k acts on the stable one.
                late, edits = [edit for edit in edits if edit.k >= k], [edit for edit in edits if edit.k < k]
                if not (growth.apply(late, k - 1) and growth.advance(k, probe=is_last)):
                    stable_at = k - 1
                    break
            if is_last:
                break
            growth.apply([edit for edit in edits if edit.k == k], k)
        except LimitError as error:
            if k == 1 or complete:
                raise
            stopped = f"At k = {k}: {error.reason}"
            break
    graphs = tuple(graph.frozen(k - 1) for graph in growth.graphs)
    return Hierarchy(problem, options, order, graphs, tuple(growth.multipliers[: k - 1]), stable_at, stopped)


class _Growth:
    def __init__(self, problem: Problem, options: Options, order: int, basis: Basis) -> None:
        self._problem, self._extension, self._order = problem, options.extension, order
        variables = range(len(problem.variables))
        degrees = [order - g.half_degree for g in problem.inequalities]
        bases = {degree: standard_basis(variables, degree) for degree in set(degrees)}
        check_edges(sum(len(bases[degree]) for degree in degrees))
        splitters = {degree: Splitter(nodes) for degree, nodes in bases.items()}
        self.graphs = [GrowingGraph(basis), *(GrowingGraph(bases[d], splitters[d]) for d in degrees)]
        self.graphs[0].add(self.graphs[0].term_edges(problem.support))
        self.multipliers: list[tuple[Basis, ...]] = []

    def advance(self, k: int, probe: bool) -> bool:
        """Makes G_k by (3.2) or (4.2), and tells whether anything changed. A probe only looks for a first change."""
        moment_graph = self.graphs[0]
        sums = moment_graph.take_new_sums()
        squares: Iterable[Monomial] = map(square, moment_graph.nodes) if k == 1 else ()
        moments = Sums({*sums, *squares} if self._problem.constraints else ())
        additions = [moment_graph.support_edges(sums, k)]
        additions += [
            graph.localizing_edges(g, moments, k)
            for graph, g in zip(self.graphs[1:], self._problem.inequalities, strict=True)
        ]
        before = self.multipliers[-1] if self.multipliers else ((),) * len(self._problem.equalities)
        multipliers = tuple(
            graded({*known, *(m for m, _ in moments.quotients(h, 2 * self._order - h.degree))})
            for known, h in zip(before, self._problem.equalities, strict=True)
        )
        if probe:
            return multipliers != before or next(chain(*additions), None) is not None
        moment_graph.check_support_extension(sums)
        start = total = self._edge_count()
        for graph, edges in zip(self.graphs, additions, strict=True):
            total -= len(graph.edges)
            graph.add(edges)
            graph.extend_chordally(self._extension, k)
            total += len(graph.edges)
            check_edges(total + sum(map(len, multipliers)))
        self.multipliers[k - 1 :] = [multipliers]
        return k == 1 or total > start or multipliers != before

    def apply(self, edits: Sequence[Edit], k: int) -> bool:
        start = self._edge_count()
        for edit in edits:
            graph = self.graphs[edit.graph]
            for monomial in edit.monomials:
                if monomial not in graph.splitter.index:
                    name = monomial_text(monomial, self._problem.variables)
                    raise InputError(f"An edit joins {name}, which is not a node of its graph.")
            graph.join((graph.splitter.index[monomial] for monomial in edit.monomials), k)
            graph.extend_chordally(self._extension, k)
        return self._edge_count() > start

    def _edge_count(self) -> int:
        return sum(len(graph.edges) for graph in self.graphs)
