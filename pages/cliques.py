"""Cliques: the blocks of one order."""

import streamlit as st

from explorer.web.state.session import state
from explorer.web.state.solving import solving
from explorer.web.views.canvas import canvas, leave_presentation
from explorer.web.views.cliques import CliqueViews
from explorer.web.views.frame import open_page
from explorer.web.views.whatif import add_edit, edits_panel

analysis = open_page("terms")
views = CliqueViews(analysis)
with st.container():
    if not state().present:
        views.causes()
    edits_panel(analysis)

canvas(
    analysis.hierarchy,
    analysis.request.digest,
    mode="cliques present" if state().present else "cliques",
    scene=analysis.scene,
    on_edit=lambda text: add_edit(text, analysis),
    on_signal=leave_presentation,
    redraws_page=True,
)

solved = solving(analysis)
with st.container(key="gram_split"):
    views.gram_split(solved)

tree, sizes, merge = st.columns([4, 3, 4])
with tree:
    views.tree()
with sizes:
    views.sizes()
with merge:
    views.merge()
views.moments()
views.constraints()
