"""The user's edits, which are edges and cliques added by hand, and their result beside the untouched one."""

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Analysis
from explorer.web.state.graphs import analysis_of
from explorer.web.state.model import Whose
from explorer.web.state.session import change, move, state
from explorer.web.state.solving import Solving, solving
from explorer.web.state.transitions import with_edits
from explorer.web.views.elements import say


def edit_label(text: str, analysis: Analysis) -> str:
    """Returns an edit in words, such as "the edge {x, y} at k = 1"."""
    problem = analysis.hierarchy.problem
    edit = Edit.read(text, problem)
    if edit.is_of_multipliers:
        return "multipliers that follow the edges"
    names = [monomial_label(monomial, problem.variables) for monomial in edit.monomials]
    noun = "edge" if len(names) == 2 else "clique"
    label = f"the {noun} {{{', '.join(names)}}}"
    if edit.graph:
        label += f" in g{subscript(edit.graph)}"
    return f"{label} at k = {edit.k}"


def add_edit(text: str, analysis: Analysis) -> None:
    """Makes the edit on each line of the text, and goes to the first step that has them."""
    edits = text.split("\n")
    k = max(Edit.read(edit, analysis.hierarchy.problem).k for edit in edits)
    change(with_edits(state(), (*state().request.options.edits, *edits)), "the edit")
    move(step=max(state().view.step, chordal_step(k)))


def outcome_at(solved: Solving, k: int) -> str:
    """The bound and the blocks of sparse order k, or of the last one if the hierarchy is stable sooner."""
    level = solved.report.levels[:k][-1]
    blocks = f"{counted(level.count, 'block')} of up to {level.largest}, at k = {level.k}"
    if level.bound is None:
        return blocks
    if level.bound.value is None:
        return f"{level.bound}, {blocks}"
    return f"bound {level.bound}, {blocks}"


def edits_panel(analysis: Analysis) -> None:
    """Draws the result with and without the edits, at the latest sparse order that was edited, if there are any."""
    edits = analysis.request.options.edits
    if not edits:
        return
    k = max(Edit.read(text, analysis.hierarchy.problem).k for text in edits)
    added = f"{len(edits)} edits"
    if len(edits) <= 2:
        added = "; ".join(edit_label(text, analysis) for text in edits)
    untouched = analysis_of(analysis.request.unedited, Whose.UNEDITED).value
    before = "…"
    if untouched:
        before = outcome_at(solving(untouched, Whose.UNEDITED), k)
    with st.container(key="what_if"):
        say(f"With {added}: {outcome_at(solving(analysis), k)}.\nUntouched: {before}.", "info")
