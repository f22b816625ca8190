"""The user's edits, with undo, beside the untouched result."""

import streamlit as st

from explorer.algebra.printing import monomial_label, subscript
from explorer.figures.tables import size_summary
from explorer.sparsity.options import Edit
from explorer.web.analysis import Analysis
from explorer.web.elements import say, table, watch
from explorer.web.frame import analysis_of
from explorer.web.session import workspace
from explorer.web.solves import solving


def edit_label(text: str, analysis: Analysis) -> str:
    problem = analysis.hierarchy.problem
    edit = Edit.read(text, problem)
    names = [monomial_label(monomial, problem.variables) for monomial in edit.monomials]
    what = f"the {'edge' if len(names) == 2 else 'clique'} {{{', '.join(names)}}}"
    return what + (f" in g{subscript(edit.graph)}" if edit.graph else "") + f" at k = {edit.k}"


def add_edit(text: str, analysis: Analysis) -> None:
    space = workspace()
    space.set_edits([*space.options.edits, text])
    space.view.move(step=max(space.view.step, 2 * Edit.read(text, analysis.hierarchy.problem).k))


def edits_panel(analysis: Analysis) -> None:
    space = workspace()
    edits = space.options.edits
    if not edits:
        return
    with st.container(border=True, key="what_if", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            say("What if: " + "; ".join(edit_label(text, analysis) for text in edits))
            st.button("Undo", on_click=space.set_edits, args=[edits[:-1]])
            st.button("Remove all", on_click=space.set_edits, args=[()])
        rows = []
        for name, each in (
            ("untouched", analysis_of(analysis.request.unedited, "untouched_analysis")),
            ("with your edits", analysis),
        ):
            if each:
                slot = "solve" if each is analysis else "untouched"
                solved = solving(each, slot)
                last = solved.report.levels[-1]
                waiting = "…" if solved.job and solved.job.is_active else "see the Bounds page"
                sizes = size_summary([size for sizes in last.blocks for size in sizes])
                rows.append(
                    {
                        "": name,
                        "last k": last.k,
                        "bound": last.bound or waiting,
                        "largest block": last.largest,
                        "blocks (size×count)": sizes,
                        "moments": last.moments,
                    }
                )
                if solved.job and each is not analysis:
                    watch(solved.job, slot, seen=solved.seen)
        table(rows, "Your edits beside the untouched result")
