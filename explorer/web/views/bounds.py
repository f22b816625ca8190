"""The top of the Bounds page: starting and watching a solve, and its verdict."""

import streamlit as st

from explorer.algebra.printing import number_text
from explorer.relaxation.results.digits import safe_digits
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.results.wording import nearness_text, point_text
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
    if solved.proving:
        watch(solved.proving, "prove", "Proving", None, solved.proving_seen)
    if (job and job.is_active) or (job and analysis.dense_seconds <= AUTOMATIC_SECONDS):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if job is None:
            start_button(f"Solve (about {duration(analysis.sparse_seconds)})", "solve", type="primary")
        if analysis.dense_seconds > AUTOMATIC_SECONDS:
            total = duration(analysis.sparse_seconds + analysis.dense_seconds)
            start_button(f"Solve with the dense bound (about {total})", "solve_dense")


def verdict_note(report: Report) -> None:
    """Green only for a theorem that settles the question."""
    kind, text, _ = verdict(report)
    if kind in ("optimal", "proved"):
        say(text, "good")
    else:
        say(text, "warning" if kind in ("no_bound", "infeasible", "unresolved", "false") else "info")


def bracket_line(report: Report) -> None:
    """What is certain about the optimum: from a proof on one side, and a feasible point on the other."""
    problem, point, proved = report.problem, report.best_point, report.proved
    if point is None or point.ceiling is None or report.claim in ("proved", "false"):
        return
    name, sign = f"{problem.sense}imum", problem.sign
    if proved is not None and sign * proved == point.ceiling:
        exactly = number_text(proved)
        chain = f"{name} = {exactly}" if len(exactly) <= 24 else f"{name} ≈ {point.value:.10g}"
    else:
        parts = [
            *([] if proved is None else [safe_digits(proved, sign)]),
            name,
            safe_digits(sign * point.ceiling, -sign),
        ]
        chain = " ≤ ".join(parts[::sign])
    say(f"Certain: {chain}. The best point: {point_text(problem, point)}{nearness_text(point)}.")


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
            help="Auto picks by block size. If an answer fails the checks, other solvers and higher precision follow.",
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
