"""Solves a whole hierarchy, one bound after another."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from explorer.algebra.errors import LimitError
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import Level, Report
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.certificate import certify
from explorer.relaxation.studies.one_bound import Solver
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.pattern import Pattern
from explorer.sparsity.symmetry import symmetry_pattern

Progress = Callable[[str], None]


class Run:
    def __init__(self, hierarchy: Hierarchy, settings: Settings, progress: Progress = lambda _: None) -> None:
        self.hierarchy = hierarchy
        self.report = Report.of(hierarchy)
        self._stage = ""
        self.solver = Solver(hierarchy.problem, settings, lambda text: progress(f"{self._stage}: {text}"))
        self._patterns: dict[str, Pattern] = {}

    def solve(self, dense: bool) -> Iterator[Report]:
        """Yields the report after each bound."""
        for position, pattern in enumerate(self.hierarchy.patterns):
            levels = list(self.report.levels)
            levels[position] = replace(levels[position], bound=self._bound(f"k = {position + 1}", pattern))
            yield self._publish(replace(self.report, levels=tuple(levels)))
        if dense:
            yield self._publish(self._with_dense())
        if self.report.best_bound and self.report.levels[-1].moments <= 100:
            yield self.prove()

    def prove(self) -> Report:
        """Adds a certificate for the best bound that can be rounded."""
        report, sign = self.report, self.report.problem.sign
        bounds = {f"k = {level.k}": level.bound for level in report.levels} | {"dense": report.dense}
        left = {name: bound for name, bound in bounds.items() if bound and bound.value is not None}
        failure = (
            "Rounding to rationals did not succeed. That happens when no Gram matrix is positive definite; "
            "a ball constraint often helps."
            if left
            else "There is no finite bound to prove."
        )
        while left:
            best = max(left.values(), key=lambda bound: sign * (bound.value or 0))
            # Of equal bounds, the first has the smallest blocks.
            self._stage = next(name for name, bound in left.items() if bound.meets(best.value, best.error))
            if certificate := certify(self.solver, self._patterns[self._stage], left.pop(self._stage)):
                return self._publish(replace(report, certificate=certificate, certified=self._stage))
        return self._publish(replace(report, certified=failure))

    def _bound(self, stage: str, pattern: Pattern) -> Bound:
        self._stage, self._patterns[stage] = stage, pattern
        return self.solver.bound(pattern)

    def _with_dense(self) -> Report:
        problem, order = self.hierarchy.problem, self.hierarchy.order
        try:
            basis = self.hierarchy.dense_basis
            pattern = symmetry_pattern(problem, order, basis)
        except LimitError as error:
            return replace(self.report, dense=Bound("too_large", reason=error.reason))
        level = Level.dense(self.hierarchy)
        bound = self._bound("dense", pattern)
        if bound.status == "optimal" and len(pattern.blocks) > level.count:
            note = f"Solved through its sign-symmetry blocks (largest {pattern.largest}), which is exact."
            bound = replace(bound, reason=note)
        return replace(self.report, dense=bound, dense_level=level)

    def _publish(self, report: Report) -> Report:
        solver, point = self.solver, self.solver.search.best
        if point and point.exact:
            x = tuple(Fraction(repr(coordinate)) for coordinate in point.x.values())
            point = replace(point, rational=x, ceiling=report.problem.minimized.at(x))
        self.report = replace(
            report,
            levels=tuple(
                replace(level, bound=level.bound and solver.confronted(level.bound)) for level in report.levels
            ),
            dense=report.dense and solver.confronted(report.dense),
            ray=solver.ray,
            best_point=None if solver.ray else point,
        )
        return self.report
