"""Feasible points and improving rays, in the user's units and sense. Only `certify` can make them."""

from dataclasses import dataclass
from fractions import Fraction

from explorer.relaxation.results.proved import Proved

_ROUNDING = 1e-15


@dataclass(frozen=True)
class Point(Proved):
    """A point that is proved to be feasible, or to lie within `distance` of one that is."""

    value: float
    x: dict[str, float]
    exact: bool
    """Whether the constraints hold at `rational` itself, in exact arithmetic and strict ones strictly."""
    excess: float
    """An estimate of how far the ceiling lies above the local minimum nearby."""
    ceiling: Fraction
    """A theorem: at a feasible point here, the minimized objective is at most this. Where `exact`, it is the value."""
    distance: float
    """A theorem: a feasible point lies within this of `rational`, and unless `exact` also of x, in each coordinate."""
    rational: tuple[Fraction, ...]
    """The coordinates, of which x is the rounding."""

    @property
    def error(self) -> float:
        """An estimate of how far `value`, a float, lies from the value of the local optimum nearby."""
        return self.excess + _ROUNDING * abs(self.value)


@dataclass(frozen=True)
class Ray(Proved):
    """start + t · direction is feasible for all large t, and the objective passes every bound along it."""

    start: tuple[Fraction, ...]
    direction: tuple[Fraction, ...]
