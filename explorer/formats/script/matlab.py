"""MATLAB's statements, matrices and cells, and the functions on them that are read."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from explorer.algebra.errors import InputError
from explorer.formats.script.interpreter import Function, Interpreter, table
from explorer.formats.script.models import is_variable
from explorer.formats.script.syntax import Node
from explorer.formats.script.values import (
    Conditions,
    Grid,
    Thing,
    Unknown,
    decide,
    exact,
    expect,
    has_variable,
    integer,
    scalar,
)

_FUNCTION = re.compile(r"(?m)^[ \t]*function[ \t]+(?:(?:\w+|\[[\w ,~]*\])[ \t]*=[ \t]*)?(\w+)")
_CONTINUED_SUM = re.compile(r"[ \t]*\.\.\..*\n[ \t]*[-+]")
_DISPUTED_CONTINUATION = re.compile(r"\s[-+]\.\.\.|[^; \t][ \t]*\.\.\..*\n[ \t]*[%#]")


class Matrix(Grid):
    """It has two dimensions, and is never changed. One of size 1×1 is replaced by its entry."""


class Cell(Grid):
    """As a Matrix, but it may hold anything, and stays a cell at size 1×1."""


EMPTY, _BOTH = Matrix([], (0, 0)), Matrix([exact(1), exact(2)], (1, 2))


def unpacked(held: Grid) -> Thing:
    return held.items[0] if len(held.items) == 1 and isinstance(held, Matrix) else held


def grid(thing: Thing, kinds: Thing = Matrix) -> Grid:
    if isinstance(thing, kinds):
        return thing
    return Matrix([thing if isinstance(thing, bool | float) else scalar(thing)], (1, 1))


def _column(thing: Thing) -> Matrix:
    held = grid(thing) if 1 in grid(thing).shape else expect((), thing, "A vector")
    return Matrix(held.items, (len(held.items), 1))


def _has_variables(*things: Thing) -> bool:
    return any(has_variable(item) for thing in things for item in grid(thing).items)


def _struct(*things: Thing) -> dict[str, Thing]:
    """It serves only as settings. A cell among the values would make an array of them."""
    if Cell in map(type, things):
        raise InputError("An array of structs is not understood.")
    return {expect(str, key, "A field's name"): value for key, value in zip(things[::2], things[1::2], strict=True)}


class Matlab(Interpreter):
    LANGUAGE = "MATLAB"
    HARMLESS = """disp display sdisplay fprintf sprintf num2str clc close format echo tic toc cputime pause warning
        addpath genpath figure hold grid plot title xlabel ylabel rng assign rand randn sqrt exp log sin cos
        norm pi linspace monomials monolist mmon value pkg show print"""
    # Arguments are passed by value, so a function must run code or reach into its caller to change a name.
    ACTING = re.compile(
        r"f?eval\w*|assignin|builtin|str2func|run|source|load|input|keyboard|clear\w*|meas|exit|quit"
        r"|solve(?!r)\w+|optimizer|bisection|\w*POP"
    )

    def prepare(self) -> None:
        self.target = ""
        """The name being assigned, which a declaration such as sdpvar(3, 1) gives to its variables."""
        self._own_functions = set(_FUNCTION.findall(self.source.text))
        least, most = self.on_numbers["min"], self.on_numbers["max"]
        spelled = {
            "sum": partial(self._reduce, self.algebra.total),
            "prod": partial(self._reduce, lambda items: self.on_numbers["prod"](*items)),
            "min": lambda a, *b: self.each(least, a, *b) if len(b) == 1 else self._reduce(lambda v: least(*v), a, *b),
            "max": lambda a, *b: self.each(most, a, *b) if len(b) == 1 else self._reduce(lambda v: most(*v), a, *b),
            "dot": lambda a, b: self.operate("*", self._transpose(_column(a)), unpacked(_column(b))),
            "transpose": self._transpose,
            "trace": lambda a: self.algebra.total(grid(a).block().diagonal()) if len({*grid(a).shape}) == 1 else None,
            "diag": self._diagonal,
            "eye": lambda size: self._diagonal(self._fill(exact(1), size, True)),
            "zeros": partial(self._fill, exact(0)),
            "ones": partial(self._fill, exact(1)),
            "inf Inf": partial(self._fill, math.inf),
            "true": lambda: True,
            "false": lambda: False,
            "struct": _struct,
            "cell": partial(self._fill, EMPTY, kind=Cell),
            "vertcat": partial(self._join, 0),
            "horzcat": partial(self._join, 1),
            "reshape": lambda a, *sizes: unpacked(Matrix.of(grid(a).block().reshape(self._shape(sizes), order="F"))),
            "numel": lambda a: exact(len(grid(a, Grid).items)),
            "length": lambda a: exact(max(grid(a, Grid).shape) if grid(a, Grid).items else 0),
            "size": lambda a, *axis: self._select(Matrix([*map(exact, grid(a, Grid).shape)], (1, 2)), *axis or [_BOTH]),
            "setdiff": self._without,
            "power": partial(self.operate, ".^"),
            "expand simplify sym": lambda a: self.each(scalar, a),
        }
        self.library = {name: partial(self.each, function) for name, function in self.on_numbers.items()}
        self.library |= table(spelled)
        self.on_either, self.on_command = self.on_both, self.on_call  # type: ignore[method-assign]
        self.operations |= {"transpose": self._transpose, "range": self._range, "comparison": self._compare}
        self.operations["not"] = partial(self.each, lambda item: not self.truth(item))

    def follow(self, statement: list[Thing]) -> None:
        """A function's definition does nothing, and its name is refused. A file's own header and end are skipped."""
        if statement[0] != "function" and not (statement == ["end"] and self._own_functions):
            super().follow(statement)

    def name_acts(self, name: str) -> bool:
        """A nested function shares the names of the one around it."""
        return name in self._own_functions or super().name_acts(name)

    def each(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """YALMIP, unlike MATLAB on numbers, does not repeat a row or a column to fit."""
        if Matrix not in map(type, things):
            return function(*things)
        if len({grid(thing).shape for thing in things} - {(1, 1)}) > 1 and _has_variables(*things):
            raise InputError(f"The sizes {' and '.join('{}×{}'.format(*grid(t).shape) for t in things)} do not fit.")
        return Matrix.broadcast(self.algebra, function, list(map(grid, things)))

    def operate(self, sign: str, a: Thing, b: Thing) -> Thing:
        if sign in "+&" and (isinstance(a, Conditions) or isinstance(b, Conditions)):
            return self._join(1, a, b)
        if sign in "&|":
            return self.each(lambda *sides: (all if sign == "&" else any)(list(map(self.truth, sides))), a, b)
        if sign == "*" and isinstance(a, Matrix) and isinstance(b, Matrix):
            return unpacked(a.times(self.algebra, b))
        if (sign in "/^" and isinstance(b, Matrix)) or (sign == "^" and isinstance(a, Matrix)):
            raise InputError(f"{sign} on a matrix is not understood. Entry by entry, it is written .{sign}")
        return self.each(partial(self.algebra.combine, sign[-1], is_float=sign[-1] in "/^"), a, b)

    def truth(self, thing: Thing) -> bool:
        items = [super().truth(thing)] if isinstance(thing, Conditions) else grid(thing).items
        return bool(items) and all(decide(bool, item) for item in items)

    def on_both(self, node: Node) -> bool:
        return (all if node.kind == "both" else any)(self.truth(scalar(self.value(part))) for part in node.parts)

    def on_two_powers(self, node: Node) -> Thing:
        """a^-b^c is (a^-b)^c. With a third power, as in 2^-1^-2^3, MATLAB and Octave can differ."""
        if node.parts[0].kind in ("product", "transpose"):
            raise InputError("A chain of powers with a signed exponent needs brackets.")
        return self.on_product(node)

    def _transpose(self, thing: Thing) -> Thing:
        self.algebra.spend(len((held := grid(thing, Grid)).items))
        return unpacked(held.of(held.block().T))

    def _compare(self, left: Thing, *others: Thing) -> Thing:
        """A chain of numbers compares the first answer with the third. With a variable, it is two constraints."""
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
        return self.algebra.conditions(found) if found else left

    def constraints(self, *things: Thing) -> Conditions:
        return self.algebra.conditions(i for t in things for i in (t.items if isinstance(t, Matrix) else [t]))

    def _range(self, first: Thing, *others: Thing) -> Thing:
        if isinstance(first, Conditions) and list(map(type, others)) == [str]:
            # YALMIP names a constraint so: (x >= 0):'sign'.
            self.modeller.label(others[0], first)
            return first
        items = self.algebra.progression(first, others[-1], *others[:-1])
        return unpacked(Matrix(items, (1, len(items))))

    def _join(self, axis: int, *things: Thing) -> Thing:
        """Beside others, an empty matrix is dropped. Beside a cell, anything else becomes one entry."""
        if any(isinstance(thing, Conditions) for thing in things):
            return self.constraints(*things)
        if Cell in map(type, things):
            kept = (thing for thing in things if not isinstance(thing, Matrix) or thing.items)
            things = tuple(thing if isinstance(thing, Cell) else Cell([thing], (1, 1)) for thing in kept)
        grids = [grid(thing, Grid) for thing in things]
        grids = [g for g in grids if g.items] or [g for g in grids if g.shape != (0, 0)] or grids or [EMPTY]
        return unpacked(grids[0].of(np.concatenate([g.block() for g in grids], axis)))

    def on_matrix(self, node: Node) -> Thing:
        rows = [self.compute(self._join, 1, *self._values(self._entries(row))) for row in node.parts]
        result = rows[0] if len(rows) == 1 else self.compute(self._join, 0, *rows)
        if not isinstance(result, Conditions) and _DISPUTED_CONTINUATION.search(self.modeller.text_of(node)):
            raise InputError("MATLAB and Octave differ on '...' between brackets, after a sign or before a comment.")
        return result

    def _entries(self, row: Node) -> list[Node]:
        """A line `+x >= 0` after `...` is taken to continue a polynomial, which could be no entry beside it."""
        entries = row.parts[-1:]
        for entry in row.parts[-2::-1]:
            is_cut = entries[-1].kind == "comparison" and _CONTINUED_SUM.match(self.source.text, entry.edge(-1).end_pos)
            if is_cut and entry.kind in ("sum", "product") and has_variable(self.value(entry)):
                first, *rest = entries.pop().children
                entry = Node("comparison", [Node("sum", [entry, "+", first]), *rest])
            entries.append(entry)
        return entries[::-1]

    def on_cell(self, node: Node) -> Thing:
        rows = [self._values(row.parts) for row in node.parts]
        if any(isinstance(thing, Cell) and not thing.items for row in rows for thing in row):
            # Whether it stays an entry depends on the interpreter.
            self.refuse(node)
        return self._join(0, *[Cell(row, (1, len(row))) for row in rows] or [Cell([], (0, 0))])

    def _values(self, nodes: Sequence[Node]) -> list[Thing]:
        """c{:} stands for all of the contents."""
        found = [
            x for node in nodes for x in (self._contents(node) if node.kind == "contents" else [self.attempt(node)])
        ]
        self.algebra.spend(sum(len(thing.items) // 20 for thing in found if isinstance(thing, Grid)))
        return found

    def _select(self, thing: Thing, *given: Thing) -> Thing:
        """One index keeps its own shape, but a vector of a vector lies as that does, and : gives a column."""
        held, indices = grid(thing, Grid), [index if type(index) is Grid else grid(index) for index in given]
        items = [held.items[position] for position in held.positions(self.algebra, indices)]
        rows, columns = [len(index.items) for index in indices] if given[1:] else indices[0].block().shape
        if len(given) == held.shape.count(1) == 1 and 1 in (rows, columns) and type(given[0]) is not Grid:
            rows, columns = (1, len(items)) if held.shape[0] == 1 else (len(items), 1)
        return unpacked(type(held)(items, (rows, columns)))

    def _contents(self, node: Node) -> list[Thing]:
        cell = expect(Cell, self.value(node.parts[0]), "A cell array")
        return self._select(cell, *self.indices(cell, node.parts[1:])).items

    def on_contents(self, node: Node) -> Thing:
        return things[0] if len(things := self._contents(node)) == 1 else self.refuse(node)

    def on_name(self, node: Node) -> Thing:
        if node.name in self.globals:
            self.unused.pop(node.name, None)
            return self.globals[node.name]
        return exact(self.ends[-1]) if node.name == "end" else self.on_call(Node("call", [node]))

    def on_call(self, node: Node, wants_all: bool = False) -> Thing:
        """A function with several results gives a list, of which one name takes the first."""
        (head, *nodes), name = node.parts, node.parts[0].name
        if not name or name in self.globals:
            thing = self.refuse(node) if node.kind == "command" else self.value(head)
            if isinstance(thing, Function):
                return thing(*self._values(nodes))
            return self.compute(self._select, thing, *self.indices(thing, nodes))
        if name in self._own_functions or not (name in self.harmless or name in self.tools or name in self.library):
            self.refuse(head)
        if name in self.harmless:
            return self.pass_over(node, nodes)
        things = self._values(nodes)
        result = self.tools[name](name, *things) if name in self.tools else self.compute(self.library[name], *things)
        if wants_all:
            return result.items if name == "size" and isinstance(result, Matrix) else result
        return result[0] if isinstance(result, list) else result

    def on_results(self, node: Node) -> Thing:
        """The call in [a, b] = f(…)."""
        return self.on_call(node, wants_all=True)

    def on_lambda(self, node: Node) -> Thing:
        """It keeps the values that the outer names have now."""
        (*parameters, body), kept = node.parts, dict(self.globals)

        def run(arguments: list[tuple[Node, Thing]]) -> Thing:
            outer, self.globals = self.globals, kept | {parameter.name: thing for parameter, thing in arguments}
            try:
                return self.value(body)
            finally:
                self.globals = outer

        could_act = self.could_act(body)
        return Function(parameters, run, lambda: could_act)

    def assign(self, name: str, thing: Thing) -> None:
        self.modeller.label(name, None if name in self.globals else thing)
        self.globals[name] = self.unused[name] = thing

    def on_assign(self, node: Node) -> None:
        target, source = node.parts
        targets = [part for row in target.parts for part in row.parts] if target.kind == "matrix" else [target]
        indices = [self.globals.get(part.name) or part.edge() for part in targets[0].parts[1:]]
        digits = [str(index.terms.get((), 0) if hasattr(index, "terms") else index) for index in indices]
        self.target = targets[0].edge() + "_".join(filter(str.isdigit, digits))
        if target.kind == "call" and target.edge() not in self.globals and indices and all(map(is_variable, indices)):
            # A symbolic function f(x, y) cannot be called, but can be the objective.
            self.unused[target.edge()], self.globals[target.edge()] = self.value(source), self.pass_over(target)
            return
        is_several = targets[1:] and source.kind == "call"
        result = self.attempt(Node("results", source.children)) if is_several else self.assigned(node)
        things = (
            result
            if isinstance(result, list)
            else [result] + [result if type(result) is Unknown else None] * len(targets)
        )
        for part, thing in zip(targets, things[: len(targets)], strict=True):
            self._store(part, thing)

    def _store(self, target: Node, thing: Thing) -> None:
        name, held = str(target.edge()), self.globals.get(target.edge())
        if target.kind == "field" and {part.kind for part in target.walk()} == {"field", "name"}:
            # A struct serves only as settings, and is kept as a flat dictionary.
            key = self.modeller.text_of(target).partition(".")[2]
            thing = self.compute(lambda struct: expect(dict, struct, "A struct") | {key: thing}, held or {})
        elif target.kind in ("call", "contents") and target.parts[0].name:
            kind = Cell if target.kind == "contents" else Matrix
            held = kind([], (0, 0)) if held is None or getattr(held, "shape", ()) == (0, 0) else held
            indices = self.indices(held, target.parts[1:])
            thing = self.compute(self._with_entries, held, Cell([thing], (1, 1)) if kind is Cell else thing, *indices)
        elif target.kind in ("field", "call", "contents") and name.isidentifier() and not self.could_act(target):
            thing = Unknown(self.error(f"An assignment to {self.quote(target)} is not understood.", target))
        elif target.kind not in ("name", "ignored"):
            self.refuse(target)
        if target.kind != "ignored":
            self.assign(name, thing)

    def _with_entries(self, thing: Thing, new: Thing, *given: Thing) -> Thing:
        """A copy, grown with zeros or empty cells as far as the indices reach."""
        held, source, indices = grid(thing, Grid), grid(new, Grid), [grid(index, Grid) for index in given]
        reach = [max(map(integer, index.items), default=0) for index in indices]
        if len(reach) == 1:
            fits = reach[0] <= len(held.items) or min(held.shape) > 1
            reach = [0, 0] if fits else [1, *reach] if held.shape[0] <= 1 else [*reach, 1]
        sizes = [[n for n in shape if n != 1] for shape in (source.shape, [len(index.items) for index in indices])]
        is_fitting = len(source.items) == 1 or (source.items and (len(indices) == 1 or sizes[0] == sizes[1]))
        if type(held) is not type(source) or not is_fitting or not all(index.items for index in indices):
            raise InputError("The two sides of this assignment differ in size or kind, or it deletes entries.")
        rows, columns = map(max, held.shape, reach)
        self.algebra.spend(rows * columns // 50)
        block = np.full((rows, columns), EMPTY if type(held) is Cell else exact(0), object)
        block[: held.shape[0], : held.shape[1]] = held.block()
        positions = (grown := held.of(block)).positions(self.algebra, indices)
        for position, item in zip(positions, source.items * (1 if sizes[0] else len(positions)), strict=True):
            grown.items[position] = item
        return unpacked(grown)

    def on_for(self, node: Node) -> None:
        """The counter takes each column, and outlives the loop."""
        (counter, source), body = node.parts[0].parts, node.parts[1]
        held = grid(self.value(source), Grid)
        height, width = held.shape if held.items or not held.shape[1] else self.refuse(source)

        def run(j: int) -> None:
            self.globals[counter.name] = unpacked(type(held)(held.items[j * height : (j + 1) * height], (height, 1)))
            self.value(body)

        self.globals[counter.name] = self.pass_over(counter)
        self.repeat(range(width), run)

    def _shape(self, sizes: Sequence[Thing]) -> tuple[int, int]:
        numbers = [max(integer(size), 0) for size in (grid(sizes[0]).items if len(sizes) == 1 else sizes)] or [1]
        rows, columns = numbers * 2 if len(numbers) == 1 else numbers
        self.algebra.sized(max(rows * columns, rows, columns))
        return rows, columns

    def _fill(self, item: Thing, *sizes: Thing, kind: type[Grid] = Matrix) -> Thing:
        return unpacked(kind([item] * math.prod(shape := self._shape(sizes)), shape))

    def _reduce(self, fold: Callable[[Thing], Thing], thing: Thing, axis: Thing = None) -> Thing:
        """Along the first dimension whose size is not 1, unless another is given."""
        self.algebra.sized(len((held := grid(thing)).items))
        if axis == "all" or (axis is None and (held.shape == (0, 0) or held.shape[0] == 1)):
            return fold(held.items)
        if integer(axis or True) > len(held.shape):
            return self.each(lambda item: fold([item]), thing)
        is_across = {1: False, 2: True}[integer(axis or True)]
        items = list(map(fold, held.block() if is_across else held.block().T))
        return unpacked(Matrix(items, (len(items), 1) if is_across else (1, len(items))))

    def _diagonal(self, thing: Thing, offset: Thing = False) -> Thing:
        held, shift = grid(thing), integer(offset)
        if 1 not in held.shape:
            return unpacked(Matrix.of(held.block().diagonal(shift)[:, None])) if held.items else held
        self.algebra.sized((len(held.items) + abs(shift)) ** 2)
        result = Matrix.of(np.diag(held.block().ravel(), shift))
        return unpacked(Matrix([item or exact(0) for item in result.items], result.shape))

    def _without(self, a: Thing, b: Thing) -> Thing:
        """A row if both are rows, and a column if the first is one. Otherwise MATLAB and Octave differ."""
        first, second = ({decide(Fraction, item) for item in held.items} for held in (_column(a), grid(b)))
        kept = list(map(exact, sorted(first - second)))
        shape = (len(kept), 1) if grid(a).shape[0] > 1 else (1, len(kept))
        return None if grid(a).shape[0] == 1 < grid(b).shape[0] else unpacked(Matrix(kept, shape))
