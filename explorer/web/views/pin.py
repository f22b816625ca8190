"""What stands above a comparison while its pinned half is not ready, or has no bound yet."""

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
    """The signal comes from the browser."""
    if signal == "pin":
        choose(pinned=state().request)
    elif signal == "unpin":
        choose(pinned=None)


def pinned_panel(solved: Solving) -> Beside | None:
    """Returns the pinned relaxation once its graphs are there. `solved` is the current one."""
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
