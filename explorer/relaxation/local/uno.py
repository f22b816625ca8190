"""The adapter to Uno (Vanaret and Leyffer), the local solver. It is only ever called in a child process."""

from __future__ import annotations

import numpy as np
import unopy

from explorer.relaxation.local.evaluator import Floats
from explorer.relaxation.local.program import NonlinearProgram, Run, ScaledProgram

_ACTIVE_SET_VARIABLES = 400
"""The active-set method keeps a dense reduced Hessian, so larger programs go to the interior-point method."""
_ITERATIONS = 200
_FIRST_RADIUS = 0.25
"""The first trust radius of the active-set method. A short first step keeps a start in its own basin."""
_HESSIAN_WORK = 3_000_000
"""Beyond this many multiplications, a quasi-Newton model stands in for the Hessian."""


def solve(program: NonlinearProgram, run: Run, seconds: float) -> Floats:
    """Returns Uno's last iterate, in the run's scaled variables, whether it converged or not."""
    solver = unopy.UnoSolver()
    options: dict[str, str | float] = {"logger": "SILENT", "max_iterations": _ITERATIONS, "time_limit": seconds}
    options |= {"primal_tolerance": run.tolerance, "dual_tolerance": run.tolerance}
    if run.prefers_interior or len(run.start) > _ACTIVE_SET_VARIABLES:
        solver.set_preset("ipopt")
        options["bound_relaxation_factor"] = 0.0
    else:
        solver.set_preset("filtersqp")
        options["TR_radius"] = _FIRST_RADIUS
    for name, value in options.items():
        solver.set_option(name, value)
    return np.array(solver.optimize(_model(program, run)).primal_solution)[: len(run.start)]


def _model(program: NonlinearProgram, run: Run) -> unopy.Model:
    """Returns the run as a Uno model, whose callbacks write into the arrays that Uno passes."""
    scaled = ScaledProgram(program, run)
    # The derivatives before this position are the objective's, and the rest are the constraints'.
    split = int(np.searchsorted(scaled.rows, 1))

    def gradient(z: Floats, out: Floats) -> None:
        out[:] = 0
        out[scaled.columns[:split]] = scaled.derivatives(z)[:split]

    def constraints(z: Floats, out: Floats) -> None:
        out[:] = scaled.values(z)[1:]

    def jacobian(z: Floats, out: Floats) -> None:
        out[:] = scaled.derivatives(z)[split:]

    def hessian(z: Floats, objective_multiplier: float, multipliers: Floats, out: Floats) -> None:
        out[:] = scaled.hessian(z, np.concatenate([[objective_multiplier], -multipliers]))

    model = unopy.Model(
        unopy.PROBLEM_NONLINEAR, len(run.start), run.lower.tolist(), run.upper.tolist(), unopy.ZERO_BASED_INDEXING
    )
    model.set_objective(unopy.MINIMIZE, lambda z: scaled.values(z)[0], gradient)
    if count := len(scaled.lower):
        rows, columns = (scaled.rows[split:] - 1).tolist(), scaled.columns[split:].tolist()
        lower, upper = scaled.lower.tolist(), scaled.upper.tolist()
        model.set_constraints(count, constraints, lower, upper, len(rows), rows, columns, jacobian)
    if program.hessian_work <= _HESSIAN_WORK:
        rows, columns = program.hessian_pattern.rows.tolist(), program.hessian_pattern.columns.tolist()
        model.set_lagrangian_hessian(len(rows), unopy.LOWER_TRIANGLE, rows, columns, hessian)
        model.set_lagrangian_sign_convention(unopy.MULTIPLIER_NEGATIVE)
    model.set_initial_primal_iterate(run.start.tolist())
    return model
