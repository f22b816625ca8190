"""Hands a program to an SDP solver through cvxpy. Nothing that comes back is trusted here."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
from scipy import sparse

from explorer.algebra.errors import InputError
from explorer.relaxation.bound import Floats
from explorer.relaxation.program import Program

Form = Literal["SOS", "moment"]
_SCS_TOLERANCES = (1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11)
_SCS_ITERATIONS = 20_000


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


def answers(program: Program, solver: str, form: Form, deadline: float, tolerance: float) -> Iterator[Answer]:
    """Ever more accurate answers, until the caller has enough. An interior-point solver gives only one."""
    import cvxpy as cp

    model = _SosModel(program) if form == "SOS" else _MomentModel(program)
    for options in _settings(model.problem, solver, tolerance, deadline):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                model.problem.solve(solver=solver, canon_backend="SCIPY", **options)
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # A panic inside Clarabel is no Exception.
            yield Answer.empty("failed", "stopped with an error" if isinstance(error, cp.SolverError) else repr(error))
            return
        status = model.problem.status
        if "infeasible" in status or "unbounded" in status:
            yield Answer.empty("no_certificate" if ("infeasible" in status) == (form == "SOS") else "no_moments")
            return
        answer = model.answer()
        finite = all(np.isfinite(part).all() for part in (answer.q, answer.t, answer.y))
        yield answer if finite else Answer.empty("failed", "returned no numbers")
        if status != cp.OPTIMAL or time.monotonic() > deadline:
            return


def _settings(problem: Any, solver: str, tolerance: float, deadline: float) -> Iterator[dict[str, Any]]:
    def left() -> float:
        return max(0.01, deadline - time.monotonic())

    if solver == "SCS":
        warm: dict[str, Any] = {}
        for eps in _SCS_TOLERANCES:
            yield {"eps_abs": eps, "eps_rel": eps, "max_iters": _SCS_ITERATIONS, "time_limit_secs": left(), **warm}
            warm = {"warm_start": True, "scale": problem.solver_stats.extra_stats["info"]["scale"]}
    elif solver == "CLARABEL":
        yield {
            **dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance),
            "time_limit": left(),
            "chordal_decomposition_enable": False,
            "accept_unknown": True,
        }
    else:
        yield {}


def _cones(program: Program, matrix: sparse.csr_array, variable: Any) -> list[Any]:
    """The blocks of matrix·variable are PSD: one constraint for all blocks of a size, which compiles far quicker."""
    import cvxpy as cp

    cones = []
    for stack in program.stacks:
        cells = matrix[stack.positions.ravel()] @ variable
        cones.append(cells >= 0 if stack.size == 1 else cp.PSD(cp.reshape(cells, stack.positions.shape, order="C")))
    return cones


def _vector(value: Any, length: int) -> Floats:
    return np.full(length, np.nan) if value is None else np.asarray(value, dtype=float).ravel()


class _SosModel:
    def __init__(self, program: Program) -> None:
        import cvxpy as cp

        self._entries = program.gram.shape[1]
        matrix = sparse.hstack([program.gram * program.repeats, program.free], format="csr")
        self._unknowns = cp.Variable(matrix.shape[1])
        self._identity = matrix @ self._unknowns == program.target
        cones = _cones(program, sparse.eye_array(self._entries, matrix.shape[1], format="csr"), self._unknowns)
        gain = np.concatenate([np.zeros(self._entries), program.gain])
        self.problem = cp.Problem(cp.Maximize(gain @ self._unknowns), [self._identity, *cones])

    def answer(self) -> Answer:
        unknowns = _vector(self._unknowns.value, self._unknowns.size)
        moments = _vector(self._identity.dual_value, self._identity.size)
        return Answer("solved", unknowns[: self._entries], unknowns[self._entries :], moments)


class _MomentModel:
    def __init__(self, program: Program) -> None:
        import cvxpy as cp

        self._stacks = program.stacks
        self._moments = cp.Variable(len(program.moments))
        self._linear = program.free.T @ self._moments == program.gain
        self._cones = _cones(program, program.gram.T.tocsr(), self._moments)
        self.problem = cp.Problem(cp.Minimize(program.target @ self._moments), [self._linear, *self._cones])

    def answer(self) -> Answer:
        grams = [
            stack.flatten(_vector(cone.dual_value, stack.positions.size))
            for stack, cone in zip(self._stacks, self._cones, strict=True)
        ]
        multipliers = -_vector(self._linear.dual_value, self._linear.size)
        moments = _vector(self._moments.value, self._moments.size)
        return Answer("solved", np.concatenate([np.zeros(0), *grams]), multipliers, moments)
