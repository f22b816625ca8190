"""Clarabel, an interior-point method. It is the most accurate in double precision, and robust on the SOS form."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from explorer.relaxation.sdp.cost import interior_point_cost
from explorer.relaxation.solvers.base import Attempt, Phase, ScaleRule, Situation, Solver
from explorer.relaxation.solvers.budget import BRIEF, Budget

if TYPE_CHECKING:
    from explorer.relaxation.sdp.program import Answer, Program

_OTHER_SCALES: tuple[ScaleRule, ...] = ("levelled", "none", "coefficients", "balanced")
_LARGEST_FOR_QDLDL = 15
"""Up to this size of block, Clarabel's plain factorization beats the supernodal one that it may choose by itself."""


class Clarabel(Solver):
    name = "CLARABEL"
    is_reliable = True
    forms = ("SOS", "moment")

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        if interior_point_cost(situation.pattern).seconds > BRIEF:
            # Without iterative refinement it takes about a quarter less time, and is usually as accurate.
            yield Attempt(self, "SOS", "point", options={"iterative_refinement_enable": False})
        yield Attempt(self, "SOS", "point")
        yield Attempt(self, "SOS", "moments")
        yield Attempt(self, "moment", "point", Phase.LONG_SHOT)
        yield from (Attempt(self, form, rule, Phase.LONG_SHOT) for rule in _OTHER_SCALES for form in self.forms)

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        import clarabel  # type: ignore[import-untyped]
        from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones
        from scipy import sparse

        from explorer.relaxation.sdp.models import CompiledModel
        from explorer.relaxation.solvers.native import run_native

        options: dict[str, Any] = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
        options |= {"chordal_decomposition_enable": False, "accept_unknown": True, **attempt.options}
        if max((stack.size for stack in program.stacks), default=0) <= _LARGEST_FOR_QDLDL:
            options["direct_solve_method"] = "qdldl"
        model = CompiledModel(program, attempt.form, self.name, options)
        settings = model.interface.parse_solver_opts(False, options | {"time_limit": budget.solver_limit})
        data, is_abandoned = model.data, threading.Event()

        def solve() -> Any:
            quadratic, cones = sparse.csc_array((data["c"].size,) * 2), dims_to_solver_cones(data["dims"])
            solver = clarabel.DefaultSolver(quadratic, data["c"], data["A"], data["b"], cones, settings)
            solver.set_termination_callback(lambda _: is_abandoned.is_set())
            return solver.solve()

        try:
            result = run_native(solve)
        finally:
            is_abandoned.set()
        yield model.read(result)
