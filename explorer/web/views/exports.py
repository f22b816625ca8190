"""The Export menu."""

import secrets
from dataclasses import replace

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.figures.canvas.pinning import outcomes_of
from explorer.figures.export.files import FORMATS, Subject
from explorer.sparsity.hierarchy import Hierarchy
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.exports import write_file
from explorer.web.jobs.job import Call
from explorer.web.jobs.pool import Pool
from explorer.web.state.graphs import analysis_of
from explorer.web.state.model import Slot, Whose, Work
from explorer.web.state.session import state, visit
from explorer.web.state.solving import solving
from explorer.web.state.view import View
from explorer.web.state.visits import pool
from explorer.web.views.copy_link import copy_link_button
from explorer.web.views.elements import say

_PATIENCE = 120
_PARTS = {"Whole figure": "", "Graph alone": "graph", "Matrix alone": "matrix"}


def exported(workers: Pool, session: str, call: Call[str]) -> str:
    """Has a worker write a file, waits for it, and returns its text. Raises an InputError if that fails.

    Each click has a slot of its own, so that a second export does not displace the first.
    """
    slot = Slot(Work.EXPORT, secrets.token_hex(4))
    job = workers.hold(session, slot, call)
    try:
        if not job.ended.wait(_PATIENCE) or job.state != "done":
            raise job.error or InputError("The server is too busy. Try again.")
        return job.value
    finally:
        workers.release(session, slot)


def subject_at(hierarchy: Hierarchy, view: View) -> Subject:
    """Returns what the canvas shows of a hierarchy in this view, as the subject of an export."""
    view = view.within(hierarchy)
    return Subject(
        hierarchy,
        view.graph,
        view.step,
        view.focus,
        level=view.level or view.fitting_level,
        select=view.select,
        sorting=view.sorting,
        is_tinted=view.is_tinted,
        dragged=view.dragged,
    )


def is_export_open() -> bool:
    """Whether the Export menu is open. Its files are named after the step, so each step must then draw it again."""
    return bool(st.session_state.get("export_menu"))


def export_menu(analysis: Analysis) -> None:
    """Draws the Export button and, while it is open, a download button for each format."""
    menu = st.popover("Export", key="export_menu", on_change="rerun")
    if not menu.open:
        return
    here, solved = visit(), solving(analysis)
    report = None
    outcomes: tuple[tuple[str, ...], tuple[str, ...]] = (), ()
    if solved.job and solved.job.stage == "done":
        report = solved.report
        outcomes = (), outcomes_of(report)
    pinned: Hierarchy | None = None
    if here.state.pinned and (beside := analysis_of(here.state.pinned, Whose.PINNED).value):
        pinned = beside.hierarchy
        outcomes = outcomes_of(solving(beside, Whose.PINNED).report), outcomes_of(solved.report)
    with menu:
        # A presented page has this button in its heading.
        if not here.state.present:
            copy_link_button()
        part = st.segmented_control(
            "SVG, TikZ and Beamer show",
            list(_PARTS),
            default=next(iter(_PARTS)),
            required=True,
            key="export_part",
            persist_state="session",
            width="stretch",
        )

    def subject_of(view: View) -> Subject:
        return replace(subject_at(analysis.hierarchy, view), pinned=pinned, outcomes=outcomes, only=_PARTS[part])

    subject = subject_of(state().view)

    def content(name: str) -> str:
        """Returns the file's text. It runs on the click, outside any session, and takes the view of that moment."""
        latest = subject
        if here.state.request == analysis.request:
            latest = subject_of(here.state.view)
        if FORMATS[name].needs_bounds:
            return FORMATS[name].write(replace(latest, report=report))
        return exported(pool(), here.name, Call(write_file, (latest, name)))

    with menu:
        say("Figures and the SDP are those of the current step. PNG is on the figure itself.", "muted")
        if subject.pinned:
            say("Figures show the pinned graph too.", "muted")
        columns = st.columns(2, gap="xsmall")
        for position, (name, format_) in enumerate(FORMATS.items()):
            is_missing = format_.needs_bounds and report is None
            explanation = None
            if is_missing:
                explanation = "Solve on the Bounds page first."
            columns[2 * position // len(FORMATS)].download_button(
                format_.title,
                lambda name=name: FORMATS[name].for_download(content(name)),  # type: ignore[misc]
                format_.name_for(subject),
                key=f"export_{name}",
                on_click="ignore",
                disabled=is_missing,
                help=explanation,
                width="stretch",
            )
