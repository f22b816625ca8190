"""Solves a whole hierarchy: one bound after another, and then the proof."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from explorer.algebra.errors import LimitError
from explorer.relaxation.bounding.one_bound import Outcome, outcomes
from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.proving.certificates import Effort
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import Level, RelaxationName, relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.conflicts.diagnosis import is_cheap_to_diagnose, with_diagnosis
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, pattern_named, record_dense, record_outcome
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.pattern import Pattern


def solve_hierarchy(
    hierarchy: Hierarchy,
    settings: Settings,
    dense: bool = False,
    progress: Progress = silent,
    *,
    incumbents: Incumbents | None = None,
    proof: Effort | Literal["none"] = "cheap",
    until_met: bool = False,
    up_to: int | None = None,
    diagnose: bool = True,
) -> Iterator[BoundsReport]:
    """Yields the report whenever there is more to say. Only the last one is final.

    The first checked bound comes before the search for feasible points, and the proof comes last. `dense` adds the
    dense relaxation, `progress` is told each step in words, and `incumbents` holds known feasible points.
    A `proof` that was asked for may take the whole time limit once more.

    No sparse order above `up_to` is solved. With `until_met`, none is solved after one whose bound meets a point:
    those levels have that bound too, and are marked as not needed. With `diagnose`, each bound is followed by its
    conflicts and ranks, if those are cheap to find.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> first, *_, last = solve_hierarchy(build(parse("x^4 - 2*x^2")), Settings())
    >>> round(first.best_bound.value, 6), first.proved, last.proved
    (-1.0, None, Fraction(-1, 1))
    """
    run = _Run(hierarchy, settings, progress, incumbents, until_met, diagnose and is_cheap_to_diagnose(hierarchy))
    waiting = [level.k for level in run.report.levels[:up_to]]
    while waiting and not run.is_finished:
        yield from run.solve(waiting.pop(0))
    if dense:
        yield from run.solve("dense")
    yield from run.prove(proof)
    # The attempt at a proof may have corrected the bound or failed, and then a higher order can still help.
    if waiting and not run.is_finished:
        for k in waiting:
            yield from run.solve(k)
        yield from run.prove(proof)


class _Run:
    """Solves the relaxations of one hierarchy, and holds the report and the feasible points so far."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        settings: Settings,
        progress: Progress,
        incumbents: Incumbents | None,
        until_met: bool,
        diagnose: bool,
    ) -> None:
        self.report = replace(BoundsReport.of(hierarchy), settings=settings)
        self._hierarchy, self._settings, self._progress = hierarchy, settings, progress
        self._incumbents, self._until_met, self._diagnose = incumbents, until_met, diagnose

    @property
    def is_finished(self) -> bool:
        """Whether the run was to stop once a bound meets a point, and one does."""
        return self._until_met and _gapless_level(self.report) is not None

    def solve(self, name: RelaxationName) -> Iterator[BoundsReport]:
        """Solves the named relaxation, and yields the report after each outcome and after the diagnosis."""
        try:
            pattern = pattern_named(self._hierarchy, name)
        except LimitError as error:
            yield self._update(replace(self.report, dense=Bound("too_large", reason=error.reason)))
            return
        for outcome in self._outcomes(name, pattern):
            self._incumbents = outcome.incumbents
            if name == "dense":
                yield self._update(record_dense(self.report, self._hierarchy, outcome))
            else:
                yield self._update(record_outcome(self.report, name, outcome))
        if self._diagnose:
            yield self._update(with_diagnosis(self.report, self._hierarchy))

    def prove(self, effort: Effort | Literal["none"]) -> Iterator[BoundsReport]:
        """Seeks a proof with this effort, and yields the report with it."""
        if effort != "none":
            arguments = self.report, self._hierarchy, self._settings, self._progress
            report = prove(*arguments, effort=effort, incumbents=self._incumbents)
            yield self._update(with_diagnosis(report, self._hierarchy) if self._diagnose else report)

    def _outcomes(self, name: RelaxationName, pattern: Pattern) -> Iterable[Outcome]:
        """The outcomes of this relaxation. One that has the blocks of an earlier one is not solved again."""
        for other, bound in self.report.bounds.items():
            if self._incumbents and are_equal(pattern, pattern_named(self._hierarchy, other)):
                return [Outcome(replace(bound, seconds=0.0), self._incumbents, self.report.ray)]
        label = relaxation_label(name)
        return outcomes(pattern, self._settings, self._incumbents, lambda text: self._progress(f"{label}: {text}"))

    def _update(self, report: BoundsReport) -> BoundsReport:
        """Stores the report, and returns it as it is to be shown."""
        self.report = report
        return with_unneeded_levels(report) if self._until_met else report


def _gapless_level(report: BoundsReport) -> Level | None:
    """The first sparse order whose bound meets a point, or None. It is None too if a proof was sought in vain."""
    if report.proof_failure or (report.claim == "open" and report.beyond):
        return None
    return next((level for level in report.levels if report.optimum.meets_point(level.bound)), None)


def with_unneeded_levels(report: BoundsReport) -> BoundsReport:
    """The report in which the unsolved orders after one that meets a point have that order's bound.

    That is right since the bounds rise with k and never pass a point. Those orders are marked as not needed.
    """
    gapless = _gapless_level(report)
    if gapless is None or gapless.bound is None:
        return report
    reason = f"Not solved, since the bound at k = {gapless.k} meets a feasible point and so no higher order can differ."
    implied = replace(gapless.bound, reason=reason, seconds=0.0, blocks=(), multipliers=())
    levels = (level if level.bound else replace(level, bound=implied, is_needed=False) for level in report.levels)
    return replace(report, levels=tuple(levels))
