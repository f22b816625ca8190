"""Tells a script from problem text. A declaration or a solving call marks a script."""

import re
from contextlib import suppress
from dataclasses import replace

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.limits import limits
from explorer.algebra.problem import Problem
from explorer.formats.foreign import refuse_foreign_format
from explorer.formats.script.calls import MATLAB_CALLS, WOLFRAM_CALLS
from explorer.formats.script.syntax import GrammarError
from explorer.formats.text.parser import parse

_COMMENT = re.compile(r"(?m)#=(?s:.*?)(?:=#|\Z)|\(\*(?s:.*?)(?:\*\)|\Z)|#.*|(?:^|(?<=;))[ \t]*%.*|% ?[A-Za-z]{2}.*")
_DECLARATIONS = {
    "Julia": r"@(?:\w{0,20}polyvar|variables?|var|syms)\b",
    "MATLAB": r"(?m)(?:^|[;,=])[ \t]*(?:sdpvar|binvar|intvar|mpol|syms|pvar)(?:[ \t]+\w|[ \t]*(?:[(;]|$))",
}
_CALLS = {
    "Julia": r"\b(?:\w{0,20}tssos\w{0,20}|block[uc]pop_first|optimize!)\(|@(?:NL)?(?:objective|constraint)\b",
    "MATLAB": rf"\b(?:{'|'.join(MATLAB_CALLS)}) ?\(",
    "Wolfram": rf"\b(?:{'|'.join(WOLFRAM_CALLS)}) ?\[",
}
_TEXT_KEYWORD = re.compile(
    r"(?im)^[ \t]*(?:(?:min|max)(?:imi[sz]e)?|prove)(?:[ :]+[^ =\[]|:?$| ?\[[^,]*\Z)|subject to|s\.t\."
)
_SPECIAL_VARIABLES = re.compile(r"\b(?:binvar|intvar)\b|sdpvar\( *(?!1\b)(\w+) *(?:, *\1 *)?\)")
"""YALMIP's declarations of binary or integer variables, or of a square matrix, which is symmetric."""
_VECTORS = re.compile(
    r"(?m)@polyvar(?:[ (][^\n]{0,200}?)?\b(\w+)\[|\b(\w++) *= *sdpvar\((?!1[, ]*1?\))[^)]|^ *mpol +(\w+) +(?:[2-9]|1\d)"
)
"""A declaration of a vector in Julia, YALMIP or GloptiPoly. One of the groups holds its name."""
_PYTHON = re.compile(r"(?m)^[ \t]*(?:from [\w.]+ import |import [a-z][\w.]*(?: as \w+)?[ \t]*$|def \w+\(.*\):)")


def read_text_or_script(text: str) -> Problem:
    """Returns the problem that the text states, as problem text or as a Julia, MATLAB or Wolfram script.

    Problem text may declare variables as a script does. So a text with declarations and no solving call is problem text
    if it has a keyword such as `minimize`, or if it is outside the script's grammar. A text with both a call and a
    keyword is tried as a script first.
    """
    code = _COMMENT.sub(lambda comment: re.sub(".", " ", comment[0]), text)
    declared = [language for language, pattern in _DECLARATIONS.items() if re.search(pattern, code)]
    may_call = any(sign in code for sign in "([@")
    called = [language for language, pattern in _CALLS.items() if may_call and re.search(pattern, code)]
    if _PYTHON.search(code) and not declared:
        return _read_python(text)
    if not declared and not called:
        refuse_foreign_format(code)
        return parse(text)
    language, has_keyword = (declared + called)[0], _TEXT_KEYWORD.search(code)
    # The problem text takes declarations too.
    if has_keyword and not called and _keeps_declarations(problem := parse(text), code):
        return problem
    if len(text) > limits().script_characters:
        most = limits().script_characters
        raise LimitError(f"The script passes the limit of {most:,} characters. Try building its sums with loops.")
    from explorer.formats.script.reader import read_script  # It loads NumPy, which plain text does without.

    try:
        return read_script(text, code, language)
    except InputError as refusal:
        may_be_text = has_keyword if called else isinstance(refusal, GrammarError)
        with suppress(InputError):
            if may_be_text and _keeps_declarations(problem := parse(text), code):
                if called:
                    return problem
                notice = f"Line {refusal.line} is not {language}, so all is read as problem text."
                return replace(problem, notices=(notice, *problem.notices))
        raise


def _keeps_declarations(problem: Problem, code: str) -> bool:
    """Whether the problem, which was read as problem text, respects what the code declares.

    Problem text ignores a declaration's sizes and kinds: to it, the x of x.^2 is one real variable, and no matrix is
    symmetric.
    """
    vectors = {"".join(names) for names in _VECTORS.findall(code)}
    return not _SPECIAL_VARIABLES.search(code) and not vectors & set(problem.variables)


def _read_python(text: str) -> Problem:
    """Returns the problem of Python code that has only SymPy's imports and symbols, and one formula.

    Problem text takes those. Any other Python is refused, with advice.
    """
    try:
        return parse(text)
    except LimitError:
        raise
    except InputError as error:
        reason = "A Python script is not read. Paste its problem alone, or pass its SymPy expressions to the library's"
        place = Place(error.line or 1, error.column or 1)
        raise InputError(f"{reason} explorer.analyze. As problem text: {error.reason}", place) from None
