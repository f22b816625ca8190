"""Names from other formats, made fit for the problem text."""

import re
from collections.abc import Sequence

from explorer.formats.text.lexer import KEYWORDS, NAME
from explorer.formats.text.names import canonical

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def usable_names(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Distinct names that the problem text can hold, and a notice if any had to change."""
    result: dict[str, None] = {}
    changed = 0
    for name in (name.translate(_SUBSCRIPTS) for name in names):
        plain = canonical(re.sub(r"[\W_]+", "_", name, flags=re.ASCII).strip("_"))[:60]
        if re.fullmatch(NAME, typed := canonical(re.sub(r"[\W_]+", "_", name).strip("_"))[:60]):
            plain = typed
        if not re.fullmatch(NAME, plain) or plain.lower() in {*KEYWORDS, "st", "subject_to"}:
            plain = f"v{plain}"
        while plain in result:
            plain += "b"
        result[plain] = None
        changed += re.sub(r"[\W_]", "", plain) != re.sub(r"[\W_]", "", name)
    return list(result), [f"{changed} of the variables were renamed to fit the problem text."] if changed else []
