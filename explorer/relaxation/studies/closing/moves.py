"""The ways to strengthen a relaxation. Each gives the plan to try from a stage, or None where it does not apply."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import comb, prod

import numpy as np

from explorer.algebra.monomial import graded, square
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.relaxation.local.moments import moments_of
from explorer.relaxation.local.reformulation import Reformulation
from explorer.relaxation.studies.closing import implied
from explorer.relaxation.studies.closing.stage import Plan, Stage
from explorer.sparsity.bases import Basis, standard_basis
from explorer.sparsity.options import Options

Move = Callable[[Stage], Plan | None]

_MOST_LINEAR_PRODUCTS = 900
_SMALL_BLOCK, _QUICK_SECONDS = 21, 0.6
"""Below these, a smaller relaxation is not worth a try of its own for the time that it saves."""
_STURDY_BLOCK = 40
"""A larger block is often solved badly until products of constraints, found on a smaller one, hold its moments in."""
_LARGEST_BLOCK = 250
"""Where the dense block would be larger, a higher order keeps the user's extension."""
_USED = 1e-5
"""A product whose part in the certificate is a smaller share than this is left out."""


def first(problem: Problem, options: Options) -> Plan:
    """The relaxation that was asked for; where its last sparse order is slow, just the first."""
    plan = Plan(problem, options)
    if plan.seconds <= _QUICK_SECONDS or plan.hierarchy.last_k == 1:
        return plan
    return Plan(problem, replace(options, max_k=1), change="The relaxation as asked, at k = 1")


def higher_k(stage: Stage) -> Plan | None:
    hierarchy, k = stage.plan.hierarchy, stage.plan.hierarchy.last_k + 1
    if hierarchy.stable_at is not None or hierarchy.stopped:
        return None
    why = "Support extension adds the edges whose moments the blocks already hold."
    if stage.plan.seconds <= _QUICK_SECONDS / 4:
        stable = stage.then("Every sparse order k", why, replace(hierarchy.options, max_k=None), prepares=True)
        if stable.seconds <= _QUICK_SECONDS:
            return stable
    return stage.then(f"Sparse order k = {k}", why, replace(hierarchy.options, max_k=k), prepares=True)


def ball(stage: Stage) -> Plan | None:
    """One localizing matrix where the products of bounds would take one a variable."""
    plan = stage.plan
    if (
        stage.bound.value is None
        and plan.hierarchy.order > 1
        and not plan.added
        and (added := implied.ball(plan.problem))
    ):
        why = "The box lies inside it, and its squares let a certificate outweigh the terms of top degree."
        return stage.then("A ball round the box", why, added=tuple(added))
    return None


def bound_products(stage: Stage) -> Plan | None:
    known = {g.key for g in stage.plan.added}
    if added := tuple(g for g in implied.bound_products(stage.plan.problem) if g.key not in known):
        why = "Linear bounds limit the moment of x, but not that of x². The product of the two does."
        return stage.then("Products of bounds", why, added=added, prepares=True)
    return None


def linear_products(stage: Stage) -> Plan | None:
    """At d = 1 each is a block of size 1, so all are tried at once. `pruned` then keeps those that count."""
    known = {g.key for g in stage.plan.added}
    if stage.plan.hierarchy.order == 1:
        products = implied.linear_products(stage.plan.problem, _MOST_LINEAR_PRODUCTS)
        if added := tuple(g for g in products if g.key not in known):
            return _with_products(stage, added)
    return None


def violated_products(stage: Stage) -> Plan | None:
    plan, d = stage.plan, stage.plan.hierarchy.order
    n = len(plan.problem.variables)
    if stage.bound.value is None or not plan.problem.inequalities:
        return None
    products = implied.violated_products(plan.problem, plan.added, moments_of(stage.bound.blocks, n), 2 * d)
    # A product of top degree costs one number, and a lower one a whole localizing matrix.
    low = [g for g in products if g.degree <= 2 * d - 2][: 2 * n]
    top = [g for g in products if g.degree > 2 * d - 2][: 20 * n]
    if low or top:
        is_again = plan.parent is not None and plan.why == _PRODUCTS
        start = plan.parent if plan.parent and is_again else stage
        return _with_products(start, (*plan.added[len(start.plan.added) :], *low, *top))
    return None


_PRODUCTS = "Where two constraints hold, so does their product. The moments did not obey that, and now they must."


def _with_products(stage: Stage, added: tuple[implied.Implied, ...]) -> Plan:
    kind = "linear constraints" if all(factor.degree == 1 for g in added for factor in g.factors) else "constraints"
    return stage.then(f"Products of {kind}", _PRODUCTS, added=added)


def pruned(stage: Stage) -> Plan | None:
    """The same move without the products that its certificate hardly uses."""
    plan, parent = stage.plan, stage.plan.parent
    if parent is None or plan.why != _PRODUCTS:
        return None
    first = 1 + len(plan.problem.inequalities) + len(parent.plan.added)
    new = plan.added[len(parent.plan.added) :]
    sizes = implied.reach(plan.problem, moments_of(stage.bound.blocks, len(plan.problem.variables)))
    shares = np.zeros(len(new))
    for solved in stage.bound.blocks:
        if solved.block.constraint >= first:
            squares = [prod(sizes[v] for v in square(m)) for m in solved.block.monomials]
            shares[solved.block.constraint - first] += np.abs(np.diagonal(solved.gram)) @ squares
    shares *= [sum(abs(float(c)) * prod(sizes[v] for v in m) for m, c in g.polynomial.items()) for g in new]
    kept = tuple(g for g, share in zip(new, shares, strict=True) if share > _USED * shares.max())
    return _with_products(parent, kept) if 0 < len(kept) < 0.8 * len(new) else None


def maximal_extension(stage: Stage) -> Plan | None:
    options = stage.plan.options
    if options.extension != "maximal":
        why = "Each component becomes one block, so no edge is missing. Once stable, that loses nothing to sparsity."
        return stage.then("The maximal extension", why, replace(options, extension="maximal", max_k=None, edits=()))
    return None


def larger_basis(stage: Stage) -> Plan | None:
    plan, size = stage.plan, len(stage.plan.hierarchy.basis)
    why = "The squares may use monomials that the smaller basis left out."
    options = replace(plan.options, basis=None, max_k=None, edits=())
    basis = _without_determined(plan.problem, plan.hierarchy.order)
    if plan.problem.equalities and size < len(basis) < len(plan.hierarchy.dense_basis):
        return stage.then(f"A basis of {len(basis)}", why, _on(basis, options, plan.problem), prepares=True)
    if size < len(plan.hierarchy.dense_basis):
        return stage.then("The full basis", why, options, prepares=True)
    return None


def higher_order(stage: Stage) -> Plan | None:
    """Without constraints the Newton basis already holds every monomial that a certificate can use."""
    problem, d = stage.plan.problem, stage.plan.hierarchy.order + 1
    if not problem.constraints:
        return None
    # Each product now brings a localizing matrix, so a long list of them stays behind.
    start = next(earlier for earlier in reversed(stage.path) if len(earlier.plan.added) <= 4 * len(problem.variables))
    options = replace(start.plan.options, order=d, basis=None, max_k=None, edits=())

    def plan(note: str, options: Options) -> Plan:
        why = f"The squares and the constraints' multipliers may now reach degree {2 * d}."
        return start.then(f"Relaxation order d = {d}{note}", why, options, prepares=True)

    full = comb(len(problem.variables) + d, d)
    if full > _LARGEST_BLOCK:
        return plan("", options)
    maximal = replace(options, extension="maximal")
    for basis in (_without_determined(problem, d), _lean_basis(problem, d)):
        if _SMALL_BLOCK < full > len(basis):
            chosen = plan(f", on {len(basis)} monomials", _on(basis, maximal, problem))
        else:
            chosen = plan(", with the maximal extension" * (options != maximal), maximal)
        if len(basis) <= _STURDY_BLOCK and chosen.seconds <= _QUICK_SECONDS:
            break
    return chosen


def _on(basis: Basis, options: Options, problem: Problem) -> Options:
    return replace(options, basis=",".join(monomial_text(m, problem.variables) for m in basis))


def _without_determined(problem: Problem, d: int) -> Basis:
    """Of top degree, only monomials in the variables that linear equalities leave free. The others make it singular."""
    free = Reformulation.of(problem).without_linear_equalities().free
    return graded({*standard_basis(range(len(problem.variables)), d - 1), *standard_basis(free, d)})


def _lean_basis(problem: Problem, d: int) -> Basis:
    """Of top degree, only the monomials that the problem holds."""
    lower = standard_basis(range(len(problem.variables)), d - 1)
    return graded({*lower, *(m for m in problem.support if len(m) == d)})


MOVES: dict[Move, int] = {
    higher_k: 20,
    ball: 1,
    bound_products: 1,
    linear_products: 1,
    maximal_extension: 1,
    violated_products: 3,
    larger_basis: 2,
    higher_order: 1,
}
"""From the cheapest to the dearest, each with the number of times that it may be made on one basis."""
