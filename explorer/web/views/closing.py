"""Refine and Close the gap, on the Bounds page: what the search has found, and the buttons that go with it.

Both search for a stronger relaxation. Its way is the list of stages, or relaxations, that a search has gone through.
"""

from collections.abc import Sequence
from html import escape
from urllib.parse import urlencode

import streamlit as st

from explorer.algebra.printing import counted
from explorer.algebra.problem import Problem
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.step import Step
from explorer.resources import PAGES
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.closing import Way
from explorer.web.state.link_writing import link_of
from explorer.web.state.model import LONGEST_TIME_LIMIT, Slot, State, Work
from explorer.web.state.session import change, move, state
from explorer.web.state.transitions import with_request
from explorer.web.state.view import View
from explorer.web.state.ways import Search, closing_attempts, closing_seconds, with_way_taken
from explorer.web.views.certificate import save_proof_button
from explorer.web.views.elements import edge_html
from explorer.web.views.progress import start_button

_MOST_LISTED = 5


def search_html(search: Search, problem: Problem) -> str:
    """Returns HTML with a heading, what the search has changed, and what that did to the bound and the blocks."""
    if search.way is None or (len(search.way.stages) == 1 and search.is_active):
        return f"<h2>{search.name}</h2><p>It starts from the relaxation as it is.</p>"
    first, *steps = (step for step, _ in search.way.stages)
    if not steps:
        return f"<h2>{search.name}</h2><p>It found no stronger relaxation.</p>"
    last = steps[-1]
    if search.is_refining:
        edits = [text for text in last.options.edits if text not in first.options.edits]
        changes = _edges_html([Edit.read(text, problem) for text in edits], problem)
    else:
        items = "".join(f"<li>{escape(step.change)}</li>" for step in steps[-_MOST_LISTED:])
        changes = f'<ol start="{max(1, len(steps) - _MOST_LISTED + 1)}">{items}</ol>'
    count = counted(len(steps), "stage")
    if search.is_refining:
        count = counted(sum(bool(step.new_edits) for step in steps), "round")
    growth = f"stayed at <b>{last.largest:,}</b>"
    if last.largest != first.largest:
        growth = f"from {first.largest:,} to <b>{last.largest:,}</b>"
    html = (
        f"<h2>{search.name}: {count}</h2>{changes}<p>The bound went from {first.bound} to <b>{last.bound}</b>, "
        f"and the largest block {growth}.</p>"
    )
    if search.job is None:
        html += "<p>This is now your relaxation: on every page, in the link and in exports. Undo takes it back.</p>"
    return html


def _edges_html(edits: Sequence[Edit], problem: Problem) -> str:
    """Returns HTML that counts the edges which Refine has added, and draws the first few."""
    pairs = [edit.monomials for edit in edits if len(edit.monomials) == 2]
    drawn = [edge_html(problem, ends, is_ghost=False) for ends in pairs[:_MOST_LISTED]]
    if len(pairs) > _MOST_LISTED:
        drawn.append(f"<span>and {len(pairs) - _MOST_LISTED:,} more</span>")
    sentence = f"It has added {counted(len(pairs), 'edge')}, where cells disagreed."
    if any(edit.is_of_multipliers for edit in edits):
        sentence += " The multipliers of the equalities follow the edges."
    return f'<p>{sentence}</p><p class="tsp-edges">{"".join(drawn)}</p>'


def search_buttons(search: Search, before: BoundsReport) -> None:
    """Draws the buttons of a search that has ended: to use its relaxation, save its proof, or search for longer.

    `before` is the report of the hierarchy from before the search.
    """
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
    """Draws a link that opens a stage on the Graphs page, or a button if the stage is too long for a link."""
    view = View(step=chordal_step(step.k))
    parameters = link_of(State(request, state().settings, view))
    if "omitted" not in parameters:
        st.link_button("Open in Graphs", "./?" + urlencode(parameters, doseq=True), key="open_stage")
    elif st.button("Open in Graphs", key="open_stage", help="It is too long for a link, so it opens here."):
        change(with_request(state(), request), "opening the stage")
        move(graph=view.graph, step=view.step)
        st.switch_page(PAGES / "graphs.py")
