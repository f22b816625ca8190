"""Tells a script from problem text."""

import re

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.problem import Problem
from explorer.formats.script.reader import language_of, read_script, vector_names
from explorer.formats.text.parser import parse

_TEXT_KEYWORD = re.compile(r"(?im)^[ \t]*(?:(?:min|max)(?:imi[sz]e)?|prove)[ :]+[^ =]|subject to|s\.t\.")
_LONGEST_DOUBTFUL = 20_000


def read_text_or_script(text: str) -> Problem:
    """Where both readers could take it, the problem text decides, so `Minimize[x^2]` keeps its meaning."""
    language, has_call = language_of(text)
    if language is None:
        return parse(text)
    if has_call and len(text) > _LONGEST_DOUBTFUL:
        return read_script(text, language)
    try:
        problem = parse(text)
    except LimitError:
        raise
    except InputError:
        if not has_call and _TEXT_KEYWORD.search(text):
            raise
        return read_script(text, language)
    # To the problem text, the x of x.^2 would be one variable and not the vector that was declared.
    return read_script(text, language) if vector_names(text) & set(problem.variables) else problem
