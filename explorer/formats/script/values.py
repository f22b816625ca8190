"""What a script's names can hold, and the operators on those values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.algebra.polynomial import Rational
from explorer.algebra.problem import Sense
from explorer.formats.arithmetic import Arithmetic, Value, as_constant, constant

Thing = Any
"""A polynomial (a dict), an Array, Conditions, a str, a bool, a callable, or a part of a model."""


@dataclass(eq=False)
class Array:
    items: list[Thing]
    """Column by column."""
    columns: int = 1

    @property
    def rows(self) -> int:
        return len(self.items) // self.columns

    @property
    def is_vector(self) -> bool:
        return self.columns == 1 or self.rows <= 1

    def row(self, number: int) -> list[Thing]:
        return self.items[number :: self.rows]

    def column(self, number: int) -> list[Thing]:
        return self.items[number * self.rows : (number + 1) * self.rows]

    def transposed(self) -> Array:
        return Array([item for number in range(self.rows) for item in self.row(number)], max(self.rows, 1))


@dataclass
class Conditions:
    """Polynomials with what must hold of each: `>=`, `>`, `==` or `!=` against 0, or `sos`."""

    rows: list[tuple[str, Value]] = field(default_factory=list)


@dataclass
class Model:
    goal: tuple[Sense, Value] | None = None
    decisions: frozenset[int] = frozenset()
    constraints: Conditions = field(default_factory=Conditions)
    """In a sum-of-squares program, those of the kind `sos` hold for all values of the other variables."""
    domain: Conditions = field(default_factory=Conditions)
    call: FinalCall = field(default_factory=lambda: FinalCall(""))


@dataclass(frozen=True)
class Outputs:
    """The results of a MATLAB function, of which one name takes the first."""

    items: list[Thing]


@dataclass(frozen=True)
class Unknown:
    """What a statement that was not understood assigned. It is refused once the problem depends on it."""

    error: InputError


def known(thing: Thing) -> Thing:
    if isinstance(thing, Unknown):
        raise thing.error
    return thing


def single(thing: Thing) -> Thing:
    while isinstance(thing, Array) and len(thing.items) == 1:
        thing = thing.items[0]
    return known(thing)


def polynomial(thing: Thing) -> Value:
    if isinstance(thing, dict):
        return thing
    if not isinstance(thing := single(thing), dict):
        kind = {Array: "an array", Conditions: "a constraint", str: "a string"}.get(type(thing), "something else")
        raise InputError(f"One polynomial or number is needed here, and this is {kind}.")
    return thing


def number(thing: Thing) -> Rational:
    if (found := as_constant(polynomial(thing))) is None:
        raise InputError("A number is needed here: this operation on a variable is not polynomial.")
    return found


def integer(thing: Thing) -> int:
    if (found := number(thing)).denominator != 1:
        raise InputError(f"A whole number is needed here, not {found}.")
    return int(found)


def entries(thing: Thing) -> list[Thing]:
    return thing.items if isinstance(thing, Array) else [thing]


def flattened(thing: Thing, arithmetic: Arithmetic) -> list[Thing]:
    found, pending = [], [thing]
    while pending:
        arithmetic.spend(1)
        if isinstance(item := pending.pop(), Array):
            pending += reversed(item.items)
        else:
            found.append(known(item))
    return found


def conditions(thing: Thing, arithmetic: Arithmetic) -> Conditions:
    rows: list[tuple[str, Value]] = []
    for item in flattened(thing, arithmetic):
        if isinstance(item, bool):
            item = Conditions([] if item else [(">=", constant(-1))])
        if not isinstance(item, Conditions):
            raise InputError("A constraint with <=, >= or == is needed here.")
        arithmetic.spend(1 + len(item.rows) // 50)
        rows += item.rows
        arithmetic.check_constraints(len(rows))
    return Conditions(rows)


def truth(thing: Thing) -> bool:
    if isinstance(thing := single(thing), bool):
        return thing
    if not isinstance(thing, Conditions):
        return number(thing) != 0
    values = [(relation, as_constant(value)) for relation, value in thing.rows]
    if any(value is None for _, value in values):
        raise InputError("'If', 'or' and 'not' are understood only for numbers, and this holds a variable.")
    return all(
        {">=": v >= 0, ">": v > 0, "==": v == 0}.get(relation, v != 0) for relation, v in values if v is not None
    )


class Operations:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic

    def sized(self, count: int) -> int:
        """Pays for an array before it is made."""
        self.arithmetic.spend(2 * max(count, 0))
        return max(count, 0)

    def numbers(self, first: Rational, step: Rational, last: Rational) -> list[Value]:
        if not step:
            raise InputError("The step of a range cannot be zero.")
        return [constant(first + i * step) for i in range(self.sized((last - first) // step + 1))]

    def each(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """Entry by entry. A single row, column or number is repeated to fit."""
        arrays = [thing for thing in things if isinstance(thing, Array)]
        if not arrays:
            return function(*map(known, things))
        rows, columns = (
            {size for size in sizes if size != 1} or {1} for sizes in zip(*map(_shape, arrays), strict=True)
        )
        if len(rows) > 1 or len(columns) > 1:
            raise InputError(f"The sizes {' and '.join('{}×{}'.format(*_shape(a)) for a in arrays)} do not fit.")
        (height,), (width,) = rows, columns
        self.sized(2 * height * width)

        def entry(thing: Thing, i: int, j: int) -> Thing:
            return thing.items[i % thing.rows + j % thing.columns * thing.rows] if isinstance(thing, Array) else thing

        cells = ((i, j) for j in range(width) for i in range(height))
        return Array([self.each(function, *(entry(thing, *cell) for thing in things)) for cell in cells], width)

    def total(self, things: Iterable[Thing], signs: Iterable[int] | None = None) -> Thing:
        things = list(things)
        factors = [1] * len(things) if signs is None else list(signs)
        if any(isinstance(thing, Array) for thing in things):
            self.sized(len(things) * max(len(entries(thing)) for thing in things) // 2)
        return self.each(lambda *terms: self.arithmetic.add(zip(factors, map(polynomial, terms), strict=True)), *things)

    def entrywise(self, sign: str, a: Thing, b: Thing) -> Thing:
        operation = {"*": self.arithmetic.multiply, "/": self.arithmetic.divide, "^": self.arithmetic.power}[sign]
        return self.each(lambda x, y: operation(polynomial(x), polynomial(y)), a, b)

    def inner(self, a: Sequence[Thing], b: Sequence[Thing]) -> Thing:
        if len(a) != len(b):
            raise InputError(f"The sizes do not fit: this multiplies {len(a)} entries by {len(b)}.")
        self.sized(2 * len(a))
        return self.total([self.entrywise("*", x, y) for x, y in zip(a, b, strict=True)])

    def times(self, a: Thing, b: Thing) -> Thing:
        """The matrix product."""
        if not (isinstance(a, Array) and isinstance(b, Array)) or (
            a.columns != b.rows and 1 in (len(a.items), len(b.items))
        ):
            return self.entrywise("*", a, b)
        self.sized(a.rows * b.columns)
        items = [self.inner(a.row(i), b.column(j)) for j in range(b.columns) for i in range(a.rows)]
        return items[0] if len(items) == 1 else Array(items, b.columns)

    def joined(self, things: Sequence[Thing], side_by_side: bool) -> Thing:
        """[a b] or [a; b]."""
        if any(isinstance(thing, Conditions) for thing in things):
            return conditions(Array(list(things)), self.arithmetic)
        arrays = [thing if isinstance(thing, Array) else Array([thing]) for thing in things if entries(thing)]
        self.arithmetic.spend(sum(1 + len(array.items) // 20 for array in arrays))
        if len({array.rows if side_by_side else array.columns for array in arrays}) > 1:
            raise InputError("The parts of this array differ in size.")
        if side_by_side:
            return Array([item for array in arrays for item in array.items], sum(a.columns for a in arrays) or 1)
        width = arrays[0].columns if arrays else 1
        self.arithmetic.spend(width * len(arrays))
        return Array([item for j in range(width) for array in arrays for item in array.column(j)], width)

    def compared(self, a: Thing, relation: str, b: Thing) -> Conditions:
        def row(x: Thing, y: Thing) -> Conditions:
            if isinstance(x, str) and isinstance(y, str):
                x, y = constant(int(x != y)), constant(0)
            return Conditions(
                [(relation.replace("<", ">"), self.arithmetic.row(polynomial(x), relation, polynomial(y))[1])]
            )

        return conditions(self.each(row, a, b), self.arithmetic)

    def positions(self, array: Array, indices: Sequence[Thing]) -> list[int]:
        if not 1 <= len(indices) <= 2:
            raise InputError("Only vectors and matrices are understood, with one or two indices.")
        sizes = [len(array.items)] if len(indices) == 1 else _shape(array)
        chosen = [list(map(integer, entries(index))) for index in indices]
        for numbers, size in zip(chosen, sizes, strict=True):
            if wrong := [i for i in numbers if not 1 <= i <= size]:
                raise InputError(f"The index {wrong[0]} is not between 1 and {size}.")
        columns = chosen[1] if len(chosen) == 2 else [1]
        self.sized(len(chosen[0]) * len(columns) // 2)
        return [i - 1 + (j - 1) * array.rows for j in columns for i in chosen[0]]

    def indexed(self, thing: Thing, indices: Sequence[Thing]) -> Thing:
        array = thing if isinstance(thing, Array) else Array([polynomial(thing)])
        items = [array.items[position] for position in self.positions(array, indices)]
        if not any(isinstance(index, Array) for index in indices):
            return known(items[0])
        if len(indices) == 2:
            return Array(items, len(entries(indices[1])) or 1)
        like = array if array.is_vector and indices[0].is_vector and len(array.items) > 1 else indices[0]
        return Array(items, (len(items) or 1) if like.rows == 1 else like.columns)


def _shape(array: Array) -> list[int]:
    return [array.rows, array.columns]
