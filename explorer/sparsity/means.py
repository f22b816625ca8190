"""Constraints that hold only in the mean, and what it costs to give one of them a clique."""

from dataclasses import replace
from typing import NamedTuple

from explorer.algebra.errors import LimitError
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options


class CliqueOffer(NamedTuple):
    options: Options
    """Those in use, with the constraint's variables added to `together`."""
    largest: int | None
    """The largest block at k = 1 under those options, or None if that is past a limit."""
    multiplier_degree: int
    """The degree that the constraint's multiplier may then have. At 0 it is still a number, as in the mean."""


def offer_clique(hierarchy: Hierarchy, constraint: int) -> CliqueOffer:
    """What follows if `Problem.constraints[constraint]`, one of `hierarchy.in_mean`, gets a clique of its own.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("minimize x*y + y*z subject to x^2 + y^2 + z^2 <= 1")
    >>> hierarchy = build(problem, Options(order=2, sparsity="variables", join="terms"))
    >>> offer = offer_clique(hierarchy, 0)
    >>> hierarchy.patterns[0].largest, offer.largest, offer.options.together, offer.multiplier_degree
    (6, 10, ('x,y,z',), 2)
    """
    options, degree = with_clique(hierarchy, constraint), multiplier_degree_in_clique(hierarchy, constraint)
    try:
        after = build(hierarchy.problem, replace(options, max_k=1))
    except LimitError:
        return CliqueOffer(options, None, degree)
    return CliqueOffer(options, after.patterns[0].largest, degree)


def with_clique(hierarchy: Hierarchy, constraint: int) -> Options:
    """The options in use, with the variables of `Problem.constraints[constraint]` added to `together`."""
    problem = hierarchy.problem
    names = ",".join(problem.variables[variable] for variable in sorted(problem.constraints[constraint].variables))
    # The chords can change with the new clique, and an edit of a localizing graph may then name no node.
    return replace(hierarchy.options, together=(*hierarchy.options.together, names), edits=())


def multiplier_degree_in_clique(hierarchy: Hierarchy, constraint: int) -> int:
    """The degree that the constraint's multiplier may have in that clique. At 0 it is a number, as in the mean."""
    problem = hierarchy.problem
    degree = 2 * hierarchy.order - problem.constraints[constraint].degree
    if constraint < len(problem.inequalities):
        degree -= degree % 2
    return degree
