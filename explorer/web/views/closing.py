"""Refine and Close the gap, on the Bounds page: what the search has found, and the buttons that go with it."""

from html import escape
from urllib.parse import urlencode

import streamlit as st

from explorer.algebra.printing import counted
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.step import Step
from explorer.resources import PAGES
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.jobs.closing import Way
from explorer.web.state.link_writing import link_of
from explorer.web.state.model import LONGEST_TIME_LIMIT, Slot, State, Work
from explorer.web.state.session import change, move, state
from explorer.web.state.transitions import with_request
from explorer.web.state.view import View
from explorer.web.state.ways import Search, closing_attempts, closing_seconds, with_way_taken
from explorer.web.views.certificate import save_proof_button
from explorer.web.views.progress import start_button
from explorer.web.views.whatif import edits_label

_MOST_LISTED = 5


def search_html(search: Search, analysis: Analysis) -> str:
    """A heading, and what the search has changed so far."""
    if search.way is None or (len(search.way.stages) == 1 and search.is_active):
        return f"<h2>{search.name}</h2><p>It starts from the relaxation as it is.</p>"
    first, *steps = (step for step, _ in search.way.stages)
    if not steps:
        return f"<h2>{search.name}</h2><p>It found no stronger relaxation.</p>"
    last = steps[-1]
    if search.is_refining:
        edits = [text for text in last.options.edits if text not in first.options.edits]
        changes = f"<p>It has added <b>{escape(edits_label(edits, analysis))}</b>, to join cells that disagreed.</p>"
    else:
        items = "".join(f"<li>{escape(step.change)}</li>" for step in steps[-_MOST_LISTED:])
        changes = f'<ol start="{max(1, len(steps) - _MOST_LISTED + 1)}">{items}</ol>'
    rounds = counted(len(steps), "round" if search.is_refining else "stage")
    return (
        f"<h2>{search.name}: {rounds}</h2>{changes}<p>The bound went from {first.bound} to "
        f"<b>{last.bound}</b>, and the largest block from {first.largest:,} to <b>{last.largest:,}</b>. "
        "The graph below steps through them.</p>"
    )


def search_buttons(search: Search, before: Report) -> None:
    """`before` is the report of the hierarchy that the search left."""
    way = search.way
    if way is None or search.is_active:
        return
    if search.job and len(way.stages) > 1:
        st.button(
            "Use this relaxation",
            key="use_closed",
            type="primary",
            on_click=lambda: change(with_way_taken(state(), search, before), "the stronger relaxation"),
        )
    if way.certificate:
        save_proof_button(way.certificate, "save_closing_proof")
    if not search.is_refining:
        _longer_search_button(way)


def _longer_search_button(way: Way) -> None:
    attempts = closing_attempts()
    if way.needs_time and closing_seconds(attempts) < LONGEST_TIME_LIMIT:
        start_button(f"Search for {closing_seconds(attempts + 1)} s", Slot(Work.CLOSE_GAP, attempts))


def open_stage_button(step: Step, request: Request) -> None:
    view = View(step=chordal_step(step.k))
    parameters = link_of(State(request, state().settings, view))
    if "omitted" not in parameters:
        st.link_button("Open in Graphs", "./?" + urlencode(parameters, doseq=True), key="open_stage")
    elif st.button("Open in Graphs", key="open_stage", help="It is too long for a link, so it opens here."):
        change(with_request(state(), request), "opening the stage")
        move(graph=view.graph, step=view.step)
        st.switch_page(PAGES / "graphs.py")
