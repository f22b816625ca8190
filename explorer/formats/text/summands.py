"""Cuts an expression into the summands that were typed, and finds where tokens stand in the text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from explorer.formats.text.evaluation import Phrase, Syntax
from explorer.formats.text.lexer import Source, Statement, Token, end_of, outermost

_CLOSER = re.compile(r"[ \t]*(?:\\right|\\)?[)\]}]")


class Summand(NamedTuple):
    """One summand of an expression: its sign, 1 or −1, and its syntax tree without that sign."""

    sign: int
    syntax: Syntax
    tokens: Statement
    """Its tokens, with the minus sign if one stands directly before it."""


def summands(syntax: Syntax, tokens: Statement, sign: int = 1) -> Iterator[Summand]:
    """Yields the summands of `syntax`, which is the tree of these tokens. Brackets around a sum are opened."""
    if isinstance(syntax, Token) or not _is_sum(syntax):
        yield Summand(sign, syntax, tokens)
        return
    tokens = _without_brackets(tokens)
    if syntax.rule == "sign":
        operator, operand = syntax.children
        if operator.type == "MINUS":
            sign = -sign
        yield from summands(operand, tokens[1:], sign)
        return
    operators = {id(operator) for operator in syntax.children[1::2]}
    cuts = [position for position, token in enumerate(tokens) if id(token) in operators]
    for before, end, part in zip([-1, *cuts], [*cuts, len(tokens)], syntax.children[::2], strict=True):
        is_subtracted = before >= 0 and tokens[before].type == "MINUS"
        own_sign = -sign if is_subtracted else sign
        if _is_sum(part):
            yield from summands(part, tokens[before + 1 : end], own_sign)
        elif is_subtracted:
            yield Summand(own_sign, part, tokens[before:end])
        else:
            yield Summand(own_sign, part, tokens[before + 1 : end])


def _is_sum(syntax: Syntax) -> bool:
    """Whether the syntax is a sum of several terms, perhaps behind signs, as -(a + b) is."""
    while isinstance(syntax, Phrase) and syntax.rule == "sign":
        syntax = syntax.children[1]
    return isinstance(syntax, Phrase) and syntax.rule == "expr"


def _without_brackets(tokens: Statement) -> Statement:
    """Returns the tokens without the brackets that enclose all of them."""
    while tokens[0].type == "_OPEN" and all(position == 0 for position, _ in outermost(tokens)):
        tokens = tokens[1:-1]
    return tokens


def extent(source: Source, tokens: Statement) -> tuple[int, int]:
    """Returns the offsets in the source at which the tokens start and end."""
    last = max(tokens, key=lambda token: token.offset)
    if last.type == "TERMS":
        return tokens[0].offset, last.offset + len(last.value)
    start, end = tokens[0].offset, end_of(source, last)
    if last.type != "_CLOSE":
        # The closing bracket of a range such as {1, …, n} has left no token.
        typed = source.text[start:end]
        if sum(map(typed.count, "([{")) > sum(map(typed.count, ")]}")) and (closer := _CLOSER.match(source.text, end)):
            end = closer.end()
    return start, end
