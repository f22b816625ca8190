"""The project's own interior-point method for relaxations with few moments.

It factors the Schur complement, a dense matrix with a row for each moment. The method itself is in
algorithms/nesterov_todd.py. This file estimates its cost and declares it as a solver.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from explorer.relaxation.results.tolerances import AIM
from explorer.relaxation.sdp.cost import Cost, assembly_cost, entries, interior_point_cost
from explorer.relaxation.solvers.base import Attempt, FloatSolver, Phase, Situation
from explorer.relaxation.solvers.budget import INSTANT, Budget

if TYPE_CHECKING:
    from explorer.relaxation.sdp.program import Answer, Program

_ITERATIONS = 20
"""The usual number of iterations of a solve."""
_LEAD = 3
"""With equalities it is used only if it is this many times quicker than a general method.

Equalities often leave the moments no interior, and it then stalls.
"""
_CUBE_SECONDS, _SQUARE_SECONDS = 1e-11, 3e-9
"""The seconds of one iteration, as factors of the cube and of the square of the number of moments."""
_PRODUCT_SECONDS, _STACK_SECONDS, _ENTRY_SECONDS = 1.2e-8, 3e-4, 3e-7
"""The same for each product that forms the Schur complement, each distinct size of block, and each Gram entry."""
_ELIMINATION_SECONDS = 3e-10
"""The seconds for each operation of the QR factorization that eliminates the equalities."""
_CELL_BYTES, _PRODUCT_BYTES = 16, 130
"""The memory for each cell of the dense matrices, and for each product."""
_MOST_BYTES = 1e9


class Schur(FloatSolver):
    name = "SCHUR"
    can_be_named = False
    is_general = False
    keeps_time = True

    def cost(self, situation: Situation) -> Cost | None:
        """Returns the estimated cost, or None if a general solver would do better or the memory is too large."""
        pattern, program = situation.pattern, situation.program
        # A general method keeps what it solves at once, since it is more accurate and can tell when there is no bound.
        if interior_point_cost(pattern).seconds <= INSTANT:
            return None
        if program is None:
            lengths = [len(g) for g in pattern.problem.weights]
            nonzeros = {shape: lengths[shape[0]] * shape[1] * (shape[1] + 1) // 2 for shape in pattern.shapes}
            products = sum(count * nonzeros[shape] ** 2 // 2 for shape, count in pattern.shapes.items())
            if _PRODUCT_BYTES * products > _MOST_BYTES:
                return None
            rows = pattern.moments
        else:
            from explorer.relaxation.solvers.algorithms.nesterov_todd import count_products

            rows, products = len(program.distinct_rows), count_products(program)
        equations = sum(map(len, pattern.multipliers))
        memory = _CELL_BYTES * rows * (rows + 2 * equations) + _PRODUCT_BYTES * products
        if memory > _MOST_BYTES:
            return None
        step = _CUBE_SECONDS * rows**3 + _SQUARE_SECONDS * rows**2 + _PRODUCT_SECONDS * products
        step += _STACK_SECONDS * len({size for _, size in pattern.shapes}) + _ENTRY_SECONDS * entries(pattern)
        seconds = _ITERATIONS * step + _ELIMINATION_SECONDS * rows * equations * min(rows, equations)
        if equations and _LEAD * seconds > interior_point_cost(pattern).seconds:
            return None
        return Cost(seconds, assembly_cost(pattern).memory + memory)

    def rank(self, situation: Situation, cost: Cost) -> float:
        if cost.seconds <= situation.patience:
            return cost.seconds
        # A long run is ranked just before the general method, so that a first-order method has its short try first.
        return max(cost.seconds, math.nextafter(interior_point_cost(situation.pattern).seconds, 0))

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        # Scaling keeps which equations repeat each other, so the rows that the cost was found from serve again.
        options: dict[str, Any] = {}
        if situation.program:
            options["rows"] = tuple(situation.program.distinct_rows.tolist())
        if cost := self.cost(situation):
            options["iteration_seconds"] = cost.seconds / _ITERATIONS
        # Another digit costs it only a few iterations.
        yield Attempt(self, "moment", "levelled", Phase.OPENING, share=0.5, aim=AIM, options=options)

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        from explorer.relaxation.solvers.algorithms import nesterov_todd

        return nesterov_todd.answers(
            program, budget, attempt.options.get("rows"), attempt.options.get("iteration_seconds", 0.0)
        )
