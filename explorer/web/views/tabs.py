"""Tabs whose choice is in the link."""

import re
from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.web.state.session import choose, state
from explorer.web.state.widgets import bound_by_default


def tab_key(name: str) -> str:
    """The value of `tab` in a link. Renaming a tab would break links, so a tab keeps its words.

    >>> tab_key("(d, k) grid")
    'd-k-grid'
    """
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))


def linked_tabs(names: Sequence[str]) -> tuple[str, DeltaGenerator]:
    """Draws the tabs, and returns the open one's name and container. A link that names none of them opens the first."""
    chosen = next((name for name in names if tab_key(name) == state().tab), names[0])

    def change(name: str) -> None:
        if name == names[0]:
            choose(tab="")
        else:
            choose(tab=tab_key(name))

    is_second = _is_in_second_place(names)
    # The key gives the tabs a least height in app.css: if the page shrank with a tab, it would scroll.
    with st.container(key="linked_tabs"):
        if is_second:
            st.empty()
        tabs = st.tabs(list(names), **bound_by_default(f"tabs_{tab_key(' '.join(names))}", chosen, change))
        if not is_second:
            st.empty()
    return chosen, tabs[names.index(chosen)]


def _is_in_second_place(names: Sequence[str]) -> bool:
    """Tells which of two places the tabs take. They change places whenever their names change.

    In the place of other tabs, new ones have the old labels until their own arrive. The browser may open one of those,
    and then stays on it, though the content is in another.
    """
    before, is_second = st.session_state.get("tabs_place", (tuple(names), False))
    if before != tuple(names):
        is_second = not is_second
    st.session_state["tabs_place"] = tuple(names), is_second
    return bool(is_second)
