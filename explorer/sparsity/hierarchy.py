"""The chordal-TSSOS hierarchy, (3.2) without constraints and (4.2) with them, on one clique of variables or many.

For each sparse order k = 1, 2, … it holds chordal graphs G_k on monomials: a moment graph for each clique of variables,
and a localizing graph for each inequality. Their maximal cliques are the PSD blocks of a relaxation. The hierarchy is
stable at k if order k + 1 changes nothing. Equation numbers are those of the Chordal-TSSOS paper.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.errors import LimitError
from explorer.algebra.monomial import ONE, Monomial, times
from explorer.algebra.problem import Problem
from explorer.collector import collector_paused
from explorer.sparsity.bases import Basis, full_basis, products, reduction_chain
from explorer.sparsity.chordal import EXTENSION_RULES, check_edges
from explorer.sparsity.clique_bases import clique_bases, lossless_monomials, standard_monomials, typed_monomials
from explorer.sparsity.cover import Cover, cover_problem
from explorer.sparsity.graph import GraphSequence
from explorer.sparsity.options import BASES, Edit, Options, chain_position
from explorer.sparsity.pattern import Block, Pattern
from explorer.sparsity.rounds import check_sign_types, grow_until_stable, join_everything, moment_graph_number
from explorer.sparsity.steps import chordal_step, sparse_order_of

TRY_BOTH = "If the variables occur in small groups, try the sparsity both."
_FEWEST_TO_SPLIT = 3
"""With fewer variables than this, a refusal does not suggest cliques of variables."""
_PRODUCTS_PER_EDGE = 20
"""This many entries of a dense block count as one edge towards the limit on edges.

Counting the block's moments takes one product for each entry, and a product is about this much cheaper than an edge.
"""


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The graphs and equality multipliers of one problem at every sparse order. `build` makes it."""

    problem: Problem
    options: Options
    order: int
    """The relaxation order d."""
    cover: Cover
    """The cliques of variables. Under term sparsity alone, one clique holds them all."""
    basis: Basis
    """The nodes of all moment graphs."""
    graphs: tuple[GraphSequence, ...]
    """The first clique's moment graph, each inequality's localizing graph, then the other cliques' moment graphs."""
    multipliers: tuple[tuple[Basis, ...], ...]
    """For each k, and in it for each equality, the monomials of its multiplier."""
    stable_at: int | None
    """The k after which nothing changes, or None if the hierarchy was cut off before that."""
    stopped: str = ""
    """The limit that the next sparse order would pass, if that is why the hierarchy ends here."""
    unreduced: Basis = ()
    """The basis that a reduction started from. It is empty if the basis is not a reduced one."""

    def __getstate__(self) -> dict[str, object]:
        """Leaves `patterns` out of a pickle.

        The pages do not need them, and they are quicker to remake than to send.
        """
        return {name: value for name, value in vars(self).items() if name != "patterns"}

    def require_complete(self) -> Hierarchy:
        """Returns this hierarchy, or raises `LimitError` if a limit cut it short.

        It is for callers that have no other way to tell the user that the hierarchy is incomplete.
        """
        if self.stopped:
            raise LimitError(self.stopped)
        return self

    @property
    def variable_cliques(self) -> tuple[tuple[int, ...], ...]:
        return self.cover.cliques

    @property
    def in_mean(self) -> tuple[int, ...]:
        """The positions in `Problem.constraints` of those that fit no clique, and so hold only in the mean."""
        return tuple(sorted(self.cover.in_mean))

    @property
    def binary(self) -> BinaryVariables:
        """The variables whose squares are reduced. Its `times` gives the moment that two nodes stand for."""
        return self.cover.binary

    def moment_graph_of(self, clique: int) -> int:
        """Returns the position in `graphs` of a clique's moment graph."""
        return moment_graph_number(self.problem, clique)

    def constraint_of(self, graph: int) -> int:
        """Returns j if `graphs[graph]` is the localizing graph of inequality j, and 0 if it is a moment graph."""
        if 0 < graph <= len(self.problem.inequalities):
            return graph
        return 0

    def clique_of(self, graph: int) -> int:
        """Returns the number of the clique of variables that `graphs[graph]` is on."""
        if self.constraint_of(graph):
            return self.cover.homes[graph - 1]
        return max(0, graph - len(self.problem.inequalities))

    @property
    def last_k(self) -> int:
        return len(self.multipliers)

    @property
    def last_step(self) -> int:
        """The number of the last step to show: that of the last G_k, or one more, which stands for "stable"."""
        if self.stable_at is None:
            return chordal_step(self.last_k)
        return chordal_step(self.last_k) + 1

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
        patterns = tuple(
            Pattern(self.problem, self._blocks(k), multipliers, self.binary)
            for k, multipliers in enumerate(self.multipliers, start=1)
        )
        if self._has_every_moment:
            return (patterns[0].knowing_moments(self.cover.count_monomials(2 * self.order)),)
        return patterns

    def _blocks(self, k: int) -> tuple[Block, ...]:
        """Returns the blocks of sparse order k: the moment blocks, largest first, and then the localizing blocks.

        A moment block that several cliques of variables share is listed once.
        """
        cliques = range(len(self.cover.cliques))
        moment_blocks = [block for clique in cliques for block in self._moment_blocks(clique, k)]
        blocks = [Block(0, block) for block in sorted(dict.fromkeys(moment_blocks), key=len, reverse=True)]
        for j in range(1, len(self.problem.weights)):
            blocks += [Block(j, block) for block in self.graphs[j].blocks(k)]
        return tuple(blocks)

    def _moment_blocks(self, clique: int, k: int) -> list[Basis]:
        """Returns one clique's moment blocks.

        The option `first_order` adds {1, its variables} if no block holds that.
        """
        blocks = self.graphs[self.moment_graph_of(clique)].blocks(k)
        if self.options.first_order:
            first_order = (ONE, *((variable,) for variable in self.cover.cliques[clique]))
            if not any(set(first_order).issubset(block) for block in blocks):
                blocks.append(first_order)
        return blocks

    @property
    def _has_every_moment(self) -> bool:
        """Whether each clique is one dense block on all of its monomials up to the relaxation order."""
        return (
            self.options.sparsity == "variables"
            and set(self.cover.orders) == {self.order}
            and len(self.basis[-1]) <= self.order
            and len(self.basis) == self.cover.count_monomials(self.order)
        )

    @cached_property
    def dense_basis(self) -> Basis:
        """The basis of the dense relaxation that this hierarchy is compared with.

        It is always a full Newton or standard basis, since a reduced or typed one, or one split by cliques, can weaken
        the bound.
        """
        if len(self.cover.cliques) == 1 and (self.unreduced or self.options.basis in (None, *BASES)):
            return self.unreduced or self.basis
        return full_basis(self.problem, self.order, self.binary)


@collector_paused()
def build(problem: Problem, options: Options = Options(), cover: Cover | None = None) -> Hierarchy:  # noqa: B008 (frozen)
    """Chooses the basis, and grows every sparse order on it until stable, or until `max_k`.

    `cover` is the result of `cover_problem` for these options, if it is at hand.

    >>> from explorer.formats.text.parser import parse
    >>> build(parse("x^6 + y^6 - 3*x^4*y + 2*y + 1")).stable_at
    2
    """
    try:
        return _build(problem, options, cover or cover_problem(problem, options))
    except LimitError as error:
        if options.sparsity != "terms" or len(problem.variables) < _FEWEST_TO_SPLIT:
            raise
        raise LimitError(f"{error.reason} {TRY_BOTH}") from None


def _build(problem: Problem, options: Options, cover: Cover) -> Hierarchy:
    """Does the work of `build`, by the kind of basis: full, typed as a list, or reduced."""
    choice = options.basis_for(problem)
    position = chain_position(choice)
    if choice in ("standard", "newton"):
        if choice == "newton":
            basis = lossless_monomials(problem, cover)
        else:
            basis = standard_monomials(cover)
        if options.sparsity != "variables":
            check_sign_types(clique_bases(problem, cover, basis))
        return grow(problem, options, basis, cover=cover)
    if choice != "reduced" and position is None:
        return grow(problem, options, typed_monomials(choice, problem, cover), cover=cover)
    full = lossless_monomials(problem, cover)
    if not problem.constraints:
        return replace(grow(problem, options, _reduced(problem.support, full, position), cover=cover), unreduced=full)
    *_, hierarchy = reduced_bases(problem, options, full, position, cover)
    if options.edits or options.chords:
        hierarchy = grow(problem, options, hierarchy.basis, cover=cover)
    return replace(hierarchy, unreduced=full)


def _reduced(
    support: Collection[Monomial], basis: Basis, position: int | None, binary: BinaryVariables = NO_BINARY
) -> Basis:
    """Returns the member B_position of Algorithm 4.1's chain of bases, or its fixed point if `position` is None."""
    reduction = reduction_chain(support, basis, binary)
    if position:
        return reduction.member(position)
    return reduction.fixed_point


def reduced_bases(
    problem: Problem, options: Options, basis: Basis, position: int | None = None, cover: Cover | None = None
) -> Iterator[Hierarchy]:
    """Yields the hierarchy on the given basis, and then on each smaller basis, until the basis stops shrinking.

    This is the loop around (4.8), which reduces a basis under constraints. Each round takes the fixed point of
    Algorithm 4.1, or the member of its chain at `position`.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("minimize x^4 + y subject to x^4 <= 1")
    >>> [len(h.basis) for h in reduced_bases(problem, Options(max_k=1), full_basis(problem, 2))]
    [6, 4]
    """
    cover = cover or cover_problem(problem, options)
    while True:
        hierarchy = grow(problem, replace(options, edits=(), chords=()), basis, cover=cover)
        yield hierarchy
        basis = _reduced(needed_moments(hierarchy), basis, position, cover.binary)
        if basis == hierarchy.basis:
            return


def needed_moments(hierarchy: Hierarchy) -> set[Monomial]:
    """Returns the set F of (4.8): the monomials of the objective and of each constraint times its multiplier.

    These are the moments that the moment matrix has to account for at the last sparse order.

    >>> from explorer.formats.text.parser import parse
    >>> sorted(needed_moments(build(parse("minimize x*y subject to x^2 <= 1"))))  # 1, x², xy
    [(), (0, 0), (0, 1)]
    """
    problem, pattern = hierarchy.problem, hierarchy.patterns[-1]
    needed = {ONE, *problem.objective}
    for j, g in enumerate(problem.inequalities, start=1):
        sums = set().union(*map(products, hierarchy.graphs[j].blocks(hierarchy.last_k)))
        needed.update(times(term, total) for term in g for total in sums)
    for h, multiplier in zip(problem.equalities, pattern.multipliers, strict=True):
        needed.update(times(term, monomial) for term in h for monomial in multiplier)
    return set(map(hierarchy.binary.reduce, needed))


@collector_paused()
def grow(problem: Problem, options: Options, basis: Basis, cover: Cover | None = None) -> Hierarchy:
    """The sequence (3.2) on a given basis: G_k is a chordal extension of SE(G_(k-1)). Under constraints, (4.2).

    SE is the support extension. The sequence ends before a sparse order that passes a limit. Each graph keeps its
    earlier chords, since a heuristic could pick others and break G_k ⊆ G_(k+1).

    The edges of G₀, SE(G₀), G₁, SE(G₁) and G₂:

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.bases import standard_basis
    >>> hierarchy = grow(parse("x^6 + y^6 - 3*x^4*y + 2*y + 1"), Options(), standard_basis([0, 1], 3))
    >>> [len(list(hierarchy.graphs[0].edges_at(step))) for step in range(5)]
    [12, 12, 13, 15, 15]
    """
    cover = cover or cover_problem(problem, options)
    bases, edits = clique_bases(problem, cover, basis), [Edit.read(text, problem) for text in options.edits]
    chords = [Edit.read_chord(text, problem) for text in options.chords]
    if options.sparsity == "variables":
        grown = join_everything(problem, cover, bases, edits, chords)
    else:
        extend = EXTENSION_RULES[options.extension]
        grown = grow_until_stable(problem, cover, bases, extend, edits, chords, options.max_k)
    hierarchy = Hierarchy(problem, options, options.order_for(problem), cover, basis, **vars(grown))
    if options.sparsity == "variables" and not hierarchy._has_every_moment:
        check_edges(sum(comb(len(nodes), 2) for nodes in bases) // _PRODUCTS_PER_EDGE)
    return hierarchy
