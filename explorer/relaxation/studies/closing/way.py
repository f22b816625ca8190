"""The search: try the cheapest promising move, keep it if it helps, and stop when a bound meets a point."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from explorer.algebra.errors import LimitError
from explorer.algebra.printing import counted, monomial_label
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import Level, Report
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.step import Step
from explorer.relaxation.results.tolerances import ACCEPTABLE
from explorer.relaxation.sdp.cost import duration
from explorer.relaxation.studies.closing import moves
from explorer.relaxation.studies.closing.chords import proposals
from explorer.relaxation.studies.closing.stage import Plan, Stage, beats
from explorer.relaxation.studies.one_bound import Outcome, confronted, solve_pattern
from explorer.relaxation.studies.proof import prove
from explorer.relaxation.studies.reports import are_equal, learnt, pattern_named
from explorer.relaxation.studies.trial import Progress, silent
from explorer.relaxation.verify.search import explore, widen
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.sparsity.pattern import Pattern

_PATIENCE, _LEAST_SECONDS = 12, 3.0
"""A relaxation may take this many times its estimate, or these seconds, before the search goes on without it."""
_MARGIN = 2
"""A relaxation is begun only if this many times its estimate is left, since a solver cannot stop at once."""
_FRUITLESS_ORDERS = 3
"""After this many relaxation orders without a gain, the search ends."""
_TIDYING_SECONDS = 4.0
"""What may be spent, once the best bound is known, on reaching it with smaller blocks."""
_PROOF_SECONDS = 10.0
"""What may be spent on a proof that was not asked for."""
_CHORD_TRIALS = 20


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
    ('no_bound', ('(1 + x)*(2 - x) >= 0',), -4.0)
    """
    search = _Search(hierarchy, settings, progress)
    yield search.closing()
    for _ in search.climb():
        yield search.closing()
    search.tidy()
    yield search.finished(dense, certificate)


class _Search:
    """The clock, the points and the stages of one search."""

    def __init__(self, hierarchy: Hierarchy, settings: Settings, progress: Progress) -> None:
        self._problem, self._settings, self._progress = hierarchy.problem, settings, progress
        self._deadline = time.monotonic() + settings.time_limit
        self._found, self._skipped = explore(hierarchy.problem), ""
        self._lacked_time = False
        plan = Plan(hierarchy.problem, hierarchy.options)
        first = self._outcome(plan.pattern, plan.change, self._share(plan))
        self._ray, self._stages = first.ray, [Stage(plan, first.bound)]
        self._tried, self._cut_short = [plan.pattern], [plan] * first.bound.timed_out

    def _share(self, plan: Plan) -> float:
        return max(_LEAST_SECONDS, _PATIENCE * plan.seconds, self._left / 10)

    @property
    def _left(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def _best(self) -> Stage:
        """The first of the best. A point that was found later may have overruled a bound."""
        best, *others = (replace(stage, bound=confronted(stage.bound, self._found)) for stage in self._stages)
        for stage in others:
            if beats(self._problem, stage.bound, best.bound) or (self._closes(stage) and not self._closes(best)):
                best = stage
        return best

    def _closes(self, stage: Stage) -> bool:
        bound, point = stage.bound, self._found.best
        is_sharp = (bound.error or 0) <= ACCEPTABLE * bound.size
        return bound.status == "infeasible" or bool(point and is_sharp and bound.meets(point.value, point.error))

    @property
    def _is_settled(self) -> bool:
        point = self._found.best
        is_refuted = self._problem.claim is not None and point is not None and (point.ceiling or 0) < 0
        return self._ray is not None or is_refuted or self._closes(self._best)

    def _outcome(self, pattern: Pattern, name: str, seconds: float) -> Outcome:
        settings = replace(self._settings, time_limit=max(0.05, min(seconds, self._left)))
        found = replace(self._found, fruitless=0)
        outcome = solve_pattern(pattern, settings, found, lambda text: self._progress(f"{name}: {text}"))
        self._found, self._lacked_time = outcome.found, self._lacked_time or outcome.bound.timed_out
        return outcome

    def _solved(self, plan: Plan) -> Stage | None:
        """None where the plan is nothing new, or out of reach."""
        if self._left <= 0:
            return None
        pattern = plan.pattern
        if any(pattern.problem == old.problem and are_equal(pattern, old) for old in self._tried):
            return None
        if _MARGIN * plan.seconds > self._left:
            cost = "be too large to solve" if plan.seconds == float("inf") else f"take about {duration(plan.seconds)}"
            self._lacked_time |= plan.seconds < float("inf")
            self._skipped = f"{plan.change} would {cost}, with a largest block of {pattern.largest:,}."
            return None
        self._tried.append(pattern)
        bound = self._outcome(pattern, plan.change, self._share(plan)).bound
        self._cut_short += [plan] * bound.timed_out
        return Stage(plan, bound)

    def climb(self) -> Iterator[None]:
        """Goes through the moves from the cheapest, and back to the cheapest after each one that is kept."""
        current, turns = self._stages[0], dict(moves.MOVES)
        while not self._is_settled and self._left > 0:
            move = next((move for move, left in turns.items() if left), None)
            if move is None or current.plan.hierarchy.order - self._best.plan.hierarchy.order > _FRUITLESS_ORDERS:
                break
            if move is moves.higher_order or (move is moves.violated_products and current.plan.seconds > 0.3):
                # The gap may be the point's, and another search costs less than a larger relaxation.
                self._found = widen(self._found, seed=len(self._tried))
            stage = None if self._is_settled else self._after(move, current)
            turns[move] = turns[move] - 1 if stage else 0
            if stage:
                self._stages.append(current := stage)
                turns = dict(moves.MOVES) if move in (moves.higher_order, moves.larger_basis) else turns
                yield
        yield from self._retried()

    def _retried(self) -> Iterator[None]:
        """With no move left, the time goes to the relaxations that were cut short."""
        for plan in self._cut_short[::-1]:
            if not self._is_settled and self._left > 2 * _LEAST_SECONDS:
                self._stages.append(Stage(plan, self._outcome(plan.pattern, plan.change, self._left).bound))
                yield

    def _after(self, move: moves.Move, current: Stage) -> Stage | None:
        """The stage that the move leads to, if it is worth keeping."""
        try:
            for plan in move(current):
                stage = self._solved(plan)
                if stage and (self._closes(stage) or beats(self._problem, stage.bound, current.bound)):
                    is_worth_pruning = self._closes(stage) or plan.seconds < 0.1
                    return self._smaller(stage, moves.pruned(stage)) if is_worth_pruning else stage
                if stage and (plan.prepares or (move is moves.maximal_extension and current.bound.value is None)):
                    return stage
                if move is not moves.maximal_extension or _MARGIN * plan.seconds <= self._left:
                    return None
        except LimitError as error:
            self._skipped = error.reason
        # Where the maximal extension is out of reach, single chords are not.
        is_open = move is moves.maximal_extension and current.plan.options.extension != "maximal"
        return self._with_chords(current, None, self._left / 2) if is_open else None

    def _smaller(self, stage: Stage, plan: Plan | None) -> Stage:
        """The plan's stage in its place, if that loses nothing."""
        other = self._solved(plan) if plan and stage.bound.seconds < min(2, self._left / 4) else None
        if other is None or beats(self._problem, stage.bound, other.bound):
            return stage
        return stage if self._closes(stage) and not self._closes(other) else other

    def tidy(self) -> None:
        """Where the maximal extension was the last move, a few chords may do the same with smaller blocks."""
        best = self._best
        parent, seconds = best.plan.parent, min(_TIDYING_SECONDS, self._left / 2)
        if not parent or best.plan.options != replace(parent.plan.options, extension="maximal", max_k=None, edits=()):
            return
        if best.plan.added == parent.plan.added and _CHORD_TRIALS * parent.bound.seconds < 4 * seconds:
            other = self._with_chords(parent, best, seconds)
            if (
                other
                and not beats(self._problem, best.bound, other.bound)
                and self._closes(other) >= self._closes(best)
            ):
                self._stages = [other if stage.plan is best.plan else stage for stage in self._stages]

    def _with_chords(self, start: Stage, goal: Stage | None, seconds: float) -> Stage | None:
        """Greedy: each round solves the most promising edits, and keeps the one that gains at the least block size."""
        until, problem, current = time.monotonic() + seconds, self._problem, start
        kept, largest = start.plan.options.edits, goal.plan.pattern.largest if goal else float("inf")

        def attempt(edits: tuple[str, ...]) -> Stage | None:
            plan = _edited(start, edits)
            try:
                return self._solved(plan) if time.monotonic() < until and plan.pattern.largest < largest else None
            except LimitError:
                return None

        def arrives(stage: Stage) -> bool:
            return self._closes(stage) or (goal is not None and not beats(problem, goal.bound, stage.bound))

        def rank(stage: Stage) -> tuple[float, ...]:
            # An edit that gains nothing yet may prepare one that does, so block size comes before gain.
            gain = problem.sign * (stage.bound.value or 0) if beats(problem, stage.bound, current.bound) else -1e308
            return not arrives(stage), stage.plan.pattern.largest, -gain, stage.plan.entries

        while current.bound.value is not None and not arrives(current):
            edits = proposals(current.plan.hierarchy, current.bound, start.plan.hierarchy.last_k)
            trials = []
            for edit in edits:
                trial = attempt((*current.plan.options.edits, edit.text(problem)))
                trials += [trial] if trial and trial.bound.value is not None else []
                if trial and arrives(trial) and trial.plan.pattern.largest == current.plan.pattern.largest:
                    break
            if not trials:
                break
            current = min(trials, key=rank)
        # Later edits often make earlier ones needless.
        for text in current.plan.options.edits[len(kept) : -1] if arrives(current) else ():
            shorter = attempt(tuple(other for other in current.plan.options.edits if other != text))
            if shorter and arrives(shorter) and shorter.plan.pattern.largest <= current.plan.pattern.largest:
                current = shorter
        return current if beats(problem, current.bound, start.bound) else None

    def closing(self) -> Closing:
        best = self._best
        start, *path = [replace(stage, bound=confronted(stage.bound, self._found)) for stage in best.path]
        hierarchy, steps = best.plan.hierarchy, tuple(stage.step(stage is path[-1]) for stage in path)
        report = replace(Report.of(hierarchy), settings=self._settings, steps=steps)
        report = learnt(report, f"k = {hierarchy.last_k}", Outcome(best.bound, self._found, self._ray))
        return Closing(hierarchy, report, start.step(False), self._is_settled)

    def finished(self, dense: bool, certificate: bool) -> Closing:
        """The best relaxation with its proof, and with its other bounds as far as the time allows."""
        closing, is_late = self.closing(), self._left <= 0
        hierarchy, report, last = closing.hierarchy, closing.report, self._best.bound
        if dense:
            report = self._with_dense(report, hierarchy)
        until = time.monotonic() + max(1.0, last.seconds)
        for k, pattern in enumerate(hierarchy.patterns[:-1], start=1):
            if (seconds := min(until, self._deadline) - time.monotonic()) > 0:
                outcome = self._outcome(pattern, f"k = {k}", seconds)
                report = report if outcome.bound.timed_out else learnt(report, f"k = {k}", outcome)
        if certificate or self._left > 0.1:
            seconds = min(self._left / 2, _PROOF_SECONDS)
            # A proof that was asked for is made even if the search took all the time.
            limit = replace(self._settings, time_limit=self._settings.time_limit if certificate else seconds)
            report = prove(report, hierarchy, limit, self._progress, is_asked=certificate, found=self._found)
        needs_time = not closing.is_closed and (is_late or self._lacked_time)
        return replace(closing, report=report, ending=self._ending(is_late), needs_time=needs_time)

    def _with_dense(self, report: Report, hierarchy: Hierarchy) -> Report:
        try:
            pattern = pattern_named(hierarchy, "dense")
        except LimitError as error:
            return replace(report, dense=Bound("too_large", reason=error.reason))
        is_same = are_equal(pattern, hierarchy.patterns[-1])
        outcome = (
            Outcome(self._best.bound, self._found, self._ray)
            if is_same
            else self._outcome(pattern, "dense", self._left)
        )
        return replace(learnt(report, "dense", outcome), dense_level=Level.dense(hierarchy))

    def _ending(self, is_late: bool) -> str:
        if self._ray:
            return "The problem is unbounded, so no relaxation has a bound."
        if self._best.bound.status == "infeasible":
            return "The problem is infeasible."
        if self._is_settled:
            return "The gap is closed." if self._closes(self._best) else "The claim is false."
        if is_late:
            return f"The gap is still open after {self._settings.time_limit:g} s. A longer time limit may close it."
        if self._skipped:
            return f"The gap is still open. {self._skipped}"
        return (
            "The gap is still open, and no move that keeps the problem as it is would narrow it."
            if not self._problem.constraints
            else "The gap is still open: higher relaxation orders have stopped narrowing it."
        )


def _edited(start: Stage, edits: tuple[str, ...]) -> Plan:
    problem = start.plan.hierarchy.problem
    new = [Edit.read(text, problem) for text in edits[len(start.plan.options.edits) :]]
    names = ["{" + ", ".join(monomial_label(m, problem.variables) for m in edit.monomials) + "}" for edit in new]
    chords = sum(len(edit.monomials) == 2 for edit in new)
    kinds = [counted(count, noun) for count, noun in ((chords, "chord"), (len(new) - chords, "merge")) if count]
    change = "Adding " + " and ".join(kinds) + (f": {', '.join(names)}" if sum(map(len, names)) <= 50 else "")
    why = "Entries that stand for one moment disagreed most there, and now they lie in one block."
    return start.then(change, why, replace(start.plan.options, edits=edits))
