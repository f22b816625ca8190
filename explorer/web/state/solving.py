"""When solves start: small ones by themselves, long ones on a button."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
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

    @property
    def is_active(self) -> bool:
        return self.job is not None and self.job.is_active


def solving(analysis: Analysis, whose: Whose | None = None, wait: float = 0.0) -> Solving:
    """The bounds of the current relaxation, or of one that stands beside it."""
    started = state().started
    is_asked = SOLVE in started or SOLVE_DENSE in started
    if not is_asked and analysis.sparse_seconds > AUTOMATIC_SECONDS:
        return Solving(analysis.report)
    dense = SOLVE_DENSE in started or analysis.dense_seconds <= AUTOMATIC_SECONDS
    # A page that waits shows the whole report, and an edit is made for its outcome. The others only quote a bound.
    is_awaited = bool(wait) or is_asked or bool(analysis.request.options.edits)
    job = need(Slot(Work.SOLVE, whose), solver_call(tasks.solve, analysis.request, is_asked, dense), wait, is_awaited)
    report, proving = job.value or analysis.report, None
    if whose is None and PROVE in started and job.stage == "done":
        proving = need(PROVE, solver_call(tasks.prove, analysis.request, True, dense))
        report = proving.value or report
    return Solving(replace(report, dense_level=analysis.report.dense_level), job, dense, proving)
