"""From a pattern to a checked bound: exact tests first, then plan, attempt, check and choose."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from explorer.relaxation.bounding import no_value
from explorer.relaxation.bounding.attempts import Evidence, SolveTask, add_trial, make_attempt, settle
from explorer.relaxation.bounding.choice import bound_from, check_against_point, choose
from explorer.relaxation.bounding.plan import plan_attempts, with_interior_point_first
from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.local.search import Incumbents, explore
from explorer.relaxation.proving.rounding import constant_certificate
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.point import Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import GOOD
from explorer.relaxation.results.wording import ray_text
from explorer.relaxation.sdp.presolve import Obstacle, explain, presolve
from explorer.relaxation.sdp.program import target_of
from explorer.relaxation.solvers.base import Attempt, Situation
from explorer.relaxation.solvers.budget import PATIENT, Budget
from explorer.relaxation.solvers.registry import refusal, solver_named
from explorer.sparsity.pattern import Pattern


class Outcome(NamedTuple):
    """A bound, and what was learnt about the problem on the way. Any point tests every bound."""

    bound: Bound
    incumbents: Incumbents
    ray: Ray | None = None


def solve_pattern(
    pattern: Pattern,
    settings: Settings,
    incumbents: Incumbents | None = None,
    progress: Progress = silent,
    *,
    precise: bool = True,
    screening: bool = False,
    needs_moments: bool = False,
) -> Outcome:
    """The checked bound of one relaxation, without a proof.

    `incumbents` holds the feasible points that are known, and without it some are sought. `progress` is told
    each step in words. `precise` allows higher precision. With `screening`, a bound that is far from the best point
    gets only the likely attempts, and only until one passes the checks. With `needs_moments`, an interior-point
    method gets the first attempt unless it is much slower, since the others leave the moments rough.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> outcome = solve_pattern(build(parse("x^4 - 2*x^2")).patterns[0], Settings())
    >>> round(outcome.bound.value, 6), outcome.incumbents.best.value
    (-1.0, -1.0)
    """
    incumbents = incumbents or explore(pattern.problem)
    *_, outcome = outcomes(pattern, settings, incumbents, progress, precise, screening, needs_moments)
    return outcome


def outcomes(
    pattern: Pattern,
    settings: Settings,
    incumbents: Incumbents | None,
    progress: Progress,
    precise: bool = True,
    screening: bool = False,
    needs_moments: bool = False,
) -> Iterator[Outcome]:
    """The last is final. Without `incumbents`, a first checked answer is given before points are sought."""
    problem, chosen, budget = pattern.problem, solver_named(settings.solver), Budget(settings.time_limit)
    contradiction, first = no_value.prove_linear_infeasible(problem), None
    too_large, task, obstacle = refusal(pattern), None, None
    if not too_large and not contradiction:
        reduced = presolve(pattern, target_of(problem))
        if isinstance(reduced, Obstacle):
            obstacle = reduced
        elif not (too_large := refusal(reduced.pattern, chosen)):
            task = SolveTask(pattern, reduced, chosen, budget, progress, screening)

    def finish(bound: Bound, incumbents: Incumbents, ray: Ray | None) -> Outcome:
        return Outcome(check_against_point(replace(bound, seconds=budget.spent), incumbents), incumbents, ray)

    if incumbents is None and task and target_of(problem):
        needs_point = _needs_point(task)
        known = explore(problem) if needs_point else Incumbents(problem)
        if not (needs_point and no_value.ray_of(problem)):
            first = make_attempt(task, _plan(task, known, precise)[0], Evidence(known))
            if choose(problem, [first], known.best).relative <= GOOD:
                yield finish(bound_from(task.relaxation, first, known), known, None)
    if incumbents is None:
        progress("looking for a feasible point")
        incumbents = explore(problem)
    ray = no_value.ray_of(incumbents.problem)
    if contradiction:
        bound = contradiction
    elif obstacle:
        empty = no_value.prove_infeasible(pattern, incumbents, budget, PATIENT if precise else 0.0, progress)
        bound = empty or Bound("no_bound", reason=explain(obstacle, problem))
    elif ray:
        bound = Bound("no_bound", reason=ray_text(problem, ray), rests_on_ray=True)
    elif task is None:
        bound = Bound("too_large", reason=too_large)
    elif not target_of(problem) and incumbents.best:
        value = float(problem.objective.coefficient(()))
        certificate = constant_certificate(problem)
        bound = Bound("optimal", value, 0.0, "The objective is constant.", sign=problem.sign, certificate=certificate)
    else:
        evidence = (
            add_trial(Evidence(incumbents), first.remeasure(problem, incumbents.x)) if first else Evidence(incumbents)
        )
        attempts = _plan(task, incumbents, precise)
        if needs_moments and chosen is None:
            attempts = with_interior_point_first(attempts, Situation(*task.relaxation))
        bound, incumbents = settle(task, attempts, evidence)
    yield finish(bound, incumbents, ray)


def solve_precisely(
    pattern: Pattern, incumbents: Incumbents, budget: Budget, allowance: float, progress: Progress
) -> Outcome | None:
    """A second opinion in higher precision, or None where that would take more than `allowance` seconds."""
    reduced = presolve(pattern, target_of(pattern.problem))
    if isinstance(reduced, Obstacle):
        return None
    task = SolveTask(pattern, reduced, None, budget.share(1), progress)
    attempt = next(attempt for attempt in _plan(task, incumbents, True) if attempt.solver.is_multiprecision)
    trial = make_attempt(task, replace(attempt, allowance=allowance), Evidence(incumbents))
    if not trial.is_last_word:
        return None
    bound, incumbents = settle(task, [], add_trial(Evidence(incumbents), trial))
    if bound.status == "unresolved":
        bound = replace(bound, reason=f"An answer passed the checks in double precision only. {bound.reason}")
    return Outcome(check_against_point(replace(bound, seconds=task.budget.spent), incumbents), incumbents)


def _plan(task: SolveTask, incumbents: Incumbents, precise: bool) -> list[Attempt]:
    is_at_origin = incumbents.x is not None and not incumbents.x.any()
    attempts = plan_attempts(Situation(*task.relaxation, is_at_origin), task.chosen)
    return [attempt for attempt in attempts if precise or not attempt.solver.is_multiprecision]


def _needs_point(task: SolveTask) -> bool:
    """Whether to seek a feasible point before the first attempt: for its scale, or since the solve is slow anyway."""
    solver = _plan(task, Incumbents(task.full.problem), False)[0].solver
    cost = solver.cost(Situation(*task.relaxation))
    return solver.is_first_order or cost is None or cost.seconds > PATIENT
