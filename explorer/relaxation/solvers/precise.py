"""What the method in higher precision costs and what it returns. This file loads no numerical library."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from explorer.relaxation.sdp.cost import triangle

if TYPE_CHECKING:
    from explorer.relaxation.sdp.face import ExactAnswer, Face

USUAL_ITERATIONS = 60
_BLOCK_SECONDS, _SQUARE_SECONDS, _PRODUCT_SECONDS, _CUBE_SECONDS = 3e-4, 1.5e-6, 1.5e-8, 6e-8
"""The fitted seconds of an iteration: for each block, and for the terms of `iteration_seconds` that grow with size."""

Ending = Literal["solved", "singular", "no_certificate", "no_moments", "stalled", "too_large", "not_installed"]
"""How a run can end.

- solved: there is a solution.
- singular: the iterates approach a solution whose Gram matrices are singular.
- no_certificate: the SOS side is infeasible, so there is no bound.
- no_moments: the moment side is infeasible.
- stalled: the run stopped short of any of those.
- too_large, not_installed: it did not start.
"""


class PreciseResult(NamedTuple):
    """How a run in higher precision ended, and the answers that go with that ending."""

    claim: Ending
    answers: tuple[ExactAnswer, ...] = ()
    """The solution if `solved`, an early and a late iterate if `singular`, or an improving ray if `no_certificate`."""


class PreciseOutput(NamedTuple):
    """A result in higher precision, with the exact program that it answers."""

    face: Face
    result: PreciseResult


def iteration_seconds(sizes: Sequence[int], rows: int) -> float:
    """The estimated seconds of one iteration, for blocks of these sizes and this many independent equations."""
    counts = list(map(triangle, sizes))
    products = sum(count * min(rows, 2 * count) * (count + min(rows, 2 * count)) for count in counts)
    blocks = _BLOCK_SECONDS * len(sizes) + _SQUARE_SECONDS * sum(count**2 for count in counts)
    return blocks + _PRODUCT_SECONDS * products + _CUBE_SECONDS * rows**3
