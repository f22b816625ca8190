"""Bounds: the gap between the sparse bounds and the best point, why it is there, and what closes it."""

import streamlit as st

from explorer.web.routes import asset
from explorer.web.state.solving import solving
from explorer.web.state.ways import current_search, take_refined
from explorer.web.views.bounds import detail_tabs
from explorer.web.views.conflicts import conflicts_canvas, rounds_canvas
from explorer.web.views.frame import open_page
from explorer.web.views.gap import GapViews, untouched_report
from explorer.web.views.minimizers import minimizers_view

analysis = open_page()
solved = solving(analysis, wait=0.8)
untouched, search = untouched_report(analysis), current_search()
if search and take_refined(search, untouched or solved.report):
    st.rerun()
views = GapViews(analysis, solved, untouched, search)

st.html(f"<style>{asset('bounds.css')}</style>")
with st.container(gap="xsmall"):
    views.verdict()
with st.container(key="gap"):
    picture, next_step = st.columns([11, 10], gap="xsmall", border=True)
    with picture, st.container(gap=None):
        views.picture()
    with next_step, st.container(gap="xsmall", key="next_step"):
        views.next_step()
with st.container(gap="xsmall"):
    views.table()
with st.container(gap="xxsmall"):
    if search and search.way and len(search.way.stages) > 1 and not search.is_active:
        rounds_canvas(search, analysis, solved.report)
    else:
        conflicts_canvas(analysis, solved.report)
with st.container():
    if not solved.is_active:
        minimizers_view(solved.report)
detail_tabs(analysis, solved)
