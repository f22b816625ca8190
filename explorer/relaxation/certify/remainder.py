"""What an inexact identity proves: f - λ = squares + r gives f(x) ≥ λ - Σ |r_α| |x|^α wherever x is feasible.

On a box that the constraints imply this is a theorem (Jansson, Chaykin and Keil, 2007). Anywhere else it tells how
far from the origin an error estimate can be trusted.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.program import Program
from explorer.relaxation.sdp.scaling import shifted

_EPSILON = float(np.finfo(float).eps)
_UNDERFLOW = 1e-290
_WIDENING = 1 + 1e-8
"""Covers the rounding of a sum of up to 10⁷ positive terms, each from a logarithm and an exponential."""


@dataclass(frozen=True, eq=False)
class Remainder:
    """At every feasible x the minimized objective is at least floor - Σ slack_α |x|^α."""

    floor: Fraction
    slack: Floats
    exponents: sparse.csr_array

    @classmethod
    def of(cls, program: Program, measured: Measured, constant: Fraction) -> Remainder:
        """From the unscaled program, with every rounding error bounded."""
        scaling = measured.scaled
        # Each block is taken to be exactly LLᵀ for a computed L, so it is PSD whatever the errors in L are.
        q, sizes = np.zeros((2, len(measured.q)))
        for stack in program.stacks:
            values, vectors = np.linalg.eigh(measured.q[stack.positions])
            halves = (scaling.objective - scaling.gram[np.diagonal(stack.positions, axis1=1, axis2=2)]) / 2
            factors = shifted(vectors * np.sqrt(np.maximum(values, 0))[:, None, :], halves[:, :, None])
            q[stack.entries] = stack.flatten(factors @ factors.swapaxes(1, 2))
            sizes[stack.entries] = stack.flatten(np.abs(factors) @ np.abs(factors).swapaxes(1, 2)) + _UNDERFLOW
        t = shifted(measured.t, scaling.objective - scaling.free)
        residual = program.target - program.gram @ (program.repeats * q) - program.free @ t
        magnitudes = np.abs(program.target) + abs(program.gram) @ (program.repeats * sizes) + abs(program.free) @ abs(t)
        # A sum of n products errs by at most n·u / (1 - n·u) of its magnitude, and ε is 2u.
        terms = sum(np.bincount(part.indices, minlength=len(residual)) for part in (program.gram, program.free))
        operations = terms + max((stack.size for stack in program.stacks), default=0) + 6
        slack = np.abs(residual) + 0.51 * _EPSILON * operations * magnitudes + _UNDERFLOW
        if not np.isfinite(slack).all():
            return cls(Fraction(0), np.full(len(slack), np.inf), program.exponents)
        return cls(Fraction(t[0]) + constant, slack, program.exponents)

    def loss(self, radii: Floats) -> float:
        with np.errstate(all="ignore"):
            powers = np.exp(self.exponents @ np.log(np.maximum(radii[: self.exponents.shape[1]], _UNDERFLOW)))
            return float(self.slack @ (powers + _UNDERFLOW)) * _WIDENING

    def bound_on(self, radii: Floats) -> Fraction | None:
        """A theorem for the feasible points at which no |variable| passes its radius."""
        loss = self.loss(radii)
        return self.floor - Fraction(loss) if math.isfinite(loss) else None

    def widest_box(self, bound: float, least: Floats, shape: Floats) -> Floats:
        """The largest multiple of `shape`, joined with the box `least`, on which this bound holds."""
        allowed, low, high = float(self.floor - Fraction(bound)), -60.0, 60.0
        for _ in range(14):
            middle = (low + high) / 2
            low, high = (middle, high) if self.loss(np.maximum(least, shape * 2**middle)) <= allowed else (low, middle)
        return np.maximum(least, shape * 2**low)
