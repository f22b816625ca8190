"""Stages 2 and 3, attempt and check: one run of one solver, and what its answer is worth."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.remainder import Remainder
from explorer.relaxation.results.bound import PRECISE, Floats, SolvedBlock
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.tolerances import ACCEPTABLE, SUSPECT_MOMENT
from explorer.relaxation.sdp import checks
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.face import Face
from explorer.relaxation.sdp.program import Answer, Relaxation, constant_of, target_of
from explorer.relaxation.sdp.scaling import Scale, Scaled, scaled, shifted
from explorer.relaxation.sdp.solvers import answers, has_high_precision
from explorer.relaxation.studies.plan import Attempt

Progress = Callable[[str], None]
MISSING_PRECISION = "Higher precision needs the package python-flint, which is not installed."
_CLAIMS = {
    "no_certificate": "reported, without proof, that there is no bound",
    "no_moments": "reported, without proof, that the constraints are infeasible",
    "failed": "did not converge, as happens when there is no bound",
    "descent": "found that there is no bound",
    "timed_out": "ran out of time",
    "too_large": "would take too long",
}


def silent(_: str) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True, eq=False)
class Trial:
    """An attempt with its outcome: a measured answer, or else what the solver claimed."""

    attempt: Attempt
    scale: Scale
    claim: str
    measured: Measured | None = None
    answer: Answer | None = None
    remainder: Remainder | None = None
    """Only in higher precision."""
    note: str = ""

    @property
    def is_precise(self) -> bool:
        return self.attempt.solver == PRECISE

    @property
    def is_last_word(self) -> bool:
        """Once higher precision has run to its end, double precision has nothing to add."""
        return self.is_precise and self.claim not in ("too_large", "timed_out")

    @property
    def diverges(self) -> bool:
        if self.measured is None:
            return self.claim not in ("too_large", "timed_out")
        return bool(np.abs(self.measured.y).max() > SUSPECT_MOMENT)

    def fault(self, problem: Problem) -> str:
        """What the solver did, if that was not to give an answer that passes the checks."""
        measured = self.measured
        if measured is None:
            return self.note or _CLAIMS.get(self.claim, "")
        if measured.fault:
            return f"gave an answer, but {measured.fault}"
        if measured.relative <= ACCEPTABLE:
            return ""
        shown = supported_digits(problem.sign * measured.value, measured.error / 100)
        return f"gave an answer, but its value {shown} is uncertain by {measured.error:.1g}"

    def seen_from(self, problem: Problem, point: Floats | None) -> Trial:
        """Measured again, with its residual weighed at a newer point."""
        if self.answer is None or self.measured is None:
            return self
        return replace(self, measured=_check(self.measured.scaled, self.answer, problem, point))

    @cached_property
    def blocks(self) -> tuple[SolvedBlock, ...]:
        """The Gram and moment matrices in the user's units."""
        if self.measured is None:
            return ()
        scaling, program = self.measured.scaled, self.measured.scaled.program
        grams = program.matrices(shifted(self.measured.q, scaling.objective - scaling.gram))
        moments = program.matrices(shifted(program.gram.T @ self.measured.y, scaling.gram))
        return tuple(map(SolvedBlock, program.blocks, grams, moments))


def _check(scaling: Scaled, answer: Answer, problem: Problem, point: Floats | None) -> Measured:
    with np.errstate(all="ignore"):
        return checks.measure(scaling, answer, float(constant_of(problem)), point)


def run(
    relaxation: Relaxation,
    attempt: Attempt,
    scale: Scale,
    point: Floats | None,
    aim: float,
    deadline: float,
    progress: Progress,
) -> Trial:
    """The best answer of one attempt. A solver that can be resumed goes on until its error is below `aim`."""
    problem, now = relaxation.pattern.problem, time.monotonic()
    if attempt.solver == PRECISE:
        return _in_high_precision(relaxation, attempt, scale, deadline, progress)
    name = f"{attempt.solver}, {attempt.form} form"
    progress(name)
    scaling, until = scaled(relaxation.program, scale, attempt.lift), now + attempt.share * (deadline - now)
    tolerance = float(np.clip(1e-8 / scaling.unit, 1e-13, 1e-9))
    best, least = Trial(attempt, scale, "failed"), math.inf
    for answer in answers(
        scaling.program, attempt.solver, attempt.form, until, tolerance, attempt.refines, attempt.iterations
    ):
        if answer.claim != "solved":
            return (
                Trial(attempt, scale, answer.claim, note=answer.note * (answer.claim == "failed"))
                if least > ACCEPTABLE
                else best
            )
        measured = _check(scaling, answer, problem, point)
        so_far = f"so far {problem.sign * measured.value:.7g} ± {measured.error:.0e}"
        progress(", ".join(filter(None, [name, answer.note, so_far])))
        relative = math.inf if measured.fault else measured.relative
        if relative <= least or least > ACCEPTABLE:
            best, least = Trial(attempt, scale, "solved", measured, answer), relative
        if least <= aim:
            break
    return best


def _in_high_precision(
    relaxation: Relaxation, attempt: Attempt, scale: Scale, deadline: float, progress: Progress
) -> Trial:
    if not has_high_precision():
        return Trial(attempt, scale, "too_large")
    from explorer.relaxation.sdp import precise
    from explorer.relaxation.studies import precise_checks

    progress("going on in higher precision")
    problem = relaxation.pattern.problem
    face = Face.of(relaxation.pattern, target_of(problem), True, scale)
    claim, found = precise.solve(face, deadline, min(attempt.budget, 2 * (deadline - time.monotonic())))
    if claim == "solved":
        with np.errstate(all="ignore"), suppress(OverflowError):
            measured, remainder = precise_checks.measure(face, relaxation.program, found[0], constant_of(problem))
            return Trial(attempt, scale, claim, measured, remainder=remainder)
        return Trial(attempt, scale, "failed", note="gave numbers beyond the range of double precision")
    if claim == "no_certificate" and found and precise_checks.proves_descent(face, found[0].y):
        return Trial(attempt, scale, "descent")
    return Trial(attempt, scale, "timed_out" if time.monotonic() > deadline else claim)
