"""Gives a clique of variables to a constraint that has none.

When only terms join the variables, a constraint g may fit no clique. It then holds only in the mean, as L(g) ≥ 0 or
L(g) = 0, and its multiplier is a constant. With a clique of its own it can have a polynomial multiplier.
"""

from dataclasses import replace

from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options


def with_clique(hierarchy: Hierarchy, constraint: int) -> Options:
    """Returns the hierarchy's options, changed so that one clique holds all variables of this constraint.

    `constraint` is a position in `Problem.constraints`.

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
    """Returns the degree that the constraint's multiplier could have after `with_clique`. At 0 nothing is gained."""
    problem = hierarchy.problem
    degree = 2 * hierarchy.order - problem.constraints[constraint].degree
    if constraint < len(problem.inequalities):
        degree -= degree % 2
    return degree
