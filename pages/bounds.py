"""Bounds: every sparse order against the dense bound."""

import streamlit as st

from explorer.figures.charts.basic import bounds_chart, cost_chart
from explorer.figures.charts.landscape import landscape
from explorer.figures.tables import bound_notes, bound_rows
from explorer.relaxation.results.verdict import verdict
from explorer.web.state.autostart import solving
from explorer.web.views.bounds import bracket_line, solve_controls, solver_settings, verdict_note
from explorer.web.views.certificate import certificate_view, checks_view
from explorer.web.views.elements import chart, say, table
from explorer.web.views.frame import open_page
from explorer.web.views.gap import gap_view
from explorer.web.views.whatif import edits_panel

analysis = open_page()
solved = solving(analysis, wait=0.8)
report = solved.report
is_finished = solved.job is not None and not solved.job.is_active and solved.job.value is not None

with st.container(gap="xsmall"):
    edits_panel(analysis)
    solve_controls(analysis, solved)
    if is_finished:
        verdict_note(report)
        bracket_line(report)

bounds, costs = st.columns([2, 1])
with bounds:
    chart(bounds_chart(report), "bounds_chart")
with costs:
    chart(cost_chart(report), "cost_chart")
table(bound_rows(report), "Bounds")
with st.container(gap="xxsmall"):
    for note in bound_notes(report):
        say(note, "muted")

has_gap = is_finished and verdict(report).kind == "below_dense" and report.stable_at is not None
names = ["Close the gap"] * has_gap + ["Certificate"] + ["Plot"] * (len(report.problem.variables) in (1, 2))
names += ["Checks", "Solver"]
for name, tab in zip(names, st.tabs(names, on_change="rerun"), strict=True):
    if tab.open:
        with tab:
            if name == "Close the gap":
                gap_view(analysis, report)
            elif name == "Certificate":
                certificate_view(analysis, solved)
            elif name == "Plot":
                chart(landscape(report), "landscape")
            elif name == "Checks":
                checks_view(report)
            else:
                solver_settings()
