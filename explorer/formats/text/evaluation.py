"""Expands a syntax tree into exact terms. Nothing in the input is ever executed."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from explorer.algebra.errors import InputError, LimitError
from explorer.formats.arithmetic import Arithmetic, Value, as_constant, constant
from explorer.formats.text.lexer import Source, Token


@dataclass(slots=True)
class Phrase:
    """A rule of grammar.lark with its children, which are nodes and tokens."""

    rule: str
    children: list[Any]

    @property
    def offset(self) -> int:
        return self.children[0].offset


Syntax = Phrase | Token


class Evaluator:
    def __init__(self, source: Source, parse_terms: Callable[[Token], Syntax] | None = None) -> None:
        self.arithmetic = Arithmetic()
        self.scope: dict[str, Value] = {}
        self.used: set[str] = set()
        self._source = source
        self._parse_terms = parse_terms
        self._depth = 0
        self._deepest = 2.5 * self.arithmetic.limits.nesting
        self._rules: dict[str, Callable[..., Value]] = {}

    def value(self, syntax: Syntax) -> Value:
        """Errors from the arithmetic get the place of the innermost part that raised them."""
        self.arithmetic.steps += 1
        try:
            if isinstance(syntax, Token):
                if syntax.type == "NAME":
                    return self._named(syntax.value)
                return self.arithmetic.number(syntax.value) if syntax.type == "NUMBER" else self._terms(syntax)
            self._depth += 1
            if self._depth > self._deepest:
                raise LimitError("Operators nest deeper than the limit. Try expanding the inner ones.")
            rule = self._rules.get(syntax.rule) or self._rules.setdefault(syntax.rule, getattr(self, "_" + syntax.rule))
            result = rule(*syntax.children)
            self._depth -= 1
            return result
        except InputError as error:
            raise self.placed(error, syntax.offset) from None

    def iterations(self, loops: Phrase | None) -> Iterator[None]:
        """Yields once for each value of the counters, with the scope set."""
        return self._nested(loops.children if loops else [])

    def placed(self, error: InputError, offset: int) -> InputError:
        return error if error.line else self._source.error(error.reason, offset, type(error))

    def _named(self, name: str) -> Value:
        if name in self.scope:
            self.used.add(name)
            return self.scope[name]
        return self.arithmetic.variable(name)

    def _terms(self, token: Token) -> Value:
        """Many plain terms at once. Through the grammar if they hold a defined name, or to place an error."""
        if token.type != "TERMS" or not self._parse_terms:
            raise InputError("Infinity is not polynomial. It can only be a bound, on its own side.")
        if not self.scope or self.scope.keys().isdisjoint(re.findall("[A-Za-z][0-9]*", token.value)):
            with suppress(InputError):
                return self.arithmetic.written_out(token.value)
        return self.value(self._parse_terms(token))

    def _expr(self, *parts: Any) -> Value:
        signs = [1] + [1 if operator.type == "PLUS" else -1 for operator in parts[1::2]]
        return self.arithmetic.add(zip(signs, map(self.value, parts[::2]), strict=True))

    def _product(self, first: Syntax, *rest: Syntax) -> Value:
        result = self.value(first)
        parts = iter(rest)
        for part in parts:
            kind = part.type if isinstance(part, Token) else ""
            operand = self.value(next(parts) if kind in ("STAR", "SLASH") else part)
            try:
                result = (self.arithmetic.divide if kind == "SLASH" else self.arithmetic.multiply)(result, operand)
            except InputError as error:
                raise self.placed(error, part.offset) from None
        return result

    def _sign(self, operator: Token, operand: Syntax) -> Value:
        return self.arithmetic.add([(1 if operator.type == "PLUS" else -1, self.value(operand))])

    def _power(self, base: Syntax, operator: Token, exponent: Syntax) -> Value:
        try:
            return self.arithmetic.power(self.value(base), self.value(exponent))
        except InputError as error:
            raise self.placed(error, operator.offset) from None

    def _fraction(self, _: Token, top: Syntax, bottom: Syntax) -> Value:
        return self.arithmetic.divide(self.value(top), self.value(bottom))

    def _extreme(self, kind: Token, *arguments: Syntax) -> Value:
        numbers = [number for argument in arguments if (number := as_constant(self.value(argument))) is not None]
        if len(numbers) < len(arguments):
            raise InputError(f"The function {kind.value} of a variable is not polynomial.")
        return constant((min if kind.value.lower().startswith("min") else max)(numbers))

    def _horner(self, _: Token, argument: Syntax, *coefficients: Syntax) -> Value:
        """GAMS's poly(x, a, b, c) is a + b·x + c·x²."""
        x = self.value(argument)
        result: Value = {}
        for coefficient in reversed(coefficients):
            result = self.arithmetic.add([(1, self.arithmetic.multiply(result, x)), (1, self.value(coefficient))])
        return result

    def _indexed(self, name: Token, *indices: Syntax) -> Value:
        if len(indices) == 1 and (number := self._integer(indices[0], name)) >= 0:
            return self._named(f"{name.value}_{number}" if name.value[-1].isdigit() else f"{name.value}{number}")
        numbers = [self._integer(index, name) for index in indices]
        if min(numbers) < 0:
            raise InputError(f"The index of {name.value} is {min(numbers)} here, and an index cannot be negative.")
        joint = "_" if name.value[-1].isdigit() else ""
        return self._named(name.value + joint + "_".join(map(str, numbers)))

    def _reduction(self, kind: Token, body: Syntax, loops: Phrase) -> Value:
        values = (self.value(body) for _ in self.iterations(loops))
        if kind.value.lower() == "sum":
            return self.arithmetic.add((1, value) for value in values)
        result = constant(1)
        for value in values:
            result = self.arithmetic.multiply(result, value)
        return result

    def _big_reduction(self, *parts: Any) -> Value:
        kind, counter, relation, first, _, last, body = parts
        loop = Phrase("loop", [counter, relation, Phrase("colon_span", [first, last])])
        return self._reduction(kind, body, Phrase("loops", [loop]))

    def _ranged_reduction(self, kind: Token, loops: Phrase, body: Syntax) -> Value:
        return self._reduction(kind, body, loops)

    def _integer(self, syntax: Syntax, indexed: Token | None = None) -> int:
        value = self.value(syntax)
        number = as_constant(value)
        if type(number) is int:
            return number
        what = f"The index of {indexed.value}" if indexed else "Each part of a range"
        if number is None:
            unknown = self.arithmetic.names[next(monomial for monomial in value if monomial)[0]]
            reason = f"{what} must be a whole number, and {unknown} has no value. Define it first: {unknown} = 5."
            raise self._source.error(reason, syntax.offset)
        if number.denominator != 1:
            raise self._source.error(f"{what} must be a whole number, not {number}.", syntax.offset)
        return int(number)

    def _span(self, span: Phrase) -> Sequence[int]:
        numbers = [self._integer(part) for part in span.children]
        if span.rule == "listed_span":
            return numbers
        if span.rule == "colon_span":
            step = numbers[1] if len(numbers) == 3 else 1
            numbers = [numbers[0], numbers[-1] + (1 if step > 0 else -1), step]
        if len(numbers) > 3 or numbers[2:] == [0]:
            raise self._source.error("A range has a start, an end and a step that is not zero.", span.offset)
        return range(*numbers)

    def _nested(self, loops: Sequence[Phrase]) -> Iterator[None]:
        if not loops:
            yield
            return
        counter, *relation, span = loops[0].children
        if relation and relation[0].value != "=":
            raise self._source.error("A loop is written 'for i in 1:n'.", relation[0].offset)
        if len(loops) > self.arithmetic.limits.nesting:
            raise self._source.error("Loops nest deeper than the limit. Try fewer.", counter.offset, LimitError)
        numbers, outer, start = self._span(span), self.scope.get(counter.value), self.arithmetic.steps
        count = max(0, (numbers.stop - numbers.start) // numbers.step) if isinstance(numbers, range) else len(numbers)
        inner = loops[1:]
        spent, cost, is_steady = 0, 0, True
        for done, number in enumerate(numbers):
            before, spent = spent, self.arithmetic.steps - start
            is_steady, cost = is_steady and spent - before >= cost, spent - before
            try:
                # Once a round was cheaper than the one before, as in a triangular sum, the rest may be far cheaper.
                share = 9 if is_steady and 20 * done > count > 200 else 3
                self.arithmetic.foresee(max(1, spent * share // (10 * done) if done else 1) * (count - done))
                self.arithmetic.steps += 1
            except InputError as error:
                raise self.placed(error, span.offset) from None
            self.scope[counter.value] = constant(number)
            if inner:
                yield from self._nested(inner)
            else:
                yield
        self.scope.pop(counter.value, None)
        if outer is not None:
            self.scope[counter.value] = outer
