"""Tells a script from problem text. A declaration or a solving call marks a script."""

import re
from dataclasses import replace

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.problem import Problem
from explorer.formats.script.reader import READERS, read_script
from explorer.formats.script.syntax import GrammarError
from explorer.formats.text.parser import parse

_COMMENT = re.compile(r"(?m)#=(?s:.*?)(?:=#|\Z)|\(\*(?s:.*?)(?:\*\)|\Z)|#.*|(?:^|(?<=;))[ \t]*%.*|% ?[A-Za-z]{2}.*")
_DECLARATIONS = {
    "Julia": r"@(?:\w{0,20}polyvar|variables?|var|syms)\b",
    "MATLAB": r"\b(?:sdpvar|binvar|intvar|mpol|syms|pvar)\b",
}
_CALLS = {
    "Julia": r"\b(?:\w{0,20}tssos\w{0,20}|block[uc]pop_first|optimize!)\(|@(?:NL)?(?:objective|constraint)\b",
    "MATLAB": rf"\b(?:{'|'.join(READERS['MATLAB'].SOLVING)}) ?\(",
    "Wolfram": rf"\b(?:{'|'.join(READERS['Wolfram'].SOLVING)}) ?\[",
}
_TEXT_KEYWORD = re.compile(
    r"(?im)^[ \t]*(?:(?:min|max)(?:imi[sz]e)?|prove)(?:[ :]+[^ =\[]| ?\[[^,]*\Z)|subject to|s\.t\."
)
_KINDS = re.compile(r"\b(?:binvar|intvar)\b|sdpvar\( *\w+ *(?:, *(?!1\b)\w+ *)?\)(?<!\(1\))(?<!, 1\))(?<!,1\))")
_VECTORS = re.compile(
    r"(?m)@polyvar(?:[ (][^\n]{0,200}?)?\b(\w+)\[|\b(\w++) *= *sdpvar\((?!1[, ]*1?\))[^)]|^ *mpol +(\w+) +(?:[2-9]|1\d)"
)
_PYTHON = re.compile(r"(?m)^[ \t]*(?:from [\w.]+ import |import [a-z][\w.]*(?: as \w+)?[ \t]*$|def \w+\(.*\):)")


def read_text_or_script(text: str) -> Problem:
    code = _COMMENT.sub(lambda comment: re.sub(".", " ", comment[0]), text)
    if _PYTHON.search(code):
        return _read_python(text)
    found = [language for signs in (_DECLARATIONS, _CALLS) for language in signs if re.search(signs[language], code)]
    if not found:
        return parse(text)
    try:
        return read_script(text, code, found[0])
    except InputError as refusal:
        return _read_as_text(text, code, found[0], refusal)


def _read_as_text(text: str, code: str, language: str, refusal: InputError) -> Problem:
    """The problem text takes declarations too. It gets only what has its keywords, or is no script by its syntax."""
    has_keyword, has_call = _TEXT_KEYWORD.search(code), re.search(_CALLS[language], code)
    if not has_keyword and (has_call or not isinstance(refusal, GrammarError)):
        raise refusal
    try:
        problem = parse(text)
    except InputError:
        if has_keyword and not has_call:
            raise
        raise refusal from None
    # To the problem text, the x of x.^2 would be one real variable, whatever was declared.
    if _KINDS.search(code) or {"".join(names) for names in _VECTORS.findall(code)} & set(problem.variables):
        raise refusal
    notices = [] if has_keyword else [f"Line {refusal.line} is not {language}, so all is read as problem text."]
    return replace(problem, notices=(*notices, *problem.notices))


def _read_python(text: str) -> Problem:
    """The problem text takes SymPy's imports and symbols, and one formula."""
    try:
        return parse(text)
    except LimitError:
        raise
    except InputError as error:
        reason = "A Python script is not read. Paste its problem alone, or pass its SymPy expressions to the library's"
        place = Place(error.line or 1, error.column or 1)
        raise InputError(f"{reason} explorer.analyze. As problem text: {error.reason}", place) from None
