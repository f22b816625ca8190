"""What solving gives: bounds, points and rays, all in the user's units and sense."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from explorer.sparsity.pattern import Block

Status = Literal["optimal", "no_bound", "infeasible", "unresolved", "too_large"]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Checks:
    """The measurements behind a verdict. docs/verdicts.md defines them."""

    residual: float
    least_gram_eigenvalue: float
    least_moment_eigenvalue: float
    duality_gap: float
    largest_moment: float


@dataclass(frozen=True, eq=False)
class SolvedBlock:
    block: Block
    gram: Floats
    moment: Floats


@dataclass(frozen=True)
class Bound:
    """The outcome of one relaxation. `value` and `error` are numbers only where the status is `optimal`."""

    status: Status
    value: float | None = None
    error: float | None = None
    reason: str = ""
    solver: str = ""
    seconds: float = 0.0
    checks: Checks | None = None
    blocks: tuple[SolvedBlock, ...] = field(default=(), repr=False, compare=False)
    multipliers: tuple[dict[tuple[int, ...], float], ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        if self.value is None or self.error is None:
            return self.status.replace("_", " ")
        return supported_digits(self.value, self.error)

    def meets(self, value: float | None, error: float | None) -> bool:
        """Whether the two numbers are equal within their error estimates."""
        if self.value is None or self.error is None or value is None or error is None:
            return False
        return abs(self.value - value) <= self.error + error


@dataclass(frozen=True)
class Point:
    """A feasible point. It is `exact` if its constraints hold in exact arithmetic, and not just to rounding."""

    value: float
    x: dict[str, float]
    exact: bool
    error: float
    """How far the value may lie from that of a local optimum that is exactly feasible."""


@dataclass(frozen=True)
class Ray:
    """start + t · direction is feasible for all large t, and the objective passes every bound along it."""

    start: tuple[Fraction, ...]
    direction: tuple[Fraction, ...]


def supported_digits(value: float, error: float, most: int = 8) -> str:
    """The value down to the last decimal place that is no finer than its error.

    >>> supported_digits(-0.52781634, 2e-6), supported_digits(3e-9, 1e-8)
    ('-0.52782', '0')
    """
    if abs(value) <= error:
        return "0"
    leading = math.floor(math.log10(abs(value)))
    place = max(math.ceil(math.log10(error)) if error else -400, leading - most + 1)
    place = min(place, leading)
    rounded = round(value, -place)
    if -5 <= leading < most and place <= 0:
        text = f"{rounded:.{-place}f}"
        return text.rstrip("0").rstrip(".") if not error and "." in text else text
    return f"{rounded:.{max(0, leading - place)}e}"
