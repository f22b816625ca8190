"""Evaluates polynomials and their sparse derivatives in floating point. Exact values come from `Polynomial.at`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from explorer.algebra.polynomial import Polynomial

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


class Derivatives(NamedTuple):
    """The partial derivatives that are not 0: entry k is that of polynomial `rows[k]` by variable `columns[k]`."""

    entries: FloatPolynomials
    rows: Indices
    columns: Indices


class FloatPolynomials:
    """Several polynomials in n variables, stored as arrays for quick evaluation.

    A point x is an array of n numbers. An array with n rows stands for many points, which are then evaluated at once.

    >>> from explorer.algebra.polynomial import Polynomial
    >>> f = FloatPolynomials.of([Polynomial({(0, 0, 1): 1, (): 5})], 2)
    >>> f.values(np.array([3.0, 2.0])).tolist(), f.jacobian(np.array([3.0, 2.0])).tolist()
    ([23.0], [[12.0, 9.0]])
    """

    def __init__(self, rows: Indices, factors: Indices, coefficients: Floats, n: int) -> None:
        """Term t is coefficients[t] times the variables factors[:, t], and belongs to polynomial rows[t].

        The rows ascend and skip none. Each term's factors ascend, and are padded with variable n, whose value is 1.
        """
        self._rows, self._factors, self._coefficients, self.n = rows, factors, coefficients, n
        self._first_terms = np.flatnonzero(np.diff(rows, prepend=-1))
        """The position of each polynomial's first term."""
        self.count = len(self._first_terms)
        self.work = factors.size
        """The multiplications that one evaluation takes."""

    @classmethod
    def of(cls, polynomials: Sequence[Polynomial], n: int) -> FloatPolynomials:
        """Converts exact polynomials. The zero polynomial gets one term with coefficient 0, so that no row is empty."""
        terms = [(row, m, float(c)) for row, p in enumerate(polynomials) for m, c in p.items() or [((), 0)]]
        width = max([1, *(p.degree for p in polynomials)])
        factors = np.array([m + (n,) * (width - len(m)) for _, m, _ in terms], dtype=np.int64).reshape(-1, width)
        rows = np.array([row for row, _, _ in terms], dtype=np.int64)
        return cls(rows, factors.T.copy(), np.array([c for _, _, c in terms], dtype=float), n)

    def values(self, x: Floats) -> Floats:
        return np.add.reduceat(self._terms(x), self._first_terms)

    def magnitudes(self, x: Floats) -> Floats:
        """Returns the sum of the absolute values of each polynomial's terms. Its rounding error is relative to that."""
        return np.add.reduceat(np.abs(self._terms(x)), self._first_terms)

    def jacobian(self, x: Floats) -> Floats:
        """Returns the Jacobian at x as a dense matrix, with a row for each polynomial."""
        entries, rows, columns = self.derivatives
        matrix = np.zeros((self.count, *x.shape))
        matrix[rows, columns] = entries.values(x)
        return matrix

    def slopes(self, x: Floats, sizes: Floats) -> Floats:
        """Returns Σ_i |∂p/∂x_i| · sizes_i for each polynomial p.

        To first order, that is the most that p changes when no variable moves by more than its size.
        """
        entries, rows, columns = self.derivatives
        return np.bincount(rows, np.abs(entries.values(x)) * sizes[columns], self.count).astype(float)

    @cached_property
    def derivatives(self) -> Derivatives:
        """The nonzero partial derivatives of all the polynomials, sorted by polynomial and then by variable."""
        factors, n = self._factors, self.n
        # Each distinct variable of a term gives one term of a derivative. It is found at its first place in the term.
        is_first = (factors < n) & (np.diff(factors, axis=0, prepend=-1) > 0)
        places, terms = np.nonzero(is_first)
        variables = factors[places, terms]
        cells, rows = np.unique(self._rows[terms] * n + variables, return_inverse=True)
        order = np.argsort(rows, kind="stable")
        places, whole = places[order], factors[:, terms[order]]
        exponents = (whole == variables[order]).sum(axis=0)
        # Differentiating takes that one factor out of the term.
        rest = np.where(np.arange(len(factors) - 1)[:, None] < places, whole[:-1], whole[1:])
        if not len(rest):
            rest = np.full_like(whole, n)
        entries = FloatPolynomials(rows[order], rest, self._coefficients[terms[order]] * exponents, n)
        return Derivatives(entries, *np.divmod(cells, max(n, 1)))

    def _terms(self, x: Floats) -> Floats:
        """Returns the value of each term at x."""
        padded = np.empty((self.n + 1, *x.shape[1:]))
        padded[:-1], padded[-1] = x, 1.0
        terms = padded[self._factors[0]]
        for factor in self._factors[1:]:
            terms *= padded[factor]
        return (terms.T * self._coefficients).T
