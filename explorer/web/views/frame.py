"""The top of every page about the user's problem: its heading, its notices, or why there is nothing to show."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.subjects import VARIABLES, GraphName, position_of
from explorer.figures.canvas.titles import graph_title
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Analysis
from explorer.web.state.graphs import Building, PageState, Ready, Refused, TooLarge, last_drawable, page_state
from explorer.web.state.history import undoable
from explorer.web.state.intake import take_draft
from explorer.web.state.needs import Snapshot
from explorer.web.state.session import change, choose, state, undo, visit
from explorer.web.state.transitions import with_edits, with_options
from explorer.web.state.view import View
from explorer.web.state.widgets import bound_to
from explorer.web.views.causes import causes_past_limit
from explorer.web.views.copy_link import copy_link_button
from explorer.web.views.editor import mark
from explorer.web.views.elements import as_markdown, say
from explorer.web.views.exports import export_menu
from explorer.web.views.progress import show_progress, start_again_button
from explorer.web.views.reading import notices, problem_line
from explorer.web.views.structure import offer_multilinear, offer_recommendation
from explorer.web.views.tradeoff import tradeoff_line

GraphsShown = Literal["none", "terms", "all"]
"""Which graphs a page can draw. Only "all" includes that of the variables."""
Tools = Callable[[PageState], None]
"""Draws a page's own buttons in the heading. They replace Export and all advice, which would tell the block sizes."""
_MOST_CLIQUES = 200
"""The menu of graphs lists this many cliques of variables on each side of the one that is shown."""


class NothingToShow(Exception):
    """Ends a page. Unlike st.stop(), it lets the main script finish."""


def open_page(graphs: GraphsShown = "none", needs_all_orders: bool = False) -> Analysis:
    """Draws the top of a page and returns the term graphs, or raises NothingToShow while there are none.

    Unless the page `needs_all_orders`, it gets sparse order k = 1 alone while a long hierarchy still grows.
    """
    page = page_top(graphs, needs_all_orders)
    if not isinstance(page, Ready):
        raise NothingToShow
    return page.analysis


def page_top(graphs: GraphsShown, needs_all_orders: bool = False, own_tools: Tools | None = None) -> PageState:
    """Draws the top of a page, and returns how far its graphs have come.

    After a typo or a wrong option, all that follows is the last state that could be shown, dimmed and inert.
    """
    page = page_state(draws_variables=graphs == "all", needs_all_orders=needs_all_orders)
    # One container, whatever it holds: an element that comes and goes above the canvas would remount it.
    with st.container(key="page_top", gap="xxsmall"):
        with st.container(key="faults", gap="xxsmall"):
            if state().draft is not None:
                _draft_status(is_above_problem=_problem_of(page) is not None)
            else:
                for remark in state().remarks:
                    say(remark, "warning")
                _page_status(page, graphs)
            if isinstance(page, Refused) and (earlier := last_drawable()):
                visit().stand_in = earlier
                page = page_state(draws_variables=graphs == "all", needs_all_orders=needs_all_orders)
            problem = _problem_of(page)
            if problem is not None and _is_dimmed():
                st.html('<div class="tsp-stale" role="status">Below is the last problem that could be shown.</div>')
        if problem is None:
            return page
        if isinstance(page, Ready):
            view = _view_within(page.analysis.hierarchy, graphs)
            if page.later_orders:
                # A step of an order that is still being built waits for it.
                view = replace(view, step=state().view.step)
            choose(view=view)
        _heading(page, problem, graphs, own_tools)
        notices(problem)
        if own_tools:
            return page
        offer_multilinear(page, problem)
        if isinstance(page, Ready):
            tradeoff_line(page.analysis, is_beside_graph=graphs != "none")
        if isinstance(page, TooLarge) and graphs != "all":
            causes_past_limit(shows_problem=False)
        if isinstance(page, Ready) and (stopped := page.analysis.hierarchy.stopped):
            last_k = page.analysis.hierarchy.last_k
            say(f"Only the sparse orders up to k = {last_k} are shown. {stopped}", "warning")
    return page


def _is_dimmed() -> bool:
    """Whether the page shows an earlier problem, because the latest text or option is unread or refused."""
    return state().draft is not None or visit().stand_in is not None


def _problem_of(page: PageState) -> Problem | None:
    if isinstance(page, Ready):
        return page.analysis.hierarchy.problem
    if page.structure is None:
        return None
    return page.structure.subject.problem


def _draft_status(is_above_problem: bool) -> None:
    """Draws the error in the text that was just typed, or the progress of reading it, with Undo."""
    reading = take_draft()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if reading and reading.error:
            mark(reading.error)
            # Beside the editor's mark, an excerpt would only push the picture down.
            excerpt = ""
            if not is_above_problem:
                excerpt = reading.error.excerpt(state().box_text)
            say(str(reading.error), "error", excerpt)
        elif reading:
            show_progress(reading, "Reading the problem")
        _undo_button()
        if state().present:
            present_button("present_beside_fault")


def _page_status(page: PageState, graphs: GraphsShown) -> None:
    """Says why there are no term graphs. Where there is a heading, that has the progress and the buttons instead."""
    if isinstance(page, Ready) or (isinstance(page, Building) and page.structure):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if isinstance(page, Building):
            show_progress(page.job, "Building the graphs")
        elif isinstance(page, TooLarge) and page.structure and graphs == "all":
            say(f"Only the variables can be drawn. {page.error.reason.partition('. ')[0]}.", "warning")
            _reset_button(page.error)
        else:
            mark(page.error)
            say(str(page.error), "error", page.error.excerpt(state().request.text))
            _reset_button(page.error)
        if isinstance(page, Refused):
            start_again_button(page.job)
        if page.structure is None:
            _undo_button()
            if state().present:
                present_button("present_beside_fault")
    if isinstance(page, TooLarge) and page.structure is None:
        causes_past_limit(shows_problem=True)


def _reset_button(error: InputError) -> None:
    """Draws a button that resets the options, if the error has no place in the text and so may come from one."""

    def reset() -> None:
        change(with_edits(with_options(state(), Options()), ()), "resetting the options")

    if error.line is None and state().request.options != Options():
        st.button("Reset the options", on_click=reset)


def _view_within(hierarchy: Hierarchy, graphs: GraphsShown) -> View:
    """Returns the nearest view that the hierarchy has and the page can draw.

    A page that cannot draw the variable graph goes to the moment graph of the clique that is selected there.
    """
    view = state().view
    if graphs == "terms" and view.graph == VARIABLES:
        kind, numbers = numbers_of(view.select)
        is_clique = kind == "c" and len(numbers) == 2 and numbers[1] < len(hierarchy.variable_cliques)
        graph = 0
        if is_clique:
            graph = hierarchy.moment_graph_of(numbers[1])
        view = view.at_graph(graph)
    return view.within(hierarchy)


def _heading(page: PageState, problem: Problem, graphs: GraphsShown, own_tools: Tools | None) -> None:
    """Draws the line with the problem, the menu of graphs, and the buttons such as Undo, Export and Present."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="heading"):
        problem_line(problem)
        if own_tools is None:
            offer_recommendation(page)
        if isinstance(page, Building):
            with st.container(width=420):
                show_progress(page.job, "Building the graphs")
        elif isinstance(page, Ready) and graphs != "none":
            has_cliques = page.structure is not None and len(page.structure.subject.variable_cliques) > 1
            _graph_choice(page.analysis, offers_variables=graphs == "all" and has_cliques)
        if not _is_dimmed():
            _undo_button()
        if own_tools:
            own_tools(page)
        elif isinstance(page, Ready) and page.later_orders:
            _later_orders_status(page.later_orders)
        elif isinstance(page, Ready):
            export_menu(page.analysis)
        if state().present:
            copy_link_button()
        present_button()


def _later_orders_status(job: Snapshot[Analysis]) -> None:
    """Says that the later sparse orders are being built, or why that has stopped.

    The note is as small as the Export button that takes its place, so that the graph below does not move.
    """
    if job.is_active:
        st.html('<div class="tsp-growing" role="status">Building<br>k = 2, 3, …</div>', width="content")
    else:
        show_progress(job, "Building the graphs")


def _undo_button() -> None:
    if name := undoable(state(), visit().history):
        st.button("Undo", key="undo", on_click=undo, help=f"Takes back {as_markdown(name)}.")


def present_button(key: str = "present") -> None:
    label = "Leave" if state().present else "Present"
    st.button(
        label,
        key=key,
        help="Presentation mode: no sidebar and large labels. Space, arrow and page keys step; Esc leaves.",
        on_click=lambda: choose(present=not state().present),
    )


def _graph_choice(analysis: Analysis, offers_variables: bool) -> None:
    """Draws the menu of graphs, if there are several. It lists only the localizing graphs of the clique in view."""
    current, hierarchy = state().view.graph, analysis.hierarchy
    shown = hierarchy.clique_of(position_of(current))
    graphs: list[GraphName] = []
    if offers_variables or current == VARIABLES:
        graphs.append(VARIABLES)
    for clique in range(max(0, shown - _MOST_CLIQUES), min(len(hierarchy.variable_cliques), shown + _MOST_CLIQUES)):
        graphs.append(hierarchy.moment_graph_of(clique))
        if clique == shown:
            graphs += [j for j in range(1, len(hierarchy.problem.weights)) if hierarchy.clique_of(j) == shown]
    if len(graphs) == 1:
        return

    def open_graph(graph: GraphName) -> None:
        choose(view=state().view.at_graph(graph), clique=1)

    st.selectbox(
        "Graph",
        format_func=partial(graph_title, hierarchy, is_short=True),
        label_visibility="collapsed",
        width=150,
        # A menu reports an entry by its words, which another problem can give to another graph.
        **bound_to("graph", current, open_graph, graphs, context=analysis.request.unedited.digest),
    )
