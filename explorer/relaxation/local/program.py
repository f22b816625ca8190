"""A nonlinear program in floating point, as a local solver takes it. Loading it takes only numpy."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.relaxation.local.evaluator import FloatPolynomials, Floats, Indices


class Run(NamedTuple):
    """One local solve. The solver's variables are z = x / sizes, and it sees each polynomial times its weight."""

    start: Floats
    lower: Floats
    upper: Floats
    """These three are in z."""
    sizes: Floats
    weights: Floats
    """A constraint whose weight is 0 is left out."""
    tolerance: float
    prefers_interior: bool = False
    """Whether to use an interior-point method even where sequential quadratic programming is quicker."""


class HessianPattern(NamedTuple):
    """The lower triangle of the Hessian of a weighted sum of the polynomials."""

    rows: Indices
    columns: Indices
    entries: FloatPolynomials
    """Second derivatives. Each adds to one of the `cells` of the triangle, times the weight of its polynomial."""
    cells: Indices
    polynomials: Indices


@dataclass(frozen=True, eq=False)
class NonlinearProgram:
    """Minimize the first polynomial where the next `inequalities` are ≥ 0 and the others are 0."""

    polynomials: FloatPolynomials
    inequalities: int

    @property
    def hessian_work(self) -> int:
        """About the multiplications that one Hessian takes, known without building it."""
        slopes = self.polynomials.derivatives.entries.work
        return slopes * slopes // max(1, self.polynomials.work)

    @cached_property
    def hessian_pattern(self) -> HessianPattern:
        first, n = self.polynomials.derivatives, self.polynomials.n
        second = first.entries.derivatives
        rows, columns = first.columns[second.rows], second.columns
        # The upper triangle goes to one more cell, which is dropped.
        places, cells = np.unique(np.where(rows >= columns, rows * n + columns, n * n), return_inverse=True)
        return HessianPattern(*np.divmod(places[places < n * n], n), second.entries, cells, first.rows[second.rows])


class ScaledProgram:
    """The functions of one run, in its own variables z."""

    def __init__(self, program: NonlinearProgram, run: Run) -> None:
        self._program, self._sizes, self._weights = program, run.sizes, run.weights
        self._slopes, self.rows, self.columns = program.polynomials.derivatives
        self._slope_weights = run.weights[self.rows] * run.sizes[self.columns]
        is_used = run.weights[1:] != 0
        is_equality = np.arange(len(is_used)) >= program.inequalities
        self.lower, self.upper = np.where(is_used, 0.0, -1.0), np.where(is_used & is_equality, 0.0, np.inf)
        """The range of each constraint. One that is left out reads 0 ≥ −1."""

    def values(self, z: Floats) -> Floats:
        return self._program.polynomials.values(z * self._sizes) * self._weights

    def derivatives(self, z: Floats) -> Floats:
        """The entries of the Jacobian at `rows` and `columns`. Those of the objective, row 0, come first."""
        return self._slopes.values(z * self._sizes) * self._slope_weights

    def hessian(self, z: Floats, multipliers: Floats) -> Floats:
        """Of the sum of the polynomials times these, in the order of the program's `hessian_pattern`."""
        rows, columns, entries, cells, polynomials = self._program.hessian_pattern
        parts = entries.values(z * self._sizes) * (multipliers * self._weights)[polynomials]
        return np.bincount(cells, parts, len(rows))[: len(rows)] * self._sizes[rows] * self._sizes[columns]
