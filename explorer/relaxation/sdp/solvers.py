"""Hands a program to an SDP solver through cvxpy. Nothing that comes back is trusted here."""

from __future__ import annotations

import os
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import Any, Literal

import numpy as np
from scipy import sparse

from explorer.algebra.errors import InputError
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.program import Program

Form = Literal["SOS", "moment"]
_SCS_TOLERANCES = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11)
SCS_ITERATIONS = 20_000


@dataclass(frozen=True, eq=False)
class Answer:
    """What the solver claims: `solved`, `no_certificate` (SOS side infeasible), `no_moments`, or `failed`."""

    claim: Literal["solved", "no_certificate", "no_moments", "failed"]
    q: Floats
    t: Floats
    y: Floats
    note: str = ""

    @classmethod
    def empty(cls, claim: Literal["no_certificate", "no_moments", "failed"], note: str = "") -> Answer:
        return cls(claim, np.zeros(0), np.zeros(0), np.zeros(0), note)


@cache
def installed_solvers() -> tuple[str, ...]:
    """Those that take semidefinite constraints."""
    import cvxpy as cp
    from cvxpy.constraints.psd import PSD, SvecPSD
    from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

    conic = (name for name in cp.installed_solvers() if name in SOLVER_MAP_CONIC)
    return tuple(name for name in conic if {PSD, SvecPSD} & set(SOLVER_MAP_CONIC[name].SUPPORTED_CONSTRAINTS))


def solver_named(name: str | None) -> str | None:
    """cvxpy's name for a solver, or None for the automatic choice."""
    if name is None or name.lower() == "auto":
        return None
    if name.upper() not in installed_solvers():
        raise InputError(f"'{name[:40]}' is not an installed SDP solver. Use auto, {', '.join(installed_solvers())}.")
    return name.upper()


def answers(
    program: Program,
    solver: str,
    form: Form,
    deadline: float,
    tolerance: float,
    refines: bool = True,
    iterations: int = SCS_ITERATIONS,
) -> Iterator[Answer]:
    """Ever more accurate answers, until the caller has enough. An interior-point solver gives only one."""
    import cvxpy as cp

    # cvxpy lays stacked cones out wrongly for some other solvers, SDPA among them.
    model = (SosModel if form == "SOS" else MomentModel)(program, is_stacked=solver in ("SCS", "CLARABEL"))
    stages = (
        _scs_stages(model.problem, program, deadline, iterations)
        if solver == "SCS"
        else _one_stage(model.problem, solver, deadline, tolerance, refines)
    )
    while True:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                note = next(stages, None)
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # A panic inside Clarabel is no Exception.
            yield Answer.empty("failed", "stopped with an error" if isinstance(error, cp.SolverError) else repr(error))
            return
        if note is None:
            return
        status = model.problem.status
        if "infeasible" in status or "unbounded" in status:
            yield Answer.empty("no_certificate" if ("infeasible" in status) == (form == "SOS") else "no_moments")
            return
        answer = replace(model.answer(), note=note)
        finite = all(np.isfinite(part).all() for part in (answer.q, answer.t, answer.y))
        yield answer if finite else Answer.empty("failed", "returned no numbers")


def _left(deadline: float) -> float:
    return max(0.01, deadline - time.monotonic())


def _one_stage(problem: Any, solver: str, deadline: float, tolerance: float, refines: bool) -> Iterator[str]:
    options: dict[str, Any] = {}
    if solver == "CLARABEL":
        options = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
        options |= {"time_limit": _left(deadline), "chordal_decomposition_enable": False, "accept_unknown": True}
        options["iterative_refinement_enable"] = refines
    # Some solvers print from C, which would spoil a JSON report.
    with _output_to_stderr() if solver != "CLARABEL" else nullcontext():
        problem.solve(solver=solver, canon_backend="SCIPY", **options)
    yield ""


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


def _scs_stages(problem: Any, program: Program, deadline: float, iterations: int) -> Iterator[str]:
    """Compiles once, then resumes SCS at tighter tolerances. It pauses every few seconds, to be measured."""
    data, steps, inverse = problem.get_problem_data("SCS", canon_backend="SCIPY", solver_opts={})
    pause = int(np.clip(4e7 / (len(program.repeats) + 1), 500, 5000))
    tolerances, done = iter(_SCS_TOLERANCES), 0
    eps = next(tolerances)
    cache: dict[str, Any] = {}
    scale: dict[str, float] = {}
    while eps and done < iterations:
        most = min(pause, iterations - done)
        options = {"eps_abs": eps, "eps_rel": eps, "max_iters": most, "time_limit_secs": _left(deadline), **scale}
        raw = steps.solver.solve_via_data(data, True, False, options, cache)
        done += raw["info"]["iter"]
        problem.unpack_results(raw, steps, inverse)
        yield f"{done:,} iterations"
        if time.monotonic() > deadline:
            return
        cache, scale = {"SCS": raw}, {"scale": raw["info"]["scale"]}
        eps = next(tolerances, 0.0) if raw["info"]["status_val"] == 1 else eps


def _cones(program: Program, matrix: sparse.csr_array, variable: Any, is_stacked: bool) -> list[list[Any]]:
    """For each size, constraints that the blocks of matrix·variable are PSD. One stacked constraint compiles faster."""
    import cvxpy as cp

    def cone(positions: Any) -> Any:
        cells = matrix[positions.ravel()] @ variable
        return cells >= 0 if positions.shape[-1] == 1 else cp.PSD(cp.reshape(cells, positions.shape, order="C"))

    stacks = program.stacks
    return [[cone(s.positions)] if is_stacked or s.size == 1 else list(map(cone, s.positions)) for s in stacks]


def _vector(value: Any, length: int) -> Floats:
    return np.full(length, np.nan) if value is None else np.asarray(value, dtype=float).ravel()


class SosModel:
    def __init__(self, program: Program, is_stacked: bool) -> None:
        import cvxpy as cp

        self._entries = program.gram.shape[1]
        matrix = sparse.hstack([program.gram * program.repeats, program.free], format="csr")
        self._unknowns = cp.Variable(matrix.shape[1])
        self._identity = matrix @ self._unknowns == program.target
        cones = _cones(
            program, sparse.eye_array(self._entries, matrix.shape[1], format="csr"), self._unknowns, is_stacked
        )
        gain = np.concatenate([np.zeros(self._entries), program.gain])
        self.problem = cp.Problem(cp.Maximize(gain @ self._unknowns), [self._identity, *chain(*cones)])

    def answer(self) -> Answer:
        unknowns = _vector(self._unknowns.value, self._unknowns.size)
        moments = _vector(self._identity.dual_value, self._identity.size)
        return Answer("solved", unknowns[: self._entries], unknowns[self._entries :], moments)


class MomentModel:
    def __init__(self, program: Program, is_stacked: bool) -> None:
        import cvxpy as cp

        self._stacks = program.stacks
        self._moments = cp.Variable(len(program.moments))
        self._linear = program.free.T @ self._moments == program.gain
        self._cones = _cones(program, program.gram.T.tocsr(), self._moments, is_stacked)
        self.problem = cp.Problem(cp.Minimize(program.target @ self._moments), [self._linear, *chain(*self._cones)])

    def answer(self) -> Answer:
        grams = [
            stack.flatten(np.concatenate([_vector(c.dual_value, stack.positions.size // len(cones)) for c in cones]))
            for stack, cones in zip(self._stacks, self._cones, strict=True)
        ]
        multipliers = -_vector(self._linear.dual_value, self._linear.size)
        moments = _vector(self._moments.value, self._moments.size)
        return Answer("solved", np.concatenate([np.zeros(0), *grams]), multipliers, moments)
