"""Why a bound is weak, on the Bounds page: the worst conflict in words, and all of them on the canvas.

A cell is an entry of the moment matrix. A conflict is a set of cells whose values no point could give, which the
relaxation allows because some of them lie in no block: their edges are missing from the graph.
"""

from functools import partial
from html import escape

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.figures.canvas.conflicts import home_of
from explorer.figures.canvas.subjects import VARIABLES, GraphName
from explorer.figures.conflicts import cell_row, conflict_sentence, join_label
from explorer.figures.glossary import glossary
from explorer.figures.tables import bound_phrases
from explorer.figures.way import outcome_text
from explorer.relaxation.results.conflict import Conflict, Diagnosis
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Analysis
from explorer.web.state.graphs import analysis_of
from explorer.web.state.model import Viewpoint, Whose
from explorer.web.state.session import choose, state
from explorer.web.state.solving import AUTOMATIC_SECONDS, solving
from explorer.web.state.view import View
from explorer.web.state.ways import Search
from explorer.web.views.canvas import Controls, Extras, Graphs, Handlers, Overlay, canvas, leave_presentation
from explorer.web.views.closing import open_stage_button
from explorer.web.views.elements import display_mode, edge_html, say, term
from explorer.web.views.explained import explained_table
from explorer.web.views.progress import show_progress
from explorer.web.views.whatif import add_edit

_MOST_CELLS, _MOST_RANKS, _MOST_NAMES = 3, 200, 8
_CELLS = term("cells", glossary()["cell"])
_WORST_CONFLICT = "f:0"
"""The key that selects the first conflict on the canvas."""


def worst_conflict(report: BoundsReport) -> Conflict | None:
    if report.diagnosis and report.diagnosis.conflicts:
        return report.diagnosis.conflicts[0]
    return None


def conflict_html(report: BoundsReport, conflict: Conflict) -> str:
    """Returns HTML with the conflict's cells, missing edges first, and why no point could give their values."""
    places = sorted(range(len(conflict.cells)), key=lambda place: conflict.cells[place].is_solved)
    if conflict.kind == "moment" and len(places) > _MOST_CELLS:
        # The highest and the lowest cell show how far they disagree.
        by_value = sorted(places, key=lambda place: conflict.cells[place].value)
        places = list(dict.fromkeys([by_value[0], by_value[-1], *places]))
    rows = ""
    for place in places[:_MOST_CELLS]:
        cell, (name, value, _) = conflict.cells[place], cell_row(report.problem, conflict, place)
        standing = "in a block" if cell.is_solved else "missing edge"
        edge = edge_html(report.problem, cell.pair, is_ghost=not cell.is_solved)
        rows += f"<tr><td>{edge}</td><td>{standing}</td><td>{escape(name)} = <b>{value}</b></td></tr>"
    if len(places) > _MOST_CELLS:
        rows += f'<tr><td colspan="3">and {counted(len(places) - _MOST_CELLS, "more cell")}</td></tr>'
    start = f"Edges are the {_CELLS} of a matrix. To keep its blocks small, the relaxation leaves these out:"
    ending = "So the bound rests on values that no point has. With these edges they must agree."
    if conflict.is_across_cliques:
        start = f"Each clique of variables is solved apart. Nothing checks the {_CELLS} between two of them:"
        ending = "Joining them makes a larger clique."
    elif not conflict.is_unavoidable:
        ending = "With these edges they must agree."
    return (
        f'<p>{start}</p><table class="tsp-cells" role="presentation">{rows}</table>'
        f"<p>{escape(conflict_sentence(report.problem, conflict))} {ending}</p>"
    )


def join_button(analysis: Analysis, report: BoundsReport, conflict: Conflict) -> None:
    """Draws the button that adds the conflict's missing edges to the graph, if it has any."""
    assert report.diagnosis
    if conflict.edits:
        st.button(
            join_label(conflict, report.levels[report.diagnosis.k - 1].largest),
            key="join_conflict",
            help="Adds these edges to the graph. A conflict is numerical evidence, and promises no gain.",
            on_click=add_edit,
            args=["\n".join(conflict.edits), analysis],
        )


def conflicts_canvas(analysis: Analysis, report: BoundsReport) -> None:
    """Draws the graph with the missing edges of all conflicts. It draws nothing if the report has no conflict."""
    diagnosis = report.diagnosis
    if diagnosis is None or not diagnosis.conflicts:
        return
    sentence = (
        f"At k = {diagnosis.k} the graph has {counted(diagnosis.count, 'conflict')}. The purple dotted edges are "
        "missing, so nothing makes their cells agree. Click one, or its cell in the matrix."
    )
    if diagnosis.conflicts[0].is_across_cliques:
        sentence = (
            f"No clique of variables has a conflict of its own, but neighbouring ones have {diagnosis.count:,}. "
            "The purple dotted edges join variables that share no clique."
        )
    st.html('<h2 class="tsp-section">Where the edges are missing</h2>')
    _draw(analysis, report, Overlay(diagnosis, chordal_step(diagnosis.k), sentence), is_current=True)


def rounds_canvas(search: Search, analysis: Analysis, report: BoundsReport) -> None:
    """Draws the canvas that steps through the stages of Refine or Close the gap.

    `analysis` and `report` are those of the current relaxation.
    """
    assert search.way
    stages, chosen = search.way.stages, state().round
    number = len(stages) - 1
    if chosen is not None:
        number = min(chosen, number)
    step, request = stages[number]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<h2 class="tsp-section">{search.name}, step by step</h2>')
        open_stage_button(step, request)
    is_current = request == analysis.request
    if not is_current:
        built = analysis_of(request, Whose.ROUND)
        if built.value is None:
            show_progress(built, "Building its graphs")
            return
        analysis, report = built.value, built.value.report
        if analysis.sparse_seconds <= AUTOMATIC_SECONDS:
            report = solving(analysis, Whose.ROUND).report
    noun = "round" if search.is_refining else "stage"
    labels = ["start", *(f"{noun} {later}" for later in range(1, len(stages)))]
    if search.is_refining and not stages[-1][0].new_edits:
        labels[-1] = "pruned"
    news = [Edit.read(text, analysis.hierarchy.problem) for text in step.new_edits]
    sentence = f"{step.change}. {step.why} Result: {outcome_text(step)}."
    _draw(analysis, report, Overlay(report.diagnosis, chordal_step(step.k), sentence, news, labels, number), is_current)


def _on_signal(signal: str) -> None:
    """Acts on a signal from the browser's canvas: Escape, or `round:N`, which chooses a stage."""
    leave_presentation(signal)
    name, _, number = signal.partition(":")
    if name == "round" and number.isdecimal() and len(number) < 9:
        choose(round=int(number))


def _first_view(analysis: Analysis, report: BoundsReport, overlay: Overlay) -> View:
    """Returns where the canvas opens: on the graph with the new edges, or else with the worst conflict."""
    conflict = worst_conflict(report)
    graph: GraphName = 0
    if overlay.news:
        graph = overlay.news[0].graph
    elif conflict:
        graph = home_of(conflict)
    elif analysis.request.options.sparsity == "variables":
        graph = VARIABLES
    step = overlay.step
    if graph == VARIABLES:
        step = chordal_step(1)
    if conflict and not overlay.rounds:
        return View(graph, step, select=_WORST_CONFLICT)
    return View(graph, step)


def _draw(analysis: Analysis, report: BoundsReport, overlay: Overlay, is_current: bool) -> None:
    """Draws the canvas with the overlay. Only the current relaxation can be edited there.

    The canvas has a view of its own for each relaxation, so that the Graphs page stays where it was.
    """
    digest, first = analysis.request.digest, _first_view(analysis, report, overlay)
    identity = digest
    if overlay.rounds:
        identity += f"-round{overlay.round}"
    on_edit = None
    if is_current:
        on_edit = partial(add_edit, analysis=analysis)
    canvas(
        Graphs(analysis.hierarchy, identity),
        Viewpoint((digest, bool(overlay.rounds)), first),
        extras=Extras(bounds=bound_phrases(report), overlay=overlay),
        controls=Controls(display_mode("gap"), steps=[first.step]),
        handlers=Handlers(_on_signal, on_edit),
    )


def ranks_view(report: BoundsReport, diagnosis: Diagnosis) -> None:
    """Draws the Ranks tab: each solved block with its size and its numerical rank."""
    rows = []
    for constraint, monomials, rank in diagnosis.ranks[:_MOST_RANKS]:
        names = [monomial_label(monomial, report.problem.variables) for monomial in monomials[:_MOST_NAMES]]
        if len(monomials) > _MOST_NAMES:
            names.append("…")
        matrix = "moment"
        if constraint:
            matrix = f"localizing, g{subscript(constraint)}"
        rows.append({"block": ", ".join(names), "matrix": matrix, "size": str(len(monomials)), "rank": str(rank)})
    text = f"The solved blocks at k = {diagnosis.k}. At rank 1, a block sees a single point."
    if len(diagnosis.ranks) > len(rows):
        text += f" These are the first {_MOST_RANKS} of {len(diagnosis.ranks):,}."
    say(text, "muted")
    explained_table(rows, "Ranks")
