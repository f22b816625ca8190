"""Finds Putinar certificates for a numerical bound: for its exact value if possible, or else for a weaker one."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

from explorer.algebra.problem import Problem
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.proving import identities
from explorer.relaxation.proving.identities import IdentitySearch
from explorer.relaxation.proving.rounding import constant_certificate
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.tolerances import ACCEPTABLE, GOOD, PRECISE_LOSS
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.program import target_of
from explorer.relaxation.sdp.quotient import modulo_equalities
from explorer.relaxation.sdp.scaling import initial_scale
from explorer.relaxation.solvers.budget import NOTICEABLE, PATIENT, Budget
from explorer.sparsity.pattern import Pattern

Effort = Literal["cheap", "needed", "asked"]
"""How hard a proof is sought. A `cheap` one comes unasked. One that is `needed` to close a gap is sought at any size,
until it is close to the bound. For one that the user `asked` for, the exact value is sought at length too."""

_SHARPENING_SECONDS: dict[Effort, float] = {"cheap": NOTICEABLE, "needed": NOTICEABLE / 2, "asked": 20 * NOTICEABLE}
"""What the exact value is worth once a slightly weaker bound is proved. A search has used up patience by then."""
_RATIONAL_TOLERANCE, _LARGEST_SIZE = 1e-11, 1e3
"""How near a point's value must be to a simple fraction, relative to the bound, for that fraction to be tried."""
_SIMPLE = 10**5
"""A value or a coordinate with no larger denominator may well be the exact one."""


def find_certificates(
    pattern: Pattern, bound: Bound, incumbents: Incumbents, budget: Budget, effort: Effort = "cheap"
) -> list[Certificate]:
    """Putinar certificates for about this bound of the pattern. The list is empty if rounding fails.

    A second set of blocks is tried where the first leaves the bound without a proof that is close to it.
    """
    found: list[Certificate] = []
    for blocks in _equivalents(pattern):
        found += _certificates(blocks, bound, incumbents, budget, effort)
        if any(certificate_loss(certificate, bound) <= ACCEPTABLE / 2 for certificate in found):
            break
        if found and _has_close_rigorous_bound(pattern.problem, bound):
            break
    return found


def _has_close_rigorous_bound(problem: Problem, bound: Bound) -> bool:
    """Whether the box round the feasible set already gives a theorem that is as good as the numerical bound."""
    return bound.rigorous is not None and shortfall(problem, bound.rigorous.value, bound) <= GOOD


def _equivalents(pattern: Pattern) -> list[Pattern]:
    """The sets of blocks to seek an identity on, in turn: the pattern, and the pattern modulo its equalities.

    The second is smaller and so goes first, unless the identity is short enough to read. Reducing breaks its symmetry.
    """
    reduced = modulo_equalities(pattern)
    if reduced.blocks == pattern.blocks:
        return [pattern]
    return [pattern, reduced] if cost.entries(pattern) <= identities.SHORT_ENTRIES else [reduced, pattern]


def _certificates(
    pattern: Pattern, bound: Bound, incumbents: Incumbents, budget: Budget, effort: Effort
) -> Iterator[Certificate]:
    """Yields certificates on these blocks, ever closer to the bound.

    A rational number that the bound may equal exactly is tried first, and then a slightly weaker bound. The exact
    value is tried once more in higher precision.
    """
    problem = pattern.problem
    if not target_of(problem):
        yield constant_certificate(problem)
        return
    search = IdentitySearch(pattern, initial_scale(problem, incumbents.x), budget)
    exact, zeros = _exact_candidate(problem, bound, incumbents)
    if exact is not None and (certificate := identities.in_double_precision(search, exact, zeros)):
        yield certificate
        return
    if bound.is_precise:
        # Double precision has failed on this relaxation, and higher precision has proved to be affordable.
        weaker = _slightly_weaker(problem, bound, PRECISE_LOSS)
        certificate = None if exact is None else identities.in_high_precision(search, exact, math.inf, zeros)
        if certificate := certificate or identities.in_high_precision(search, weaker, math.inf):
            yield certificate
        return
    if near := identities.near_optimum(search):
        yield near
    needs_closer = effort == "asked" or problem.claim or not _has_close_rigorous_bound(problem, bound)
    # After much work, a proof that is close enough to close the gap is not improved on.
    is_slow = effort == "needed" and not problem.claim and budget.work_done > NOTICEABLE
    tolerance = ACCEPTABLE / 2 if is_slow else GOOD
    if needs_closer and certificate_loss(near, bound) > tolerance:
        near = identities.in_double_precision(search, _slightly_weaker(problem, bound, GOOD / 3))
        if near:
            yield near
    allowance = _allowance_for_exact_value(problem, effort, certificate_loss(near, bound) <= tolerance)
    if (
        exact is not None
        and allowance
        and (certificate := identities.in_high_precision(search, exact, allowance, zeros))
    ):
        yield certificate


def _allowance_for_exact_value(problem: Problem, effort: Effort, has_close_proof: bool) -> float:
    """The seconds that a solve in higher precision may take to prove the exact value. With 0 it is not tried."""
    if not has_close_proof:
        return NOTICEABLE if effort == "needed" else 0.0
    if problem.claim:
        return PATIENT if effort == "cheap" else math.inf
    return _SHARPENING_SECONDS[effort]


def _exact_candidate(
    problem: Problem, bound: Bound, incumbents: Incumbents
) -> tuple[Fraction | None, list[tuple[Fraction, ...]]]:
    """A rational number that the bound on the minimized objective may equal, and the points that attain it.

    The number is None if the bound is near neither 0 nor a simple value of the best point.
    """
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
    """A short decimal that lies below the bound on the minimized objective, by about the share `loss` of it."""
    room = max(loss * bound.size, bound.error or 0)
    step = Fraction(10) ** math.floor(math.log10(room) - 0.5)
    return math.floor((Fraction(problem.sign * (bound.value or 0)) - Fraction(room)) / step) * step


def certificate_loss(certificate: Certificate | None, bound: Bound) -> float:
    """The same for the number that a certificate proves. It is infinite if there is no such number."""
    if certificate is None or certificate.bound is None:
        return math.inf
    return shortfall(certificate.problem, certificate.bound, bound)


def shortfall(problem: Problem, proved: Fraction, bound: Bound) -> float:
    """How much weaker the proved number is than the numerical bound, relative to the bound's size."""
    return problem.sign * ((bound.value or 0) - float(proved)) / bound.size
