"""Widgets that show a value of the workspace and report the user's changes.

Each of the browser's messages carries every widget's value. One that left before the server replaced a value still
carries the old one, which Streamlit's `on_change` takes for the user's doing. So the browser signs for each
replacement, and until it has, the old value means nothing.
"""

import itertools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import streamlit as st

from explorer.resources import ASSETS

_numbers = itertools.count(time.time_ns() // 10**6)
"""Above any that a browser has signed for in an earlier session, or with an earlier server."""


@dataclass
class _Binding:
    value: Any
    """What the widget held when it was last drawn or read."""
    change: Callable[[Any], None]
    replaced: list[tuple[Any, int]] = field(default_factory=list)
    """Values that the browser may still show through no doing of the user's, each with its replacement's number."""
    sent: list[tuple[Any, int]] = field(default_factory=list)
    """The last replacement, until it is signed for."""

    def is_replaced(self, value: Any) -> bool:
        return any(value == old for old, _ in self.replaced)

    def sign(self, signed: int, shown: Any) -> None:
        """`shown` is the widget's value in the message that signs. If that is still an old one, a busy browser has
        signed before the widget caught up, and the replacement waits for the next receipt."""
        if any(shown == old and number <= signed for old, number in self.replaced):
            self.replaced = [(old, next(_numbers)) for old, _ in self.replaced]
        self.replaced = [(value, number) for value, number in self.replaced if number > signed]
        self.sent = [(value, number) for value, number in self.sent if number > signed]


def _bindings() -> dict[str, _Binding]:
    return st.session_state.setdefault("bindings", {})


def take_changes() -> None:
    """Starts every run. A change counts as taken only once it is done, so one that is cut off is made again."""
    bindings, signed = _bindings(), (st.session_state.get("receipt") or {}).get("signed")
    for key, binding in list(bindings.items()):
        if isinstance(signed, int):
            binding.sign(signed, st.session_state.get(key))
        if key not in st.session_state:
            del bindings[key]
        elif (value := st.session_state[key]) != binding.value and not binding.is_replaced(value):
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
    binding.replaced = [(old, number) for old, number in binding.replaced if old != value]
    shown = [st.session_state.get(key, value), *(sent for sent, _ in binding.sent)]
    outdated = [old for old in shown if old != value and not binding.is_replaced(old)]
    # Repeated until signed for, since a busy browser skips runs. No longer, since it wipes what is being typed.
    if outdated or binding.replaced:
        st.session_state[key] = value
        st.session_state["replacements"] = number = next(_numbers)
        binding.replaced += [(old, number) for old in outdated]
        binding.sent = [(value, number)]
    binding.value, binding.change = value, change
    if options is None:
        return {"key": key, "value": value}
    return {"key": key, "options": options, "index": options.index(value) if value in options else None}


@cache
def _receipt() -> Any:
    return st.components.v2.component("tsp_receipt", js=(ASSETS / "receipt.js").read_text("utf-8"))


def ask_for_receipt() -> None:
    """Ends every run. Not as a fragment: a click that the browser sends along with the answer would redraw nothing."""
    _receipt()(key="receipt", data={"number": st.session_state.get("replacements", 0)}, on_signed_change=lambda: None)
