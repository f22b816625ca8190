"""The values of a script's expressions. Only the functions of its tables are known."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import pairwise

from explorer.algebra.errors import InputError
from explorer.formats.arithmetic import Arithmetic, constant
from explorer.formats.script.functions import Type, functions, iterator_steps
from explorer.formats.script.lexer import Language
from explorer.formats.script.syntax import Tree
from explorer.formats.script.values import (
    Array,
    Conditions,
    Operations,
    Thing,
    Unknown,
    conditions,
    entries,
    integer,
    known,
    number,
    polynomial,
    single,
    truth,
)
from explorer.formats.text.lexer import Source

Form = Callable[[Tree, Sequence[Tree]], Thing]
"""A function that gets its call and its arguments unevaluated."""

_CONSTANTS = {"true": True, "false": False, "True": True, "False": False}
_IRRATIONAL = {"Pi", "π", "pi", "E", "I", "Degree", "Infinity", "Inf", "inf", "GoldenRatio", "EulerGamma", "im"}
_TYPE = re.compile(r"Any|Int\w*|Float\w*|BigFloat|Real|Number|Rational|Vector|Matrix|Array|\w*Poly\w*")


class LoopExit(Exception):
    pass


class Evaluation:
    """One method for each kind of tree. Interpreter adds those that bind names."""

    def __init__(self, source: Source, language: Language) -> None:
        self.source = source
        self.language = language
        self.arithmetic = Arithmetic()
        self.on = Operations(self.arithmetic)
        self.scope: dict[str, Thing] = {}
        self.forms: dict[str, Form] = {}
        self.target = ""
        """The name being assigned, which a declaration such as sdpvar(3, 1) gives to its variables."""
        self.read: set[str] = set()
        self._functions = functions(self.on, language)
        self._procedures: set[str] = set()
        self._unshared: set[str] = set()
        self._sizes: list[int] = []
        self._hidden: dict[str, list[Thing]] = {}
        if language == "Wolfram":
            self.forms |= {"Sum": self._wolfram_loop, "Product": self._wolfram_loop, "Table": self._wolfram_loop}
            self.forms |= {"Do": self._wolfram_loop, "Subscript": self._subscript, "If": self._wolfram_if}

    def value(self, tree: Tree) -> Thing:
        self.arithmetic.spend(2)
        try:
            return getattr(self, "_" + tree.kind)(tree)
        except InputError as error:
            raise self.placed(error, tree.word.offset) from None

    def placed(self, error: InputError, offset: int) -> InputError:
        return error if error.line else self.source.error(error.reason, offset, type(error))

    def values(self, trees: Sequence[Tree]) -> list[Thing]:
        found = []
        for tree in trees:
            found += self._spread(tree.parts[0]) if tree.kind == "splat" else [self.value(tree)]
        return found

    def _spread(self, tree: Tree) -> list[Thing]:
        items = entries(self.value(tree))
        self.on.sized(len(items))
        return list(map(known, items))

    def assign(self, name: str, thing: Thing) -> None:
        self._unshared.discard(name)
        self.read.discard(name)
        self.scope[name] = thing

    @contextmanager
    def bound(self, names: Mapping[str, Thing]) -> Iterator[None]:
        """Local names, which hide the outer ones for a while."""
        for name, thing in names.items():
            self._hidden.setdefault(name, []).append(self.scope.get(name))
            self._restore(name, thing)
        try:
            yield
        finally:
            for name in names:
                self._restore(name, self._hidden[name].pop())
                if not self._hidden[name]:
                    del self._hidden[name]

    def _restore(self, name: str, thing: Thing) -> None:
        self._unshared.discard(name)
        self.scope[name] = thing
        if thing is None:
            del self.scope[name]

    def _number(self, tree: Tree) -> Thing:
        return self.arithmetic.number(tree.word.text.replace("_", "").replace("f", "e"))

    def _string(self, tree: Tree) -> Thing:
        return tree.word.text.strip("\"'")

    def _name(self, tree: Tree) -> Thing:
        name = tree.word.text
        if (thing := self.scope.get(name)) is not None:
            self._unshared.discard(name)
            self.read.add(name)
            return self.value(thing) if isinstance(thing, Tree) else known(thing)
        if name == "end" and self._sizes:
            return constant(self._sizes[-1])
        if name in ("break", "continue") and self.language != "Wolfram":
            raise LoopExit(name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in self._functions and name not in self._procedures:
            return self._functions[name]
        if name in _IRRATIONAL:
            raise InputError(f"{name} is not a rational number.")
        if self.language == "Wolfram":
            return self.arithmetic.variable(name)
        if self.language == "MATLAB" and name in self.forms:
            return self.forms[name](tree, [])
        if self.language == "Julia" and _TYPE.fullmatch(name):
            return Type()
        raise InputError(f"{name[:40]} is not defined by any statement that is understood.")

    def _group(self, tree: Tree) -> Thing:
        return self.value(tree.parts[0])

    def _list(self, tree: Tree) -> Thing:
        return Array(self.values(tree.parts))

    def _matrix(self, tree: Tree) -> Thing:
        return self.on.joined([self.on.joined(self.values(row.parts), side_by_side=True) for row in tree.parts], False)

    def _unary(self, tree: Tree) -> Thing:
        thing = self.value(tree.parts[0])
        return (
            not truth(thing) if tree.word.kind == "!" else self.on.total([thing], [1 if tree.word.kind == "+" else -1])
        )

    def _sum(self, tree: Tree) -> Thing:
        things = [self.value(part) for part in tree.parts]
        signs = [1] + [1 if sign.kind == "+" else -1 for sign in tree.signs]
        if self.language == "MATLAB" and -1 not in signs and any(isinstance(thing, Conditions) for thing in things):
            return conditions(Array(things), self.arithmetic)
        return self.on.total(things, signs)

    def _product(self, tree: Tree) -> Thing:
        result = self.value(tree.parts[0])
        for sign, part in zip(tree.signs, tree.parts[1:], strict=True):
            other = self.value(part)
            try:
                result = self._operated(result, sign.kind, other)
            except InputError as error:
                raise self.placed(error, sign.offset) from None
        return result

    def _operated(self, a: Thing, sign: str, b: Thing) -> Thing:
        if type(a) is dict and type(b) is dict and sign in ("*", "^"):
            return self.arithmetic.multiply(a, b) if sign == "*" else self.arithmetic.power(a, b)
        if sign in ("+", "-"):
            return self.on.total([a, b], [1, 1 if sign == "+" else -1])
        if sign in (".", "⋅"):
            return self._functions["Dot" if sign == "." else "dot"](a, b)
        if sign in ("÷", "%"):
            quotient = self._functions["div"](a, b)
            return quotient if sign == "÷" else self._operated(a, "-", self._operated(quotient, "*", b))
        if sign[0] == "." or self.language == "Wolfram":
            return self.on.entrywise(sign[-1], a, b)
        if sign == "*":
            return self.on.times(a, b)
        return self.on.entrywise(sign[0], polynomial(a) if sign == "^" else a, polynomial(b))

    def _compare(self, tree: Tree) -> Thing:
        if [sign.kind for sign in tree.signs] == ["in"] and "in" in self.forms:
            return self.forms["in"](tree, tree.parts)
        if "in" in [sign.kind for sign in tree.signs]:
            raise InputError("'in' is not understood here.")
        things = [self.value(part) for part in tree.parts]
        for thing, sign in zip(things, [tree.signs[0], *tree.signs], strict=True):
            is_square = isinstance(thing, Array) and thing.rows == thing.columns > 1
            if is_square and sign.text[0] not in ".=":
                raise InputError("An inequality on a square matrix can mean 'semidefinite', which is not supported.")
        links = [self.on.compared(a, sign.kind, b) for (a, b), sign in zip(pairwise(things), tree.signs, strict=True)]
        return conditions(Array(links), self.arithmetic)

    def _logic(self, tree: Tree) -> Thing:
        if tree.signs[0].kind == "||":
            return any(truth(self.value(part)) for part in tree.parts)
        found = []
        for part in tree.parts:
            found.append(self.value(part))
            if part.kind == "group" and part.parts[0].kind == "assign":
                found[-1] = True
            is_test = isinstance(found[-1], Conditions) and all(not any(row) for _, row in found[-1].rows)
            if found[-1] is False or (is_test and not truth(found[-1])):
                return False
        return conditions(Array(found), self.arithmetic)

    def _range(self, tree: Tree) -> Thing:
        if len(tree.parts) == 2 and tree.parts[1].kind == "string":
            # YALMIP names a constraint so: (x >= 0):'sign'.
            return conditions(self.value(tree.parts[0]), self.arithmetic)
        first, *step, last = (number(self.value(part)) for part in tree.parts)
        if len(step) > 1:
            raise InputError("A range has a start, a step and an end.")
        items = self.on.numbers(first, step[0] if step else 1, last)
        return Array(list(items), len(items) if self.language == "MATLAB" and items else 1)

    def _transpose(self, tree: Tree) -> Thing:
        return single(self._functions["transpose"](self.value(tree.parts[0])))

    def _type(self, _: Tree) -> Thing:
        return Type()

    def _refused(self, tree: Tree) -> Thing:
        raise InputError(f"'{tree.word.text[:40]}' is not understood here.")

    _pair = _splat = _all = _refused

    def _field(self, tree: Tree) -> Thing:
        known(self.scope.get(tree.parts[0].name))
        return Type() if self.language == "Julia" and _TYPE.fullmatch(tree.word.text) else self._refused(tree)

    def _if(self, tree: Tree) -> Thing:
        return self.value(tree.parts[1 if truth(self.value(tree.parts[0])) else 2])

    def _wolfram_if(self, call: Tree, arguments: Sequence[Tree]) -> Thing:
        return self._if(Tree("if", call.word, list(arguments))) if len(arguments) == 3 else self._refused(call)

    def _wolfram_loop(self, call: Tree, arguments: Sequence[Tree]) -> Thing:
        if len(arguments) < 2 or arguments[1].kind != "list" or len(arguments[1].parts) < 2:
            raise InputError(f"{call.word.text} is understood with an iterator such as {{i, 1, n}}.")
        body, (counter, *limits), more = arguments[0], arguments[1].parts, arguments[2:]
        given = self.values(limits)
        found = []
        for item in given[0].items if isinstance(given[0], Array) else self.on.numbers(*iterator_steps(given)):
            with self.bound({counter.name: item}):
                found.append(self._wolfram_loop(call, [body, *more]) if more else self.value(body))
        fold = {"Sum": "Plus", "Product": "Times"}.get(call.word.text)
        return self._functions[fold](*found) if fold else Array(found)

    def _subscript(self, call: Tree, arguments: Sequence[Tree]) -> Thing:
        if len(arguments) < 2 or not arguments[0].name or arguments[0].name in self.scope:
            return self._refused(call)
        return self._indexed_symbol(arguments[0].name, *self.values(arguments[1:]))

    def _indexed_symbol(self, name: str, *indices: Thing) -> Thing:
        if min(numbers := list(map(integer, indices))) < 0:
            raise InputError(f"An index of {name} is negative.")
        return self.arithmetic.variable(f"{name}[{','.join(map(str, numbers))}]")

    def _call(self, tree: Tree) -> Thing:
        head, *arguments = tree.parts
        name = head.word.text if head.kind in ("name", "field") else ""
        is_free = bool(name) and (name not in self.scope or head.kind == "field") and name not in self._procedures
        if is_free and name in self.forms:
            return self.forms[name](tree, arguments)
        if (
            is_free
            and self.language == "Wolfram"
            and name not in self._functions
            and (name[0].islower() or len(name) == 1)
        ):
            if not arguments or any(as_index.kind == "string" for as_index in arguments):
                return self._refused(tree)
            return self._indexed_symbol(name, *self._indices_of_symbol(tree))
        if name == "Array" and self.language == "Wolfram" and arguments and arguments[0].name not in (*self.scope, ""):
            return self._applied(
                tree,
                self._functions[name],
                [partial(self._indexed_symbol, arguments[0].name), *self.values(arguments[1:])],
            )
        if (
            name
            and (is_free or name in self._procedures)
            and (name not in self._functions or not is_free)
            and not _TYPE.fullmatch(name)
        ):
            raise self.source.error(
                f"The function {name[:40]} is not understood, and could change the problem.", head.word.offset
            )
        function = self.value(head)
        if isinstance(function, Type) and arguments and arguments[0].name == "undef":
            unset = Unknown(self.source.error("An entry of this array is never assigned.", tree.word.offset))
            return self._applied(tree, self._functions["fill"], [unset, *self.values(arguments[1:])])
        if isinstance(function, Type) and len(arguments) < 2:
            return self.value(arguments[0]) if arguments else Array([])
        if callable(function):
            return self._applied(tree, function, self.values(arguments))
        if self.language != "MATLAB":
            raise InputError(f"{name or 'This'} is no function. For a product, write *.")
        return self._selected(function, arguments)

    def _indices_of_symbol(self, tree: Tree) -> list[Thing]:
        things = self.values(tree.parts[1:])
        if not all(isinstance(thing, dict) and not any(thing) for thing in things):
            raise InputError(f"The function {tree.word.text[:40]} is not defined.")
        return things

    def apply(self, call: Tree, name: str, things: list[Thing]) -> Thing:
        return self._applied(call, self._functions[name], things)

    def _applied(self, call: Tree, function: Thing, things: list[Thing]) -> Thing:
        try:
            return function(*things)
        except TypeError:
            raise InputError(f"{call.word.text[:40]} is not understood with these arguments.") from None

    def _each(self, tree: Tree) -> Thing:
        return self._applied(tree, self.on.each, self.values(tree.parts))

    def _index(self, tree: Tree) -> Thing:
        thing = self.value(tree.parts[0])
        if isinstance(thing, Type) or tree.parts[0].name in ("Float64", "Int", "BigFloat", "Rational"):
            is_generated = [part.kind for part in tree.parts[1:]] == ["generator"]
            return self.value(tree.parts[1]) if is_generated else Array(self.values(tree.parts[1:]))
        if self.language == "Wolfram":
            for index in self.values(tree.parts[1:]):
                if not isinstance(thing, Array):
                    raise InputError("Only a part of a list is understood.")
                thing = self.on.indexed(thing, [constant(integer(index))])
            return thing
        return self._selected(thing, tree.parts[1:])

    def _selected(self, thing: Thing, trees: Sequence[Tree]) -> Thing:
        indices = self._indices(thing, trees)
        if type(thing) is Array and len(indices) == 1 and type(indices[0]) is dict:
            position = integer(indices[0])
            if 1 <= position <= len(thing.items):
                return known(thing.items[position - 1])
        result = self.on.indexed(thing, indices)
        is_column = [tree.kind for tree in trees] == ["all"] or (
            self.language == "Julia" and sum(isinstance(index, Array) for index in indices) == 1
        )
        return Array(result.items) if is_column else result

    def _indices(self, thing: Thing, trees: Sequence[Tree]) -> list[Thing]:
        array = thing if isinstance(thing, Array) else Array([thing])
        indices = []
        for position, tree in enumerate(trees):
            size = len(array.items) if len(trees) == 1 else array.columns if position else array.rows
            self._sizes.append(size)
            try:
                indices.append(Array(list(self.on.numbers(1, 1, size))) if tree.kind == "all" else self.value(tree))
            finally:
                self._sizes.pop()
        return indices
