"""The certificate on the Bounds page: the squares, the blocks, the checks, and the exact proof."""

import json

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.figures.charts.basic import eigenvalue_text, heatmap
from explorer.figures.latex import certificate_latex
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import Report
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.state.autostart import Solving, solver_call
from explorer.web.state.session import hold, start_button
from explorer.web.views.elements import chart, say, table, watch


def certificate_view(analysis: Analysis, solved: Solving) -> None:
    report = solved.report
    named = {f"k = {level.k}": level.bound for level in report.levels} | {"dense": report.dense}
    bounds = {name: bound for name, bound in named.items() if bound and bound.value is not None}
    if not bounds:
        say("A certificate appears here once there is a finite bound.", "muted")
        return
    _proof(analysis, solved)
    sparse = [name for name in bounds if name != "dense"] or ["dense"]
    key = f"{analysis.request.digest}_{len(bounds)}"
    name = st.segmented_control(
        "Numerical certificate of", list(bounds), default=sparse[-1], required=True, key=f"certificate_{key}"
    )
    bound = bounds[name or sparse[-1]]
    with st.container(key="left_latex"):
        st.latex(certificate_latex(report.problem, bound))
    if report.problem.constraints:
        say("Each g is an inequality g ≥ 0 and each h an equality h = 0, numbered as they were typed.", "muted")
    if bound.blocks:
        _blocks(report, bound, f"{key}_{name}")


def _proof(analysis: Analysis, solved: Solving) -> None:
    explanation = "Rounds the solution to rationals at a slightly weaker bound, and checks the identity exactly."
    if not start_button("Verify exactly", f"prove_{analysis.request.digest}", type="primary", help=explanation):
        return
    job = hold("prove", solver_call(tasks.prove, analysis.request, True, solved.dense), wait=1.0)
    watch(job, "prove", "Proving")
    report: Report | None = job.value
    if report and (certificate := report.certificate):
        relation = "≥" if report.problem.sense == "min" else "≤"
        where = "on the feasible set" if report.problem.constraints else "everywhere"
        with st.container(horizontal=True, vertical_alignment="center"):
            squares = counted(len(certificate.squares), "square")
            say(
                f"Proved: f {relation} {certificate} {where}. The identity, with {squares} ({report.certified}), "
                "holds in exact arithmetic.",
                "good",
            )
            st.download_button(
                "Save the proof", lambda: json.dumps(certificate.to_dict()), "certificate.json", on_click="ignore"
            )
    elif report:
        say(f"Not proved. {report.certified}", "warning")


def _blocks(report: Report, bound: Bound, key: str) -> None:
    def labels(number: int) -> list[str]:
        return [monomial_label(monomial, report.problem.variables) for monomial in bound.blocks[number].block.monomials]

    def title(number: int) -> str:
        names, j = labels(number), bound.blocks[number].block.constraint
        return (
            f"{number + 1}. size {len(names)}{f' of g{subscript(j)}' if j else ''}: "
            f"{', '.join(names[:8])}{', …' * (len(names) > 8)}"
        )

    explanation = "Largest first, up to 200. Monomials whose Gram entries must be zero are left out."
    number = st.selectbox(
        "Block", range(min(200, len(bound.blocks))), format_func=title, help=explanation, key=f"block_{key}"
    )
    solved = bound.blocks[number]
    for column, name, matrix in zip(st.columns(2), ("Gram", "Moment"), (solved.gram, solved.moment), strict=True):
        with column:
            say(f"{name} block. Eigenvalues: {eigenvalue_text(matrix)}")
            chart(heatmap(matrix, labels(number)), f"heatmap_{name}")


def checks_view(report: Report) -> None:
    named = [*((f"k = {level.k}", level.bound) for level in report.levels), ("dense", report.dense)]
    rows = [
        {"order": name}
        | {
            field.replace("_", " ").replace("gram", "Gram"): f"{value:.1e}"
            for field, value in vars(bound.checks).items()
        }
        for name, bound in named
        if bound and bound.checks
    ]
    say(
        "No solver's word is taken. Each answer is measured again, and these measurements give its error estimate.",
        "muted",
    )
    if rows:
        table(rows, "Checks")
