"""Compare: methods side by side, the (d, k) grid, and growth with n."""

import streamlit as st

from explorer.web import compare_views
from explorer.web.frame import open_page

analysis = open_page()
views = {
    "Methods": compare_views.methods_view,
    "Variables and terms": compare_views.graphs_view,
    "(d, k) grid": compare_views.grid_view,
    "Cost estimates": compare_views.estimates_view,
    "Growth with n": compare_views.growth_view,
}
for view, tab in zip(views.values(), st.tabs(list(views), key="compare_tab", on_change="rerun"), strict=True):
    if tab.open:
        with tab:
            view(analysis)
