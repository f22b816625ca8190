"""Expands a syntax tree into exact terms. Nothing in the input is ever executed.

A value is a polynomial as a dictionary from monomials to coefficients. Work is counted in steps, against a limit.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.polynomial import Rational
from explorer.algebra.printing import counted
from explorer.formats.arithmetic import Arithmetic, Value, as_constant, constant
from explorer.formats.text.lexer import Source, Token


@dataclass(slots=True)
class Phrase:
    """A node of the syntax tree: a rule of grammar.lark with its children, which are phrases and tokens."""

    rule: str
    children: list[Any]

    @property
    def offset(self) -> int:
        """Where the phrase starts in the text."""
        return self.children[0].offset


Syntax = Phrase | Token
Entry = Rational | list["Entry"]
"""An entry of a list: a number, or a tuple of entries."""
MISPLACED_LIST = (
    "Commas within brackets make a list, which is defined before the objective and used as in d[i] or 'for i in S'. "
    "An objective is one polynomial, and decimals are written as 1.5."
)
_MOST_INDEX_DIGITS = 18
_SIGNS = {"PLUS": 1, "MINUS": -1}
_OPERATORS_PER_BRACKET = 2.5
"""The limit on nested operators is this many times the limit on nested brackets."""
_LONG_LOOP = 200
_NAME_WITH_INDICES = re.compile(r"(.*[^0-9_])([0-9]+(?:_[0-9]+)*)")


class Evaluator:
    """Expands the expressions of one text.

    Each rule of grammar.lark has a method of its name, such as `_product`, which takes the rule's children and returns
    their value. `parse_terms` parses a TERMS token, which stands for a long run of plain terms.
    """

    def __init__(self, source: Source, parse_terms: Callable[[Token], Syntax] | None = None) -> None:
        self.arithmetic = Arithmetic()
        self.scope: dict[str, Value] = {}
        """The values of the defined names and of the running counters. Any other name is a variable."""
        self.lists: dict[str, list[Entry]] = {}
        self.has_indexed_a_list = False
        self.used: set[str] = set()
        """The names in `scope` whose value has been read."""
        self._source = source
        self._parse_terms = parse_terms
        self._depth = 0
        self._deepest = _OPERATORS_PER_BRACKET * self.arithmetic.limits.nesting
        self._rules: dict[str, Callable[..., Value]] = {}

    def value(self, syntax: Syntax) -> Value:
        """Returns the expanded expression. An error gets the place of the innermost part that raised it."""
        self.arithmetic.steps += 1
        try:
            if isinstance(syntax, Token):
                if syntax.type == "NAME":
                    return self._named(syntax.value)
                if syntax.type == "NUMBER":
                    return self.arithmetic.number(syntax.value)
                return self._terms(syntax)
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
        """Yields once for each round of the loops, with their counters set in `scope`, or once if there is no loop."""
        if not loops:
            return self._nested([])
        return self._nested(loops.children)

    def define_list(self, name: Token, typed: Phrase) -> None:
        """Follows the definition `name = [a, b, …]`."""
        entries = self._entries(typed)
        for variable in self.arithmetic.names:
            if name.value in (variable, variable.rstrip("0123456789_")):
                raise self._source.error(f"{name.value} is defined here, after its use as a variable.", name.offset)
        self.scope.pop(name.value, None)
        self.lists[name.value] = entries

    def placed(self, error: InputError, offset: int) -> InputError:
        """Returns the error with this offset as its place, unless it has a place already."""
        if error.line:
            return error
        return self._source.error(error.reason, offset, type(error))

    def _named(self, name: str) -> Value:
        """Returns what a name stands for: a defined value, an entry of a list as in d2, or else a variable."""
        if name in self.scope:
            self.used.add(name)
            return self.scope[name]
        if name in self.lists:
            raise InputError(f"{name} is a list. Write one of its entries, as in {name}[1], or 'for i in {name}'.")
        if self.lists and (indexed := _NAME_WITH_INDICES.fullmatch(name)) and indexed[1] in self.lists:
            return self._entry(indexed[1], [int(index[:_MOST_INDEX_DIGITS]) for index in indexed[2].split("_")])
        return self.arithmetic.variable(name)

    def _entries(self, typed: Phrase) -> list[Entry]:
        """Returns the numbers and tuples of a list that is written out."""
        entries: list[Entry] = []
        for part in typed.children[1:]:
            if isinstance(part, Phrase) and part.rule == "data_list":
                entries.append(self._entries(part))
            elif (number := as_constant(self.value(part))) is not None:
                entries.append(number)
            else:
                raise self._source.error("A list holds only numbers, and this entry has a variable.", part.offset)
        return entries

    def _entry(self, name: str, indices: list[int]) -> Value:
        """Returns the number at these indices of a list, which count from 1."""
        self.has_indexed_a_list = True
        shown = f"{name}[{','.join(map(str, indices))}]"
        entry: Entry = self.lists[name]
        for index in indices:
            if not isinstance(entry, list):
                raise InputError(f"{shown} has more indices than the list {name} has levels.")
            if not 1 <= index <= len(entry):
                raise InputError(f"There is no {shown}: that index runs from 1 to {len(entry)}.")
            entry = entry[index - 1]
        if isinstance(entry, list):
            raise InputError(f"{shown} is a tuple. One of its numbers is written {shown[:-1]},1].")
        return constant(entry)

    def _data_list(self, *_: Syntax) -> Value:
        raise InputError(MISPLACED_LIST)

    def _terms(self, token: Token) -> Value:
        """Returns the value of a TERMS token. The only other token that comes here is ∞, which is refused.

        The terms are read directly. They go through the grammar only if they may hold a defined name, or to find the
        place of an error.
        """
        if token.type != "TERMS" or not self._parse_terms:
            raise InputError("Infinity is not polynomial. It can only be a bound, on its own side.")
        may_hold_entry = any(name in token.value for name in self.lists)
        may_hold_value = self.scope and not self.scope.keys().isdisjoint(re.findall("[A-Za-z][0-9]*", token.value))
        if not may_hold_entry and not may_hold_value:
            with suppress(InputError):
                return self.arithmetic.written_out(token.value)
        return self.value(self._parse_terms(token))

    def _expr(self, *parts: Any) -> Value:
        """Returns a sum, whose parts are its terms with a plus or minus token between each two."""
        signs = [1] + [_SIGNS[operator.type] for operator in parts[1::2]]
        return self.arithmetic.add(zip(signs, map(self.value, parts[::2]), strict=True))

    def _product(self, first: Syntax, *rest: Syntax) -> Value:
        """Returns a product from left to right. Between two factors stands *, / or no token at all."""
        result = self.value(first)
        parts = iter(rest)
        for part in parts:
            operate, factor = self.arithmetic.multiply, part
            if isinstance(part, Token) and part.type in ("STAR", "SLASH"):
                factor = next(parts)
                if part.type == "SLASH":
                    operate = self.arithmetic.divide
            operand = self.value(factor)
            try:
                result = operate(result, operand)
            except InputError as error:
                raise self.placed(error, part.offset) from None
        return result

    def _sign(self, operator: Token, operand: Syntax) -> Value:
        return self.arithmetic.add([(_SIGNS[operator.type], self.value(operand))])

    def _power(self, base: Syntax, operator: Token, exponent: Syntax) -> Value:
        try:
            return self.arithmetic.power(self.value(base), self.value(exponent))
        except InputError as error:
            raise self.placed(error, operator.offset) from None

    def _fraction(self, _: Token, top: Syntax, bottom: Syntax) -> Value:
        return self.arithmetic.divide(self.value(top), self.value(bottom))

    def _extreme(self, kind: Token, *arguments: Syntax) -> Value:
        """Returns min(a, b) or max(a, b) of numbers."""
        numbers = [number for argument in arguments if (number := as_constant(self.value(argument))) is not None]
        if len(numbers) < len(arguments):
            raise InputError(f"The function {kind.value} of a variable is not polynomial.")
        if kind.value.lower().startswith("min"):
            return constant(min(numbers))
        return constant(max(numbers))

    def _horner(self, _: Token, argument: Syntax, *coefficients: Syntax) -> Value:
        """GAMS's poly(x, a, b, c) is a + b·x + c·x²."""
        x = self.value(argument)
        result: Value = {}
        for coefficient in reversed(coefficients):
            result = self.arithmetic.add([(1, self.arithmetic.multiply(result, x)), (1, self.value(coefficient))])
        return result

    def _indexed(self, name: Token, *indices: Syntax) -> Value:
        """Returns an entry of a list, or what the name with its indices stands for: x[1] is x1, and x[1,2] is x1_2."""
        if len(indices) == 1:
            # By far the most common case, which is quicker without a comprehension.
            numbers = [self._integer(indices[0], name)]
        else:
            numbers = [self._integer(index, name) for index in indices]
        if name.value in self.lists:
            return self._entry(name.value, numbers)
        if min(numbers) < 0:
            raise InputError(f"The index of {name.value} is {min(numbers)} here, and an index cannot be negative.")
        joint = "_" if name.value[-1].isdigit() else ""
        return self._named(name.value + joint + "_".join(map(str, numbers)))

    def _reduction(self, kind: Token, body: Syntax, loops: Phrase) -> Value:
        """Returns the sum or the product of the body over all rounds of the loops."""
        values = (self.value(body) for _ in self.iterations(loops))
        if kind.value.lower() == "sum":
            return self.arithmetic.add((1, value) for value in values)
        result = constant(1)
        for value in values:
            result = self.arithmetic.multiply(result, value)
        return result

    def _big_reduction(self, *parts: Any) -> Value:
        """Returns a sum or a product that was typed with its limits below and above the sign."""
        kind, counter, relation, first, _, last, body = parts
        loop = Phrase("loop", [counter, relation, Phrase("colon_span", [first, last])])
        return self._reduction(kind, body, Phrase("loops", [loop]))

    def _ranged_reduction(self, kind: Token, loops: Phrase, body: Syntax) -> Value:
        """Returns a sum or a product that was typed with its whole range below the sign."""
        return self._reduction(kind, body, loops)

    def _integer(self, syntax: Syntax, indexed: Token | None = None) -> int:
        """Returns an index of the name `indexed`, or without that a part of a range. It must be a whole number."""
        value = self.value(syntax)
        number = as_constant(value)
        if type(number) is int:
            return number
        what = "Each part of a range"
        if indexed:
            what = f"The index of {indexed.value}"
        if number is None:
            unknown = self.arithmetic.names[next(monomial for monomial in value if monomial)[0]]
            reason = f"{what} must be a whole number, and {unknown} has no value. Define it first: {unknown} = 5."
            raise self._source.error(reason, syntax.offset)
        if number.denominator != 1:
            raise self._source.error(f"{what} must be a whole number, not {number}.", syntax.offset)
        return int(number)

    def _span(self, span: Phrase) -> Sequence[int]:
        """Returns the numbers of a range: a:b or a:step:b, Python's range(…), or numbers that are listed."""
        numbers = [self._integer(part) for part in span.children]
        if span.rule == "listed_span":
            return numbers
        if span.rule == "colon_span":
            step = numbers[1] if len(numbers) == 3 else 1
            # Python's range stops short of its end.
            past_last = numbers[-1] + 1 if step > 0 else numbers[-1] - 1
            numbers = [numbers[0], past_last, step]
        if len(numbers) > 3 or numbers[2:] == [0]:
            raise self._source.error("A range has a start, an end and a step that is not zero.", span.offset)
        return range(*numbers)

    def _tuples(self, counters: Token, given: Syntax) -> list[Sequence[Rational]]:
        """Returns the counters' values for each round of a loop over a list."""
        if isinstance(given, Phrase):
            entries = self._entries(given)
        elif given.value in self.lists:
            entries = self.lists[given.value]
        else:
            raise self._source.error(f"{given.value} is no list that is defined above.", given.offset)
        wanted = len(counters.value.split(","))
        rounds: list[Sequence[Rational]] = []
        for position, entry in enumerate(entries, start=1):
            parts = entry if isinstance(entry, list) else [entry]
            numbers = [part for part in parts if not isinstance(part, list)]
            if not len(numbers) == len(parts) == wanted:
                reason = (
                    f"Entry {position} of this list has {counted(len(numbers), 'number')}, and the loop has "
                    f"{counted(wanted, 'counter')}. Give each number a counter, as in 'for (i,j) in E'."
                )
                raise self._source.error(reason, given.offset)
            rounds.append(numbers)
        return rounds

    def _rounds(self, loop: Phrase) -> tuple[Iterable[Sequence[Rational]], int]:
        """Returns the counters' values for each round of a loop, and the number of rounds."""
        counters, *relation, span = loop.children
        if loop.rule == "list_loop":
            rounds = self._tuples(counters, span)
            return rounds, len(rounds)
        if relation and relation[0].value != "=":
            raise self._source.error("A loop is written 'for i in 1:n'.", relation[0].offset)
        numbers = self._span(span)
        # A range may be too long for len().
        if isinstance(numbers, range):
            return zip(numbers), max(0, (numbers.stop - numbers.start) // numbers.step)
        return zip(numbers), len(numbers)

    def _nested(self, loops: Sequence[Phrase]) -> Iterator[None]:
        """Yields once for each round of the nested loops, the outermost first in `loops`, with the counters in scope.

        A loop is refused as soon as its first rounds show that it would pass the limit on work.
        """
        if not loops:
            yield
            return
        counters, span = loops[0].children[0], loops[0].children[-1]
        if len(loops) > self.arithmetic.limits.nesting:
            raise self._source.error("Loops nest deeper than the limit. Try fewer.", counters.offset, LimitError)
        names = counters.value.split(",")
        rounds, count = self._rounds(loops[0])
        outer = {name: self.scope[name] for name in names if name in self.scope}
        start = self.arithmetic.steps
        inner = loops[1:]
        # The steps of all rounds so far, those of the last round, and whether no round was cheaper than the one before.
        spent, cost, is_steady = 0, 0, True
        for done, numbers in enumerate(rounds):
            before, spent = spent, self.arithmetic.steps - start
            is_steady, cost = is_steady and spent - before >= cost, spent - before
            try:
                self.arithmetic.foresee(_remaining_steps(spent, done, count, is_steady))
                self.arithmetic.steps += 1
            except InputError as error:
                raise self.placed(error, span.offset) from None
            for name, number in zip(names, numbers, strict=True):
                self.scope[name] = constant(number)
            if inner:
                yield from self._nested(inner)
            else:
                yield
        for name in names:
            self.scope.pop(name, None)
        self.scope.update(outer)


def _remaining_steps(spent: int, done: int, count: int, is_steady: bool) -> int:
    """Returns a low estimate of the steps left in a loop of `count` rounds, of which `done` have taken `spent` steps.

    Once a round was cheaper than the one before, as in a triangular sum, the rest may be far cheaper. So a round is
    counted at three tenths of the mean so far, and at nine tenths only after a steady twentieth of a long loop.
    """
    if not done:
        return count
    tenths = 9 if is_steady and 20 * done > count > _LONG_LOOP else 3
    return max(1, spent * tenths // (10 * done)) * (count - done)
