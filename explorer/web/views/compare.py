"""The Compare page's tabs for methods, cost estimates and the (d, k) grid. growth.py has the remaining one."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from math import inf
from typing import Any, TypeVar

import streamlit as st

from explorer.algebra.printing import counted
from explorer.figures.charts.comparisons import Picture, methods_chart
from explorer.figures.tables import entry_cells
from explorer.relaxation.sdp.cost import duration
from explorer.relaxation.studies.entry import Entry
from explorer.resources import PAGES
from explorer.sparsity.estimates import Estimate
from explorer.sparsity.methods import METHODS
from explorer.sparsity.options import Options
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.job import Call, Task
from explorer.web.state.model import Comparing, Slot, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.session import change, choose, move, state
from explorer.web.state.solving import AUTOMATIC_SECONDS, SOLVE_DENSE, solver_call
from explorer.web.state.transitions import with_edits, with_options, with_started
from explorer.web.state.view import first_graph
from explorer.web.state.widgets import bound_to
from explorer.web.views.elements import chart, choice_table, say, table
from explorer.web.views.explained import explain_terms
from explorer.web.views.progress import show_progress, start_button

Value = TypeVar("Value")
_AS_DENSE = ("dense", "sign-symmetry")
"""These methods have the dense bound, which the Bounds page shows."""
_UNPROVED = (
    "A bound is numerical, checked but not proved, unless its row says otherwise. The Bounds page seeks a proof, and "
    "says where an error estimate holds."
)


def compared(
    analysis: Analysis, work: Work, task: Task[Value], entries_of: Callable[[Value], list[Entry]], *arguments: Hashable
) -> Snapshot[Value]:
    """Runs a comparison's task, draws its progress, and returns how far it has come.

    Quick relaxations are solved unasked, and the rest on a button. `entries_of` finds the rows in the task's value.
    """
    asking = Slot(work, arguments)
    is_asked = asking in state().started
    within_seconds = inf if is_asked else AUTOMATIC_SECONDS
    call = solver_call(task, analysis.request.unedited, is_asked, *arguments, within_seconds)
    job: Snapshot[Value] = need(Slot(work), call, wait=0.7)
    entries = []
    if job.value:
        entries = entries_of(job.value)
    left = [entry for entry in entries if not entry.bound]
    share_done = None
    if entries:
        share_done = 1 - len(left) / len(entries)
    with st.container(key=f"status_{work.name}"):
        show_progress(job, "Solving", share_done)
        if not is_asked:
            # On the button they get the user's own time limit, which is longer.
            left += [entry for entry in entries if entry.bound and entry.bound.timed_out and entry.bound.value is None]
        if left and job.stage == "done":
            seconds = sum(entry.expected_seconds for entry in left)
            start_button(f"Solve the other {len(left)} (about {duration(seconds)})", asking)
    return job


def comparing_control(name: str, value: object, options: list[str] | None = None) -> dict[str, Any]:
    """Returns the keyword arguments for the widget that shows and sets one field of `Comparing`."""

    def set_field(chosen: Any) -> None:
        choose(comparing=replace(state().comparing, **{name: chosen}))

    return bound_to(name, value, set_field, options)


def methods_view(analysis: Analysis) -> None:
    """Draws the Methods tab: each method's matrix, blocks and bound at one sparse order."""
    top, k = st.container(), state().comparing.k
    choice, status = st.columns([1, 5], vertical_alignment="bottom")
    choice.number_input(
        "Sparse order k",
        1,
        Comparing.MOST_K,
        width=150,
        help="How many rounds the graph grows, in the chordal, block and CS-TSSOS methods. At k = 1 it is G₁.",
        **comparing_control("k", k),
    )
    with status:
        job = compared(analysis, Work.COMPARE_METHODS, tasks.compare_methods, lambda table: table.entries, k)
    found = job.value or tasks.MethodTable(list(map(Entry, METHODS)))
    cells = {
        entry.name: {"method": METHODS[entry.name].title, "basis": found.bases.get(entry.name, "")}
        | entry_cells(entry, "…")
        for entry in found.entries
    }
    with top:
        st.html(f'<div class="tsp-pictures">{"".join(_figure(one, found.pictures) for one in found.entries)}</div>')
        rows, figure = st.columns([5, 2])
        with rows:
            hints = {name: method.summary for name, method in METHODS.items()}
            links = [name for name, method in METHODS.items() if method.options or name in _AS_DENSE]
            if chosen := choice_table(cells, "Methods", hints, links):
                _open_method(chosen, k)
        with figure:
            if len((points := methods_chart(found.entries)).data) > 1:
                chart(points, "methods_chart")
    say(
        "Each picture is the matrix of a method, with its blocks in blue. Click an underlined method to open it. "
        + _UNPROVED,
        "muted",
    )
    explain_terms(next(iter(cells.values())))
    for entry in found.entries:
        if entry.bound and entry.bound.value is None:
            say(f"{METHODS[entry.name].title}: {entry.bound.reason}", "muted")


def _figure(entry: Entry, pictures: Mapping[str, Picture]) -> str:
    """Returns HTML for the picture of a method's matrix, which is blank until its blocks are known."""
    title, image = METHODS[entry.name].title.removeprefix("Chordal, "), "<div></div>"
    if entry.name in pictures:
        words = f"The matrix under {title}: {counted(entry.blocks or 0, 'block')} of up to {entry.largest}"
        image = f'<img src="{pictures[entry.name]}" alt="{words}">'
    return f"<figure>{image}<figcaption>{title}</figcaption></figure>"


def _open_method(name: str, k: int) -> None:
    """Switches to the method: to Graphs if it has a hierarchy, and to Bounds if it has the dense bound."""
    method = METHODS[name]
    if method.options is None:
        change(with_started(state(), SOLVE_DENSE), "the dense relaxation")
        st.switch_page(PAGES / "bounds.py")
    _open_graphs(method.options(state().request.options), k, f"the change to {method.title}")


def _open_graphs(options: Options, k: int, name: str) -> None:
    """Switches to the Graphs page at G_k under these options. The user's edits go, as in the rows of this page."""
    if options.max_k is not None and options.max_k < k:
        options = replace(options, max_k=k)
    change(with_edits(with_options(state(), options), ()), name)
    move(graph=first_graph(options), step=chordal_step(k), select="", focus="")
    st.switch_page(PAGES / "graphs.py")


def estimates_view(analysis: Analysis) -> None:
    """Draws the Cost estimates tab: the paper's formulas for the relaxation's size, beside the actual counts."""
    call = Call(tasks.estimate_costs, (analysis.request.unedited,), is_urgent=True)
    job = need(Slot(Work.ESTIMATE_COSTS), call, wait=1.0)
    show_progress(job, "Counting")
    if job.value is None:
        return
    table(list(map(_estimate_row, job.value)), "Estimates")
    n, d = len(analysis.hierarchy.problem.variables), analysis.hierarchy.order
    say(
        f"Here n = {n} and d = {d}. The first row is Proposition 5.2, and the others are Table 1, which assumes no "
        "constraints and the standard basis.",
        "muted",
    )


def _estimate_row(estimate: Estimate) -> dict[str, str]:
    actual = "not counted"
    if estimate.actual:
        actual = f"{estimate.actual:,}"
    return {
        "quantity": estimate.quantity,
        "the paper's formula": estimate.formula,
        "estimate": f"{estimate.estimate:,}",
        "actual": actual,
    }


def grid_view(analysis: Analysis) -> None:
    """Draws the (d, k) grid: a row for each relaxation order d, and in it a button with each sparse order's bound."""
    say(
        "Bounds improve along each row. Down a column they usually do, but heuristic chords do not promise it. Click "
        "a cell to open its graphs."
    )
    grid = st.container(key="grid")
    rows = state().comparing.rows
    meaning = "How many relaxation orders d, from the lowest valid one."
    st.number_input("Rows", 1, Comparing.MOST_ROWS, width=150, help=meaning, **comparing_control("rows", rows))
    entries = compared(analysis, Work.COMPARE_ORDERS, tasks.compare_orders, list, rows).value or []
    for d in dict.fromkeys(entry.parameter for entry in entries):
        with grid.container(horizontal=True, gap="xsmall"):
            for entry in (entry for entry in entries if entry.parameter == d):
                label = f"{entry.name}  \n**{entry.bound or '…'}**  \nblock {entry.largest or '?'}"
                explanation = None
                if not entry.k:
                    explanation = "Solved through its sign-symmetry blocks, which is exact."
                if st.button(label, key=f"cell_{d}_{entry.k}", width=140, disabled=not entry.k, help=explanation):
                    options = analysis.request.options
                    basis = "reduced" if options.basis == "reduced" else None
                    _open_graphs(replace(options, order=d, basis=basis), entry.k, f"the change to {entry.name}")
    say(_UNPROVED, "muted")
