"""Advice as buttons. One click tries it, and the page's Undo takes it back."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from explorer.algebra.problem import Problem
from explorer.relaxation.results.advice import Advice
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.closing import with_constraints
from explorer.web.state.history import try_change
from explorer.web.state.session import is_started, workspace
from explorer.web.state.workspace import LONGEST_TIME_LIMIT


def _take(advice: Advice, problem: Problem) -> None:
    request = workspace().request
    if advice.action:
        try_change(advice.text, start=[advice.action])
    elif advice.settings:
        # What starts unasked runs under a short limit, which must not replace the user's longer one.
        seconds = max(min(advice.settings.time_limit, LONGEST_TIME_LIMIT), workspace().settings.time_limit)
        try_change(advice.text, settings=replace(advice.settings, time_limit=seconds), start=["solve"])
    elif advice.options:
        try_change(advice.text, Request(request.text, advice.options), start=["solve"])
    else:
        # A constraint rules out the Newton basis, and edits name the nodes of the graphs as they were.
        basis = None if request.options.basis == "newton" else request.options.basis
        text = with_constraints(request.text, problem, [advice.constraint])
        try_change(advice.text, Request(text, replace(request.options, edits=(), basis=basis)), start=["solve"])


def advice_buttons(advice: Sequence[Advice], problem: Problem) -> None:
    """The dense bound is left out: it has a button of its own, which says how long it takes."""
    offered = [one for one in advice if one.action != "dense" and not (one.action and is_started(one.action))]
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
