"""A button that copies the page's address."""

from functools import cache
from typing import Any

import streamlit as st

from explorer.web.routes import asset


@cache
def _copy_link() -> Any:
    html = '<button class="tsp-copy" type="button" aria-live="polite">Copy link</button>'
    return st.components.v2.component("tsp_copy_link", html=html, js=asset("copy_link.js"), isolate_styles=False)


def copy_link_button() -> None:
    _copy_link()(key="copy_link", width="content")
