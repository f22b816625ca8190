"""Why constraints that were added to a problem cut off none of its feasible points, and the exact check of that.

A fact is a polynomial that is ≥ 0 at every feasible point. The first facts are the inequalities as typed, and each
equality with both signs. A derivation is a list of lemmas, each of which draws a new fact from earlier ones by one of
three rules. By induction, every fact holds.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.printing import polynomial_json
from explorer.algebra.problem import Problem
from explorer.caching import bounded_cache
from explorer.relaxation.certify import putinar
from explorer.relaxation.certify.encoding import RefusedError, read_identity, read_index, read_number, read_polynomial
from explorer.relaxation.certify.intervals import box_from, propagate, read_bound
from explorer.relaxation.results.certificate import Identity


class Product(NamedTuple):
    """weight · Π factors."""

    weight: Fraction
    factors: tuple[Polynomial, ...]


def add_up(products: Iterable[Product]) -> Polynomial:
    """Exactly. Terms with one denominator are summed as integers, which is many times quicker."""
    sums: Counter[tuple[Monomial, int]] = Counter()
    for weight, factors in products:
        numerator, denominator = weight.as_integer_ratio()
        for m, c in _expand(factors).items():
            sums[m, denominator * c.denominator] += numerator * c.numerator
    return Polynomial.collect((m, Fraction(total, denominator)) for (m, denominator), total in sums.items())


@bounded_cache(megabytes=32, estimate=lambda product, _: 500 + 200 * len(product))
def _expand(factors: tuple[Polynomial, ...]) -> Polynomial:
    return math.prod(factors[1:], start=factors[0]) if factors else UNIT


@dataclass(frozen=True)
class Combination:
    """Theorem (Handelman, 1988): a sum of products of facts with weights ≥ 0, plus a constant ≥ 0, is a fact.

    A single product is an RLT product (Sherali and Adams, 1990). With linear facts alone it is weak LP duality.
    """

    fact: Polynomial
    products: tuple[Product, ...]

    @property
    def premises(self) -> tuple[Polynomial, ...]:
        return tuple(factor for product in self.products for factor in product.factors)

    def follows(self, problem: Problem) -> bool:
        rest = self.fact - add_up(self.products)
        return all(product.weight >= 0 for product in self.products) and not rest.degree and rest.coefficient(()) >= 0


@dataclass(frozen=True)
class Propagation:
    """Theorem: a bound is a fact if `intervals.propagate` finds it, or a tighter one, from a fact and known bounds."""

    fact: Polynomial
    constraint: Polynomial
    bounds: tuple[Polynomial, ...]

    @property
    def premises(self) -> tuple[Polynomial, ...]:
        return self.constraint, *self.bounds

    def follows(self, problem: Problem) -> bool:
        if not (claim := read_bound(self.fact)):
            return False
        variable, claimed = claim
        found = propagate(self.constraint, box_from(self.constraint.variables, self.bounds))
        return any(v == variable and interval.intersect(claimed) == interval for v, interval in found)


@dataclass(frozen=True)
class Cutoff:
    """Theorem: if f ≥ λ at the feasible points with f ≤ U, and λ ≤ U, then f − λ is a fact.

    At the other feasible points f > U ≥ λ. This is the objective cutoff of branch and reduce (Ryoo and Sahinidis,
    1996). Here f is the minimized objective and U is `level`.
    """

    fact: Polynomial
    level: Fraction
    derivation: Derivation
    """Of the constraints that were added to `with_cutoff(problem, U)`."""
    identity: Identity
    """Shows f ≥ λ under all of those."""

    @property
    def premises(self) -> tuple[Polynomial, ...]:
        return ()

    def follows(self, problem: Problem) -> bool:
        identity, difference = self.identity, problem.minimized - self.fact
        floor = difference.coefficient(())
        if difference.degree or floor > self.level:
            return False
        below = with_cutoff(problem, self.level)
        if identity.problem != self.derivation.extended(below) or self.derivation.flaw(below):
            return False
        return not putinar.flaw(identity) and (identity.bound is None or floor <= problem.sign * identity.bound)


def with_cutoff(problem: Problem, level: Fraction) -> Problem:
    """The problem with one more inequality: the minimized objective is at most `level`."""
    return replace(problem, inequalities=(*problem.inequalities, Polynomial.constant(level) - problem.minimized))


Lemma = Combination | Propagation | Cutoff


def stated_facts(problem: Problem) -> tuple[Polynomial, ...]:
    return *problem.inequalities, *problem.equalities, *(-h for h in problem.equalities)


@dataclass(frozen=True)
class Derivation:
    """The added inequalities, and lemmas among whose facts they are."""

    constraints: tuple[Polynomial, ...] = ()
    lemmas: tuple[Lemma, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.constraints)

    @classmethod
    def of(cls, constraints: Sequence[Polynomial], lemmas: Sequence[Lemma]) -> Derivation:
        """With only those of the lemmas that the constraints rest on."""
        needed, kept = set(constraints), []
        for lemma in reversed(lemmas):
            if lemma.fact in needed:
                needed.remove(lemma.fact)
                needed.update(lemma.premises)
                kept.append(lemma)
        return cls(tuple(constraints), tuple(reversed(kept)))

    def extended(self, problem: Problem) -> Problem:
        return replace(problem, inequalities=(*problem.inequalities, *self.constraints))

    def original(self, extended: Problem) -> Problem:
        count = len(extended.inequalities) - len(self.constraints)
        return replace(extended, inequalities=extended.inequalities[:count])

    def flaw(self, problem: Problem) -> str:
        """Why a constraint may cut off a feasible point of the problem as typed, or "" if none can.

        >>> from explorer.formats.text.parser import parse
        >>> problem = parse("minimize x subject to 0 <= x <= 2")
        >>> low, high = problem.inequalities
        >>> lemma = Combination(low * high, (Product(Fraction(1), (low, high)),))
        >>> Derivation((low * high,), (lemma,)).flaw(problem), Derivation((low * high,)).flaw(problem)
        ('', 'added constraint 1 is not derived')
        """
        facts = set(stated_facts(problem))
        for number, lemma in enumerate(self.lemmas, start=1):
            if not (facts.issuperset(lemma.premises) and lemma.follows(problem)):
                return f"lemma {number} of its derivation does not follow from the constraints"
            facts.add(lemma.fact)
        for number, constraint in enumerate(self.constraints, start=1):
            if constraint not in facts:
                return f"added constraint {number} is not derived"
        return ""

    def flaw_in(self, extended: Problem) -> str:
        """The same, given the problem that ends with the added constraints."""
        original = self.original(extended)
        if self.extended(original).inequalities != extended.inequalities:
            return "its problem does not end with the added constraints"
        return self.flaw(original)

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        """Each polynomial is written once, in `polynomials`, and named elsewhere by its place there."""
        places: dict[Polynomial, int] = {}

        def place(polynomials: Iterable[Polynomial]) -> list[int]:
            return [places.setdefault(polynomial, len(places)) for polynomial in polynomials]

        def write(lemma: Lemma) -> dict[str, Any]:
            (fact,) = place([lemma.fact])
            if isinstance(lemma, Combination):
                products = [{"weight": str(weight), "factors": place(factors)} for weight, factors in lemma.products]
                return {"fact": fact, "rule": "combination", "products": products}
            if isinstance(lemma, Propagation):
                constraint, *bounds = place(lemma.premises)
                return {"fact": fact, "rule": "propagation", "constraint": constraint, "bounds": bounds}
            proof = {"derivation": lemma.derivation.to_json(names), "identity": Identity.to_dict(lemma.identity)}
            return {"fact": fact, "rule": "cutoff", "level": str(lemma.level), **proof}

        written = {"constraints": place(self.constraints), "lemmas": list(map(write, self.lemmas))}
        return {"polynomials": [polynomial_json(polynomial, names) for polynomial in places], **written}


def read_derivation(problem: Problem, data: Any) -> Derivation:
    """The inverse of `to_json`. It checks only the form."""
    table = [read_polynomial(problem, terms) for terms in data["polynomials"]]

    def look_up(*places: Any) -> tuple[Polynomial, ...]:
        return tuple(table[read_index(place, len(table) - 1)] for place in places)

    def read(lemma: Any) -> Lemma:
        (fact,), rule = look_up(lemma["fact"]), lemma["rule"]
        if rule == "combination":
            products = (Product(read_number(p["weight"]), look_up(*p["factors"])) for p in lemma["products"])
            return Combination(fact, tuple(products))
        if rule == "propagation":
            return Propagation(fact, look_up(lemma["constraint"])[0], look_up(*lemma["bounds"]))
        if rule != "cutoff":
            raise RefusedError(f"its derivation has an unknown rule, {rule!r:.40}")
        level, inner = read_number(lemma["level"]), read_derivation(problem, lemma["derivation"])
        return Cutoff(fact, level, inner, read_identity(inner.extended(with_cutoff(problem, level)), lemma["identity"]))

    return Derivation(look_up(*data["constraints"]), tuple(map(read, data["lemmas"])))
