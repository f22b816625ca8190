"""Bounds: every sparse order against the dense bound."""

import streamlit as st

from explorer.figures.tables import bound_notes, bound_rows
from explorer.relaxation.results.verdict import verdict
from explorer.web.state.solving import solving
from explorer.web.views.advice import advice_buttons
from explorer.web.views.bounds import bound_charts, bracket_line, detail_tabs, solve_controls, verdict_note
from explorer.web.views.certificate import identity_view, is_headline
from explorer.web.views.closing import closing_view
from explorer.web.views.elements import say
from explorer.web.views.explained import explained_table
from explorer.web.views.frame import open_page
from explorer.web.views.minimizers import minimizers_view
from explorer.web.views.whatif import edits_panel

analysis = open_page()
solved = solving(analysis, wait=0.8)
report = solved.report
is_finished = solved.job is not None and not solved.job.is_active and solved.job.value is not None
# The verdict on the numerical bounds does not wait for the proof.
has_bounds = len(report.bounds) == len(report.levels) + solved.dense
has_verdict = is_finished or (has_bounds and report.best_point is not None and not report.claim)

with st.container(gap="xsmall"):
    verdict_note(report if has_verdict else None)
    if has_verdict:
        if report.certificate and is_headline(report):
            identity_view(report.certificate)
        bracket_line(report)
    edits_panel(analysis)
    solve_controls(analysis, solved)
    advice_buttons(verdict(report).advice if is_finished else (), report.problem)
    closing_view(analysis)

bound_charts(solved)
explained_table(bound_rows(report), "Bounds")
with st.container(gap="xxsmall"):
    for note in bound_notes(report):
        say(note, "muted")
if is_finished:
    minimizers_view(report)
detail_tabs(analysis, solved)
