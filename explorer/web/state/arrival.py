"""How a run begins and ends: the address and the tab's memory are read on arrival, and written after every run.

A run is one execution of the page's script. The link is the address's parameters. The tab's memory is a copy of the
state and its history that the browser keeps, so that a reload or a restart of the server loses nothing.
"""

from dataclasses import replace
from functools import cache
from typing import Any

import streamlit as st

from explorer.web.routes import asset
from explorer.web.state.connection import Connection, current_connection
from explorer.web.state.kept import Parameters
from explorer.web.state.link_reading import is_lost, names_problem, state_of
from explorer.web.state.link_writing import lesson_link_of, link_of
from explorer.web.state.memory import Memory, memory_text, read_memory, restored
from explorer.web.state.model import State
from explorer.web.state.session import change, state, visit
from explorer.web.state.transitions import with_request, with_started
from explorer.web.state.visits import Visit, register, take_over_jobs


def arrive(is_lesson: bool) -> bool:
    """Starts every run: sets the state from the link and the tab's memory on a first visit, and after Back.

    Returns False while the link's problem is unknown here, and the browser has not yet said whether it has it.
    """
    here = _connect()
    link = {name: st.query_params.get_all(name) for name in st.query_params}
    st.session_state["is_lesson"] = is_lesson
    needs_browser = not here.has_arrived and is_lost(link)
    answer = _ask_browser(insists=needs_browser)
    memory = None
    if not here.has_recalled:
        memory = _memory_in(answer)
    here.has_recalled |= answer is not None
    if needs_browser and answer is None:
        return False

    if not here.has_arrived:
        here.has_arrived = True
        is_reconnection = answer is not None and answer.get("isReconnection") is True
        st.session_state["keeps_problem"] = not names_problem(link) and (is_lesson or is_reconnection)
        change(state_of(link, is_lesson), history=())
        change(with_started(state(), *take_over_jobs(here)))
    # Any other run can carry a link that is merely out of date, which must not undo the user's last change.
    elif here.connection.is_history_navigation and (link or is_lesson):
        change(_after_back(state(), state_of(link, is_lesson), is_lesson and not names_problem(link)))
    here.connection.is_history_navigation = False

    if memory:
        found = restored(state(), memory, st.session_state["keeps_problem"])
        change(found.state, history=found.history)
        change(with_started(state(), *take_over_jobs(here)))
    return True


def _connect() -> Visit:
    """Returns this tab's visit, which its first run creates, attached to the current WebSocket."""
    connection = current_connection()
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(connection or Connection(), state_of({}))
    here = visit()
    here.connection = connection or here.connection
    here.connection.watched.clear()
    register(here)
    return here


def _after_back(current: State, linked: State, is_only_lesson: bool) -> State:
    """Returns the state after Back or Forward: the link's, with what no link holds as far as it still applies.

    If the link `is_only_lesson`, the user's own problem stays, and only the place in the lessons changes.
    """
    if is_only_lesson:
        views = {name: view for name, view in current.other_views.items() if name != linked.lesson}
        views |= linked.other_views
        return replace(
            current, lesson=linked.lesson, sentence=linked.sentence, present=linked.present, other_views=views
        )
    moved = with_request(current, linked.request)
    unlinked = {name: getattr(moved, name) for name in ("other_views", "started", "draft", "family", "derivation")}
    return replace(linked, attempts=current.attempts, **unlinked)


@cache
def _memory_component() -> Any:
    return st.components.v2.component("tsp_memory", js=asset("memory.js"))


def _ask_browser(insists: bool) -> dict[str, Any] | None:
    """Asks the browser what its tab remembers. Returns the answer in the run that the answer starts, else None.

    A tab that remembers nothing answers only if the server `insists`.
    """
    data = {"visit": visit().name, "insists": insists, "hasRecalled": visit().has_recalled}
    answer = _memory_component()(key="recall", data=data, on_answer_change=lambda: None).get("answer")
    if isinstance(answer, dict):
        return answer
    return None


def _memory_in(answer: dict[str, Any] | None) -> Memory | None:
    """Returns the memory in the browser's answer, or None if there is none or it is damaged."""
    if answer is None or not isinstance(answer.get("memory"), str):
        return None
    typed = answer.get("typed")
    if not isinstance(typed, str):
        typed = None
    memory = read_memory(answer["memory"], typed)
    if memory:
        # This makes the server keep each long problem again, for the links that name it by its fingerprint.
        for remembered in (*(step.before for step in memory.history), memory.state):
            link_of(remembered)
    return memory


def write_link() -> None:
    """Makes the address say what the state is."""
    link: Parameters
    if st.session_state["is_lesson"]:
        link = lesson_link_of(state())
    else:
        link = link_of(state())
    if link != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(link)


def write_memory() -> None:
    """Sends the state and its history to the browser's tab, which stores them."""
    here = visit()
    data = {
        "visit": here.name,
        "hasRecalled": here.has_recalled,
        "memory": memory_text(Memory(here.state, here.history)),
    }
    _memory_component()(key="remember", data=data)
