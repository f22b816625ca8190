"""Small pieces of a page. Text that may hold the user's words goes in as escaped HTML, never as Markdown."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from html import escape
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import monomial_label
from explorer.algebra.problem import Problem
from explorer.figures.charts.alternative import describe_chart
from explorer.web.routes import asset
from explorer.web.state.session import state

_PRESENTING_FONT = 18


def say(
    text: str, tone: Literal["plain", "muted", "info", "good", "warning", "error"] = "plain", code: str = ""
) -> None:
    role = ' role="alert"' if tone == "error" else ""
    block = f"<pre>{escape(code)}</pre>" if code else ""
    st.html(f'<div class="tsp-note tsp-{tone}"{role}>{escape(text)}{block}</div>')


def as_markdown(text: str) -> str:
    """For the label or the help of a widget, which take nothing but Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def term(words: str, meaning: str | None) -> str:
    """HTML for words that show their meaning under the pointer or the focus, if they have one."""
    if meaning is None:
        return escape(words)
    return f'<span class="tsp-term" tabindex="0" data-meaning="{escape(meaning)}">{escape(words)}</span>'


def edge_html(problem: Problem, ends: Sequence[Monomial], is_ghost: bool) -> str:
    """Two nodes and the line between them, as assets/bounds.css draws them."""
    a, b = (escape(monomial_label(end, problem.variables)) for end in ends)
    return f'<span class="tsp-edge {"ghost" if is_ghost else "solid"}"><span>{a}</span><i></i><span>{b}</span></span>'


def table(rows: Sequence[Mapping[str, object]], name: str, meanings: Mapping[str, str] | None = None) -> None:
    """`meanings` explain the columns that they name."""
    head = "".join(f'<th scope="col">{term(column, (meanings or {}).get(column))}</th>' for column in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row.values()) + "</tr>" for row in rows)
    st.html(
        f'<div class="tsp-table" tabindex="0"><table aria-label="{escape(name)}"><thead><tr>{head}</tr></thead><tbody>'
        f"{body}</tbody></table></div>"
    )


@cache
def _choice_table() -> Any:
    html = '<div class="tsp-table tsp-choices"><table></table></div>'
    return st.components.v2.component("tsp_choices", html=html, js=asset("choice_table.js"), isolate_styles=False)


def choice_table(
    rows: Mapping[str, Mapping[str, object]], name: str, hints: Mapping[str, str], links: Collection[str]
) -> str | None:
    """A table in which the rows with their key in `links` can be clicked. Returns the key of the one that just was."""
    data = {
        "name": name,
        "columns": list(next(iter(rows.values()))),
        "rows": [
            {"key": key, "hint": hints[key], "isLink": key in links, "cells": list(map(str, row.values()))}
            for key, row in rows.items()
        ],
    }
    chosen = _choice_table()(key=f"choices_{name}", data=data, on_chosen_change=lambda: None).get("chosen")
    return chosen if isinstance(chosen, str) and chosen in links else None


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    """The key also names the chart in its text alternative. When presenting, it grows with the screen."""
    if state().present:
        figure.update_layout(font_size=_PRESENTING_FONT, legend_font_size=_PRESENTING_FONT, height=None)
        figure.update_annotations(font_size=_PRESENTING_FONT)
        for update_axes in (figure.update_xaxes, figure.update_yaxes):
            update_axes(tickfont_size=_PRESENTING_FONT, title_font_size=_PRESENTING_FONT, automargin=True)
        options["height"] = "stretch"
    with st.container(gap=None, key=f"chart_frame_{key}"):
        words = describe_chart(figure, key.removesuffix("_chart").replace("_", " "))
        st.html(f'<p class="tsp-unseen">{escape(words)}</p>')
        return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)
