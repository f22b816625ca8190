"""Exact operations on polynomials: substitution, factors and row reduction.

FLINT does the first two. On a platform without it, substitution is slower and only the plainest factors are found.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import comb, isqrt, log2, prod
from typing import Any

from explorer.algebra.elimination import reduced_echelon_form
from explorer.algebra.monomial import Monomial, divide, powers
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.caching import bounded_cache

try:
    import flint
except ImportError:
    flint = None  # type: ignore[assignment, unused-ignore]

_FACTORED_TERMS, _FACTORED_DEGREE = 300, 24
"""A polynomial with more terms, or of a higher degree, is not factored."""

quick_rational: Callable[..., Any] = Fraction if flint is None else flint.fmpq
"""Makes a rational from a numerator and a denominator. FLINT's act as fractions do, and are much quicker."""


def variable(v: int) -> Polynomial:
    """Returns the variable with this number as a polynomial."""
    return Polynomial({(v,): 1})


def log_size(number: Fraction) -> float:
    """Returns log₂|number|, also where the number is too large or too small for a float."""
    return log2(abs(number.numerator)) - log2(number.denominator)


def normalized(polynomial: Polynomial) -> Polynomial:
    """Returns the positive multiple whose largest coefficient has size 1."""
    if not polynomial:
        return polynomial
    return polynomial.scaled(1 / max(map(abs, polynomial.values())))


def derivative(polynomial: Polynomial, v: int) -> Polynomial:
    """Returns the partial derivative with respect to the variable number v."""
    return Polynomial(
        {m[: m.index(v)] + m[m.index(v) + 1 :]: c * m.count(v) for m, c in polynomial.items() if v in m},
    )


class _Ring:
    """Converts to and from FLINT's polynomials in the given variables.

    Those hold an exponent for every variable of their ring, so each operation uses a ring of just the variables that
    occur.
    """

    def __init__(self, variables: set[int]) -> None:
        self.variables = sorted(variables)
        self.context: Any = flint.fmpq_mpoly_ctx.get(("x", len(variables)), "deglex")

    def to_flint(self, polynomial: Polynomial) -> Any:
        terms = {tuple(map(m.count, self.variables)): flint.fmpq(*c.as_integer_ratio()) for m, c in polynomial.items()}
        return self.context.from_dict(terms)

    def from_flint(self, polynomial: Any) -> Polynomial:
        terms = {}
        for exponents, c in polynomial.terms():
            monomial = tuple(v for v, e in zip(self.variables, exponents, strict=True) for _ in range(e))
            terms[monomial] = Fraction(int(c.p), int(c.q))
        return Polynomial(terms)


def substitution_size(polynomial: Polynomial, images: Mapping[int, Polynomial]) -> int:
    """Returns an upper bound on the number of terms after variables are replaced by images of degree at most 1."""
    spread = sum(prod(comb(len(images[v]) + e - 1, e) for v, e in powers(m) if v in images) for m in polynomial)
    used = polynomial.variables
    variables = used.difference(images).union(*(images[v].variables for v in used if v in images))
    return min(spread, comb(len(variables) + polynomial.degree, polynomial.degree))


def substituted(polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
    """Returns the polynomial with variables replaced by their images, all at once."""
    used = polynomial.variables
    if used.isdisjoint(images):
        return polynomial
    full = {v: images[v] for v in used if v in images}
    full.update((v, variable(v)) for v in used if v not in images)
    if polynomial.degree == 1:
        return _substituted_in_linear(polynomial, full)
    if all(len(image) <= 1 for image in full.values()):
        return _substituted_by_terms(polynomial, full)
    if flint is None:
        terms = (prod((full[v] for v in m), start=Polynomial.constant(c)) for m, c in polynomial.items())
        return Polynomial.collect(item for term in terms for item in term.items())
    source, target = _Ring(used), _Ring(set().union(*(image.variables for image in full.values())))
    parts = [target.to_flint(full[v]) for v in source.variables]
    return target.from_flint(source.to_flint(polynomial).compose(*parts, ctx=target.context))


def _substituted_in_linear(polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
    """Substitutes in a polynomial of degree 1. Each of its variables has an image."""
    terms: list[tuple[Monomial, Fraction]] = []
    for monomial, c in polynomial.items():
        image = images[monomial[0]] if monomial else UNIT
        terms += [(term, c * d) for term, d in image.items()]
    return Polynomial.collect(terms)


def _substituted_by_terms(polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
    """Substitutes where each variable has an image, and each image is one term or 0."""
    single: dict[int, tuple[Monomial, Fraction]] = {
        v: next(iter(image.items()), ((), Fraction(0))) for v, image in images.items()
    }
    return Polynomial.collect(
        (tuple(sorted(w for v in m for w in single[v][0])), c * Fraction(prod(single[v][1] for v in m)))
        for m, c in polynomial.items()
    )


@bounded_cache(megabytes=8)
def _factorization(polynomial: Polynomial) -> tuple[tuple[Polynomial, int], ...]:
    """Returns each factor with its multiplicity. Constant factors are left out."""
    if not polynomial.degree:
        return ()
    if not 1 < polynomial.degree <= _FACTORED_DEGREE or len(polynomial) > _FACTORED_TERMS:
        return ((polynomial, 1),)
    if flint is None:
        return _plain_factors(polynomial)
    ring = _Ring(polynomial.variables)
    _, found = ring.to_flint(polynomial).factor()
    return tuple((normalized(ring.from_flint(factor)), power) for factor, power in found)


def _plain_factors(polynomial: Polynomial) -> tuple[tuple[Polynomial, int], ...]:
    """Returns factors with their multiplicities, without FLINT.

    They are the variables that divide every term, and what is left, which is split only if it is a quadratic in one
    variable with rational roots.
    """
    common = {v: min(m.count(v) for m in polynomial) for v in polynomial.variables}
    divisor = tuple(v for v, power in common.items() for _ in range(power))
    rest = normalized(Polynomial({divide(m, divisor) or (): c for m, c in polynomial.items()}))
    parts = [rest] if rest.degree else []
    if rest.degree == 2 and len(rest.variables) == 1:
        (v,) = rest.variables
        b, c = (rest.coefficient(m) / rest[v, v] for m in ((v,), ()))
        discriminant = b * b - 4 * c
        root = Fraction(isqrt(abs(discriminant.numerator)), isqrt(discriminant.denominator))
        if root * root == discriminant:
            parts = [normalized(Polynomial({(v,): 2, (): b + sign * root})) for sign in (1, -1)]
    return tuple(Counter([*map(variable, divisor), *parts]).items())


def factors(polynomial: Polynomial) -> tuple[Polynomial, ...]:
    """Returns the distinct irreducible factors over the rationals. A very long polynomial is left whole.

    >>> len(factors(Polynomial({(0, 0, 1): 1})))
    2
    """
    return tuple(factor for factor, _ in _factorization(polynomial))


def is_negated_square(polynomial: Polynomial) -> bool:
    """Whether it is −c·p² with c > 0. The leading coefficient of a square is positive."""
    if polynomial.degree < 2 or polynomial.degree % 2 or list(polynomial.values())[-1] > 0:
        return False
    return all(power % 2 == 0 for _, power in _factorization(polynomial))


def row_reduced(
    polynomials: Sequence[Polynomial], priority: Callable[[Monomial], float] = lambda _: 0.0
) -> dict[Monomial, Polynomial]:
    """Returns a basis of the polynomials' span, each member under its leading monomial.

    That monomial has coefficient 1 in its own member and 0 in the others. Higher degrees lead, so that the linear
    members span all linear polynomials in the span. Within a degree, the monomial of higher `priority` leads.
    """

    def leading(row: Mapping[Monomial, Fraction]) -> Monomial:
        return min(row, key=lambda m: (-len(m), -priority(m), m))

    rows = reduced_echelon_form(sorted(polynomials, key=len), leading)
    return {lead: Polynomial(row) for lead, row in rows.items()}


def solved(equations: Sequence[Polynomial], priority: Callable[[Monomial], float]) -> dict[int, Polynomial] | None:
    """Solves linear equations for some variables, and returns each of those in terms of the others.

    Returns None if the equations contradict each other. Variables of higher `priority` are solved for first.
    """
    rows = row_reduced(equations, priority)
    if () in rows:
        return None
    return {m[0]: variable(m[0]) - row for m, row in rows.items()}
