"""Advice as buttons: one click tries it, and one undoes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from explorer.algebra.problem import Problem
from explorer.relaxation.results.advice import Advice
from explorer.relaxation.results.settings import Settings
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.closing import with_constraints
from explorer.web.state.session import attend_to, is_started, pool, session_id, workspace
from explorer.web.state.workspace import LONGEST_TIME_LIMIT

_STARTS = {"dense": "solve_dense", "prove": "prove", "close_gap": "close_gap"}
_HISTORY = 20


@dataclass(frozen=True)
class _State:
    request: Request
    settings: Settings
    started: frozenset[str]


@dataclass(frozen=True)
class _Change:
    name: str
    before: _State
    after: _State


def _now() -> _State:
    return _State(workspace().request, workspace().settings, frozenset(st.session_state["started"]))


def _enter(state: _State) -> None:
    space, request = workspace(), state.request
    if request != space.request:
        space.set_problem(request.text, request.options)
        space.set_edits(request.options.edits)
    space.settings = state.settings
    attend_to(request)
    st.session_state["started"].clear()
    st.session_state["started"].update(state.started)


def _history() -> list[_Change]:
    """The changes that can be undone. Once the user has gone elsewhere by hand, undoing would lose that work."""
    history: list[_Change] = st.session_state.setdefault("advice_taken", [])
    if history and history[-1].after.request != workspace().request:
        history.clear()
    return history


def _change(name: str, after: _State) -> None:
    history = _history()
    history[:] = [*history[-_HISTORY:], _Change(name, _now(), after)]
    _enter(after)


def try_request(name: str, request: Request) -> None:
    """Goes to another problem text or other options, and solves there. Undo comes back."""
    _change(name, _State(request, workspace().settings, frozenset({"solve"})))


def _take(advice: Advice, problem: Problem) -> None:
    now = _now()
    if advice.action:
        _change(advice.text, replace(now, started=now.started | {_STARTS[advice.action]}))
    elif advice.settings:
        settings = replace(advice.settings, time_limit=min(advice.settings.time_limit, LONGEST_TIME_LIMIT))
        # What starts unasked runs under a short limit, which must not replace the user's longer one.
        settings = replace(settings, time_limit=max(settings.time_limit, now.settings.time_limit))
        _change(advice.text, replace(now, settings=settings, started=now.started | {"solve"}))
    elif advice.options:
        try_request(advice.text, Request(now.request.text, advice.options))
    else:
        # A constraint rules out the Newton basis, and edits name the nodes of the graphs as they were.
        options = now.request.options
        options = replace(options, edits=(), basis=None if options.basis == "newton" else options.basis)
        try_request(advice.text, Request(with_constraints(now.request.text, problem, [advice.constraint]), options))


def _undo() -> None:
    if history := _history():
        _enter(history.pop().before)
    if not is_started("close_gap"):
        pool().release(session_id(), "gap")


def advice_buttons(advice: Sequence[Advice], problem: Problem) -> None:
    """Also draws Undo, so it belongs on the page even where there is no advice."""
    started, history = st.session_state["started"], _history()
    if not advice and not history:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="advice"):
        for one in sorted(advice, key=lambda one: one.action != "close_gap"):
            is_main = one.action == "close_gap"
            st.button(
                "Close the gap" if is_main else f"Try {one.text}",
                key=f"advice_{one.text}",
                type="primary" if is_main else "secondary",
                help="This adds a line to the problem, and may cut off solutions." if one.constraint else None,
                disabled=one.action is not None and _STARTS[one.action] in started,
                on_click=_take,
                args=[one, problem],
            )
        if history:
            st.button(f"Undo {history[-1].name}", key="advice_undo", on_click=_undo)
