"""The pinned relaxation, which the Graphs page keeps beside the current one for comparison."""

import streamlit as st

from explorer.figures.canvas.pinning import outcomes_of
from explorer.web.state.graphs import analysis_of
from explorer.web.state.model import Whose
from explorer.web.state.session import choose, state
from explorer.web.state.solving import SOLVE, Solving, solving
from explorer.web.views.canvas import Beside
from explorer.web.views.elements import say
from explorer.web.views.progress import show_progress, start_button


def toggle_pin(signal: str) -> None:
    """Pins the current relaxation, or unpins, if the signal from the browser's canvas asks for that."""
    if signal == "pin":
        choose(pinned=state().request)
    elif signal == "unpin":
        choose(pinned=None)


def pinned_panel(solved: Solving) -> Beside | None:
    """Returns the pinned relaxation once its graphs are there, and otherwise None. `solved` is the current solve.

    Meanwhile it draws their progress or their error, and afterwards a button to solve both if one is unsolved.
    """
    request = state().pinned
    if request is None:
        return None
    built = analysis_of(request, Whose.PINNED)
    if built.value is None:
        with st.container(horizontal=True, vertical_alignment="center"):
            if built.error:
                say(f"The pinned problem cannot be shown. {built.error}", "warning")
            else:
                show_progress(built, "Building the pinned graphs")
            st.button("Unpin", on_click=toggle_pin, args=["unpin"])
        return None
    pinned = solving(built.value, Whose.PINNED)
    if not (solved.job and pinned.job):
        start_button("Solve both, to compare their bounds", SOLVE)
    outcomes = [outcomes_of(side.report, side.is_active) for side in (pinned, solved)]
    return Beside(built.value.hierarchy, request.digest, outcomes)
