"""Follows a script's statements: assignments, loops and definitions, and what may be passed over."""

from __future__ import annotations

import re
from collections.abc import Generator, Sequence
from functools import partial

from explorer.algebra.errors import InputError, LimitError
from explorer.formats.arithmetic import constant
from explorer.formats.script.evaluation import Evaluation, LoopExit
from explorer.formats.script.lexer import Language, Word
from explorer.formats.script.syntax import TRANSPARENT_MACROS, Tree
from explorer.formats.script.values import (
    Array,
    Model,
    Outputs,
    Thing,
    Unknown,
    entries,
    integer,
    known,
    single,
    truth,
)
from explorer.formats.text.lexer import Source

_HARMLESS = re.compile(
    r"using|import|export|print(?:ln)?|@printf|@show|@info|@test|@assert|s?display|disp|show|fprintf|pkg|activate|add"
    r"|instantiate|clc|close|format|echo|tic|toc|pause|warning|addpath|figure|hold|rng|seed!|yalmip|mset|set_silent"
    r"|set_(?:optimizer_)?attributes?|set_optimizer|set_time_limit_sec|set_start_value|setpolymodule!|assign"
    r"|Print|Plot\w*|ContourPlot|RegionPlot|Needs"
)
_RUNS_CODE = re.compile(
    r"include|eval\w*|feval|load|run|assignin|cellfun|Get|ToExpression|Module|Block|With|.*!|@.*|break|continue|return"
)
_ZERO = Tree("number", Word("NUMBER", "0", 0, is_spaced=False))


class Interpreter(Evaluation):
    def __init__(self, source: Source, language: Language) -> None:
        super().__init__(source, language)
        self.solving: Sequence[str] = ()
        self.passed_over: list[InputError] = []
        self._is_impure = False

    def run(self, statement: Tree) -> Thing:
        """What is not understood is passed over only if it cannot change anything but the names it assigns."""
        head = statement.word.text if statement.kind in ("call", "macro", "name") else ""
        head = statement.parts[0].word.text if statement.kind == "call" else head
        if _HARMLESS.fullmatch(head) and head not in self.scope and head not in self._procedures:
            arguments = statement.parts[statement.kind == "call" :]
            self.values([argument for argument in arguments if self._has_effects(argument, by_models=False)])
            return None
        if statement.kind in ("unary", "sum") and statement.word.kind in ("+", "-") and self.scope:
            reason = (
                "A line that starts with a sign does not continue the line above. Move the sign to the end of that."
            )
            raise self.source.error(reason, statement.word.offset)
        try:
            return self.value(statement)
        except LimitError:
            raise
        except InputError as error:
            if statement.kind != "assign" or self._has_effects(statement.parts[1]):
                if statement.kind in ("assign", "block", "for", "if") or not self._is_inert(statement):
                    raise
                return None
            for target in _targets(statement.parts[0]):
                if self.language == "Julia" and not target.name and isinstance(self.scope.get(_base(target)), Array):
                    raise
                self.assign(_base(target), Unknown(error))
            self.passed_over.append(error)
            return None

    def run_outermost(self, statement: Tree) -> Thing:
        try:
            return self.run(statement)
        except LoopExit as jump:
            raise self.source.error(f"'{jump}' stands outside a loop.", statement.word.offset) from None

    def _has_effects(self, root: Tree, by_models: bool = True) -> bool:
        for tree in root.walk():
            self.arithmetic.spend(1)
            word = tree.word.text
            if tree.kind in ("name", "field", "macro") and not _HARMLESS.fullmatch(word):
                held = self.scope.get(word)
                if word in self._procedures or (held is None and (word in self.solving or _RUNS_CODE.fullmatch(word))):
                    return True
                if by_models and self.language == "Julia" and isinstance(held, Model):
                    return True
                if self._is_impure and isinstance(held, partial):
                    return True
            # Among the arguments of a Julia call, = names an option.
            names_options = self.language == "Julia" and tree.kind == "call"
            if tree.kind == "block" or (not names_options and any(part.kind == "assign" for part in tree.parts)):
                return True
        return root.kind == "assign"

    def _is_inert(self, statement: Tree) -> bool:
        """Whether it only looks at what is defined, as p(x => 1) does."""
        heads = [tree.parts[0] for tree in statement.walk() if tree.kind in ("call", "each")]
        names = [head.name for head in (*heads, *[statement] * (statement.kind == "name"))]
        is_known = all(isinstance(self.scope.get(name), dict | Array) or name in self._functions for name in names)
        return (is_known or statement.name in self.scope) and not self._has_effects(statement)

    def _block(self, tree: Tree) -> Thing:
        result = None
        for statement in tree.parts:
            result = self.run(statement)
        return result

    def _opaque(self, tree: Tree) -> None:
        self._procedures.add(tree.word.text)

    def iterations(self, loops: Sequence[Tree]) -> Generator[None, None, None]:
        """Yields once for each value of the counters, with the scope set."""
        if not loops:
            yield
            return
        counter, span = loops[0].parts
        thing = self.value(span)
        if self.language == "MATLAB" and isinstance(thing, Array) and thing.rows > 1:
            thing = Array([Array(thing.column(j)) for j in range(thing.columns)])
        # A MATLAB counter outlives its loop.
        local = {} if self.language == "MATLAB" else dict.fromkeys(map(_base, _targets(counter)))
        with self.bound(local):
            for item in entries(thing):
                self.arithmetic.spend(2)
                self._store(counter, item)
                yield from self.iterations(loops[1:])

    def _for(self, tree: Tree) -> Thing:
        rounds = self.iterations(tree.parts[1:])
        try:
            for _ in rounds:
                try:
                    self._block(tree.parts[0])
                except LoopExit as jump:
                    if jump.args == ("break",):
                        break
        finally:
            rounds.close()

    def _generator(self, tree: Tree) -> Thing:
        body, *clauses = tree.parts
        test = clauses.pop().parts[0] if clauses[-1].kind == "filter" else None
        # After one `for`, the first counter runs fastest, and two counters make a matrix.
        loops = [loop for grid in clauses for loop in reversed(grid.parts)]
        items = [self.value(body) for _ in self.iterations(loops) if not test or truth(self.value(test))]
        is_matrix = len(clauses) == 1 and len(loops) == 2 and not test and items
        return Array(items, len(entries(self.value(loops[0].parts[1]))) if is_matrix else 1)

    def _lambda(self, tree: Tree) -> Thing:
        return self._function(_targets(tree.parts[0]), tree.parts[1])

    def _function(self, parameters: Sequence[Tree], body: Tree) -> Thing:
        names = [parameter.name for parameter in parameters]
        if not all(name and (self.language != "Wolfram" or name.endswith("_")) for name in names):
            raise InputError("This definition is not understood: its arguments must be plain names.")
        names = [name.removesuffix("_") if self.language == "Wolfram" else name for name in names]
        used = {tree.name for tree in body.walk()} - {*names, ""}
        # MATLAB keeps the values that the outer names have now. Julia keeps local ones, and looks globals up later.
        kept = self.scope.keys() if self.language == "MATLAB" else self._hidden.keys() & self.scope.keys()
        self._unshared.clear()
        self._is_impure |= self._has_effects(body)
        return partial(self._called, names, body, {name: self.scope[name] for name in used & kept})

    def _called(self, names: list[str], body: Tree, captured: dict[str, Thing], *things: Thing) -> Thing:
        if len(things) != len(names):
            raise TypeError
        globals_ = {name: outer[0] for name, outer in self._hidden.items()} if self.language == "Julia" else {}
        with self.bound(globals_ | captured | dict(zip(names, things, strict=True))):
            return self.value(body)

    def _macro(self, tree: Tree) -> Thing:
        name = tree.word.text
        if name in TRANSPARENT_MACROS and len(tree.parts) == 1:
            result = self.run(tree.parts[0])
            return (
                result if name not in ("@elapsed", "@timed") else Unknown(InputError(f"{name} is not a number here."))
            )
        return self.forms[name](tree, tree.parts) if name in self.forms else self._refused(tree)

    def _assign(self, tree: Tree) -> Thing:
        (target, source), sign = tree.parts, tree.word.kind
        if self.language == "Wolfram" and self.arithmetic.knows(target.name):
            raise InputError(f"{target.name} is assigned after its use as a variable.")
        if target.kind == "call" and self.language != "MATLAB":
            # Without the colon, the Wolfram Language would put in other names' values before the arguments.
            is_early = (
                self.language == "Wolfram" and sign == "=" and any(part.name in self.scope for part in source.walk())
            )
            if not target.parts[0].name or sign not in ("=", ":=") or is_early:
                return self._refused(tree)
            return self.assign(_base(target), self._function(target.parts[1:], source))
        if sign == ":=" and target.name:
            return self.assign(target.name, source)
        is_polynomial = type(self.scope.get(target.name)) is dict
        if is_polynomial and sign == "=" and source.kind == "sum" and source.parts[0].name == target.name:
            rest = Tree("sum", source.word, [_ZERO, *source.parts[1:]], source.signs)
            return self._accumulate(target, "+", self.value(rest))
        if is_polynomial and sign in ("+=", "-="):
            return self._accumulate(target, sign[0], self.value(source))
        self.target = self._spelled(_targets(target)[0]) if _targets(target) else ""
        thing = self.value(source) if sign == "=" else self._operated(self.value(target), sign[0], self.value(source))
        self._store(target, thing)
        return thing

    def _spelled(self, target: Tree) -> str:
        """x3 for x{i}, where i is 3."""
        indices = [self.scope.get(part.name) if part.name else part.word.text for part in target.parts[1:]]
        numbers = [str(index.get((), 0)) if isinstance(index, dict) else str(index) for index in indices]
        return _base(target) + "_".join(filter(str.isdigit, numbers))

    def _accumulate(self, target: Tree, sign: str, addend: Thing) -> None:
        """In place, or a loop that adds n terms would copy n² of them."""
        name = target.name
        if not isinstance(addend, dict) or not isinstance(self.scope[name], dict):
            return self.assign(name, self._operated(self.value(target), sign, addend))
        if name not in self._unshared:
            self.assign(name, self.arithmetic.add([(1, self.scope[name])]))
            self._unshared.add(name)
        return self.arithmetic.add_to(self.scope[name], addend if sign == "+" else self.arithmetic.subtract({}, addend))

    def _store(self, target: Tree, thing: Thing) -> None:
        if isinstance(thing, Outputs):
            thing = Array(thing.items) if len(_targets(target)) > 1 else thing.items[0]
        if target.name:
            self.assign(
                target.name, Unknown(InputError(f"{target.name} has no value here.")) if thing is None else thing
            )
        elif target.kind in ("list", "matrix", "group"):
            targets = _targets(target)
            things = [thing] if len(targets) == 1 and target.kind != "list" else entries(thing)
            if len(things) < len(targets):
                raise InputError("There are fewer values here than names.")
            for part, item in zip(targets, things, strict=False):
                self._store(part, item)
        elif target.kind in ("index", "call") and target.parts[0].name:
            self._store_entries(target.parts[0].name, target.parts[1:], thing)
        else:
            self._refused(target)

    def _store_entries(self, name: str, trees: Sequence[Tree], thing: Thing) -> None:
        held = known(self.scope.get(name, Array([]) if self.language == "MATLAB" else None))
        if self.language != "MATLAB" and not isinstance(held, Array):
            raise InputError(f"{name} is no array.")
        indices = self._indices(held, trees)
        array = held
        if self.language != "Julia":
            array = Array(list(entries(held)), getattr(held, "columns", 1))
            self.arithmetic.spend(len(array.items) // 50)
        if self.language == "MATLAB" and len(indices) == 1 and array.is_vector:
            is_row = array.rows <= 1
            array.items += [{}] * self.on.sized(max(map(integer, entries(indices[0])), default=0) - len(array.items))
            array.columns = len(array.items) if is_row and array.items else 1
        if self.language == "MATLAB" and len(indices) == 2 and array.columns == 1 and indices[1] == constant(1):
            array.items += [{}] * self.on.sized(max(map(integer, entries(indices[0])), default=0) - len(array.items))
        positions = self.on.positions(array, indices)
        if self.language == "MATLAB" and isinstance(thing, Array) and not thing.items:
            raise InputError("Deleting entries is not understood.")
        is_block = any(isinstance(index, Array) for index in indices)
        things = (
            entries(thing)
            if is_block and len(entries(thing)) > 1
            else [single(thing) if is_block else thing] * len(positions)
        )
        if len(things) != len(positions):
            raise InputError("The two sides of this assignment differ in size.")
        for position, item in zip(positions, things, strict=True):
            array.items[position] = item
        self.assign(name, array)


def _targets(tree: Tree) -> list[Tree]:
    if tree.kind in ("list", "matrix", "row", "group"):
        return [target for part in tree.parts for target in _targets(part)]
    return [tree]


def _base(target: Tree) -> str:
    """x for x[1].a"""
    while target.parts:
        target = target.parts[0]
    return target.word.text
