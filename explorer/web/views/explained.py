"""Tables of bounds and checks, with their terms explained."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

import streamlit as st

from explorer.figures.glossary import glossary, glossary_section
from explorer.web.views.elements import table

_HEADINGS = glossary_section("bounds") | {"relaxation": glossary()["relaxation"]}
"""The meanings of headings. The rest of the glossary is left out, since a column such as "matrix" has another sense."""


def explain_terms(terms: Iterable[str]) -> None:
    """Draws the definition of each term that `_HEADINGS` has, side by side where there is room."""
    items = "".join(
        f'<div style="break-inside: avoid"><dfn style="font-style: normal; font-weight: 600">{escape(term)}</dfn>: '
        f"{escape(_HEADINGS[term])}</div>"
        for term in terms
        if term in _HEADINGS
    )
    st.html(f'<div class="tsp-note tsp-muted" style="columns: 26rem; column-gap: 2rem">{items}</div>')


def explained_table(rows: Sequence[Mapping[str, str]], name: str) -> None:
    """Draws a table whose headings show their meanings. A column that is empty throughout is left out."""
    columns = [column for column in rows[0] if any(row[column] for row in rows)]
    table([{column: row[column] for column in columns} for row in rows], name, _HEADINGS)
