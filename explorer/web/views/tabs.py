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

    # The key gives the tabs a least height in app.css: if the page shrank with a tab, it would scroll.
    with st.container(key="linked_tabs"):
        tabs = st.tabs(list(names), **bound_by_default(f"tabs_{tab_key(' '.join(names))}", chosen, change))
    return chosen, tabs[names.index(chosen)]
