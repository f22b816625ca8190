"""The check of a Putinar certificate. Only integers and fractions are used: no solver, no floats, no tolerance.

Theorem (the easy direction of Putinar's Positivstellensatz, 1993). Let every weight be ≥ 0, g₀ = 1 and

    f - bound = Σ weight · base² · g_j + Σ multiplier_i · h_i.

At a feasible point each g is ≥ 0 and each h is 0, so f ≥ bound there. With -1 on the left, no point is feasible.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations_with_replacement
from math import lcm

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_text
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.results.certificate import Certificate, Identity
from explorer.relaxation.results.proved import Infeasibility
from explorer.relaxation.results.seal import SEAL


def certify(identity: Identity) -> Certificate:
    """The identity as a certificate. If it is false, a RefusedError says where.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.relaxation.results.certificate import Square
    >>> square = Square(Fraction(1), parse("x - 1").objective, 0)
    >>> certify(Identity(parse("x^2 - 2*x"), Fraction(-1), (square,), ())).bound
    Fraction(-1, 1)
    """
    for monomial in residual(identity):
        place = "constant term"
        if monomial:
            place = f"coefficient of {monomial_text(monomial, identity.problem.variables)}"
        raise RefusedError(
            f"the two sides of its identity differ in the {place}, so it was changed or is for another problem"
        )
    return Certificate(identity.problem, identity.bound, identity.squares, identity.multipliers, seal=SEAL)


def infeasibility_by(certificate: Certificate) -> Infeasibility:
    """What a certificate with -1 on its left proves. Any other raises a RefusedError."""
    if certificate.bound is not None:
        raise RefusedError("it proves a bound, and not that the problem is infeasible")
    return Infeasibility(problem=certificate.problem, seal=SEAL)


def flaw(identity: Identity) -> str:
    """Why `certify` refuses the identity, or "" if it is true."""
    try:
        certify(identity)
    except RefusedError as error:
        return str(error)
    return ""


def residual(identity: Identity) -> Polynomial:
    """The left side less the right. A right side that may be negative at a feasible point is refused."""
    problem = identity.problem
    if len(identity.multipliers) != len(problem.equalities):
        raise RefusedError(
            f"it is for {len(identity.multipliers)} equalities, and the problem has {len(problem.equalities)}"
        )
    parts = [sigma * g for sigma, g in zip(_sums_of_squares(identity), problem.weights, strict=True)]
    parts += [multiplier * h for multiplier, h in zip(identity.multipliers, problem.equalities, strict=True)]
    right = Polynomial.collect(term for part in parts for term in part.items())
    if identity.bound is None:
        return Polynomial.constant(-1) - right
    return (problem.objective - Polynomial.constant(identity.bound)).scaled(problem.sign) - right


def _sums_of_squares(identity: Identity) -> list[Polynomial]:
    """For g₀ = 1 and for each inequality, the sum of the squares that multiply it."""
    inequalities = len(identity.problem.inequalities)
    # Squares are expanded in integers, and those with the same factor in front are added up first.
    sums: defaultdict[tuple[int, Fraction], Counter[Monomial]] = defaultdict(Counter)
    for number, (weight, base, j) in enumerate(identity.squares, start=1):
        if weight < 0:
            raise RefusedError(f"square {number} has a negative weight")
        if not 0 <= j <= inequalities:
            raise RefusedError(f"square {number} uses inequality {j}, and the problem has {inequalities}")
        unit = lcm(*(c.denominator for c in base.values()))
        whole = [(m, int(c * unit)) for m, c in base.items()]
        expanded = sums[j, Fraction(weight, unit**2)]
        for (a, c), (b, d) in combinations_with_replacement(whole, 2):
            expanded[times(a, b)] += c * d if a == b else 2 * c * d
    terms: list[list[tuple[Monomial, Fraction]]] = [[] for _ in identity.problem.weights]
    for (j, factor), expanded in sums.items():
        terms[j] += [(m, factor * c) for m, c in expanded.items()]
    return list(map(Polynomial.collect, terms))
