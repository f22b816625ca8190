"""The state of the user whose script is running, and the one function that changes it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from explorer.web.state.history import History, recorded, undone
from explorer.web.state.model import OWN_GRAPHS, State, Viewpoint
from explorer.web.state.visits import Visit


def visit() -> Visit:
    """Returns what the server keeps for the browser tab whose script is running."""
    return st.session_state["visit"]


def state() -> State:
    """Returns the state to draw: the user's own, or an earlier one that is shown dimmed because that is refused."""
    here = visit()
    return here.stand_in or here.state


def change(after: State, name: str = "", *, history: History | None = None, is_from_canvas: bool = False) -> None:
    """Makes `after` the state. Whatever it replaces of the user's work enters the history, for Undo.

    `name` completes "Takes back …". Only Undo and a tab's memory give a `history` of their own. A view that
    `is_from_canvas` is one that the browser shows already.
    """
    here = visit()
    if here.stand_in:
        return  # What a dimmed page corrects in its view is not the user's choice.
    before, here.state = here.state, after
    if history is None:
        history = recorded(here.history, before, after, name)
    here.history = history
    if not is_from_canvas and (before.view, before.other_views) != (after.view, after.other_views):
        here.revision += 1


def choose(**fields: Any) -> None:
    """Changes some fields of the state."""
    change(replace(state(), **fields))


def move(viewpoint: Viewpoint = OWN_GRAPHS, /, **fields: Any) -> None:
    """Changes some fields of a view."""
    change(viewpoint.moved(state(), replace(viewpoint.view_in(state()), **fields)))


def undo() -> None:
    before, history = undone(state(), visit().history)
    change(before, history=history)
