"""The polynomials, numbers and constraints that a script computes with, and the storage of its arrays."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, Self

import numpy as np

from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import Rational
from explorer.formats.arithmetic import Arithmetic, Value, as_constant, constant
from explorer.formats.script.syntax import Node

Thing = Any
"""A Scalar, a bool, a str, an infinite float, Conditions, Unknown, a function, or a language's own array or model."""
Rows = Sequence[tuple[str, "Scalar"]]
"""Polynomials with what must hold of each: `>=`, `>`, `==` or `!=` against 0, or `sos`."""
Summands = Sequence[tuple[int, "Scalar"]]

_ON_NUMBERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
_ON_NUMBERS |= {"!=": operator.ne, "*": operator.mul, "/": operator.truediv, "^": operator.pow}
_OVERFLOW = "This overflows Julia's {}-bit integers. Write a number here with a point, as in 10.0^20."
_ON_TERMS = {"*": Arithmetic.multiply, "/": Arithmetic.divide, "^": Arithmetic.power}
_LONGEST_EAGER_SUM = 50


@dataclass(eq=False, slots=True)
class Scalar:
    """A polynomial or a number, exactly."""

    expansion: Value | Callable[[], Value]
    """A long sum is added up only when it is needed, or a loop that adds n terms would copy n² of them."""
    place: Node | None = None
    double: float | None = None
    """Where the script computes in floating point, the number that it gets, or NaN for a polynomial."""
    summands: Summands = ()

    @property
    def terms(self) -> Value:
        if callable(self.expansion):
            self.expansion = self.expansion()
        return self.expansion


@dataclass(frozen=True)
class Conditions:
    rows: Rows = ()


@dataclass(frozen=True)
class Unknown:
    """What was not computed, and changed nothing. It is refused once the problem depends on it."""

    error: InputError


def expect(kind: Any, thing: Thing, wanted: str) -> Thing:
    if isinstance(thing, kind):
        return thing
    raise thing.error if isinstance(thing, Unknown) else InputError(f"{wanted} is needed here.")


def exact(number: Rational) -> Scalar:
    return Scalar(constant(number))


def scalar(thing: Thing) -> Scalar:
    if type(thing) is Scalar:
        return thing
    return exact(int(thing)) if isinstance(thing, bool) else expect(Scalar, thing, "One polynomial or finite number")


def has_variable(thing: Thing) -> bool:
    return isinstance(thing, Scalar) and as_constant(thing.terms) is None


def number(thing: Thing) -> Rational:
    if (found := as_constant(scalar(thing).terms)) is None:
        raise InputError("A number is needed here: this operation on a variable is not polynomial.")
    return found


def double(thing: Scalar) -> float:
    if thing.double is not None:
        return thing.double
    return math.nan if callable(thing.expansion) or has_variable(thing) else float(number(thing))


def decide(function: Callable[..., Thing], *things: Thing) -> Thing:
    """A test or a rounding of numbers, provided that floating point would not give the script another answer."""
    numbers, doubles = list(map(number, things)), [scalar(thing).double for thing in things]
    rounded = [n if d is None or not math.isfinite(d) else Fraction(d) for n, d in zip(numbers, doubles, strict=True)]
    if (answer := function(*numbers)) != function(*rounded):
        raise InputError("The result here depends on floating-point rounding. Use whole numbers.")
    return answer


def integer(thing: Thing) -> int:
    if (found := number(thing)).denominator != 1:
        raise InputError(f"A whole number is needed here, not {found}.")
    return int(found if scalar(thing).double is None else decide(Fraction, thing))


class Algebra(Arithmetic):
    """Operations on scalars. Each result remembers the place in the script that is being read."""

    place: Thing = None
    integer_bits: int | None = None
    """Of the narrowest type of integer that the script names, in a language whose integers overflow."""

    def sized(self, count: int) -> int:
        """Pays for an array before it is made."""
        self.spend(2 * max(count, 0))
        return max(count, 0)

    def total(self, things: Iterable[Thing], signs: Sequence[int] = ()) -> Scalar:
        summands = [(signs[i] if signs else 1, scalar(thing)) for i, thing in enumerate(things)]
        is_float = any(part.double is not None for _, part in summands)
        expand = partial(self._expand, summands, is_float)
        is_long = any(callable(part.expansion) or len(part.expansion) > _LONGEST_EAGER_SUM for _, part in summands)
        rounded = sum(sign * double(part) for sign, part in summands) if is_float else None
        return Scalar(expand if is_long else expand(), self.place, rounded, summands)

    def leaves(self, summands: Summands, opens: Callable[[Scalar], bool]) -> Iterator[tuple[int, Scalar]]:
        """The summands in order, each replaced by its own as long as it opens."""
        pending = list(reversed(summands))
        while pending:
            sign, part = pending.pop()
            if opens(part):
                self.spend(1)
                pending += [(sign * inner, leaf) for inner, leaf in reversed(part.summands)]
            else:
                yield sign, part

    def _without_overflow(self, terms: Value, is_float: bool) -> Value:
        """After "Overflow behavior" in Julia's manual."""
        if self.integer_bits and not is_float:
            for coefficient in terms.values():
                if coefficient.numerator.bit_length() >= self.integer_bits:
                    raise InputError(_OVERFLOW.format(self.integer_bits))
        return terms

    def _expand(self, summands: Summands, is_float: bool) -> Value:
        leaves = self.leaves(summands, lambda part: callable(part.expansion))
        return self._without_overflow(self.add((sign, part.terms) for sign, part in leaves), is_float)

    def combine(self, sign: str, left: Thing, right: Thing, is_float: bool = False) -> Thing:
        if sign in "+-":
            return self.total([left, right], [1, 1 if sign == "+" else -1])
        if sign == "*" and (isinstance(left, float) or isinstance(right, float)):
            return left / float(number(right)) if isinstance(left, float) else right / float(number(left))
        a, b = scalar(left), scalar(right)
        terms = _ON_TERMS[sign](self, a.terms, b.terms)
        is_float = is_float or a.double is not None or b.double is not None
        rounded = _ON_NUMBERS[sign](double(a), double(b)).real if is_float else None
        return Scalar(self._without_overflow(terms, is_float), self.place, rounded)

    def remainder(self, a: Thing, b: Thing, rounding: Callable[[Fraction], int] = math.floor) -> Thing:
        quotient = exact(decide(lambda p, q: rounding(Fraction(p, q)), a, b))
        return self.combine("-", a, self.combine("*", b, quotient))

    def progression(self, first: Thing, last: Thing, step: Thing = True) -> list[Scalar]:
        if any(double(scalar(thing)) != float(number(thing)) for thing in (first, step, last)):
            raise InputError("This range depends on floating-point rounding. Use whole numbers.")
        counts = range(self.sized((number(last) - (start := number(first))) // (stride := number(step)) + 1))
        is_float = scalar(first).double is not None or scalar(step).double is not None
        doubles = [float(start) + i * float(stride) if is_float else None for i in counts]
        return [Scalar(constant(start + i * stride), None, doubles[i]) for i in counts]

    def relate(self, relation: str, a: Thing, b: Thing) -> bool | Conditions:
        if isinstance(a, float) != isinstance(b, float):
            holds = _ON_NUMBERS[relation](*(side if isinstance(side, float) else 0 for side in (a, b)))
            return self.conditions([holds]) if has_variable(scalar(b if isinstance(a, float) else a)) else holds
        if not has_variable(a) and not has_variable(b):
            return decide(_ON_NUMBERS[relation], a, b)
        return Conditions([(relation.replace("<", ">"), self.combine("-", *((b, a) if "<" in relation else (a, b))))])

    def conditions(self, things: Iterable[Thing]) -> Conditions:
        rows: list[tuple[str, Scalar]] = []
        for thing in things:
            if thing is False:
                rows.append((">=", Scalar(constant(-1), self.place)))
            elif thing is not True:
                rows += expect(Conditions, thing, "A constraint with <=, >= or ==").rows
            self.check_constraints(len(rows))
        self.spend(len(rows) // 50)
        return Conditions(rows)


@dataclass(eq=False)
class Grid:
    """Julia's and MATLAB's entries, column by column. Each language has its own rules for the shapes."""

    items: list[Thing]
    shape: tuple[int, ...]

    @classmethod
    def of(cls, block: Any) -> Self:
        return cls(block.ravel("F").tolist(), block.shape)

    def block(self, rank: int = 2) -> Any:
        """As a NumPy array of objects, with dimensions of size 1 added at the end."""
        return np.fromiter(self.items, object).reshape(self.shape + (1,) * (rank - len(self.shape)), order="F")

    def positions(self, on: Algebra, indices: Sequence["Grid"]) -> list[int]:
        """In `items`, for indices that count from 1. One index alone runs through all entries."""
        sizes = [len(self.items)] if len(indices) == 1 else [*self.shape, *[1] * (len(indices) - len(self.shape))]
        on.spend(math.prod(len(index.items) for index in indices))
        offsets = []
        for axis, (size, index) in enumerate(zip(sizes, indices, strict=True)):
            numbers = [integer(expect(Scalar, entry, "A whole number")) for entry in index.items]
            if wrong := [i for i in numbers if not 1 <= i <= size]:
                raise InputError(f"The index {wrong[0]} is not between 1 and {size}.")
            offsets.append([(i - 1) * math.prod(sizes[:axis]) for i in numbers])
        return list(map(sum, product(*reversed(offsets))))

    @classmethod
    def broadcast(cls, on: Algebra, function: Callable[..., Thing], grids: Sequence["Grid"]) -> Self:
        """Entry by entry. A dimension of size 1, or a missing last one, is repeated to fit."""
        blocks = np.broadcast_arrays(*(grid.block(max(len(g.shape) for g in grids)) for grid in grids))
        on.sized(2 * blocks[0].size)
        return cls(list(map(function, *(block.ravel("F") for block in blocks))), blocks[0].shape)

    def times(self, on: Algebra, other: "Grid") -> Self:
        rows, columns = self.block(), other.block().T
        if rows.shape[1] != columns.shape[1]:
            raise InputError(f"The sizes do not fit: this multiplies {rows.shape[1]} entries by {columns.shape[1]}.")
        on.sized((rows.size + len(rows)) * len(columns))
        items = [on.total(map(partial(on.combine, "*"), row, column)) for column in columns for row in rows]
        return type(self)(items, (len(rows), len(columns)))
