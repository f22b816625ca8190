"""Follows MATLAB's statements: assignments, calls, loops, and what is written in brackets and braces.

A method `on_<rule>` returns the value of a node of matlab.lark, and a thing is any such value. Code is said to act if
it could change or solve the problem. What cannot act may be passed over, and its value is then an Unknown. See
interpreter.py.
"""

import re
from collections.abc import Sequence
from functools import partial

from explorer.algebra.errors import InputError
from explorer.formats.script.interpreter import COPIES_PER_STEP, Function
from explorer.formats.script.matlab_base import Cell, MatlabBase, Matrix, grid, unpacked
from explorer.formats.script.models import is_variable
from explorer.formats.script.syntax import Node
from explorer.formats.script.values import Conditions, Grid, Thing, Unknown, exact, expect, has_variable, scalar

_FUNCTION = re.compile(r"(?m)^[ \t]*function[ \t]+(?:(?:\w+|\[[\w ,~]*\])[ \t]*=[ \t]*)?(\w+)")
_CONTINUED_SUM = re.compile(r"[ \t]*\.\.\..*\n[ \t]*[-+]")
_DISPUTED_CONTINUATION = re.compile(r"\s[-+]\.\.\.|[^; \t][ \t]*\.\.\..*\n[ \t]*[%#]")


def _index_text(index: Thing) -> str:
    """Returns the constant term of a counter's value, or else the index as it was typed."""
    if hasattr(index, "terms"):
        return str(index.terms.get((), 0))
    return str(index)


class Matlab(MatlabBase):
    """The interpreter of the language itself. MatlabToolboxes adds the modelling tools."""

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
        """The functions that the file defines. They are not read, so a call of one is refused."""
        self.library = self.functions()
        self.on_either, self.on_command = self.on_both, self.on_call  # type: ignore[method-assign]
        self.operations |= {"transpose": self.transpose, "range": self.colon_range, "comparison": self.compare}
        self.operations["not"] = partial(self.each, lambda item: not self.truth(item))

    def follow(self, statement: list[Thing]) -> None:
        """Runs one top-level statement.

        It skips a function's definition, and the header and `end` of a file that is one function.
        """
        if statement[0] != "function" and not (statement == ["end"] and self._own_functions):
            super().follow(statement)

    def name_acts(self, name: str) -> bool:
        """Whether using this name could act.

        Any function of the file could, since a nested function shares the names of the one around it.
        """
        return name in self._own_functions or super().name_acts(name)

    def on_both(self, node: Node) -> bool:
        """Returns a && b, or for a node of the kind `either` a || b. Both stop once the answer is known."""
        answers = (self.truth(scalar(self.value(part))) for part in node.parts)
        if node.kind == "both":
            return all(answers)
        return any(answers)

    def on_two_powers(self, node: Node) -> Thing:
        """Returns a^-b^c, which is (a^-b)^c.

        A third power, as in 2^-1^-2^3, is refused, since MATLAB and Octave can group it differently.
        """
        if node.parts[0].kind in ("product", "transpose"):
            raise InputError("A chain of powers with a signed exponent needs brackets.")
        return self.on_product(node)

    def on_matrix(self, node: Node) -> Thing:
        """Returns what stands in square brackets: a matrix, or a list of constraints."""
        rows = [self.compute(self.join, 1, *self._values(self._entries(row))) for row in node.parts]
        result = rows[0] if len(rows) == 1 else self.compute(self.join, 0, *rows)
        if not isinstance(result, Conditions) and _DISPUTED_CONTINUATION.search(self.modeller.text_of(node)):
            raise InputError("MATLAB and Octave differ on '...' between brackets, after a sign or before a comment.")
        return result

    def _entries(self, row: Node) -> list[Node]:
        """Returns the entries of a row in brackets.

        A line `+x >= 0` after `...` is joined to the polynomial before it, since a bare polynomial cannot be an entry
        beside a constraint.
        """
        entries = row.parts[-1:]
        for entry in row.parts[-2::-1]:
            is_cut = entries[-1].kind == "comparison" and _CONTINUED_SUM.match(self.source.text, entry.edge(-1).end_pos)
            if is_cut and entry.kind in ("sum", "product") and has_variable(self.value(entry)):
                first, *rest = entries.pop().children
                entry = Node("comparison", [Node("sum", [entry, "+", first]), *rest])
            entries.append(entry)
        return entries[::-1]

    def on_cell(self, node: Node) -> Thing:
        """Returns the cell array in braces."""
        rows = [self._values(row.parts) for row in node.parts]
        if any(isinstance(thing, Cell) and not thing.items for row in rows for thing in row):
            # Whether it stays an entry depends on the interpreter.
            self.refuse(node)
        return self.join(0, *[Cell(row, (1, len(row))) for row in rows] or [Cell([], (0, 0))])

    def _values(self, nodes: Sequence[Node]) -> list[Thing]:
        """Returns the values of arguments or entries, where c{:} stands for all of the contents."""
        found = []
        for node in nodes:
            if node.kind == "contents":
                found += self._contents(node)
            else:
                found.append(self.attempt(node))
        self.algebra.spend(sum(len(thing.items) // COPIES_PER_STEP for thing in found if isinstance(thing, Grid)))
        return found

    def _contents(self, node: Node) -> list[Thing]:
        """Returns all the values that c{indices} stands for."""
        cell = expect(Cell, self.value(node.parts[0]), "A cell array")
        return self.select(cell, *self.indices(cell, node.parts[1:])).items

    def on_contents(self, node: Node) -> Thing:
        """Returns c{indices} where it must be one value."""
        things = self._contents(node)
        if len(things) != 1:
            self.refuse(node)
        return things[0]

    def on_name(self, node: Node) -> Thing:
        """Returns the name's value. A name that has none is a call without arguments."""
        if node.name in self.globals:
            self.unused.pop(node.name, None)
            return self.globals[node.name]
        if node.name == "end":
            return exact(self.ends[-1])
        return self.on_call(Node("call", [node]))

    def on_call(self, node: Node, wants_all: bool = False) -> Thing:
        """Returns the value of a(…), which calls a function or indexes an array, or of a command such as `syms x`.

        Of a function's several results it returns the first, or with `wants_all` a list of them.
        """
        (head, *nodes), name = node.parts, node.parts[0].name
        if not name or name in self.globals:
            if node.kind == "command":
                self.refuse(node)
            thing = self.value(head)
            if isinstance(thing, Function):
                return thing(*self._values(nodes))
            return self.compute(self.select, thing, *self.indices(thing, nodes))
        if name in self._own_functions or not (name in self.harmless or name in self.tools or name in self.library):
            self.refuse(head)
        if name in self.harmless:
            return self.pass_over(node, nodes)
        things = self._values(nodes)
        if name in self.tools:
            result = self.tools[name](name, *things)
        else:
            result = self.compute(self.library[name], *things)
        if wants_all and name == "size" and isinstance(result, Matrix):
            return result.items
        if not wants_all and isinstance(result, list):
            return result[0]
        return result

    def on_results(self, node: Node) -> Thing:
        """Returns all results of the call in [a, b] = f(…)."""
        return self.on_call(node, wants_all=True)

    def on_lambda(self, node: Node) -> Thing:
        """Returns the function @(x) body, which keeps the values that the outer names have now."""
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
        """Gives the name a value. Only its first value is named after it, since a name such as F collects many."""
        if name in self.globals:
            self.modeller.label(name, None)
        else:
            self.modeller.label(name, thing)
        self.globals[name] = self.unused[name] = thing

    def on_assign(self, node: Node) -> None:
        """Follows `a = …` or `[a, b] = …`."""
        target, source = node.parts
        targets = [target]
        if target.kind == "matrix":
            targets = [part for row in target.parts for part in row.parts]
        indices = [self.globals.get(part.name) or part.edge() for part in targets[0].parts[1:]]
        # In x(2, 1) = sdpvar(1), the new variable is called x2_1.
        self.target = targets[0].edge() + "_".join(filter(str.isdigit, map(_index_text, indices)))
        if target.kind == "call" and target.edge() not in self.globals and indices and all(map(is_variable, indices)):
            # A symbolic function f(x, y) cannot be called, but can be the objective.
            self.unused[target.edge()], self.globals[target.edge()] = self.value(source), self.pass_over(target)
            return
        if len(targets) > 1 and source.kind == "call":
            result = self.attempt(Node("results", source.children))
        else:
            result = self.assigned(node)
        if isinstance(result, list):
            things = result
        elif type(result) is Unknown:
            things = [result] * len(targets)
        else:
            things = [result] + [None] * len(targets)
        for part, thing in zip(targets, things[: len(targets)], strict=True):
            self._store(part, thing)

    def _store(self, target: Node, thing: Thing) -> None:
        """Stores the thing in a target: a name, a field, or entries. The name gets a changed copy of its value."""
        name, held = str(target.edge()), self.globals.get(target.edge())
        if target.kind == "field" and {part.kind for part in target.walk()} == {"field", "name"}:
            # A struct serves only as settings, and is kept as a flat dictionary.
            key = self.modeller.text_of(target).partition(".")[2]
            thing = self.compute(lambda struct: expect(dict, struct, "A struct") | {key: thing}, held or {})
        elif target.kind in ("call", "contents") and target.parts[0].name:
            kind: type[Grid] = Matrix
            if target.kind == "contents":
                kind, thing = Cell, Cell([thing], (1, 1))
            if held is None or getattr(held, "shape", ()) == (0, 0):
                held = kind([], (0, 0))
            thing = self.compute(self.with_entries, held, thing, *self.indices(held, target.parts[1:]))
        elif target.kind in ("field", "call", "contents") and name.isidentifier() and not self.could_act(target):
            thing = Unknown(self.error(f"An assignment to {self.quote(target)} is not understood.", target))
        elif target.kind not in ("name", "ignored"):
            self.refuse(target)
        if target.kind != "ignored":
            self.assign(name, thing)

    def on_for(self, node: Node) -> None:
        """Runs a loop. The counter takes each column of the array, and outlives the loop."""
        (counter, source), body = node.parts[0].parts, node.parts[1]
        held = grid(self.value(source), Grid)
        if not held.items and held.shape[1]:
            self.refuse(source)
        height, width = held.shape

        def run(j: int) -> None:
            self.globals[counter.name] = unpacked(type(held)(held.items[j * height : (j + 1) * height], (height, 1)))
            self.value(body)

        self.globals[counter.name] = self.pass_over(counter)
        self.repeat(range(width), run)
