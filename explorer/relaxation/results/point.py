"""Feasible points and improving rays, in the user's units and sense."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Point:
    """A feasible point. It is `exact` if its constraints hold in exact arithmetic, and not just to rounding."""

    value: float
    x: dict[str, float]
    exact: bool
    error: float
    """How far the value may lie from that of a local optimum that is exactly feasible."""
    ceiling: Fraction | None = None
    """A theorem: at some feasible point the minimized objective is at most this. Where `exact`, it is the value."""
    distance: float = 0.0
    """A truly feasible point lies within this of x in each coordinate."""
    rational: tuple[Fraction, ...] = ()
    """The coordinates, of which x is the rounding. Where `exact`, the constraints hold exactly here."""


@dataclass(frozen=True)
class Ray:
    """start + t · direction is feasible for all large t, and the objective passes every bound along it."""

    start: tuple[Fraction, ...]
    direction: tuple[Fraction, ...]
