"""The project's own interior-point method in 448-bit arithmetic, on python-flint. It starts from exact coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal, NamedTuple

from explorer.relaxation.sdp.cost import Cost, assembly_cost, triangle
from explorer.relaxation.solvers.base import Attempt, Phase, Situation, Solver
from explorer.relaxation.solvers.budget import PATIENT, Budget

if TYPE_CHECKING:
    from explorer.relaxation.sdp.face import ExactAnswer, Face
    from explorer.relaxation.sdp.program import Answer, Program

MISSING = "Higher precision needs the package python-flint, which is not installed."
_ITERATIONS = 60
_BLOCK_SECONDS, _SQUARE_SECONDS, _PRODUCT_SECONDS, _CUBE_SECONDS = 3e-4, 1.5e-6, 1.5e-8, 6e-8
_MOST_CELLS, _CELLS_PER_SECOND = 3e6, 3e5
"""Of the rational matrix in which the free unknowns are eliminated."""
_SHRINKAGE = 10
"""How many times cheaper that elimination may make a relaxation with equalities."""

Ending = Literal["solved", "singular", "no_certificate", "no_moments", "stalled", "too_large", "not_installed"]


class PreciseResult(NamedTuple):
    claim: Ending
    answers: tuple[ExactAnswer, ...] = ()
    """The solution; or an early and a late iterate where `singular`; or the moments of an improving ray."""


@cache
def is_installed() -> bool:
    """python-flint has no wheel for some platforms."""
    return find_spec("flint") is not None


def precise_seconds(sizes: Sequence[int], rows: int) -> float:
    """For blocks of these sizes and this many independent equations."""
    counts = list(map(triangle, sizes))
    products = sum(count * min(rows, 2 * count) * (count + min(rows, 2 * count)) for count in counts)
    step = _BLOCK_SECONDS * len(sizes) + _SQUARE_SECONDS * sum(count**2 for count in counts)
    return _ITERATIONS * (step + _PRODUCT_SECONDS * products + _CUBE_SECONDS * rows**3)


def may_afford(sizes: Sequence[int], rows: int, free: int, seconds: float) -> bool:
    """Whether it is worth eliminating the free unknowns, which can shrink the blocks, to find out the true cost."""
    if rows * (rows + free + sum(map(triangle, sizes))) > min(_MOST_CELLS, _CELLS_PER_SECOND * seconds):
        return False
    return precise_seconds(sizes, max(0, rows - free)) <= seconds * (1 if free == 1 else _SHRINKAGE)


def solve_face(face: Face, budget: Budget, allowance: float) -> PreciseResult:
    """It does not start where it expects to need more than `allowance` seconds, or twice what the budget has left."""
    if not is_installed():
        return PreciseResult("not_installed")
    allowance = min(allowance, 2 * budget.left)
    # The blocks alone rule most relaxations out, before any entry is expanded in rationals.
    if not may_afford(face.sizes, 0, 0, allowance) or not may_afford(
        face.sizes, len(face.rows), len(face.free), allowance
    ):
        return PreciseResult("too_large")
    from explorer.relaxation.solvers.algorithms import self_dual

    return self_dual.solve(face, budget, allowance)


class Flint(Solver):
    name = "FLINT"
    label = "higher precision"
    can_be_named = False
    is_general = False
    is_multiprecision = True
    keeps_time = True

    def cost(self, situation: Situation) -> Cost:
        """The true cost shows only once the equalities are eliminated, so each attempt has an allowance instead."""
        return Cost(float("inf"), assembly_cost(situation.pattern).memory)

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        yield Attempt(self, "SOS", "point", Phase.SECOND_OPINION, allowance=PATIENT)
        yield Attempt(self, "SOS", "point", Phase.LAST_RESORT)

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        raise TypeError("A program is rounded to double precision. Give solve_face the exact one.")
