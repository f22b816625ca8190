"""Graphs: step through the hierarchy, from the variable graph on."""

from functools import partial

import streamlit as st

from explorer.figures.canvas.notes import Inspection
from explorer.figures.canvas.subjects import VARIABLES
from explorer.figures.tables import bound_phrases
from explorer.relaxation.results.report import BoundsReport
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.structure import Structure
from explorer.web.state.graphs import Ready
from explorer.web.state.model import OWN_GRAPHS, Viewpoint
from explorer.web.state.session import state
from explorer.web.state.solving import solving
from explorer.web.state.view import View
from explorer.web.views.canvas import Controls, Extras, Graphs, Handlers, Overlay, canvas, leave_presentation
from explorer.web.views.chords import add_chord_offer, take_chord_offer
from explorer.web.views.elements import display_mode
from explorer.web.views.exports import is_export_open
from explorer.web.views.frame import NothingToShow, page_top
from explorer.web.views.means import add_clique_offer, take_clique_offer
from explorer.web.views.pin import pinned_panel, toggle_pin
from explorer.web.views.structure import ladder_of, try_sparsity
from explorer.web.views.whatif import add_edit, edits_panel


def on_signal(signal: str) -> None:
    """Acts on a key or a button that the canvas leaves to the page. Each handler ignores the others' signals."""
    leave_presentation(signal)
    try_sparsity(signal)
    toggle_pin(signal)
    if signal == "offer" and isinstance(page, Ready):
        take_clique_offer(page.analysis)
        take_chord_offer(page.analysis.hierarchy)


def shown_on_canvas(report: BoundsReport | None) -> object:
    """Returns the part of a report that the canvas shows. Other news, such as a better point, redraws nothing."""
    if report is None:
        return None
    return bound_phrases(report), report.diagnosis and (report.diagnosis.k, report.diagnosis.count)


def draw_hierarchy(analysis: Analysis, structure: Structure | None) -> None:
    """Draws the canvas of the whole hierarchy, and fills the panel above it with the pin's or the edits' status."""
    if state().pinned is not None or state().request.options.edits or state().started:
        # More than the canvas may quote the report.
        solved = solving(analysis)
    else:
        solved = solving(analysis, shown_part=shown_on_canvas)
    overlay = None
    with panel:
        beside = pinned_panel(solved)
        if beside is None:
            edits_panel(analysis)
            overlay = Overlay.at_end(solved.report, analysis.hierarchy)
    viewpoint = OWN_GRAPHS
    if state().view.step > analysis.hierarchy.last_step:
        # The view waits for its sparse order, which is still being built.
        viewpoint = Viewpoint(analysis.request.digest, View(state().view.graph, analysis.hierarchy.last_step))
    ladder, layouts = None, None
    if structure:
        ladder, layouts = ladder_of(structure, analysis), structure.layouts

    def add_offer(note: Inspection, selection: str) -> None:
        add_clique_offer(analysis, solved, note, selection)
        add_chord_offer(analysis.hierarchy, note, selection)

    canvas(
        Graphs(analysis.hierarchy, analysis.request.digest, analysis.scene, layouts),
        viewpoint,
        extras=Extras(bound_phrases(solved.report), ladder, overlay, beside),
        controls=Controls(display_mode(), can_pin=True),
        handlers=Handlers(on_signal, partial(add_edit, analysis=analysis), add_offer, redraws_page=is_export_open()),
    )


def draw_variables_alone(structure: Structure) -> None:
    """Draws the variable graph, while the term graphs are still being built or are past a limit."""
    digest, viewpoint = state().request.digest, OWN_GRAPHS
    if state().view.graph != VARIABLES:
        # The user's own view waits for its term graph.
        viewpoint = Viewpoint(digest, View(graph=VARIABLES))
    canvas(
        Graphs(structure.subject, digest, layouts=structure.layouts),
        viewpoint,
        extras=Extras(ladder=structure.ladder),
        controls=Controls(display_mode()),
        handlers=Handlers(on_signal),
    )


page = page_top("all")
panel = st.container()
if isinstance(page, Ready):
    draw_hierarchy(page.analysis, page.structure)
elif page.structure is not None and page.structure.subject.problem.variables:
    draw_variables_alone(page.structure)
else:
    raise NothingToShow
