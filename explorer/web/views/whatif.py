"""The user's edits, beside the untouched result."""

from dataclasses import replace

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.state.autostart import Solving, solving
from explorer.web.state.history import try_change
from explorer.web.state.session import workspace
from explorer.web.views.elements import say, watch
from explorer.web.views.frame import analysis_of


def edit_label(text: str, analysis: Analysis) -> str:
    problem = analysis.hierarchy.problem
    edit = Edit.read(text, problem)
    names = [monomial_label(monomial, problem.variables) for monomial in edit.monomials]
    what = f"the {'edge' if len(names) == 2 else 'clique'} {{{', '.join(names)}}}"
    return what + (f" in g{subscript(edit.graph)}" if edit.graph else "") + f" at k = {edit.k}"


def add_edit(text: str, analysis: Analysis) -> None:
    space = workspace()
    try_change("the edit", Request(space.text, replace(space.options, edits=(*space.options.edits, text))))
    space.view.move(step=max(space.view.step, chordal_step(Edit.read(text, analysis.hierarchy.problem).k)))


def _outcome(solved: Solving) -> str:
    last = solved.report.levels[-1]
    bound = "" if last.bound is None else f"{last.bound}, " if last.bound.value is None else f"bound {last.bound}, "
    return f"{bound}{counted(last.count, 'block')} of up to {last.largest}, at k = {last.k}"


def edits_panel(analysis: Analysis) -> None:
    edits = workspace().options.edits
    if not edits:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="what_if"):
        labels = "; ".join(edit_label(text, analysis) for text in edits[-2:])
        added = labels if len(edits) <= 2 else f"{len(edits)} edits"
        untouched = analysis_of(analysis.request.unedited, "untouched_analysis")
        before = solving(untouched, "untouched") if untouched else None
        say(f"With {added}: {_outcome(solving(analysis))}.\nUntouched: {_outcome(before) if before else '…'}.", "info")
        if before and before.job:
            watch(before.job, "untouched", seen=before.seen)
