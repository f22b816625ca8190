"""How the text was read: the problem as it was typed, what had to be assumed, and the other readings."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.algebra.printing import size_label
from explorer.algebra.problem import Problem
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.latex import whole_problem_latex
from explorer.formats.text.typeset import typeset
from explorer.sparsity.options import Options
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_draft, with_options
from explorer.web.views.editor import mark_span
from explorer.web.views.elements import as_markdown, say

_MOST_NOTICES = 2
"""Further notices are only under "In full", unless they offer a button."""
_MOST_OFFERS, _MOST_NOTICES_IN_FULL = 5, 50


def problem_line(problem: Problem) -> None:
    """Draws the problem on one line, and the menu "In full" with all of it."""
    typed = typeset(problem)
    with st.container(key="problem_line"):
        # In two parts, so that a line too long breaks before the constraints.
        st.markdown(" ".join(f"${part}$" for part in re.split(r"(?=\\text\{s\.t\.\})", typed.line, maxsplit=1)))
    menu = st.popover("In full", key="whole_problem_menu", on_change="rerun", type="tertiary")
    if not menu.open:
        return
    with menu, st.container(key="whole_problem", width=720, gap="xxsmall"):
        is_expanded = problem.typed is None or st.toggle("Expanded", key="is_expanded", persist_state="session")
        say(f"{size_label(problem)}.", "muted")
        formulas = whole_problem_latex(problem) if is_expanded else typed.lines
        for formula in formulas:
            st.markdown(f"${formula}$")
        for notice in problem.notices[:_MOST_NOTICES_IN_FULL]:
            say(notice, "muted")


def _read_otherwise(text: str) -> None:
    change(with_draft(state(), text))


def _use_options(options: Options) -> None:
    change(with_options(state(), options), "the script's options")


def notice_box(name: str) -> DeltaGenerator:
    """Returns a tinted row, for a sentence and its button."""
    return st.container(
        horizontal=True, vertical_alignment="center", gap="xxsmall", width="content", key=f"notice_{name}"
    )


def notices(problem: Problem) -> None:
    """Draws what the reader had to assume, with a button for each other reading and for a script's own options.

    It also has the editor mark the constraint or summand that is selected.
    """
    kind, numbers = numbers_of(state().view.select)
    if kind == "s" and state().draft is None and numbers and numbers[0] < len(problem.sources):
        mark_span(problem.sources[numbers[0]].span)
    offers: dict[str, tuple[str, Callable[[], None]]] = {
        rewrite.notice: (rewrite.label, partial(_read_otherwise, rewrite.text)) for rewrite in problem.rewrites
    }
    if call := problem.call:
        wanted: dict[str, Any] = call.options
        if wanted and Options(**wanted) != state().request.unedited.options:
            offers[call.notice] = ("Use the script's options", partial(_use_options, Options(**wanted)))
    if problem.typed is None:
        say(f"Read as the problem above: {size_label(problem)}.", "muted")
    ranked = sorted(problem.notices, key=lambda notice: notice not in offers)
    shown = ranked[: max(_MOST_NOTICES, min(len(offers), _MOST_OFFERS))]
    if not shown:
        return
    row = st.container(horizontal=True, gap="xxsmall")
    for position, notice in enumerate(shown):
        with row, notice_box(str(position)):
            text, more = notice, len(ranked) - len(shown)
            if more and notice == shown[-1]:
                text += f" ({more} more under In full)"
            say(text, "info")
            if notice in offers:
                label, action = offers[notice]
                st.button(as_markdown(label), key=f"offer_{position}_{hash(label)}", on_click=action)
