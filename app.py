"""Term Sparsity Explorer. Start it with `streamlit run app.py`.

The pages are routed by a script inside the package: beside pages/, Streamlit would switch to its legacy routing,
and a link to a page would fail on a cold server.
"""

import threading

import streamlit as st
from starlette.middleware import Middleware

from explorer.web.origins import KnownOrigins
from explorer.web.routes import SCRIPT, page_routes
from explorer.web.state.connection import Connections
from explorer.web.streamlit_internals import adapt_streamlit
from explorer.web.warm_up import warm_up

threading.Thread(target=warm_up, daemon=True, name="warm-up").start()
relay, page = adapt_streamlit()
app = st.App(SCRIPT, routes=page_routes(page), middleware=[Middleware(KnownOrigins), Middleware(Connections, relay)])
