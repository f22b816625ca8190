"""The script that runs for every page: the link, the sidebar, then the page itself."""

import contextlib

import streamlit as st

from explorer.resources import PAGES
from explorer.web.routes import PAGE_NAMES, asset
from explorer.web.state.connection import poll_for_news
from explorer.web.state.session import arrive, read_link, visit, workspace, write_link
from explorer.web.state.widgets import ask_for_receipt, take_changes
from explorer.web.views.canvas import load_library
from explorer.web.views.editor import editor_aids
from explorer.web.views.frame import NothingToShow
from explorer.web.views.sidebar import sidebar
from explorer.web.views.welcome import welcome

st.set_page_config(page_icon=asset("icon.svg"), layout="wide")
page = st.navigation(
    [st.Page(PAGES / f"{name}.py", title=name.capitalize(), default=name == "graphs") for name in PAGE_NAMES],
    position="top",
)
st.set_page_config(page_title=f"{page.title} · Term Sparsity Explorer")
arrive()
take_changes()
read_link()
sheets = ["app.css", *["present.css"] * workspace().present]
st.html("<style>" + "".join(map(asset, sheets)) + "</style>")
with st.container(key="page_name", gap=None):
    st.html(f'<h1 class="tsp-unseen">{page.title}</h1>')
    if page.url_path != "learn" and not workspace().present:
        welcome()
if page.url_path != "learn":
    sidebar()
with st.container(key="hidden_library"):
    load_library()
    last = st.container()
with contextlib.suppress(NothingToShow):
    page.run()
write_link()
with last:
    editor_aids()
    ask_for_receipt()
    if visit().connection.on_wake is None:
        poll_for_news(visit().connection)
