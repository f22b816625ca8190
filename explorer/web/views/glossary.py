"""The terms of assets/glossary.toml, each explained where it stands."""

import re
import tomllib
from functools import cache
from html import escape

from explorer.web.routes import asset

_TERM = re.compile(r"<<(?:([^<>|]+)\|)?([^<>|]+)>>")


@cache
def glossary() -> dict[str, str]:
    return tomllib.loads(asset("glossary.toml"))


def with_terms(markdown: str) -> str:
    """Each <<term>> or <<words|term>> shows its meaning under the pointer or the focus. Only for our own text."""

    def marked(match: re.Match[str]) -> str:
        words, term = match[1] or match[2], match[2]
        return f'<span class="tsp-term" tabindex="0" data-meaning="{escape(glossary()[term])}">{words}</span>'

    return _TERM.sub(marked, markdown)


def glossary_html() -> str:
    entries = "".join(
        f"<div><dt>{escape(term)}</dt> <dd>{escape(meaning)}</dd></div>" for term, meaning in glossary().items()
    )
    return f'<dl class="tsp-glossary">{entries}</dl>'
