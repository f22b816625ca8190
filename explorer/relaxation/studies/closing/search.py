"""The loop that closes a gap: take the next candidate from one queue, until a bound meets a feasible point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from explorer.algebra.errors import LimitError
from explorer.relaxation.solvers.budget import BRIEF
from explorer.relaxation.studies.closing.candidates import Candidate, first_candidates
from explorer.relaxation.studies.closing.history import History
from explorer.relaxation.studies.closing.policy import choose_next
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState


class GapSearch:
    """A search from the relaxation `start`. The candidates in `extra` join the usual moves and routes."""

    def __init__(self, start: Proposal, state: SearchState, extra: Sequence[Candidate] = ()) -> None:
        if start.seconds > BRIEF and start.hierarchy.last_k > 1:
            start = replace(start, options=replace(start.options, max_k=1), change=f"{start.change}, at k = 1")
        self.history = History(state, start)
        self.queue = [*first_candidates(self.history), *extra]
        self.out_of_reach: Candidate | None = None
        """The candidate whose turn had come when the search stopped, since it would have outlasted the time limit."""

    def run(self) -> Iterator[SolvedStage]:
        """Yields each stage that is kept. It ends when the gap is closed, or the candidates or the time run out."""
        history, budget = self.history, self.history.state.budget
        while not history.is_settled and not budget.is_spent:
            offers = [candidate.offer(history) for candidate in self.queue]
            place = choose_next(offers, history.state.planned_seconds / 2)
            if place is None or (offer := offers[place]) is None:
                return
            if not budget.has_room_for(offer.least_seconds):
                self.out_of_reach = self.queue[place]
                return
            candidate = self.queue.pop(place)
            try:
                stage, follow_ups = candidate.take(history)
            except LimitError as error:
                history.limit_reason = error.reason
                continue
            self.queue[:0] = follow_ups
            if stage and candidate.keeps(stage, history):
                history.keep(stage)
                self.queue[:0] = candidate.go_on_from(stage, history)
                yield stage
