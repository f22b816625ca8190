"""The search that Refine or Close the gap has started, and how its result becomes the current relaxation.

Both search for a stronger relaxation. A `Way` holds the stages, or relaxations, that a search has gone through.
"""

from dataclasses import dataclass, replace

from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import BoundsReport
from explorer.web.jobs import closing
from explorer.web.jobs.closing import Refined, Way
from explorer.web.jobs.job import Call
from explorer.web.state.model import LONGEST_TIME_LIMIT, State, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.session import change, state, visit
from explorer.web.state.solving import CLOSE_GAP, REFINE, SOLVE
from explorer.web.state.transitions import with_request

_CLOSING_SECONDS, _LONGER = 30, 4
"""The time limit of the first attempt to close the gap, and the factor by which each further one is longer."""


@dataclass(frozen=True)
class Search:
    is_refining: bool
    way: Way | None
    """None until its first relaxation is solved."""
    job: Snapshot[Way] | None = None
    """None once its last stage has become the current relaxation."""

    @property
    def name(self) -> str:
        if self.is_refining:
            return "Refine"
        return "Close the gap"

    @property
    def is_active(self) -> bool:
        return self.job is not None and self.job.is_active


def current_refined() -> Refined | None:
    """The rounds that led to the current relaxation, if Refine made it."""
    refined = state().refined
    if refined and refined.request == state().request:
        return refined
    return None


def closing_attempts() -> int:
    """How often closing the gap was started. Each press of the button for a longer search has a slot of its own."""
    return sum(slot.work is Work.CLOSE_GAP for slot in state().started)


def closing_seconds(attempt: int) -> int:
    """The time limit of an attempt, counted from 1."""
    return int(min(_CLOSING_SECONDS * _LONGER ** (attempt - 1), LONGEST_TIME_LIMIT))


def current_search() -> Search | None:
    """Returns the search that was started from the current relaxation, or else the one that led to it, or None."""
    request, settings = state().request, state().settings
    if REFINE in state().started:
        slot, task = REFINE, closing.refine
    elif CLOSE_GAP in state().started:
        slot, task = CLOSE_GAP, closing.search
        settings = replace(settings, time_limit=closing_seconds(closing_attempts()))
    else:
        if refined := current_refined():
            return Search(True, refined.way)
        return None
    job = need(slot, Call(task, (request, settings), 1.2 * settings.time_limit + 30, is_long=True), wait=1.0)
    return Search(slot == REFINE, job.value, job)


def with_way_taken(current: State, search: Search, before: BoundsReport) -> State:
    """Returns the state whose relaxation is the search's last stage. `before` is the report from before the search."""
    way = search.way
    assert way
    _, request = way.stages[-1]
    after = replace(with_request(current, request), started=frozenset({SOLVE}), round=None)
    if search.is_refining:
        return replace(after, refined=Refined(way, before))
    if request.text != current.request.text:
        # With it, a later proof is one for the problem as typed.
        return replace(after, derivation=way.derivation)
    return after


def _is_stronger(bound: Bound, other: Bound) -> bool:
    """Whether `bound` has a value, and `other` has none or one that is worse by more than the errors."""
    if bound.value is None or bound.meets(other.value, other.error):
        return False
    return other.value is None or bound.sign * (bound.value - other.value) > 0


def take_refined(search: Search, before: BoundsReport) -> bool:
    """Takes the result of Refine once it has ended, unless the hierarchy did better. Tells whether it did so.

    The press of the button is in the history already, so that one Undo takes back both.
    """
    way = search.way
    if not (search.is_refining and search.job and search.job.stage == "done" and way and len(way.stages) > 1):
        return False
    reached = way.stages[-1][0].bound
    known = (level.bound for level in before.levels if level.bound)
    if any(_is_stronger(bound, reached) for bound in known):
        return False
    change(with_way_taken(state(), search, before), history=visit().history)
    return True
