"""Basis: from the standard basis to the reduced one."""

import streamlit as st

from explorer.web.jobs import tasks
from explorer.web.jobs.job import Call
from explorer.web.state.model import Slot, Work
from explorer.web.state.needs import need
from explorer.web.views.basis import membership_view, polytope_view, stages_view, typed_basis_view
from explorer.web.views.frame import open_page
from explorer.web.views.progress import show_progress

analysis = open_page(needs_all_orders=True)
call = Call(tasks.explain_basis, (analysis.request.unedited,), patience=120, is_urgent=True)
job = need(Slot(Work.EXPLAIN_BASIS), call, wait=1.5)
show_progress(job, "Reducing the basis")
if story := job.value:
    stages_view(analysis, story)
    figure, questions = st.columns([3, 2], gap="medium")
    with figure:
        polytope_view(analysis, story)
    with questions:
        membership_view(analysis, story)
        typed_basis_view(analysis)
