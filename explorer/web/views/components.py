"""Streamlit components that always show the data of the newest run. assets/in_order.js is the browser's half."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from explorer.web.routes import asset
from explorer.web.state.session import visit


class Component:
    """A registered component. Calling it draws it. `js` has the component's function as its default export."""

    def __init__(self, name: str, js: str, html: str | None = None, css: str | None = None, **options: Any) -> None:
        named = js.replace("export default function", "function mountComponent")
        guarded = f"{named}\n{asset('in_order.js')}\nexport default inOrder(mountComponent);"
        self._draw = st.components.v2.component(name, html=html, css=css, js=guarded, **options)

    def __call__(self, key: str, data: Mapping[str, object], **callbacks: Any) -> Any:
        return self._draw(key=key, data={**data, "visit": visit().name, "serial": _serial(key, data)}, **callbacks)


def _serial(key: str, data: Mapping[str, object]) -> int:
    """Returns a number that rises whenever the data of the component with this key changes."""
    sent: dict[str, tuple[object, int]] = st.session_state.setdefault("components_sent", {})
    before, serial = sent.get(key, (None, 0))
    if data != before:
        serial += 1
    sent[key] = data, serial
    return serial
