"""The polyhedron of a problem's linear constraints: its vertices, and bounds that are checked exactly."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import highspy
import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.rational import normalized, solved
from explorer.relaxation.results.bound import Floats

_ITERATIONS = 2_000


class Polyhedron:
    def __init__(self, inequalities: Sequence[Polynomial], equalities: Sequence[Polynomial], variables: int) -> None:
        """Constraints of higher degree are left out."""
        self._rows = [(normalized(g), False) for g in inequalities if g.degree == 1]
        self._rows += [(normalized(h), True) for h in equalities if h.degree == 1]
        self._n = variables
        self._lp: Any = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("simplex_iteration_limit", _ITERATIONS)):
            self._lp.setOptionValue(option, value)
        self._lp.addVars(variables, np.full(variables, -np.inf), np.full(variables, np.inf))
        self._is_loaded = all(self._add(row, is_equality) for row, is_equality in self._rows)

    def _add(self, row: Polynomial, is_equality: bool) -> bool:
        terms = {m[0]: float(c) for m, c in row.items() if m}
        largest = max(map(abs, terms.values())) or 1.0
        low = -float(row.coefficient(())) / largest
        indices, values = np.array(list(terms), dtype=np.int32), np.array(list(terms.values())) / largest
        status = self._lp.addRow(low, low if is_equality else np.inf, len(terms), indices, values)
        return status != highspy.HighsStatus.kError

    def vertex(self, cost: Floats) -> Floats | None:
        """A point that minimizes cost · x, if there is one."""
        if not (self._is_loaded and self._rows and np.isfinite(cost).all() and cost.any()):
            return None
        self._lp.changeColsCost(self._n, np.arange(self._n, dtype=np.int32), cost / np.abs(cost).max())
        self._lp.run()
        is_solved = self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(self._lp.getSolution().col_value) if is_solved else None

    def least(self, v: int, sign: int) -> Fraction | None:
        """A lower bound on sign · x_v. The LP only names the constraints; their weights are found exactly."""
        if self.vertex(sign * np.eye(1, self._n, v)[0]) is None:
            return None
        duals = self._lp.getSolution().row_dual
        rows = [row for row, dual in zip(self._rows, duals, strict=True) if dual]
        # One equation for each variable, whose unknowns are the weights of the rows.
        equations = [
            Polynomial({(): -sign * (w == v), **{(j,): row.coefficient((w,)) for j, (row, _) in enumerate(rows)}})
            for w in range(self._n)
        ]
        solution = solved(equations, lambda _: 0.0)
        weights = {j: image.coefficient(()) for j, image in (solution or {}).items()}
        if solution is None or any(weight < 0 and not rows[j][1] for j, weight in weights.items()):
            return None
        return -sum((weight * rows[j][0].coefficient(()) for j, weight in weights.items()), Fraction(0))
