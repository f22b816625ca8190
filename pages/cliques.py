"""Cliques: the blocks of one order."""

import streamlit as st

from explorer.web.state.autostart import solving
from explorer.web.state.session import workspace
from explorer.web.views.canvas import canvas, leave_presentation
from explorer.web.views.cliques import CliqueViews
from explorer.web.views.elements import watch
from explorer.web.views.frame import open_page
from explorer.web.views.whatif import add_edit, edits_panel

space = workspace()
analysis = open_page(show_graph_choice=True)
views = CliqueViews(analysis)
with st.container():
    edits_panel(analysis)

canvas(
    analysis.hierarchy,
    analysis.request.digest,
    space.view,
    "cliques" + " present" * space.present,
    analysis.scene,
    on_edit=lambda text: add_edit(text, analysis),
    on_signal=leave_presentation,
    redraws_page=True,
)

block, tree, sizes = st.columns([5, 3, 2])
with block:
    views.block()
with tree:
    views.tree()
with sizes:
    views.sizes()

causes, merge = st.columns([3, 2], border=True)
with causes:
    views.culprits()
with merge:
    views.merge()

if (solved := solving(analysis)).job:
    watch(solved.job, "solve", seen=solved.seen)
