"""The search: try the cheapest promising move, keep it if it helps, and stop when a bound meets a point."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from explorer.algebra.errors import LimitError
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.findings import Level
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.step import Step
from explorer.relaxation.studies.closing import confinement, moves
from explorer.relaxation.studies.closing.chords import with_chords
from explorer.relaxation.studies.closing.ledger import LEAST_SECONDS, Ledger
from explorer.relaxation.studies.closing.stage import Plan, Stage
from explorer.relaxation.studies.one_bound import Outcome
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, learnt, pattern_named
from explorer.relaxation.studies.trial import Progress, silent
from explorer.sparsity.hierarchy import Hierarchy

_FRUITLESS_ORDERS = 3
"""After this many relaxation orders without a gain, the search ends."""
_TIDYING_SECONDS = 1.5
"""What may be spent, by the estimates, on reaching the best bound with smaller blocks."""
_PROOF_SECONDS = 10.0
"""What may be spent on a proof that was not asked for."""
_SLOW_SECONDS = 0.3


@dataclass(frozen=True)
class Closing:
    """The best relaxation so far. Its report's `steps` lead to it from `start`."""

    hierarchy: Hierarchy = field(repr=False)
    report: Report
    start: Step
    is_closed: bool
    ending: str = ""
    """Why the search ended; empty while it goes on."""
    needs_time: bool = False


def close_gap(
    hierarchy: Hierarchy,
    settings: Settings,
    progress: Progress = silent,
    *,
    dense: bool = False,
    certificate: bool = False,
) -> Iterator[Closing]:
    """Strengthens the relaxation until a bound meets a point, or `settings.time_limit` is spent in all.

    Yields after each gain; the last value is final, and holds the proof where one is cheap or is asked for.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> *_, last = close_gap(build(parse("minimize -x^2 subject to -1 <= x <= 2")), Settings())
    >>> last.start.bound.status, last.report.steps[0].constraints, round(last.report.best_bound.value, 5)
    ('no_bound', ('(x + 1)*(2 - x) >= 0',), -4.0)
    """
    search = _Search(moves.first(hierarchy.problem, hierarchy.options), Ledger(hierarchy.problem, settings, progress))
    yield search.closing()
    while True:
        for _ in search.climb():
            yield search.closing()
        search.tidy()
        was_settled, closing = search.is_settled, search.finished(dense, certificate)
        # Proving can bring a better point to light, and so open the gap again.
        if closing.is_closed or not was_settled:
            yield closing
            return


class _Search:
    def __init__(self, start: Plan, ledger: Ledger, may_confine: bool = True) -> None:
        self._ledger, self._may_confine = ledger, may_confine
        self._current = ledger.solve(start)
        self._stages, self._turns = [self._current], dict(moves.MOVES)

    @property
    def best(self) -> Stage:
        """The first of the best."""
        best, *others = map(self._ledger.tested, self._stages)
        for stage in others:
            best = stage if self._ledger.is_better(stage, best) else best
        return best

    @property
    def is_settled(self) -> bool:
        ledger, point = self._ledger, self._ledger.found.best
        is_refuted = ledger.problem.claim is not None and point is not None and (point.ceiling or 0) < 0
        return ledger.ray is not None or is_refuted or ledger.closes(self.best)

    def climb(self) -> Iterator[None]:
        """Goes through the moves from the cheapest, and starts over on each new basis. Yields when one is kept."""
        ledger = self._ledger
        while not self.is_settled and ledger.left > 0:
            move, plan = next((move for move, left in self._turns.items() if left), None), self._current.plan
            if move is None or plan.hierarchy.order - self.best.plan.hierarchy.order > _FRUITLESS_ORDERS:
                break
            if move is moves.higher_order or (move is moves.violated_products and plan.seconds > _SLOW_SECONDS):
                # The gap may be the point's, and another search costs less than a larger relaxation.
                ledger.search_again()
            if move in (moves.larger_basis, moves.higher_order) and plan.hierarchy.order > 1:
                yield from self._confined()
            stage = None if self.is_settled else self._after(move)
            self._turns[move] = self._turns[move] - 1 if stage else 0
            if stage:
                self._current = stage
                self._stages.append(stage)
                self._turns = dict(moves.MOVES) if move in (moves.higher_order, moves.larger_basis) else self._turns
                yield
        yield from self._confined()
        # With no move left, the time goes to the relaxations that were cut short.
        while ledger.cut_short and not self.is_settled and ledger.left > 2 * LEAST_SECONDS:
            self._stages.append(ledger.solve(ledger.cut_short.pop(), ledger.left))
            yield

    def _after(self, move: moves.Move) -> Stage | None:
        """The stage that the move leads to, if it is worth keeping."""
        ledger, current = self._ledger, self._current
        is_maximal = move is moves.maximal_extension
        try:
            if (plan := move(current)) is None:
                return None
            stage = ledger.attempt(plan)
            if stage and ledger.is_better(stage, ledger.tested(current)):
                return self._pruned(stage)
            if stage and (plan.prepares or (is_maximal and current.bound.value is None)):
                return stage
            if stage or ledger.affords(plan):
                return None
        except LimitError as error:
            ledger.skipped = error.reason
        # Where the maximal extension is out of reach, single chords are not.
        return with_chords(ledger, current, None, math.inf) if is_maximal else None

    def _pruned(self, stage: Stage) -> Stage:
        is_worthwhile = stage.plan.seconds < _SLOW_SECONDS and self._ledger.left > 4 * stage.bound.seconds
        other = self._ledger.attempt(plan) if is_worthwhile and (plan := moves.pruned(stage)) else None
        return other if other and not self._ledger.is_better(stage, other) else stage

    def _confined(self) -> Iterator[None]:
        """Once, where the variables are unbounded: a search of its own among the points that could be optimal."""
        ledger, start = self._ledger, self._stages[0]
        if not self._may_confine or self.is_settled or ledger.left < LEAST_SECONDS or not ledger.found.best:
            return
        self._may_confine = False
        if not (cut := confinement.cut(ledger.problem, ledger.found.best)):
            return
        settings = replace(ledger.settings, time_limit=0.7 * ledger.left)
        inner_ledger = Ledger(cut.problem, settings, lambda text: ledger.progress(f"Near the best value: {text}"))
        inner_ledger.learn(ledger.found.distinct)
        inner = _Search(moves.first(cut.problem, start.plan.options), inner_ledger, may_confine=False)
        list(inner.climb())
        report = inner.closing().report
        if not (report.best_bound and report.is_proved(report.best_bound)):
            report = inner.finished(False, False).report
        ledger.learn(report.minimizers)
        if plan := confinement.carried_over(start, cut, report):
            self._stages.append(ledger.solve(plan))
            yield

    def tidy(self) -> None:
        """Where the maximal extension was the last move, a few chords may do the same with smaller blocks."""
        best = self.best
        parent = best.plan.parent
        if parent and (plan := moves.maximal_extension(parent)) and plan.options == best.plan.options:
            other = with_chords(self._ledger, parent, best, _TIDYING_SECONDS / parent.plan.seconds)
            if other and not self._ledger.is_better(best, other):
                self._stages = [other if stage.plan is best.plan else stage for stage in self._stages]

    def closing(self) -> Closing:
        ledger, best = self._ledger, self.best
        start, *path = map(ledger.tested, best.path)
        hierarchy, steps = best.plan.hierarchy, tuple(stage.step(stage is path[-1]) for stage in path)
        report = replace(Report.of(hierarchy), settings=ledger.settings, steps=steps)
        report = learnt(report, f"k = {hierarchy.last_k}", Outcome(best.bound, ledger.found, ledger.ray))
        return Closing(hierarchy, report, start.step(False), self.is_settled)

    def finished(self, dense: bool, certificate: bool) -> Closing:
        """The best relaxation with its proof, and with its other bounds as far as the time allows."""
        ledger, best = self._ledger, self.best
        is_late, hierarchy, report = ledger.left <= 0, best.plan.hierarchy, self.closing().report
        if dense:
            report = self._with_dense(report, hierarchy)
        reserve = max(0.0, ledger.left - max(LEAST_SECONDS, best.bound.seconds))
        for k, pattern in enumerate(hierarchy.patterns[:-1], start=1):
            if ledger.left > reserve:
                outcome = ledger.outcome(pattern, f"k = {k}", ledger.left - reserve)
                report = report if outcome.bound.timed_out else learnt(report, f"k = {k}", outcome)
        # A proof that was asked for is made even if the search took all the time.
        seconds = ledger.settings.time_limit if certificate else min(ledger.left / 2, _PROOF_SECONDS)
        if seconds > 0:
            limit = replace(ledger.settings, time_limit=seconds)
            report = prove(report, hierarchy, limit, ledger.progress, is_asked=certificate, found=ledger.found)
        ledger.learn(report.minimizers)
        final = Stage(best.plan, report.levels[-1].bound or best.bound)
        self._stages = [final if stage.plan is best.plan else stage for stage in self._stages]
        start, *path = map(ledger.tested, final.path)
        report = replace(report, steps=tuple(stage.step(stage is path[-1]) for stage in path))
        needs_time = not self.is_settled and (is_late or ledger.lacked_time)
        return Closing(hierarchy, report, start.step(False), self.is_settled, self._ending(is_late), needs_time)

    def _with_dense(self, report: Report, hierarchy: Hierarchy) -> Report:
        ledger = self._ledger
        try:
            pattern = pattern_named(hierarchy, "dense")
        except LimitError as error:
            return replace(report, dense=Bound("too_large", reason=error.reason))
        if are_equal(pattern, hierarchy.patterns[-1]):
            outcome = Outcome(self.best.bound, ledger.found, ledger.ray)
        else:
            outcome = ledger.outcome(pattern, "dense", ledger.left)
        return replace(learnt(report, "dense", outcome), dense_level=Level.dense(hierarchy))

    def _ending(self, is_late: bool) -> str:
        ledger, best = self._ledger, self.best
        if ledger.ray:
            return "The problem is unbounded, so no relaxation has a bound."
        if best.bound.status == "infeasible":
            return "There is no gap to close: the problem is infeasible."
        if self.is_settled:
            return "The gap is closed." if ledger.closes(best) else "There is no gap to close: the claim is false."
        if is_late:
            return f"The gap is still open after {ledger.settings.time_limit:g} s. A longer time limit may close it."
        if ledger.skipped:
            return f"The gap is still open. {ledger.skipped}"
        if ledger.problem.constraints:
            return "The gap is still open: higher relaxation orders have stopped narrowing it."
        return "The gap is still open, and no move that keeps the problem as it is would narrow it."
