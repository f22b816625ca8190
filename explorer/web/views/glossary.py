"""The glossary in Learn: each term explained where it stands in a lesson, and the list at the end."""

import re
from html import escape

from explorer.figures.glossary import glossary, glossary_section
from explorer.web.views.elements import term

_TERM = re.compile(r"<<(?:([^<>|]+)\|)?([^<>|]+)>>")


def with_terms(markdown: str) -> str:
    """Returns the Markdown with each <<term>> or <<words|term>> as HTML that shows the term's meaning.

    The rest is not escaped, so it must be our own text and never the user's.
    """
    return _TERM.sub(lambda match: term(match[1] or match[2], glossary()[match[2]]), markdown)


def glossary_html() -> str:
    """Returns the list of the terms that the lessons define, with their meanings."""
    entries = "".join(
        f"<div><dt>{escape(name)}</dt> <dd>{escape(meaning)}</dd></div>"
        for name, meaning in glossary_section("lessons").items()
    )
    return f'<dl class="tsp-glossary">{entries}</dl>'
