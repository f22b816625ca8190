"""Correlative sparsity: the graph of the variables, and the cliques of it that cover a problem.

Each clique gets a moment matrix of its own, and each constraint belongs to one clique (Waki, Kim, Kojima and
Muramatsu, 2006). The paper's hierarchy is the case of one clique that holds every variable. Where only terms join the
variables, a constraint may fit no clique, and is then imposed on its mean (Wang, Magron and Lasserre, 2021).
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations
from math import comb

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.sparsity.chordal import EXTENSION_RULES, Extension, check_edges
from explorer.sparsity.graph import Edge, GraphSequence, Origin
from explorer.sparsity.growth import GrowingGraph
from explorer.sparsity.options import Edit, Options, read_clique


@dataclass(frozen=True, eq=False)
class Cover:
    """Cliques of variables, such that the variables of every term lie within one. A clique is named by its position."""

    cliques: tuple[tuple[int, ...], ...]
    """The variables of each clique. The largest clique comes first."""
    orders: tuple[int, ...]
    """The relaxation order of each clique."""
    homes: tuple[int, ...]
    """For each inequality and then each equality, its home: the clique in whose variables its multiplier is.

    A constraint that fits no clique is listed under the clique that has most of its variables.
    """
    graph: GraphSequence | None = None
    """The variable graph, or None under term sparsity alone."""
    in_mean: frozenset[int] = frozenset()
    """The positions in `Problem.constraints` of the constraints that fit no clique.

    Such a constraint g holds only in the mean, as L(g) ≥ 0 or L(g) = 0, so its multiplier is a constant.
    """
    binary: BinaryVariables = NO_BINARY
    """The variables whose squares are reduced, in every clique."""

    @cached_property
    def _cliques_of(self) -> dict[int, set[int]]:
        """For each variable, the cliques that hold it."""
        found: defaultdict[int, set[int]] = defaultdict(set)
        for number, clique in enumerate(self.cliques):
            for variable in clique:
                found[variable].add(number)
        return found

    def holders(self, variables: Collection[int]) -> Sequence[int]:
        """Returns the numbers of the cliques that hold all of these variables, largest clique first."""
        if not variables or len(self.cliques) == 1:
            return range(len(self.cliques))
        fewest, *others = sorted((self._cliques_of[variable] for variable in set(variables)), key=len)
        return sorted(fewest.intersection(*others))

    def home_for(self, variables: Collection[int]) -> int:
        """Returns the clique for a constraint in these variables: the one of highest order that holds them all.

        If none holds them all, it is the clique that has most of them.
        """
        if holders := self.holders(variables):
            return max(holders, key=self.orders.__getitem__)
        counts = Counter(number for variable in variables for number in self._cliques_of[variable])
        return max(sorted(counts), key=counts.__getitem__)

    def multiplier_degree(self, number: int, constraint: Polynomial) -> int:
        """The highest degree that the multiplier of `Problem.constraints[number]` may have."""
        if number in self.in_mean:
            return 0
        return 2 * self.orders[self.homes[number]] - constraint.degree

    def share_out(self, monomials: Iterable[Monomial]) -> list[list[Monomial]]:
        """Returns for each clique the monomials whose variables all lie in it, in the sequence given."""
        if len(self.cliques) == 1:
            return [list(monomials)]
        shares: list[list[Monomial]] = [[] for _ in self.cliques]
        for monomial in monomials:
            for number in self.holders(monomial):
                shares[number].append(monomial)
        return shares

    def count_monomials(self, degree: int) -> int:
        """Returns how many monomials up to the degree have their variables within one clique.

        It adds the counts of the cliques, and subtracts those of the overlaps along the clique tree. That counts each
        monomial once: the cliques that hold it form a subtree, which has one more node than it has links.
        """
        links = self.graph.tree(1).links if self.graph else ()
        overlaps = (list(set(self.cliques[a]).intersection(self.cliques[b])) for a, b in links)
        in_cliques = sum(self.binary.count_monomials(clique, degree) - 1 for clique in self.cliques)
        return 1 + in_cliques - sum(self.binary.count_monomials(overlap, degree) - 1 for overlap in overlaps)


def cover_problem(problem: Problem, options: Options) -> Cover:
    """Returns the cliques of variables that the options ask for, and assigns each constraint to one.

    A constraint goes to the largest clique of the highest order that holds its variables.

    >>> from explorer.formats.text.parser import parse
    >>> cover = cover_problem(parse("minimize a*b + b*c subject to c + d + e >= 1"), Options(sparsity="both"))
    >>> cover.cliques, cover.homes
    (((2, 3, 4), (0, 1), (1, 2)), (0,))
    """
    order, binary = options.order_for(problem), options.binary_for(problem)
    if options.sparsity == "terms" or not problem.variables:
        return Cover((tuple(range(len(problem.variables))),), (order,), (0,) * len(problem.constraints), binary=binary)
    graph = variable_graph(problem, options)
    cliques = graph.tree(1).cliques
    cover = Cover(cliques, (order,) * len(cliques), (), graph, binary=binary)
    unheld = (number for number, g in enumerate(problem.constraints) if not cover.holders(g.variables))
    cover = replace(cover, in_mean=frozenset(unheld))
    if options.clique_orders:
        cover = replace(cover, orders=_least_orders(problem, options, cover))
    return replace(cover, homes=tuple(cover.home_for(g.variables) for g in problem.constraints))


def _least_orders(problem: Problem, options: Options, cover: Cover) -> tuple[int, ...]:
    """Returns for each clique the lowest relaxation order that its terms and constraints need.

    All start at 1. A term or constraint that lies in no clique of high enough order raises the smallest clique that
    holds it. A clique that the user asked for gets the problem's full order, since otherwise the multiplier of its
    constraint would stay a constant. If the chosen order d is above the lowest possible, every clique's rises by as
    much.
    """
    orders = [1] * len(cover.cliques)
    terms = chain(problem.objective, *(problem.constraints[number] for number in sorted(cover.in_mean)))
    needs = [((len(term) + 1) // 2, set(term)) for term in terms]
    needs += [(g.half_degree, g.variables) for n, g in enumerate(problem.constraints) if n not in cover.in_mean]
    needs += [(problem.lowest_order, read_clique(text, problem)) for text in options.together]
    for order, variables in sorted(needs, key=lambda need: (-need[0], -len(need[1]))):
        holders = cover.holders(variables)
        if all(orders[number] < order for number in holders):
            orders[holders[-1]] = order
    raised_by = options.order_for(problem) - problem.lowest_order
    return tuple(order + raised_by for order in orders)


def variable_extension(options: Options) -> Extension:
    """Returns the chordal extension that the variable graph gets.

    When term sparsity follows, the extension `maximal` applies to the term graphs alone, as in CS-TSSOS, and min-fill
    is used here. Otherwise any connected model would be left with one clique.
    """
    if options.extension == "maximal" and options.sparsity != "variables":
        return "min-fill"
    return options.extension


def variable_graph(problem: Problem, options: Options) -> GraphSequence:
    """Returns the chordal extension of the graph that joins variables that share a term or, by default, a constraint.

    Its nodes are the monomials of degree 1. An edge that the user added between two monomials of the moment graph
    joins all their variables here, so that some clique holds both.
    """
    extend = EXTENSION_RULES[variable_extension(options)]
    graph = GrowingGraph(tuple((variable,) for variable in range(len(problem.variables))))
    graph.add(_shared_edges(problem, options))
    graph.extend_chordally(extend, 1)
    if options.sparsity != "terms":
        for edit in (Edit.read(text, problem) for text in options.edits):
            if edit.graph == 0:
                graph.join(chain(*edit.monomials), 1)
                graph.extend_chordally(extend, 1)
    return graph.frozen(1)


def _shared_edges(problem: Problem, options: Options) -> Iterator[Edge]:
    """Yields the edges of the variable graph: those from terms, then from constraints, then from the user's cliques."""
    joining = {Origin.TERM: {frozenset(term) for term in problem.support}}
    if options.join == "constraints":
        joining[Origin.SHARED] = {frozenset(g.variables) for g in problem.constraints}
    joining[Origin.USER] = {frozenset(read_clique(text, problem)) for text in options.together}
    for origin, groups in joining.items():
        for group in sorted(map(sorted, groups)):
            check_edges(comb(len(group), 2))
            yield from (Edge(u, v, (u, v), 0, origin) for u, v in combinations(group, 2))
