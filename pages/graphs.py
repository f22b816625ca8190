"""Graphs: step through the hierarchy, from the variable graph on."""

from functools import partial

import streamlit as st

from explorer.figures.canvas.pinning import outcomes_of
from explorer.figures.canvas.subjects import VARIABLES
from explorer.figures.tables import bound_phrase
from explorer.web.state.autostart import solving
from explorer.web.state.pin import toggle_pin
from explorer.web.state.session import workspace
from explorer.web.views.canvas import Beside, canvas, leave_presentation
from explorer.web.views.elements import watch
from explorer.web.views.frame import NothingToShow, open_graphs_page
from explorer.web.views.pin import pinned_panel
from explorer.web.views.structure import ladder_of, try_sparsity, waiting_view
from explorer.web.views.whatif import add_edit, edits_panel


def on_signal(signal: str) -> None:
    leave_presentation(signal)
    try_sparsity(signal)
    toggle_pin(signal)


space = workspace()
analysis, structure = open_graphs_page()
mode = "present" if space.present else ""
ladder = ladder_of(structure, analysis) if structure else None
layouts = structure.layouts if structure else None
panel = st.container()

if analysis is not None:
    solved = solving(analysis)
    bounds = {level.k: bound_phrase(solved.report, level.bound) for level in solved.report.levels if level.bound}
    with panel:
        pinned = pinned_panel(solved)
        if pinned is None:
            edits_panel(analysis)
    beside = None
    if pinned:
        outcomes = [outcomes_of(s.report, bool(s.job and s.job.is_active)) for s in (pinned.solved, solved)]
        beside = Beside(pinned.analysis.hierarchy, pinned.analysis.request.digest, outcomes)
    canvas(
        analysis.hierarchy,
        analysis.request.digest,
        space.view,
        mode,
        analysis.scene,
        bounds,
        on_edit=partial(add_edit, analysis=analysis),
        on_signal=on_signal,
        ladder=ladder,
        can_pin=True,
        beside=beside,
        layouts=layouts,
    )
    if solved.job:
        watch(solved.job, "solve", seen=solved.seen)
elif structure is not None and structure.subject.problem.variables:
    # The term graphs are still being built, or are past a limit. The view that was asked for waits for them.
    view = space.view if space.view.graph == VARIABLES else waiting_view(space.request)
    canvas(structure.subject, space.request.digest, view, mode, on_signal=on_signal, ladder=ladder, layouts=layouts)
else:
    raise NothingToShow
