"""Multiprecision matrices, on FLINT's Arb. Its error radii are dropped, so nothing here is a proof."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, ctx, fmpq, fmpz_mat

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.sdp.face import Face, Matrix, power_of_two
from explorer.relaxation.sdp.factoring import Squares
from explorer.relaxation.sdp.process_wide import shared

BITS = 448
"""About 135 digits: the Newton systems of a solve to 60 digits have a condition number of up to 10¹²⁰."""
_PERSISTENT = 30
"""How many times longer a vector may become, in the metric of the later Gram matrix, and still lie in its range."""

PreciseMatrix = Any


@shared
def high_precision() -> Any:
    return ctx.workprec(BITS)


def rational(number: Fraction) -> Any:
    return fmpq(number.numerator, number.denominator)


def fraction(number: Any) -> Fraction:
    mantissa, exponent = number.mid().man_exp()
    return int(mantissa) * power_of_two(int(exponent))


def precise_matrix(matrix: Matrix) -> PreciseMatrix:
    return arb_mat([[rational(entry) for entry in row] for row in matrix]).mid()


def identity(size: int) -> PreciseMatrix:
    return arb_mat(size, size, 1)


def cholesky(matrix: PreciseMatrix) -> PreciseMatrix | None:
    """The lower triangular L with matrix ≈ LLᵀ, or None where the matrix is not positive definite."""
    rows, size = matrix.tolist(), matrix.nrows()
    factor = [[arb(0)] * size for _ in range(size)]
    for a, row in enumerate(factor):
        for b in range(a + 1):
            rest = (rows[a][b] - sum(x * y for x, y in zip(row[:b], factor[b], strict=False))).mid()
            if a == b and not rest > 0:
                return None
            row[b] = (rest.sqrt() if a == b else rest / factor[b][b]).mid()
    return arb_mat(factor)


def inverse_factor(matrix: PreciseMatrix) -> PreciseMatrix | None:
    """L⁻¹ for the Cholesky factor L, or None where the matrix is not positive definite."""
    factor = cholesky(matrix)
    return None if factor is None else factor.solve(identity(matrix.nrows()), algorithm="approx").mid()


def approximate_squares(matrix: Matrix) -> Squares | None:
    """The columns of a Cholesky factor, in rationals. Rows of zeros are left out, and the rest must be definite."""
    used = [a for a, row in enumerate(matrix) if any(row)]
    if not used:
        return []
    with high_precision():
        factor = cholesky(precise_matrix([[matrix[a][b] for b in used] for a in used]))
    if factor is None:
        return None
    columns = factor.transpose().tolist()
    return [
        (Fraction(1), dict(zip(used[b:], map(fraction, column[b:]), strict=True))) for b, column in enumerate(columns)
    ]


def is_definite(matrix: Matrix, shift: Fraction = Fraction(0)) -> bool:
    with high_precision():
        return cholesky(precise_matrix(matrix) + identity(len(matrix)) * rational(shift)) is not None


def rational_range(face: Face, early: Sequence[Fraction], late: Sequence[Fraction]) -> Face:
    """Facial reduction: the face spanned by the integer combinations of each basis in the solution's range.

    Lattice reduction finds the short vectors in the metric of the inverse of the `early` Gram matrix. Those that stay
    short for the `late` one, which is closer to singular, lie in the range of the limit. Where a zero of the target
    is irrational they vanish at its conjugates too, as every rational certificate must.
    """
    bases: list[Sequence[Polynomial]] = []
    with high_precision():
        for (_, whole), *grams in zip(face.parts, face.matrices(early), face.matrices(late), strict=True):
            used = [a for a in range(len(whole)) if grams[1][a][a]]
            basis, size = [whole[a] for a in used], len(used)
            factors = [
                inverse_factor(precise_matrix([[gram[a][b] for b in used] for a in used])) if used else None
                for gram in grams
            ]
            if factors[0] is None or factors[1] is None:
                bases.append(basis)
                continue
            units = arb_mat(size, size)
            for a, p in enumerate(basis):
                units[a, a] = arb(2) ** face.exponent(p)
            first, second = (units * factor.transpose() for factor in factors if factor is not None)
            least = min(abs(first[a, a]).mid() for a in range(size))
            lattice = fmpz_mat(size, size, [int(fraction(entry / least) * 2**40) for entry in first.entries()])
            vectors = lattice.lll(transform=True)[1]
            lengths = [[sum(x * x for x in row) for row in (arb_mat(vectors) * f).tolist()] for f in (first, second)]
            kept = [row for row, a, b in zip(vectors.tolist(), *lengths, strict=True) if b < _PERSISTENT * a]
            combined = [
                Polynomial.collect((m, int(n) * c) for n, p in zip(row, basis, strict=True) for m, c in p.items())
                for row in kept
            ]
            bases.append(basis if len(kept) == size else combined)
    return face.with_bases(bases)
