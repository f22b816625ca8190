"""Hands a program to an SDP solver, through cvxpy if it is not our own. Nothing that comes back is trusted here."""

from __future__ import annotations

import io
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np
from scipy import sparse

from explorer.algebra.errors import InputError
from explorer.relaxation.results.bound import SCHUR
from explorer.relaxation.sdp import schur
from explorer.relaxation.sdp.program import Answer, Program

Form = Literal["SOS", "moment"]
_SCS_TOLERANCES = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11)
SCS_ITERATIONS = 20_000
_SCS_INTERRUPTED = -5


@cache
def has_high_precision() -> bool:
    """python-flint has no wheel for some platforms, and is then not installed."""
    return find_spec("flint") is not None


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
    if name.upper() not in ("SCS", "CLARABEL") and name.upper() not in installed_solvers():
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
    """Ever more accurate answers, until the caller has enough. A solver that cannot be resumed gives only one."""
    if solver == SCHUR:
        yield from schur.answers(program, deadline)
        return
    if solver not in ("SCS", "CLARABEL"):
        yield _in_another_process(program, solver, form, deadline)
        return
    from cvxpy import SolverError

    from explorer.relaxation.sdp.models import MomentModel, SosModel, answer_of

    model = (SosModel if form == "SOS" else MomentModel)(program)
    stages = (
        _scs_stages(model.problem, program, deadline, iterations)
        if solver == "SCS"
        else _clarabel_stage(model.problem, deadline, tolerance, refines)
    )
    while True:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                note = next(stages, None)
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # A panic inside Clarabel is no Exception.
            yield Answer.empty("failed", "stopped with an error" if isinstance(error, SolverError) else repr(error))
            return
        if note is None:
            return
        answer = answer_of(model)
        yield replace(answer, note=answer.note or note)
        if answer.claim in ("no_certificate", "no_moments"):
            return


def _left(deadline: float) -> float:
    return max(0.01, deadline - time.monotonic())


def _interruptible(call: Callable[[], Any]) -> Any:
    """Runs compiled code in a thread, so that Ctrl+C reaches the caller at once."""
    outcome: dict[str, Any] = {}

    def run() -> None:
        try:
            outcome["value"] = call()
        except BaseException as error:
            outcome["error"] = error

    handler = signal.getsignal(signal.SIGINT) if threading.current_thread() is threading.main_thread() else None
    thread = threading.Thread(target=run, daemon=True)
    with redirect_stdout(io.StringIO()):
        thread.start()
        while thread.is_alive():
            thread.join(0.01)
            # SCS takes the signal over, and forgets one that comes while it factors its matrix.
            if handler is not None:
                signal.signal(signal.SIGINT, handler)
    if "error" in outcome:
        raise outcome["error"]
    return outcome["value"]


def _clarabel_stage(problem: Any, deadline: float, tolerance: float, refines: bool) -> Iterator[str]:
    import clarabel  # type: ignore[import-untyped]
    from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones

    options: dict[str, Any] = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
    options |= {"chordal_decomposition_enable": False, "iterative_refinement_enable": refines, "accept_unknown": True}
    data, steps, inverse = problem.get_problem_data("CLARABEL", canon_backend="SCIPY", solver_opts=options)
    settings = steps.solver.parse_solver_opts(False, options | {"time_limit": _left(deadline)})
    is_abandoned = threading.Event()

    def solve() -> Any:
        quadratic = sparse.csc_array((data["c"].size,) * 2)
        solver = clarabel.DefaultSolver(
            quadratic, data["c"], data["A"], data["b"], dims_to_solver_cones(data["dims"]), settings
        )
        solver.set_termination_callback(lambda _: is_abandoned.is_set())
        return solver.solve()

    try:
        problem.unpack_results(_interruptible(solve), steps, inverse)
    finally:
        is_abandoned.set()
    yield ""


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
        raw = _interruptible(partial(steps.solver.solve_via_data, data, True, False, options, cache))
        if raw["info"]["status_val"] == _SCS_INTERRUPTED:
            raise KeyboardInterrupt
        done += raw["info"]["iter"]
        problem.unpack_results(raw, steps, inverse)
        yield f"{done:,} iterations"
        if time.monotonic() > deadline:
            return
        cache, scale = {"SCS": raw}, {"scale": raw["info"]["scale"]}
        eps = next(tolerances, 0.0) if raw["info"]["status_val"] == 1 else eps


def _in_another_process(program: Program, solver: str, form: Form, deadline: float) -> Answer:
    """Other solvers share no option for time, and some print or exit from C. A process can be ended, and is silent."""
    seconds = _left(deadline)
    command = [sys.executable, "-P", "-m", "explorer.relaxation.sdp.other_solver"]
    request = pickle.dumps((program, solver, form, seconds))
    try:
        done = subprocess.run(command, input=request, capture_output=True, timeout=seconds, check=True)
        return pickle.loads(done.stdout)
    except subprocess.TimeoutExpired:
        return Answer.empty("failed", "ran out of time")
    except (subprocess.CalledProcessError, EOFError):
        return Answer.empty("failed", "stopped with an error")
