"""Basis: from the standard basis to the reduced one."""

import streamlit as st

from explorer.web import tasks
from explorer.web.basis_views import membership_view, polytope_view, stages_view, typed_basis_view
from explorer.web.elements import watch
from explorer.web.frame import open_page
from explorer.web.jobs import Order
from explorer.web.session import hold

analysis = open_page()
job = hold("basis", Order(tasks.explain_basis, (analysis.request.unedited,), patience=120), wait=1.5)
watch(job, "basis", "Reducing the basis")
if story := job.value:
    stages_view(analysis, story)
    figure, questions = st.columns([3, 2], gap="medium")
    with figure:
        polytope_view(analysis, story)
    with questions:
        membership_view(analysis, story)
        typed_basis_view(analysis)
