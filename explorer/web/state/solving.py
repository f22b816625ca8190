"""When solves start: small ones by themselves, long ones on a button."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TypeVar

from explorer.relaxation.results.report import Report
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
_LARGE_BLOCK, _LARGE_BLOCK_LIMIT = 50, 60.0
"""Above this size a first-order solver goes first, and the solver that follows if it stalls needs the longer limit."""
_ASKED_SECONDS = 30.0
"""`SOLVE` asks for the whole hierarchy if it is expected to take less, and otherwise for k = 1."""
REFINE, CLOSE_GAP = Slot(Work.REFINE), Slot(Work.CLOSE_GAP)


def solve_up_to(k: int) -> Slot:
    """What a button starts to ask for the sparse orders up to k, whatever they cost."""
    return Slot(Work.SOLVE, k)


def solver_call(
    task: Task[Value], request: Request, is_asked: bool, *arguments: Hashable, limit: float = _AUTOMATIC_LIMIT
) -> Call[Value]:
    """What starts unasked gets a short time `limit`, so that a wrong estimate cannot tie up a worker."""
    settings = state().settings
    if not is_asked:
        settings = replace(settings, time_limit=min(settings.time_limit, limit))
    patience = 1.2 * settings.time_limit + 15
    return Call(task, (request, settings, *arguments), patience, is_long=is_asked, is_staged=task is tasks.solve)


@dataclass(frozen=True)
class Solving:
    report: Report
    """As far as it has come: without a job, the sizes alone."""
    job: Snapshot[Report] | None = None
    """None while the solve waits for its button."""
    dense: bool = False
    proving: Snapshot[Report] | None = None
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
    shown_part: Callable[[Report | None], object] | None = None,
) -> Solving:
    """The bounds of the current relaxation, or of one that stands beside it. `shown_part` is as for `need`."""
    started, hierarchy = state().started, analysis.hierarchy
    is_asked = any(slot.work in (Work.SOLVE, Work.SOLVE_DENSE) for slot in started)
    up_to = _last_order(analysis, started)
    if not up_to:
        return Solving(analysis.report)
    dense = SOLVE_DENSE in started or analysis.dense_seconds <= AUTOMATIC_SECONDS
    # A quick hierarchy is solved whole, so that each of its orders has blocks to show.
    extent = tasks.Extent(dense, up_to, until_met=up_to > 1 and analysis.sparse_seconds > AUTOMATIC_SECONDS)
    request = cut_at(analysis.request, hierarchy.problem, up_to) if up_to < hierarchy.last_k else analysis.request
    # A page that waits shows the whole report, and an edit is made for its outcome. The others only quote a bound.
    is_awaited = bool(wait or is_asked or request.options.edits)
    limit = _LARGE_BLOCK_LIMIT if analysis.report.levels[0].largest > _LARGE_BLOCK else _AUTOMATIC_LIMIT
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
    """The last sparse order to solve, or 0. Unasked, that is a quick hierarchy whole, or else a quick k = 1."""
    last_k = analysis.hierarchy.last_k
    if analysis.sparse_seconds <= (_ASKED_SECONDS if SOLVE in started else AUTOMATIC_SECONDS):
        return last_k
    asked = [slot.detail for slot in started if slot.work is Work.SOLVE and isinstance(slot.detail, int)]
    if asked:
        return min(max(asked), last_k)
    return int(SOLVE in started or SOLVE_DENSE in started or analysis.order_seconds[0] <= AUTOMATIC_SECONDS)
