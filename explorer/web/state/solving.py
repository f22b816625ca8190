"""When solves start: small ones by themselves, long ones on a button."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import TypeVar

from explorer.relaxation.results.report import Report
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.jobs.job import Call, Task
from explorer.web.state.model import Slot, Whose, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.session import state

Value = TypeVar("Value")
SOLVE, SOLVE_DENSE, PROVE = Slot(Work.SOLVE), Slot(Work.SOLVE_DENSE), Slot(Work.PROVE)
AUTOMATIC_SECONDS = 2.5
"""A solve expected to take less starts without being asked."""
_AUTOMATIC_LIMIT = 15.0
_ASKED_SECONDS = 30.0
"""`SOLVE` asks for k = 1, and for as many further orders as are expected to take this long together."""
REFINE, CLOSE_GAP = Slot(Work.REFINE), Slot(Work.CLOSE_GAP)


def solve_up_to(k: int) -> Slot:
    """What a button starts to ask for the sparse orders up to k, whatever they cost."""
    return Slot(Work.SOLVE, k)


def solver_call(task: Task[Value], request: Request, is_asked: bool, *arguments: Hashable) -> Call[Value]:
    """What starts unasked gets a short time limit, so that a wrong estimate cannot tie up a worker."""
    settings = state().settings
    if not is_asked:
        settings = replace(settings, time_limit=min(settings.time_limit, _AUTOMATIC_LIMIT))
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


def solving(analysis: Analysis, whose: Whose | None = None, wait: float = 0.0) -> Solving:
    """The bounds of the current relaxation, or of one that stands beside it."""
    started = state().started
    asked = [slot.detail for slot in started if slot.work is Work.SOLVE and isinstance(slot.detail, int)]
    if SOLVE in started or SOLVE_DENSE in started:
        asked.append(max(1, _orders_within(analysis, _ASKED_SECONDS)))
    up_to = min(max([_orders_within(analysis, AUTOMATIC_SECONDS), *asked]), analysis.hierarchy.last_k)
    if not up_to:
        return Solving(analysis.report)
    dense = SOLVE_DENSE in started or analysis.dense_seconds <= AUTOMATIC_SECONDS
    # A quick hierarchy is solved whole, so that each of its orders has blocks to show.
    extent = tasks.Extent(dense, up_to, until_met=analysis.sparse_seconds > AUTOMATIC_SECONDS)
    # A page that waits shows the whole report, and an edit is made for its outcome. The others only quote a bound.
    is_awaited = bool(wait or asked or analysis.request.options.edits)
    job = need(
        Slot(Work.SOLVE, whose), solver_call(tasks.solve, analysis.request, bool(asked), extent), wait, is_awaited
    )
    report, proving = job.value or analysis.report, None
    if whose is None and PROVE in started and job.stage == "done":
        proving = need(PROVE, solver_call(tasks.prove, analysis.request, True, extent))
        report = (
            replace(proving.value, diagnosis=proving.value.diagnosis or report.diagnosis) if proving.value else report
        )
    return Solving(replace(report, dense_level=analysis.report.dense_level), job, dense, proving, up_to)


def _orders_within(analysis: Analysis, seconds: float) -> int:
    """How many sparse orders, from k = 1 on, are expected to be solved in this time."""
    return sum(total <= seconds for total in accumulate(analysis.order_seconds))
