"""What the pages about the user's problem share: its analysis, or why there is none, and the line above them."""

import contextlib
from dataclasses import replace

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.figures.canvas.scene import graph_title
from explorer.sparsity.options import Options
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis, Request, quick_analysis
from explorer.web.jobs.pool import Call
from explorer.web.state.history import undo, undoable
from explorer.web.state.session import attend_to, hold, pool, session_id, workspace
from explorer.web.state.widgets import bound_to
from explorer.web.views.canvas import keep_within
from explorer.web.views.editor import mark
from explorer.web.views.elements import as_markdown, say, watch
from explorer.web.views.exports import export_menu
from explorer.web.views.reading import notices, problem_line


class NothingToShow(Exception):
    """Ends a page. Unlike st.stop(), it lets the main script finish."""


def analysis_of(request: Request, slot: str) -> Analysis | None:
    """None while a worker is at it, or after that job was cancelled. Raises what is wrong with the problem."""
    if analysis := quick_analysis(request):
        return analysis
    job = hold(slot, Call(tasks.analyze, (request,), patience=120, is_urgent=True), wait=1.0)
    seen = job.version
    if job.state == "failed" and job.error:
        raise job.error
    if job.value is None:
        watch(job, slot, "Building the graphs", seen=seen)
    return job.value


def open_page(show_graph_choice: bool = False) -> Analysis:
    """Draws the top of a page. While the text is wrong, the page shows the last good problem, dimmed and inert."""
    space = workspace()
    # One container, whatever it holds: an element that comes and goes above the canvas would remount it.
    with st.container(key="page_top", gap="xxsmall"):
        with st.container(key="faults", gap="xxsmall"):
            for remark in space.remarks:
                say(remark, "warning")
            try:
                analysis = analysis_of(space.request, "analysis")
            except InputError as error:
                analysis = _last_good()
                _refusal(error, analysis is not None)
        if analysis is None:
            raise NothingToShow
        hierarchy = analysis.hierarchy
        attend_to(analysis.request)
        keep_within(space.view, hierarchy)
        space.is_shown = analysis.request == space.request
        with st.container(horizontal=True, vertical_alignment="center", gap="small", key="heading"):
            problem_line(hierarchy.problem)
            if show_graph_choice and len(hierarchy.graphs) > 1:
                _graph_choice(analysis)
            if space.is_shown:
                _undo_button()
            export_menu(analysis)
            present_button()
        notices(hierarchy.problem)
        if hierarchy.stopped:
            say(f"Only the sparse orders up to k = {hierarchy.last_k} are shown. {hierarchy.stopped}", "warning")
    return analysis


def _last_good() -> Analysis | None:
    space = workspace()
    if space.last_shown is None or space.options.edits:
        return None
    request, view = space.last_shown
    with contextlib.suppress(InputError):
        analysis = analysis_of(request, "last_good")
        if analysis and replace(space.view, revision=view.revision) != view:
            space.view = replace(view, revision=space.view.revision + 1)
        return analysis
    return None


def _refusal(error: InputError, is_last_shown: bool) -> None:
    space = workspace()
    mark(error)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        # Beside the editor's mark, an excerpt would only push the picture down.
        say(str(error), "error", "" if is_last_shown else error.excerpt(space.text))
        _undo_button()
        if error.line is None and space.options != Options():
            st.button("Reset the options", on_click=space.set_options, args=[Options()])
        if error.line is None and pool().was_stopped(session_id(), "analysis"):
            st.button("Start again", on_click=pool().release, args=[session_id(), "analysis"])
        if space.present:
            present_button("present_beside_fault")
    if is_last_shown:
        st.html('<div class="tsp-stale" role="status">Below is the last problem that could be shown.</div>')


def _undo_button() -> None:
    if name := undoable():
        st.button("Undo", key="undo", on_click=undo, help=f"Takes back {as_markdown(name)}.")


def present_button(key: str = "present") -> None:
    space = workspace()
    st.button(
        "Leave" if space.present else "Present",
        key=key,
        help="Presentation mode: no sidebar and large labels. Arrow and page keys step; Esc leaves.",
        on_click=lambda: setattr(workspace(), "present", not workspace().present),
    )


def _graph_choice(analysis: Analysis) -> None:
    space, hierarchy = workspace(), analysis.hierarchy

    def change(graph: int) -> None:
        space.view.move(graph=graph, select="", focus="")
        space.clique = 1

    st.selectbox(
        "Graph",
        format_func=lambda graph: graph_title(hierarchy, graph).replace("Localizing graph of", "Localizing"),
        label_visibility="collapsed",
        width=160,
        **bound_to(f"graph_{analysis.request.unedited.digest}", space.view.graph, change, range(len(hierarchy.graphs))),
    )
