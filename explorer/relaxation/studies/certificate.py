"""Exact certificates: a numerical solution rounded to rationals, and checked in exact arithmetic."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from explorer.algebra.monomial import times
from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.results.bound import Bound, Floats
from explorer.relaxation.results.certificate import Certificate, Square
from explorer.relaxation.sdp.presolve import Obstacle, presolve
from explorer.relaxation.sdp.program import Program
from explorer.relaxation.sdp.scaling import Scaled, initial_scale, scaled
from explorer.relaxation.sdp.solvers import Answer, answers
from explorer.relaxation.studies.one_bound import AIM, Solver
from explorer.relaxation.verify.checks import positive_part, residual
from explorer.relaxation.verify.exact import Column, Matrix, solve_exactly, weighted_squares
from explorer.sparsity.pattern import Pattern

_MARGINS = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5)
_LARGEST_LOSS = 1e-2
FORMAT_VERSION = 1


def certify(solver: Solver, pattern: Pattern, bound: Bound) -> Certificate | None:
    """Proves a bound at or slightly below a numerical one, or gives None where rounding does not succeed."""
    problem, deadline = solver.problem, time.monotonic() + solver.settings.time_limit
    if not solver.target and bound.error == 0:
        zeros = (Polynomial(),) * len(problem.equalities)
        return Certificate(problem, problem.objective.coefficient(()), (), zeros)
    reduced = presolve(pattern, solver.target)
    if bound.value is None or isinstance(reduced, Obstacle):
        return None
    small, program = reduced
    scaling = scaled(program, initial_scale(problem, solver.search.x))
    rounding = _Rounding(small, program, solver.target)
    for q, t, has_margin in _candidates(solver, small, scaling, deadline):
        certificate = rounding.certificate(q, t)
        if certificate and certificate.holds():
            loss = abs(float(certificate.bound or 0) - bound.value) / max(abs(bound.value), min(1.0, scaling.unit))
            if loss <= (_LARGEST_LOSS if has_margin else AIM):
                return certificate
    return None


def _candidates(
    solver: Solver, pattern: Pattern, scaling: Scaled, deadline: float
) -> Iterator[tuple[list[Fraction], list[Fraction], bool]]:
    """Rational Gram entries and multipliers that nearly satisfy the identity, and whether they have a margin."""
    program, name = scaling.program, solver.solver_ranking(pattern)[0]

    def solutions(margin: float) -> Iterator[tuple[Floats, Floats]]:
        solver.progress(f"{name}: solving with a margin of {margin:g}")
        identity = margin * (program.repeats == 1)
        shifted = replace(program, target=program.target - program.gram @ identity)
        last: Answer | None = None
        for answer in answers(shifted, name, "moment" if name == "SCS" else "SOS", deadline, 1e-11):
            if answer.claim == "solved":
                last = answer
                if np.abs(residual(shifted, positive_part(shifted, answer.q)[0], answer.t)).max() < margin / 30:
                    break
        if last:
            yield last.q + identity, last.t

    def rational(values: Floats, exponents: Floats) -> list[Fraction]:
        whole = np.rint(np.ldexp(values, 44)).tolist()
        powers = (scaling.objective - exponents - 44).astype(int).tolist()
        return [int(value) * Fraction(2) ** power for value, power in zip(whole, powers, strict=True)]

    # Where no Gram matrix is positive definite, as for a sum of few squares, only simple entries can be exact.
    for q, t in solutions(0.0) if len(program.repeats) <= 5_000 else ():
        entries, free = rational(q, scaling.gram), rational(t, scaling.free)
        for most in (12, 1_000):
            yield [v.limit_denominator(most) for v in entries], [v.limit_denominator(most) for v in free], False
    for margin in _MARGINS:
        for q, t in solutions(margin) if time.monotonic() < deadline else ():
            yield rational(q, scaling.gram), rational(t, scaling.free), True


class _Rounding:
    """Turns approximate entries into a certificate: first the identity is made exact, then the blocks are factored."""

    def __init__(self, pattern: Pattern, program: Program, target: Polynomial) -> None:
        self._pattern, self._program, problem = pattern, program, pattern.problem
        self._target = target
        self._columns: list[Column] = []
        for block in program.blocks:
            weight = block.weight(problem)
            for a, b in combinations_with_replacement(block.monomials, 2):
                self._columns.append({times(times(a, b), m): c * (1 if a == b else 2) for m, c in weight.items()})
        self._columns.append({(): Fraction(1)})
        for h, multiplier in zip(problem.equalities, pattern.multipliers, strict=True):
            self._columns += [{times(monomial, m): c for m, c in h.items()} for monomial in multiplier]

    def certificate(self, q: list[Fraction], t: list[Fraction]) -> Certificate | None:
        problem, program = self._pattern.problem, self._program
        values = solve_exactly(self._columns, self._target, q + t, first_choice=len(q))
        if values is None:
            return None
        squares: list[Square] = []
        cells = (positions for stack in program.stacks for positions in stack.positions.tolist())
        for block, positions in zip(program.blocks, cells, strict=True):
            gram: Matrix = [[values[position] for position in row] for row in positions]
            factored = weighted_squares(gram)
            if factored is None:
                return None
            for weight, vector in factored:
                base = Polynomial({block.monomials[position]: c for position, c in vector.items()})
                squares.append(Square(weight, base if block.factor is None else base * block.factor, block.constraint))
        coefficients = iter(values[len(q) + 1 :])
        multipliers = tuple(Polynomial({m: next(coefficients) for m in basis}) for basis in self._pattern.multipliers)
        bound = problem.sign * (values[len(q)] + problem.minimized.coefficient(()))
        return Certificate(problem, bound, tuple(squares), multipliers)
