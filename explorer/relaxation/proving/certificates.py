"""Finds Putinar certificates for a numerical bound: for its exact value if possible, or else for a weaker one."""

import math
from collections.abc import Iterator
from fractions import Fraction

from explorer.algebra.problem import Problem
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.proving import identities
from explorer.relaxation.proving.identities import IdentitySearch
from explorer.relaxation.proving.rounding import constant_certificate
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.tolerances import GOOD, PRECISE_LOSS
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.program import target_of
from explorer.relaxation.sdp.quotient import modulo_equalities
from explorer.relaxation.sdp.scaling import initial_scale
from explorer.relaxation.solvers.budget import NOTICEABLE, PATIENT, Budget
from explorer.sparsity.pattern import Pattern

_ASKED_EFFORT = 20
"""How many times longer the exact bound is sought, beside a slightly weaker one, where a proof was asked for."""
_RATIONAL_TOLERANCE, _LARGEST_SIZE = 1e-11, 1e3
"""How near a point's value must be to a simple fraction, relative to the bound, for that fraction to be tried."""
_SIMPLE = 10**5
"""A value or a coordinate with no larger denominator may well be the exact one."""


def find_certificates(
    pattern: Pattern, bound: Bound, incumbents: Incumbents, budget: Budget, is_asked: bool = False
) -> list[Certificate]:
    """Putinar certificates for about this bound of the pattern. The list is empty if rounding fails."""
    found = (list(_certificates(one, bound, incumbents, budget, is_asked)) for one in _equivalents(pattern))
    return next(filter(None, found), [])


def _equivalents(pattern: Pattern) -> list[Pattern]:
    """The blocks to seek an identity on. Modulo the equalities that is quicker, but breaks a short one's symmetry."""
    reduced = modulo_equalities(pattern)
    if reduced.blocks == pattern.blocks:
        return [pattern]
    return [pattern, reduced] if cost.entries(pattern) <= identities.SHORT_ENTRIES else [reduced, pattern]


def _certificates(
    pattern: Pattern, bound: Bound, incumbents: Incumbents, budget: Budget, is_asked: bool
) -> Iterator[Certificate]:
    """The exact bound where there is a candidate for it, and otherwise one that is slightly weaker."""
    problem = pattern.problem
    if not target_of(problem):
        yield constant_certificate(problem)
        return
    search, is_precise = IdentitySearch(pattern, initial_scale(problem, incumbents.x), budget), bound.is_precise
    allowance = math.inf if is_asked else max(PATIENT, 3 * bound.seconds * is_precise)
    exact, zeros = _exact_candidate(problem, bound, incumbents)
    if exact is not None and (certificate := identities.in_double_precision(search, exact, zeros)):
        yield certificate
        return
    near = None if is_precise else identities.near_optimum(search)
    is_enough = bound.rigorous is not None and shortfall(problem, bound.rigorous.value, bound) <= GOOD
    if certificate_loss(near, bound) > GOOD and not is_precise and (is_asked or problem.claim or not is_enough):
        yield from filter(None, [near])
        near = identities.in_double_precision(search, _slightly_weaker(problem, bound, GOOD / 3))
    yield from filter(None, [near])
    is_close = certificate_loss(near, bound) <= GOOD
    if exact is not None and (is_close or is_precise):
        sharpening = NOTICEABLE * (_ASKED_EFFORT if is_asked else 1) if is_close and not problem.claim else allowance
        if certificate := identities.in_high_precision(search, exact, sharpening, zeros):
            yield certificate
            return
    if is_precise:
        yield from filter(
            None, [identities.in_high_precision(search, _slightly_weaker(problem, bound, PRECISE_LOSS), allowance)]
        )


def _exact_candidate(
    problem: Problem, bound: Bound, incumbents: Incumbents
) -> tuple[Fraction | None, list[tuple[Fraction, ...]]]:
    """A rational number that the bound on the minimized objective may equal, and the points that attain it."""
    point = incumbents.best
    if point and bound.meets(point.value, point.error):
        simple = [p for p in incumbents.minimizers if p.exact and all(x.denominator <= _SIMPLE for x in p.rational)]
        if simple:
            least = min(problem.minimized.at(p.rational) for p in simple)
            return least, [p.rational for p in simple if problem.minimized.at(p.rational) == least]
        near = point.ceiling.limit_denominator(_SIMPLE // 10)
        if abs(near - point.ceiling) <= _RATIONAL_TOLERANCE * min(bound.size, _LARGEST_SIZE):
            return near, []
    # A claim needs no more than 0, and its identity is shortest there.
    is_enough = problem.claim is not None and (bound.value or 0) > 0
    return (Fraction(0) if is_enough or bound.meets(0.0, 0.0) else None), []


def _slightly_weaker(problem: Problem, bound: Bound, loss: float) -> Fraction:
    """A short decimal under the bound on the minimized objective, by about this part of it."""
    room = max(loss * bound.size, bound.error or 0)
    step = Fraction(10) ** math.floor(math.log10(room) - 0.5)
    return math.floor((Fraction(problem.sign * (bound.value or 0)) - Fraction(room)) / step) * step


def certificate_loss(certificate: Certificate | None, bound: Bound) -> float:
    """How much weaker the certificate is, relative to the bound."""
    if certificate is None or certificate.bound is None:
        return math.inf
    return shortfall(certificate.problem, certificate.bound, bound)


def shortfall(problem: Problem, proved: Fraction, bound: Bound) -> float:
    return problem.sign * ((bound.value or 0) - float(proved)) / bound.size
