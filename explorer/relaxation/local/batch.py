"""Polynomials with their first and second derivatives, at many points at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from explorer.algebra.monomial import Monomial, powers
from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.results.bound import Floats

Term = tuple[int, int, Monomial, float]
"""The polynomial, the cell of its gradient or Hessian, the monomial and the coefficient."""


def _differentiated(terms: list[Term], n: int) -> list[Term]:
    return [
        (row, cell * n + v, m[: m.index(v)] + m[m.index(v) + 1 :], c * exponent)
        for row, cell, m, c in terms
        for v, exponent in powers(m)
    ]


class _Table:
    """The distinct monomials of some terms, and for each term which one it has."""

    def __init__(self, terms: list[Term], n: int) -> None:
        places: dict[Monomial, int] = {}
        self.places = np.array([places.setdefault(m, len(places)) for _, _, m, _ in terms], dtype=int)
        self.rows, self.cells = (np.array([term[part] for term in terms], dtype=int) for part in (0, 1))
        self.coefficients = np.array([c for *_, c in terms], dtype=float)
        width = max([1, *map(len, places)])
        # Short monomials are padded with one more variable, whose value is 1.
        padded = [m + (n,) * (width - len(m)) for m in places]
        self.factors = np.array(padded, dtype=int).reshape(len(places), width).T.copy()

    def matrix(self, rows: np.ndarray, count: int) -> sparse.csr_array:
        return sparse.csr_array((self.coefficients, (rows, self.places)), (count, self.factors.shape[1]))

    def at(self, x: Floats) -> Floats:
        padded = np.ones((x.shape[1] + 1, len(x)))
        padded[:-1] = x.T
        result = padded[self.factors[0]]
        for factor in self.factors[1:]:
            result *= padded[factor]
        return result


class Batch:
    """Every method takes one point a row, and gives one result a row."""

    def __init__(self, polynomials: Sequence[Polynomial], variables: int) -> None:
        self._count, self._n = count, n = len(polynomials), variables
        terms = [(row, 0, m, float(c)) for row, p in enumerate(polynomials) for m, c in p.items()]
        slopes = _differentiated(terms, n)
        self._tables = values, first, second = [_Table(t, n) for t in (terms, slopes, _differentiated(slopes, n))]
        self._values = values.matrix(values.rows, count)
        self._sizes = abs(self._values)
        self._first = first.matrix(first.rows * n + first.cells, count * n)
        size = len(second.cells)
        self._second = sparse.csr_array((second.coefficients, (second.cells, np.arange(size))), (n * n, size))

    def values(self, x: Floats) -> Floats:
        return (self._values @ self._tables[0].at(x)).T

    def magnitudes(self, x: Floats) -> Floats:
        """The sum of the sizes of each polynomial's terms: what its rounding error is relative to."""
        return (self._sizes @ self._tables[0].at(np.abs(x))).T

    def jacobians(self, x: Floats) -> Floats:
        return (self._first @ self._tables[1].at(x)).T.reshape(len(x), self._count, self._n)

    def hessians(self, x: Floats, weights: Floats) -> Floats:
        """Of the weighted sum of the polynomials."""
        table = self._tables[2]
        return (self._second @ (table.at(x)[table.places] * weights.T[table.rows])).T.reshape(len(x), self._n, self._n)
