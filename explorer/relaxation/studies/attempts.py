"""Goes through the plan, attempt by attempt, until an answer is good enough or there is no more to try."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from explorer.relaxation.local import Found, from_moments
from explorer.relaxation.results.bound import PRECISE, SCHUR, Bound
from explorer.relaxation.results.tolerances import ACCEPTABLE, AIM, GOOD, SAFETY
from explorer.relaxation.results.wording import solver_text
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.program import Relaxation
from explorer.relaxation.sdp.scaling import Scale
from explorer.relaxation.sdp.solvers import has_high_precision
from explorer.relaxation.studies import no_value
from explorer.relaxation.studies.choice import Choice, bound_from, choose, faults
from explorer.relaxation.studies.plan import PRECISE_SECONDS, Attempt, scale_for, schur_place
from explorer.relaxation.studies.trial import MISSING_PRECISION, Progress, Trial, run
from explorer.sparsity.pattern import Pattern

_QUICK_SECONDS = 0.1
_RETRY_SECONDS = 3.0
"""After this long, an acceptable answer is kept and no better one is sought."""
_POLISH_SECONDS = 0.3
"""An acceptable answer is improved in higher precision only where that is this quick."""


@dataclass(frozen=True)
class Task:
    """One relaxation to solve. `full` is its pattern before presolve, and `chosen` the solver that the user named."""

    full: Pattern
    relaxation: Relaxation
    chosen: str | None
    start: float
    time_limit: float
    progress: Progress

    @property
    def deadline(self) -> float:
        return self.start + self.time_limit

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def aim(self) -> float:
        return AIM if cost.expected_seconds(self.relaxation.pattern) < _QUICK_SECONDS else GOOD

    @cached_property
    def schur_at(self) -> int | None:
        return schur_place(*self.relaxation, self.chosen)


class Evidence(NamedTuple):
    """The points and the trials so far, and what they add up to."""

    found: Found
    trials: tuple[Trial, ...] = ()
    choice: Choice = Choice()
    is_hurried: bool = False
    """Whether an attempt was left out for lack of time."""


def attempted(task: Task, attempt: Attempt, evidence: Evidence) -> Trial:
    if evidence.choice.trial and attempt.solver == PRECISE:
        attempt = replace(attempt, budget=_POLISH_SECONDS)
    scale = _scale(task, attempt, evidence)
    # Another digit costs the Schur solver a few iterations, and SCS thousands.
    aim = AIM if attempt.solver == SCHUR else task.aim
    return run(task.relaxation, attempt, scale, evidence.found.x, aim, task.deadline, task.progress)


def weighed(evidence: Evidence, trial: Trial) -> Evidence:
    """With this trial, and the points that its moments lead to. Even a loose answer may show a far minimizer."""
    found, trials, measured = evidence.found, (*evidence.trials, trial), trial.measured
    problem = found.problem
    if measured:
        found = from_moments(found, trial.blocks, measured.value + measured.error)
    if found.best is not evidence.found.best:
        trials = tuple(one.seen_from(problem, found.x) for one in trials)
    choice = choose(problem, trials, found.best)
    if trial.is_last_word and choice.trial and not choice.trial.is_precise:
        choice = Choice(None, "An answer passed the checks, but higher precision does not confirm it.")
    return Evidence(found, trials, choice, evidence.is_hurried)


def settled(task: Task, attempts: Sequence[Attempt], evidence: Evidence) -> tuple[Bound, Found]:
    """Makes those of the attempts that are needed."""
    is_tested = False
    for evidence, later in _states(task, attempts, evidence):  # noqa: B020
        if evidence.choice.trial is None and not is_tested and _is_suspect(task, evidence, later):
            is_tested = True
            if bound := _without_value(task, evidence):
                return _naming_replacement(task, evidence, bound), evidence.found
    if trial := evidence.choice.trial:
        return _naming_replacement(task, evidence, bound_from(task.relaxation, trial, evidence.found)), evidence.found
    is_open = (not is_tested or evidence.trials[-1].is_last_word) and task.seconds_left > 0
    if is_open and (bound := _without_value(task, evidence)):
        return _naming_replacement(task, evidence, bound), evidence.found
    return _unresolved(task, evidence), evidence.found


def _states(
    task: Task, attempts: Sequence[Attempt], evidence: Evidence
) -> Iterator[tuple[Evidence, Sequence[Attempt]]]:
    """The evidence after each attempt, with the attempts that are left."""
    for number, attempt in enumerate(attempts):
        if evidence.trials and _is_enough(task, evidence, attempt):
            return
        if _is_pointless(task, attempt, evidence):
            continue
        # Any other solver cannot stop while it sets up or factors, and so would overrun the limit.
        is_long = attempt.solver not in ("SCS", SCHUR, PRECISE) and evidence.trials
        if is_long and cost.estimate(task.relaxation.pattern, attempt.solver).seconds > task.seconds_left:
            evidence = evidence._replace(is_hurried=True)
        else:
            evidence = weighed(evidence, attempted(task, attempt, evidence))
        yield evidence, attempts[number + 1 :]


def _scale(task: Task, attempt: Attempt, evidence: Evidence) -> Scale:
    latest = next((trial.measured for trial in reversed(evidence.trials) if trial.measured), None)
    return scale_for(attempt.rule, task.full.problem, evidence.found.x, latest)


def _is_enough(task: Task, evidence: Evidence, upcoming: Attempt) -> bool:
    relative, is_slow = evidence.choice.relative, time.monotonic() - task.start > _RETRY_SECONDS
    if relative <= task.aim or evidence.trials[-1].is_last_word or task.seconds_left < 0:
        return True
    if is_slow and relative <= SAFETY * task.aim:
        return True
    is_replacement = task.chosen is not None and upcoming.solver != task.chosen
    return relative <= ACCEPTABLE and (is_replacement or (is_slow and len(evidence.trials) > 2))


def _is_pointless(task: Task, attempt: Attempt, evidence: Evidence) -> bool:
    """It has been made, or it could not settle a disagreement."""
    if evidence.choice.disagreement and attempt.solver != PRECISE:
        return True
    same = [trial for trial in evidence.trials if replace(trial.attempt, rule=attempt.rule) == attempt]
    return bool(same) and _scale(task, attempt, evidence) in [trial.scale for trial in same]


def _is_suspect(task: Task, evidence: Evidence, later: Sequence[Attempt]) -> bool:
    """Whether to test now for a lack of any value. A far minimizer can pass for that, so quick precision goes first."""
    waits = any(attempt.budget <= PRECISE_SECONDS for attempt in later)
    if evidence.trials[-1].is_last_word or (waits and cost.expected_seconds(task.relaxation.pattern) < 1):
        return False
    return any(trial.diverges for trial in evidence.trials)


def _without_value(task: Task, evidence: Evidence) -> Bound | None:
    last = evidence.trials[-1]
    budget = last.attempt.budget if last.is_last_word else 0.0
    if empty := no_value.emptiness(task.full, evidence.found, task.deadline, budget, task.progress):
        return empty
    if last.claim == "descent":
        return Bound("no_bound", reason=no_value.DESCENT, solver=PRECISE)
    return no_value.descent(task.relaxation, task.deadline, task.progress)


def _naming_replacement(task: Task, evidence: Evidence, bound: Bound) -> Bound:
    if task.chosen is None or bound.solver == task.chosen:
        return bound
    fault = faults(task.full.problem, evidence.trials, evidence.found.best)[task.chosen]
    return replace(bound, replaced=f"{task.chosen} {fault}")


def _unresolved(task: Task, evidence: Evidence) -> Bound:
    known = faults(task.full.problem, evidence.trials, evidence.found.best)
    listed = [
        f"{solver_text(name)} {fault}" for name, fault in known.items() if name != PRECISE or has_high_precision()
    ]
    sentence, timed_out = "; ".join(listed), task.seconds_left < 0 or evidence.is_hurried
    parts = [
        f"The time limit of {task.time_limit:g} s was too short." * timed_out,
        evidence.choice.disagreement or f"{sentence[:1].upper()}{sentence[1:]}.",
        MISSING_PRECISION * (not has_high_precision()),
    ]
    solvers = dict.fromkeys(trial.attempt.solver for trial in evidence.trials if trial.claim != "too_large")
    return Bound("unresolved", reason=" ".join(filter(None, parts)), solver=", ".join(solvers), timed_out=timed_out)
