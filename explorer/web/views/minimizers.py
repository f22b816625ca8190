"""The best points, where there are several."""

import streamlit as st

from explorer.algebra.printing import monomial_label
from explorer.relaxation.local.found import MOST_MINIMIZERS
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.verdict import verdict
from explorer.web.views.elements import say, table

_COLUMNS, _OPEN_ROWS = 30, 4


def minimizers_view(report: Report) -> None:
    points, names = report.minimizers, report.problem.variables
    if len(points) < 2:
        return
    noun = f"global {report.problem.sense}imizers" if verdict(report).kind == "optimal" else "equally good points"
    labels = {name: monomial_label((v,), names) for v, name in enumerate(names[:_COLUMNS])}
    rows = [
        {"#": number, **{label: f"{point.x[name]:.6g}" for name, label in labels.items()}}
        for number, point in enumerate(points, start=1)
    ]
    width = max(360, 130 * (1 + len(labels)))
    with st.expander(f"{len(points)} {noun} found", expanded=len(points) <= _OPEN_ROWS, width=width):
        table(rows, noun.capitalize())
        if len(names) > _COLUMNS:
            say(f"These are the first {_COLUMNS} of {len(names):,} variables. The JSON export has all.", "muted")
        if len(points) == MOST_MINIMIZERS:
            say(f"The list ends at {MOST_MINIMIZERS}, so there may be more.", "muted")
