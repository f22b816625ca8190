"""What a change that saves cost does to the bound."""

import streamlit as st

from explorer.relaxation.results.advice import REFINE
from explorer.relaxation.results.verdict import verdict
from explorer.resources import PAGES
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.state.outcomes import Outcome, known_outcome
from explorer.web.state.session import state, visit
from explorer.web.state.solving import SOLVE, Solving, solving
from explorer.web.views.advice import take_advice
from explorer.web.views.causes import REPAIR
from explorer.web.views.elements import say
from explorer.web.views.reading import notice_box

_SAVING_OPTIONS = ("sparsity", "join", "together", "multilinear", "basis", "clique_orders")
"""The options that change the nodes. After any other, the notice would shift a graph that should stay in place."""


def bound_change(offered: Options) -> str:
    """Returns the words for a button that leads to these options: both bounds if they are known, else a warning."""
    now, then = known_outcome(state().request), known_outcome(Request(state().request.text, offered))
    if now is None:
        return "The bound may be weaker"
    if then is None:
        return f"The bound {now.digits} may weaken"
    return f"Bound {now.digits} → {then.digits}"


def _request_before() -> Request | None:
    """Returns the request before the last change, if that was a repair or a cost-saving option. Otherwise None."""
    if not visit().history or state().pinned:
        return None
    name, before = visit().history[-1]
    old, new = before.request, state().request
    is_option = any(getattr(old.options, option) != getattr(new.options, option) for option in _SAVING_OPTIONS)
    if name == REPAIR or (old.text == new.text and is_option):
        return old
    return None


def _outcome_sentence(solved: Solving, now: Outcome | None, has_lost: bool) -> str:
    """Returns a sentence on the bound after the change, or on why there is none."""
    if now:
        sentence = f"Now the bound is {now.digits} with a block of {now.largest:,}"
        if has_lost:
            sentence += ", which is weaker"
        return f"{sentence}."
    if solved.is_active:
        return "Solving…"
    if solved.job:
        return "Now there is no bound."
    return "The new relaxation is not solved yet."


def tradeoff_line(analysis: Analysis, is_beside_graph: bool) -> None:
    """Draws the bound and the block before and after a change that saves cost, and offers Refine if it is weaker.

    Beside a graph, a solve that the change has started is reported even if there was no bound before.
    """
    request = _request_before()
    if request is None:
        return
    before = known_outcome(request)
    if before is None and not (is_beside_graph and SOLVE in state().started):
        return
    solved, problem = solving(analysis), analysis.hierarchy.problem
    now = None
    if not solved.is_active:
        now = known_outcome(state().request)
    has_lost = before is not None and now is not None and before.is_stronger_than(now, problem.sign)
    sentences = []
    if before:
        sentences.append(f"Before, the bound was {before.digits} with a block of {before.largest:,}.")
    sentences.append(_outcome_sentence(solved, now, has_lost))
    with notice_box("tradeoff"):
        say(" ".join(sentences), "info")
        if has_lost and REFINE in verdict(solved.report).advice:
            if st.button("Refine to win it back"):
                take_advice(REFINE, problem)
                st.switch_page(PAGES / "bounds.py")
        elif is_beside_graph and st.button("Open Bounds"):
            st.switch_page(PAGES / "bounds.py")
