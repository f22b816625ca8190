"""Theorems about the optimum, other than identities and points. Only `certify` can make them."""

from dataclasses import dataclass
from fractions import Fraction

from explorer.relaxation.results.seal import Sealed


@dataclass(frozen=True)
class RigorousBound(Sealed):
    """No feasible point is better than this value of the objective, by floating point with its errors bounded."""

    value: Fraction


@dataclass(frozen=True)
class Attainment(Sealed):
    """Some feasible point has the optimal value, so that is a minimum or a maximum and no mere infimum."""
