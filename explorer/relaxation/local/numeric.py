"""Polynomials in floating point, with their gradients, for local search."""

from collections.abc import Sequence

import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.results.bound import Floats


class NumericSystem:
    def __init__(self, polynomials: Sequence[Polynomial], variables: int) -> None:
        self.count, self._variables = len(polynomials), variables
        terms = [(row, m, float(p[m])) for row, p in enumerate(polynomials) for m in p]
        width = max([1, *(p.degree for p in polynomials)])
        self._rows = np.array([row for row, _, _ in terms], dtype=int)
        # Short monomials are padded with one more variable, whose value is 1.
        padded = [m + (variables,) * (width - len(m)) for _, m, _ in terms]
        self._factors = np.array(padded, dtype=int).reshape(len(terms), width).T.copy()
        self._cells = (self._rows * (variables + 1) + self._factors).ravel()
        self._coefficients = np.array([c for _, _, c in terms], dtype=float)

    def terms(self, x: Floats) -> Floats:
        return self._coefficients * np.append(x, 1.0)[self._factors].prod(axis=0)

    def values(self, x: Floats) -> Floats:
        return np.bincount(self._rows, self.terms(x), self.count).astype(float)

    def magnitudes(self, x: Floats) -> Floats:
        """The sum of the sizes of each polynomial's terms: what its rounding error is relative to."""
        return np.bincount(self._rows, np.abs(self.terms(x)), self.count).astype(float)

    def jacobian(self, x: Floats) -> Floats:
        cells = np.bincount(self._cells, self._slopes(x).ravel(), self.count * (self._variables + 1)).astype(float)
        return cells.reshape(self.count, self._variables + 1)[:, :-1].copy()

    def gradient(self, x: Floats, weights: Floats) -> Floats:
        """Of the weighted sum of the polynomials."""
        slopes = self._slopes(x) * weights[self._rows]
        return np.bincount(self._factors.ravel(), slopes.ravel(), self._variables + 1)[:-1].astype(float)

    def _slopes(self, x: Floats) -> Floats:
        """Of each term, by each of its factors."""
        factors = np.append(x, 1.0)[self._factors]
        others = np.empty_like(factors)
        before, after = self._coefficients, np.ones_like(self._coefficients)
        for position, factor in enumerate(factors):
            others[position], before = before, before * factor
        for position in reversed(range(len(factors))):
            others[position] *= after
            after = after * factors[position]
        return others

    def on_grid(self, *axes: Floats) -> Floats:
        """The values at many points, given as one array for each variable."""
        grid = np.stack([*axes, np.ones_like(axes[0])])
        values = np.zeros((self.count, *axes[0].shape))
        for row, factors, coefficient in zip(self._rows, self._factors.T, self._coefficients, strict=True):
            values[row] += coefficient * grid[factors].prod(axis=0)
        return values
