"""Constraints that hold only in the mean, and how one of them gets a clique."""

from dataclasses import replace

from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options


def with_clique(hierarchy: Hierarchy, constraint: int) -> Options:
    """The options in use, with the variables of `Problem.constraints[constraint]` added to `together`.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> problem = parse("minimize x*y + y*z subject to x^2 + y^2 + z^2 <= 1")
    >>> hierarchy = build(problem, Options(order=2, sparsity="variables", join="terms"))
    >>> with_clique(hierarchy, 0).together, multiplier_degree_in_clique(hierarchy, 0)
    (('x,y,z',), 2)
    """
    problem = hierarchy.problem
    names = ",".join(problem.variables[variable] for variable in sorted(problem.constraints[constraint].variables))
    # The chords can change with the new clique, and an edit of a localizing graph may then name no node.
    return replace(hierarchy.options, together=(*hierarchy.options.together, names), edits=(), chords=())


def multiplier_degree_in_clique(hierarchy: Hierarchy, constraint: int) -> int:
    """The degree that the constraint's multiplier may have in that clique. At 0 it is a number, as in the mean."""
    problem = hierarchy.problem
    degree = 2 * hierarchy.order - problem.constraints[constraint].degree
    if constraint < len(problem.inequalities):
        degree -= degree % 2
    return degree
