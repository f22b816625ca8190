"""The rounds of Refine: solve, join the worst conflicts that fit under a cap on the blocks, and solve again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from explorer.algebra.errors import LimitError
from explorer.algebra.printing import counted
from explorer.relaxation.solvers.budget import BRIEF, Budget
from explorer.relaxation.studies.closing.editing import edited, options_at
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.relaxation.studies.conflicts.choice import EdgeChoice, choose_edges
from explorer.relaxation.studies.conflicts.detection import MomentCells, find_conflicts
from explorer.relaxation.studies.conflicts.matrices import SolvedMatrices

Ending = Literal["met", "goal", "no_conflict", "time", "unsolved", "limit"]

_LEAST_BATCH, _BATCH_PER_ROW, _BATCH_GROWTH = 4, 0.5, 1.3
"""How many conflicts a round joins: at first so many for each row of the largest block, and then ever more."""
_LEAST_GAIN = 0.15
"""A round has stalled if it closes a smaller share of the gap."""
_STALLS = 2
"""After this many stalled rounds in a row, the blocks may grow by one."""
_FAILURES = 3
"""It gives up after this many rounds without a value."""
_NEGLIGIBLE_GAP = 1e-6
"""A gap below this share of the bound's size may be the solver's doing, and is worth no edge."""
_SMALL_GRAPH = 100
"""Only up to this many nodes is the relaxation with every edge built, to see whether it is cheap."""


class Refinement:
    """Adds edges to the last sparse order of `start`, which has a value, until `budget` is spent.

    `goal` is the relaxation with every edge, if that has been solved. No round can pass its bound.
    It ends once the gap is small enough for a proof to call it closed, unless it is to `reach_dense`. Quick rounds
    then go on until the bound equals the best point's value, so that no dense bound could be told from it.
    """

    def __init__(
        self,
        state: SearchState,
        start: SolvedStage,
        budget: Budget,
        goal: SolvedStage | None = None,
        *,
        reach_dense: bool = False,
    ) -> None:
        self.state, self.start, self.budget, self.goal = state, start, budget, goal
        self._reach_dense = reach_dense
        self.latest = start
        self.ending: Ending | None = None
        self._options = options_at(start.proposal.hierarchy, start.proposal.hierarchy.last_k)
        self._cap = start.proposal.pattern.largest
        self._batch = max(_LEAST_BATCH, _BATCH_PER_ROW * self._cap)
        self._stalls = self._failures = 0
        self._has_tried_goal = goal is not None

    @property
    def best(self) -> SolvedStage:
        """The first round that has the best bound, or else the start."""
        best = self.start
        for stage in self.latest.path[len(self.start.path) :]:
            if self.state.is_better(self.state.tested(stage), self.state.tested(best)):
                best = stage
        return best

    def rounds(self) -> Iterator[SolvedStage]:
        """Yields each round as it is solved. When it is exhausted, `ending` says why."""
        while self.ending is None:
            if self._is_close_enough(self.latest):
                self.ending = "met"
            elif self.goal and not self.state.is_better(self.goal, self.latest):
                self.ending = "goal"
            elif not self.budget.has_room_for(self.latest.work):
                self.ending = "time"
            elif stage := self._next_round():
                yield stage
        if self.ending == "no_conflict":
            # Moments without conflicts are those of the dense relaxation, and may show a better point.
            self.state.search_from(self.latest)
            if self.state.closes(self.latest):
                self.ending = "met"

    def _is_close_enough(self, stage: SolvedStage) -> bool:
        """Whether the stage's bound is so near the best point that no further round is worth its work."""
        if not self.state.closes(stage):
            return False
        bound, point = stage.bound, self.state.found.best
        if not self._reach_dense or stage.work > BRIEF or bound.value is None or point is None:
            return True
        return bound.meets(point.value, point.error + _NEGLIGIBLE_GAP * bound.size)

    def _next_round(self) -> SolvedStage | None:
        """Solves the next round and returns it. It returns None if there is no next round, or that has no value."""
        try:
            proposal = self._propose()
        except LimitError:
            self.ending = "limit"
            return None
        if proposal is None:
            self.ending = "no_conflict"
            return None
        stage = self.state.solve_edited(proposal, self.budget)
        self._batch *= _BATCH_GROWTH
        if stage.bound.value is None:
            # Another set of edges is often easier on the solver, and a larger batch gives one.
            self._failures += 1
            self._batch *= _BATCH_GROWTH
            if stage.bound.timed_out:
                self.ending = "time"
            elif self._failures == _FAILURES:
                self.ending = "unsolved"
            return None
        has_stalled = self._has_stalled(stage)
        self.latest = stage
        if has_stalled:
            self._stalls += 1
            self._doubt_the_gap()
        else:
            self._stalls = 0
        return stage

    def _propose(self) -> Proposal | None:
        """The next round, or None if no conflict is left that an edit could join."""
        hierarchy = self.latest.proposal.hierarchy
        cells = MomentCells(SolvedMatrices(hierarchy, hierarchy.last_k, self.latest.bound, self.state.found.x))
        if not (conflicts := find_conflicts(cells)):
            return None
        known = self._options.edits if self.latest is self.start else hierarchy.options.edits
        while True:
            choice = choose_edges(cells, conflicts, self._cap, round(self._batch))
            new = [text for edit in choice.edits if (text := edit.text(hierarchy.problem)) not in known]
            if not choice.is_held_back or (new and self._stalls < _STALLS):
                break
            self._cap += 1
            self._stalls = 0
        if not new:
            return None
        options = replace(self._options, edits=(*known, *new))
        number = len(self.latest.path) - len(self.start.path) + 1
        return edited(self.latest, f"Round {number}: {counted(len(new), 'edit')}", self._reason(choice), options)

    def _reason(self, choice: EdgeChoice) -> str:
        """The sentence that says which conflicts a round joined."""
        subject = choice.joined[0].subject(self.latest.proposal.hierarchy.problem)
        if len(choice.joined) == 1:
            return f"The cells of {subject} disagreed, and now lie in blocks."
        others = counted(len(choice.joined) - 1, "other product")
        return f"The cells of {subject} and of {others} disagreed, and now lie in blocks."

    def _has_stalled(self, stage: SolvedStage) -> bool:
        """Whether the new stage gains nothing, or only a small share of the gap to the goal or the best point."""
        before, after, point = self.latest.bound.value, stage.bound.value, self.state.found.best
        target = point.value if point else None
        if self.goal:
            target = self.goal.bound.value
        if before is None or after is None or not self.state.is_better(stage, self.latest):
            return True
        return target is not None and abs(after - before) < _LEAST_GAIN * abs(target - before)

    def _doubt_the_gap(self) -> None:
        """Tests whether any edge can help, after a round has stalled.

        It seeks a better point, since the best one may not be optimal. And if that is quick, it solves the relaxation
        with every edge as the goal, since the dense bound may be weak too.
        """
        self.state.search_from(self.latest)
        largest_graph = max(len(graph.nodes) for graph in self.start.proposal.hierarchy.graphs)
        if self._has_tried_goal or self.state.closes(self.latest) or largest_graph > _SMALL_GRAPH:
            return
        options = replace(self._options, extension="maximal", max_k=None)
        try:
            proposal = edited(self.start, "With every edge", "", options)
        except LimitError:
            return
        if proposal.cautious_seconds <= max(BRIEF, self.budget.work_done):
            self._has_tried_goal = True
            goal = self.state.solve_edited(proposal, self.budget)
            self.goal = None if goal.bound.value is None else goal
