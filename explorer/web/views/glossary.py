"""The terms of assets/glossary.toml, each explained where it stands."""

import re
import tomllib
from functools import cache
from html import escape

from explorer.web.routes import asset
from explorer.web.views.elements import term

_TERM = re.compile(r"<<(?:([^<>|]+)\|)?([^<>|]+)>>")


@cache
def glossary() -> dict[str, str]:
    return tomllib.loads(asset("glossary.toml"))


def with_terms(markdown: str) -> str:
    """Returns the Markdown with each <<term>> or <<words|term>> as HTML that shows the term's meaning.

    The rest is not escaped, so it must be our own text and never the user's.
    """
    return _TERM.sub(lambda match: term(match[1] or match[2], glossary()[match[2]]), markdown)


def glossary_html() -> str:
    entries = "".join(
        f"<div><dt>{escape(name)}</dt> <dd>{escape(meaning)}</dd></div>" for name, meaning in glossary().items()
    )
    return f'<dl class="tsp-glossary">{entries}</dl>'
