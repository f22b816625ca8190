"""Stage 4, choose: which answer to believe, if any, and the bound that it gives."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.certify.remainder import Remainder
from explorer.relaxation.local import Found
from explorer.relaxation.results.bound import Bound, Floats
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.tolerances import ACCEPTABLE
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.scaling import shifted
from explorer.relaxation.studies.trial import Relaxation, Trial, constant_of


class Choice(NamedTuple):
    trial: Trial | None = None
    disagreement: str = ""

    @property
    def relative(self) -> float:
        return self.trial.measured.relative if self.trial and self.trial.measured else np.inf


def _is_overruled(problem: Problem, measured: Measured, point: Point | None) -> bool:
    return point is not None and measured.value - measured.error > problem.sign * point.value + point.error


def choose(problem: Problem, trials: Sequence[Trial], point: Point | None) -> Choice:
    """The most accurate answer that passes the checks, unless another contradicts it.

    Trying solvers until one answer passes would select for answers that fool the checks. So a loose answer counts
    too: if the two cannot both be right, only a feasible point or higher precision can say which is.
    """
    standing = [
        (trial, measured)
        for trial in trials
        if (measured := trial.measured) and not measured.fault and not _is_overruled(problem, measured, point)
    ]
    passed = [pair for pair in standing if not pair[0].fault(problem)]
    if not passed:
        return Choice()
    trial, best = min(passed, key=lambda pair: (not pair[0].is_precise, pair[1].error))
    for rival, other in standing if not trial.is_precise else ():
        if abs(other.value - best.value) > other.error + best.error:
            first, second = (
                f"{supported_digits(problem.sign * m.value, m.error / 10)} ± {m.error:.0e}" for m in (best, other)
            )
            return Choice(
                None, f"Two attempts disagree: {trial.attempt.solver} gave {first} and {rival.attempt.solver} {second}."
            )
    return Choice(trial)


def faults(problem: Problem, trials: Sequence[Trial], point: Point | None) -> dict[str, str]:
    """What each solver did last."""
    found = {}
    for trial in trials:
        fault = trial.fault(problem)
        if not fault and trial.measured and point and _is_overruled(problem, trial.measured, point):
            fault = f"gave a value that is overruled by a feasible point with the value {point.value:.8g}"
        found[trial.attempt.solver] = fault or "gave an answer that another attempt contradicts"
    return found


def bound_from(relaxation: Relaxation, trial: Trial, found: Found) -> Bound:
    """With the box on which its error estimate holds, and a rigorous bound where the constraints imply a box."""
    pattern, program = relaxation
    problem, measured = pattern.problem, trial.measured
    assert measured is not None
    scaling, n = measured.scaled, len(problem.variables)
    with np.errstate(all="ignore"):
        remainder = trial.remainder or Remainder.of(program, measured, constant_of(problem))
    least = np.zeros(n) if found.x is None else np.abs(found.x)
    # The estimate is widened until the box holds the best point, so the statement about the box is rigorous.
    at_point = remainder.bound_on(least)
    error = max(measured.error, np.inf if at_point is None else 1.5 * (measured.value - float(at_point)))
    if error > ACCEPTABLE * measured.size:
        error, least = measured.error, np.zeros(n)
    box = remainder.widest_box(
        measured.value - error, least, np.maximum(least, np.exp2(np.clip(scaling.scale, -500, 500)))
    )
    radii = _radii(found.problem)
    rigorous = None if radii is None else remainder.bound_on(radii)
    coefficients = iter(shifted(measured.t, scaling.objective - scaling.free)[1:].tolist())
    return Bound(
        "optimal",
        problem.sign * measured.value + 0.0,
        error,
        solver=trial.attempt.solver,
        checks=measured.checks,
        blocks=trial.blocks,
        multipliers=tuple({m: next(coefficients) for m in multiplier} for multiplier in pattern.multipliers),
        size=measured.size,
        box=tuple(box.tolist()) if remainder.loss(box) <= remainder.floor - Fraction(measured.value - error) else (),
        rigorous=None if rigorous is None else problem.sign * rigorous,
    )


def _radii(problem: Problem) -> Floats | None:
    """A ceiling on each |variable|, where the constraints confine them all."""
    if not problem.constraints:
        return None
    ends = [max(abs(low), abs(high)) for low, high in enclosure(problem) if low is not None and high is not None]
    if len(ends) < len(problem.variables) or max(ends, default=0) > 1e300:
        return None
    return np.nextafter(np.array(ends, dtype=float), np.inf)


def confronted(bound: Bound, found: Found) -> Bound:
    """The bound in the light of the best point, which may have been found after it."""
    point, sign = found.best, found.problem.sign
    if not point or bound.value is None or bound.error is None or sign * bound.value <= sign * point.value:
        return bound
    if bound.meets(point.value, point.error):
        # No relaxation exceeds a feasible point, so this only moves the value towards the truth.
        return replace(bound, value=point.value) if point.exact else bound
    reason = f"The solver's value {bound} is overruled by a feasible point with the value {point.value:.8g}."
    return Bound("unresolved", reason=reason, solver=bound.solver, seconds=bound.seconds)
