"""Widgets that show a value of the workspace and report the user's changes.

Streamlit's `on_change` is not used for them. A quick second message interrupts a callback, the next run no longer sees
a change, and what the user typed is then replaced by the old value.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import streamlit as st

_serial = count()


@dataclass
class _Binding:
    key: str
    value: Any
    """What the widget held when it was last drawn or read."""
    change: Callable[[Any], None]


def _bindings() -> dict[str, _Binding]:
    return st.session_state.setdefault("bindings", {})


def take_changes() -> None:
    """Starts every run. A change counts as taken only once it is done, so an interrupted one is made again."""
    bindings = _bindings()
    for name, binding in list(bindings.items()):
        if binding.key not in st.session_state:
            bindings.pop(name, None)
        elif (value := st.session_state[binding.key]) != binding.value:
            binding.change(value)
            binding.value = value


def follow(key: str, change: Callable[[Any], None]) -> None:
    """Reports each later value of a widget that has just been drawn."""
    _bindings()[key] = _Binding(key, st.session_state[key], change)


def bound_to(
    name: str, value: Any, change: Callable[[Any], None], options: Sequence[Any] | None = None
) -> dict[str, Any]:
    """The arguments for such a widget.

    A value that did not come from the widget makes a new widget. A message that is still on its way with the old value
    then cannot pass for a change.
    """
    bindings = _bindings()
    known = bindings.get(name)
    key = known.key if known and known.value == value else f"{name}_{next(_serial)}"
    bindings[name] = _Binding(key, value, change)
    if options is None:
        return {"key": key, "value": value}
    return {"key": key, "options": options, "index": options.index(value) if value in options else None}
