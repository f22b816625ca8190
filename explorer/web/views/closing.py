"""Close the gap, on the Bounds page: the way that it took, stage by stage."""

from dataclasses import replace
from html import escape
from urllib.parse import urlencode

import streamlit as st

from explorer.figures.charts.way import way_chart
from explorer.figures.way import outcome_text
from explorer.relaxation.results.step import Step
from explorer.resources import PAGES
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs import closing
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.jobs.job import Call
from explorer.web.state.link_writing import link_of
from explorer.web.state.model import LONGEST_TIME_LIMIT, Slot, State, Work
from explorer.web.state.needs import need
from explorer.web.state.session import change, move, state
from explorer.web.state.solving import SOLVE
from explorer.web.state.transitions import with_request, with_started
from explorer.web.state.view import View
from explorer.web.views.certificate import save_proof_button
from explorer.web.views.elements import chart, say
from explorer.web.views.progress import show_progress, start_button

_SECONDS, _LONGER = 30, 4


def _use(way: closing.Way) -> None:
    """The last stage becomes the problem. Its derivation lets a later proof be one for the problem as typed."""
    _, request = way.stages[-1]
    after = with_started(with_request(state(), request), SOLVE)
    if request.text != state().request.text:
        after = replace(after, derivation=way.derivation)
    change(after, "the stronger relaxation")


def closing_view(analysis: Analysis) -> None:
    """Draws nothing until the advice to close the gap has been taken."""
    started = state().started
    if Slot(Work.CLOSE_GAP) not in started:
        return
    # Each press of the button for a longer search has started a slot with its number.
    longer = sum(slot.work is Work.CLOSE_GAP for slot in started) - 1
    seconds = min(_SECONDS * _LONGER**longer, LONGEST_TIME_LIMIT)
    settings = replace(state().settings, time_limit=seconds)
    call = Call(closing.search, (analysis.request, settings), 1.2 * seconds + 30, is_long=True)
    job = need(Slot(Work.CLOSE_GAP), call, wait=1.0)
    way = job.value
    with st.container(border=True, gap="xsmall", key="closing"):
        show_progress(job, "Closing the gap")
        if way is None:
            return
        if way.ending:
            say(f"{way.ending} {way.verdict}", "good" if way.is_closed else "warning")
        picture, words = st.columns([2, 3])
        with picture, st.container(gap="xxsmall"):
            chart(way_chart([step for step, _ in way.stages], way.point, analysis.hierarchy.problem.sign), "way_chart")
            with st.container(horizontal=True, horizontal_alignment="center", gap="xsmall"):
                if len(way.stages) > 1 and way.ending:
                    st.button("Use this relaxation", key="use_closed", on_click=_use, args=[way])
                if way.certificate:
                    save_proof_button(way.certificate, "save_closing_proof")
                if way.needs_time and seconds < LONGEST_TIME_LIMIT:
                    label = f"Search for {min(_LONGER * seconds, LONGEST_TIME_LIMIT)} s"
                    start_button(label, Slot(Work.CLOSE_GAP, longer))
        with words, st.container(gap="xsmall"):
            for number, (step, request) in enumerate(way.stages):
                _stage(number, step, request)


def _stage(number: int, step: Step, request: Request) -> None:
    view = View(step=chordal_step(step.k))
    parameters = link_of(State(request, state().settings, view))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.html(
            f'<div class="tsp-note"><b>{number}. {escape(step.change)}</b><br>'
            f'<span class="tsp-muted">{escape(outcome_text(step))}</span><br>{escape(step.why)}</div>'
        )
        if "omitted" not in parameters:
            st.link_button("Open in Graphs", "./?" + urlencode(parameters, doseq=True), key=f"stage_{number}")
        elif st.button("Open in Graphs", key=f"stage_{number}", help="It is too long for a link, so it opens here."):
            change(with_request(state(), request), f"stage {number}")
            move(graph=view.graph, step=view.step)
            st.switch_page(PAGES / "graphs.py")
