"""Cliques: the blocks of one order."""

import streamlit as st

from explorer.web.state.autostart import solving
from explorer.web.state.session import workspace
from explorer.web.views.canvas import canvas
from explorer.web.views.cliques import CliqueViews
from explorer.web.views.elements import watch
from explorer.web.views.frame import open_page
from explorer.web.views.whatif import add_edit, edits_panel

analysis = open_page(show_graph_choice=True)
views = CliqueViews(analysis)
with st.container():
    edits_panel(analysis)

listing, figure = st.columns([3, 7])
with listing:
    views.order_choice()
    views.table()
with figure:
    identity, view = analysis.request.digest, workspace().view
    canvas(analysis.hierarchy, identity, view, "cliques", analysis.scene, on_edit=lambda text: add_edit(text, analysis))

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
