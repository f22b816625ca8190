"""The adapter to SciPy's local solvers, for a platform on which the usual one, Uno, is not installed.

It uses SLSQP under constraints, and otherwise L-BFGS-B. SLSQP can corrupt memory, so this runs in a child process.
"""

from __future__ import annotations

import time
from typing import Any

import numpy as np
from scipy import optimize, sparse

from explorer.relaxation.local.evaluator import Floats
from explorer.relaxation.local.program import NonlinearProgram, Run, ScaledProgram

_DENSE_VARIABLES = 400
"""SLSQP's matrices are dense. With more variables under constraints, a start is left as it is."""
_ITERATIONS = 300
_TOLERANCE_DIVISOR = 1_000
"""SciPy is asked for a tolerance this many times tighter than the run's."""


def solve(program: NonlinearProgram, run: Run, seconds: float) -> Floats:
    """Returns the solver's last iterate, in the run's scaled variables, whether it converged or not."""
    scaled, n, deadline = ScaledProgram(program, run), len(run.start), time.monotonic() + seconds
    # Row 0 is the objective, and the constraints follow.
    is_used = np.append(False, scaled.lower == 0)
    is_equality = np.append(False, scaled.upper == 0)

    def jacobian(z: Floats, rows: Any) -> Floats:
        whole = sparse.csr_array((scaled.derivatives(z), (scaled.rows, scaled.columns)), (len(is_used), n))
        return whole[rows].toarray()

    def constraint(kind: str, rows: Any) -> dict[str, Any]:
        return {"type": kind, "fun": lambda z: scaled.values(z)[rows], "jac": lambda z: jacobian(z, rows)}

    def stop_when_late(intermediate_result: object) -> None:
        if time.monotonic() > deadline:
            raise StopIteration

    # SLSQP cannot take more equalities than variables. The proof of feasibility checks those that are left out.
    kinds = {"eq": np.flatnonzero(is_equality)[:n], "ineq": np.flatnonzero(is_used & ~is_equality)}
    constraints = [constraint(kind, rows) for kind, rows in kinds.items() if len(rows)]
    if constraints and n > _DENSE_VARIABLES:
        return run.start
    method = "SLSQP" if constraints else "L-BFGS-B"
    return optimize.minimize(
        lambda z: scaled.values(z)[0],
        run.start,
        method=method,
        jac=lambda z: jacobian(z, [0])[0],
        bounds=optimize.Bounds(run.lower, run.upper),
        constraints=constraints,
        tol=run.tolerance / _TOLERANCE_DIVISOR,
        callback=stop_when_late,
        options={"maxiter": _ITERATIONS},
    ).x
