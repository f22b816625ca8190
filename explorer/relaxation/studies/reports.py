"""Puts what each solve teaches into the report."""

from dataclasses import replace
from functools import lru_cache

from explorer.algebra.problem import Problem
from explorer.relaxation.bounding.choice import check_against_point
from explorer.relaxation.bounding.one_bound import Outcome
from explorer.relaxation.certify.attainment import prove_attainment
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.proving.counterexample import find_counterexample
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import Level, RelaxationName, relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.pattern import Pattern
from explorer.sparsity.symmetry import symmetry_pattern


@lru_cache(maxsize=1)
def _dense(hierarchy: Hierarchy) -> Pattern:
    """The blocks of the hierarchy's dense relaxation, split by its sign symmetries."""
    return symmetry_pattern(hierarchy.problem, hierarchy.order, hierarchy.dense_basis, hierarchy.binary)


def pattern_named(hierarchy: Hierarchy, name: RelaxationName) -> Pattern:
    """The blocks of that relaxation. The dense one is split by its sign symmetries, which is exact."""
    return _dense(hierarchy) if name == "dense" else hierarchy.patterns[name - 1]


def are_equal(a: Pattern, b: Pattern) -> bool:
    """Whether two patterns have the same blocks and the same multipliers."""
    return len(a.blocks) == len(b.blocks) and set(a.blocks) == set(b.blocks) and a.multipliers == b.multipliers


def _with_bounds(report: BoundsReport, bounds: dict[RelaxationName, Bound]) -> BoundsReport:
    """The report with these bounds in the place of those of the same names."""
    levels = tuple(replace(level, bound=bounds.get(level.k, level.bound)) for level in report.levels)
    return replace(report, levels=levels, dense=bounds.get("dense", report.dense))


def record_outcome(report: BoundsReport, name: RelaxationName, outcome: Outcome) -> BoundsReport:
    """The report with this outcome for the named relaxation, and for any equal one that shared its earlier bound.

    Every bound is checked again against the best point, which may be new.
    """
    (bound, incumbents, ray), old = outcome, report.bounds.get(name)
    reused = {other: bound for other, one in report.bounds.items() if old and old.blocks and one.blocks is old.blocks}
    bounds = report.bounds | reused | {name: bound}
    report = _with_bounds(report, {other: check_against_point(one, incumbents) for other, one in bounds.items()})
    if bound.certificate and not (report.certificate and report.certificate.bound is None):
        report = replace(report, certificate=bound.certificate, certified=relaxation_label(name))
    report = replace(report, counterexample=find_counterexample(incumbents.problem, incumbents.best, ray))
    if ray:
        return replace(report, ray=ray, best_point=None, minimizers=(), attainment=None)
    if incumbents.best and incumbents.best is not report.best_point:
        report = replace(report, attainment=report.attainment or prove_attainment(incumbents.problem, incumbents.best))
    is_confined = _is_confined(incumbents.problem)
    return replace(
        report, ray=None, best_point=incumbents.best, minimizers=incumbents.minimizers, is_confined=is_confined
    )


def record_dense(report: BoundsReport, hierarchy: Hierarchy, outcome: Outcome) -> BoundsReport:
    """The report with this outcome for the hierarchy's dense relaxation, and with that relaxation's sizes."""
    level, pattern, bound = Level.dense(hierarchy), pattern_named(hierarchy, "dense"), outcome.bound
    if bound.status == "optimal" and len(pattern.blocks) > level.count:
        note = f"Solved through its sign-symmetry blocks (largest {pattern.largest}), which is exact."
        outcome = outcome._replace(bound=replace(bound, reason=note))
    return replace(record_outcome(report, "dense", outcome), dense_level=level)


def _is_confined(problem: Problem) -> bool:
    """Whether the constraints are known to bound every variable on both sides."""
    return all(low is not None and high is not None for low, high in enclosure(problem))
