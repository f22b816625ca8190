"""Term Sparsity Explorer. Start it with `streamlit run app.py`.

The pages are routed by a script inside the package: beside pages/, Streamlit would switch to its legacy routing,
and a link to a page would fail on a cold server.
"""

import streamlit as st

from explorer.web.routes import SCRIPT, page_routes

app = st.App(SCRIPT, routes=page_routes())
