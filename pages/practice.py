"""Practice: make the steps of the method by hand, and have them marked."""

import streamlit as st

from explorer.web.state.graphs import Ready
from explorer.web.views.frame import NothingToShow, page_top
from explorer.web.views.practice import heading_tools, practice

# An example's note is hidden here, since it tells how its graphs turn out.
st.html("<style>.st-key-example_note .tsp-note { display: none; }</style>")
page = page_top("none", needs_all_orders=True, own_tools=heading_tools)
if not isinstance(page, Ready):
    raise NothingToShow
practice(page.analysis)
