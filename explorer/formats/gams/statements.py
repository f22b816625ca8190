"""Cuts a GAMS model into statements, and blanks its quoted texts, which may hold anything."""

import re

from explorer.formats.gams.directives import QUOTED
from explorer.formats.gams.expressions import WORD

_KIND = r"(?:free|positive|nonnegative|negative|binary|integer|sos[12]|semicont|semiint)"
_DECLARING = rf"(?:{_KIND}\s+)?variables?|equations?|scalars?|parameters?|models?|sets?|table|alias|acronyms?"
_KEYWORD = rf"(?:{_DECLARING}|solve|options?|display|abort)(?![\w.])"
_STATEMENT_START = re.compile(r"[^;\s]")
_DECLARATION = re.compile(rf"(?i)(?:{_DECLARING}|files?)(?![\w.])")
# A declared name's text is quoted only if it starts with the quote. Later on, as in `u mill's output`, it is a letter.
_DESCRIBED = rf"[^\S\n]*+(?:{WORD}(?:\([^()\n]*\))?[^\S\n]*+)?(?P<quoted>{QUOTED})"
_FIRST_DESCRIBED = re.compile(_DESCRIBED)
# Only a new line ends a declaration, whose explanatory text may hold a keyword.
_IN_DECLARATION = re.compile(rf"(?i);|\n[^\S\n]*+(?={_KEYWORD})|[,\n/]{_DESCRIBED}")
_IN_STATEMENT = re.compile(rf"(?i);|\s(?={_KEYWORD})|(?P<quoted>{QUOTED})")


def split_statements(text: str) -> tuple[str, list[tuple[int, int]]]:
    """Returns the text with spaces for its quoted texts, and the offsets at which each statement starts and ends.

    A semicolon can be left out before a keyword.
    """
    statements: list[tuple[int, int]] = []
    pieces: list[str] = []
    copied = position = 0
    while start := _STATEMENT_START.search(text, position):
        if declaration := _DECLARATION.match(text, start.start()):
            marks = _IN_DECLARATION
            mark = _FIRST_DESCRIBED.match(text, declaration.end()) or marks.search(text, declaration.end())
        else:
            marks = _IN_STATEMENT
            mark = marks.search(text, start.start())
        while mark and mark["quoted"]:
            pieces += [text[copied : mark.start("quoted")], " " * len(mark["quoted"])]
            copied = mark.end()
            mark = marks.search(text, copied)
        # A mark that is no quoted text ends the statement.
        position = mark.start() if mark else len(text)
        statements.append((start.start(), position))
    return "".join(pieces) + text[copied:], statements
