"""Bounds: every sparse order against the dense bound."""

import streamlit as st

from explorer.figures.charts.basic import bounds_chart, cost_chart
from explorer.figures.charts.landscape import landscape
from explorer.figures.tables import bound_notes, bound_rows
from explorer.relaxation.results.verdict import verdict
from explorer.web.state.autostart import solving
from explorer.web.views.advice import advice_buttons
from explorer.web.views.bounds import bracket_line, solve_controls, solver_settings, verdict_note
from explorer.web.views.certificate import certificate_view, checks_view, identity_view, is_headline
from explorer.web.views.closing import closing_view
from explorer.web.views.elements import chart, say, table
from explorer.web.views.frame import open_page
from explorer.web.views.minimizers import minimizers_view
from explorer.web.views.whatif import edits_panel

analysis = open_page()
solved = solving(analysis, wait=0.8)
report = solved.report
is_finished = solved.job is not None and not solved.job.is_active and solved.job.value is not None

with st.container(gap="xsmall"):
    edits_panel(analysis)
    solve_controls(analysis, solved)
    # The verdict on the numerical bounds does not wait for the proof.
    if is_finished or (
        len(report.bounds) == len(report.levels) + solved.dense and report.best_point and not report.claim
    ):
        verdict_note(report)
        if report.certificate and is_headline(report):
            identity_view(report.certificate)
        bracket_line(report)
    advice_buttons(verdict(report).advice if is_finished else (), report.problem)
    closing_view(analysis)

if not all(level.bound and level.bound.status == "infeasible" for level in report.levels):
    bounds, costs = st.columns([2, 1])
    with bounds:
        chart(bounds_chart(report), "bounds_chart")
    with costs:
        chart(cost_chart(report), "cost_chart")
table(bound_rows(report), "Bounds")
with st.container(gap="xxsmall"):
    for note in bound_notes(report):
        say(note, "muted")

if is_finished:
    minimizers_view(report)

names = ["Certificate", *["Plot"] * (len(report.problem.variables) in (1, 2)), "Checks", "Solver"]
for name, tab in zip(names, st.tabs(names, on_change="rerun"), strict=True):
    if tab.open:
        with tab:
            if name == "Certificate" and solved.job and solved.job.is_active:
                say("The certificate appears here when the solve has ended.", "muted")
            elif name == "Certificate":
                certificate_view(analysis, report)
            elif name == "Plot":
                chart(landscape(report), "landscape")
            elif name == "Checks":
                checks_view(report)
            else:
                solver_settings()
