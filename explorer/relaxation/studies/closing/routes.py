"""Where the search goes when the moves are used up: to a higher relaxation order, or to another kind of sparsity."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.monomial import graded
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.relaxation.local.reformulation import Reformulation
from explorer.relaxation.solvers.budget import BRIEF, INSTANT
from explorer.relaxation.studies.closing.products import bound_products
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.sparsity.bases import Basis, standard_basis, standard_size
from explorer.sparsity.clique_bases import standard_monomials
from explorer.sparsity.cover import Cover, cover_problem
from explorer.sparsity.options import Join, Options, Sparsity
from explorer.sparsity.recommendation import needs_least_cliques, with_least_cliques

_STRENGTHS: dict[Sparsity, int] = {"both": 0, "variables": 1, "terms": 2}
"""With its moves used up, a route is at least as strong as those of its order with a lower number."""
_SMALL_BLOCK = 21
"""Below this, a smaller basis is not worth a try of its own for the time that it saves."""
_STURDY_BLOCK = 40
"""A larger block is often solved badly until products of constraints, found on a smaller one, hold its moments in."""
_LARGEST_BLOCK = 250
"""Where the dense block would be larger, a higher order keeps the user's extension."""
_CARRIED_PRODUCTS = 4
"""With more products than this for each variable, a stage is no start for a higher order."""
_LARGEST_CLIQUE_SHARE = 0.8
_NODES_A_SECOND = 400


class Route(NamedTuple):
    """A relaxation order with a kind of sparsity."""

    order: int
    sparsity: Sparsity
    clique_orders: bool = False
    join: Join = "constraints"

    def covers(self, other: Route) -> bool:
        """Whether this route, with its moves used up, gives a bound at least as good as the other route's."""
        is_as_strong = (
            _STRENGTHS[self.sparsity] >= _STRENGTHS[other.sparsity] and self.clique_orders <= other.clique_orders
        )
        return self.order >= other.order and is_as_strong and self.join in ("constraints", other.join)

    def preference(self, seconds: float) -> tuple[int, ...]:
        """A key that sorts routes of equal cost, given the seconds that this one takes.

        The strongest comes first. But all variables together come before cliques of them only if that is instant.
        """
        is_wasteful = self.sparsity == "terms" and seconds > INSTANT
        return is_wasteful, -_STRENGTHS[self.sparsity], self.clique_orders

    def build_seconds(self, problem: Problem) -> float:
        """A rough estimate of what it takes to build the graphs, known before they are built."""
        return _count_nodes(problem, self) / _NODES_A_SECOND


@cached_per_problem
def _count_nodes(problem: Problem, route: Route) -> int:
    """The number of monomials in the moment graphs of the route's first relaxation, on the full basis."""
    if route.sparsity == "terms":
        return standard_size(len(problem.variables), route.order)
    if route.join == "terms":
        return len(standard_monomials(cover_problem(problem, with_least_cliques(problem, Options()))))
    cover = _cover(problem)
    return cover.count_monomials(route.order) if cover else 0


def route_of(proposal: Proposal) -> Route:
    """The route that the relaxation lies on."""
    hierarchy, options = proposal.hierarchy, proposal.options
    return Route(
        hierarchy.order, options.sparsity, options.clique_orders, "terms" if hierarchy.in_mean else "constraints"
    )


def routes_at(problem: Problem, order: int) -> list[Route]:
    """The routes of this order that differ for the problem. Without constraints, only the lowest order has any."""
    if not problem.constraints and order > problem.lowest_order:
        return []
    routes = [Route(order, "terms")]
    if cover := _cover(problem):
        routes += [Route(order, "variables"), Route(order, "both")]
        if len(set(cover.orders)) > 1:
            routes += [Route(order, "variables", clique_orders=True), Route(order, "both", clique_orders=True)]
    if order == problem.lowest_order and (least := _least_route(problem)):
        routes.append(least)
    return routes


@cached_per_problem
def _least_route(problem: Problem) -> Route | None:
    """The route that joins variables by terms alone, or None unless the constraints would make large cliques."""
    try:
        least = with_least_cliques(problem, Options()) if needs_least_cliques(problem, Options()) else None
    except LimitError:
        return None
    if least is None or least.join != "terms":
        return None
    return Route(problem.lowest_order, "both", least.clique_orders, "terms")


@cached_per_problem
def _cover(problem: Problem) -> Cover | None:
    """The cliques of variables, or None unless the largest is clearly smaller than the whole."""
    try:
        cover = cover_problem(problem, Options(sparsity="variables", clique_orders=True))
    except LimitError:
        return None
    return cover if len(cover.cliques[0]) <= _LARGEST_CLIQUE_SHARE * len(problem.variables) > 0 else None


def start_of(route: Route, stage: SolvedStage) -> SolvedStage:
    """The stage that the route sets out from: the last one on the way to `stage` whose added constraints suit it.

    Each added product brings a localizing matrix, so there must be few. One that spans two cliques would join them.
    """
    problem = stage.proposal.problem
    cover = None if route.sparsity == "terms" else _cover(problem)
    for earlier in reversed(stage.path):
        added = earlier.proposal.added
        if len(added) > _CARRIED_PRODUCTS * len(problem.variables) or earlier.proposal.hierarchy.order > route.order:
            continue
        if all(g.degree <= 2 * route.order and (not cover or cover.holders(g.variables)) for g in added):
            return earlier
    return stage.path[0]


def take_route(route: Route, stage: SolvedStage) -> Proposal:
    """The first relaxation on the route, for a search that has come as far as `stage`."""
    problem, start = stage.proposal.problem, start_of(route, stage)
    options = replace(
        start.proposal.options, order=route.order, basis=None, max_k=None, edits=(), chords=(), first_order=False
    )
    options = replace(options, sparsity=route.sparsity, clique_orders=route.clique_orders, join=route.join)
    if route.sparsity == "terms":
        return _with_all_variables(start, options)
    options, note = replace(options, extension="min-fill"), "on cliques of variables"
    why = "Each clique of variables has one dense block."
    if route.sparsity == "both":
        options, note = replace(options, max_k=1, first_order=True), "on cliques of variables and terms"
        why = "Each clique of variables has its own term graph, and one dense block of first order."
    if route.join == "terms":
        note = f"{note}, joined by terms alone"
        why = f"Only a term joins two variables, and a constraint that fits no clique holds in the mean. {why}"
    # Without these, the moments of top degree are unbounded and the solvers struggle.
    known = {g.key for g in start.proposal.added}
    if missing := tuple(g for g in bound_products(problem) if g.key not in known):
        note, why = f"{note}, with products of bounds", f"{why} The product of a variable's bounds limits its square."
    return replace(_named(start, options, note, why), added=(*start.proposal.added, *missing))


def _named(start: SolvedStage, options: Options, note: str = "", why: str = "") -> Proposal:
    """The relaxation that follows `start` under these options, with the words that describe the step."""
    d = options.order_for(start.proposal.problem)
    reasons = [why] if why else []
    if options.clique_orders:
        reasons.append("A clique whose own degrees are lower gets a lower order.")
    if d > start.proposal.hierarchy.order:
        reasons.insert(0, f"The squares and the constraints' multipliers may now reach degree {2 * d}.")
    change = ", ".join(filter(None, [f"Relaxation order d = {d}", note]))
    return start.then(change, " ".join(reasons) or "A block may now hold any of the variables.", options)


def _with_all_variables(start: SolvedStage, options: Options) -> Proposal:
    """The first relaxation of a route under term sparsity alone.

    Unless it is large or has no constraints, it takes the maximal extension. Its basis is the larger of two reduced
    ones if that is quick, and otherwise the smaller.
    """
    problem = start.proposal.problem
    d = options.order_for(problem)
    full = standard_size(len(problem.variables), d)
    if full > _LARGEST_BLOCK or not problem.constraints:
        return _named(start, options)
    maximal = replace(options, extension="maximal")
    for basis in (without_determined(problem, d), _lean_basis(problem, d)):
        if _SMALL_BLOCK < full > len(basis):
            chosen = _named(start, on_basis(basis, maximal, problem), f"on {len(basis)} monomials")
        else:
            chosen = _named(start, maximal, "" if options == maximal else "with the maximal extension")
        if len(basis) <= _STURDY_BLOCK and chosen.seconds <= BRIEF:
            break
    return chosen


def on_basis(basis: Basis, options: Options, problem: Problem) -> Options:
    """The options with this basis typed into them."""
    return replace(options, basis=",".join(monomial_text(m, problem.variables) for m in basis))


def without_determined(problem: Problem, d: int) -> Basis:
    """The standard basis of order d, without the monomials of degree d in variables that linear equalities determine.

    Those monomials would only make the moment matrix singular.
    """
    free = Reformulation.of(problem).without_linear_equalities().free
    return graded({*standard_basis(range(len(problem.variables)), d - 1), *standard_basis(free, d)})


def _lean_basis(problem: Problem, d: int) -> Basis:
    """The standard basis of order d − 1, with those monomials of degree d that occur in the problem."""
    lower = standard_basis(range(len(problem.variables)), d - 1)
    return graded({*lower, *(m for m in problem.support if len(m) == d)})
