"""The Compare page's tab "Growth with n": blocks, bounds and times as a named integer of the problem grows.

A series is one method at one sparse order, followed over all sizes.
"""

from dataclasses import replace

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.figures.canvas.titles import file_stem
from explorer.figures.charts.comparisons import growth_chart
from explorer.figures.growth_table import STANDING, UNSOLVED, growth_csv, growth_html, growth_latex, growth_notes
from explorer.relaxation.studies.growth import Growth, Series, own_series, read_series, read_sizes
from explorer.sparsity.methods import METHODS
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.routes import asset
from explorer.web.state.model import Comparing, Work
from explorer.web.state.session import choose, state
from explorer.web.state.widgets import bound_by_default
from explorer.web.views.compare import compared, comparing_control
from explorer.web.views.elements import chart, say

_OFFERED_ORDERS, _MOST_SERIES = 3, 6
_NO_METHODS = "none"
"""What the state holds while the user has removed them all, since an empty text stands for the usual ones."""


def _chosen_sizes(own_size: int) -> str:
    """Draws the box of the sizes, and returns its text. Until the user types, that has up to eight even steps."""
    chosen = state().comparing
    last = chosen.up_to or min(Comparing.MOST_N, max(12, own_size))
    text = chosen.sizes or ", ".join(map(str, sorted({max(2, round(last * part / 8)) for part in range(1, 9)})))
    meaning = "Whole numbers and ranges: 10, 20, 30 or, with a step in the middle, 10:10:30."
    st.text_input(
        "Sizes", max_chars=Comparing.LONGEST_LIST, width=230, help=meaning, **comparing_control("sizes", text)
    )
    return text


def _chosen_series(usual: list[Series]) -> tuple[list[Series], list[str]]:
    """Draws the menu of methods. Returns the chosen series, and the link's keys that are unknown or too many."""
    keys = [key for key in state().comparing.methods.split(",") if key and key != _NO_METHODS]
    series = usual
    if state().comparing.methods:
        series = list(dict.fromkeys(filter(None, map(read_series, keys))))
    series, unused = series[:_MOST_SERIES], [one.key for one in series[_MOST_SERIES:]]
    every = (Series(name, k) for name in METHODS for k in range(1, _OFFERED_ORDERS + 1))
    offered = {one.title: one for one in (*every, *series) if one.k == 1 or one.has_orders}

    def set_methods(titles: list[str]) -> None:
        methods = ",".join(offered[title].key for title in titles) or _NO_METHODS
        choose(comparing=replace(state().comparing, methods=methods))

    control = bound_by_default("methods", [one.title for one in series], set_methods)
    st.multiselect("Methods", list(offered), max_selections=_MOST_SERIES, placeholder="Choose a method", **control)
    return series, [*(key for key in keys if read_series(key) is None), *unused]


def _with_earlier_rows(growth: Growth, sizes: tuple[int, ...]) -> Growth:
    """Returns the study with its gaps filled from the last run of the same one.

    Asking for the slow relaxations starts the study anew, which must not empty the table.
    """
    study = state().request, state().settings, growth.name, sizes, growth.series
    earlier_study, earlier = st.session_state.get("growth", (None, None))
    if earlier_study == study:
        growth = growth.filled_from(earlier)
    st.session_state["growth"] = study, growth
    return growth


def _downloads(analysis: Analysis, growth: Growth) -> None:
    request, stem = analysis.request.unedited, f"{file_stem(analysis.hierarchy)}_growth"
    # A spreadsheet reads CSV as UTF-8 only after a byte-order mark.
    st.download_button("CSV", lambda: "\ufeff" + growth_csv(growth), f"{stem}.csv", on_click="ignore")
    st.download_button(
        "LaTeX", lambda: growth_latex(growth, request.text, request.options), f"{stem}.tex", on_click="ignore"
    )


def growth_view(analysis: Analysis) -> None:
    """Draws the tab: its controls, then the table and the chart as the study fills in."""
    integers = dict(analysis.hierarchy.problem.integers)
    name = state().comparing.vary
    if name not in integers:
        name = next(iter(integers))
    st.html(f"<style>{asset('growth.css')}</style>")
    with st.container(horizontal=True, key="growth_choices"):
        if len(integers) > 1:
            control = comparing_control("vary", name, list(integers))
            st.selectbox("Named integer", width=130, help="The one to vary.", **control)
        text = _chosen_sizes(integers[name])
        series, unknown = _chosen_series([own_series(analysis.request.options), Series("dense")])
    if unknown:
        say(f"Of the link's methods, these are ignored: {', '.join(unknown)}.", "warning")
    try:
        sizes = read_sizes(text)
    except InputError as error:
        say(str(error), "error")
        return
    if not series:
        say("Choose at least one method.", "info")
        return
    table = st.container()
    job = compared(
        analysis, Work.COMPARE_SIZES, tasks.compare_sizes, lambda one: one.entries, name, sizes, tuple(series)
    )
    growth = _with_earlier_rows(job.value or Growth.before_start(name, sizes, series), sizes)
    placeholder = "…" if job.is_active else UNSOLVED
    table.html(growth_html(growth, placeholder))
    with st.container(horizontal=True, vertical_alignment="center"):
        say(f"{STANDING} The seconds are those of solving, without finding the blocks.", "muted")
        _downloads(analysis, growth)
    if any(entry.largest for entry in growth.entries):
        chart(growth_chart(growth), "growth_chart")
    for note in growth_notes(growth):
        say(note, "muted")
