"""The Bounds page: starting and watching a solve, its verdict, its charts and its tabs."""

import math
from dataclasses import replace

import streamlit as st

from explorer.figures.charts.basic import bounds_chart, cost_chart
from explorer.figures.charts.landscape import landscape
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.results.wording import point_text
from explorer.relaxation.sdp.cost import duration
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.job import Call
from explorer.web.state.model import LONGEST_TIME_LIMIT, Slot, Work
from explorer.web.state.needs import need
from explorer.web.state.session import change, state
from explorer.web.state.solving import AUTOMATIC_SECONDS, SOLVE, SOLVE_DENSE, Solving
from explorer.web.state.widgets import bound_to
from explorer.web.views.certificate import certificate_view, checks_view, is_headline
from explorer.web.views.elements import chart, say
from explorer.web.views.progress import show_progress, start_button
from explorer.web.views.tabs import linked_tabs

_LIVE_REGION = """<script>document.querySelector(".st-key-verdict")?.setAttribute("role", "status")</script>"""
"""A screen reader announces changes only inside an element that stays, and Streamlit has no way to mark a container."""


def solve_controls(analysis: Analysis, solved: Solving) -> None:
    report, job = solved.report, solved.job
    bounds = [level.bound for level in report.levels] + [report.dense] * solved.dense
    if job:
        show_progress(job, "Solving", sum(map(bool, bounds)) / len(bounds) or None)
    if solved.proving:
        show_progress(solved.proving, "Proving")
    if (job and job.is_active) or (job and analysis.dense_seconds <= AUTOMATIC_SECONDS):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if job is None:
            start_button(f"Solve (about {duration(analysis.sparse_seconds)})", SOLVE, type="primary")
        if not solved.dense and analysis.dense_seconds > AUTOMATIC_SECONDS:
            seconds = analysis.sparse_seconds + analysis.dense_seconds
            cost = f"about {duration(seconds)}" if math.isfinite(seconds) else "it may be too large"
            start_button(f"Solve with the dense bound ({cost})", SOLVE_DENSE)


def verdict_note(report: Report | None) -> None:
    """Its place is drawn even before there is a verdict, so that the verdict is announced when it comes."""
    with st.container(key="verdict", gap=None):
        st.html(_LIVE_REGION, unsafe_allow_javascript=True)
        if report:
            found = verdict(report)
            say(found.text, found.tone)


def bracket_line(report: Report) -> None:
    """What is certain about the optimum: from a proof on one side, and a feasible point on the other."""
    if report.best_point and report.optimum.chain and report.claim not in ("proved", "false"):
        say(f"Certain: {report.optimum.chain}. The best point: {point_text(report.problem, report.best_point)}.")


def bound_charts(solved: Solving) -> None:
    """Each is drawn only where it has two things to compare. One point says no more than the table."""
    report = solved.report
    values = [level for level in report.levels if level.bound and level.bound.value is not None]
    awaited = [level for level in report.levels if level.bound is None and solved.is_active]
    has_costs = len({level.largest for level in (*report.levels, report.dense_level) if level}) > 1
    if values and len(values) + len(awaited) > 1:
        columns = st.columns([2, 1] if has_costs else 1)
        with columns[0]:
            chart(bounds_chart(report), "bounds_chart")
        if has_costs:
            with columns[1]:
                chart(cost_chart(report, 270), "cost_chart")
    elif has_costs:
        chart(cost_chart(report), "cost_chart")


def detail_tabs(analysis: Analysis, solved: Solving) -> None:
    """Only those that have something to show."""
    report, is_solving = solved.report, solved.is_active
    has_content = {
        "Certificate": report.best_bound is not None or (report.certificate is not None and not is_headline(report)),
        "Plot": len(report.problem.variables) in (1, 2) and (bool(report.bounds) or not is_solving),
        "Checks": any(bound.checks for bound in report.bounds.values()),
        "Solver": True,
    }
    name, tab = linked_tabs([name for name, is_shown in has_content.items() if is_shown])
    with tab:
        if name == "Certificate":
            certificate_view(analysis, report, is_solving)
        elif name == "Plot":
            chart(landscape(report), "landscape")
        elif name == "Checks":
            checks_view(report)
        else:
            _solver_settings()


def _change_solver(name: str) -> None:
    settings = replace(state().settings, solver=None if name == "auto" else name)
    change(replace(state(), settings=settings), "the change of solver")


def _change_time_limit(seconds: int) -> None:
    settings = replace(state().settings, time_limit=seconds)
    change(replace(state(), settings=settings), "the change of the time limit")


def _solver_settings() -> None:
    settings = state().settings
    job = need(Slot(Work.LIST_SOLVERS), Call(tasks.solvers, ()), wait=3.0)
    current = (settings.solver or "auto").upper().replace("AUTO", "auto")
    choices = list(dict.fromkeys(["auto", *(job.value or ()), current]))
    with st.container(horizontal=True):
        st.selectbox(
            "Solver",
            width=200,
            help="Auto picks by block size. If an answer fails the checks, other solvers and higher precision follow.",
            **bound_to("solver", current, _change_solver, choices),
        )
        st.number_input(
            "Time limit, seconds",
            1,
            LONGEST_TIME_LIMIT,
            width=200,
            help="For each bound, over all attempts. A change starts the solve anew.",
            **bound_to("time_limit", round(settings.time_limit), _change_time_limit),
        )
