"""One task by hand as a Streamlit component, for the Practice page and the lessons. Its code is under assets/canvas."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import cache

import streamlit as st

from explorer.figures.canvas.bundle import canvas_file, canvas_script
from explorer.figures.practice.board import board_of
from explorer.figures.practice.marking import cycle_finding, is_right, mark_answer
from explorer.figures.practice.outcome import Outcome
from explorer.figures.practice.tasks import Task
from explorer.web.state.attempts import Attempt, attempt_at, read_marks, with_attempt
from explorer.web.state.session import choose, state, visit
from explorer.web.views.components import Component


@cache
def _component() -> Component:
    css = canvas_file("canvas.css") + canvas_file("practice.css")
    html, js = canvas_file("practice.html"), canvas_script("practice_component.js")
    return Component("tsp_practice", html=html, css=css, js=js)


def _possible(task: Task, attempt: Attempt) -> Attempt:
    """Returns the attempt with only those marks that the task allows."""
    checked = None
    if attempt.checked is not None:
        checked = task.possible(attempt.checked)
    return Attempt(task.name, task.possible(attempt.marks), checked)


def attempt_of(task: Task) -> Attempt:
    """The user's marks in this task."""
    return _possible(task, attempt_at(state().attempts, task.name))


def is_done(task: Task, attempt: Attempt) -> bool:
    """Whether the marks were checked as they stand, and are right."""
    return attempt.checked is not None and set(attempt.marks) == set(attempt.checked) and is_right(task, attempt.marks)


def practice_canvas(
    task: Task,
    mode: str,
    tabs: Sequence[Mapping[str, object]] = (),
    outcome: Outcome | None = None,
    on_work: Callable[[Attempt, str], None] = lambda _attempt, _request: None,
) -> None:
    """Draws a task with the user's marks, and keeps new marks in the state.

    `on_work` gets each new attempt, with what the user asked for: the `kind` of a tab, "next", "leave" or "".
    """
    attempt = attempt_of(task)
    known, count = st.session_state.get("practice_known", (None, 0))
    if attempt != known:
        # These marks are not the ones that the browser reported, so a new revision makes it take them.
        count += 1
        st.session_state["practice_known"] = attempt, count
    revision = f"{visit().name}-{count}"

    def changed() -> None:
        message = st.session_state["practice"].get("work")
        if not isinstance(message, dict) or (message.get("name"), message.get("revision")) != (task.name, revision):
            return
        marks, checked = read_marks(message.get("marks")) or (), read_marks(message.get("checked"))
        reported = _possible(task, Attempt(task.name, marks, checked))
        st.session_state["practice_known"] = reported, count
        choose(attempts=with_attempt(state().attempts, reported))
        on_work(reported, str(message.get("go", "")))

    cycle, marking = None, None
    if task.kind == "chords":
        cycle = cycle_finding(task, attempt.marks)
    if attempt.checked is not None:
        marking = asdict(mark_answer(task, attempt.checked))
    data = {
        "board": board_of(task),
        "revision": revision,
        "marks": attempt.marks,
        "checked": attempt.checked,
        "marking": marking,
        "cycle": cycle and asdict(cycle),
        "outcome": outcome and asdict(outcome),
        "tabs": list(tabs),
        "mode": mode,
    }
    # Streamlit fades what a run has not redrawn yet, and the browser has drawn the new mark already.
    st.html("<style>.st-key-practice { opacity: 1 !important; }</style>")
    _component()(key="practice", data=data, on_work_change=changed)
