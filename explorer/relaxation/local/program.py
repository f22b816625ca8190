"""A nonlinear program in floating point, in the form that a local solver takes.

The solver's child process loads this file, so it imports nothing heavier than numpy.
"""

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
    """The start and the bounds on the variables, all in z."""
    sizes: Floats
    weights: Floats
    """One for the objective, and then one for each constraint. A constraint whose weight is 0 is left out."""
    tolerance: float
    prefers_interior: bool = False
    """Whether to use an interior-point method even where sequential quadratic programming is quicker."""


class HessianPattern(NamedTuple):
    """The sparsity pattern of the lower triangle of the Hessian of a weighted sum of the polynomials."""

    rows: Indices
    columns: Indices
    """Cell c of the triangle is at (rows[c], columns[c])."""
    entries: FloatPolynomials
    """All second derivatives. Entry k belongs to the polynomial `polynomials[k]`, and adds to the cell `cells[k]`."""
    cells: Indices
    polynomials: Indices


@dataclass(frozen=True, eq=False)
class NonlinearProgram:
    """Minimize the first polynomial. The next `inequalities` polynomials must be ≥ 0, and the rest must be 0."""

    polynomials: FloatPolynomials
    inequalities: int

    @property
    def hessian_work(self) -> int:
        """An estimate of the multiplications that evaluating the Hessian takes, made without building it."""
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
    """The objective and constraints as one run sees them: weighted, and in its scaled variables z."""

    def __init__(self, program: NonlinearProgram, run: Run) -> None:
        self._program, self._sizes, self._weights = program, run.sizes, run.weights
        self._slopes, self.rows, self.columns = program.polynomials.derivatives
        self._slope_weights = run.weights[self.rows] * run.sizes[self.columns]
        is_used = run.weights[1:] != 0
        is_equality = np.arange(len(is_used)) >= program.inequalities
        self.lower, self.upper = np.where(is_used, 0.0, -1.0), np.where(is_used & is_equality, 0.0, np.inf)
        """The range of each constraint. One that is left out reads 0 ≥ −1."""

    def values(self, z: Floats) -> Floats:
        """Returns the value of the objective, and then of each constraint."""
        return self._program.polynomials.values(z * self._sizes) * self._weights

    def derivatives(self, z: Floats) -> Floats:
        """Returns the Jacobian's entries at `rows` and `columns`. Those of the objective, row 0, come first."""
        return self._slopes.values(z * self._sizes) * self._slope_weights

    def hessian(self, z: Floats, multipliers: Floats) -> Floats:
        """Returns the Hessian of Σ multipliers[j] · (polynomial j), as the cells of the program's `hessian_pattern`."""
        rows, columns, entries, cells, polynomials = self._program.hessian_pattern
        parts = entries.values(z * self._sizes) * (multipliers * self._weights)[polynomials]
        return np.bincount(cells, parts, len(rows))[: len(rows)] * self._sizes[rows] * self._sizes[columns]
