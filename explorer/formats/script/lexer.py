"""The words of the three languages. What a language does not know becomes an OTHER word, refused only if reached."""

import re
from dataclasses import dataclass
from typing import Literal

Language = Literal["Julia", "MATLAB", "Wolfram"]

_NUMBER = r"(?:[0-9]+(?:_[0-9]{3})*(?:\.(?![.*/^'])[0-9]*)?|\.[0-9]+)"
_NAME = r"[^\W\d²³¹⁰-⁹][^\W²³¹⁰-⁹]*"
_STRING = r'"(?:[^"\\]|\\.)*+"'
_COMMON = r"[<>=!]=|&&|\|\||[-+*/^<>=!≤≥≠∈,;:()\[\]{}]"
_WORDS: dict[Language, dict[str, str]] = {
    "Julia": {
        "SPACE": r"[^\S\n]+|#=(?s:.*?)(?:=#|\Z)|#.*",
        "NUMBER": _NUMBER + r"(?:[eEf][-+]?[0-9]+)?",
        "NAME": rf"@?{_NAME}(?:!(?!=))?",
        "STRING": rf'"""(?s:.*?)"""|{_STRING}',
        "SIGN": rf"\.\.\.|->|[-+*/^]=|\.?(?://|[<>=]=|[-+*/^≤≥])|=>|::|{_COMMON}|[.'%÷⋅?∩]",
    },
    "MATLAB": {
        "SPACE": r"(?ms:^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z))|[^\S\n]+|[%#].*|\.\.\..*\n?",
        "NUMBER": _NUMBER + r"(?:[eE][-+]?[0-9]+)?",
        "NAME": _NAME,
        "STRING": rf"(?<![\w)\]}}.'])'(?:[^'\n]|'')*+'|{_STRING}",
        "SIGN": rf"[-+*/]=|\.[*/^']|~=|{_COMMON}|[.'@~&|]",
    },
    "Wolfram": {
        "SPACE": r"[^\S\n]+|\(\*(?s:.*?)(?:\*\)|\Z)",
        "NUMBER": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:\*\^[-+]?[0-9]+)?",
        "NAME": r"[^\W\d_²³¹⁰-⁹][^\W_²³¹⁰-⁹]*_?",
        "STRING": _STRING,
        "SIGN": rf"\\\[[A-Za-z]+\]|[-+*/]=|:=|->|//|/[.@]|@@?|\[\[|\+\+|--|{_COMMON}|[.∧→]",
    },
}
_PATTERNS = {
    language: re.compile("|".join(f"(?P<{k}>{p})" for k, p in (words | {"SIGN2": "\n", "OTHER": "."}).items()))
    for language, words in _WORDS.items()
}
_SYNONYMS = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "~=": "!=",
    "~": "!",
    "&": "&&",
    "|": "||",
    "∧": "&&",
    "→": "->",
    ".'": "'",
}
_SYNONYMS |= {"∈": "in", ".+": "+", ".-": "-", ".<=": "<=", ".>=": ">=", ".==": "==", ".≤": "<=", ".≥": ">=", "∩": "&&"}
_SYNONYMS |= {r"\[Element]": "in", r"\[And]": "&&", r"\[LessEqual]": "<=", r"\[GreaterEqual]": ">=", r"\[Rule]": "->"}
_SYNONYMS |= {r"\[Equal]": "==", ".//": "./"}
_KEYWORDS = {
    "Julia": {"for", "in", "if", "elseif", "else", "end", "begin", "function", "while", "let", "do", "try", "struct"},
    "MATLAB": {"for", "if", "elseif", "else", "end", "function", "while", "switch", "try"},
    "Wolfram": set(),
}


@dataclass(slots=True)
class Word:
    kind: str
    """NUMBER, NAME, STRING, OTHER, EOF, or the text itself for a sign or a keyword."""
    text: str
    offset: int
    is_spaced: bool
    """Whether a space comes before it, which inside [ ] can separate two entries."""


def words(text: str, language: Language) -> list[Word]:
    found: list[Word] = []
    is_spaced, keywords = False, _KEYWORDS[language]
    for match in _PATTERNS[language].finditer(text.replace("−", "-")):
        kind, word = match.lastgroup or "", match[0]
        if kind == "SPACE":
            is_spaced = True
            continue
        if kind.startswith("SIGN") or word in keywords:
            kind = _SYNONYMS.get(word, word)
            if kind.startswith("\\"):
                kind, word = "NAME", word[2:-1].lower()
        found.append(Word(kind, word, match.start(), is_spaced))
        is_spaced = False
    return [*found, *[Word("EOF", "the end", len(text), is_spaced=False)] * 3]
