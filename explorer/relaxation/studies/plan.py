"""Stage 1, plan: which solver, form and scale to try, and in what sequence."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import PRECISE, SCHUR, Floats
from explorer.relaxation.sdp import cost, schur
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.program import Program
from explorer.relaxation.sdp.scaling import Scale, balanced_scale, initial_scale, levelled_scale, scale_from_moments
from explorer.relaxation.sdp.solvers import SCS_ITERATIONS, Form
from explorer.sparsity.pattern import Pattern

PRECISE_SECONDS = 6.0
"""Higher precision that is expected to take less goes before the long shots in double precision."""
_INTERIOR_SECONDS, _INTERIOR_SECONDS_CONSTRAINED = 0.4, 5.0
_INSTANT_SECONDS = 0.2
"""Clarabel keeps what it solves this quickly: it is the more accurate, and can tell when there is no bound."""
_SCS_LIFT = 6
"""SCS balances its primal and dual residuals sooner when the largest coefficient is near 64 than near 1."""

ScaleRule = Literal["point", "moments", "levelled", "none", "coefficients", "balanced"]


@dataclass(frozen=True)
class Attempt:
    solver: str
    form: Form
    rule: ScaleRule
    lift: int = 0
    share: float = 1.0
    """The part of the remaining time that it may take."""
    iterations: int = SCS_ITERATIONS
    """For SCS. A limit in seconds would cut it short on a slow or busy machine, just before it succeeds."""
    refines: bool = True
    """Without iterative refinement Clarabel takes about a quarter less time, and is usually as accurate."""
    budget: float = math.inf
    """Higher precision does not start where it is expected to take more seconds than this."""


def solver_ranking(pattern: Pattern, chosen: str | None) -> list[str]:
    """Clarabel is the more accurate; SCS goes first where blocks are so large that it is far quicker."""
    slow = cost.estimate(pattern, "CLARABEL").seconds > max(
        _patience(pattern), 1.5 * cost.estimate(pattern, "SCS").seconds
    )
    ranking = [chosen, *(["SCS", "CLARABEL"] if slow else ["CLARABEL", "SCS"])]
    return [solver for solver in dict.fromkeys(ranking) if solver and cost.fits(pattern, solver)]


def _patience(pattern: Pattern) -> float:
    """The seconds up to which an interior-point method goes before SCS."""
    # Under constraints SCS needs thousands of iterations, which pays only on larger blocks.
    return _INTERIOR_SECONDS_CONSTRAINED if pattern.problem.constraints else _INTERIOR_SECONDS


def schur_place(pattern: Pattern, program: Program, chosen: str | None) -> int | None:
    """Where the Schur solver stands in the plan: first, after SCS's first try, or nowhere if Clarabel is quicker."""
    rival = cost.estimate(pattern, "CLARABEL").seconds
    if chosen or program.free.shape[1] > 1 or rival <= _INSTANT_SECONDS:
        return None
    seconds = cost.schur_seconds(pattern, *schur.dimensions(program))
    if seconds >= rival:
        return None
    return int(seconds > _patience(pattern) and solver_ranking(pattern, None)[0] == "SCS")


def plan(
    pattern: Pattern, chosen: str | None, schur_at: int | None, is_at_origin: bool, precise: bool
) -> list[Attempt]:
    """The likely attempts, then higher precision if it is quick, the long shots, and higher precision at any price."""
    solvers = solver_ranking(pattern, chosen)
    attempts: list[Attempt] = []
    for solver in solvers:
        has_rival = solver != solvers[-1] and not chosen
        attempts += _with_scs(pattern, has_rival, is_at_origin) if solver == "SCS" else _with_interior(pattern, solver)
    if schur_at is not None:
        attempts.insert(schur_at, Attempt(SCHUR, "moment", "levelled", share=0.5))
    if not precise:
        return attempts
    likely = 1 + max(n for n, a in enumerate(attempts) if a.rule == "moments" and (not chosen or a.solver == chosen))
    if solvers[0] != "SCS":
        likely = 1 + next(n for n, a in enumerate(attempts) if a.rule == "moments")
    quick = Attempt(PRECISE, "SOS", "point", budget=PRECISE_SECONDS)
    return [*attempts[:likely], quick, *attempts[likely:], Attempt(PRECISE, "SOS", "point")]


def _with_scs(pattern: Pattern, has_rival: bool, is_at_origin: bool) -> Iterator[Attempt]:
    # SCS is either quick or hopeless, so it gets only a part of the time that Clarabel would take.
    seconds = max(0.5, 0.4 * cost.estimate(pattern, "CLARABEL").seconds) if has_rival else math.inf
    iterations = seconds / cost.scs_iteration_seconds(pattern)
    # At the origin the moments vanish, and the moment form starts from a degenerate corner.
    forms: tuple[Form, Form] = ("SOS", "moment") if is_at_origin else ("moment", "SOS")
    yield Attempt("SCS", forms[0], "levelled", _SCS_LIFT, 0.6, round(min(SCS_ITERATIONS, iterations)))
    if seconds > 10:
        yield Attempt("SCS", forms[1], "levelled", _SCS_LIFT, 0.5, round(min(SCS_ITERATIONS, iterations / 3)))
    if not has_rival:
        yield Attempt("SCS", "moment", "point", 0, 0.5)
        yield Attempt("SCS", "moment", "moments", 0, 0.7)


def _with_interior(pattern: Pattern, solver: str) -> Iterator[Attempt]:
    forms: tuple[Form, Form] = ("SOS", "moment") if solver == "CLARABEL" else ("moment", "SOS")
    share = 1.0 if solver == "CLARABEL" else 0.5
    if solver == "CLARABEL" and cost.estimate(pattern, solver).seconds > _INTERIOR_SECONDS:
        yield Attempt(solver, forms[0], "point", refines=False)
    yield Attempt(solver, forms[0], "point", share=share)
    yield Attempt(solver, forms[0], "moments", share=share)
    yield Attempt(solver, forms[1], "point", share=share)
    rules: tuple[ScaleRule, ...] = ("levelled", "none", "coefficients", "balanced") if solver == "CLARABEL" else ()
    yield from (Attempt(solver, form, rule) for rule in rules for form in forms)


def scale_for(rule: ScaleRule, problem: Problem, point: Floats | None, latest: Measured | None) -> Scale:
    if rule == "none":
        return (0,) * len(problem.variables)
    if rule == "balanced":
        return balanced_scale(problem)
    if rule == "moments" and latest:
        return scale_from_moments(latest.scaled.scale, latest.scaled.program, latest.y)
    levelled = levelled_scale(problem, point) if rule == "levelled" else None
    return levelled or initial_scale(problem, None if rule == "coefficients" else point)
