"""The project's own interior-point method in 448-bit arithmetic, on python-flint. It starts from exact coefficients.

The method itself is in algorithms/self_dual.py. This file estimates its cost and declares it as a solver. It solves a
`Face`, an SOS program in rationals. The free unknowns are the bound and the coefficients of the equalities'
multipliers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING

from explorer.relaxation.sdp.cost import Cost, assembly_cost, triangle
from explorer.relaxation.solvers.base import Attempt, Phase, Situation, Solver
from explorer.relaxation.solvers.budget import PATIENT, Budget
from explorer.relaxation.solvers.precise import USUAL_ITERATIONS, PreciseOutput, PreciseResult, iteration_seconds

if TYPE_CHECKING:
    from explorer.relaxation.sdp.face import Face
    from explorer.relaxation.sdp.program import Relaxation
    from explorer.relaxation.sdp.scaling import Scale

MISSING = "Higher precision needs the package python-flint, which is not installed."
_MOST_CELLS, _CELLS_PER_SECOND = 3e6, 3e5
"""The most cells of the rational matrix in which the free unknowns are eliminated, and how many take one second."""
_SHRINKAGE = 10
"""How many times cheaper that elimination may make a relaxation with equalities."""


@cache
def is_installed() -> bool:
    """Whether python-flint can be imported. It has no wheel for some platforms."""
    return find_spec("flint") is not None


def _cells(sizes: Sequence[int], rows: int, free: int) -> int:
    """The size of the rational matrix in which the free unknowns are eliminated."""
    return rows * (rows + free + sum(map(triangle, sizes)))


def may_afford(sizes: Sequence[int], rows: int, free: int, seconds: float) -> bool:
    """Whether a solve might fit into these seconds, with these block sizes, equations and free unknowns.

    The true cost shows only once the free unknowns are eliminated, which can shrink the blocks, so this is optimistic.
    """
    if _cells(sizes, rows, free) > min(_MOST_CELLS, _CELLS_PER_SECOND * seconds):
        return False
    expected = USUAL_ITERATIONS * iteration_seconds(sizes, max(0, rows - free))
    if free == 1:
        return expected <= seconds  # The bound is the only free unknown, so no equality can shrink a block.
    return expected <= seconds * _SHRINKAGE


def solve_face(face: Face, budget: Budget, allowance: float) -> PreciseResult:
    """The result of solving the face's SDP in higher precision.

    The run does not start if it is expected to take more than `allowance` seconds, or more work than the budget has
    left, or to end long after the time limit.
    """
    if not is_installed():
        return PreciseResult("not_installed")
    allowance = min(allowance, budget.work_left, 2 * budget.seconds_left)
    # The blocks alone rule most relaxations out, before any entry is expanded in rationals.
    if not may_afford(face.sizes, 0, 0, allowance):
        return PreciseResult("too_large")
    if not may_afford(face.sizes, len(face.rows), len(face.free), allowance):
        return PreciseResult("too_large")
    from explorer.relaxation.solvers.algorithms import self_dual

    # A run that has begun is worth finishing, so only the clock stops it.
    result = self_dual.solve(face, Budget(budget.seconds_left, parent=budget), allowance)
    budget.charge(_cells(face.sizes, len(face.rows), len(face.free)) / _CELLS_PER_SECOND)
    return result


class Flint(Solver):
    name = "FLINT"
    label = "higher precision"
    can_be_named = False
    is_general = False
    keeps_time = True

    def cost(self, situation: Situation) -> Cost:
        """Returns an infinite time, which ranks this solver last. Each attempt has an allowance of seconds instead.

        The true cost shows only once the equalities are eliminated.
        """
        return Cost(float("inf"), assembly_cost(situation.pattern).memory)

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        yield Attempt(self, "SOS", "point", Phase.SECOND_OPINION, allowance=PATIENT)
        yield Attempt(self, "SOS", "point", Phase.LAST_RESORT)

    def describe(self, attempt: Attempt) -> str:
        return "going on in higher precision"

    def solve(self, relaxation: Relaxation, attempt: Attempt, scale: Scale, budget: Budget) -> Iterator[PreciseOutput]:
        from explorer.relaxation.sdp.face import Face
        from explorer.relaxation.sdp.program import target_of

        face = Face.of(relaxation.pattern, target_of(relaxation.pattern.problem), True, scale)
        yield PreciseOutput(face, solve_face(face, budget, attempt.allowance))
