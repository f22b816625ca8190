"""The top of the Bounds page: starting and watching a solve, and its verdict."""

import streamlit as st

from explorer.figures.charts.landscape import best_bound
from explorer.relaxation.results.bound import supported_digits
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.results.wording import point_text
from explorer.relaxation.sdp.cost import duration
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.pool import Call
from explorer.web.state.autostart import AUTOMATIC_SECONDS, Solving, change_settings
from explorer.web.state.session import hold, start_button, workspace
from explorer.web.state.widgets import bound_to
from explorer.web.state.workspace import LONGEST_TIME_LIMIT
from explorer.web.views.elements import say, watch


def solve_controls(analysis: Analysis, solved: Solving) -> None:
    report, job = solved.report, solved.job
    bounds = [level.bound for level in report.levels] + [report.dense] * solved.dense
    if job:
        watch(job, "solve", "Solving", sum(map(bool, bounds)) / len(bounds) or None, solved.seen)
    if job and job.is_active:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if job is None:
            start_button(f"Solve (about {duration(analysis.sparse_seconds)})", "solve", type="primary")
        elif any(bound and "time limit" in bound.reason for bound in bounds):
            start_button("Solve with the full time limit", "solve")
        if analysis.dense_seconds > AUTOMATIC_SECONDS:
            total = duration(analysis.sparse_seconds + analysis.dense_seconds)
            start_button(f"Solve with the dense bound (about {total})", "solve_dense")


def verdict_note(report: Report) -> None:
    kind, text, _ = verdict(report)
    if kind in ("optimal", "equal", "meets"):
        say(text, "good")
    else:
        say(text, "info" if kind in ("bound", "dense_below_point", "below_dense") else "warning")


def bracket_line(report: Report) -> None:
    bound, point = best_bound(report), report.best_point
    if point is None:
        return
    name, reached = f"{report.problem.sense}imum", supported_digits(point.value, point.error)
    # Where the two meet, their different roundings could seem to contradict an inequality.
    if bound and bound.meets(point.value, point.error):
        chain = f"bound = {name} = best point = {bound}"
    else:
        parts = [f"best point {reached}", name, *([f"bound {bound}"] if bound else [])]
        chain = " ≤ ".join(parts[::-1] if report.problem.sense == "min" else parts)
    say(f"{chain}. The point: {point_text(report.problem, point)}{'' if point.exact else ' (feasible to 13 digits)'}.")


def solver_settings() -> None:
    settings = workspace().settings
    job = hold("solvers", Call(tasks.solvers, ()), wait=3.0)
    watch(job, "solvers")
    current = (settings.solver or "auto").upper().replace("AUTO", "auto")
    choices = list(dict.fromkeys(["auto", *(job.value or ()), current]))
    with st.container(horizontal=True):
        st.selectbox(
            "Solver",
            width=200,
            help="Auto picks by block size. If the first solver's answer fails the checks, another is tried.",
            **bound_to(
                "solver", current, lambda name: change_settings(solver=None if name == "auto" else name), choices
            ),
        )
        st.number_input(
            "Time limit, seconds",
            1,
            LONGEST_TIME_LIMIT,
            width=200,
            help="For each bound, over all attempts.",
            **bound_to("time_limit", round(settings.time_limit), lambda seconds: change_settings(time_limit=seconds)),
        )
