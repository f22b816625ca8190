"""MATLAB's matrices and cell arrays, its operators, and the functions on them that are read.

A thing is any value of a script (see values.py). A function that is given what it cannot take may raise Python's own
errors, which the interpreter reports as not understood.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from explorer.algebra.errors import InputError
from explorer.formats.script.interpreter import Interpreter, table
from explorer.formats.script.values import Conditions, Grid, Thing, decide, exact, expect, has_variable, integer, scalar


class Matrix(Grid):
    """A MATLAB matrix. It has two dimensions, and is never changed. One of size 1×1 is replaced by its entry."""


class Cell(Grid):
    """A cell array. It is like a Matrix, but may hold anything, and stays a cell array at size 1×1."""


EMPTY = Matrix([], (0, 0))
_BOTH_DIMENSIONS = Matrix([exact(1), exact(2)], (1, 2))
_ASSIGNED_ENTRIES_PER_STEP = 50


def unpacked(held: Grid) -> Thing:
    """Returns the entry of a 1×1 matrix, and any other array as it is."""
    if len(held.items) == 1 and isinstance(held, Matrix):
        return held.items[0]
    return held


def grid(thing: Thing, kinds: Thing = Matrix) -> Grid:
    """Returns the thing as an array: itself if it is of these kinds, and a single value as a 1×1 matrix.

    Anything else is refused. `kinds=Grid` admits cell arrays too.
    """
    if isinstance(thing, kinds):
        return thing
    if isinstance(thing, bool | float):
        return Matrix([thing], (1, 1))
    return Matrix([scalar(thing)], (1, 1))


def _column(thing: Thing) -> Matrix:
    """Returns a row or a column as a column, and refuses any other matrix."""
    held = grid(thing)
    if 1 not in held.shape:
        raise InputError("A vector is needed here.")
    return Matrix(held.items, (len(held.items), 1))


def _has_variables(*things: Thing) -> bool:
    return any(has_variable(item) for thing in things for item in grid(thing).items)


def _struct(*things: Thing) -> dict[str, Thing]:
    """Returns struct(name, value, …) as a dictionary.

    A struct serves only as settings. A cell among the values would make an array of structs, and is refused.
    """
    if Cell in map(type, things):
        raise InputError("An array of structs is not understood.")
    return {expect(str, key, "A field's name"): value for key, value in zip(things[::2], things[1::2], strict=True)}


def _length(thing: Thing) -> Thing:
    """Returns length(thing): its largest dimension, or 0 if it is empty."""
    held = grid(thing, Grid)
    if not held.items:
        return exact(0)
    return exact(max(held.shape))


def _as_cell(thing: Thing) -> Cell:
    """Returns a cell array as it is, and anything else as the one entry of a cell array."""
    if isinstance(thing, Cell):
        return thing
    return Cell([thing], (1, 1))


def _as_index(thing: Thing) -> Grid:
    """Returns an index as an array. A bare Grid is the value of the index `:`."""
    if type(thing) is Grid:
        return thing
    return grid(thing)


def _reach(held: Grid, indices: list[Grid]) -> list[int]:
    """Returns how many rows and columns an array needs for an assignment at these indices."""
    reach = [max(map(integer, index.items), default=0) for index in indices]
    if len(reach) != 1:
        return reach
    # One index can only lengthen a vector, and makes a row of an empty matrix.
    if reach[0] <= len(held.items) or min(held.shape) > 1:
        return [0, 0]
    if held.shape[0] <= 1:
        return [1, reach[0]]
    return [reach[0], 1]


class MatlabBase(Interpreter):
    """The part of the MATLAB interpreter that computes with values. Its subclass Matlab adds the statements."""

    def functions(self) -> dict[str, Thing]:
        """Returns the functions that are read, by name."""
        spelled = {
            "sum": partial(self._reduce, self.algebra.total),
            "prod": partial(self._reduce, lambda items: self.on_numbers["prod"](*items)),
            "min": partial(self._extreme, self.on_numbers["min"]),
            "max": partial(self._extreme, self.on_numbers["max"]),
            "dot": lambda a, b: self.operate("*", self.transpose(_column(a)), unpacked(_column(b))),
            "transpose": self.transpose,
            "trace": self._trace,
            "diag": self._diagonal,
            "eye": lambda size: self._diagonal(self._fill(exact(1), size, exact(1))),
            "zeros": partial(self._fill, exact(0)),
            "ones": partial(self._fill, exact(1)),
            "inf Inf": partial(self._fill, math.inf),
            "true": lambda: True,
            "false": lambda: False,
            "struct": _struct,
            "cell": partial(self._fill, EMPTY, kind=Cell),
            "vertcat": partial(self.join, 0),
            "horzcat": partial(self.join, 1),
            "reshape": lambda a, *sizes: unpacked(Matrix.of(grid(a).block().reshape(self._shape(sizes), order="F"))),
            "numel": lambda a: exact(len(grid(a, Grid).items)),
            "length": _length,
            "size": self._size,
            "setdiff": self._without,
            "power": partial(self.operate, ".^"),
            "expand simplify sym": lambda a: self.each(scalar, a),
        }
        entrywise = {name: partial(self.each, function) for name, function in self.on_numbers.items()}
        return entrywise | table(spelled)

    def each(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """Returns the function's values entry by entry.

        A row or a column of numbers is repeated to fit a matrix. With variables that is refused, since YALMIP does not
        do it.
        """
        if Matrix not in map(type, things):
            return function(*things)
        if len({grid(thing).shape for thing in things} - {(1, 1)}) > 1 and _has_variables(*things):
            raise InputError(f"The sizes {' and '.join('{}×{}'.format(*grid(t).shape) for t in things)} do not fit.")
        return Matrix.broadcast(self.algebra, function, list(map(grid, things)))

    def operate(self, sign: str, a: Thing, b: Thing) -> Thing:
        """Returns `a sign b`. Between constraints, + and & join them, as in YALMIP."""
        if sign in "+&" and (isinstance(a, Conditions) or isinstance(b, Conditions)):
            return self.join(1, a, b)
        if sign in "&|":
            join = all if sign == "&" else any
            return self.each(lambda *sides: join(list(map(self.truth, sides))), a, b)
        if sign == "*" and isinstance(a, Matrix) and isinstance(b, Matrix):
            return unpacked(a.times(self.algebra, b))
        if (sign in "/^" and isinstance(b, Matrix)) or (sign == "^" and isinstance(a, Matrix)):
            raise InputError(f"{sign} on a matrix is not understood. Entry by entry, it is written .{sign}")
        return self.each(partial(self.algebra.combine, sign[-1], is_float=sign[-1] in "/^"), a, b)

    def truth(self, thing: Thing) -> bool:
        """Returns the value of a condition: true if it has entries and none is 0. A constraint is refused."""
        if isinstance(thing, Conditions):
            return super().truth(thing)
        items = grid(thing).items
        return bool(items) and all(decide(bool, item) for item in items)

    def transpose(self, thing: Thing) -> Thing:
        held = grid(thing, Grid)
        self.algebra.spend(len(held.items))
        return unpacked(held.of(held.block().T))

    def compare(self, left: Thing, *others: Thing) -> Thing:
        """Returns a comparison or a chain of them: its answers for numbers, and constraints where it has a variable.

        With numbers, a < b < c compares the answer of a < b with c. With a variable, it is two constraints.
        """
        found: list[Thing] = []
        for sign, right in zip(self.algebra.place.signs[1:], others, strict=True):
            if isinstance(left, str) and isinstance(right, str):
                left, right = (Matrix([exact(ord(c)) for c in text], (1, len(text))) for text in (left, right))
            related = self.each(partial(self.algebra.relate, sign), left, right)
            if not found and not _has_variables(left, right):
                left = related
            elif sign != "==" and isinstance(related, Matrix) and len({*related.shape}) == 1:
                raise InputError("An inequality on a square matrix can mean 'semidefinite', which is not supported.")
            else:
                left, found = right, [*found, self.constraints(related)]
        if found:
            return self.algebra.conditions(found)
        return left

    def constraints(self, *things: Thing) -> Conditions:
        """Returns the constraints in all the things, which may be matrices of them, as one value."""
        items = []
        for thing in things:
            if isinstance(thing, Matrix):
                items += thing.items
            else:
                items.append(thing)
        return self.algebra.conditions(items)

    def colon_range(self, first: Thing, *others: Thing) -> Thing:
        """Returns the row first:last or first:step:last."""
        if isinstance(first, Conditions) and list(map(type, others)) == [str]:
            # YALMIP names a constraint so: (x >= 0):'sign'.
            self.modeller.label(others[0], first)
            return first
        items = self.algebra.progression(first, others[-1], *others[:-1])
        return unpacked(Matrix(items, (1, len(items))))

    def join(self, axis: int, *things: Thing) -> Thing:
        """Returns the things stacked for axis 0, or side by side for axis 1.

        Constraints are joined into one value. Beside others, an empty matrix is dropped. Beside a cell array, anything
        else becomes one entry.
        """
        if any(isinstance(thing, Conditions) for thing in things):
            return self.constraints(*things)
        if Cell in map(type, things):
            kept = (thing for thing in things if not isinstance(thing, Matrix) or thing.items)
            things = tuple(map(_as_cell, kept))
        grids = [grid(thing, Grid) for thing in things]
        grids = [g for g in grids if g.items] or [g for g in grids if g.shape != (0, 0)] or grids or [EMPTY]
        return unpacked(grids[0].of(np.concatenate([g.block() for g in grids], axis)))

    def select(self, thing: Thing, *given: Thing) -> Thing:
        """Returns thing(indices).

        With one index the result has the shape of that index, and `:` gives a column. But a vector that is indexed by a
        vector stays a row or a column, as it was.
        """
        held, indices = grid(thing, Grid), list(map(_as_index, given))
        items = [held.items[position] for position in held.positions(self.algebra, indices)]
        if len(given) > 1:
            rows, columns = (len(index.items) for index in indices)
        else:
            rows, columns = indices[0].block().shape
        if len(given) == held.shape.count(1) == 1 and 1 in (rows, columns) and type(given[0]) is not Grid:
            rows, columns = len(items), 1
            if held.shape[0] == 1:
                rows, columns = columns, rows
        return unpacked(type(held)(items, (rows, columns)))

    def with_entries(self, thing: Thing, new: Thing, *given: Thing) -> Thing:
        """Returns a copy of the array with `new` at the given indices, grown with zeros or empty cells to fit them."""
        held, source, indices = grid(thing, Grid), grid(new, Grid), [grid(index, Grid) for index in given]
        reach = _reach(held, indices)
        source_sizes = [size for size in source.shape if size != 1]
        target_sizes = [len(index.items) for index in indices if len(index.items) != 1]
        is_fitting = len(source.items) == 1 or (source.items and (len(indices) == 1 or source_sizes == target_sizes))
        if type(held) is not type(source) or not is_fitting or not all(index.items for index in indices):
            raise InputError("The two sides of this assignment differ in size or kind, or it deletes entries.")
        rows, columns = map(max, held.shape, reach)
        self.algebra.spend(rows * columns // _ASSIGNED_ENTRIES_PER_STEP)
        padding = EMPTY if type(held) is Cell else exact(0)
        block = np.full((rows, columns), padding, object)
        block[: held.shape[0], : held.shape[1]] = held.block()
        grown = held.of(block)
        positions, items = grown.positions(self.algebra, indices), source.items
        if len(items) == 1:
            items = items * len(positions)
        for position, item in zip(positions, items, strict=True):
            grown.items[position] = item
        return unpacked(grown)

    def _shape(self, sizes: Sequence[Thing]) -> tuple[int, int]:
        """Returns the rows and columns that a call such as zeros(n), zeros(m, n) or zeros([m n]) asks for."""
        if len(sizes) == 1:
            sizes = grid(sizes[0]).items
        numbers = [max(integer(size), 0) for size in sizes] or [1]
        if len(numbers) == 1:
            numbers *= 2
        rows, columns = numbers
        self.algebra.sized(max(rows * columns, rows, columns))
        return rows, columns

    def _fill(self, item: Thing, *sizes: Thing, kind: type[Grid] = Matrix) -> Thing:
        """Returns an array of these sizes that has the item everywhere."""
        shape = self._shape(sizes)
        return unpacked(kind([item] * math.prod(shape), shape))

    def _size(self, thing: Thing, *axis: Thing) -> Thing:
        """Returns size(thing), or size(thing, axis)."""
        sizes = Matrix([*map(exact, grid(thing, Grid).shape)], (1, 2))
        if axis:
            return self.select(sizes, *axis)
        return self.select(sizes, _BOTH_DIMENSIONS)

    def _trace(self, thing: Thing) -> Thing:
        """Returns the trace of a square matrix. Any other matrix gives None, which nothing accepts as a number."""
        rows, columns = grid(thing).shape
        if rows != columns:
            return None
        return self.algebra.total(grid(thing).block().diagonal())

    def _extreme(self, choose: Callable[..., Thing], first: Thing, *others: Thing) -> Thing:
        """Returns min or max, as `choose` does: of two arrays entry by entry, or else within one array."""
        if len(others) == 1:
            return self.each(choose, first, *others)
        return self._reduce(lambda items: choose(*items), first, *others)

    def _reduce(self, fold: Callable[[Thing], Thing], thing: Thing, axis: Thing = None) -> Thing:
        """Returns `fold`, such as a sum, of each column or row.

        It goes along the first dimension whose size is not 1, unless an axis is given.
        """
        held = grid(thing)
        self.algebra.sized(len(held.items))
        if axis == "all" or (axis is None and (held.shape == (0, 0) or held.shape[0] == 1)):
            return fold(held.items)
        dimension = integer(axis or exact(1))
        if dimension < 1:
            raise ValueError(dimension)
        if dimension == 1:
            items = list(map(fold, held.block().T))
            return unpacked(Matrix(items, (1, len(items))))
        if dimension == 2:
            items = list(map(fold, held.block()))
            return unpacked(Matrix(items, (len(items), 1)))
        return self.each(lambda item: fold([item]), thing)

    def _diagonal(self, thing: Thing, offset: Thing = False) -> Thing:
        """Returns diag(thing, offset): the diagonal of a matrix, or the matrix that has a vector as its diagonal."""
        held, shift = grid(thing), integer(offset)
        if 1 not in held.shape and not held.items:
            return held
        if 1 not in held.shape:
            return unpacked(Matrix.of(held.block().diagonal(shift)[:, None]))
        self.algebra.sized((len(held.items) + abs(shift)) ** 2)
        result = Matrix.of(np.diag(held.block().ravel(), shift))
        return unpacked(Matrix([item or exact(0) for item in result.items], result.shape))

    def _without(self, a: Thing, b: Thing) -> Thing:
        """Returns setdiff(a, b), sorted: a row if both are rows, and a column if the first is one.

        For a row and a column MATLAB and Octave differ, so it returns None, which nothing accepts as a number.
        """
        first, second = ({decide(Fraction, item) for item in held.items} for held in (_column(a), grid(b)))
        kept = list(map(exact, sorted(first - second)))
        if grid(a).shape[0] > 1:
            return unpacked(Matrix(kept, (len(kept), 1)))
        if grid(a).shape[0] == 1 < grid(b).shape[0]:
            return None
        return unpacked(Matrix(kept, (1, len(kept))))
