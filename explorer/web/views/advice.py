"""Advice as buttons. One click tries it, and the page's Undo takes it back."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from explorer.algebra.problem import Problem
from explorer.relaxation.results.advice import Advice
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.closing import with_constraints
from explorer.web.state.model import LONGEST_TIME_LIMIT, State
from explorer.web.state.session import change, state
from explorer.web.state.solving import CLOSE_GAP, PROVE, REFINE, SOLVE, SOLVE_DENSE
from explorer.web.state.transitions import with_request, with_started
from explorer.web.views.elements import button_type

_ACTIONS = {"dense": SOLVE_DENSE, "prove": PROVE, "refine": REFINE, "close_gap": CLOSE_GAP}
_SEARCHES = {
    "refine": (
        "Refine",
        "Joins conflicting cells round by round, with the least growth of the blocks. It only adds edges.",
    ),
    "close_gap": ("Close the gap", "Tries edges, implied constraints and higher orders, until a bound meets a point."),
}
"""The label and the help of the advice that searches by itself."""


def _with_advice(current: State, advice: Advice, problem: Problem) -> State:
    """Returns the state after taking the advice: a job started, or other settings, options or constraints solved."""
    request = current.request
    if advice.action:
        if advice.action in _SEARCHES:
            current = replace(current, started=current.started - {REFINE, CLOSE_GAP}, round=None)
        return with_started(current, _ACTIONS[advice.action])
    if advice.settings:
        # What starts unasked runs under a short limit, which must not replace the user's longer one.
        seconds = max(min(advice.settings.time_limit, LONGEST_TIME_LIMIT), current.settings.time_limit)
        return with_started(replace(current, settings=replace(advice.settings, time_limit=seconds)), SOLVE)
    if advice.options:
        return with_started(with_request(current, Request(request.text, advice.options)), SOLVE)
    # A constraint rules out the Newton basis, and edits name the nodes of the graphs as they were.
    basis = request.options.basis
    if basis == "newton":
        basis = None
    text = with_constraints(request.text, problem, [advice.constraint])
    return with_started(
        with_request(current, Request(text, replace(request.options, edits=(), chords=(), basis=basis))), SOLVE
    )


def take_advice(advice: Advice, problem: Problem) -> None:
    change(_with_advice(state(), advice, problem), advice.text)


def _is_offered(advice: Advice) -> bool:
    """Whether the advice gets a button. A started job gets none, and the dense bound has its own, with its cost."""
    if advice.action is None:
        return True
    return advice.action != "dense" and _ACTIONS[advice.action] not in state().started


def advice_buttons(advice: Sequence[Advice], problem: Problem, has_primary: bool = False) -> None:
    """Draws a button for each piece of advice, the searches first.

    The first search is highlighted, unless `has_primary` says that another button is already.
    """
    offered = sorted(filter(_is_offered, advice), key=lambda one: one.action not in _SEARCHES)
    for one in offered:
        label, explanation = _SEARCHES.get(one.action or "", (f"Try {one.text}", ""))
        if one.constraint:
            explanation = "This adds a line to the problem, and may cut off solutions."
        is_primary = one is offered[0] and one.action in _SEARCHES and not has_primary
        st.button(
            label,
            key=f"advice_{one.text}",
            type=button_type(is_primary),
            help=explanation or None,
            on_click=take_advice,
            args=[one, problem],
        )
