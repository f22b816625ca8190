"""SCS, a first-order method. It alone takes very large blocks, and is either quick or hopeless."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from explorer.relaxation.sdp.cost import Cost, assembly_cost, entries, nonzeros
from explorer.relaxation.solvers.base import Attempt, FloatSolver, Form, Phase, Situation
from explorer.relaxation.solvers.budget import BRIEF, PATIENT, Budget

if TYPE_CHECKING:
    from explorer.relaxation.sdp.program import Answer, Program

_TOLERANCES = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11)
"""SCS is asked for each of these in turn, and resumes from its last iterate."""
_MOST_ITERATIONS = 20_000
_SOLVED, _INTERRUPTED = 1, -5
"""Two of SCS's status codes."""
_LIFT = 6
"""The objective's largest coefficient is scaled to 2 to this power.

SCS then balances its residuals sooner than at 1.
"""
_HANDICAP = 1.5
"""SCS is less accurate than the other solvers, so it is ranked as if it were this many times slower."""
_SHARE_OF_RIVAL = 0.4
"""An attempt may take this share of the time that the rival, the more reliable solver, is expected to need."""
_ENTRY_SECONDS, _CUBE_SECONDS = 5e-5, 3e-6
"""The seconds of a whole solve: for each Gram entry, and as a factor of the cube of each block's size."""
_ITERATION_SECONDS, _ENTRY_ITERATION_SECONDS, _NONZERO_ITERATION_SECONDS = 1e-5, 2e-7, 1e-8
"""The seconds of one iteration: in any case, for each Gram entry, and for each nonzero of the matrices."""
_ENTRY_ITERATIONS_PER_PAUSE = 40_000_000
"""SCS pauses to have its answer checked when its iterations times the Gram entries reach this."""
_FEWEST_BETWEEN_PAUSES, _MOST_BETWEEN_PAUSES = 500, 5000
"""The iterations between two pauses are kept within these limits."""


def _iteration_seconds(gram_entries: int, matrix_nonzeros: int) -> float:
    """The estimated seconds of one iteration, for a program of this size."""
    return _ITERATION_SECONDS + _ENTRY_ITERATION_SECONDS * gram_entries + _NONZERO_ITERATION_SECONDS * matrix_nonzeros


class Scs(FloatSolver):
    name = "SCS"
    is_first_order = True
    keeps_time = True
    forms = ("moment",)

    def cost(self, situation: Situation) -> Cost:
        pattern = situation.pattern
        cubes = sum(count * size**3 for (_, size), count in pattern.shapes.items())
        assembly = assembly_cost(pattern)
        return Cost(assembly.seconds + _ENTRY_SECONDS * entries(pattern) + _CUBE_SECONDS * cubes, assembly.memory)

    def rank(self, situation: Situation, cost: Cost) -> float:
        return max(_HANDICAP * cost.seconds, situation.patience)

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        """Yields an opening attempt, and further ones where there is time for them.

        The option "most" limits the iterations.
        """
        # The limit is in iterations. One in seconds would cut it short on a busy machine, just before it succeeds.
        seconds = max(BRIEF, _SHARE_OF_RIVAL * situation.rival_seconds)
        pattern = situation.pattern
        iterations = seconds / _iteration_seconds(entries(pattern), nonzeros(pattern))
        # At the origin the moments vanish, and the moment form starts from a degenerate corner.
        forms: tuple[Form, Form] = ("moment", "SOS")
        if situation.is_at_origin:
            forms = ("SOS", "moment")
        yield Attempt(self, forms[0], "levelled", Phase.OPENING, share=0.6, lift=_LIFT, options={"most": iterations})
        if seconds > 2 * PATIENT:
            yield Attempt(self, forms[1], "levelled", share=0.5, lift=_LIFT, options={"most": iterations / 3})
        # Other scales are worth a try where there is no rival, or where each try is brief.
        if situation.rival_seconds == float("inf") or seconds <= BRIEF:
            yield Attempt(self, "moment", "point", share=0.5, options={"most": iterations})
            yield Attempt(self, "moment", "moments", share=0.7, options={"most": iterations})

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        """Yields an answer each time that SCS reaches a tolerance or pauses, which it does every few seconds.

        The program is compiled once, and each run resumes from the last.
        """
        from explorer.relaxation.sdp.models import CompiledModel, compiling_seconds
        from explorer.relaxation.solvers.native import run_native

        model = CompiledModel(program, attempt.form, self.name, {})
        budget.charge(compiling_seconds(program))
        work = _iteration_seconds(len(program.repeats), program.gram.nnz + program.free.nnz)
        affordable = max(1, budget.work_left / work)
        most = math.ceil(min(_MOST_ITERATIONS, affordable, attempt.options.get("most", _MOST_ITERATIONS)))
        pause = _ENTRY_ITERATIONS_PER_PAUSE // (len(program.repeats) + 1)
        pause = min(_MOST_BETWEEN_PAUSES, max(_FEWEST_BETWEEN_PAUSES, pause))
        tolerances, done = list(_TOLERANCES), 0
        warm_start: dict[str, Any] = {}
        options: dict[str, float] = {}
        while tolerances and done < most:
            options |= dict.fromkeys(("eps_abs", "eps_rel"), tolerances[0])
            options |= {"max_iters": min(pause, most - done), "time_limit_secs": budget.solver_limit}
            result = run_native(
                partial(model.interface.solve_via_data, model.data, True, False, dict(options), warm_start)
            )
            info = result["info"]
            if info["status_val"] == _INTERRUPTED:
                raise KeyboardInterrupt
            done += info["iter"]
            budget.charge(work * info["iter"])
            answer = model.read(result)
            yield replace(answer, note=f"{done:,} iterations")
            if answer.claim != "solved" or budget.is_spent:
                return
            warm_start, options["scale"] = {self.name: result}, info["scale"]
            if info["status_val"] == _SOLVED:
                del tolerances[0]
