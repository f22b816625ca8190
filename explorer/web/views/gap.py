"""Close the gap, on the Bounds page."""

from dataclasses import replace

import streamlit as st

from explorer.relaxation.results.report import Report
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.pool import Call
from explorer.web.state.session import hold, start_button, workspace
from explorer.web.views.elements import say, watch
from explorer.web.views.whatif import edit_label


def gap_view(analysis: Analysis, report: Report) -> None:
    space, last = workspace(), report.levels[-1]
    assert report.dense is not None
    say(
        "The hierarchy is stable short of the dense bound. A few more edges may close the gap: the search tries "
        "those where the moments disagree most, and solves each."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = st.number_input("Seconds", 1, 600, 30, width=130, help="The search ends after this time.")
        is_on = start_button("Close the gap", f"gap_{analysis.request.digest}", type="primary")
        st.button(
            "Use the maximal extension", on_click=space.set_options, args=[replace(space.options, extension="maximal")]
        )
    if not is_on or last.bound is None:
        return
    goal = replace(report.dense, blocks=(), multipliers=())
    job = hold(
        "gap",
        Call(tasks.search_gap, (analysis.request, space.settings, goal, seconds), seconds + 30, is_long=True),
        wait=1.0,
    )
    watch(job, "gap", "Searching")
    found: tasks.GapSearch | None = job.value
    if found is None:
        return
    maximal = f"needs a block of {found.maximal}" if found.maximal else "is too large to build"
    say(f"Now: {last.bound} with a largest block of {last.largest}. The maximal extension {maximal}.", "muted")
    for number, suggestion in enumerate(found.suggestions):
        edits = "; ".join(edit_label(text, analysis) for text in suggestion.edits)
        with st.container(horizontal=True, vertical_alignment="center"):
            outcome = "Closes the gap" if suggestion.closes else "Narrows the gap"
            say(
                f"{outcome}: {suggestion.bound} with a largest block of {suggestion.largest}, by adding {edits}.",
                "good" if suggestion.closes else "info",
            )
            st.button("Use these edits", key=f"suggestion_{number}", on_click=space.set_edits, args=[suggestion.edits])
    if job.state == "done" and not found.suggestions:
        say("No edit that was tried in this time improved the bound.", "warning")
