"""What the tool is for, where it comes from, and the way to the tour."""

import streamlit as st

from explorer.formats.examples import examples
from explorer.resources import PAGES
from explorer.web.state.session import state

_WELCOME = (
    "<p>See how the search for a polynomial's minimum splits into small pieces.<br>From the paper "
    '<a href="https://doi.org/10.1137/20M1323564" target="_blank" rel="noreferrer">Chordal-TSSOS</a>'
    " by Wang, Magron and Lasserre (2021).</p>"
)


def welcome() -> None:
    """Draws the welcome in the top bar. Without room there, app.css shows it only above the opening example."""
    is_opening = state().request.text == examples()["opening"].text
    key = "welcome_first" if is_opening else "welcome_later"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key):
        st.html(_WELCOME, width="content")
        st.page_link(PAGES / "learn.py", label="Take the tour")
