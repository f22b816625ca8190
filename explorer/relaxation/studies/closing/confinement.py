"""A bound for problems whose variables are unbounded, where moments can escape to infinity at every order.

Where f ≤ U the constraints may confine the variables. If f ≥ λ is proved there, with λ ≤ U, then it holds at every
feasible point. So f ≥ λ is an implied constraint, though f ≤ U is none and never enters a report.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.report import Report
from explorer.relaxation.studies.closing.implied import Implied
from explorer.relaxation.studies.closing.stage import Plan, Stage

_ROOM = Fraction(1, 20)
"""How far above the best point the cut lies, relative to its value. A solver needs an interior."""


class Cut(NamedTuple):
    problem: Problem
    """The user's, where the minimized objective is at most `level`."""
    level: Fraction


def _rounded_down(number: Fraction, digits: int) -> Fraction:
    unit = Fraction(10) ** (math.floor(math.log10(abs(number) or 1)) + 1 - digits)
    return number // unit * unit


def cut(problem: Problem, best: Point) -> Cut | None:
    """None where it would bound no further variable."""
    if not problem.constraints or best.ceiling is None:
        return None
    level = -_rounded_down(-best.ceiling - _ROOM * max(abs(best.ceiling), _ROOM), 3)
    confined = replace(problem, inequalities=(*problem.inequalities, Polynomial.constant(level) - problem.minimized))
    before, after = (sum(side.width is not None for side in enclosure(one)) for one in (problem, confined))
    return Cut(confined, level) if after > before else None


def carried_over(start: Stage, cut: Cut, report: Report) -> Plan | None:
    """The first relaxation, with what was proved under the cut as a constraint."""
    problem, bound = start.plan.problem, report.best_bound
    if report.proved is None or bound is None or bound.value is None:
        return None
    floor = _rounded_down(min(problem.sign * report.proved, cut.level), 12)
    within, beyond = "≤≥" if problem.sense == "min" else "≥≤"
    why = (
        f"Where f {within} {float(problem.sign * cut.level):g} the variables are confined, and there relaxation order "
        f"d = {report.order}, with blocks of up to {report.levels[-1].largest}, proves "
        f"f {beyond} {float(problem.sign * floor):.12g}. At the other feasible points that holds anyway."
    )
    plan = start.then(
        "A bound proved near the best value", why, added=(Implied((problem.minimized - Polynomial.constant(floor),)),)
    )
    loss = problem.sign * bound.value - float(floor) + (bound.error or 0)
    return replace(plan, error=loss if report.is_proved(bound) else 0.0)
