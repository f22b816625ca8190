"""Compare: methods side by side, the (d, k) grid, and growth with n."""

import streamlit as st

from explorer.web.views import compare
from explorer.web.views.frame import open_page

analysis = open_page()
views = {
    "Methods": compare.methods_view,
    "(d, k) grid": compare.grid_view,
    "Cost estimates": compare.estimates_view,
    "Growth with n": compare.growth_view,
}
for view, tab in zip(views.values(), st.tabs(list(views), key="compare_tab", on_change="rerun"), strict=True):
    if tab.open:
        with tab:
            view(analysis)
