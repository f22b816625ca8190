"""What stands above a comparison while its pinned half is not ready, or has no bound yet."""

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.web.state.autostart import Solving
from explorer.web.state.pin import Pinned, pinned_state, toggle_pin
from explorer.web.state.session import start_button
from explorer.web.views.elements import say, watch


def pinned_panel(solved: Solving) -> Pinned | None:
    """`solved` is the current relaxation."""
    try:
        pinned = pinned_state()
    except InputError as error:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"The pinned problem cannot be shown. {error}", "warning")
            st.button("Unpin", on_click=toggle_pin, args=["unpin"])
        return None
    if pinned is None:
        return None
    if not isinstance(pinned, Pinned):
        with st.container(horizontal=True, vertical_alignment="center"):
            watch(pinned.job, "pinned", "Building the pinned graphs", seen=pinned.seen)
            st.button("Unpin", on_click=toggle_pin, args=["unpin"])
        return None
    if pinned.solved.job:
        watch(pinned.solved.job, "pinned_solve", seen=pinned.solved.seen)
    if not (solved.job and pinned.solved.job):
        start_button("Solve both, to compare their bounds", "solve")
    return pinned
