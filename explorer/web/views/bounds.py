"""The Bounds page: its tabs, and the solver's settings."""

from dataclasses import replace

import streamlit as st

from explorer.figures.charts.landscape import landscape
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.job import Call
from explorer.web.state.model import LONGEST_TIME_LIMIT, Slot, Work
from explorer.web.state.needs import need
from explorer.web.state.session import change, state
from explorer.web.state.solving import Solving
from explorer.web.state.widgets import bound_to
from explorer.web.views.certificate import certificate_view, checks_view, is_headline
from explorer.web.views.conflicts import ranks_view
from explorer.web.views.elements import chart
from explorer.web.views.tabs import linked_tabs


def detail_tabs(analysis: Analysis, solved: Solving) -> None:
    """Draws the tabs that have something to show, and the content of the open one."""
    report, is_solving = solved.report, solved.is_active
    has_content = {
        "Certificate": report.best_bound is not None or (report.certificate is not None and not is_headline(report)),
        "Plot": len(report.problem.variables) in (1, 2) and (bool(report.bounds) or not is_solving),
        "Ranks": report.diagnosis is not None and bool(report.diagnosis.ranks),
        "Checks": any(bound.checks for bound in report.bounds.values()),
        "Solver": True,
    }
    name, tab = linked_tabs([name for name, is_shown in has_content.items() if is_shown])
    with tab:
        if name == "Certificate":
            certificate_view(analysis, report, is_solving)
        elif name == "Plot":
            chart(landscape(report), "landscape")
        elif name == "Ranks" and report.diagnosis:
            ranks_view(report, report.diagnosis)
        elif name == "Checks":
            checks_view(report)
        else:
            _solver_settings()


def _change_solver(name: str) -> None:
    solver = None if name == "auto" else name
    settings = replace(state().settings, solver=solver)
    change(replace(state(), settings=settings), "the change of solver")


def _change_time_limit(seconds: int) -> None:
    settings = replace(state().settings, time_limit=seconds)
    change(replace(state(), settings=settings), "the change of the time limit")


def _solver_settings() -> None:
    """Draws the controls for the SDP solver and its time limit."""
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
