"""Blanks the parts of pasted text that are no mathematics: declarations, imports and the arguments of f."""

import re
from dataclasses import dataclass

from explorer.formats.text.lexer import NAME, without_comments

_START = r"(?:^|(?<=;))[ \t]*"
_END = r"[ \t]*(?=[;#%]|$)"
_ITEM = rf"(?>{NAME})(?:\[[\w:, ]+\])?+"
_DECLARATION = re.compile(
    rf"{_START}(?:(?:@polyvar|@variables|@syms|@var|syms|sdpvar|mpol|pvar|[Vv]ariables?:?|vars?:?)[ \t]+"
    rf"(?P<names>{_ITEM}(?:[ \t,]+(?:{_ITEM}|[0-9]+))*+){_END}"
    rf"|(?P<assigned>{_ITEM}(?:[ \t]*,[ \t]*{_ITEM})*+)[ \t]*=[ \t]*"
    rf"(?:\w+\.)?(?:symbols|Symbol|sdpvar|sym|var)\((?:[\w\s,:'\"]|real=True)*\){_END}"
    rf"|(?:\w+[ \t]*=[ \t]*(?:QQ|RR|ZZ)\[(?P<ring>[\w, .]+)\]"
    rf"|\w+\.<(?P<generators>[\w, ]+)>[ \t]*=[ \t]*(?:(?:QQ|RR|ZZ)\[\]|PolynomialRing\((?:QQ|RR|ZZ)[\w, ]*\))){_END}"
    rf"|(?:using [A-Z][\w, .]*|import [\w, .]+|from [\w.]+ import [\w, *]+){_END})",
    re.MULTILINE,
)
_ARGUMENTS = rf"(?>{NAME})(?:_\{{[0-9]+\}}|_)?(?:[ \t]*,[ \t]*(?:(?>{NAME})(?:_\{{\w+\}}|_)?|\.\.\.|…|\\l?dots))*+"
_SENSE = r"\\?(?i:min|max)(?i:imi[sz]e)?"
_HEAD = re.compile(
    rf"{_START}(?:(?:\$+|\\\[)[ \t]*)?(?:{_SENSE}:?[ \t]+)?(?!{_SENSE}\b)(?P<name>(?>{NAME}))"
    rf"(?P<arguments>\({_ARGUMENTS}\)|\[{_ARGUMENTS}\](?<=_\]))[ \t&]*:?=(?!=)",
    re.MULTILINE,
)
"""The head of a definition with arguments, such as `f(x, y) =` or `f[x_, y_] :=`."""
_LAMBDA = re.compile(rf"(?<==)[ \t]*(?:@\({_ARGUMENTS}\)|lambda {_ARGUMENTS}:)")
_OVER = re.compile(
    rf"(?<!\w){_SENSE}(?P<over>_[a-z]\b|_\{{[\w, ]+(?:(?:\\in|∈)\s*(?:\\mathbb\s?\{{?R\}}?|R|ℝ)(?:\^\{{?\w+\}}?)?)?\}})"
)
"""The subscript of min or max, where it only names the variables."""
_SUBJECT_TO = re.compile(r"(?i)subject[ _]to|such that|s\.\s?t\b|subj\.? to|^[ \t]*st\b", re.MULTILINE)
_BARE_ST = re.compile(r"^(?P<indent>[ \t]*)(?i:st)(?:[ :](?=[ \t]*[\w(])|:?$)", re.MULTILINE)


@dataclass(frozen=True)
class Preamble:
    """What is left of a text once those parts are blanked, and what they said."""

    text: str
    """The input at its original length, with those parts replaced by spaces."""
    declared: frozenset[str]
    """The names that a declaration or the arguments of f introduce as variables."""
    keyword_offsets: frozenset[int]
    """Where a bare `st` means "subject to" and not s·t."""


def read_preamble(text: str) -> Preamble:
    """Returns the text with those parts blanked, and what they said."""
    declared: set[str] = set()
    spans: list[tuple[int, int]] = []
    code = without_comments(text)
    if re.search(r"=\s*(?:QQ|RR|ZZ)\[\w", code):
        # Macaulay2 starts a comment with --, which is otherwise two minus signs.
        text = re.sub(r"(?m)--.*|^[ \t]*(?:needs|load)Package\b.*", lambda match: re.sub(".", " ", match[0]), text)
        code = without_comments(text)
    for match in _DECLARATION.finditer(code):
        declared.update(re.findall(rf"({NAME})(?:\[.*?\])?", "".join(filter(None, match.groups()))))
        spans.append(match.span())
    spans += [match.span() for match in _LAMBDA.finditer(code)]
    # min_y is a variable where it is declared, and "the minimum over y" elsewhere.
    spans += [match.span("over") for match in _OVER.finditer(code) if match[0] not in declared]
    before_constraints = _SUBJECT_TO.split(code, maxsplit=1)[0]
    heads = _HEAD.finditer(before_constraints)
    for name, arguments in {(match["name"], match["arguments"]) for match in heads}:
        call = r"\s*".join(map(re.escape, arguments.replace(" ", "")))
        spans += [use.span(1) for use in re.finditer(rf"(?<!\w){re.escape(name)}({call})", code)]
        declared.update(argument for argument in re.findall(NAME, arguments) if argument.isalpha())
    keywords = frozenset(match.end("indent") for match in _BARE_ST.finditer(code))
    return Preamble(_blanked(text, spans), frozenset(declared), keywords)


def _blanked(text: str, spans: list[tuple[int, int]]) -> str:
    """Returns the text with spaces between each pair of offsets. Line ends stay."""
    if not spans:
        return text
    characters = list(text)
    for start, end in spans:
        characters[start:end] = re.sub(".", " ", text[start:end])
    return "".join(characters)
