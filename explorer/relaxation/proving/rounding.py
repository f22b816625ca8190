"""From approximate Gram matrices to a certificate: the identity is made exact, and then the blocks are factored."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, takewhile

from explorer.algebra.monomial import ONE
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.certify.intervals import read_bound
from explorer.relaxation.certify.putinar import certify
from explorer.relaxation.results.certificate import Certificate, Identity, Square
from explorer.relaxation.sdp.face import Face, binary_exponent, power_of_two
from explorer.relaxation.sdp.factoring import Squares, bit_count, solve_exactly, weighted_squares

_MERGED_ENTRIES = 150
_COARSE_BITS = 5
"""For a claim, every rounding up to this is tried, since a reader wants the shortest identity."""


def round_to_certificate(
    face: Face, q: Sequence[Fraction], t: Sequence[Fraction], bound: Fraction | None, bits: Sequence[int]
) -> Certificate | None:
    """A certificate that holds, with the fewest of these numbers of bits in its Gram entries.

    The target of the face is the minimized objective less `bound`, or -1 where that is None.
    """
    diagonals = [
        (gram[a][a], gram[b][b])
        for gram in face.matrices(q)
        for a, b in combinations_with_replacement(range(len(gram)), 2)
    ]
    # A row that is zero must stay zero, so its entries take no part in the repair.
    columns = [
        {} if not (a and b) else column if repeat == 1 else {m: 2 * c for m, c in column.items()}
        for column, repeat, (a, b) in zip(face.gram, face.repeats, diagonals, strict=True)
    ]
    sizes = [(binary_exponent(a) + binary_exponent(b)) // 2 for a, b in diagonals]
    sizes += [min(sizes, default=0)] * len(t)
    found: list[Certificate] = []
    for count in bits:
        if found and (count > _COARSE_BITS or not face.problem.claim):
            break
        steps = (power_of_two(size - count) for size in sizes)
        start = [round(value / step) * step for value, step in zip([*q, *t], steps, strict=True)]
        values = solve_exactly([*columns, *face.free], face.right, start, first_choice=len(q))
        if values is None:
            return None
        blocks = list(
            takewhile(lambda block: block is not None, map(weighted_squares, face.matrices(values[: len(q)])))
        )
        if len(blocks) < len(face.parts):
            continue
        if certificate := _checked(identity_on(face, [block or [] for block in blocks], values[len(q) :], bound)):
            found.append(certificate)
    return min(found, key=bit_length, default=None)


def bit_length(certificate: Certificate) -> int:
    """About how many bits it takes to write the certificate's numbers."""
    polynomials = [*(base for _, base, _ in certificate.squares), *certificate.multipliers]
    numbers = [*(weight for weight, _, _ in certificate.squares), *(c for p in polynomials for c in p.values())]
    return bit_count(numbers)


def _checked(identity: Identity) -> Certificate | None:
    """The identity as a certificate if the trusted core accepts it, or else None."""
    try:
        return certify(identity)
    except RefusedError:
        return None


def identity_on(face: Face, blocks: Sequence[Squares], t: Sequence[Fraction], bound: Fraction | None) -> Identity:
    """The identity in the user's units, from the squares of each part of the face and its free unknowns t."""
    problem, weight_exponents = face.problem, list(map(face.exponent, face.problem.weights))
    merges = face.entries <= _MERGED_ENTRIES
    # Overlapping cliques often give the same square.
    weights: defaultdict[tuple[Polynomial, int], Fraction] = defaultdict(Fraction)
    for (j, basis), factored in zip(face.parts, blocks, strict=True):
        exponents = [face.exponent(p) for p in basis]
        for weight, vector in factored:
            lead = exponents[min(vector)]
            terms = [
                (m, v * c * power_of_two(lead - exponents[a])) for a, v in vector.items() for m, c in basis[a].items()
            ]
            unit = face.unit * power_of_two(-2 * lead - weight_exponents[j])
            base = Polynomial.collect(terms)
            if merges:
                top = next(iter(base.values()), Fraction(1))
                base, unit = base.scaled(1 / top), unit * top**2
            weights[base, j] += weight * unit
    free = iter(value * face.unit * power_of_two(-e) for value, e in zip(t, face.free_exponents, strict=True))
    gained = next(free) * face.has_bound
    multipliers = tuple(Polynomial({m: next(free) for m in monomials}) for monomials in face.multipliers)
    proved = None if bound is None else problem.sign * (bound + gained)
    return Identity(
        problem,
        proved,
        tuple(Square(weight, *key) for key, weight in weights.items() if weight and key[0]),
        multipliers,
    )


def constant_certificate(problem: Problem) -> Certificate:
    """The certificate, without any square, that a constant objective equals its constant."""
    return certify(Identity(problem, problem.objective.coefficient(()), (), (Polynomial(),) * len(problem.equalities)))


def bounds_contradiction(problem: Problem) -> Certificate | None:
    """A certificate of infeasibility if a variable's lower bound lies above its upper bound, or else None."""
    tightest: dict[tuple[int, bool], tuple[Fraction, Square]] = {}
    for j, g in enumerate(problem.inequalities, start=1):
        if read := read_bound(g):
            slope = g[read[0],]
            side, constant = (read[0], slope > 0), g.coefficient(ONE) / abs(slope)
            if side not in tightest or constant < tightest[side][0]:
                tightest[side] = constant, Square(1 / abs(slope), UNIT, j)
    for (v, is_lower), (constant, square) in tightest.items():
        other_constant, other = tightest.get((v, not is_lower), (None, square))
        if other_constant is not None and (total := constant + other_constant) < 0:
            squares = tuple(one._replace(weight=one.weight / -total) for one in (square, other))
            return _checked(Identity(problem, None, squares, (Polynomial(),) * len(problem.equalities)))
    return None


def linear_contradiction(problem: Problem) -> Certificate | None:
    """A certificate of infeasibility if the linear equalities have no common solution, or else None."""
    columns = [dict(h) if h.degree <= 1 else {} for h in problem.equalities]
    if not any(ONE in column for column in columns):
        return None
    values = solve_exactly(columns, {ONE: Fraction(-1)}, [Fraction(0)] * len(columns), first_choice=0)
    if values is None:
        return None
    return _checked(Identity(problem, None, (), tuple(map(Polynomial.constant, values))))
