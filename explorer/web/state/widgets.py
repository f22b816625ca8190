"""Widgets that show a value of the workspace and report the user's changes.

Streamlit's `on_change` is not used for them. A quick second message interrupts a callback, the next run no longer sees
a change, and what the user typed is then replaced by the old value.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

_ECHO_SECONDS = 1.5
"""How long messages may still carry a value that the server has replaced."""


@dataclass
class _Binding:
    value: Any
    """What the widget held when it was last drawn or read."""
    change: Callable[[Any], None]
    replaced: Any = None
    replaced_at: float = -_ECHO_SECONDS

    def is_echo(self, value: Any) -> bool:
        return value == self.replaced and time.monotonic() - self.replaced_at < _ECHO_SECONDS


def _bindings() -> dict[str, _Binding]:
    return st.session_state.setdefault("bindings", {})


def take_changes() -> None:
    """Starts every run. A change counts as taken only once it is done, so an interrupted one is made again."""
    bindings = _bindings()
    for key, binding in list(bindings.items()):
        if key not in st.session_state:
            bindings.pop(key, None)
        elif (value := st.session_state[key]) != binding.value and not binding.is_echo(value):
            binding.change(value)
            binding.value = value


def follow(key: str, change: Callable[[Any], None]) -> None:
    """Reports each later value of a widget that the server never sets."""
    _bindings()[key] = _Binding(st.session_state.get(key), change)


def bound_to(
    key: str, value: Any, change: Callable[[Any], None], options: Sequence[Any] | None = None
) -> dict[str, Any]:
    """The arguments for such a widget.

    The value is the widget's default too. One that is only set through the session state is lost, and comes back as
    a change to empty, if a second run ends before the browser has loaded the widget's code.
    """
    binding = _bindings().setdefault(key, _Binding(value, change))
    # Assigning an equal value would wipe what the user is typing.
    if (held := st.session_state.get(key, value)) != value:
        st.session_state[key] = value
        binding.replaced, binding.replaced_at = held, time.monotonic()
    binding.value, binding.change = value, change
    if options is None:
        return {"key": key, "value": value}
    return {"key": key, "options": options, "index": options.index(value) if value in options else None}
