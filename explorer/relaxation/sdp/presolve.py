"""Diagonal facial reduction, which needs only the signs of coefficients.

It finds the Gram entries that must be zero, and the terms that no certificate can produce. The target is the
polynomial to be written with squares. A Gram entry reaches a monomial if it adds to that monomial's coefficient.

A proof does not depend on which rows are deleted here. But a rigorous bound trusts that each `Relaxation` made here
holds the program that `assemble` gave for its pattern and the target.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from explorer.algebra.monomial import Monomial, is_even
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, polynomial_label
from explorer.algebra.problem import Problem
from explorer.relaxation.sdp.program import Relaxation, assemble
from explorer.sparsity.newton import Polytope
from explorer.sparsity.pattern import Binomial, Block, Pattern


@dataclass(frozen=True)
class Obstacle:
    """A term of the target that no choice of the blocks can match."""

    monomial: Monomial
    wrong_sign: bool
    """True if only diagonal entries reach the monomial, and they give the other sign. False if nothing reaches it."""
    after_deletions: bool
    """Whether Gram entries that must be zero had been deleted before this showed."""


def presolve(pattern: Pattern, target: Polynomial) -> Relaxation | Obstacle:
    """Returns a smaller relaxation with the same value, or the obstacle that shows that it has no finite bound.

    It deletes, again and again, each monomial whose diagonal Gram entry is forced to zero.

    Where a moment is absent from the target and only diagonal entries of one sign reach it, all of them are zero,
    and so are their rows. Only signs are compared, so the result is exact.
    """
    pattern = pattern.as_typed()
    program = assemble(pattern, target)
    on_diagonal = program.repeats == 1
    positive, negative = (program.gram > 0).astype(float), (program.gram < 0).astype(float)
    reach, free_reach = positive + negative, (program.free != 0).astype(float)
    alive, free_alive = np.ones(len(on_diagonal), dtype=bool), np.ones(program.free.shape[1], dtype=bool)
    while True:
        # For each moment: can the remaining unknowns make its coefficient positive (rises), or negative (falls)?
        # A diagonal entry is ≥ 0 and so pushes one way. An off-diagonal entry or a free unknown can push both ways.
        up, down = positive @ (alive & on_diagonal) > 0, negative @ (alive & on_diagonal) > 0
        mixed, free_count = reach @ (alive & ~on_diagonal) > 0, free_reach @ free_alive
        rises, falls = up | mixed | (free_count > 0), down | mixed | (free_count > 0)
        stuck = np.flatnonzero(((program.target > 0) & ~rises) | ((program.target < 0) & ~falls))
        if len(stuck):
            row = max(stuck, key=lambda row: len(program.moments[row]))
            return Obstacle(program.moments[row], bool(up[row] or down[row]), not alive.all())
        absent = program.target == 0
        zero = alive & on_diagonal & (reach.T @ (absent & (rises != falls)) > 0)
        # A free unknown is zero if it alone reaches an absent moment. The first is the bound, which always stays.
        free_zero = free_alive & (free_reach.T @ (absent & (free_count == 1) & ~(up | down | mixed)) > 0)
        free_zero[0] = False
        if not zero.any() and not free_zero.any():
            break
        alive &= ~(zero[program.diagonals[0]] | zero[program.diagonals[1]])
        free_alive &= ~free_zero
    if alive.all() and free_alive.all():
        return Relaxation(pattern, program)
    kept, free_kept = iter(alive[on_diagonal].tolist()), iter(free_alive[1:].tolist())
    blocks = [block._replace(monomials=tuple(m for m in block.monomials if next(kept))) for block in program.blocks]
    multipliers = tuple(tuple(m for m in multiplier if next(free_kept)) for multiplier in pattern.multipliers)
    reduced = Pattern(pattern.problem, _maximal(blocks), multipliers)
    return Relaxation(reduced, assemble(reduced, target))


def _maximal(blocks: list[Block]) -> tuple[Block, ...]:
    """Returns the blocks, largest first, without those that are empty or lie within another of the same matrix."""
    holders: defaultdict[tuple[int, Binomial | None, Monomial], set[int]] = defaultdict(set)
    kept: list[Block] = []
    for block in sorted(blocks, key=lambda block: -len(block.monomials)):
        around = [holders[block.constraint, block.factor, monomial] for monomial in block.monomials]
        if around and not set.intersection(*around):
            for holder in around:
                holder.add(len(kept))
            kept.append(block)
    return tuple(kept)


def explain(obstacle: Obstacle, problem: Problem) -> str:
    """Returns a sentence for the user that names the term and says why it leaves the relaxation without a bound."""
    f, monomial = problem.minimized, obstacle.monomial
    term = polynomial_label(Polynomial({monomial: problem.objective[monomial]}), problem.variables)
    direction = "below" if problem.sense == "min" else "above"
    unbounded = f"so the objective is unbounded {direction}"
    if not problem.constraints:
        if f.degree % 2:
            top = polynomial_label(Polynomial(dict([list(problem.objective.items())[-1]])), problem.variables)
            return f"The degree is odd (the term {top}), {unbounded}."
        if (not is_even(monomial) or f[monomial] < 0) and Polytope(set(f) - {monomial}).separating_plane(monomial):
            fault = "has the wrong sign" if is_even(monomial) else "is not a square"
            return f"The term {term} is a vertex of the Newton polytope and {fault}, {unbounded}."
    if obstacle.wrong_sign:
        name = monomial_label(monomial, problem.variables)
        cause = f"only diagonal entries reach {name}, and the term {term} would force one to be negative."
    else:
        cause = f"no entry of any block reaches the term {term}."
    if obstacle.after_deletions:
        text = f"Once the Gram entries that must be zero are deleted, {cause}"
    else:
        text = cause[0].upper() + cause[1:]
    if any(g.degree == 1 for g in problem.inequalities):
        text += " A bound a ≤ x ≤ b reaches higher terms when it is written as (x − a)(b − x) ≥ 0."
    return text
