"""Theorems about the optimum, other than identities and points. Only `certify` can make them."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from explorer.algebra.problem import Problem
from explorer.relaxation.results.seal import Sealed


@dataclass(frozen=True)
class Proved(Sealed):
    """A theorem about one problem. It carries that problem, so that it cannot be shown under another."""

    problem: Problem = field(kw_only=True, repr=False, compare=False)


def require_about(problem: Problem, proved_of: Problem) -> None:
    """Raises a ValueError unless what was proved of the second problem may be reported of the first.

    They are the same problem, or the first has further inequalities at its end: the implied ones of closing the gap.
    """
    if proved_of is problem:
        return
    if replace(problem, inequalities=problem.inequalities[: len(proved_of.inequalities)]) != proved_of:
        raise ValueError("A value that was proved of one problem cannot be reported of another.")


@dataclass(frozen=True)
class RigorousBound(Proved):
    """No feasible point is better than this value of the objective, by floating point with its errors bounded."""

    value: Fraction


@dataclass(frozen=True)
class Infeasibility(Proved):
    """No point satisfies the constraints."""


@dataclass(frozen=True)
class Attainment(Proved):
    """Some feasible point has the optimal value, so that is a minimum or a maximum and no mere infimum."""
