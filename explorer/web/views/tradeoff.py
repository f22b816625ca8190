"""What a change that saves cost does to the bound."""

import streamlit as st

from explorer.relaxation.results.advice import REFINE
from explorer.relaxation.results.verdict import verdict
from explorer.resources import PAGES
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.state.outcomes import known_outcome
from explorer.web.state.session import state, visit
from explorer.web.state.solving import SOLVE, solving
from explorer.web.views.advice import take_advice
from explorer.web.views.causes import REPAIR
from explorer.web.views.elements import say
from explorer.web.views.reading import notice_box

_SAVING_OPTIONS = ("sparsity", "join", "together", "multilinear", "basis", "clique_orders")
"""These change the nodes. The line would otherwise move a graph that is meant to stay where it is."""


def bound_change(offered: Options) -> str:
    """For a button that leads to these options: both bounds if both have been seen, and otherwise a warning."""
    now, then = known_outcome(state().request), known_outcome(Request(state().request.text, offered))
    if now is None:
        return "The bound may be weaker"
    return f"Bound {now.digits} → {then.digits}" if then else f"The bound {now.digits} may weaken"


def _request_before() -> Request | None:
    """The relaxation of the same problem that the last change replaced, if it was a change of its cost."""
    if not visit().history or state().pinned:
        return None
    name, before = visit().history[-1]
    old, new = before.request, state().request
    is_option = any(getattr(old.options, option) != getattr(new.options, option) for option in _SAVING_OPTIONS)
    return old if name == REPAIR or (old.text == new.text and is_option) else None


def tradeoff_line(analysis: Analysis, is_beside_graph: bool) -> None:
    """The bound and the block before and after such a change, with Refine where the bound has lost.

    Beside a graph, a solve that the change has started is reported even if there was no bound before.
    """
    request = _request_before()
    before = known_outcome(request) if request else None
    if before is None and not (request and is_beside_graph and SOLVE in state().started):
        return
    solved, problem = solving(analysis), analysis.hierarchy.problem
    now = None if solved.is_active else known_outcome(state().request)
    has_lost = before is not None and now is not None and before.is_stronger_than(now, problem.sign)
    sentences = [f"Before, the bound was {before.digits} with a block of {before.largest:,}."] if before else []
    if now:
        weaker = ", which is weaker" if has_lost else ""
        sentences.append(f"Now the bound is {now.digits} with a block of {now.largest:,}{weaker}.")
    elif solved.is_active:
        sentences.append("Solving…")
    else:
        sentences.append("Now there is no bound." if solved.job else "The new relaxation is not solved yet.")
    with notice_box("tradeoff"):
        say(" ".join(sentences), "info")
        if has_lost and REFINE in verdict(solved.report).advice:
            if st.button("Refine to win it back"):
                take_advice(REFINE, problem)
                st.switch_page(PAGES / "bounds.py")
        elif is_beside_graph and st.button("Open Bounds"):
            st.switch_page(PAGES / "bounds.py")
