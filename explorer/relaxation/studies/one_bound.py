"""From a pattern to a checked bound: exact tests first, then plan, attempt, check and choose."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound, Ray
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import ACCEPTABLE, AIM, GOOD
from explorer.relaxation.results.wording import ray_text
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.presolve import Obstacle, explain, presolve
from explorer.relaxation.sdp.solvers import has_high_precision, solver_named
from explorer.relaxation.studies import no_value
from explorer.relaxation.studies.choice import Choice, bound_from, choose, faults, solver_text
from explorer.relaxation.studies.choice import confronted as confronted
from explorer.relaxation.studies.plan import PRECISE, PRECISE_SECONDS, Attempt, plan, scale_for, solver_ranking
from explorer.relaxation.studies.trial import MISSING_PRECISION, Progress, Relaxation, Trial, run, silent, target_of
from explorer.relaxation.verify.rays import find_ray
from explorer.relaxation.verify.search import Found, explore, from_moments
from explorer.sparsity.pattern import Pattern

_QUICK_SECONDS = 0.1
_RETRY_SECONDS = 3.0
"""After this long, an acceptable answer is kept and no better one is sought."""
_POLISH_SECONDS = 0.3
"""An acceptable answer is improved in higher precision only where that is this quick."""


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
    start, problem = time.monotonic(), pattern.problem
    *_, (bound, found) = _bounds(pattern, settings, found or explore(problem), progress, precise)
    assert found is not None
    return Outcome(confronted(replace(bound, seconds=time.monotonic() - start), found), found, _ray(found.problem))


def early_and_final(pattern: Pattern, settings: Settings, progress: Progress) -> Iterator[Bound | Outcome]:
    """As `solve_pattern`, but a first answer that passes the checks comes before any search for points."""
    start = time.monotonic()
    for bound, found in _bounds(pattern, settings, None, progress, True):
        timed = replace(bound, seconds=time.monotonic() - start)
        yield timed if found is None else Outcome(confronted(timed, found), found, _ray(found.problem))


def solve_precisely(
    pattern: Pattern, found: Found, deadline: float, budget: float, progress: Progress
) -> Outcome | None:
    """A second opinion in higher precision, or None where that would take more than `budget` seconds."""
    problem, start = pattern.problem, time.monotonic()
    reduced = presolve(pattern, target_of(problem))
    if isinstance(reduced, Obstacle):
        return None
    relaxation, attempt = Relaxation(*reduced), Attempt(PRECISE, "SOS", "point", budget=budget)
    trial = run(relaxation, attempt, scale_for("point", problem, found.x, None), found.x, AIM, deadline, progress)
    if trial.claim == "too_large" or (trial.measured is None and time.monotonic() > deadline):
        return None
    found = _searched(found, trial)
    if choose(problem, [trial], found.best).trial:
        bound = bound_from(relaxation, trial, found)
    else:
        fault = faults(problem, [trial], found.best)[PRECISE]
        reason = f"An answer passed the checks in double precision, but higher precision {fault}."
        bound = _without_value(pattern, relaxation, trial, found, deadline, progress) or Bound(
            "unresolved", reason=reason, solver=PRECISE
        )
    return Outcome(confronted(replace(bound, seconds=time.monotonic() - start), found), found)


@lru_cache(maxsize=4)
def _ray(problem: Problem) -> Ray | None:
    return find_ray(problem, explore(problem).x)


def _bounds(
    pattern: Pattern, settings: Settings, found: Found | None, progress: Progress, precise: bool
) -> Iterator[tuple[Bound, Found | None]]:
    """The last is final. It is the only one that comes with points."""
    problem, chosen = pattern.problem, solver_named(settings.solver)
    deadline, target = time.monotonic() + settings.time_limit, target_of(problem)
    if contradiction := no_value.linear_emptiness(pattern):
        yield contradiction, found or explore(problem)
        return
    reduced = presolve(pattern, target) if cost.fits(pattern, "SCS") else None
    relaxation = Relaxation(*reduced) if isinstance(reduced, tuple) else None
    trials: list[Trial] = []
    if found is None and relaxation and target and _needs_no_point(relaxation.pattern, chosen):
        attempt = plan(relaxation.pattern, chosen, False, False)[0]
        trials = [run(relaxation, attempt, scale_for("point", problem, None, None), None, AIM, deadline, progress)]
        if choose(problem, trials, None).relative <= GOOD:
            yield bound_from(relaxation, trials[0], Found(problem)), None
    if found is None:
        progress("looking for a feasible point")
        found = explore(problem)
    if isinstance(reduced, Obstacle):
        empty = _emptiness(pattern, found, deadline, PRECISE_SECONDS * precise, progress)
        yield empty or Bound("no_bound", reason=explain(reduced, problem)), found
    elif ray := _ray(found.problem):
        yield Bound("no_bound", reason=ray_text(problem, ray)), found
    elif relaxation is None:
        yield Bound("too_large", reason=cost.refusal(pattern, "SCS")), found
    elif not target and found.best:
        value = problem.objective.coefficient(())
        yield Bound("optimal", float(value), 0.0, "The objective is constant.", rigorous=value), found
    elif chosen and not cost.fits(relaxation.pattern, chosen):
        yield Bound("too_large", reason=cost.refusal(relaxation.pattern, chosen)), found
    else:
        attempts = plan(relaxation.pattern, chosen, found.x is not None and not found.x.any(), precise)
        bound, found = _numerically(pattern, relaxation, attempts, trials, found, settings, deadline, progress)
        yield bound, found


def _needs_no_point(pattern: Pattern, chosen: str | None) -> bool:
    """A slow solve depends on the scale that a point gives it, and the search is then a small part of the time."""
    return solver_ranking(pattern, chosen)[0] == "CLARABEL" and cost.estimate(pattern, "CLARABEL").seconds < 0.4


def _searched(found: Found, trial: Trial) -> Found:
    measured = trial.measured
    return from_moments(found, trial.blocks, measured.value + measured.error) if measured else found


def _numerically(
    full: Pattern,
    relaxation: Relaxation,
    attempts: Sequence[Attempt],
    trials: list[Trial],
    found: Found,
    settings: Settings,
    deadline: float,
    progress: Progress,
) -> tuple[Bound, Found]:
    """Goes through the plan until an answer is good enough. `trials` holds its first attempt, if that has been made."""
    problem, chosen, start = full.problem, solver_named(settings.solver), time.monotonic()
    aim = AIM if cost.expected_seconds(relaxation.pattern) < _QUICK_SECONDS else GOOD
    choice, is_tested, waiting, trials = Choice(), False, list(trials), []
    for number, attempt in enumerate(attempts):
        if waiting:
            trial = waiting.pop().seen_from(problem, found.x)
        else:
            if trials and time.monotonic() > deadline:
                break
            if choice.trial and chosen and attempt.solver != chosen:
                break
            if choice.disagreement and attempt.solver != PRECISE:
                continue
            latest = next((trial.measured for trial in reversed(trials) if trial.measured), None)
            scale = scale_for(attempt.rule, problem, found.x, latest)
            if any(replace(t.attempt, rule=attempt.rule) == attempt and t.scale == scale for t in trials):
                continue
            polishing = (
                replace(attempt, budget=_POLISH_SECONDS) if choice.trial and attempt.solver == PRECISE else attempt
            )
            trial = run(relaxation, polishing, scale, found.x, aim, deadline, progress)
        before, found = found, _searched(found, trial)
        trials = (
            [*trials, trial] if found.best is before.best else [t.seen_from(problem, found.x) for t in [*trials, trial]]
        )
        choice = choose(problem, trials, found.best)
        is_slow = time.monotonic() - start > _RETRY_SECONDS
        is_enough = trial.measured is not None and trial.measured.relative <= aim
        if choice.relative <= aim or (choice.relative <= ACCEPTABLE and is_slow and (len(trials) > 2 or is_enough)):
            break
        has_last_word = trial.is_precise and trial.claim != "too_large"
        if has_last_word and choice.trial and not choice.trial.is_precise and time.monotonic() < deadline:
            choice = Choice(None, "An answer passed the checks, but higher precision does not confirm it.")
        # Where higher precision is quick it goes first, since a far minimizer can pass for a lack of any bound.
        waits = any(later.solver == PRECISE and later.budget <= PRECISE_SECONDS for later in attempts[number + 1 :])
        waits = waits and cost.expected_seconds(relaxation.pattern) < 1
        is_suspect = any(one.diverges for one in trials) and not waits and not is_tested
        if not choice.trial and (has_last_word or is_suspect):
            is_tested = True
            if verdict := _without_value(full, relaxation, trial, found, deadline, progress):
                return _with_replacement(verdict, problem, chosen, trials, found), found
        if has_last_word:
            break
    if choice.trial:
        return _with_replacement(bound_from(relaxation, choice.trial, found), problem, chosen, trials, found), found
    if (
        not is_tested
        and time.monotonic() < deadline
        and (verdict := _without_value(full, relaxation, trials[-1], found, deadline, progress))
    ):
        return _with_replacement(verdict, problem, chosen, trials, found), found
    return _unresolved(problem, trials, found, choice, settings, time.monotonic() > deadline), found


def _emptiness(pattern: Pattern, found: Found, deadline: float, budget: float, progress: Progress) -> Bound | None:
    if not pattern.problem.constraints or found.best or _ray(found.problem):
        return None
    return no_value.emptiness(pattern, deadline, budget, progress)


def _without_value(
    full: Pattern, relaxation: Relaxation, last: Trial, found: Found, deadline: float, progress: Progress
) -> Bound | None:
    budget = last.attempt.budget if last.is_precise and last.claim != "too_large" else 0.0
    if empty := _emptiness(full, found, deadline, budget, progress):
        return empty
    if last.claim == "descent":
        return Bound("no_bound", reason=no_value.DESCENT, solver=PRECISE)
    return no_value.descent(relaxation, deadline, progress)


def _with_replacement(
    bound: Bound, problem: Problem, chosen: str | None, trials: Sequence[Trial], found: Found
) -> Bound:
    if chosen is None or bound.solver == chosen:
        return bound
    fault = faults(problem, trials, found.best)[chosen]
    text = f"{chosen} was asked for, and {solver_text(bound.solver)} took its place: {chosen} {fault}."
    return replace(bound, replaced=text)


def _unresolved(
    problem: Problem, trials: Sequence[Trial], found: Found, choice: Choice, settings: Settings, timed_out: bool
) -> Bound:
    known = {
        solver: fault
        for solver, fault in faults(problem, trials, found.best).items()
        if solver != PRECISE or has_high_precision()
    }
    listed = "; ".join(f"{solver_text(solver)} {fault}" for solver, fault in known.items())
    parts = [
        f"The time limit of {settings.time_limit:g} s ran out." * timed_out,
        choice.disagreement or f"{listed}.",
        MISSING_PRECISION * (not has_high_precision()),
    ]
    solvers = dict.fromkeys(trial.attempt.solver for trial in trials if trial.claim != "too_large")
    return Bound("unresolved", reason=" ".join(filter(None, parts)), solver=", ".join(solvers), timed_out=timed_out)
