"""The graphs that a page needs, and the four states that a page can be in while it gets them.

The term graphs have monomials as nodes, and come in an `Analysis`. The variable graph comes in a `Structure`.
"""

from dataclasses import dataclass, replace

from explorer.algebra.errors import InputError, LimitError
from explorer.figures.canvas.subjects import VARIABLES
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis, Request, quick_analysis
from explorer.web.jobs.job import Call
from explorer.web.jobs.structure import Structure, find_structure, quick_structure
from explorer.web.state.model import Slot, State, Whose, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.session import state, visit
from explorer.web.state.visits import pool

_PATIENCE = 120
"""The seconds that a worker may take for each value."""


@dataclass(frozen=True)
class Ready:
    """The term graphs are there. The variable graph may still be missing."""

    analysis: Analysis
    structure: Structure | None
    later_orders: Snapshot[Analysis] | None = None
    """The job that still grows the hierarchy, if `analysis` is only that of its sparse order k = 1."""


@dataclass(frozen=True)
class Building:
    """A worker is building the graphs, or was until the user cancelled. The variable graph may be there already."""

    job: Snapshot[Analysis] | Snapshot[Structure]
    structure: Structure | None


@dataclass(frozen=True)
class TooLarge:
    """The problem was read, but its term graphs exceed a limit. The variable graph may still be there."""

    error: InputError
    structure: Structure | None


@dataclass(frozen=True)
class Refused:
    """The text or an option is wrong, or the job was stopped."""

    error: InputError
    job: Snapshot[Analysis]
    structure: None = None


PageState = Ready | Building | TooLarge | Refused


def page_state(draws_variables: bool, needs_all_orders: bool = False) -> PageState:
    """Asks for the current problem's graphs, and returns how far they have come.

    `draws_variables` says that the page can show the variable graph, which is then found first if it is in view. Unless
    the page `needs_all_orders`, it is ready as soon as sparse order k = 1 is.
    """
    request = state().request
    is_in_view = draws_variables and state().view.graph == VARIABLES
    if is_in_view:
        variables = structure_of(request, is_awaited=True)
        if variables.value is None and variables.stage != "failed":
            # The term graphs would take a core from the picture that the user is waiting for.
            return Building(variables, None)
    wait = 0.0 if is_in_view else 0.6
    job = _analysis_so_far(request, None, wait)
    if job.value and job.value.request == request:
        return Ready(job.value, structure_of(request, is_in_view).value)
    if job.value and not needs_all_orders:
        return Ready(job.value, structure_of(request, is_in_view).value, job)
    if job.error is None:
        return Building(job, structure_of(request, is_awaited=True).value)
    if isinstance(job.error, LimitError) and job.error.line is None:
        return TooLarge(job.error, structure_of(request, is_awaited=True).value)
    return Refused(job.error, job)


def last_drawable() -> State | None:
    """Returns the latest state in the history that is not refused, or None while its graphs are not there."""
    for step in reversed(visit().history):
        graphs = analysis_of(step.before.request, Whose.EARLIER)
        if graphs.stage == "failed":
            continue
        if graphs.value is None:
            return None
        return replace(step.before, draft=None, present=state().present)
    return None


def analysis_of(request: Request, whose: Whose | None = None, wait: float = 1.0) -> Snapshot[Analysis]:
    """Returns the job that builds a request's term graphs. Its value is None until all sparse orders are there.

    `whose` is None for the current relaxation, and otherwise names one that the page shows beside it.
    """
    job = _analysis_so_far(request, whose, wait)
    if job.value is None or job.value.request == request:
        return job
    return replace(job, value=None)


def _analysis_so_far(request: Request, whose: Whose | None, wait: float) -> Snapshot[Analysis]:
    """Returns the job that builds the term graphs, whose value may hold only k = 1. Small ones are built at once."""
    try:
        if analysis := quick_analysis(request):
            return Snapshot("done", analysis)
    except InputError as error:
        return Snapshot("failed", error=error)
    return need(Slot(Work.BUILD_GRAPHS, whose), Call(tasks.analyze, (request,), _PATIENCE, is_urgent=True), wait)


def structure_of(request: Request, is_awaited: bool) -> Snapshot[Structure]:
    """Returns the job that finds the variable graph, and the largest block under each kind of sparsity."""
    try:
        if structure := quick_structure(request):
            return Snapshot("done", structure)
    except InputError as error:
        return Snapshot("failed", error=error)
    slot = Slot(Work.JOIN_VARIABLES)
    call = pool().held_call(visit().name, slot)
    # A job that has begun is not given up for the same one with more urgency.
    if call is None or call.arguments[0] != request or (is_awaited and pool().is_queued(call)):
        call = Call(find_structure, (request, is_awaited), _PATIENCE, is_urgent=is_awaited)
    if is_awaited:
        return need(slot, call, wait=0.7)
    return need(slot, call, shown_part=_with_choices)


def _with_choices(structure: Structure | None) -> Structure | None:
    """Returns the structure if it has options to offer. Otherwise None, so that it causes no new run."""
    if structure and structure.has_choices:
        return structure
    return None
