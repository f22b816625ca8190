"""Names from other formats, made fit for the problem text."""

import re
from collections.abc import Sequence

from explorer.formats.text.lexer import KEYWORDS, NAME
from explorer.formats.text.names import canonical

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_LONGEST_NAME = 60


def usable_names(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Returns distinct names that the problem text can hold, and a notice if a letter or digit had to change."""
    result: dict[str, None] = {}
    changed = 0
    for name in (name.translate(_SUBSCRIPTS) for name in names):
        usable = _usable(name)
        while usable in result:
            usable += "b"
        result[usable] = None
        if re.sub(r"[\W_]", "", usable) != re.sub(r"[\W_]", "", name):
            changed += 1
    if not changed:
        return list(result), []
    return list(result), [f"{changed} of the variables were renamed to fit the problem text."]


def _usable(name: str) -> str:
    """Returns the name as the problem text can hold it: x[1,2] becomes x1_2, and the keyword min becomes vmin."""
    usable = canonical(re.sub(r"[\W_]+", "_", name).strip("_"))[:_LONGEST_NAME]
    if not re.fullmatch(NAME, usable):
        usable = canonical(re.sub(r"[\W_]+", "_", name, flags=re.ASCII).strip("_"))[:_LONGEST_NAME]
    if not re.fullmatch(NAME, usable) or usable.lower() in {*KEYWORDS, "st", "subject_to"}:
        return f"v{usable}"
    return usable
