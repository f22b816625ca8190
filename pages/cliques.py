"""Cliques: the maximal cliques of one sparse order's graph, which are the blocks of its matrix."""

import streamlit as st

from explorer.sparsity.steps import chordal_step
from explorer.web.state.session import state
from explorer.web.state.solving import solving
from explorer.web.views.canvas import Controls, Extras, Graphs, Handlers, Overlay, canvas, leave_presentation
from explorer.web.views.cliques import CliqueViews
from explorer.web.views.elements import display_mode
from explorer.web.views.frame import open_page
from explorer.web.views.whatif import add_edit, edits_panel

analysis = open_page("terms", needs_all_orders=state().view.step > chordal_step(1))
views = CliqueViews(analysis)
has_causes_first = views.has_large_block and not state().present
with st.container():
    if has_causes_first:
        views.causes()
    edits_panel(analysis)

solved = solving(analysis)
canvas(
    Graphs(analysis.hierarchy, analysis.request.digest, analysis.scene),
    extras=Extras(overlay=Overlay.of_ranks(solved.report)),
    controls=Controls(display_mode("cliques")),
    handlers=Handlers(leave_presentation, on_edit=lambda text: add_edit(text, analysis), redraws_page=True),
)

with st.container(key="gram_split"):
    views.gram_split(solved)

tree, sizes, merge = st.columns([4, 3, 4])
with tree:
    views.tree()
with sizes:
    views.sizes()
with merge:
    views.merge()
with st.container():
    if not has_causes_first and not state().present:
        views.causes()
views.moments()
views.constraints()
