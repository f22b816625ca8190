"""The script that runs for every page: the link, the sidebar, then the page itself."""

import contextlib

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from explorer.resources import PAGES
from explorer.web.routes import PAGE_NAMES, asset
from explorer.web.state.arrival import arrive, write_link, write_memory
from explorer.web.state.connection import current_connection, poll_for_news
from explorer.web.state.needs import release_outdated
from explorer.web.state.session import state, visit
from explorer.web.state.turnstile import turn
from explorer.web.views.canvas import load_library
from explorer.web.views.editor import editor_aids
from explorer.web.views.frame import NothingToShow
from explorer.web.views.sidebar import sidebar
from explorer.web.views.welcome import welcome


def draw(page: StreamlitPage) -> None:
    """Makes one run of the app: reads the link, draws the sidebar and the page, and writes the link back."""
    is_lesson = page.url_path == "learn"
    with st.container(key="hidden_arrival"):
        load_library()
        has_arrived = arrive(is_lesson)
        last = st.container()
    sheets = ["app.css"]
    if state().present:
        sheets.append("present.css")
    st.html("<style>" + "".join(map(asset, sheets)) + "</style>")
    if not has_arrived:
        return

    here = visit()
    top = st.container(key="page_name", gap=None)
    top.html(f'<h1 class="tsp-unseen">{page.title}</h1>')
    if not is_lesson:
        sidebar()
        if not state().present:
            with top:
                welcome()
    try:
        with contextlib.suppress(NothingToShow):
            page.run()
    finally:
        here.stand_in = None

    release_outdated()
    write_link()
    with last:
        write_memory()
        editor_aids()
        if here.connection.on_wake is None:
            poll_for_news(here.connection)


connection = current_connection()
with turn(is_news=connection is not None and connection.is_news):
    pages = [st.Page(PAGES / f"{name}.py", title=name.capitalize(), default=name == "graphs") for name in PAGE_NAMES]
    chosen = st.navigation(pages, position="top")
    st.set_page_config(f"{chosen.title} · Term Sparsity Explorer", page_icon=asset("icon.svg"), layout="wide")
    draw(chosen)
