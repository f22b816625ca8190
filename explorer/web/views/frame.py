"""What the pages about the user's problem share: its analysis, or why there is none, and the line above them."""

from dataclasses import replace

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.figures.canvas.scene import graph_title
from explorer.figures.export.files import FORMATS, Subject
from explorer.figures.latex import problem_latex, whole_problem_latex
from explorer.sparsity.options import Options
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis, Request, quick_analysis
from explorer.web.jobs.pool import Call
from explorer.web.state.autostart import solving
from explorer.web.state.session import hold, pool, session_id, workspace, write_link
from explorer.web.state.widgets import bound_to
from explorer.web.views.canvas import keep_within
from explorer.web.views.elements import say, watch


def analysis_of(request: Request, slot: str) -> Analysis | None:
    """None while a worker is at it, or after that job was cancelled. Raises what is wrong with the problem."""
    if analysis := quick_analysis(request):
        return analysis
    job = hold(slot, Call(tasks.analyze, (request,), patience=120), wait=1.0)
    seen = job.version
    if job.state == "failed" and job.error:
        pool().release(session_id(), slot)
        raise job.error
    if job.value is None:
        watch(job, slot, "Building the graphs", seen=seen)
    return job.value


def open_page(show_graph_choice: bool = False) -> Analysis:
    """Draws the top of a page. Without graphs to show, it says why and ends the page."""
    space = workspace()
    # One container, whatever it holds: an element that comes and goes above the canvas would remount it.
    with st.container(key="page_top", gap="xsmall"):
        for remark in space.remarks:
            say(remark, "warning")
        try:
            analysis = analysis_of(space.request, "analysis")
        except InputError as error:
            _refusal(error)
            analysis = None
        if analysis is None:
            write_link()
            st.stop()
        hierarchy = analysis.hierarchy
        keep_within(space.view, hierarchy)
        with st.container(horizontal=True, vertical_alignment="center", gap="small", key="heading"):
            _problem(hierarchy.problem)
            if show_graph_choice and len(hierarchy.graphs) > 1:
                _graph_choice(analysis)
            _exports(analysis)
            present_button()
        for notice in hierarchy.problem.notices[:5]:
            say(notice, "info")
        if hierarchy.stopped:
            say(f"Only the orders up to k = {hierarchy.last_k} are shown. {hierarchy.stopped}", "warning")
    return analysis


def _problem(problem: Problem) -> None:
    line = problem_latex(problem)
    st.latex(line)
    if problem.constraints or "cdots" in line:
        whole = st.popover("In full", key="whole_problem_menu", on_change="rerun", type="tertiary")
        with whole, st.container(key="whole_problem", width=640, gap="xxsmall"):
            for formula in whole_problem_latex(problem) if whole.open else ():
                st.latex(formula)


def _refusal(error: InputError) -> None:
    space = workspace()
    say(str(error), "error", error.excerpt(space.text))
    if space.options != Options() and error.line is None:
        st.button("Reset the options", on_click=space.set_options, args=[Options()])
    if space.present:
        present_button()


def present_button() -> None:
    space = workspace()
    st.button(
        "Leave" if space.present else "Present",
        help="Presentation mode: no sidebar and large labels. Arrow and page keys step; Esc leaves.",
        on_click=lambda: setattr(space, "present", not space.present),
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
        width=180,
        **bound_to(f"graph_{analysis.request.unedited.digest}", space.view.graph, change, range(len(hierarchy.graphs))),
    )


def _exports(analysis: Analysis) -> None:
    menu = st.popover("Export", key="export_menu", on_change="rerun")
    if not menu.open:
        return
    view, session, solved = replace(workspace().view), session_id(), solving(analysis)
    report = solved.job.value if solved.job and solved.job.state == "done" else None

    def content(name: str) -> str:
        """Runs on the click, outside any session."""
        if FORMATS[name].needs_bounds:
            return FORMATS[name].write(Subject(analysis.hierarchy, view.graph, view.step, report=report))
        job = pool().hold(
            session, "export", Call(tasks.export, (analysis.request, name, view.graph, view.step, view.focus))
        )
        if not job.ended.wait(120) or job.state != "done":
            raise job.error or InputError("The server is too busy. Try again.")
        return job.value

    with menu:
        say("Figures and the SDP are those of the current step. PNG is on the figure itself.", "muted")
        columns = st.columns(2, gap="xsmall")
        for position, (name, format_) in enumerate(FORMATS.items()):
            is_missing = format_.needs_bounds and report is None
            columns[position // 6].download_button(
                format_.title,
                lambda name=name: content(name),  # type: ignore[misc]
                format_.file_name,
                on_click="ignore",
                disabled=is_missing,
                help="Solve on the Bounds page first." if is_missing else None,
                width="stretch",
            )
