"""Controls that show a value of the state, and have none of their own.

Each of the browser's messages carries the value of every widget, also one that the server has replaced since. So the
server never sets a widget. When the state no longer has a control's value, a new widget takes its place, and what the
old one still says means nothing. assets/page.js hands the focus over.
"""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from explorer.web.state.session import visit


@dataclass
class _Widget:
    key: str
    value: Any
    """What it was made with, or what the user last put in it."""
    context: str


def bound_to(
    name: str, value: Any, on_change: Callable[[Any], None], options: Sequence[Any] | None = None, context: str = ""
) -> dict[str, Any]:
    """Returns the keyword arguments that make a Streamlit widget show `value`, as the control with this name.

    `on_change` gets each value that the user chooses. A menu also gives its `options`. The widget is replaced whenever
    the `context` changes.
    """
    controls = visit().controls
    if name not in controls or (controls[name].value, controls[name].context) != (value, context):
        controls[name] = _Widget(f"control_{name}_{secrets.token_hex(4)}", value, context)
    widget: _Widget = controls[name]

    def changed() -> None:
        chosen = st.session_state[widget.key]
        if chosen != widget.value:
            widget.value = chosen
            on_change(chosen)

    arguments: dict[str, Any] = {"key": widget.key, "on_change": changed}
    if options is None:
        return arguments | {"value": value}
    index = None
    if value in options:
        index = options.index(value)
    return arguments | {"options": options, "index": index}


def bound_by_default(name: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """As `bound_to`, for tabs and segmented controls, which call their first value `default`."""
    arguments = bound_to(name, value, on_change)
    arguments["default"] = arguments.pop("value")
    return arguments
