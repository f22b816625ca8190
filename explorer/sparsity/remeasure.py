"""Measures a problem's largest block, and builds no more of its hierarchy than that takes.

The search for the causes of a large block calls this for many variants of one problem.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis
from explorer.sparsity.clique_bases import clique_bases, standard_monomials
from explorer.sparsity.cover import cover_problem
from explorer.sparsity.hierarchy import Hierarchy, build, grow
from explorer.sparsity.options import Options
from explorer.sparsity.rounds import check_sign_types


class Sizes(NamedTuple):
    block: int
    """The size of the block that has most in common with the chosen one. If none is chosen, it equals `largest`."""
    largest: int
    """The size of the largest block of the moment matrix."""


@dataclass(frozen=True)
class Chosen:
    """A block that the user picked, to be recognized again after the problem has changed."""

    constraint: int
    """0 for the moment matrix, j for the inequality g_j."""
    monomials: Basis

    def moved(self, problem: Problem, dropped: Collection[int], rest: Problem) -> Chosen:
        """Returns this block renumbered for `rest`: the problem without the `dropped` summands and constraints.

        Monomials with a variable that `rest` no longer has are left out.
        """
        position = {name: number for number, name in enumerate(rest.variables)}
        number = {old: position[name] for old, name in enumerate(problem.variables) if name in position}
        monomials = tuple(tuple(number[v] for v in m) for m in self.monomials if all(v in number for v in m))
        gone = sum(i < self.constraint for source in dropped for i in problem.sources[source].inequalities)
        return Chosen(self.constraint - gone, monomials)


def measure(problem: Problem, options: Options, chosen: Chosen | None = None) -> tuple[Sizes | None, Basis]:
    """Returns the block sizes at the last sparse order, and the monomials of the largest moment block.

    If the graphs pass a limit, it returns (None, ()). A dense block on the standard basis may be too large to list, so
    only its monomials of degree 1 are returned.
    """
    is_standard = options.basis_for(problem) == "standard" and not (chosen and chosen.constraint)
    try:
        if is_standard and options.sparsity == "variables":
            return _dense_sizes(problem, options, chosen)
        if is_standard:
            hierarchy = _moment_graphs(problem, options)
        else:
            hierarchy = build(problem, options)
    except LimitError:
        return None, ()
    if hierarchy.stopped:
        return None, ()
    blocks = hierarchy.patterns[-1].blocks
    largest = max((block.monomials for block in blocks if block.constraint == 0), key=len)
    if chosen is None:
        return Sizes(len(largest), len(largest)), largest
    members = set(chosen.monomials)
    own = (block.monomials for block in blocks if block.constraint == chosen.constraint)
    nearest = max(own, key=lambda block: (len(members.intersection(block)), len(block)))
    return Sizes(len(nearest), len(largest)), largest


def _dense_sizes(problem: Problem, options: Options, chosen: Chosen | None) -> tuple[Sizes, Basis]:
    """Does the work of `measure` where each clique of variables is one dense block, whose size a formula gives."""
    cover = cover_problem(problem, options)
    sized = [
        (cover.binary.count_monomials(clique, order), clique)
        for clique, order in zip(cover.cliques, cover.orders, strict=True)
    ]
    size, widest = max(sized, key=lambda pair: pair[0])
    members: set[int] = set()
    if chosen:
        members = {variable for monomial in chosen.monomials for variable in monomial}
    nearest, _ = max(sized, key=lambda pair: (len(members.intersection(pair[1])), pair[0]))
    return Sizes(nearest, size), tuple((variable,) for variable in widest)


def _moment_graphs(problem: Problem, options: Options) -> Hierarchy:
    """Returns a hierarchy that has the problem's moment graphs on the standard basis, and no localizing graphs.

    The moment graphs do not depend on the localizing graphs, which are most of the work.
    """
    cover = cover_problem(problem, options)
    basis = standard_monomials(cover)
    check_sign_types(clique_bases(problem, cover, basis))
    terms_only = Problem(problem.variables, Polynomial(dict.fromkeys(cover.binary.support(problem), 1)))
    return grow(terms_only, options, basis, cover=replace(cover, homes=(), in_mean=frozenset()))
