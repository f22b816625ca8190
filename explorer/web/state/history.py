"""The states that changes have replaced, and how Undo returns to them."""

from dataclasses import replace
from typing import NamedTuple

from explorer.web.state.model import State
from explorer.web.state.transitions import with_edits

LONGEST_HISTORY = 30


class Change(NamedTuple):
    """One entry of the history: what the user did, and the state before it."""

    name: str
    """The words that complete "Takes back …" in the help of Undo."""
    before: State


History = tuple[Change, ...]
"""The newest change is the last."""


def recorded(history: History, before: State, after: State, name: str) -> History:
    """Returns the history with this change added, if it has a name or replaces something that the user made.

    Merely moving the view does neither, and leaves the history as it is.
    """
    if before.draft == after.request.text:
        before = replace(before, draft=None)
    if before == after or not (name or _replaces_work(before, after)):
        return history
    change = Change(name or "the last change", replace(before, upload=None, remarks=()))
    return (*history, change)[-LONGEST_HISTORY:]


def _replaces_work(before: State, after: State) -> bool:
    """Whether the change replaces the problem, its options, the solver's settings or a pinned relaxation."""
    loses_pin = before.pinned not in (None, after.pinned)
    return before.request != after.request or before.settings != after.settings or loses_pin


def undoable(state: State, history: History) -> str:
    """Returns the name of what Undo would take back, or "" if there is nothing."""
    if state.draft is not None:
        return "what you typed last"
    if history:
        return history[-1].name
    if state.request.options.edits:
        return "the edit"
    return ""


def undone(state: State, history: History) -> tuple[State, History]:
    """The state and the history after Undo. Edits that came with a link have no history, and go one by one."""
    if state.draft is not None:
        return replace(state, draft=None), history
    if not history:
        return with_edits(state, state.request.options.edits[:-1]), history
    before = history[-1].before
    view = before.view
    if before.request.unedited == state.request.unedited:
        view = with_edits(state, before.request.options.edits).view
    # Where the user is in the app is no part of what is taken back, and neither is a pin that was set since.
    restored = replace(
        before,
        view=view,
        pinned=before.pinned or state.pinned,
        tab=state.tab,
        comparing=state.comparing,
        lesson=state.lesson,
        present=state.present,
        task=state.task,
        attempts=state.attempts,
    )
    return restored, history[:-1]
