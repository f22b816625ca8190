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
    """Raises `ValueError` unless a theorem about `proved_of` may be reported for `problem`.

    The two must be equal, except that `problem` may have further inequalities at its end. Those are the implied
    constraints that closing the gap adds.
    """
    if proved_of is problem:
        return
    if replace(problem, inequalities=problem.inequalities[: len(proved_of.inequalities)]) != proved_of:
        raise ValueError("A value that was proved of one problem cannot be reported of another.")


@dataclass(frozen=True)
class RigorousBound(Proved):
    """No feasible point has a better objective than this value. It is proved with bounds on all rounding errors."""

    value: Fraction


@dataclass(frozen=True)
class Infeasibility(Proved):
    """No point satisfies the constraints."""


@dataclass(frozen=True)
class Attainment(Proved):
    """Some feasible point has the optimal value, so that is a minimum or a maximum and no mere infimum."""
