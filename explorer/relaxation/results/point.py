"""Feasible points and improving rays, in the user's units and sense. Only `certify` can make them."""

from dataclasses import dataclass
from fractions import Fraction

from explorer.relaxation.results.proved import Proved

_ROUNDING = 1e-15
"""The relative error of a value that was rounded to a float, with room to spare."""


@dataclass(frozen=True)
class Point(Proved):
    """A point that is proved to be feasible, or to lie within `distance` of one that is."""

    value: float
    """The objective at the point, rounded to a float."""
    x: dict[str, float]
    exact: bool
    """Whether the constraints hold at `rational` itself, in exact arithmetic and strict ones strictly."""
    excess: float
    """An estimate of how far `ceiling` lies above the local minimum nearby."""
    ceiling: Fraction
    """A proved upper bound on the minimized objective at that feasible point. If `exact`, it is the value itself."""
    distance: float
    """A feasible point is proved to be this near to `rational` in each coordinate, and unless `exact` also to x."""
    rational: tuple[Fraction, ...]
    """The coordinates, of which x is the rounding."""

    @property
    def error(self) -> float:
        """An estimate of how far `value`, a float, lies from the value of the local optimum nearby."""
        return self.excess + _ROUNDING * abs(self.value)


@dataclass(frozen=True)
class Ray(Proved):
    """A proof that the problem is unbounded.

    The point start + t · direction is feasible for all large t, and the objective passes every bound as t grows.
    """

    start: tuple[Fraction, ...]
    direction: tuple[Fraction, ...]
