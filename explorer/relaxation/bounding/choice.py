"""Chooses which of the solvers' answers to believe, if any, and turns it into a bound."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from explorer.algebra.problem import Problem
from explorer.relaxation.bounding.trial import Trial
from explorer.relaxation.certify.remainder import Remainder, floating_remainder, rigorous_bound
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.results.bound import Bound, Floats
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.tolerances import ACCEPTABLE, ROUNDING
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.program import Relaxation
from explorer.relaxation.sdp.scaling import shifted

_WIDENING = 1.5
_LARGEST_EXPONENT, _SEARCHED_EXPONENT, _BISECTIONS = 500, 60.0, 14


class Choice(NamedTuple):
    """The trial that is believed, if any. If two answers contradict each other, a sentence says so instead."""

    trial: Trial | None = None
    disagreement: str = ""

    @property
    def relative(self) -> float:
        """The relative error of the chosen answer, or infinity if there is none."""
        return self.trial.measured.relative if self.trial and self.trial.measured else np.inf


def _is_overruled(lower_end: float, point: Point | None) -> bool:
    """Whether a feasible point is proved to lie below `lower_end`, a bound on the minimized objective."""
    return point is not None and lower_end - ROUNDING * abs(lower_end) > point.ceiling


def _contradict(a: Measured | None, b: Measured | None) -> bool:
    """Whether answer b has no fault, and differs from answer a by more than their errors together."""
    return a is not None and b is not None and not b.fault and abs(a.value - b.value) > a.error + b.error


def choose(problem: Problem, trials: Sequence[Trial], point: Point | None) -> Choice:
    """The most accurate answer that passes the checks, unless another contradicts it.

    Trying solvers until one answer passes would select for answers that fool the checks. So a loose answer counts
    too: if the two cannot both be right, only a feasible point or higher precision can say which is.
    """
    standing = [
        (trial, measured)
        for trial in trials
        if (measured := trial.measured)
        and not measured.fault
        and not _is_overruled(measured.value - measured.error, point)
    ]
    passed = [pair for pair in standing if pair[0].passes]
    if not passed:
        return Choice()
    trial, best = min(passed, key=lambda pair: (not pair[0].is_precise, pair[1].error))
    for rival, other in standing if not trial.is_precise else ():
        if _contradict(best, other):
            first, second = (
                f"{supported_digits(problem.sign * m.value, m.error / 10)} ± {m.error:.0e}" for m in (best, other)
            )
            one, another = trial.attempt.solver.label, rival.attempt.solver.label
            return Choice(None, f"Two attempts disagree: {one} gave {first} and {another} {second}.")
    return Choice(trial)


def describe_failures(problem: Problem, trials: Sequence[Trial], point: Point | None) -> dict[str, str]:
    """Why each solver's last trial was not taken, by the solver's label."""
    failures = {}
    for trial in trials:
        if not trial.passes:
            failure = trial.describe_failure(problem)
        elif trial.measured and point and _is_overruled(trial.measured.value - trial.measured.error, point):
            failure = f"gave a value that is overruled by a feasible point with a value of about {point.value:.8g}"
        elif any(_contradict(trial.measured, other.measured) for other in trials):
            failure = "gave an answer that another attempt contradicts"
        elif any(other.is_last_word and not other.passes for other in trials):
            failure = "gave an answer that higher precision did not confirm"
        else:
            failure = "gave an answer that another attempt improved on"
        failures[trial.attempt.solver.label] = failure
    return failures


def bound_from(relaxation: Relaxation, trial: Trial, incumbents: Incumbents) -> Bound:
    """The bound that a trial gives, with the box on which its error estimate holds.

    Where the constraints confine the variables, it also carries a rigorous bound.
    """
    pattern = relaxation.pattern
    problem, measured = pattern.problem, trial.measured
    assert measured is not None
    scaling, n = measured.scaled, len(problem.variables)
    remainder = trial.remainder if trial.is_precise else _remainder_of(relaxation, measured)
    error, box = measured.error, None
    if remainder:
        least = np.zeros(n) if incumbents.x is None else np.abs(incumbents.x)
        # The estimate is widened until the box holds the best point, so the statement about the box is rigorous.
        at_point = remainder.bound_on(least)
        widened = np.inf if at_point is None else _WIDENING * (measured.value - float(at_point))
        if widened <= ACCEPTABLE * measured.size:
            error = max(error, widened)
        else:
            least = np.zeros(n)
        shape = np.maximum(least, np.exp2(np.clip(scaling.scale, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)))
        box = _widest_box(remainder, Fraction(measured.value) - Fraction(error), least, shape)
    coefficients = iter(shifted(measured.t, scaling.objective - scaling.free)[1:].tolist())
    return Bound(
        "optimal",
        problem.sign * measured.value + 0.0,
        error,
        solver=trial.attempt.solver.name,
        solver_label=trial.attempt.solver.label,
        is_precise=trial.is_precise,
        checks=measured.checks,
        blocks=trial.blocks,
        multipliers=tuple({m: next(coefficients) for m in multiplier} for multiplier in pattern.multipliers),
        size=measured.size,
        sign=problem.sign,
        box=() if box is None else tuple(box.tolist()),
        rigorous=rigorous_bound(remainder, incumbents.problem) if remainder else None,
    )


def _remainder_of(relaxation: Relaxation, measured: Measured) -> Remainder | None:
    """What the answer's identity leaves over, as the trusted core bounds it from factors of the Gram blocks."""
    scaling, factors = measured.scaled, []
    with np.errstate(all="ignore"):
        for stack in relaxation.program.stacks:
            values, vectors = np.linalg.eigh(measured.q[stack.positions])
            halves = (scaling.objective - scaling.gram[np.diagonal(stack.positions, axis1=1, axis2=2)]) / 2
            factors.append(shifted(vectors * np.sqrt(np.maximum(values, 0))[:, None, :], halves[:, :, None]))
    return floating_remainder(relaxation, factors, shifted(measured.t, scaling.objective - scaling.free))


def _widest_box(remainder: Remainder, bound: Fraction, least: Floats, shape: Floats) -> Floats | None:
    """The widest box on which `bound` is certain to hold, or None if none is found.

    The boxes tried are multiples of `shape`, widened to contain the box `least`. The multiple is found by bisection.
    """
    low, high, widest = -_SEARCHED_EXPONENT, _SEARCHED_EXPONENT, None
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        box = np.maximum(least, shape * 2**middle)
        certain = remainder.bound_on(box)
        if certain is not None and certain >= bound:
            low, widest = middle, box
        else:
            high = middle
    return widest


def check_against_point(bound: Bound, incumbents: Incumbents) -> Bound:
    """The bound after a comparison with the best point, which may have been found later.

    A bound that passes the point within its error is moved to the point's value. One that passes it by more is
    withdrawn.
    """
    point, sign = incumbents.best, incumbents.problem.sign
    if not point or bound.value is None or bound.error is None or sign * bound.value <= sign * point.value:
        return bound
    if not _is_overruled(sign * bound.value - bound.error, point):
        # No relaxation exceeds a feasible point, so this only moves the value towards the truth.
        return replace(bound, value=point.value)
    shown = supported_digits(bound.value, bound.error)
    reason = f"The solver's value {shown} is overruled by a feasible point with a value of about {point.value:.8g}."
    return Bound("unresolved", reason=reason, solver=bound.solver, seconds=bound.seconds)
