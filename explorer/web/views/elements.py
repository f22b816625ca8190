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
from explorer.web.views.components import Component

_PRESENTING_FONT = 18


def say(
    text: str, tone: Literal["plain", "muted", "info", "good", "warning", "error"] = "plain", code: str = ""
) -> None:
    """Draws a note of plain text in the colour of its `tone`. Any `code` follows in a fixed-width block."""
    attributes = f'class="tsp-note tsp-{tone}"'
    if tone == "error":
        attributes += ' role="alert"'
    content = escape(text)
    if code:
        content += f"<pre>{escape(code)}</pre>"
    st.html(f"<div {attributes}>{content}</div>")


def button_type(is_highlighted: bool) -> Literal["primary", "secondary"]:
    """Returns the `type` of a Streamlit button that does or does not stand out."""
    if is_highlighted:
        return "primary"
    return "secondary"


def display_mode(page: str = "") -> str:
    """Returns the words that choose a canvas's style: the kind of page, and "present" in presentation mode."""
    if state().present:
        return f"{page} present".strip()
    return page


def as_markdown(text: str) -> str:
    """Returns the text with its punctuation escaped, for a widget's label or help, which are read as Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def term(words: str, meaning: str | None) -> str:
    """Returns HTML for words that show their meaning under the pointer or the focus, if they have one."""
    if meaning is None:
        return escape(words)
    return f'<span class="tsp-term" tabindex="0" data-meaning="{escape(meaning)}">{escape(words)}</span>'


def edge_html(problem: Problem, ends: Sequence[Monomial], is_ghost: bool) -> str:
    """Returns HTML for two nodes and their edge, as assets/bounds.css draws it. A ghost is a missing edge."""
    a, b = (escape(monomial_label(end, problem.variables)) for end in ends)
    style = "ghost" if is_ghost else "solid"
    return f'<span class="tsp-edge {style}"><span>{a}</span><i></i><span>{b}</span></span>'


def table(rows: Sequence[Mapping[str, object]], name: str, meanings: Mapping[str, str] | None = None) -> None:
    """Draws a table whose columns are the rows' keys. `name` is for screen readers, and `meanings` explain columns."""
    head = "".join(f'<th scope="col">{term(column, (meanings or {}).get(column))}</th>' for column in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row.values()) + "</tr>" for row in rows)
    st.html(
        f'<div class="tsp-table" tabindex="0"><table aria-label="{escape(name)}"><thead><tr>{head}</tr></thead><tbody>'
        f"{body}</tbody></table></div>"
    )


@cache
def _choice_table() -> Component:
    html = '<div class="tsp-table tsp-choices"><table></table></div>'
    return Component("tsp_choices", html=html, js=asset("choice_table.js"), isolate_styles=False)


def choice_table(
    rows: Mapping[str, Mapping[str, object]], name: str, hints: Mapping[str, str], links: Collection[str]
) -> str | None:
    """Draws a table whose rows can be clicked if their key is in `links`. Returns the key just clicked, or None."""
    data = {
        "name": name,
        "columns": list(next(iter(rows.values()))),
        "rows": [
            {"key": key, "hint": hints[key], "isLink": key in links, "cells": list(map(str, row.values()))}
            for key, row in rows.items()
        ],
    }
    chosen = _choice_table()(key=f"choices_{name}", data=data, on_chosen_change=lambda: None).get("chosen")
    if isinstance(chosen, str) and chosen in links:
        return chosen
    return None


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    """Draws a Plotly chart with a description for screen readers, and returns what `st.plotly_chart` does.

    The key also names the chart in that description. When presenting, the chart grows with the screen.
    """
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
