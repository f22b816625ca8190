"""Advice as buttons. One click tries it, and the page's Undo takes it back."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from explorer.algebra.problem import Problem
from explorer.relaxation.results.advice import Advice
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.closing import with_constraints
from explorer.web.state.model import LONGEST_TIME_LIMIT, Slot, State, Work
from explorer.web.state.session import change, state
from explorer.web.state.solving import PROVE, SOLVE, SOLVE_DENSE
from explorer.web.state.transitions import with_request, with_started

_ACTIONS = {"dense": SOLVE_DENSE, "prove": PROVE, "close_gap": Slot(Work.CLOSE_GAP)}


def _with_advice(current: State, advice: Advice, problem: Problem) -> State:
    request = current.request
    if advice.action:
        return with_started(current, _ACTIONS[advice.action])
    if advice.settings:
        # What starts unasked runs under a short limit, which must not replace the user's longer one.
        seconds = max(min(advice.settings.time_limit, LONGEST_TIME_LIMIT), current.settings.time_limit)
        return with_started(replace(current, settings=replace(advice.settings, time_limit=seconds)), SOLVE)
    if advice.options:
        return with_started(with_request(current, Request(request.text, advice.options)), SOLVE)
    # A constraint rules out the Newton basis, and edits name the nodes of the graphs as they were.
    basis = None if request.options.basis == "newton" else request.options.basis
    text = with_constraints(request.text, problem, [advice.constraint])
    return with_started(with_request(current, Request(text, replace(request.options, edits=(), basis=basis))), SOLVE)


def _take(advice: Advice, problem: Problem) -> None:
    change(_with_advice(state(), advice, problem), advice.text)


def _is_offered(advice: Advice) -> bool:
    """The dense bound is left out: it has a button of its own, which says how long it takes."""
    if advice.action is None:
        return True
    return advice.action != "dense" and _ACTIONS[advice.action] not in state().started


def advice_buttons(advice: Sequence[Advice], problem: Problem) -> None:
    offered = list(filter(_is_offered, advice))
    if not offered:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="advice"):
        for one in sorted(offered, key=lambda one: one.action != "close_gap"):
            is_main = one.action == "close_gap"
            st.button(
                "Close the gap" if is_main else f"Try {one.text}",
                key=f"advice_{one.text}",
                type="primary" if is_main else "secondary",
                help="This adds a line to the problem, and may cut off solutions." if one.constraint else None,
                on_click=_take,
                args=[one, problem],
            )
