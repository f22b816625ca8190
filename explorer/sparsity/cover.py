"""Correlative sparsity: the graph of the variables, and the cliques of it that cover a problem.

Each clique gets a moment matrix of its own, and each constraint belongs to one clique (Waki, Kim, Kojima and
Muramatsu, 2006). The paper's hierarchy is the case of one clique that holds every variable.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations
from math import comb

from explorer.algebra.monomial import Monomial
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import standard_size
from explorer.sparsity.chordal import EXTENSION_RULES, check_edges
from explorer.sparsity.graph import Edge, GraphSequence, Origin
from explorer.sparsity.growth import GrowingGraph
from explorer.sparsity.options import Edit, Options


@dataclass(frozen=True, eq=False)
class Cover:
    """Cliques of variables, such that every term of the objective and every constraint lies within one."""

    cliques: tuple[tuple[int, ...], ...]
    """Largest first."""
    orders: tuple[int, ...]
    """The relaxation order of each clique."""
    homes: tuple[int, ...]
    """The clique of each inequality, and then of each equality."""
    graph: GraphSequence | None = None
    """The variable graph. Term sparsity alone needs none."""

    @cached_property
    def _cliques_of(self) -> dict[int, set[int]]:
        found: defaultdict[int, set[int]] = defaultdict(set)
        for number, clique in enumerate(self.cliques):
            for variable in clique:
                found[variable].add(number)
        return found

    def holders(self, variables: Collection[int]) -> Sequence[int]:
        """The cliques that hold all of these variables, largest first."""
        if not variables or len(self.cliques) == 1:
            return range(len(self.cliques))
        fewest, *others = sorted((self._cliques_of[variable] for variable in set(variables)), key=len)
        return sorted(fewest.intersection(*others))

    def share_out(self, monomials: Iterable[Monomial]) -> list[list[Monomial]]:
        """For each clique, those of the monomials that have no other variable, in the sequence given."""
        if len(self.cliques) == 1:
            return [list(monomials)]
        shares: list[list[Monomial]] = [[] for _ in self.cliques]
        for monomial in monomials:
            for number in self.holders(monomial):
                shares[number].append(monomial)
        return shares

    def count_monomials(self, degree: int) -> int:
        """How many monomials up to the degree lie within a clique: those of the cliques, less those of their overlaps.

        The cliques that hold one monomial form a subtree of the clique tree, which has one more node than links.
        """
        links = self.graph.tree(1).links if self.graph else ()
        overlaps = (len(set(self.cliques[a]).intersection(self.cliques[b])) for a, b in links)
        in_cliques = sum(standard_size(len(clique), degree) - 1 for clique in self.cliques)
        return 1 + in_cliques - sum(standard_size(size, degree) - 1 for size in overlaps)


def cover_problem(problem: Problem, options: Options) -> Cover:
    """The cliques that the options ask for. A constraint goes to the largest that holds its variables.

    >>> from explorer.formats.text.parser import parse
    >>> cover = cover_problem(parse("minimize a*b + b*c subject to c + d + e >= 1"), Options(sparsity="both"))
    >>> cover.cliques, cover.homes
    (((2, 3, 4), (0, 1), (1, 2)), (0,))
    """
    order = options.order_for(problem)
    if options.sparsity == "terms" or not problem.variables:
        return Cover((tuple(range(len(problem.variables))),), (order,), (0,) * len(problem.constraints))
    graph = variable_graph(problem, options)
    cliques = graph.tree(1).cliques
    cover = Cover(cliques, (order,) * len(cliques), (), graph)
    if options.clique_orders:
        cover = replace(cover, orders=_least_orders(problem, cover, order - problem.lowest_order))
    homes = (max(cover.holders(g.variables), key=cover.orders.__getitem__) for g in problem.constraints)
    return replace(cover, homes=tuple(homes))


def _least_orders(problem: Problem, cover: Cover, raised_by: int) -> tuple[int, ...]:
    """A term or constraint that no clique has the order for raises the smallest clique that holds it."""
    orders = [1] * len(cover.cliques)
    needs = [((len(term) + 1) // 2, set(term)) for term in problem.objective]
    needs += [(g.half_degree, g.variables) for g in problem.constraints]
    for order, variables in sorted(needs, key=lambda need: (-need[0], -len(need[1]))):
        holders = cover.holders(variables)
        if all(orders[number] < order for number in holders):
            orders[holders[-1]] = order
    return tuple(order + raised_by for order in orders)


def variable_graph(problem: Problem, options: Options) -> GraphSequence:
    """Joins the variables that share a term of the objective, or any one constraint, and extends that chordally.

    Its nodes are the monomials of degree 1. An edit of the moment graph joins the variables of its monomials.
    Unless the variables are all that is used, `maximal` is for the term graphs alone, as in CS-TSSOS: here it would
    leave one clique of any connected model.
    """
    is_for_terms = options.extension == "maximal" and options.sparsity != "variables"
    extend = EXTENSION_RULES["min-fill" if is_for_terms else options.extension]
    graph = GrowingGraph(tuple((variable,) for variable in range(len(problem.variables))))
    graph.add(_shared_edges(problem))
    graph.extend_chordally(extend, 1)
    if options.sparsity != "terms":
        for edit in (Edit.read(text, problem) for text in options.edits):
            if edit.graph == 0:
                graph.join(chain(*edit.monomials), 1)
                graph.extend_chordally(extend, 1)
    return graph.frozen(1)


def _shared_edges(problem: Problem) -> Iterator[Edge]:
    terms = {frozenset(term) for term in problem.support}
    constraints = {frozenset(g.variables) for g in problem.constraints}
    for origin, groups in ((Origin.TERM, terms), (Origin.SHARED, constraints)):
        for group in sorted(map(sorted, groups)):
            check_edges(comb(len(group), 2))
            yield from (Edge(u, v, (u, v), 0, origin) for u, v in combinations(group, 2))
