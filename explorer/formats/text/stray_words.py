"""Catches words that were not meant as variables: `maximze x` would otherwise be a product, and be minimized."""

import re
from collections import Counter
from difflib import get_close_matches

from explorer.formats.text.lexer import ENDS_OPERAND, GREEK, STARTS_OPERAND, Source, Token
from explorer.formats.text.notes import Notes, listed

_OPENING_KEYWORDS = {"minimize": "minimize", "maximize": "maximize", "prove": "prove"}
_OTHER_KEYWORDS = {"subjectto": "subject to", "suchthat": "such that"}
_LEAST_LIKENESS = 0.8
_OTHER_WORDS_FOR_A_SENSE = {
    "maximize": re.compile(r"(?:arg)?max(?:i\w*|\w)?|sup(?:remum)?"),
    "minimize": re.compile(r"(?:arg)?min(?:i\w*|\w)?|infimum"),
}
_KINDS_OF_VARIABLE = ("integer", "binary", "positive", "negative", "nonnegative", "nonpositive", "complex")
_LONGEST_PRODUCT = 3
"""A word of up to this many letters has a notice already, as a possible product of letters."""


def check_stray_words(source: Source, tokens: list[Token], declared: frozenset[str], notes: Notes) -> None:
    """Refuses a misspelt keyword, and gives a notice for any other lone word that only a space makes a factor.

    A word that is declared, or that occurs twice, is a variable.
    """
    uses = Counter(token.value for token in tokens if token.type == "NAME")
    _refuse_declared_kind(source, declared, uses)
    lone = {word for word, count in uses.items() if count == 1 and len(word) >= _LONGEST_PRODUCT and word.isalpha()}
    lone -= {*declared, *GREEK.split(), *_OPENING_KEYWORDS}
    if not lone:
        return
    has_sense = any(token.type in ("SENSE", "PROVE") for token in tokens)
    edge = Token("NEWLINE", "", -1)
    factors: list[str] = []
    for before, token, after in zip([edge, *tokens], tokens, [*tokens[1:], edge], strict=False):
        if token.type != "NAME" or token.value not in lone:
            continue
        end = token.offset + len(token.value)
        is_spaced = source.text[end : end + 1].isspace()
        is_factor = is_spaced and after.type in STARTS_OPERAND
        opens_statement = before.type in ("NEWLINE", "SEPARATOR", "_COMMA")
        is_heading = opens_statement and after.type in ("PLUS", "MINUS", "NEWLINE", "_COLON")
        if not is_factor and not is_heading:
            continue
        if keyword := _meant_keyword(token.value.lower(), has_sense, is_factor):
            reason = f"'{token.value}' is no keyword. Write '{keyword}', or declare it with 'variables {token.value}'."
            raise source.error(reason, token.offset)
        if is_factor and len(token.value) > _LONGEST_PRODUCT and (opens_statement or before.type in ENDS_OPERAND):
            factors.append(token.value)
    if factors:
        notes.add(
            f"{listed(factors)}: a word that is no keyword is read as a variable, which multiplies what follows. "
            "The keywords are minimize, maximize, prove and subject to."
        )


def _meant_keyword(word: str, has_sense: bool, is_factor: bool) -> str:
    """Returns the keyword that the word resembles, or "".

    If the text already has minimize, maximize or prove (`has_sense`), the word is not taken for one of those.
    """
    keywords = dict(_OTHER_KEYWORDS)
    if not has_sense:
        keywords |= _OPENING_KEYWORDS
    for keyword, spelling in _OTHER_WORDS_FOR_A_SENSE.items():
        if keyword in keywords and is_factor and spelling.fullmatch(word):
            return keyword
    closest = get_close_matches(word, keywords, n=1, cutoff=_LEAST_LIKENESS)
    if not closest:
        return ""
    return keywords[closest[0]]


def _refuse_declared_kind(source: Source, declared: frozenset[str], uses: Counter[str]) -> None:
    """Refuses a declaration such as `variables n integer`, whose last word is not meant as a second variable."""
    for kind in _KINDS_OF_VARIABLE:
        if kind in declared and kind not in uses:
            reason = f"A declaration lists only names. State '{kind}' as a constraint, such as x >= 0 or x ∈ {{0, 1}}."
            raise source.error(reason, source.text.index(kind))
