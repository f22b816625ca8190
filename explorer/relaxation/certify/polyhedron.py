"""Linear programs over linear inequalities, by HiGHS. They only propose: whatever is taken from them is checked."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import highspy
import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.rational import normalized, solved
from explorer.relaxation.certify.derivation import Product
from explorer.relaxation.results.bound import Floats

_OPTIONS = {"output_flag": False, "presolve": "off", "simplex_iteration_limit": 2_000}
_GRID = 2**64


class Polyhedron:
    """The points at which each of some linear polynomials is ≥ 0."""

    def __init__(self, inequalities: Sequence[Polynomial], variables: int) -> None:
        self._rows, self._n = inequalities, variables
        self._lp: Any = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._lp.setOptionValue(option, value)
        self._lp.addVars(variables, np.full(variables, -np.inf), np.full(variables, np.inf))
        self._is_loaded = all(self._add(normalized(row)) for row in inequalities)

    def _add(self, row: Polynomial) -> bool:
        terms = {m[0]: float(c) for m, c in row.items() if m}
        largest = max(map(abs, terms.values())) or 1.0
        indices, values = np.array(list(terms), dtype=np.int32), np.array(list(terms.values())) / largest
        status = self._lp.addRow(-float(row.coefficient(())) / largest, np.inf, len(terms), indices, values)
        return status != highspy.HighsStatus.kError

    def vertex(self, cost: Floats) -> Floats | None:
        """A point that minimizes cost · x, if there is one."""
        if not (self._is_loaded and self._rows and np.isfinite(cost).all() and cost.any()):
            return None
        self._lp.changeColsCost(self._n, np.arange(self._n, dtype=np.int32), cost / np.abs(cost).max())
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self._lp.getSolution().col_value)

    def rough_multipliers(self) -> tuple[Product, ...]:
        """The positive multipliers of the last solve, for a cost whose largest entry has size 1. They are inexact."""
        products = []
        for row, dual in zip(self._rows, self._lp.getSolution().row_dual, strict=True):
            if dual > 0:
                weight = Fraction(dual) / max(abs(c) for m, c in row.items() if m)
                products.append(Product(Fraction(round(weight * _GRID), _GRID), (row,)))
        return tuple(products)

    def multipliers(self, v: int, sign: int) -> tuple[Product, ...]:
        """Multiples of the inequalities that add up to sign · x_v minus its least value, or none.

        The LP names the active inequalities, and their weights are solved for exactly. A weight may come out negative.
        """
        if self.vertex(sign * np.eye(1, self._n, v)[0]) is None:
            return ()
        active = [row for row, dual in zip(self._rows, self._lp.getSolution().row_dual, strict=True) if dual]
        # One equation for each variable, whose unknowns are the weights.
        equations: list[dict[tuple[int, ...], Fraction]] = [{} for _ in range(self._n)]
        equations[v][()] = Fraction(-sign)
        for j, row in enumerate(active):
            for w in row.variables:
                equations[w][j,] = row[w,]
        weights = solved(list(map(Polynomial, equations)), lambda _: 0.0) or {}
        return tuple(Product(weight.coefficient(()), (active[j],)) for j, weight in weights.items())
