"""Rational linear algebra for turning a numerical SOS answer into an exact one.

`solve_exactly` corrects the rounded unknowns so that the polynomial identity holds exactly. `weighted_squares` then
writes each Gram matrix as a sum of squares. A `Column` is the polynomial that one unknown multiplies, and a row is the
equation of one monomial.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from explorer.algebra.elimination import echelon_form
from explorer.algebra.monomial import Monomial
from explorer.algebra.rational import quick_rational
from explorer.relaxation.sdp.face import Column, Matrix

Squares = list[tuple[Fraction, dict[int, Fraction]]]
"""Pairs (w, v) of a weight and a sparse vector, which stand for the matrix Σ w·vvᵀ."""
_TARGET = -1
"""The number of the column that holds the right side."""
_LARGEST_LDL = 12
"""Up to this size an exact LDLᵀ factorization is tried first. Its numbers grow quickly with the size."""
_LARGEST_LAST_LDL = 3 * _LARGEST_LDL
"""Up to this size it is still tried when the rounded Cholesky factorization has failed."""
_SIMPLE_DENOMINATOR = 10**6
"""It is tried first at any size if all denominators are below this."""
_PIVOTS = 4
"""It chooses each pivot among this many rows."""
_FACTOR_BITS = 52
"""The entries of a rounded Cholesky factor are multiples of 2 to the minus this power."""
_LARGEST_SCALED_ENTRY = 8
"""A matrix whose diagonal is scaled to near 1 cannot be PSD if it has a larger entry."""
_LEAST_EIGENVALUE = 1e-14
"""Cholesky's method in doubles needs a least eigenvalue above this times the size, when the diagonal is near 1."""
_LONGEST_BITS = 6_000
"""Longer denominators end a factorization. A certificate must be written, and Python writes at most 4,300 digits."""


def solve_exactly(
    columns: Sequence[Column], target: Mapping[Monomial, Fraction], start: Sequence[Fraction], first_choice: int
) -> list[Fraction] | None:
    """Returns values near `start` with Σ value · column = target exactly, or None if none are found.

    The unknowns from position `first_choice` on absorb an error where they can, since they are in no PSD matrix.
    """
    values = list(start)

    def remainder() -> Column:
        rest: defaultdict[Monomial, Fraction] = defaultdict(Fraction, target)
        for value, column in zip(values, columns, strict=True):
            if value:
                for row, coefficient in column.items():
                    rest[row] -= value * coefficient
        return {row: amount for row, amount in rest.items() if amount}

    # Most rows have a column to themselves, which absorbs their remainder last. The others need elimination.
    absorbers: defaultdict[Monomial, list[int]] = defaultdict(list)
    for number, column in enumerate(columns):
        if len(column) == 1:
            absorbers[next(iter(column))].append(number)
    rest = remainder()
    if any(row not in absorbers for row in rest):
        shared = {n: {r: c for r, c in columns[n].items() if r not in absorbers} for n in reversed(range(len(columns)))}
        corrections = _solve_sparse(shared, {row: amount for row, amount in rest.items() if row not in absorbers})
        if corrections is None:
            return None
        for number, correction in corrections.items():
            values[number] += correction
        rest = remainder()
    for row, amount in rest.items():
        numbers = absorbers[row]
        chosen = numbers[-1]
        if chosen < first_choice:
            chosen = max(numbers, key=lambda number: abs(values[number]))
        values[chosen] += amount / columns[chosen][row]
    return values


def _solve_sparse(columns: dict[int, Column], target: Column) -> dict[int, Fraction] | None:
    """Returns some solution of Σ value · column = target, or None if there is none or its numbers grow too long.

    It uses Gaussian elimination, on the shortest equations first. Unknowns that are not listed are 0.
    """
    rows: defaultdict[Monomial, dict[int, Any]] = defaultdict(dict)
    for number, column in (*columns.items(), (_TARGET, target)):
        for row, coefficient in column.items():
            rows[row][number] = quick_rational(*coefficient.as_integer_ratio())

    def largest(equation: dict[int, Fraction]) -> int:
        return max(equation, key=lambda number: (number != _TARGET, abs(equation[number]), number))

    pivots = []
    for pivot, equation in echelon_form(sorted(rows.values(), key=len), largest):
        if pivot == _TARGET or max(c.denominator for c in equation.values()).bit_length() > _LONGEST_BITS / 2:
            return None
        pivots.append((pivot, equation))
    solution = {_TARGET: quick_rational(-1)}
    for pivot, equation in reversed(pivots):
        solution[pivot] = -sum((c * solution[n] for n, c in equation.items() if n in solution), quick_rational(0))
    del solution[_TARGET]
    return {number: Fraction(int(value.numerator), int(value.denominator)) for number, value in solution.items()}


def weighted_squares(matrix: Matrix) -> Squares | None:
    """Weights w ≥ 0 and sparse vectors v with matrix = Σ w·vvᵀ, or None if none are found."""
    if not any(map(any, matrix)):
        return []
    is_simple = all(entry.denominator < _SIMPLE_DENOMINATOR for row in matrix for entry in row)
    if len(matrix) <= _LARGEST_LDL or is_simple:
        return _ldl(matrix) or _rounded_cholesky(matrix)
    if squares := _rounded_cholesky(matrix):
        return squares
    if len(matrix) <= _LARGEST_LAST_LDL:
        return _ldl(matrix)
    return None


def bit_count(numbers: Iterable[Fraction]) -> int:
    """Returns about how many bits it takes to write these fractions. Zeros take none."""
    return sum(2 + number.numerator.bit_length() + number.denominator.bit_length() for number in numbers if number)


def _ldl(matrix: Matrix) -> Squares | None:
    """Returns the squares of an exact LDLᵀ factorization, or None if the matrix is not PSD.

    It also returns None if the numbers grow too long. To keep them short, each step takes the simplest square among a
    few rows.
    """
    rest, left = [row[:] for row in matrix], list(range(len(matrix)))
    squares: Squares = []
    while left:
        if any(rest[i][i] < 0 or (rest[i][i] == 0 and any(rest[i])) for i in left):
            return None
        i = min(left[:_PIVOTS], key=lambda i: bit_count(entry / rest[i][i] for entry in rest[i] if entry))
        left.remove(i)
        row, pivot = rest[i][:], rest[i][i]
        if pivot.denominator.bit_length() > _LONGEST_BITS:
            return None
        if pivot:
            vector = {j: entry / pivot for j, entry in enumerate(row) if entry}
            squares.append((pivot, vector))
            for j, k in combinations_with_replacement(vector, 2):
                rest[j][k] = rest[k][j] = rest[j][k] - vector[j] * row[k]
    return squares


def _rounded_cholesky(matrix: Matrix) -> Squares | None:
    """Returns squares that add up exactly to a clearly positive definite matrix, or None if that fails.

    Most of them are the columns of a Cholesky factor, computed in floating point for the matrix less half its least
    eigenvalue. The exact remainder is then diagonally dominant, and so a sum of squares with one or two terms each.
    """
    size = len(matrix)
    if any(matrix[i][i] <= 0 for i in range(size)):
        return None
    # Rows and columns are divided by powers of two, so that the diagonal of `unit` is near 1.
    halves = [(matrix[i][i].numerator.bit_length() - matrix[i][i].denominator.bit_length()) // 2 for i in range(size)]
    scales = [Fraction(2) ** half for half in halves]
    unit = [[matrix[i][j] / (scales[i] * scales[j]) for j in range(size)] for i in range(size)]
    if any(abs(entry) > _LARGEST_SCALED_ENTRY for row in unit for entry in row):
        return None
    floats = np.array(unit, dtype=float)
    least = np.linalg.eigvalsh(floats)[0]
    if least <= _LEAST_EIGENVALUE * size:
        return None
    float_factor = np.linalg.cholesky(floats - least / 2 * np.eye(size))
    # In Python's own integers, the product of the factor with its transpose is exact.
    factor = np.rint(np.ldexp(float_factor, _FACTOR_BITS)).astype(np.int64).astype(object)
    denominator = 2 ** (2 * _FACTOR_BITS)
    product = factor @ factor.T
    squares: Squares = [
        (Fraction(1, denominator), {i: factor[i, k] * scales[i] for i in range(size) if factor[i, k]})
        for k in range(size)
    ]
    for i in range(size):
        rest = [unit[i][j] - Fraction(product[i, j], denominator) for j in range(size)]
        surplus = 2 * rest[i] - sum(map(abs, rest))
        if rest[i] < 0 or surplus < 0:
            return None
        squares.append((surplus, {i: scales[i]}))
        for j in range(i + 1, size):
            if rest[j] > 0:
                squares.append((rest[j], {i: scales[i], j: scales[j]}))
            elif rest[j] < 0:
                squares.append((-rest[j], {i: scales[i], j: -scales[j]}))
    return squares
