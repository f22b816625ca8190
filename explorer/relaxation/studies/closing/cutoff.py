"""The objective cutoff: a bound is sought only among the feasible points with f ≤ U, for U just above the incumbent.

Where variables are unbounded, moments can escape to infinity at every order, and the cutoff may confine them. What is
proved there holds everywhere (`certify.derivation.Cutoff`). So f ≥ λ is added to the problem, and f ≤ U never is.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.derivation import Cutoff, Derivation, with_cutoff
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.certify.implied import objective_bound
from explorer.relaxation.results.certificate import Identity
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.report import Report
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.tightening import can_tighten

_ROOM, _ROOM_FOR_TIGHTENING = Fraction(1, 20), Fraction(1, 1_000)
"""How far above the incumbent the cutoff lies, relative to its value. An SDP solver needs an interior, and bound
tightening gains the more, the less room there is."""
_FLOOR_DIGITS = 12


def _round_down(number: Fraction, digits: int) -> Fraction:
    unit = Fraction(10) ** (math.floor(math.log10(abs(number) or 1)) + 1 - digits)
    return number // unit * unit


def cutoff_level(problem: Problem, incumbent: Point) -> Fraction:
    """U, for the minimized objective."""
    room = _ROOM_FOR_TIGHTENING if can_tighten(problem) else _ROOM
    digits = len(str(room.denominator)) + 1
    return -_round_down(-incumbent.ceiling - room * max(abs(incumbent.ceiling), _ROOM), digits)


def confines(problem: Problem, level: Fraction) -> bool:
    """Whether the cutoff lets bound tightening enclose further variables."""
    before, after = enclosure(problem), enclosure(with_cutoff(problem, level))
    return any(old.width is None and new.width is not None for old, new in zip(before, after, strict=True))


def shrinks_box(problem: Problem, tightened: Problem) -> bool:
    """Whether the intervals of the variables are halved on average, or one more is finite."""
    ratios = []
    for old, new in zip(enclosure(problem), enclosure(tightened), strict=True):
        if old.width is None and new.width is not None:
            return True
        if old.width and new.width is not None:
            ratios.append(new.width / old.width)
    return 2 * sum(ratios) < len(ratios)


def carry_over(start: SolvedStage, level: Fraction, report: Report, derivation: Derivation) -> Proposal | None:
    """The relaxation `start`, with what the report's certificate proves under the cutoff as a constraint."""
    problem, bound, certificate = start.proposal.problem, report.best_bound, report.certificate
    if certificate is None or certificate.bound is None or bound is None or bound.value is None:
        return None
    floor = _round_down(min(problem.sign * certificate.bound, level), _FLOOR_DIGITS)
    identity = Identity(certificate.problem, certificate.bound, certificate.squares, certificate.multipliers)
    lemma = Cutoff(problem.minimized - Polynomial.constant(floor), level, derivation, identity)
    within, beyond = "≤≥" if problem.sense == "min" else "≥≤"
    tightening = ", with bounds tightened by linear programs" if can_tighten(problem) else ""
    why = (
        f"Where f {within} {float(problem.sign * level):g}{tightening}, relaxation order d = {report.order}, "
        f"with blocks of up to {report.levels[-1].largest}, proves f {beyond} {float(problem.sign * floor):.12g}. "
        "At the other feasible points that holds anyway."
    )
    added = (objective_bound(problem, lemma),)
    options = start.proposal.options
    if not problem.constraints:
        options = replace(options, basis=None, edits=(), chords=())
    loss = problem.sign * bound.value - float(floor) + (bound.error or 0)
    proposal = start.then("A bound proved near the best value", why, options, added)
    return replace(proposal, error=loss if report.is_proved(bound) else 0.0)
