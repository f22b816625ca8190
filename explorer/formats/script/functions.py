"""The ordinary functions that a script may call, by their names in each language."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial, reduce

from explorer.algebra.errors import InputError
from explorer.formats.arithmetic import constant
from explorer.formats.script.lexer import Language
from explorer.formats.script.values import (
    Array,
    Operations,
    Thing,
    conditions,
    entries,
    flattened,
    integer,
    known,
    number,
    polynomial,
)


class Type:
    """A Julia type, as in Float64[1, 2] and zeros(Poly, n). It says nothing about the mathematics."""


def functions(on: Operations, language: Language) -> dict[str, Callable[..., Thing]]:
    """Each takes the call's values, and raises TypeError for a number of them that it does not know."""
    library = _Library(on, language)
    table: dict[Language, dict[str, Callable[..., Thing]]] = {
        "Julia": {
            "vcat": lambda *things: on.joined(things, side_by_side=False),
            "hcat": lambda *things: on.joined(things, side_by_side=True),
            "tuple": lambda *things: Array(list(things)),
            "vec": lambda thing: library.copy(thing, 1),
            "fill": library.filled,
            "collect copy": library.copy,
            "float Float64 big BigFloat Int Rational": lambda thing: thing,
            "one": lambda _: constant(1),
            "zero": lambda thing: on.each(lambda _: {}, thing),
            "typeof eltype": lambda _: Type(),
            "map": lambda function, *things: on.each(function, *things),
            "eachindex": lambda thing: Array(on.numbers(1, 1, len(entries(thing)))),
            "enumerate": lambda thing: Array(
                [Array([constant(i + 1), x]) for i, x in enumerate(library.copy(thing).items)]
            ),
            "push!": lambda array, *things: library.extend(array, list(things)),
            "append!": lambda array, things: library.extend(array, entries(things)),
            "pushfirst!": lambda array, *things: library.extend(array, list(things), in_front=True),
            "minimum": partial(library.extreme, min),
            "maximum": partial(library.extreme, max),
            "div": lambda a, b: constant(math.trunc(number(on.entrywise("/", a, b)))),
            "iseven": lambda thing: integer(thing) % 2 == 0,
            "isodd": lambda thing: integer(thing) % 2 == 1,
            "maxdegree": library.degree,
            "variables": library.variables,
            "tr": library.trace,
            "length": lambda thing: constant(len(entries(thing))),
        },
        "MATLAB": {
            "vertcat": lambda *things: on.joined(things, side_by_side=False),
            "horzcat": lambda *things: on.joined(things, side_by_side=True),
            "cell": partial(library.filled, Array([])),
            "eye": library.identity,
            "numel": lambda thing: constant(len(entries(thing))),
            "length": lambda thing: constant(max(map(integer, library.size(thing).items)) if entries(thing) else 0),
            "expand simplify sym": lambda thing: on.each(polynomial, thing),
            "degree": library.degree,
            "trace": library.trace,
            "diag": library.diagonal,
            "power": partial(on.entrywise, "^"),
        },
        "Wolfram": {
            "Total": lambda thing: on.total(library.listed(thing)),
            "Plus": lambda *things: on.total(things),
            "Times": lambda *things: library.product(list(things)),
            "Power": partial(on.entrywise, "^"),
            "Dot": library.dot,
            "Length": lambda thing: constant(len(library.listed(thing))),
            "Range": lambda a, b=None, c=None: Array(
                on.numbers(*iterator_steps([x for x in (a, b, c) if x is not None]))
            ),
            "Join": lambda *things: library.copy(Array([item for thing in things for item in entries(thing)])),
            "Append": lambda thing, item: library.copy(Array([*entries(thing), item])),
            "Flatten": lambda thing: Array(flattened(thing, on.arithmetic)),
            "And": lambda *things: conditions(Array(list(things)), on.arithmetic),
            "Map": lambda function, thing: Array([function(item) for item in library.listed(thing)]),
            "Array": lambda function, count: Array([function(i) for i in on.numbers(1, 1, integer(count))]),
            "Expand Factor Simplify Thread N Evaluate Quiet Timing AbsoluteTiming": lambda thing: thing,
            "Min": partial(library.extreme, min),
            "Max": partial(library.extreme, max),
            "Variables": library.variables,
            "First": lambda thing: on.indexed(Array(library.listed(thing)), [constant(1)]),
            "Last": lambda thing: on.indexed(Array(library.listed(thing)[-1:]), [constant(1)]),
            "Mod": library.modulo,
        },
    }
    common: dict[str, Callable[..., Thing]] = {
        "sum": partial(library.reduced, on.total),
        "prod": partial(library.reduced, library.product),
        "dot": library.dot,
        "size": library.size,
        "zeros": partial(library.filled, {}),
        "ones": partial(library.filled, constant(1)),
        "transpose": lambda thing: library.copy(thing).transposed(),
        "reshape": library.reshaped,
        "setdiff": library.without,
        "min": partial(library.extreme, min),
        "max": partial(library.extreme, max),
        "mod": library.modulo,
        "abs": lambda thing: constant(max(number(thing), -number(thing))),
        "abs2": lambda thing: on.entrywise("^", thing, constant(2)),
        "floor": lambda *things: constant(math.floor(number(*_without_types(things)))),
        "ceil": lambda *things: constant(math.ceil(number(*_without_types(things)))),
    }
    spelled = table[language] if language == "Wolfram" else common | table[language]
    return {name: function for names, function in spelled.items() for name in names.split()}


def _without_types(things: tuple[Thing, ...]) -> list[Thing]:
    return [thing for thing in things if not isinstance(thing, Type) and not callable(thing)]


def iterator_steps(things: list[Thing]) -> tuple[Thing, Thing, Thing]:
    """First, step and last, from the Wolfram Language's [last], [first, last] or [first, last, step]."""
    numbers = list(map(number, things))
    if not 1 <= len(numbers) <= 3:
        raise InputError("A range has a start, an end and a step.")
    return (1, 1, numbers[0]) if len(numbers) == 1 else (numbers[0], [*numbers, 1][2], numbers[1])


class _Library:
    def __init__(self, on: Operations, language: Language) -> None:
        self._on = on
        self._language = language

    def copy(self, thing: Thing, columns: int = 0) -> Array:
        self._on.arithmetic.spend(len(entries(thing)) // 4)
        return Array(list(entries(thing)), columns or getattr(thing, "columns", 1))

    def filled(self, item: Thing, *sizes: Thing) -> Array:
        shape = [integer(size) for given in _without_types(sizes) for size in entries(given)]
        if not 1 <= len(shape) <= 2:
            raise TypeError
        rows, columns = shape if len(shape) == 2 else (shape[0], shape[0] if self._language == "MATLAB" else 1)
        return Array([item] * self._on.sized(max(rows, 0) * columns), max(columns, 1))

    def identity(self, size: Thing) -> Array:
        return self.diagonal(self.filled(constant(1), size, constant(1)))

    def diagonal(self, thing: Thing, offset: Thing = None) -> Array:
        array, shift = self.copy(thing), integer(offset or {})
        if not array.is_vector:
            places = (i for i in range(array.rows) if 0 <= i + shift < array.columns)
            return Array([array.items[i + (i + shift) * array.rows] for i in places])
        size = len(array.items) + abs(shift)
        matrix = self.filled({}, constant(size), constant(size))
        for i, item in enumerate(array.items):
            matrix.items[i + max(-shift, 0) + (i + max(shift, 0)) * size] = item
        return matrix

    def listed(self, thing: Thing) -> list[Thing]:
        """The Wolfram Language would also take a polynomial, as the list of its terms."""
        if not isinstance(thing, Array):
            raise InputError("This is understood only for a list.")
        return thing.items

    def variables(self, thing: Thing) -> Array:
        values = list(map(polynomial, flattened(thing, self._on.arithmetic)))
        self._on.arithmetic.spend(sum(map(len, values)))
        return Array([{(v,): 1} for v in sorted({v for value in values for monomial in value for v in monomial})])

    def trace(self, thing: Thing) -> Thing:
        array = self.copy(thing)
        if array.rows != array.columns:
            raise InputError("A trace needs a square matrix.")
        return self._on.total(self.diagonal(array).items)

    def reshaped(self, thing: Thing, rows: Thing, columns: Thing) -> Array:
        if integer(rows) * integer(columns) != len(entries(thing)) or integer(columns) < 1:
            raise InputError("These sizes do not fit the number of entries.")
        return self.copy(thing, integer(columns))

    def size(self, thing: Thing, dimension: Thing = None) -> Thing:
        array = thing if isinstance(thing, Array) else Array([polynomial(thing)])
        sizes = Array([constant(array.rows), constant(array.columns)], 2)
        return sizes if dimension is None else self._on.indexed(sizes, [dimension])

    def product(self, things: list[Thing]) -> Thing:
        self._on.sized(len(things))
        return reduce(partial(self._on.entrywise, "*"), things, constant(1))

    def reduced(self, fold: Callable[[list[Thing]], Thing], first: Thing, second: Thing = None) -> Thing:
        if callable(first) and second is not None:
            return fold([first(known(item)) for item in entries(second)])
        array = self.copy(first)
        if second is not None and self._language != "MATLAB":
            raise TypeError
        if self._language != "MATLAB" or second == "all" or (second is None and array.is_vector):
            return fold(array.items)
        if second is None or integer(second) == 1:
            return Array([fold(array.column(j)) for j in range(array.columns)], array.columns)
        return Array([fold(array.row(i)) for i in range(array.rows)]) if integer(second) == 2 else array

    def dot(self, *things: Thing) -> Thing:
        if self._language == "Wolfram":
            return reduce(self._contracted, things)
        if len(things) < 2 or not all(self.copy(thing).is_vector for thing in (things[0], things[-1])):
            raise TypeError
        first, *middle, last = things
        return self._on.inner(entries(first), entries(reduce(self._on.times, [*middle, last])))

    def _contracted(self, a: Thing, b: Thing) -> Thing:
        """A matrix is a list of rows there."""
        if any(isinstance(row, Array) for row in entries(a)):
            return Array([self._contracted(row, b) for row in a.items])
        return self._on.inner(entries(a), entries(b))

    def extreme(self, choose: Callable[..., Thing], *things: Thing) -> Thing:
        if len(things) < 2:
            if not things or not entries(things[0]) or not self.copy(things[0]).is_vector:
                raise TypeError
            things = tuple(entries(things[0]))
        return self._on.each(lambda *items: constant(choose(map(number, items))), *things)

    def modulo(self, a: Thing, b: Thing) -> Thing:
        return constant(number(a) - number(b) * math.floor(number(self._on.entrywise("/", a, b))))

    def degree(self, thing: Thing) -> Thing:
        self._on.arithmetic.spend(len(polynomial(thing)))
        return constant(max(map(len, polynomial(thing)), default=0))

    def without(self, a: Thing, b: Thing) -> Array:
        self._on.sized(len(entries(a)) + len(entries(b)))
        removed = set(map(number, entries(b)))
        kept = [x for x in dict.fromkeys(map(number, entries(a))) if x not in removed]
        is_matlab = self._language == "MATLAB"
        return Array(list(map(constant, sorted(kept) if is_matlab else kept)), len(kept) if is_matlab and kept else 1)

    def extend(self, array: Thing, things: list[Thing], in_front: bool = False) -> Thing:
        if not isinstance(array, Array) or array.columns != 1:
            raise InputError("Only a vector can be extended.")
        self._on.sized(len(things))
        position = 0 if in_front else len(array.items)
        array.items[position:position] = things
        return array
