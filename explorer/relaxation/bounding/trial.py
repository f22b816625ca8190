"""Stages 2 and 3, attempt and check: one run of one solver, and what its answer is worth."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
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
from explorer.relaxation.sdp.face import Face
from explorer.relaxation.sdp.program import Answer, Relaxation, SolverClaim, constant_of, target_of
from explorer.relaxation.sdp.scaling import Scale, Scaled, scaled, shifted
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.base import Attempt
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.registry import answers

Progress = Callable[[str], None]
TrialEnding = SolverClaim | flint.Ending | Literal["descent", "overflow"]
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
_USER_TOLERANCE, _FINEST_TOLERANCE, _COARSEST_TOLERANCE = 1e-8, 1e-13, 1e-9
"""A solver is asked for the first in the user's units, kept between the other two in the scaled ones."""
_MANY_BLOCKS = 200


def silent(_: str) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True, eq=False)
class Trial:
    """An attempt with its outcome: a measured answer, or else how the solver ended."""

    attempt: Attempt
    scale: Scale
    ending: TrialEnding
    measured: Measured | None = None
    answer: Answer | None = None
    remainder: Remainder | None = None
    """Only in higher precision."""

    @property
    def is_precise(self) -> bool:
        return self.attempt.solver.is_multiprecision

    @property
    def is_last_word(self) -> bool:
        """Once higher precision has run to its end, double precision has nothing to add."""
        return self.is_precise and self.ending not in _UNFINISHED

    @property
    def diverges(self) -> bool:
        """Whether it went as solves do when the relaxation has no finite value."""
        if self.measured is None:
            return self.ending not in _UNFINISHED
        return bool(np.abs(self.measured.y).max() > SUSPECT_MOMENT)

    @property
    def passes(self) -> bool:
        return self.measured is not None and not self.measured.fault and self.measured.relative <= ACCEPTABLE

    def describe_failure(self, problem: Problem) -> str:
        """What the solver did, for a trial that does not pass."""
        measured = self.measured
        if measured is None:
            return ENDINGS[self.ending]
        if measured.fault:
            return f"gave an answer, but {measured.fault}"
        shown = supported_digits(problem.sign * measured.value, measured.error / 100)
        return f"gave an answer, but its value {shown} is uncertain by {measured.error:.1g}"

    def remeasure(self, problem: Problem, point: Floats | None) -> Trial:
        """With its residual weighed at a newer point."""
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
    with np.errstate(all="ignore"):
        return checks.measure(scaling, answer, float(constant_of(problem)), point)


def run_attempt(
    relaxation: Relaxation, attempt: Attempt, scale: Scale, point: Floats | None, budget: Budget, progress: Progress
) -> Trial:
    """The best answer of one attempt. Its residual is weighed at `point`, the best feasible point so far."""
    if attempt.solver.is_multiprecision:
        return _run_precisely(relaxation, attempt, scale, budget, progress)
    problem, name = relaxation.pattern.problem, f"{attempt.solver.label}, {attempt.form} form"
    progress(name)
    scaling = scaled(relaxation.program, scale, attempt.lift)
    tolerance = min(_USER_TOLERANCE / scaling.unit, _COARSEST_TOLERANCE)
    # A solver bounds the error of each block, and these add up: along a chain, to more than a bound may have.
    tolerance = max(tolerance / max(1, len(scaling.program.blocks) / _MANY_BLOCKS) ** 2, _FINEST_TOLERANCE)
    best, least = Trial(attempt, scale, "no_numbers"), math.inf
    for answer in answers(scaling.program, attempt, budget.share(attempt.share), tolerance):
        if answer.claim != "solved":
            return best if best.passes else Trial(attempt, scale, answer.claim)
        measured = _measure(scaling, answer, problem, point)
        so_far = f"so far {problem.sign * measured.value:.7g} ± {measured.error:.0e}"
        progress(", ".join(filter(None, [name, answer.note, so_far])))
        relative = math.inf if measured.fault else measured.relative
        if relative <= least or not best.passes:
            best, least = Trial(attempt, scale, "solved", measured, answer), relative
        if least <= attempt.aim:
            break
    return best


def _run_precisely(relaxation: Relaxation, attempt: Attempt, scale: Scale, budget: Budget, progress: Progress) -> Trial:
    progress("going on in higher precision")
    problem = relaxation.pattern.problem
    face = Face.of(relaxation.pattern, target_of(problem), True, scale)
    ending, found = flint.solve_face(face, budget, attempt.allowance)
    if found:
        from explorer.relaxation.bounding import precise_checks

        if ending == "solved":
            with np.errstate(all="ignore"), suppress(OverflowError):
                measured, remainder = precise_checks.measure(face, relaxation.program, found[0], constant_of(problem))
                return Trial(attempt, scale, ending, measured, remainder=remainder)
            return Trial(attempt, scale, "overflow")
        if ending == "no_certificate" and precise_checks.shows_descent(face, found[0].y):
            return Trial(attempt, scale, "descent")
    return Trial(attempt, scale, "timed_out" if budget.is_spent else ending)
