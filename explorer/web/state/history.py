"""Changes that one click tried, and that one Undo takes back: advice, repairs and edits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import streamlit as st

from explorer.relaxation.results.settings import Settings
from explorer.web.jobs.analysis import Request
from explorer.web.state.session import attend_to, is_started, pool, session_id, visit, workspace
from explorer.web.state.view import View

_LONGEST_HISTORY = 20


@dataclass(frozen=True)
class _Snapshot:
    request: Request
    settings: Settings
    started: frozenset[str]


@dataclass(frozen=True)
class _Change:
    name: str
    before: _Snapshot
    view_before: View
    request_after: Request


def try_change(
    name: str, request: Request | None = None, settings: Settings | None = None, start: Iterable[str] = ()
) -> None:
    """Goes to another problem, options or settings, and starts the named jobs there. `name` completes "Undo …"."""
    space = workspace()
    before = _Snapshot(space.request, space.settings, frozenset(visit().started))
    request = request or before.request
    still_started = before.started if request.unedited == before.request.unedited else frozenset()
    history = _history()
    history[:] = [*history[-_LONGEST_HISTORY:], _Change(name, before, replace(space.view), request)]
    _restore(_Snapshot(request, settings or before.settings, still_started.union(start)))


def undoable() -> str:
    """The name of what Undo would take back, or nothing."""
    if history := _history():
        return history[-1].name
    return "the edit" if workspace().options.edits else ""


def undo() -> None:
    """Edits that came with a link have no history, and go one by one."""
    space = workspace()
    if history := _history():
        change = history.pop()
        is_elsewhere = change.before.request.unedited != space.request.unedited
        _restore(change.before)
        if is_elsewhere:
            space.view.move(**vars(change.view_before))
    else:
        space.set_edits(space.options.edits[:-1])
    if not is_started("close_gap"):
        pool().release(session_id(), "gap")


def _history() -> list[_Change]:
    """Once the user has gone elsewhere by hand, undoing would lose that work."""
    history: list[_Change] = st.session_state.setdefault("changes_tried", [])
    if history and history[-1].request_after != workspace().request:
        history.clear()
    return history


def _restore(snapshot: _Snapshot) -> None:
    space, request = workspace(), snapshot.request
    if request.unedited != space.request.unedited:
        space.set_problem(request.text, request.options)
    if request != space.request:
        space.set_edits(request.options.edits)
    space.settings = snapshot.settings
    attend_to(request)
    visit().started.clear()
    visit().started.update(snapshot.started)
