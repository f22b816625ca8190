"""Turns the best numerical bound into a theorem. A bound that cannot be proved is solved again in higher precision."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from explorer.algebra.errors import InputError
from explorer.relaxation.bounding import no_value
from explorer.relaxation.bounding.one_bound import Outcome, solve_precisely
from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.local.search import Incumbents, explore, improve
from explorer.relaxation.proving import identities
from explorer.relaxation.proving.certificates import Effort, certificate_loss, find_certificates, shortfall
from explorer.relaxation.proving.identities import IdentitySearch
from explorer.relaxation.proving.rounding import bit_length
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.findings import RelaxationName, relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.tolerances import CHEAP_ENTRIES, GOOD
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.scaling import initial_scale
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.budget import BRIEF, NOTICEABLE, PATIENT, Budget
from explorer.relaxation.solvers.registry import reliable_seconds
from explorer.relaxation.studies.reports import pattern_named, record_outcome
from explorer.sparsity.bases import standard_basis
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options
from explorer.sparsity.pattern import Pattern
from explorer.sparsity.symmetry import symmetry_pattern


def is_cheap(pattern: Pattern) -> bool:
    """Whether the relaxation is small and quick enough to be proved unasked."""
    return cost.entries(pattern) <= CHEAP_ENTRIES and reliable_seconds(pattern) <= BRIEF


def prove(
    report: BoundsReport,
    hierarchy: Hierarchy,
    settings: Settings,
    progress: Progress = silent,
    *,
    effort: Effort = "cheap",
    incumbents: Incumbents | None = None,
    budget: Budget | None = None,
) -> BoundsReport:
    """The report with the best Putinar certificate that can be found with this effort.

    The bounds are taken from the best on. One that resists proof is solved again in higher precision, which may
    correct it. `incumbents` holds the feasible points that are known, and `progress` is told each step in words.
    A `budget` takes the place of the time limit in `settings`.
    """
    budget = budget or Budget(settings.time_limit)
    insists = effort != "cheap"
    if report.claim == "false" and not insists:
        return report
    incumbents, report = incumbents or _known_points(report), replace(report, proof_was_asked=insists)
    report = _with_infeasibility(report, hierarchy, incumbents, budget, insists, progress)
    examined: list[Bound] = []
    while not _is_settled(report) and not budget.is_spent:
        name = _next_to_prove(report, hierarchy, examined, insists)
        if name is None:
            break
        bound, pattern = report.bounds[name], pattern_named(hierarchy, name)
        progress(f"{relaxation_label(name)}: proving the bound")
        examined.append(bound)
        before = report.certificate
        for certificate in find_certificates(pattern, bound, incumbents, budget, effort):
            report = _with_certificate(report, certificate, name)
        has_close_proof = report.certificate is not before and certificate_loss(report.certificate, bound) <= GOOD
        if has_close_proof or _is_settled(report) or bound.is_precise:
            continue
        allowance = _allowance_for_second_opinion(report, bound, effort)
        if second := solve_precisely(pattern, incumbents, budget, allowance, progress):
            incumbents = second.incumbents
            report = record_outcome(report, name, _as_correction(second, bound))
    if report.claim == "open":
        report = _with_larger_relaxations(report, hierarchy, incumbents, budget, progress)
    is_missed = insists or (bool(examined) and report.proved is None)
    if is_missed and not report.certificate:
        return replace(report, proof_failure=_failure(report, budget.is_spent))
    return report


def _allowance_for_second_opinion(report: BoundsReport, bound: Bound, effort: Effort) -> float:
    """The seconds that higher precision may take on a bound that has no close certificate.

    They are few if a weaker theorem already stands for the bound, and nothing depends on a better one.
    """
    is_owed = effort == "asked" and report.certificate is None
    is_gap_open = effort == "needed" and not report.optimum.is_closed
    if report.proved is None or not report.is_proved(bound) or report.claim or is_owed or is_gap_open:
        return PATIENT if effort == "cheap" else math.inf
    return BRIEF if shortfall(report.problem, report.proved, bound) <= GOOD else NOTICEABLE


def _known_points(report: BoundsReport) -> Incumbents:
    """The feasible points of a new search, together with the report's own minimizers."""
    starts = (np.array(list(point.x.values())) for point in report.minimizers)
    return improve(explore(report.problem), starts)


def _is_settled(report: BoundsReport) -> bool:
    """Whether the claim or infeasibility is proved, so that no further certificate can add anything."""
    return report.claim == "proved" or (report.certificate is not None and report.certificate.bound is None)


def _next_to_prove(
    report: BoundsReport, hierarchy: Hierarchy, examined: list[Bound], insists: bool
) -> RelaxationName | None:
    """The name of the best bound that still lacks a close certificate, or None if none is worth the effort.

    Of equal bounds it takes the first, which has the smallest blocks.
    """
    left = {
        name: bound
        for name, bound in report.bounds.items()
        if bound.value is not None
        and certificate_loss(report.certificate, bound) > GOOD
        and not any(bound.blocks is other.blocks for other in examined)
        and (insists or report.claim or bound.is_precise or is_cheap(pattern_named(hierarchy, name)))
    }
    best = max(left.values(), key=lambda bound: report.problem.sign * (bound.value or 0), default=None)
    return next((name for name, bound in left.items() if best and bound.meets(best.value, best.error)), None)


def _with_certificate(report: BoundsReport, certificate: Certificate, name: RelaxationName) -> BoundsReport:
    """The report with the better of its own certificate and this one. Of two proofs of a claim, that is the shorter."""

    def merit(one: Certificate) -> tuple[bool, Fraction]:
        """A key by which the better certificate is the larger."""
        if one.bound is None or (one.problem.claim and one.bound >= 0):
            return True, Fraction(-bit_length(one))
        return False, one.problem.sign * one.bound

    if report.certificate and merit(report.certificate) >= merit(certificate):
        return report
    return replace(report, certificate=certificate, certified=relaxation_label(name))


def _with_infeasibility(
    report: BoundsReport,
    hierarchy: Hierarchy,
    incumbents: Incumbents,
    budget: Budget,
    insists: bool,
    progress: Progress,
) -> BoundsReport:
    """The report with a proof of infeasibility, if no feasible point is known and such a proof is found.

    A finite numerical bound does not rule infeasibility out.
    """
    if incumbents.best is not None:
        return report
    for name, bound in report.bounds.items():
        if bound.value is None or not (insists or is_cheap(pattern_named(hierarchy, name))):
            continue
        if empty := no_value.prove_infeasible(pattern_named(hierarchy, name), incumbents, budget, PATIENT, progress):
            report = record_outcome(report, name, Outcome(replace(empty, seconds=bound.seconds), incumbents))
    return report


def _as_correction(second: Outcome, first: Bound) -> Outcome:
    """The second opinion's outcome, with the time of both solves and a note on why the first bound was replaced."""
    fault = "could not be proved" if second.bound.meets(first.value, first.error) else "was not confirmed"
    replaced = first.replaced or f"its value {supported_digits(first.value or 0, first.error or 0)} {fault}"
    return second._replace(bound=replace(second.bound, seconds=first.seconds + second.bound.seconds, replaced=replaced))


def _with_larger_relaxations(
    report: BoundsReport, hierarchy: Hierarchy, incumbents: Incumbents, budget: Budget, progress: Progress
) -> BoundsReport:
    """The report with a proof of its claim from a dense relaxation, or with a note on how far that was tried.

    A claim asks for a proof and not for a hierarchy, so higher orders are tried too while they are cheap.
    """
    problem = report.problem
    zeros = [point.rational for point in incumbents.minimizers if point.exact and point.ceiling == 0]
    for d in range(report.order, report.order + (3 if problem.constraints else 1)):
        try:
            name, pattern = _larger_relaxation(hierarchy, d)
        except InputError:
            break
        if reliable_seconds(pattern) > PATIENT:
            break
        progress(f"{name}, d = {d}: proving the claim")
        search = IdentitySearch(pattern, initial_scale(problem, incumbents.x), budget)
        certificate = identities.in_double_precision(search, Fraction(0), zeros)
        if certificate := certificate or identities.in_high_precision(search, Fraction(0), PATIENT, zeros):
            return replace(report, certificate=certificate, certified=f"{name}, d = {d}")
        orders = f", up to d = {d}," if problem.constraints else ""
        report = replace(report, beyond=f"The {name} relaxation{orders} gave no proof of it.", beyond_order=d)
    return report


def _larger_relaxation(hierarchy: Hierarchy, d: int) -> tuple[str, Pattern]:
    """The name and the blocks of the dense relaxation of order d, within each clique of variables if there are any."""
    problem = hierarchy.problem
    if hierarchy.options.sparsity != "terms":
        options = Options(order=d, sparsity="variables", multilinear=hierarchy.options.multilinear)
        return "clique-wise dense", build(problem, options).patterns[-1]
    basis = hierarchy.dense_basis
    if d > hierarchy.order:
        basis = standard_basis(range(len(problem.variables)), d, hierarchy.binary)
    return "dense", symmetry_pattern(problem, d, basis, hierarchy.binary)


def _failure(report: BoundsReport, timed_out: bool) -> str:
    """A sentence that says why there is no certificate."""
    if report.best_bound is None:
        return "There is no finite bound to prove."
    if timed_out:
        return "The time limit ran out before an exact identity was found."
    if not flint.is_installed():
        return f"No exact identity was found in double precision. {flint.MISSING}"
    return "Rounding to an exact identity did not succeed."
