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
    """Each <<term>> or <<words|term>> shows its meaning under the pointer or the focus. Only for our own text."""

    return _TERM.sub(lambda match: term(match[1] or match[2], glossary()[match[2]]), markdown)


def glossary_html() -> str:
    entries = "".join(
        f"<div><dt>{escape(name)}</dt> <dd>{escape(meaning)}</dd></div>" for name, meaning in glossary().items()
    )
    return f'<dl class="tsp-glossary">{entries}</dl>'
