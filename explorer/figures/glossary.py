"""Reads assets/glossary.toml, which says what each technical term means on every page and in exported files."""

import tomllib
from functools import cache
from typing import Literal

from explorer.resources import ASSETS


@cache
def _sections() -> dict[str, dict[str, str]]:
    return tomllib.loads((ASSETS / "glossary.toml").read_text("utf-8"))


def glossary_section(name: Literal["lessons", "canvas", "bounds"]) -> dict[str, str]:
    """Returns the meaning of each term of one section, in the order of the file."""
    return _sections()[name]


@cache
def glossary() -> dict[str, str]:
    """Returns the meaning of every term."""
    return {term: meaning for section in _sections().values() for term, meaning in section.items()}
