"""Graphs: step through the hierarchy."""

import streamlit as st

from explorer.figures.tables import bound_phrase
from explorer.web.state.autostart import solving
from explorer.web.state.session import workspace
from explorer.web.views.canvas import canvas, leave_presentation
from explorer.web.views.elements import watch
from explorer.web.views.frame import open_page
from explorer.web.views.whatif import add_edit, edits_panel

space = workspace()
analysis = open_page(show_graph_choice=True)
solved = solving(analysis)
bounds = {level.k: bound_phrase(solved.report, level.bound) for level in solved.report.levels if level.bound}

with st.container():
    edits_panel(analysis)
canvas(
    analysis.hierarchy,
    analysis.request.digest,
    space.view,
    mode="present" if space.present else "",
    scene=analysis.scene,
    bounds=bounds,
    on_edit=lambda text: add_edit(text, analysis),
    on_signal=leave_presentation,
)
if solved.job:
    watch(solved.job, "solve", seen=solved.seen)
