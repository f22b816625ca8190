"""Expands the syntax trees of constraints into rows: a relation (>=, > or =) and the polynomial that has it to 0.

One typed constraint can give many rows. It may be a chain such as 0 <= x <= 1, bound a list of variables, or be a
family, which is a constraint with a loop. A value is a polynomial as a dictionary from monomials to coefficients.
"""

import re
from collections.abc import Iterator
from itertools import product

from explorer.algebra.errors import InputError, LimitError
from explorer.formats.arithmetic import Comparison, Value, as_constant, constant
from explorer.formats.text.evaluation import Evaluator, Phrase, Syntax
from explorer.formats.text.lexer import Source, Statement, Token, end_of
from explorer.formats.text.notes import Notes, listed

STRICT = "A strict inequality is read as ≤ or ≥: a relaxation cannot tell them apart."
_LOOSE_FIRST_END = {"<": "-", ">": "+"}
_LOOSE_LAST_END = {"<": "+", ">": "-"}
"""For each direction of a chain, the sign of an infinity that bounds nothing at its first end, and at its last."""
_LONGEST_REWRITE = 100_000


class Constraints:
    """Expands the constraints of one text, and adds a notice to `notes` for whatever it has to assume."""

    def __init__(self, source: Source, evaluator: Evaluator, notes: Notes) -> None:
        self._source = source
        self._evaluator = evaluator
        self._arithmetic = evaluator.arithmetic
        self._notes = notes

    def rows(self, constraints: list[Phrase]) -> list[tuple[list[Comparison], list[str]]]:
        """Returns for each constraint its rows, and for a family also the counters' values for each row."""
        rows: list[list[Comparison]] = [[] for _ in constraints]
        instances: list[list[str]] = [[] for _ in constraints]
        count = 0
        # Sets come last: whether x ∈ [0, 1] speaks of x or of x1, x2, … depends on the rest of the problem.
        for position, syntax in sorted(enumerate(constraints), key=lambda pair: pair[1].rule == "membership"):
            *parts, loops = syntax.children
            expand = self._relation if syntax.rule == "relation" else self._membership
            try:
                for _ in self._evaluator.iterations(loops):
                    for row in expand(*parts):
                        rows[position].append(row)
                        if loops:
                            instances[position].append(self._counters(loops))
                        self._arithmetic.check_constraints(count := count + 1)
            except InputError as error:
                raise self._evaluator.placed(error, syntax.offset) from None
        return list(zip(rows, instances, strict=True))

    def _counters(self, loops: Phrase) -> str:
        """Returns the present values of the loops' counters, as in `i = 3, j = 1`."""
        names = (name for loop in loops.children for name in loop.children[0].value.split(","))
        return ", ".join(f"{name} = {as_constant(self._evaluator.scope[name])}" for name in names)

    def _relation(self, *chain: Syntax) -> Iterator[Comparison]:
        """Yields a row for each link of a chain such as -1 <= x <= 1, and for each variable of a list in it."""
        relations = [token.value for token in chain[1::2] if isinstance(token, Token)]
        typed = list(chain[::2])
        # An infinite end, as in -inf <= x <= 1, says nothing.
        if _sign_of_infinity(typed[0]) == _LOOSE_FIRST_END.get(relations[0][0]):
            typed, relations = typed[1:], relations[1:]
        if relations and _sign_of_infinity(typed[-1]) == _LOOSE_LAST_END.get(relations[-1][0]):
            typed, relations = typed[:-1], relations[:-1]
        if {"<", ">"} & {*relations}:
            self._notes.add(STRICT)
        for sides in product(*map(self._items, typed)):
            for left, relation, right in zip(sides, relations, sides[1:], strict=False):
                yield self._arithmetic.compare(left, relation, right)

    def _items(self, side: Syntax) -> list[Value]:
        """Returns the values on one side of a relation or in a set. Dots are filled in, and ±a gives two values."""
        if isinstance(side, Token) or side.rule not in ("listing", "elements"):
            return [self._evaluator.value(side)]
        values: list[Value] = []
        for position, item in enumerate(side.children):
            if isinstance(item, Token) and item.type == "DOTS":
                following = side.children[position + 1 : position + 2]
                values += self._between(values[-2:], [self._evaluator.value(last) for last in following], item)
            elif isinstance(item, Phrase) and item.rule == "either_sign":
                value = self._evaluator.value(item.children[1])
                values += [self._arithmetic.subtract({}, value), value]
            else:
                values.append(self._evaluator.value(item))
        return values

    def _between(self, before: list[Value], after: list[Value], dots: Token) -> Iterator[Value]:
        """Yields what the dots stand for in x1, …, x5 and in 0, …, 3.

        `before` has up to two values before the dots, and `after` the one after them.
        """
        names = self._arithmetic.names

        def spelled(value: Value) -> str:
            """Returns the name of a variable, or the digits of a number."""
            if len(value) == 1:
                ((monomial, coefficient),) = value.items()
                if len(monomial) == 1 and coefficient == 1:
                    return names[monomial[0]]
            return str(as_constant(value))

        # Each neighbour of the dots is split into a stem, which is empty for a number, and its last digits.
        ends = [re.fullmatch(r"(|.*[^-/0-9])(-?[0-9]{1,9})", spelled(value)) for value in (*before, *after)]
        if len(ends) > 1 and ends[0] and ends[1] and ends[0][1] != ends[1][1]:
            # In y1, x1, …, x5 the count starts at x1.
            ends = ends[len(before) - 1 :]
        numbers = [int(end[2]) for end in ends if end and ends[0] and end[1] == ends[0][1]]
        is_counting = len(numbers) == len(ends) > 1 and numbers[-2] < numbers[-1] and numbers[-2] - numbers[0] in (0, 1)
        if not after or not is_counting or not ends[0]:
            raise self._source.error("Dots stand for a count in steps of 1, as in x1, …, x5 or 0, …, 3.", dots.offset)
        if numbers[-1] - numbers[-2] > self._arithmetic.limits.variables:
            raise LimitError("The dots stand for more than the limit on variables. Try a smaller instance.")
        stem = ends[0][1]
        for number in range(numbers[-2] + 1, numbers[-1]):
            if stem:
                yield self._evaluator.value(Token("NAME", f"{stem}{number}", dots.offset))
            else:
                yield constant(number)

    def _membership(
        self, side: Syntax, brackets: Token, elements: Phrase, dimension: Syntax | None
    ) -> Iterator[Comparison]:
        """Yields the rows of x ∈ [a, b], which are its bounds, or of x ∈ {a, b}, which is (x − a)(x − b) = 0."""
        members = self._members(side, dimension)
        if brackets.value == "{}":
            values = self._items(elements)
            for member in members:
                zero = constant(1)
                for value in values:
                    zero = self._arithmetic.multiply(zero, self._arithmetic.subtract(member, value))
                yield "=", zero
            return
        if len(elements.children) != 2:
            raise InputError("An interval has two ends, as in [0, 1]. A set of values has braces: {0, 1, 2}.")
        ends = []
        for end, bracket, direction in zip(elements.children, brackets.value, "><", strict=True):
            if _sign_of_infinity(end) == _LOOSE_LAST_END[direction]:
                continue
            if bracket in "()":
                self._notes.add(STRICT)
                ends.append((direction, self._evaluator.value(end)))
            else:
                ends.append((f"{direction}=", self._evaluator.value(end)))
        yield from (self._arithmetic.compare(member, *end) for member in members for end in ends)

    def _members(self, side: Syntax, dimension: Syntax | None) -> list[Value]:
        """Returns what stands before ∈, and checks their number against the set's dimension.

        A name x that is otherwise unused stands for all of x1, x2, ….
        """
        names = self._arithmetic.names
        family = []
        if isinstance(side, Token) and side.value not in names and side.value not in self._evaluator.scope:
            family = _family(side.value, names)
        members = list(map(self._arithmetic.variable, family)) or self._items(side)
        if isinstance(side, Token) and family:
            self._notes.add(f"{side.value} is read as each of {listed(family)}.")
        is_symbolic = (
            isinstance(dimension, Token) and dimension.type == "NAME" and dimension.value not in self._evaluator.scope
        )
        if dimension and not is_symbolic and as_constant(self._evaluator.value(dimension)) != len(members):
            reason = f"The set's dimension differs from the number of variables before it, which is {len(members)}."
            raise self._source.error(reason, dimension.offset)
        return members

    def notice_vectors(self, statements: list[Statement], constraints: list[Phrase], objective: Value) -> None:
        """Adds a notice where a constraint is on x and the problem has x1, x2, ….

        In `min x1*x2 s.t. x >= 0`, x is read as a third variable, which is seldom meant.
        """
        names = self._arithmetic.names
        stems = {name.rstrip("0123456789") for name in names if name[-1].isdigit()}
        suspects = {name for name in names if re.sub("_[a-z]$", "", name) in stems}
        if suspects:
            suspects -= {names[variable] for monomial in objective for variable in monomial}
        if not suspects:
            return
        for statement, syntax in zip(statements, constraints, strict=True):
            token = next((token for token in statement if token.value in suspects), None)
            if token and syntax.rule == "relation" and (token in syntax.children or "_" in token.value):
                suspects.remove(token.value)
                self._notice_vector(token.value, _family(token.value, names), statement)

    def _notice_vector(self, name: str, family: list[str], statement: Statement) -> None:
        """Adds that notice for one name, with a rewrite that repeats the constraint for each of x1, x2, …."""
        notice = f"{name} is read as a variable of its own, and not as each of {listed(family)}."
        start, end = statement[0].offset, end_of(self._source, statement[-1])
        typed = self._source.text[start:end]
        if len(typed) * len(family) >= _LONGEST_REWRITE:
            self._notes.add(notice)
            return
        spelling = rf"(?<![^\W\d]){re.escape(name)}(?![\w\[])"
        copies = (re.sub(spelling, member, typed) for member in family)
        self._notes.add(notice, "Apply it to each", [(start, end, "; ".join(copies))])


def _family(name: str, names: list[str]) -> list[str]:
    """Returns those of the names that are x1, x2, …, where `name` is x or x_i."""
    pattern = re.compile(re.escape(re.sub("_[a-z]$", "", name)) + "[0-9]+(?:_[0-9]+)*")
    return sorted(filter(pattern.fullmatch, names), key=lambda member: (len(member), member))


def _sign_of_infinity(syntax: Syntax) -> str:
    """Returns "+" for ∞, "-" for −∞, and "" for anything else."""
    is_negated = False
    if isinstance(syntax, Phrase) and syntax.rule == "sign":
        operator, syntax = syntax.children
        is_negated = operator.type == "MINUS"
    if not isinstance(syntax, Token) or syntax.type != "INFINITY":
        return ""
    return "-" if is_negated else "+"
