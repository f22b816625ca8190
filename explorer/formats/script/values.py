"""The polynomials, numbers and constraints that a script computes with, and the storage of its arrays.

Arithmetic here is exact, where the script's own is often in floating point. So a number also carries the float that the
script would get, and a test or a rounding whose answer would differ between the two is refused.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product, repeat
from typing import Any, Self

import numpy as np

from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import Rational
from explorer.formats.arithmetic import Arithmetic, Value, as_constant, constant
from explorer.formats.script.syntax import Node

Thing = Any
"""Any value of a script: a Scalar, a bool, a str, an infinite float, Conditions, Unknown, a function, or a language's
own array or model."""
Rows = Sequence[tuple[str, "Scalar"]]
"""Polynomials with what must hold of each: `>=`, `>`, `==` or `!=` against 0, or `sos`."""
Summands = Sequence[tuple[int, "Scalar"]]
"""The parts of a sum, each after its sign, 1 or −1."""

_ON_NUMBERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
_ON_NUMBERS |= {"!=": operator.ne, "*": operator.mul, "/": operator.truediv, "^": operator.pow}
_OVERFLOW = "This overflows Julia's {}-bit integers. Write a number here with a point, as in 10.0^20."
_ON_TERMS = {"*": Arithmetic.multiply, "/": Arithmetic.divide, "^": Arithmetic.power}
_LONGEST_EAGER_SUM = 50
"""A sum is added up at once unless one of its parts has more terms than this."""
_ROWS_PER_STEP = 50


@dataclass(eq=False, slots=True)
class Scalar:
    """A polynomial or a number, exactly."""

    expansion: Value | Callable[[], Value]
    """The terms, or a function that gives them. A long sum is added up only when it is needed, since otherwise a loop
    that adds n terms would copy n² of them."""
    place: Node | None = None
    """The node of the script that computed it."""
    double: float | None = None
    """The float that the script gets, NaN for a polynomial with floats in it, or None where the script is exact."""
    summands: Summands = ()
    """What it was added up from, if it is a sum."""

    @property
    def terms(self) -> Value:
        if callable(self.expansion):
            self.expansion = self.expansion()
        return self.expansion


@dataclass(frozen=True)
class Conditions:
    """One or more constraints, as a value that a script can pass around."""

    rows: Rows = ()


@dataclass(frozen=True)
class Unknown:
    """Stands for a value that was not computed. Its error is raised once the problem depends on the value."""

    error: InputError


def expect(kind: Any, thing: Thing, wanted: str) -> Thing:
    """Returns the thing if it is of this kind. Otherwise raises an Unknown's own error, or says what is `wanted`."""
    if isinstance(thing, kind):
        return thing
    if isinstance(thing, Unknown):
        raise thing.error
    raise InputError(f"{wanted} is needed here.")


def exact(number: Rational) -> Scalar:
    """Returns the number as a Scalar that no floating-point operation has touched."""
    return Scalar(constant(number))


_UNIT_STEP = exact(1)


def scalar(thing: Thing) -> Scalar:
    """Returns the thing as a Scalar, with true and false as 1 and 0. Refuses anything else."""
    if type(thing) is Scalar:
        return thing
    if isinstance(thing, bool):
        return exact(int(thing))
    return expect(Scalar, thing, "One polynomial or finite number")


def has_variable(thing: Thing) -> bool:
    return isinstance(thing, Scalar) and as_constant(thing.terms) is None


def number(thing: Thing) -> Rational:
    """Returns the exact number that the thing is, and refuses anything else."""
    if (found := as_constant(scalar(thing).terms)) is None:
        raise InputError("A number is needed here: this operation on a variable is not polynomial.")
    return found


def double(thing: Scalar) -> float:
    """Returns the float that the script has for the Scalar, or NaN for a polynomial."""
    if thing.double is not None:
        return thing.double
    if callable(thing.expansion) or has_variable(thing):
        return math.nan
    return float(number(thing))


def decide(function: Callable[..., Thing], *things: Thing) -> Thing:
    """Returns a test or a rounding of numbers. Refuses it if floating point would give the script another answer."""
    answer = function(*map(number, things))
    if answer != function(*map(_as_in_script, things)):
        raise InputError("The result here depends on floating-point rounding. Use whole numbers.")
    return answer


def _as_in_script(thing: Thing) -> Rational:
    """Returns the number as the script has it: rounded if it is a finite float there, and otherwise exact."""
    rounded = scalar(thing).double
    if rounded is None or not math.isfinite(rounded):
        return number(thing)
    return Fraction(rounded)


def integer(thing: Thing) -> int:
    """Returns the whole number that the thing is, in floating point too, and refuses anything else."""
    if (found := number(thing)).denominator != 1:
        raise InputError(f"A whole number is needed here, not {found}.")
    if scalar(thing).double is None:
        return int(found)
    return int(decide(Fraction, thing))


class Algebra(Arithmetic):
    """Operations on scalars. Each result remembers the place in the script that is being read."""

    place: Thing = None
    """The node that is being read."""
    integer_bits: int | None = None
    """The bits of the narrowest type of integer that the script names, or None if its integers cannot overflow."""

    def sized(self, count: int) -> int:
        """Counts the work of an array with so many entries before it is made. Returns the count, or 0 if negative."""
        self.spend(2 * max(count, 0))
        return max(count, 0)

    def total(self, things: Iterable[Thing], signs: Sequence[int] = ()) -> Scalar:
        """Returns the sum of the things, each with its sign, 1 or −1, if signs are given."""
        summands = list(zip(signs or repeat(1), map(scalar, things), strict=False))
        is_float = any(part.double is not None for _, part in summands)
        expand = partial(self._expand, summands, is_float)
        is_long = any(callable(part.expansion) or len(part.expansion) > _LONGEST_EAGER_SUM for _, part in summands)
        rounded = None
        if is_float:
            rounded = sum(sign * double(part) for sign, part in summands)
        if is_long:
            return Scalar(expand, self.place, rounded, summands)
        return Scalar(expand(), self.place, rounded, summands)

    def leaves(self, summands: Summands, opens: Callable[[Scalar], bool]) -> Iterator[tuple[int, Scalar]]:
        """Yields the summands in order, with their signs. One that `opens` accepts is replaced by its own summands."""
        pending = list(reversed(summands))
        while pending:
            sign, part = pending.pop()
            if opens(part):
                self.spend(1)
                pending += [(sign * inner, leaf) for inner, leaf in reversed(part.summands)]
            else:
                yield sign, part

    def _without_overflow(self, terms: Value, is_float: bool) -> Value:
        """Returns the terms, unless an integer among them would overflow (Julia's manual, "Overflow behavior")."""
        if self.integer_bits and not is_float:
            for coefficient in terms.values():
                if coefficient.numerator.bit_length() >= self.integer_bits:
                    raise InputError(_OVERFLOW.format(self.integer_bits))
        return terms

    def _expand(self, summands: Summands, is_float: bool) -> Value:
        """Adds up a sum, including the sums within it that were put off."""
        leaves = self.leaves(summands, lambda part: callable(part.expansion))
        return self._without_overflow(self.add((sign, part.terms) for sign, part in leaves), is_float)

    def combine(self, sign: str, left: Thing, right: Thing, is_float: bool = False) -> Thing:
        """Applies +, -, *, / or ^ to two single values. `is_float` says that the script's result is a float."""
        if sign == "+":
            return self.total([left, right])
        if sign == "-":
            return self.total([left, right], [1, -1])
        # A float here is ±∞. Dividing gives it the product's sign, and fails for ∞ · 0.
        if sign == "*" and isinstance(left, float):
            return left / float(number(right))
        if sign == "*" and isinstance(right, float):
            return right / float(number(left))
        a, b = scalar(left), scalar(right)
        terms = _ON_TERMS[sign](self, a.terms, b.terms)
        is_float = is_float or a.double is not None or b.double is not None
        rounded = None
        if is_float:
            rounded = _ON_NUMBERS[sign](double(a), double(b)).real
        return Scalar(self._without_overflow(terms, is_float), self.place, rounded)

    def remainder(self, a: Thing, b: Thing, rounding: Callable[[Fraction], int] = math.floor) -> Thing:
        """Returns a − q·b for numbers, where q is a/b rounded in the given way."""
        quotient = exact(decide(lambda p, q: rounding(Fraction(p, q)), a, b))
        return self.combine("-", a, self.combine("*", b, quotient))

    def progression(self, first: Thing, last: Thing, step: Thing = _UNIT_STEP) -> list[Scalar]:
        """Returns the numbers from `first` to at most `last`. The step is 1 unless it is given."""
        if any(double(scalar(thing)) != float(number(thing)) for thing in (first, step, last)):
            raise InputError("This range depends on floating-point rounding. Use whole numbers.")
        start, stride = number(first), number(step)
        counts = range(self.sized((number(last) - start) // stride + 1))
        if scalar(first).double is None and scalar(step).double is None:
            return [exact(start + i * stride) for i in counts]
        return [Scalar(constant(start + i * stride), None, float(start) + i * float(stride)) for i in counts]

    def relate(self, relation: str, a: Thing, b: Thing) -> bool | Conditions:
        """Returns a comparison: true or false for numbers, and a constraint where a side has a variable."""
        if isinstance(a, float) != isinstance(b, float):
            # One side is ±∞, so any finite value of the other gives the same answer.
            if isinstance(a, float):
                finite, holds = b, _ON_NUMBERS[relation](a, 0)
            else:
                finite, holds = a, _ON_NUMBERS[relation](0, b)
            if has_variable(scalar(finite)):
                return self.conditions([holds])
            return holds
        if not has_variable(a) and not has_variable(b):
            return decide(_ON_NUMBERS[relation], a, b)
        if "<" in relation:
            return Conditions([(relation.replace("<", ">"), self.combine("-", b, a))])
        return Conditions([(relation, self.combine("-", a, b))])

    def conditions(self, things: Iterable[Thing]) -> Conditions:
        """Returns all the constraints as one value. True adds nothing, and false adds the infeasible −1 ≥ 0."""
        rows: list[tuple[str, Scalar]] = []
        for thing in things:
            if thing is False:
                rows.append((">=", Scalar(constant(-1), self.place)))
            elif thing is not True:
                rows += expect(Conditions, thing, "A constraint with <=, >= or ==").rows
            self.check_constraints(len(rows))
        self.spend(len(rows) // _ROWS_PER_STEP)
        return Conditions(rows)


@dataclass(eq=False)
class Grid:
    """An array of Julia or MATLAB, with its entries stored column by column.

    Each language has its own rules for the shapes.
    """

    items: list[Thing]
    shape: tuple[int, ...]

    @classmethod
    def of(cls, block: Any) -> Self:
        """Returns the grid that has the shape and the entries of a NumPy array."""
        return cls(block.ravel("F").tolist(), block.shape)

    def block(self, rank: int = 2) -> Any:
        """Returns a NumPy array of objects. Dimensions of size 1 are added at the end until it has `rank` of them."""
        return np.fromiter(self.items, object).reshape(self.shape + (1,) * (rank - len(self.shape)), order="F")

    def positions(self, algebra: Algebra, indices: Sequence["Grid"]) -> list[int]:
        """Returns the positions in `items` that these indices select.

        They count from 1, and one index alone runs through all entries. The work is counted against `algebra`.
        """
        sizes = list(self.shape) + [1] * (len(indices) - len(self.shape))
        if len(indices) == 1:
            sizes = [len(self.items)]
        algebra.spend(math.prod(len(index.items) for index in indices))
        offsets = []
        for axis, (size, index) in enumerate(zip(sizes, indices, strict=True)):
            numbers = [integer(expect(Scalar, entry, "A whole number")) for entry in index.items]
            if wrong := [i for i in numbers if not 1 <= i <= size]:
                raise InputError(f"The index {wrong[0]} is not between 1 and {size}.")
            offsets.append([(i - 1) * math.prod(sizes[:axis]) for i in numbers])
        return list(map(sum, product(*reversed(offsets))))

    @classmethod
    def broadcast(cls, algebra: Algebra, function: Callable[..., Thing], grids: Sequence["Grid"]) -> Self:
        """Returns the function's values entry by entry. A dimension of size 1, or a missing last one, is repeated."""
        blocks = np.broadcast_arrays(*(grid.block(max(len(g.shape) for g in grids)) for grid in grids))
        algebra.sized(2 * blocks[0].size)
        return cls(list(map(function, *(block.ravel("F") for block in blocks))), blocks[0].shape)

    def times(self, algebra: Algebra, other: "Grid") -> Self:
        """Returns the matrix product."""
        rows, columns = self.block(), other.block().T
        if rows.shape[1] != columns.shape[1]:
            raise InputError(f"The sizes do not fit: this multiplies {rows.shape[1]} entries by {columns.shape[1]}.")
        algebra.sized((rows.size + len(rows)) * len(columns))
        items = [algebra.total(map(partial(algebra.combine, "*"), row, column)) for column in columns for row in rows]
        return type(self)(items, (len(rows), len(columns)))
