"""The moves: ways to strengthen a relaxation at its own relaxation order.

Each function returns the stronger relaxation, or None where it does not apply. `MOVES`, at the end, lists them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import prod

import numpy as np

from explorer.algebra.monomial import square
from explorer.relaxation.certify.implied import Implied
from explorer.relaxation.local.moments import moments_of
from explorer.relaxation.solvers.budget import BRIEF, INSTANT
from explorer.relaxation.studies.closing import products
from explorer.relaxation.studies.closing.routes import on_basis, without_determined
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage


class Keep(Enum):
    """When the search keeps the relaxation that a move gives."""

    IF_BETTER = auto()
    IF_BETTER_OR_NO_BOUND_YET = auto()
    ALWAYS = auto()
    """Even without a gain, since later moves build on it."""


@dataclass(frozen=True)
class Move:
    """A way to strengthen a relaxation, and how the search treats it. Its cost is that of the relaxation it gives."""

    propose: Callable[[SolvedStage], Proposal | None]
    keep: Keep = Keep.IF_BETTER
    most_times: int = 1
    """How often it may be made in a row."""
    may_wait: bool = True
    """Whether it waits for a much cheaper route if it is slow."""
    only_adds_edges: bool = False
    """If so, refining goes before it where it is slow."""
    doubts_incumbent: bool = False
    """If so, a better point is sought first. The gap may be the incumbent's, and a local search costs less."""
    starts_anew: bool = False
    """Whether the whole sequence of moves starts again after it."""
    needs_solver: bool = True
    """If not, it costs nothing, and is also tried before a slow relaxation as asked."""


_MOST_SCALAR_PRODUCTS, _MOST_MATRIX_PRODUCTS = 8_000, 30
"""At d = 1 a product of linear constraints is a block of size 1. At a higher order it is a localizing matrix."""
_LOW_PRODUCTS, _TOP_PRODUCTS = 2, 20
"""How many violated products are added at once, for each variable: below the top degree, and of it."""
_USED = 1e-5
"""A product whose part in the certificate is a smaller share than this is left out."""
_WORTH_PRUNING = 0.8


def crossing_bounds(stage: SolvedStage) -> Proposal | None:
    """Adds the two bounds of a variable that bound tightening leaves without a value. They prove infeasibility."""
    if added := _new(stage, products.crossing_bounds(stage.proposal.problem)):
        why = "Each constraint narrows the ranges of its variables in turn, until one variable has no value left."
        return stage.then("Bounds that cross", why, added=added)
    return None


def higher_k(stage: SolvedStage) -> Proposal | None:
    """Goes to the next sparse order, or straight to the stable one if that is quick."""
    hierarchy, k = stage.proposal.hierarchy, stage.proposal.hierarchy.last_k + 1
    if hierarchy.stable_at is not None or hierarchy.stopped:
        return None
    why = "Support extension adds the edges whose moments the blocks already hold."
    if stage.proposal.seconds <= INSTANT:
        stable = stage.then("Every sparse order k", why, replace(hierarchy.options, max_k=None))
        if stable.seconds <= BRIEF:
            return stable
    return stage.then(f"Sparse order k = {k}", why, replace(hierarchy.options, max_k=k))


def ball(stage: SolvedStage) -> Proposal | None:
    """Adds a ball round the box, where a relaxation of order 2 or more has no bound.

    That takes one localizing matrix, where the products of bounds take one for each variable. It would join all cliques
    of variables, so there must be only one.
    """
    proposal = stage.proposal
    if stage.bound.value is not None or proposal.hierarchy.order == 1 or proposal.added:
        return None
    if len(proposal.hierarchy.variable_cliques) > 1 or not (added := products.ball(proposal.problem)):
        return None
    why = "The box lies inside it, and its squares let a certificate outweigh the terms of top degree."
    return stage.then("A ball round the box", why, added=tuple(added))


def bound_products(stage: SolvedStage) -> Proposal | None:
    """Adds (x − low)(high − x) ≥ 0 for each variable that has both bounds."""
    if added := _new(stage, products.bound_products(stage.proposal.problem)):
        why = "Linear bounds limit the moment of x, but not that of x². The product of the two does."
        return stage.then("Products of bounds", why, added=added)
    return None


def linear_products(stage: SolvedStage) -> Proposal | None:
    """Adds the RLT products of all pairs of linear constraints, unless they are too many.

    Above order 1 this is done only if there is no bound yet, since otherwise the moments can choose among the products.
    """
    proposal, most = stage.proposal, _MOST_SCALAR_PRODUCTS
    if proposal.hierarchy.order > 1:
        most = _MOST_MATRIX_PRODUCTS if stage.bound.value is None else 0
    added = _new(stage, products.linear_products(proposal.problem, most, proposal.fits_clique)) if most else ()
    return _with_products(stage, added) if added else None


def violated_products(stage: SolvedStage) -> Proposal | None:
    """Adds the RLT products that the stage's moments violate most.

    If the stage itself added products, the new relaxation takes its place with the longer list.
    """
    proposal, d = stage.proposal, stage.proposal.hierarchy.order
    problem, n = proposal.problem, len(proposal.problem.variables)
    if stage.bound.value is None or not problem.inequalities:
        return None
    moments = moments_of(stage.bound.blocks, n)
    violated = products.violated_products(problem, proposal.added, moments, 2 * d, proposal.fits_clique)
    low = [g for g in violated if g.degree <= 2 * d - 2][: _LOW_PRODUCTS * n]
    top = [g for g in violated if g.degree > 2 * d - 2][: _TOP_PRODUCTS * n]
    if not (low or top):
        return None
    start = proposal.parent if proposal.parent and proposal.adds_products else stage
    return _with_products(start, (*proposal.added[len(start.proposal.added) :], *low, *top))


def _new(stage: SolvedStage, constraints: list[Implied]) -> tuple[Implied, ...]:
    """Those of the constraints that the stage does not have yet."""
    known = {g.key for g in stage.proposal.added}
    return tuple(g for g in constraints if g.key not in known)


def _with_products(stage: SolvedStage, added: tuple[Implied, ...]) -> Proposal:
    """The stage's relaxation with these RLT products added."""
    kind = "linear constraints" if all(factor.degree == 1 for g in added for factor in g.factors) else "constraints"
    why = "Where two constraints hold, so does their product. The moments must now obey these RLT products too."
    return replace(stage.then(f"Products of {kind}", why, added=added), adds_products=True)


def pruned(stage: SolvedStage) -> Proposal | None:
    """The stage's relaxation without the new products that its certificate hardly uses, or None if few would go."""
    proposal, parent = stage.proposal, stage.proposal.parent
    if parent is None or not proposal.adds_products:
        return None
    problem, new = proposal.problem, proposal.added[len(parent.proposal.added) :]
    first = 1 + len(problem.inequalities) + len(parent.proposal.added)
    sizes = products.variable_sizes(problem, moments_of(stage.bound.blocks, len(problem.variables)))
    shares = np.zeros(len(new))
    for solved in stage.bound.blocks:
        if solved.block.constraint >= first:
            squares = [prod(sizes[v] for v in square(m)) for m in solved.block.monomials]
            shares[solved.block.constraint - first] += np.abs(np.diagonal(solved.gram)) @ squares
    shares *= [sum(abs(float(c)) * prod(sizes[v] for v in m) for m, c in g.polynomial.items()) for g in new]
    kept = tuple(g for g, share in zip(new, shares, strict=True) if share > _USED * shares.max())
    return _with_products(parent, kept) if 0 < len(kept) < _WORTH_PRUNING * len(new) else None


def maximal_extension(stage: SolvedStage) -> Proposal | None:
    """Makes each component of each graph one block, and goes on to the stable sparse order."""
    options = stage.proposal.options
    if options.extension == "maximal" or options.sparsity == "variables":
        return None
    why = "Each component becomes one block, so no edge is missing. Once stable, that loses nothing to term sparsity."
    return stage.then("The maximal extension", why, replace(options, extension="maximal", max_k=None, edits=()))


def larger_basis(stage: SolvedStage) -> Proposal | None:
    """Goes to the full basis, or first to the one without the variables that linear equalities determine."""
    proposal, hierarchy = stage.proposal, stage.proposal.hierarchy
    why = "The squares may use monomials that the smaller basis left out."
    options = replace(proposal.options, basis=None, max_k=None, edits=(), chords=())
    if options.sparsity != "terms":
        return stage.then("The full basis", why, options) if proposal.options.basis else None
    size, full = len(hierarchy.basis), len(hierarchy.dense_basis)
    if size == full:
        return None
    if proposal.problem.equalities:
        basis = without_determined(proposal.problem, hierarchy.order)
        if size < len(basis) < full:
            return stage.then(f"A basis of {len(basis)}", why, on_basis(basis, options, proposal.problem))
    return stage.then("The full basis", why, options)


MOVES = [
    Move(crossing_bounds, needs_solver=False),
    Move(higher_k, Keep.ALWAYS, most_times=20, only_adds_edges=True),
    Move(ball),
    Move(bound_products, Keep.ALWAYS),
    Move(linear_products, may_wait=False),
    Move(maximal_extension, Keep.IF_BETTER_OR_NO_BOUND_YET, only_adds_edges=True),
    Move(violated_products, most_times=3, doubts_incumbent=True),
    Move(larger_basis, Keep.ALWAYS, starts_anew=True),
]
"""In the sequence in which they are tried, from the cheapest to the dearest."""
