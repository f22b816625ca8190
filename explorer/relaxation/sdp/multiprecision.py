"""Matrices in about 135 digits, on FLINT's ball arithmetic (Arb), and the facial reduction that needs them.

Only the midpoints of the balls are kept, so nothing here is a proof. A `Face` is an SOS program in rationals, whose
blocks are indexed by polynomials, and whose `target` is the polynomial to be written with squares.
"""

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
"""`rational_range` keeps a vector if its squared length grows by less than this factor between the two metrics."""
_LATTICE_SCALE = 2**40
"""A lattice's basis is multiplied by this before it is cut to integers."""

PreciseMatrix = Any


@shared
def high_precision() -> Any:
    """A context manager in which FLINT works with `BITS` bits."""
    return ctx.workprec(BITS)


def rational(number: Fraction) -> Any:
    """Converts a Python fraction to FLINT's."""
    return fmpq(number.numerator, number.denominator)


def fraction(number: Any) -> Fraction:
    """Returns the midpoint of an Arb ball as an exact Python fraction."""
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
            if a == b:
                row[b] = rest.sqrt().mid()
            else:
                row[b] = (rest / factor[b][b]).mid()
    return arb_mat(factor)


def inverse_factor(matrix: PreciseMatrix) -> PreciseMatrix | None:
    """L⁻¹ for the Cholesky factor L, or None where the matrix is not positive definite."""
    factor = cholesky(matrix)
    if factor is None:
        return None
    return factor.solve(identity(matrix.nrows()), algorithm="approx").mid()


def approximate_squares(matrix: Matrix) -> Squares | None:
    """Returns rational vectors v, each with weight 1, for which Σ vvᵀ is nearly the matrix: its Cholesky columns.

    Rows of zeros are left out. Returns None if the rest is not positive definite.
    """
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
    """Whether matrix + shift · I is positive definite, judged in high precision."""
    with high_precision():
        return cholesky(precise_matrix(matrix) + identity(len(matrix)) * rational(shift)) is not None


def rational_range(face: Face, early: Sequence[Fraction], late: Sequence[Fraction]) -> Face:
    """Returns the smaller face spanned by those integer combinations of each basis that lie in the solution's range.

    `early` and `late` are the Gram entries of two iterates that approach a singular solution.

    Lattice reduction finds the short vectors in the metric of the inverse of the `early` Gram matrix. Those that stay
    short for the `late` one, which is closer to singular, lie in the range of the limit. Where a zero of the target
    is irrational they vanish at its conjugates too, as every rational certificate must.
    """
    bases: list[Sequence[Polynomial]] = []
    with high_precision():
        for (_, whole), *grams in zip(face.parts, face.matrices(early), face.matrices(late), strict=True):
            used = [a for a in range(len(whole)) if grams[1][a][a]]
            basis, size = [whole[a] for a in used], len(used)
            if not used:
                bases.append(basis)
                continue
            factors = [inverse_factor(precise_matrix([[gram[a][b] for b in used] for a in used])) for gram in grams]
            if factors[0] is None or factors[1] is None:
                bases.append(basis)
                continue
            units = arb_mat(size, size)
            for a, p in enumerate(basis):
                units[a, a] = arb(2) ** face.exponent(p)
            first, second = (units * factor.transpose() for factor in factors if factor is not None)
            least = min(abs(first[a, a]).mid() for a in range(size))
            lattice = fmpz_mat(size, size, [int(fraction(entry / least) * _LATTICE_SCALE) for entry in first.entries()])
            vectors = lattice.lll(transform=True)[1]
            lengths = [[sum(x * x for x in row) for row in (arb_mat(vectors) * f).tolist()] for f in (first, second)]
            kept = [row for row, a, b in zip(vectors.tolist(), *lengths, strict=True) if b < _PERSISTENT * a]
            combined = [
                Polynomial.collect((m, int(n) * c) for n, p in zip(row, basis, strict=True) for m, c in p.items())
                for row in kept
            ]
            if len(kept) == size:
                bases.append(basis)
            else:
                bases.append(combined)
    return face.with_bases(bases)
