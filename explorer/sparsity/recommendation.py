"""Recommends other options for a problem whose blocks are too large.

The sparsity `both` splits the variables into cliques, and then applies term sparsity within each. The "least cliques"
go further: only terms join the variables, and each clique gets the lowest relaxation order that it needs.
"""

from dataclasses import replace
from typing import NamedTuple

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import Limits, limits
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.sparsity.cover import Cover, cover_problem
from explorer.sparsity.hierarchy import TRY_BOTH, Hierarchy, build
from explorer.sparsity.ladder import switched
from explorer.sparsity.options import OPTIONS, Options, flags_of

_LARGE_BASIS = 50
"""A clique with more monomials than this is slow to solve even when terms split it, and worth a weaker bound."""
_SMALL_BLOCK = 8
"""Blocks up to this size cost so little that no smaller ones are worth a weaker bound."""


class Recommendation(NamedTuple):
    options: Options
    largest: int
    """The largest block at k = 1."""
    text: str
    """The options in words, which complete the sentence "Try …"."""
    flags: str
    """The command-line flags that turn the options in use into these."""

    def is_worthwhile(self, in_use: Options, largest: int | None) -> bool:
        """Whether this is enough of a gain over the options in use to be offered.

        `largest` is the size of their largest block, or None if their relaxation failed.
        """
        if largest is None:
            return True
        # Smaller cliques also mean far fewer blocks, which the largest alone does not show.
        return self.has_smaller_cliques(in_use) or (largest > _SMALL_BLOCK and 2 * self.largest <= largest)

    def has_smaller_cliques(self, in_use: Options) -> bool:
        """Whether it changes the cliques of variables or their orders, and not only the sparsity."""
        return (self.options.join, self.options.clique_orders) != (in_use.join, in_use.clique_orders)


def recommend(problem: Problem, options: Options, largest: int | None = None) -> Recommendation | None:
    """The options to offer in place of those in use, or None if no change is worth it. The bound can be weaker.

    `largest` is the largest block in use, and None where that relaxation is past a limit or was not solved.
    The offer is the sparsity `both`, if that at least halves a block that is not small. Where it would leave
    large cliques of variables, the offer is `with_least_cliques`.

    >>> from explorer.formats.text.parser import parse
    >>> chain = "minimize sum(x[i]^4 for i in 1:20) + sum(x[i]*x[i+1] for i in 1:19)"
    >>> recommend(parse(chain), Options(), 20).flags
    '--sparsity both'
    >>> recommend(parse(chain + " subject to sum(x[i]^2 for i in 1:20) <= 1"), Options(), 21).flags
    '--max-k 1 --sparsity both --first-order --clique-orders --join terms'
    """
    offer = _find_offer(problem, options, limits())
    return offer if offer and offer.is_worthwhile(options, largest) else None


def build_within_limits(problem: Problem, options: Options, may_switch: bool = False) -> Hierarchy:
    """Returns the whole hierarchy. If it passes a limit, the `LimitError` names the flags that are recommended.

    With `may_switch`, the recommended hierarchy is returned instead of that error, and its problem has a notice of it.
    """
    try:
        return build(problem, options).require_complete()
    except LimitError as error:
        offer = recommend(problem, options)
        if offer is None:
            raise
        if not may_switch:
            advice = f"With {offer.flags}, the largest block at k = 1 has size {offer.largest:,}."
            raise LimitError(f"{error.reason.removesuffix(TRY_BOTH).rstrip()} {advice}") from None
    notice = f"The relaxation as asked is past a limit, so the start is the one with {offer.flags}."
    return build(replace(problem, notices=(*problem.notices, notice)), offer.options)


def with_least_cliques(problem: Problem, options: Options) -> Options:
    """The options with the smallest cliques of variables, each at its lowest order, and k = 1.

    First-order blocks keep the bound at least that of d = 1. This is the minimal relaxation of Wang, Magron and
    Lasserre, "Certifying global optimality of AC-OPF solutions via sparse polynomial optimization" (2021). A switch
    that would change nothing is left as it is.
    """
    least = replace(switched(options, "both"), join="terms", clique_orders=True, max_k=1)
    cover = cover_problem(problem, least)
    return replace(
        least,
        join="terms" if cover.in_mean else options.join,
        clique_orders=len(set(cover.orders)) > 1 or options.clique_orders,
        first_order=options.order_for(problem) > 1 or options.first_order,
    )


def needs_least_cliques(problem: Problem, options: Options) -> bool:
    """Whether `both` leaves a large clique of variables, and `with_least_cliques` at least halves its basis.

    Only constraints can make it so. At d = 1 they do not, since the term graph then joins by terms alone anyway.
    """
    if not problem.constraints or options.order_for(problem) == 1:
        return False
    both = Options(options.order, sparsity="both", multilinear=options.multilinear)
    usual = max(_basis_sizes(cover_problem(problem, both)))
    if usual <= _LARGE_BASIS:
        return False
    return 2 * max(_basis_sizes(cover_problem(problem, with_least_cliques(problem, options)))) <= usual


def _basis_sizes(cover: Cover) -> list[int]:
    """The size of each clique's standard basis."""
    return list(map(cover.binary.count_monomials, cover.cliques, cover.orders))


@cached_per_problem
def _find_offer(problem: Problem, options: Options, _: Limits) -> Recommendation | None:
    """Returns the options to recommend, or None if they would change nothing or pass a limit themselves.

    The limits in force are an argument only so that the cache tells them apart.
    """
    try:
        better, text = switched(options, "both"), "cliques of variables, then terms"
        if needs_least_cliques(problem, options):
            better, text = with_least_cliques(problem, options), "the smallest cliques of variables"
        changed = {o.name: o.value_in(better) for o in OPTIONS if o.value_in(better) != o.value_in(options)}
        if not (flags := flags_of(changed)):
            return None
        cover = cover_problem(problem, better)
        if options.sparsity == "terms" and len(cover.cliques) == 1:
            return None
        # With so many nodes the graphs would take seconds to reach their limit, and hold up a refusal.
        if sum(_basis_sizes(cover)) > limits().edges:
            return None
        return Recommendation(better, build(problem, replace(better, max_k=1)).patterns[0].largest, text, flags)
    except InputError:
        return None
