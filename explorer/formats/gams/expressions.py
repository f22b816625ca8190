"""Expands GAMS expressions, by turning them into tokens for the grammar of the problem text.

A value is a polynomial as a dictionary from monomials to coefficients.
"""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.polynomial import Rational
from explorer.formats.arithmetic import Value, as_constant
from explorer.formats.text.evaluation import Evaluator
from explorer.formats.text.lexer import NUMBER, Source, Token, check_brackets
from explorer.formats.text.parser import expression
from explorer.formats.text.summands import extent, summands

WORD = r"[A-Za-z][A-Za-z0-9_]*+"
_TOKEN = re.compile(
    rf"(?P<NUMBER>{NUMBER})|(?P<NAME>{WORD}(?:\.[A-Za-z]+)?)|(?P<POW>\*\*|\^)|(?P<STAR>\*)|(?P<SLASH>/)|(?P<PLUS>\+)"
    r"|(?P<MINUS>-)|(?P<_OPEN>[(\[{])|(?P<_CLOSE>[)\]}])|(?P<_COMMA>,)|(?P<OTHER>\S)"
)
_FUNCTION = re.compile(r"(?i)(?:sqr|power)\s*\Z")
_TOKEN_TYPES = {"(": "_OPEN", ")": "_CLOSE", "^": "POW", "2": "NUMBER"}


class Expressions:
    """Reads the expression between two offsets of the source, with the variables and numbers declared so far."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._evaluator = Evaluator(source)
        self.arithmetic = self._evaluator.arithmetic
        self.variables: dict[str, str] = {}
        """From the name in lower case to the name as it was declared."""
        self.numbers: dict[str, Value | InputError] = {"eps": {}}
        """Scalars and attributes such as x.lo, each with its value or with the reason why it has none."""

    def number(self, start: int, end: int) -> Rational:
        """Returns the number that the expression comes to. Raises InputError if it has a variable."""
        number = as_constant(self.value(start, end))
        if number is None:
            raise self._source.error("A number is needed here, and this holds a variable.", start)
        return number

    def value(self, start: int, end: int) -> Value:
        """Returns the expression, expanded."""
        return self._evaluator.value(expression(self._source, self._tokens(start, end)))

    def summands(self, start: int, end: int) -> Iterator[tuple[int, int, Value]]:
        """Yields the start, the end and the signed value of each summand.

        The expression has been expanded before, so this work does not count against the limit again.
        """
        tokens, text = self._tokens(start, end), self._source.text
        for sign, syntax, own in summands(expression(self._source, tokens), tokens):
            first, last = extent(self._source, own)
            # The name of a function has left no token.
            called = _FUNCTION.search(text, max(start, first - 20), first)
            spent = self.arithmetic.steps
            self.arithmetic.steps = 0
            value = self.arithmetic.add([(sign, self._evaluator.value(syntax))])
            self.arithmetic.steps = spent
            if called:
                first = called.start()
            yield first, last, value

    def _tokens(self, start: int, end: int) -> list[Token]:
        """Returns the expression as tokens that mean the same in the grammar of the problem text."""
        most = self.arithmetic.limits.symbols
        matches = islice(_TOKEN.finditer(self._source.text, start, end), most + 1)
        tokens = [Token(match.lastgroup or "", match[0], match.start()) for match in matches]
        if len(tokens) > most:
            reason = f"This expression passes the limit of {most:,} symbols. Try a smaller instance."
            raise self._source.error(reason, start, LimitError)
        if not tokens:
            raise self._source.error("An expression is missing here.", start)
        check_brackets(self._source, tokens)
        return _powers_to_the_left(list(self._without_functions(tokens)))

    def _name(self, token: Token) -> Token:
        """Returns the name's token in lower case, and puts a scalar's value in scope. Refuses an unknown name."""
        name = token.value.lower()
        if name not in self.variables:
            number = self.numbers.get(name)
            if isinstance(number, InputError):
                raise number
            if number is None:
                reason = "is not a declared variable or a scalar with a value"
                if "." in name:
                    reason = "has no value here"
                raise self._source.error(f"{token.value} {reason}.", token.offset)
            self._evaluator.scope[name] = number
        return Token("NAME", name, token.offset)

    def _without_functions(self, tokens: list[Token]) -> Iterator[Token]:
        """Yields the tokens with sqr(a) as ((a)^(2)), and power(a, n) as ((a)^(n)). The grammar has a rule for poly."""
        # For each open bracket: the function that it belongs to, "exponent" after the comma of power, or "".
        calls: list[str] = []
        called = ""
        for token, after in pairwise([*tokens, Token("END", "", 0)]):
            spelled = ""
            if token.value.lower() == "poly" and after.type == "_OPEN":
                yield Token("POLY", token.value, token.offset)
                continue
            if token.type == "NAME" and after.type == "_OPEN":
                called = token.value.lower()
                if called not in ("sqr", "power"):
                    raise self._source.error(f"The function {token.value} is not polynomial.", token.offset)
                continue
            if token.type == "_OPEN":
                calls.append(called)
                if called:
                    spelled, called = "((", ""
            elif token.type == "_COMMA" and calls[-1:] == ["power"]:
                spelled, calls[-1] = ")^(", "exponent"
            elif token.type == "_CLOSE":
                if calls[-1] == "power":
                    raise self._source.error("power takes two arguments.", token.offset)
                spelled = {"sqr": ")^(2))", "exponent": "))"}.get(calls.pop(), "")
            elif token.type == "OTHER":
                raise self._source.error(f"The character {token.value!r} has no meaning here.", token.offset)
            if spelled:
                yield from _spelled_tokens(spelled, token.offset)
            elif token.type == "NAME":
                yield self._name(token)
            else:
                yield token


def _spelled_tokens(characters: str, offset: int) -> list[Token]:
    """Returns a token for each character, all at this offset."""
    return [Token(_TOKEN_TYPES[character], character, offset) for character in characters]


def _powers_to_the_left(tokens: list[Token]) -> list[Token]:
    """Returns the tokens with brackets added, so that a**b**c is (a**b)**c, as it is in GAMS."""
    # How many brackets open before each position, and the positions before which one closes.
    opened: dict[int, int] = {}
    closed: set[int] = set()
    factors: list[tuple[int, bool]] = [(0, False)]
    """For each open bracket: where its current factor starts, and whether that has an exponent."""
    for position, token in enumerate(tokens):
        if token.type == "_OPEN":
            factors.append((position + 1, False))
        elif token.type == "_CLOSE":
            factors.pop()
        elif token.type == "POW":
            start, has_exponent = factors[-1]
            if has_exponent:
                opened[start] = opened.get(start, 0) + 1
                closed.add(position)
            factors[-1] = start, True
        elif token.type not in ("NAME", "NUMBER", "POLY") and tokens[position - 1].type != "POW":
            factors[-1] = position + 1, False
    if not closed:
        return tokens
    result = []
    for position, token in enumerate(tokens):
        brackets = "(" * opened.get(position, 0)
        if position in closed:
            brackets += ")"
        result += [*_spelled_tokens(brackets, token.offset), token]
    return result
