"""Clarabel, an interior-point method. It is the most accurate in double precision, and robust on the SOS form."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from explorer.relaxation.sdp.cost import interior_point_cost
from explorer.relaxation.solvers.base import Attempt, FloatSolver, Form, Phase, ScaleRule, Situation
from explorer.relaxation.solvers.budget import BRIEF, Budget

if TYPE_CHECKING:
    from explorer.relaxation.sdp.program import Answer, Program

_OTHER_SCALES: tuple[ScaleRule, ...] = ("levelled", "none", "coefficients", "balanced")
"""The rules for scaling the variables that are tried when the usual ones have failed."""
_LARGEST_FOR_QDLDL = 15
"""Up to this size of block, Clarabel's plain factorization beats the supernodal one that it may choose by itself."""
_REGULARIZATION = "static_regularization_constant"
_STURDY = 1e-7
"""Ten times Clarabel's own regularization. Free multipliers make its linear systems nearly singular, and with this it
gets through where it would break down. Elsewhere it can cost an answer up to two digits."""
_LEAST_ITERATIONS = 10
"""A run does not start unless the budget has the work for this many iterations."""
_NEARLY_SOLVED = 1e-4
"""A run is nearly solved when its relative gap and its residuals are below this."""
_OVERTIME = 1.5
"""A nearly solved run may go on up to this multiple of the work that the budget had left."""
_FACTOR_SECONDS = {"qdldl": (2e-7, 8e-8, 1e-9), "faer": (2.7e-6, 1e-8, 6.5e-11)}
"""For each way to factor, an iteration's seconds for one row, one nonzero of the factor and one multiplication."""


def _iteration_seconds(factorization: Any, rows: int) -> float:
    """The estimated seconds of one iteration, from Clarabel's symbolic factorization of a system with so many rows.

    The factor can fill in far beyond the blocks, so this is much closer than an estimate from their sizes.
    """
    per_row, per_nonzero, per_product = _FACTOR_SECONDS.get(factorization.name, _FACTOR_SECONDS["faer"])
    return per_row * rows + per_nonzero * factorization.nnzL + per_product * factorization.nnzL**2 / rows


class Clarabel(FloatSolver):
    name = "CLARABEL"
    is_reliable = True
    forms = ("SOS", "moment")

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        """Yields the SOS form at the usual scales first, and then every other form and scale as a long shot.

        With equalities both regularizations are tried, and a large relaxation takes the stronger one first.
        """
        is_large = interior_point_cost(situation.pattern).seconds > BRIEF
        choices: list[dict[str, Any]] = [{}]
        if any(situation.pattern.multipliers):
            sturdy = {_REGULARIZATION: _STURDY}
            if is_large:
                choices.insert(0, sturdy)
            else:
                choices.append(sturdy)
        usual = choices[0]
        if is_large:
            # Without iterative refinement it takes about a quarter less time, and is usually as accurate.
            yield Attempt(self, "SOS", "point", options={"iterative_refinement_enable": False, **usual})
        yield from (Attempt(self, "SOS", "point", options=options) for options in choices)
        yield Attempt(self, "SOS", "moments", options=usual)
        yield Attempt(self, "moment", "point", Phase.LONG_SHOT, options=usual)
        for rule in _OTHER_SCALES:
            yield from (Attempt(self, form, rule, Phase.LONG_SHOT, options=usual) for form in self.forms)

    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        """Yields one answer. If Clarabel breaks down at its own regularization, it starts again with a stronger one."""
        answer = self._solve(program, attempt.form, attempt.options, budget, tolerance)
        if answer.claim == "crashed" and _REGULARIZATION not in attempt.options and not budget.is_spent:
            sturdy = {**attempt.options, _REGULARIZATION: _STURDY}
            answer = self._solve(program, attempt.form, sturdy, budget, tolerance)
        yield answer

    def _solve(self, program: Program, form: Form, own: Mapping[str, Any], budget: Budget, tolerance: float) -> Answer:
        """Runs Clarabel once, with the options `own` added.

        The answer is "timed_out" if the budget has too little work left.
        """
        import clarabel  # type: ignore[import-untyped]
        from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones
        from scipy import sparse

        from explorer.relaxation.sdp.models import CompiledModel, compiling_seconds
        from explorer.relaxation.sdp.program import Answer
        from explorer.relaxation.solvers.native import run_native

        options: dict[str, Any] = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
        options |= {"chordal_decomposition_enable": False, "accept_unknown": True, **own}
        if max((stack.size for stack in program.stacks), default=0) <= _LARGEST_FOR_QDLDL:
            options["direct_solve_method"] = "qdldl"
        model = CompiledModel(program, form, self.name, options)
        budget.charge(compiling_seconds(program))
        settings = model.interface.parse_solver_opts(False, options | {"time_limit": budget.solver_limit})
        data, is_abandoned = model.data, threading.Event()

        def solve() -> Any:
            """Clarabel's solution, or None if the budget has too little work for one."""
            quadratic, cones = sparse.csc_array((data["c"].size,) * 2), dims_to_solver_cones(data["dims"])
            solver = clarabel.DefaultSolver(quadratic, data["c"], data["A"], data["b"], cones, settings)
            work = _iteration_seconds(solver.get_info().linsolver, sum(data["A"].shape))
            affordable = budget.work_left / work
            if affordable < _LEAST_ITERATIONS:
                return None
            if _OVERTIME * affordable < settings.max_iter:
                settings.max_iter = math.ceil(_OVERTIME * affordable)
                solver.update(settings=settings)

            def should_stop(info: Any) -> bool:
                is_nearly_solved = max(info.gap_rel, info.res_primal, info.res_dual) <= _NEARLY_SOLVED
                return is_abandoned.is_set() or (info.iterations > affordable and not is_nearly_solved)

            solver.set_termination_callback(should_stop)
            solution = solver.solve()
            budget.charge(work * solution.iterations)
            if solution.status == clarabel.SolverStatus.CallbackTerminated:
                return None
            return solution

        try:
            result = run_native(solve)
        finally:
            is_abandoned.set()
        if result is None:
            return Answer.empty("timed_out")
        return model.read(result)
