"""Graphs: step through the hierarchy, from the variable graph on."""

from functools import partial

import streamlit as st

from explorer.figures.canvas.notes import Inspection
from explorer.figures.canvas.subjects import VARIABLES
from explorer.figures.tables import bound_phrases
from explorer.relaxation.results.report import Report
from explorer.web.state.graphs import Ready
from explorer.web.state.model import OWN_GRAPHS, Viewpoint
from explorer.web.state.session import state
from explorer.web.state.solving import solving
from explorer.web.state.view import View
from explorer.web.views.canvas import Overlay, canvas, leave_presentation
from explorer.web.views.chords import add_chord_offer, take_chord_offer
from explorer.web.views.exports import is_export_open
from explorer.web.views.frame import NothingToShow, page_top
from explorer.web.views.means import add_clique_offer, take_clique_offer
from explorer.web.views.pin import pinned_panel, toggle_pin
from explorer.web.views.structure import ladder_of, try_sparsity
from explorer.web.views.whatif import add_edit, edits_panel


def on_signal(signal: str) -> None:
    leave_presentation(signal)
    try_sparsity(signal)
    toggle_pin(signal)
    if signal == "offer" and isinstance(page, Ready):
        take_clique_offer(page.analysis)
        take_chord_offer(page.analysis.hierarchy)


def add_offer(note: Inspection, selection: str) -> None:
    add_clique_offer(analysis, solved, note, selection)
    add_chord_offer(analysis.hierarchy, note, selection)


def shown_on_canvas(report: Report | None) -> object:
    """Other news of a solve, such as a better point, does not draw this page again."""
    if report is None:
        return None
    return bound_phrases(report), report.diagnosis and (report.diagnosis.k, report.diagnosis.count)


page = page_top("all")
structure, request = page.structure, state().request
mode = "present" if state().present else ""
panel = st.container()

if isinstance(page, Ready):
    analysis = page.analysis
    is_quoting_more = state().pinned is not None or bool(request.options.edits) or bool(state().started)
    solved = solving(analysis, shown_part=None if is_quoting_more else shown_on_canvas)
    with panel:
        beside = pinned_panel(solved)
        if beside is None:
            edits_panel(analysis)
    viewpoint = OWN_GRAPHS
    if state().view.step > analysis.hierarchy.last_step:
        # The view waits for its sparse order, which is still being built.
        viewpoint = Viewpoint(analysis.request.digest, View(state().view.graph, analysis.hierarchy.last_step))
    canvas(
        analysis.hierarchy,
        analysis.request.digest,
        viewpoint,
        mode=mode,
        scene=analysis.scene,
        bounds=bound_phrases(solved.report),
        overlay=None if beside else Overlay.at_end(solved.report, analysis.hierarchy),
        on_edit=partial(add_edit, analysis=analysis),
        on_signal=on_signal,
        redraws_page=is_export_open(),
        ladder=ladder_of(structure, analysis) if structure else None,
        can_pin=True,
        beside=beside,
        add_offer=add_offer,
        layouts=structure.layouts if structure else None,
    )
elif structure is not None and structure.subject.problem.variables:
    # The term graphs are still being built, or are past a limit. A view of one of them waits for them.
    stand_in = Viewpoint(request.digest, View(graph=VARIABLES))
    canvas(
        structure.subject,
        request.digest,
        OWN_GRAPHS if state().view.graph == VARIABLES else stand_in,
        mode,
        on_signal=on_signal,
        ladder=structure.ladder,
        layouts=structure.layouts,
    )
else:
    raise NothingToShow
