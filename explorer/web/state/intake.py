"""A typed text or an uploaded file becomes the problem only once it has been read."""

from dataclasses import replace

from explorer.algebra.errors import InputError
from explorer.figures.canvas.subjects import VARIABLES
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.job import Call
from explorer.web.jobs.reading import Imported, Reading, import_file, quick_reading, read_draft
from explorer.web.state.model import Slot, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_draft_read, with_problem

_PATIENCE = 120


def take_draft() -> Snapshot[Reading] | None:
    """Makes the draft, a text that was typed but not read yet, the current problem.

    Returns None if that is done or there is no draft. Otherwise returns the job that reads it: running, or failed.
    """
    current = state()
    if current.draft is None:
        return None
    arguments = Request(current.draft, current.request.options), current.request.text
    try:
        reading = Snapshot("done", quick_reading(*arguments))
    except InputError as error:
        return Snapshot("failed", error=error)
    if reading.value is None:
        reading = need(Slot(Work.READ_DRAFT), Call(read_draft, arguments, _PATIENCE, is_urgent=True), wait=1.0)
    if reading.value is None:
        return reading
    change(with_draft_read(current, reading.value), "what you typed last")
    return None


def take_upload() -> Snapshot[Imported] | None:
    """Makes the uploaded file the current problem.

    Returns None if that is done or there is no file. Otherwise returns the job that reads it: running, or failed.
    """
    upload = state().upload
    if upload is None:
        return None
    call = Call(import_file, (upload.data, upload.name), _PATIENCE, is_urgent=True)
    job = need(Slot(Work.READ_FILE), call, wait=1.0)
    if job.value is None:
        return job
    opened = with_problem(state(), Request(job.value.text, Options()))
    if job.value.is_model:
        # A model's structure is in the graph of its variables.
        opened = replace(opened, view=opened.view.at_graph(VARIABLES))
    change(opened, f"opening {upload.name}")
    return None
