"""Solves a whole hierarchy: one bound after another, and then the proof."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from explorer.algebra.errors import LimitError
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import Level
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.one_bound import Outcome, outcomes
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, pattern_named, record_outcome
from explorer.relaxation.studies.trial import Progress, silent
from explorer.sparsity.hierarchy import Hierarchy


def solve_hierarchy(
    hierarchy: Hierarchy,
    settings: Settings,
    dense: bool = False,
    progress: Progress = silent,
    *,
    incumbents: Incumbents | None = None,
    proof: Literal["none", "cheap", "asked"] = "cheap",
) -> Iterator[Report]:
    """Yields the report whenever there is more to say. Only the last one is final.

    The first checked bound comes before the search for feasible points, and the proof comes last. `dense` adds the
    dense relaxation, `progress` is told each step in words, and `incumbents` holds known feasible points.
    A `proof` that was asked for may take the whole time limit once more.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> first, *_, last = solve_hierarchy(build(parse("x^4 - 2*x^2")), Settings())
    >>> round(first.best_bound.value, 6), first.proved, last.proved
    (-1.0, None, Fraction(-1, 1))
    """
    report = replace(Report.of(hierarchy), settings=settings)
    names = [f"k = {level.k}" for level in report.levels]
    for name in [*names, "dense"] if dense else names:
        try:
            pattern = pattern_named(hierarchy, name)
        except LimitError as error:
            yield (report := replace(report, dense=Bound("too_large", reason=error.reason)))
            break

        def staged(text: str, name: str = name) -> None:
            progress(f"{name}: {text}")

        same = [bound for other, bound in report.bounds.items() if are_equal(pattern, pattern_named(hierarchy, other))]
        reused = [Outcome(replace(same[0], seconds=0.0), incumbents, report.ray)] if same and incumbents else []
        for outcome in reused or outcomes(pattern, settings, incumbents, staged):
            incumbents = outcome.incumbents
            report = record_outcome(report, name, outcome)
            if name == "dense":
                report = _with_dense_sizes(report, hierarchy)
            yield report
    if proof != "none":
        yield prove(report, hierarchy, settings, progress, is_asked=proof == "asked", incumbents=incumbents)


def _with_dense_sizes(report: Report, hierarchy: Hierarchy) -> Report:
    level, pattern, bound = Level.dense(hierarchy), pattern_named(hierarchy, "dense"), report.dense
    if bound and bound.status == "optimal" and len(pattern.blocks) > level.count:
        note = f"Solved through its sign-symmetry blocks (largest {pattern.largest}), which is exact."
        bound = replace(bound, reason=note)
    return replace(report, dense=bound, dense_level=level)
