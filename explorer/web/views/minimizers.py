"""The best points, where there are several."""

import streamlit as st

from explorer.algebra.printing import monomial_label
from explorer.relaxation.local.search import MOST_MINIMIZERS
from explorer.relaxation.results.digits import safe_digits
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.wording import distance_from, point_digits
from explorer.web.views.elements import say, table

_COLUMNS, _OPEN_ROWS = 30, 4
"""The most variables that get a column, and the most points for which the table starts open."""


def minimizers_view(report: BoundsReport) -> None:
    """Draws a table of the best points in an expander. It draws nothing unless there are at least two."""
    points, names = report.minimizers, report.problem.variables
    if len(points) < 2:
        return
    noun, labels = report.optimum.points_name, [monomial_label((v,), names) for v in range(len(names))][:_COLUMNS]
    digits = [point_digits(report.problem, point) for point in points]
    rows = [{"#": number, **dict(zip(labels, texts, strict=False))} for number, texts in enumerate(digits, start=1)]
    distance = max(map(distance_from, points, digits))
    width = max(360, 130 * (1 + len(labels)))
    with st.expander(f"{len(points)} {noun} found", expanded=len(points) <= _OPEN_ROWS, width=width):
        table(rows, noun.capitalize())
        if distance:
            say(f"Each point is within {safe_digits(distance, -1, 1)} of its digits, in every coordinate.", "muted")
        if len(names) > _COLUMNS:
            say(f"These are the first {_COLUMNS} of {len(names):,} variables. The JSON export has all.", "muted")
        if len(points) == MOST_MINIMIZERS:
            say(f"The list ends at {MOST_MINIMIZERS}, so there may be more.", "muted")
