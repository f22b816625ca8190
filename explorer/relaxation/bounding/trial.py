"""Runs one solver once, and checks what its answer is worth."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.remainder import Remainder
from explorer.relaxation.results.bound import Floats, SolvedBlock
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.tolerances import ACCEPTABLE, SUSPECT_MOMENT
from explorer.relaxation.sdp import checks
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.program import Answer, Relaxation, SolverClaim, constant_of
from explorer.relaxation.sdp.scaling import Scale, Scaled, shifted
from explorer.relaxation.solvers import precise
from explorer.relaxation.solvers.base import Attempt, FloatOutput
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.precise import PreciseOutput

Progress = Callable[[str], None]
TrialEnding = SolverClaim | precise.Ending | Literal["descent", "overflow"]
ENDINGS: dict[TrialEnding, str] = {
    "no_certificate": "reported, without proof, that there is no bound",
    "no_moments": "reported, without proof, that the constraints are infeasible",
    "no_numbers": "returned no numbers",
    "crashed": "stopped with an error",
    "stalled": "did not converge",
    "singular": "stopped at nearly singular matrices, short of an optimum",
    "descent": "found that there is no bound",
    "overflow": "gave numbers beyond the range of double precision",
    "timed_out": "ran out of time",
    "too_large": "would take too long",
    "not_installed": "is not installed",
}
"""What a solver did, for each ending but `solved`."""
_UNFINISHED = ("too_large", "timed_out", "not_installed")


def silent(_: str) -> None:
    """Ignores a line of progress."""


@dataclass(frozen=True, eq=False)
class Trial:
    """An attempt with its outcome: a measured answer, or else how the solver ended."""

    attempt: Attempt
    scale: Scale
    ending: TrialEnding
    measured: Measured | None = None
    answer: Answer | None = None
    remainder: Remainder | None = None
    """What the answer's identity leaves over. It is kept only in higher precision."""
    is_precise: bool = False
    """Whether it was solved in higher precision."""

    @property
    def is_last_word(self) -> bool:
        """Whether it ran to its end in higher precision. Double precision then has nothing to add."""
        return self.is_precise and self.ending not in _UNFINISHED

    @property
    def diverges(self) -> bool:
        """Whether the solver gave up or its moments grew huge, as happens when the relaxation has no finite value."""
        if self.measured is None:
            return self.ending not in _UNFINISHED
        return bool(np.abs(self.measured.y).max() > SUSPECT_MOMENT)

    @property
    def passes(self) -> bool:
        """Whether it has an answer without a fault and with an acceptable error."""
        return self.measured is not None and not self.measured.fault and self.measured.relative <= ACCEPTABLE

    def describe_failure(self, problem: Problem) -> str:
        """A phrase that says what the solver did, for a trial that does not pass."""
        measured = self.measured
        if measured is None:
            return ENDINGS[self.ending]
        if measured.fault:
            return f"gave an answer, but {measured.fault}"
        shown = supported_digits(problem.sign * measured.value, measured.error / 100)
        return f"gave an answer, but its value {shown} is uncertain by {measured.error:.1g}"

    def remeasure(self, problem: Problem, point: Floats | None) -> Trial:
        """The trial with its error estimated again at a newer feasible point."""
        if self.answer is None or self.measured is None:
            return self
        return replace(self, measured=_measure(self.measured.scaled, self.answer, problem, point))

    @cached_property
    def blocks(self) -> tuple[SolvedBlock, ...]:
        """The Gram and moment matrices in the user's units."""
        if self.measured is None:
            return ()
        scaling, program = self.measured.scaled, self.measured.scaled.program
        grams = program.matrices(shifted(self.measured.q, scaling.objective - scaling.gram))
        moments = program.matrices(shifted(program.gram.T @ self.measured.y, scaling.gram))
        return tuple(map(SolvedBlock, program.blocks, grams, moments))


def _measure(scaling: Scaled, answer: Answer, problem: Problem, point: Floats | None) -> Measured:
    """The value, error and checks of an answer in double precision. Its residual is weighed at `point`."""
    with np.errstate(all="ignore"):
        return checks.measure(scaling, answer, float(constant_of(problem)), point)


def run_attempt(
    relaxation: Relaxation, attempt: Attempt, scale: Scale, point: Floats | None, budget: Budget, progress: Progress
) -> Trial:
    """Runs the attempt's solver, checks each of its outputs, and returns the best of them as a trial.

    The solver is stopped as soon as an answer is as accurate as the attempt aims for. Residuals are weighed at
    `point`, the best feasible point so far.
    """
    solver, sign = attempt.solver, relaxation.pattern.problem.sign
    progress(name := solver.describe(attempt))
    unchecked = Trial(attempt, scale, "no_numbers")
    best, least_error = unchecked, math.inf
    for output in solver.solve(relaxation, attempt, scale, budget.share(attempt.share).limited_to(attempt.allowance)):
        trial = _checked(unchecked, output, relaxation, point)
        if (measured := trial.measured) is None:
            if trial.ending == "stalled" and budget.is_spent:
                trial = replace(trial, ending="timed_out")
            return best if best.passes else trial
        note = trial.answer.note if trial.answer else ""
        progress(", ".join(filter(None, [name, note, f"so far {sign * measured.value:.7g} ± {measured.error:.0e}"])))
        error = math.inf if measured.fault else measured.relative
        if error <= least_error or not best.passes:
            best, least_error = trial, error
        if least_error <= attempt.aim:
            break
    return best


def _checked(trial: Trial, output: FloatOutput | PreciseOutput, relaxation: Relaxation, point: Floats | None) -> Trial:
    """The trial with a solver's output entered, and measured in the arithmetic that the output came in."""
    if isinstance(output, PreciseOutput):
        return _checked_exactly(replace(trial, is_precise=True), output, relaxation)
    scaling, answer = output
    if answer.claim != "solved":
        return replace(trial, ending=answer.claim)
    measured = _measure(scaling, answer, relaxation.pattern.problem, point)
    return replace(trial, ending="solved", measured=measured, answer=answer)


def _checked_exactly(trial: Trial, output: PreciseOutput, relaxation: Relaxation) -> Trial:
    """The trial with an output in higher precision entered, whose sums are taken in exact arithmetic."""
    face, (ending, answers) = output
    if not answers:
        return replace(trial, ending=ending)
    from explorer.relaxation.bounding import precise_checks  # It needs python-flint, which may be missing.

    if ending == "no_certificate" and precise_checks.shows_descent(face, answers[0].y):
        return replace(trial, ending="descent")
    if ending != "solved":
        return replace(trial, ending=ending)
    constant = constant_of(relaxation.pattern.problem)
    try:
        with np.errstate(all="ignore"):
            measured, remainder = precise_checks.measure(face, relaxation.program, answers[0], constant)
    except OverflowError:
        return replace(trial, ending="overflow")
    return replace(trial, ending="solved", measured=measured, remainder=remainder)
