"""When solves start: small ones by themselves, long ones on a button."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TypeVar

from explorer.relaxation.results.report import BoundsReport
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.jobs.job import Call, Task
from explorer.web.jobs.orders import cut_at, with_later_orders
from explorer.web.state.model import Slot, Whose, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.outcomes import remember_outcome
from explorer.web.state.session import state

Value = TypeVar("Value")
SOLVE, SOLVE_DENSE, PROVE = Slot(Work.SOLVE), Slot(Work.SOLVE_DENSE), Slot(Work.PROVE)
AUTOMATIC_SECONDS = 2.5
"""A solve expected to take less starts without being asked."""
_AUTOMATIC_LIMIT = 15.0
"""The time limit, in seconds, of a solve that started without being asked."""
_LARGE_BLOCK, _LARGE_BLOCK_LIMIT = 50, 60.0
"""Above this size a first-order solver goes first, and the solver that follows if it stalls needs the longer limit."""
_ASKED_SECONDS = 30.0
"""`SOLVE` asks for the whole hierarchy if it is expected to take less, and otherwise for k = 1."""
REFINE, CLOSE_GAP = Slot(Work.REFINE), Slot(Work.CLOSE_GAP)


def solve_up_to(k: int) -> Slot:
    """Returns the slot that a button starts to ask for the sparse orders up to k, whatever they cost."""
    return Slot(Work.SOLVE, k)


def solver_call(
    task: Task[Value], request: Request, is_asked: bool, *arguments: Hashable, limit: float = _AUTOMATIC_LIMIT
) -> Call[Value]:
    """Returns the call of a solving task under the user's settings.

    Unless the user has asked for it, it gets the short time `limit`, so that a wrong estimate cannot tie up a worker.
    """
    settings = state().settings
    if not is_asked:
        settings = replace(settings, time_limit=min(settings.time_limit, limit))
    patience = 1.2 * settings.time_limit + 15
    return Call(task, (request, settings, *arguments), patience, is_long=is_asked, is_staged=task is tasks.solve)


@dataclass(frozen=True)
class Solving:
    """How far the solve of one hierarchy has come."""

    report: BoundsReport
    """The results so far. Without a job it holds only the block sizes."""
    job: Snapshot[BoundsReport] | None = None
    """None while the solve waits for its button."""
    dense: bool = False
    """Whether the job solves the dense relaxation too."""
    proving: Snapshot[BoundsReport] | None = None
    """The proof that the user asked for. Its report, once there is one, is `report`."""
    up_to: int = 0
    """The last sparse order that the job takes on."""

    @property
    def is_active(self) -> bool:
        return self.job is not None and self.job.is_active


def solving(
    analysis: Analysis,
    whose: Whose | None = None,
    wait: float = 0.0,
    shown_part: Callable[[BoundsReport | None], object] | None = None,
) -> Solving:
    """Starts the solve if it is quick or was asked for, and returns how far it has come.

    `whose` is None for the current relaxation, and otherwise names one that the page shows beside it. A new job is
    awaited for up to `wait` seconds. With `shown_part`, the page is drawn again only when that part of the report
    changes.
    """
    started, hierarchy = state().started, analysis.hierarchy
    is_asked = any(slot.work in (Work.SOLVE, Work.SOLVE_DENSE) for slot in started)
    up_to = _last_order(analysis, started)
    if not up_to:
        return Solving(analysis.report)
    dense = SOLVE_DENSE in started or analysis.dense_seconds <= AUTOMATIC_SECONDS
    # A quick hierarchy is solved whole, so that each of its orders has blocks to show.
    extent = tasks.Extent(dense, up_to, until_met=up_to > 1 and analysis.sparse_seconds > AUTOMATIC_SECONDS)
    request = analysis.request
    if up_to < hierarchy.last_k:
        request = cut_at(request, hierarchy.problem, up_to)
    # A page that waits shows the whole report, and an edit is made for its outcome. The others only quote a bound.
    is_awaited = bool(wait or is_asked or request.options.edits)
    limit = _AUTOMATIC_LIMIT
    if analysis.report.levels[0].largest > _LARGE_BLOCK:
        limit = _LARGE_BLOCK_LIMIT
    call = solver_call(tasks.solve, request, is_asked, extent, limit=limit)
    job = need(Slot(Work.SOLVE, whose), call, wait, is_awaited, shown_part)
    report, proving = job.value or analysis.report, None
    if whose is None and PROVE in started and job.stage == "done":
        proving = need(PROVE, solver_call(tasks.prove, request, True, extent))
        if proving.value:
            report = replace(proving.value, diagnosis=proving.value.diagnosis or report.diagnosis)
    report = replace(with_later_orders(report, analysis.report), dense_level=analysis.report.dense_level)
    if whose is None:
        remember_outcome(state().request, report)
    return Solving(report, job, dense, proving, up_to)


def _last_order(analysis: Analysis, started: frozenset[Slot]) -> int:
    """Returns the last sparse order to solve, or 0 for none.

    Unasked, a quick hierarchy is solved whole, and of a slow one only k = 1, if that is quick.
    """
    last_k = analysis.hierarchy.last_k
    allowed_seconds = _ASKED_SECONDS if SOLVE in started else AUTOMATIC_SECONDS
    if analysis.sparse_seconds <= allowed_seconds:
        return last_k
    asked = [slot.detail for slot in started if slot.work is Work.SOLVE and isinstance(slot.detail, int)]
    if asked:
        return min(max(asked), last_k)
    if SOLVE in started or SOLVE_DENSE in started or analysis.order_seconds[0] <= AUTOMATIC_SECONDS:
        return 1
    return 0
