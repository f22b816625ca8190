"""From a pattern to a checked bound: exact tests first, then plan, attempt, check and choose."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from explorer.relaxation.bounding import no_value
from explorer.relaxation.bounding.attempts import Evidence, SolveTask, add_trial, make_attempt, settle
from explorer.relaxation.bounding.choice import bound_from, check_against_point, choose
from explorer.relaxation.bounding.plan import Purpose, plan_attempts, with_interior_point_first
from explorer.relaxation.bounding.trial import Progress, Trial, silent
from explorer.relaxation.local.search import Incumbents, explore
from explorer.relaxation.proving.rounding import constant_certificate
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.point import Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import GOOD
from explorer.relaxation.results.wording import ray_text
from explorer.relaxation.sdp.presolve import Obstacle, explain, presolve
from explorer.relaxation.sdp.program import Relaxation, target_of
from explorer.relaxation.solvers.base import Attempt, Situation, Solver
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
    purpose: Purpose = Purpose.REPORT,
    budget: Budget | None = None,
) -> Outcome:
    """The checked bound of one relaxation, without a proof.

    `incumbents` holds the feasible points that are known, and without it some are sought. `progress` is told each
    step in words. A `budget` takes the place of the time limit in `settings`.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> outcome = solve_pattern(build(parse("x^4 - 2*x^2")).patterns[0], Settings())
    >>> round(outcome.bound.value, 6), outcome.incumbents.best.value
    (-1.0, -1.0)
    """
    incumbents = incumbents or explore(pattern.problem)
    *_, outcome = outcomes(pattern, settings, incumbents, progress, purpose, budget)
    return outcome


def outcomes(
    pattern: Pattern,
    settings: Settings,
    incumbents: Incumbents | None,
    progress: Progress,
    purpose: Purpose = Purpose.REPORT,
    budget: Budget | None = None,
) -> Iterator[Outcome]:
    """Yields the outcome of `solve_pattern` last, and possibly a provisional one before it.

    That happens without `incumbents`: a first checked answer is shown while feasible points are still being sought.
    """
    budget = budget or Budget(settings.time_limit)
    problem, chosen = pattern.problem, solver_named(settings.solver)
    prepared = _prepare(pattern, chosen)
    task, first = None, None
    if isinstance(prepared, Relaxation):
        task = SolveTask(pattern, prepared, chosen, budget, progress, purpose)
    if incumbents is None:
        if task and target_of(problem):
            first, known = _first_trial(task)
            if first and choose(problem, [first], known.best).relative <= GOOD:
                yield _outcome(bound_from(task.relaxation, first, known), known, None, budget)
        progress("looking for a feasible point")
        incumbents = explore(problem)
    ray = no_value.ray_of(incumbents.problem)
    if isinstance(prepared, Obstacle):
        empty = no_value.prove_infeasible(pattern, incumbents, budget, PATIENT, progress)
        bound = empty or Bound("no_bound", reason=explain(prepared, problem))
    elif ray:
        bound = Bound("no_bound", reason=ray_text(problem, ray), rests_on_ray=True)
    elif isinstance(prepared, Bound):
        bound = prepared
    elif not target_of(problem) and incumbents.best:
        value = float(problem.objective.coefficient(()))
        certificate = constant_certificate(problem)
        bound = Bound("optimal", value, 0.0, "The objective is constant.", sign=problem.sign, certificate=certificate)
    else:
        assert task
        evidence = Evidence(incumbents)
        if first:
            evidence = add_trial(evidence, first.remeasure(problem, incumbents.x))
        bound, incumbents = settle(task, _plan(task, incumbents), evidence)
    yield _outcome(bound, incumbents, ray, budget)


def solve_precisely(
    pattern: Pattern, incumbents: Incumbents, budget: Budget, allowance: float, progress: Progress
) -> Outcome | None:
    """A second opinion on the pattern's bound, or None if that is expected to take over `allowance` seconds."""
    reduced = presolve(pattern, target_of(pattern.problem))
    if isinstance(reduced, Obstacle):
        return None
    task = SolveTask(pattern, reduced, None, budget.share(1), progress)
    attempt = next(attempt for attempt in _plan(task, incumbents) if attempt.is_second_opinion)
    trial = make_attempt(task, replace(attempt, allowance=allowance), Evidence(incumbents))
    if not trial.is_last_word:
        return None
    bound, incumbents = settle(task, [], add_trial(Evidence(incumbents), trial))
    if bound.status == "unresolved":
        bound = replace(bound, reason=f"An answer passed the checks in double precision only. {bound.reason}")
    return _outcome(bound, incumbents, None, task.budget)


def _prepare(pattern: Pattern, chosen: Solver | None) -> Relaxation | Obstacle | Bound:
    """The presolved relaxation, or else what makes a solver needless.

    That is an obstacle to any certificate, or a bound that says that the problem is infeasible or too large.
    """
    if contradiction := no_value.prove_linear_infeasible(pattern.problem):
        return contradiction
    if reason := refusal(pattern):
        return Bound("too_large", reason=reason)
    reduced = presolve(pattern, target_of(pattern.problem))
    if isinstance(reduced, Relaxation) and (reason := refusal(reduced.pattern, chosen)):
        return Bound("too_large", reason=reason)
    return reduced


def _first_trial(task: SolveTask) -> tuple[Trial | None, Incumbents]:
    """The trial of the first attempt, and the points that had to be sought for it. An unbounded problem gets none."""
    problem = task.full.problem
    known = Incumbents(problem)
    if _needs_point(task):
        known = explore(problem)
        if no_value.ray_of(problem):
            return None, known
    return make_attempt(task, _plan(task, known)[0], Evidence(known)), known


def _outcome(bound: Bound, incumbents: Incumbents, ray: Ray | None, budget: Budget) -> Outcome:
    """The outcome with this bound, timed and checked against the best point."""
    return Outcome(check_against_point(replace(bound, seconds=budget.seconds_spent), incumbents), incumbents, ray)


def _plan(task: SolveTask, incumbents: Incumbents) -> list[Attempt]:
    """The attempts for this task, in the sequence in which they are made."""
    is_at_origin = incumbents.x is not None and not incumbents.x.any()
    situation = Situation(*task.relaxation, is_at_origin)
    attempts = plan_attempts(situation, task.chosen)
    if task.purpose is Purpose.MOMENTS and task.chosen is None:
        return with_interior_point_first(attempts, situation)
    return attempts


def _needs_point(task: SolveTask) -> bool:
    """Whether to seek a feasible point before the first attempt: for its scale, or since the solve is slow anyway."""
    solver = _plan(task, Incumbents(task.full.problem))[0].solver
    cost = solver.cost(Situation(*task.relaxation))
    return solver.is_first_order or cost is None or cost.seconds > PATIENT
