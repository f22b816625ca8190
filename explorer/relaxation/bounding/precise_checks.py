"""Checks an answer in higher precision as sdp/checks.py does, but with the sums taken in exact arithmetic."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from explorer.algebra.monomial import ONE
from explorer.relaxation.certify.remainder import Remainder, exact_remainder
from explorer.relaxation.proving.rounding import identity_on
from explorer.relaxation.results.bound import Checks, Floats
from explorer.relaxation.results.tolerances import PRECISE_DESCENT, ROUNDING, SAFETY
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.face import Column, ExactAnswer, Face
from explorer.relaxation.sdp.multiprecision import approximate_squares, is_definite
from explorer.relaxation.sdp.program import Program
from explorer.relaxation.sdp.scaling import scaled, shifted

_SHIFTS = [Fraction(1, 10**digits) for digits in (60, 40, 30, 24, 18, 12, 6)]


def _applied(columns: Sequence[Column], y: Column) -> list[Fraction]:
    """The value of each column's polynomial at the moments y."""
    return [sum((c * y[m] for m, c in column.items()), Fraction(0)) for column in columns]


def measure(face: Face, program: Program, answer: ExactAnswer, constant: Fraction) -> tuple[Measured, Remainder | None]:
    """The answer's value, error and checks, and what its identity leaves over if its Gram matrices are PSD.

    The face and the program must come from one pattern. `constant` is the objective's constant term.
    """
    q, t, y = answer
    r: defaultdict[tuple[int, ...], Fraction] = defaultdict(Fraction, face.right)
    weighted = [value * repeat for value, repeat in zip(q, face.repeats, strict=True)]
    for unknown, column in zip([*weighted, *t], [*face.gram, *face.free], strict=True):
        for monomial, c in column.items() if unknown else ():
            r[monomial] -= unknown * c
    floor = t[0] + r.pop(ONE)
    blocks = list(face.matrices(_applied(face.gram, y)))
    shift = next((shift for shift in _SHIFTS if all(is_definite(block, shift) for block in blocks)), Fraction(1))
    equations = [value - (number == 0) for number, value in enumerate(_applied(face.free, y))]
    infeasibility = shift * sum(value for value, repeat in zip(q, face.repeats, strict=True) if repeat == 1)
    infeasibility += sum(abs(value * miss) for value, miss in zip(t, equations, strict=True))
    gap = _applied([face.right], y)[0] - floor
    error = float(abs(gap) * face.unit) + SAFETY * float(
        (sum(abs(c * y[m]) for m, c in r.items()) + infeasibility) * face.unit
    )
    value = float(floor * face.unit + constant)

    scaling = scaled(program, face.scale)
    slack = shifted(np.array([float(abs(r[m]) * face.unit) for m in program.moments]), -scaling.rows)
    moments = np.array([float(y[m]) for m in program.moments])
    checks = Checks(
        float(slack.max()), 0.0, -float(shift), float(gap * face.unit), float(abs(shifted(moments, scaling.rows)).max())
    )

    def rescaled(values: Sequence[Fraction], exponents: Sequence[int], columns: Floats) -> Floats:
        """The values as floats, moved from the face's units into those of the scaled program."""
        return shifted(np.array([float(v * face.unit) for v in values]), columns - exponents - scaling.objective)

    entries, free = rescaled(q, face.gram_exponents, scaling.gram), rescaled(t, face.free_exponents, scaling.free)
    squares = [block for block in map(approximate_squares, face.matrices(q)) if block is not None]
    fault = "" if len(squares) == len(face.parts) else "its Gram matrices are not PSD"
    measured = Measured(scaling, entries, free, moments, value, error + ROUNDING * abs(value), checks, fault)
    if fault:
        return measured, None
    return measured, exact_remainder(identity_on(face, squares, [floor, *t[1:]], constant))


def shows_descent(face: Face, y: Column) -> bool:
    """Whether the moments y are an improving ray: they lower the objective, have y₀ = 0, and are feasible.

    The last two need only hold within a tiny share of the objective's fall.
    """
    tolerance = -_applied([face.right], y)[0] * Fraction(PRECISE_DESCENT)
    return (
        tolerance > 0
        and all(abs(value) <= tolerance for value in _applied(face.free, y))
        and all(is_definite(block, tolerance) for block in face.matrices(_applied(face.gram, y)))
    )
