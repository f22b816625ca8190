"""What an inexact identity proves.

Theorem (Jansson, Chaykin and Keil, 2007). If f - λ = Σ σ_j g_j + Σ τ_i h_i + r with sums of squares σ_j, then
f(x) ≥ λ - Σ |r_α| |x|^α at every feasible x. Where the constraints confine x to a box, that is a bound on the optimum.
Elsewhere it tells how far from the origin a numerical bound is certain.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.certify.putinar import residual
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.certificate import Identity
from explorer.relaxation.results.proved import RigorousBound
from explorer.relaxation.results.seal import SEAL, Sealed
from explorer.relaxation.sdp.program import Relaxation, constant_of, exponent_matrix

_ROUNDOFF = 0.51 * sys.float_info.epsilon
"""Just above the unit roundoff u. A sum of n products errs by at most nu / (1 - nu) of its magnitude."""
_FURTHER_OPERATIONS = 6
"""Beyond the sums: rounding the coefficients, multiplying by them, and subtracting the parts."""
_UNDERFLOW = 1e-290
"""Added wherever a product may have been flushed to 0."""
_WIDENING = 1 + 1e-8
"""Covers the rounding of a sum of up to 10⁷ positive terms, each from a logarithm and an exponential."""


@dataclass(frozen=True, eq=False)
class Remainder(Sealed):
    """At every feasible x the minimized objective is at least floor - Σ slack_α |x|^α."""

    problem: Problem
    floor: Fraction
    slack: Floats
    exponents: sparse.csr_array
    """A row for each α."""

    def bound_on(self, radii: Floats) -> Fraction | None:
        """A lower bound on the minimized objective at the feasible points where no |variable| passes its radius."""
        with np.errstate(all="ignore"):
            powers = np.exp(self.exponents @ np.log(np.maximum(radii[: self.exponents.shape[1]], _UNDERFLOW)))
            loss = float(self.slack @ (powers + _UNDERFLOW)) * _WIDENING
        return self.floor - Fraction(loss) if math.isfinite(loss) else None


def floating_remainder(relaxation: Relaxation, factors: Sequence[Floats], free: Floats) -> Remainder | None:
    """Of a solver's answer, with every rounding error bounded (Higham, Accuracy and Stability, section 3.1).

    `factors` has, for each stack of the program, the matrices L. Each Gram block is taken to be exactly LLᵀ, so it is
    PSD whatever errors L has. `free` is λ and then the coefficients of the multipliers. None where numbers overflow.
    """
    problem, program = relaxation.pattern.problem, relaxation.program
    entries, sizes = np.zeros((2, len(program.repeats)))
    with np.errstate(all="ignore"):
        for stack, factor in zip(program.stacks, factors, strict=True):
            entries[stack.entries] = stack.flatten(factor @ factor.mT)
            sizes[stack.entries] = stack.flatten(np.abs(factor) @ np.abs(factor).mT) + _UNDERFLOW
        computed = program.target - program.gram @ (program.repeats * entries) - program.free @ free
        magnitudes = abs(program.target) + abs(program.gram) @ (program.repeats * sizes) + abs(program.free) @ abs(free)
        terms = sum(np.bincount(part.indices, minlength=len(computed)) for part in (program.gram, program.free))
        operations = terms + max((factor.shape[-1] for factor in factors), default=0) + _FURTHER_OPERATIONS
        slack = np.abs(computed) + _ROUNDOFF * operations * magnitudes + _UNDERFLOW
    if not np.isfinite(slack).all():
        return None
    return Remainder(problem, Fraction(free[0]) + constant_of(problem), slack, program.exponents, seal=SEAL)


def exact_remainder(identity: Identity) -> Remainder | None:
    """Of an identity in rationals that is nearly true. None where it has no bound."""
    if identity.bound is None:
        return None
    problem, rest = identity.problem, residual(identity)
    slack = np.nextafter(np.array([float(abs(c)) for c in rest.values()]), np.inf)
    return Remainder(problem, problem.sign * identity.bound, slack, exponent_matrix(list(rest)), seal=SEAL)


def rigorous_bound(remainder: Remainder, confining: Problem) -> RigorousBound | None:
    """The bound on the whole feasible set, if the constraints of `confining` hold every variable in a box.

    Those must be among the constraints of the remainder's own problem, so that their box holds its feasible set.
    """
    problem = remainder.problem
    is_among = set(confining.inequalities) <= set(problem.inequalities) and confining.equalities == problem.equalities
    if not is_among or confining.variables != problem.variables or not confining.constraints:
        return None
    radii = []
    for low, high in enclosure(confining):
        if low is None or high is None:
            return None
        radii.append(math.nextafter(max(abs(low), abs(high)), math.inf))
    least = remainder.bound_on(np.array(radii))
    return None if least is None else RigorousBound(problem.sign * least, problem=problem, seal=SEAL)
