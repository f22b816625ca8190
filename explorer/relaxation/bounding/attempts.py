"""Makes the planned attempts at one relaxation in turn, until an answer is good enough or the budget is spent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from explorer.relaxation.bounding import no_value
from explorer.relaxation.bounding.choice import Choice, bound_from, choose, describe_failures
from explorer.relaxation.bounding.plan import Purpose, scale_for
from explorer.relaxation.bounding.trial import Progress, Trial, run_attempt
from explorer.relaxation.local.search import Incumbents, from_moments
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.tolerances import ACCEPTABLE, AIM, GOOD, SAFETY
from explorer.relaxation.sdp.checks import has_fine_detail
from explorer.relaxation.sdp.program import Relaxation
from explorer.relaxation.sdp.scaling import Scale
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.base import Attempt, Phase, Situation, Solver
from explorer.relaxation.solvers.budget import BRIEF, INSTANT, NOTICEABLE, Budget
from explorer.relaxation.solvers.registry import general_bids
from explorer.sparsity.pattern import Pattern

_FAR = 5
"""An answer is far from the best point if this many times its error still leaves it short."""


@dataclass(frozen=True)
class SolveTask:
    """One relaxation to solve. `full` is its pattern before presolve, and `chosen` the solver that the user named."""

    full: Pattern
    relaxation: Relaxation
    chosen: Solver | None
    budget: Budget
    progress: Progress
    purpose: Purpose = Purpose.REPORT

    @cached_property
    def expected_seconds(self) -> float:
        """The estimate for the quickest general solver, or 0 if none takes the relaxation."""
        return min((cost.seconds for _, cost in general_bids(self.relaxation.pattern)), default=0.0)

    @property
    def aim(self) -> float:
        """The relative error at which no better answer is sought."""
        return AIM if self.expected_seconds < INSTANT / 2 else GOOD


class Evidence(NamedTuple):
    """The feasible points and the trials so far, and the choice of answer that they support."""

    incumbents: Incumbents
    trials: tuple[Trial, ...] = ()
    choice: Choice = Choice()


def make_attempt(task: SolveTask, attempt: Attempt, evidence: Evidence) -> Trial:
    """Runs one attempt, with its aim, scale and allowance suited to the evidence, and returns its trial."""
    # Where there is an acceptable answer already, a better one is worth little work.
    if evidence.choice.trial and attempt.phase >= Phase.SECOND_OPINION and attempt.solver.keeps_time:
        attempt = replace(attempt, allowance=NOTICEABLE if _needs_confirming(evidence) else BRIEF / 2)
    attempt = replace(attempt, aim=min(attempt.aim, task.aim))
    scale = _scale(task, attempt, evidence)
    return run_attempt(task.relaxation, attempt, scale, evidence.incumbents.x, task.budget, task.progress)


def add_trial(evidence: Evidence, trial: Trial) -> Evidence:
    """The evidence with this trial added, and with the choice of answer made anew.

    Feasible points are sought from the trial's moments, since even a loose answer may show a far minimizer.
    """
    incumbents, trials, measured = evidence.incumbents, (*evidence.trials, trial), trial.measured
    problem = incumbents.problem
    if measured:
        incumbents = from_moments(incumbents, trial.blocks, measured.value + measured.error)
    if incumbents.best is not evidence.incumbents.best:
        trials = tuple(one.remeasure(problem, incumbents.x) for one in trials)
    choice = choose(problem, trials, incumbents.best)
    if trial.is_last_word and choice.trial and not choice.trial.is_precise:
        ending = describe_failures(problem, [trial], incumbents.best)[trial.attempt.solver.label]
        choice = Choice(None, f"An answer passed the checks in double precision, but higher precision {ending}.")
    return Evidence(incumbents, trials, choice)


def settle(task: SolveTask, attempts: Sequence[Attempt], evidence: Evidence) -> tuple[Bound, Incumbents]:
    """Makes those of the attempts that are needed, and returns the bound with the points found on the way.

    Where no answer passes the checks, it tests whether the relaxation is infeasible or has no finite value.
    """
    has_tested = lacked_time = False
    bound = None
    for number, attempt in enumerate(attempts):
        is_enough = bool(evidence.trials) and _is_enough(task, evidence, attempt)
        if is_enough and (task.budget.is_spent or not _needs_confirming(evidence)):
            break
        if (is_enough and not attempt.is_second_opinion) or _is_pointless(task, attempt, evidence):
            continue
        if evidence.trials and _would_overrun(task, attempt.solver):
            lacked_time = True
        else:
            evidence = add_trial(evidence, make_attempt(task, attempt, evidence))
        if evidence.choice.trial is None and not has_tested and _is_suspect(task, evidence, attempts[number + 1 :]):
            has_tested = True
            if bound := _test_for_no_value(task, evidence):
                break
    if trial := evidence.choice.trial:
        bound = bound_from(task.relaxation, trial, evidence.incumbents)
    elif bound is None and (not has_tested or evidence.trials[-1].is_last_word) and not task.budget.is_spent:
        bound = _test_for_no_value(task, evidence)
    if bound is None:
        return _unresolved(task, evidence, lacked_time), evidence.incumbents
    return _name_replacement(task, evidence, bound), evidence.incumbents


def _scale(task: SolveTask, attempt: Attempt, evidence: Evidence) -> Scale:
    """The size of each variable for this attempt, from the best point or from the latest answer."""
    latest = next((trial.measured for trial in reversed(evidence.trials) if trial.measured), None)
    return scale_for(attempt.rule, task.full.problem, evidence.incumbents.x, latest)


def _is_enough(task: SolveTask, evidence: Evidence, upcoming: Attempt) -> bool:
    """Whether the answers so far make the upcoming attempt needless. The more work is done, the less is asked for."""
    error = evidence.choice.relative
    if error <= task.aim or evidence.trials[-1].is_last_word or task.budget.is_spent:
        return True
    is_acceptable = error <= ACCEPTABLE
    is_screened_out = task.purpose is not Purpose.REPORT and _falls_short(evidence)
    if is_screened_out and (is_acceptable or upcoming.phase >= Phase.LONG_SHOT):
        return True
    if is_acceptable and task.chosen is not None and upcoming.solver != task.chosen:
        return True
    if task.budget.work_done <= NOTICEABLE:
        return False
    return error <= SAFETY * task.aim or (is_acceptable and len(evidence.trials) > 2)


def _falls_short(evidence: Evidence) -> bool:
    """Whether there are answers without a fault, and all lie too far below the best point to ever meet it."""
    point = evidence.incumbents.best
    sound = [trial.measured for trial in evidence.trials if trial.measured and not trial.measured.fault]
    if point is None or not sound:
        return False
    return all(one.value + _FAR * max(one.error, ACCEPTABLE * one.size) < point.ceiling for one in sound)


def _needs_confirming(evidence: Evidence) -> bool:
    """Whether the chosen answer should be checked in higher precision.

    That is so if no point meets it, and a coefficient has a detail that double precision may have missed.
    """
    trial, point = evidence.choice.trial, evidence.incumbents.best
    if trial is None or trial.measured is None or any(one.is_precise for one in evidence.trials):
        return False
    is_met = point is not None and point.ceiling <= trial.measured.value + ACCEPTABLE * trial.measured.size
    return not is_met and has_fine_detail(evidence.incumbents.problem)


def _is_pointless(task: SolveTask, attempt: Attempt, evidence: Evidence) -> bool:
    """Whether the attempt can be skipped, since it cannot tell anything new.

    It cannot if it has been made at the same scale, if its solver has run out of time, or if two answers disagree and
    it is no second opinion.
    """
    if evidence.choice.disagreement and not attempt.is_second_opinion:
        return True
    if any(trial.ending == "timed_out" and trial.attempt.solver == attempt.solver for trial in evidence.trials):
        return True
    begun = [trial for trial in evidence.trials if trial.ending != "too_large"]
    same = [one for one in begun if replace(one.attempt, rule=attempt.rule, aim=attempt.aim) == attempt]
    return bool(same) and _scale(task, attempt, evidence) in [trial.scale for trial in same]


def _would_overrun(task: SolveTask, solver: Solver) -> bool:
    """Whether the solver cannot be stopped in time, and is expected to need more than the budget has left."""
    cost = None if solver.keeps_time else solver.cost(Situation(task.relaxation.pattern))
    return cost is not None and not task.budget.has_room_for(cost.seconds)


def _is_suspect(task: SolveTask, evidence: Evidence, later: Sequence[Attempt]) -> bool:
    """Whether to test now if the relaxation is infeasible or unbounded, since a solver has diverged.

    Solvers diverge too where the minimizer is merely far from the origin. Higher precision tells the two apart, so a
    small relaxation waits for it.
    """
    awaits_precision = any(attempt.phase == Phase.SECOND_OPINION for attempt in later)
    if evidence.trials[-1].is_last_word or (awaits_precision and task.expected_seconds < BRIEF):
        return False
    return any(trial.diverges for trial in evidence.trials)


def _test_for_no_value(task: SolveTask, evidence: Evidence) -> Bound | None:
    """A bound that says that the problem is infeasible or the relaxation unbounded, or None if neither is shown."""
    last = evidence.trials[-1]
    allowance = last.attempt.allowance if last.is_last_word else 0.0
    if empty := no_value.prove_infeasible(task.full, evidence.incumbents, task.budget, allowance, task.progress):
        return empty
    if last.ending == "descent":
        return no_value.unbounded_by(last.attempt.solver)
    return no_value.find_descent(task.relaxation, task.budget, task.progress)


def _name_replacement(task: SolveTask, evidence: Evidence, bound: Bound) -> Bound:
    """The bound, with a note on what the user's chosen solver did if another solver gave the answer."""
    if task.chosen is None or bound.solver == task.chosen.name:
        return bound
    label = task.chosen.label
    failure = describe_failures(task.full.problem, evidence.trials, evidence.incumbents.best)[label]
    return replace(bound, replaced=f"{label} {failure}")


def _unresolved(task: SolveTask, evidence: Evidence, lacked_time: bool) -> Bound:
    """The bound of a relaxation for which no answer was accepted. Its reason says what each solver did."""
    trials = [trial for trial in evidence.trials if trial.ending != "not_installed"]
    failures = describe_failures(task.full.problem, trials, evidence.incumbents.best)
    listed = "; ".join(f"{label} {failure}" for label, failure in failures.items())
    sentences = [evidence.choice.disagreement or f"{listed[:1].upper()}{listed[1:]}."]
    timed_out = task.budget.is_spent or lacked_time or any(trial.ending == "timed_out" for trial in trials)
    if timed_out:
        # The budget may be only a share of the user's time limit, so the verdict names that.
        sentences.insert(0, "Time ran out.")
    if not flint.is_installed():
        sentences.append(flint.MISSING)
    solvers = dict.fromkeys(trial.attempt.solver.name for trial in trials if trial.ending != "too_large")
    return Bound("unresolved", reason=" ".join(sentences), solver=", ".join(solvers), timed_out=timed_out)
