"""From a pattern to a checked bound: exact tests first, then plan, attempt, check and choose."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.certify.putinar import certify
from explorer.relaxation.local import Found, explore
from explorer.relaxation.results.bound import PRECISE, Bound
from explorer.relaxation.results.certificate import Identity
from explorer.relaxation.results.point import Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import GOOD
from explorer.relaxation.results.wording import ray_text
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.presolve import Obstacle, explain, presolve
from explorer.relaxation.sdp.program import Relaxation, target_of
from explorer.relaxation.sdp.solvers import solver_named
from explorer.relaxation.studies import no_value
from explorer.relaxation.studies.attempts import Evidence, Task, attempted, settled, weighed
from explorer.relaxation.studies.choice import bound_from, choose, confronted
from explorer.relaxation.studies.plan import PRECISE_SECONDS, Attempt, plan, solver_ranking
from explorer.relaxation.studies.trial import Progress, silent
from explorer.sparsity.pattern import Pattern


class Outcome(NamedTuple):
    """A bound, and what was learnt about the problem on the way. Any point tests every bound."""

    bound: Bound
    found: Found
    ray: Ray | None = None


def solve_pattern(
    pattern: Pattern,
    settings: Settings,
    found: Found | None = None,
    progress: Progress = silent,
    *,
    precise: bool = True,
) -> Outcome:
    """The checked bound of one relaxation, without a proof. `precise` allows higher precision.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> outcome = solve_pattern(build(parse("x^4 - 2*x^2")).patterns[0], Settings())
    >>> round(outcome.bound.value, 6), outcome.found.best.value
    (-1.0, -1.0)
    """
    *_, outcome = outcomes(pattern, settings, found or explore(pattern.problem), progress, precise)
    return outcome


def outcomes(
    pattern: Pattern, settings: Settings, found: Found | None, progress: Progress, precise: bool = True
) -> Iterator[Outcome]:
    """The last is final. Without `found`, a first answer that passes the checks is given before points are sought."""
    problem, chosen, start = pattern.problem, solver_named(settings.solver), time.monotonic()
    reduced = presolve(pattern, target_of(problem)) if cost.fits(pattern, "SCS") else None
    task = None
    if isinstance(reduced, tuple) and cost.fits(reduced[0], chosen or "SCS"):
        task = Task(pattern, Relaxation(*reduced), chosen, start, settings.time_limit, progress)
    contradiction, first = no_value.linear_emptiness(pattern), None

    def timed(bound: Bound, found: Found, ray: Ray | None) -> Outcome:
        return Outcome(confronted(replace(bound, seconds=time.monotonic() - start), found), found, ray)

    if found is None and task and target_of(problem) and not contradiction:
        known = Found(problem) if _needs_no_point(task) else explore(problem)
        if _needs_no_point(task) or not no_value.ray_of(problem):
            first = attempted(task, _plan(task, known, precise)[0], Evidence(known))
            if choose(problem, [first], known.best).relative <= GOOD:
                yield timed(bound_from(task.relaxation, first, known), known, None)
    if found is None:
        progress("looking for a feasible point")
        found = explore(problem)
    ray = no_value.ray_of(found.problem)
    if contradiction:
        bound = contradiction
    elif isinstance(reduced, Obstacle):
        empty = no_value.emptiness(pattern, found, start + settings.time_limit, PRECISE_SECONDS * precise, progress)
        bound = empty or Bound("no_bound", reason=explain(reduced, problem))
    elif ray:
        bound = Bound("no_bound", reason=ray_text(problem, ray))
    elif task is None:
        bound = Bound(
            "too_large", reason=cost.refusal(*((reduced[0], chosen or "SCS") if reduced else (pattern, "SCS")))
        )
    elif not target_of(problem) and found.best:
        value = problem.objective.coefficient(())
        certificate = certify(Identity(problem, value, (), (Polynomial(),) * len(problem.equalities)))
        bound = Bound("optimal", float(value), 0.0, "The objective is constant.", certificate=certificate)
    elif first:
        evidence = weighed(Evidence(found), first.seen_from(problem, found.x))
        bound, found = settled(task, _plan(task, found, precise), evidence)
    else:
        bound, found = settled(task, _plan(task, found, precise), Evidence(found))
    yield timed(bound, found, ray)


def solve_precisely(
    pattern: Pattern, found: Found, seconds: float, budget: float, progress: Progress
) -> Outcome | None:
    """A second opinion in higher precision, or None where that would take more than `budget` seconds."""
    reduced = presolve(pattern, target_of(pattern.problem))
    if isinstance(reduced, Obstacle):
        return None
    task = Task(pattern, Relaxation(*reduced), None, time.monotonic(), seconds, progress)
    trial = attempted(task, Attempt(PRECISE, "SOS", "point", budget=budget), Evidence(found))
    if not trial.is_last_word:
        return None
    bound, found = settled(task, [], weighed(Evidence(found), trial))
    if bound.status == "unresolved":
        bound = replace(bound, reason=f"An answer passed the checks in double precision only. {bound.reason}")
    return Outcome(confronted(replace(bound, seconds=time.monotonic() - task.start), found), found)


def _plan(task: Task, found: Found, precise: bool) -> list[Attempt]:
    is_at_origin = found.x is not None and not found.x.any()
    return plan(task.relaxation.pattern, task.chosen, task.schur_at, is_at_origin, precise)


def _needs_no_point(task: Task) -> bool:
    """SCS depends on the scale that a point gives it, and beside a slow solve the search costs little."""
    pattern = task.relaxation.pattern
    is_quick = solver_ranking(pattern, task.chosen)[0] == "CLARABEL" and cost.estimate(pattern, "CLARABEL").seconds < 5
    return is_quick or task.schur_at == 0
