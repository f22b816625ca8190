"""Starting a long job, and showing how far one has come."""

import time
from html import escape
from typing import Any

import streamlit as st

from explorer.web.jobs.job import Job
from explorer.web.state.model import Slot
from explorer.web.state.needs import Snapshot, cancel, release
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_started
from explorer.web.state.visits import pool
from explorer.web.views.elements import say


def _key(slot: Slot) -> str:
    """Returns the slot's name for the keys of widgets."""
    name = slot.work.name.lower()
    if slot.detail is None:
        return name
    return f"{name}_{slot.detail}"


def start_button(label: str, slot: Slot, **style: Any) -> bool:
    """Draws the button until it is pressed, and tells whether it has been, for this problem and these options."""
    if slot in state().started:
        return True
    st.button(label, key=f"start_{_key(slot)}", on_click=lambda: change(with_started(state(), slot)), **style)
    return False


def show_progress(snapshot: Snapshot[Any], what: str, done: float | None = None) -> None:
    """Draws a bar with Cancel while the job runs, or why it ended early. `done` is the finished share, if known."""
    if snapshot.slot and snapshot.job and snapshot.is_active:
        _bar(snapshot.job, snapshot.slot, what, done)
    elif snapshot.stage != "done":
        with st.container(horizontal=True, vertical_alignment="center"):
            if snapshot.error:
                say(str(snapshot.error), "error")
            else:
                say("Cancelled.", "info")
            start_again_button(snapshot)


def start_again_button(snapshot: Snapshot[Any]) -> None:
    if snapshot.slot and snapshot.can_start_again:
        st.button("Start again", key=f"again_{_key(snapshot.slot)}", on_click=release, args=[snapshot.slot])


@st.fragment(run_every=1.0)
def _bar(job: Job, slot: Slot, what: str, done: float | None) -> None:
    """Draws the progress bar and its Cancel button. It redraws itself every second, without the rest of the page."""
    status = f"waiting for a worker ({pool().waiting()} in the queue)"
    if job.started:
        status = f"{time.monotonic() - job.started:.0f} s · {job.progress}"
    with st.container(horizontal=True, vertical_alignment="center", key=f"progress_{_key(slot)}"):
        amount = ""
        if done is not None:
            amount = f' value="{done:.2f}"'
        st.html(f'<div class="tsp-progress">{escape(what)} · {escape(status)}<progress{amount}></progress></div>')
        if st.button("Cancel", key=f"cancel_{_key(slot)}"):
            cancel(slot)
            st.rerun()
