"""What the interpreters of Julia, MATLAB and the Wolfram Language share.

An interpreter walks a script's syntax tree. For each rule of its grammar, a method `on_<rule>` takes the node and
returns its value, which is called a thing: a polynomial, an array, a function and so on (see values.py).

Scripts often compute or print values on the side that the problem never uses. So code that is not understood need not
stop the reading. It is said to act if running it could change or solve the problem, as an assignment or a call of
`push!` can. Code that is not understood and could act is refused at once. Otherwise its value is an Unknown, which
carries the error, and that error is raised only if the problem comes to depend on the value.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import NoReturn

from explorer.algebra.errors import InputError, LimitError
from explorer.formats.arithmetic import Value
from explorer.formats.script.models import Modeller
from explorer.formats.script.syntax import Node, parse
from explorer.formats.script.values import Algebra, Grid, Scalar, Thing, Unknown, decide, exact, expect, number, scalar
from explorer.formats.text.lexer import Source

_FAILURES = (TypeError, ValueError, LookupError, ArithmeticError)
"""What is raised when an operation does not fit its arguments: by our own checks (InputError is a ValueError), by a
function's signature, by an unpacking, or by NumPy's check of shapes."""
COPIES_PER_STEP = 20
"""Copying this many entries counts as one step against the limit on work."""
_LONGEST_QUOTE = 40


class ControlTransfer(Exception):
    """Raised for `break`, `continue` or `return`. Its arguments are that word and the value that is returned."""


@dataclass(eq=False)
class Function:
    """A function that the script defines. `run` takes a list of pairs: a parameter's node and its argument."""

    parameters: list[Node]
    run: Callable[..., Thing]
    could_act: Callable[[], bool] = lambda: True
    """Whether a call could change or solve the problem."""

    def __call__(self, *things: Thing) -> Thing:
        return self.run(list(zip(self.parameters, things, strict=True)))


def table(spelled: dict[str, Thing]) -> dict[str, Thing]:
    """Returns a dictionary of functions by name, from one in which a key may list several names, parted by spaces."""
    return {name: function for names, function in spelled.items() for name in names.split()}


def _sign(operator: str) -> int:
    """Returns −1 for a minus sign, dotted or not, and 1 for a plus sign or none."""
    return -1 if "-" in operator else 1


class Interpreter:
    """Follows the statements of one script. A subclass for each language supplies the attributes listed here."""

    LANGUAGE: str
    SOLVING: tuple[str, ...]
    """The functions that solve a problem."""
    HARMLESS: str
    """The names, parted by spaces, that neither solve nor change anything. They are passed over, and not computed."""
    ACTING: re.Pattern[str]
    """Matches the functions that change a value, run other code, or solve a kind of problem that is not read."""
    library: dict[str, Thing]
    """The language's own functions and constants. A function is called with the values of its arguments."""
    tools: dict[str, Thing]
    """The functions of its packages, and its macros. Each is called with its own name, and then with the values of its
    arguments or, for a macro or a Wolfram form such as Sum, their nodes."""
    operate: Callable[[str, Thing, Thing], Thing]
    """Applies a binary operator, such as `*` or `.^`, to two values."""
    prepare: Callable[[], None]
    """Sets up `library`, `tools` and the subclass's own state."""

    def __init__(self, source: Source) -> None:
        self.source, self.algebra = source, Algebra()
        self.modeller = Modeller(source, self.algebra)
        self.harmless = set(self.HARMLESS.split())
        self.globals: dict[str, Thing] = {}
        self.unused: dict[str, Thing] = {}
        """The global values that nothing has read. Without a solving call, the objective is among them."""
        self.ends: list[int] = []
        """What `end` stands for, in each index that is being read."""
        self.operations: dict[str, Thing] = {"not": lambda thing: not self.truth(thing), "group": lambda thing: thing}
        """For the rules that need no method of their own: a function of the values of the node's parts."""
        self.operations["colon"] = lambda: Grid(
            self.algebra.progression(exact(1), exact(self.ends[-1])), (self.ends[-1],)
        )
        self.on_numbers: dict[str, Thing] = {
            "mod": self.algebra.remainder,
            "abs": self._absolute,
            "floor": lambda a: exact(decide(math.floor, a)),
            "ceil": lambda a: exact(decide(math.ceil, a)),
            "min": lambda *things: min(things, key=number),
            "max": lambda *things: max(things, key=number),
            "prod": lambda *things: reduce(partial(self.operate, "*"), things, exact(1)),
            "degree": lambda a: exact(max(map(len, scalar(a).terms), default=0)),
        }
        """The functions of single numbers or polynomials that the languages have in common."""
        self._previous: Node | None = None
        self._examined: set[int] = set()
        """The ids of the values that `gives_access` is looking into at present."""
        self._numbers: dict[str, tuple[Value, float | None]] = {}
        self.prepare()

    def _absolute(self, thing: Thing) -> Thing:
        sign = -1 if number(thing) < 0 else 1
        return self.algebra.combine("*", thing, exact(sign))

    def follow(self, statement: list[Thing]) -> None:
        """Parses and runs one top-level statement, given as its tokens. A solving call raises `models.Finished`."""
        node = parse(self.source, self.LANGUAGE, statement)
        try:
            thing, self._previous = self.on_block(Node("block", [node]), self._previous), node
        except ControlTransfer as jump:
            raise self.error(f"'{jump.args[0]}' is not understood here.", node) from None
        if node.kind not in ("assign", "declaration", "macro") and not isinstance(thing, Unknown):
            self.unused[f"the expression on line {statement[0].line}"] = thing

    def value(self, node: Node) -> Thing:
        """Returns the node's value. A polynomial that has no place in the script yet gets this node as its place."""
        self.algebra.spend(2)
        outer, self.algebra.place = self.algebra.place, node
        try:
            thing = getattr(self, "on_" + node.kind, self._operate_on_parts)(node)
        except _FAILURES as error:
            raise self._placed(error) from None
        finally:
            self.algebra.place = outer
        if type(thing) is Scalar and thing.place is None:
            return Scalar(thing.terms, node, thing.double)
        return thing

    def attempt(self, node: Node) -> Thing:
        """Returns the node's value, or an Unknown if it is not understood and nothing in it could act.

        It serves for values that the problem may never need.
        """
        depth = len(self.ends)
        try:
            return self.value(node)
        except InputError as error:
            if isinstance(error, LimitError) or self.could_act(node):
                raise
            del self.ends[depth:]
            return Unknown(error)

    def could_act(self, node: Node) -> bool:
        """Whether running the node could change or solve the problem, by its text or by the values that it names."""
        self.algebra.spend(len(parts := node.walk()))
        return any(map(self.acts, parts))

    def acts(self, node: Node) -> bool:
        """Whether this node itself could change or solve the problem, whatever its parts do."""
        if node.kind == "string":
            # A string may name a function.
            return self.is_acting(node.edge().strip("'\""))
        if node.name:
            return self.name_acts(node.name)
        return node.kind in ("assign", "jump", "function", "command")

    def is_acting(self, name: str) -> bool:
        """Whether the function of this name, in the language or its packages, could change or solve the problem."""
        return name not in self.harmless and (name in self.SOLVING or bool(self.ACTING.fullmatch(name)))

    def name_acts(self, name: str) -> bool:
        """Whether using this name could change or solve the problem. The script may have given it a value."""
        if name in self.globals:
            return self.gives_access(self.globals[name])
        return self.is_acting(name)

    def gives_access(self, thing: Thing) -> bool:
        """Whether a function that is handed this could change the problem with it."""
        self.algebra.spend(1)
        if id(thing) in self._examined:
            # A function may call itself, and an array may hold itself.
            return False
        self._examined.add(id(thing))
        items = thing.items if isinstance(thing, Grid) else thing
        if isinstance(items, list | tuple):
            found = any(map(self.gives_access, items))
        else:
            found = self.is_handle(thing)
        self._examined.remove(id(thing))
        return found

    def is_handle(self, thing: Thing) -> bool:
        """Whether the problem could be changed through this single value, such as a function that assigns."""
        return isinstance(thing, Function) and thing.could_act()

    def operands(self, node: Node) -> list[Thing]:
        """Returns the values of the node's parts."""
        return list(map(self.value, node.parts))

    def _operate_on_parts(self, node: Node) -> Thing:
        """Returns the value of a node whose rule has no method: by its entry in `operations`, or else refuses it."""
        return self.compute(self.operations.get(node.kind) or self.refuse(node), *self.operands(node))

    def compute(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """Returns what a function without side effects gives, or an Unknown if it fails or an argument is Unknown.

        If an argument is itself a function, running that could have effects, so a failure is raised.
        """
        if any(map(callable, things)):
            return function(*things)
        for thing in things:
            if type(thing) is Unknown:
                return thing
        try:
            return function(*things)
        except LimitError:
            raise
        except _FAILURES as error:
            return Unknown(self._placed(error))

    def _placed(self, error: Exception) -> InputError:
        """Returns the failure as an InputError with a place: its own, or that of the node being read."""
        node: Thing = self.algebra.place
        if not isinstance(error, InputError):
            return self.error(f"{self.quote(node)} is not understood with these arguments or sizes.", node)
        if error.line:
            return error
        return self.source.error(error.reason, node.edge().start_pos, type(error))

    def pass_over(self, node: Node, arguments: Iterable[Node] = ()) -> Unknown:
        """Returns an Unknown for a node that changes nothing and is not computed, such as a call of `print`.

        The arguments are still run, for whatever they do. The names in them do not count as used.
        """
        unused = dict(self.unused)
        self.algebra.spend(len(unused) // COPIES_PER_STEP)
        for argument in arguments:
            if isinstance(thing := self.attempt(argument), Function) and thing.could_act():
                self.refuse(node)
        self.unused = unused | self.unused
        return Unknown(self.error(f"{self.quote(node)} has no value that is understood, but is needed.", node))

    def quote(self, node: Node) -> str:
        """Returns the node's text in quotes, on one line and cut short, for a message."""
        text = " ".join(self.modeller.text_of(node)[:200].split())
        if len(text) > _LONGEST_QUOTE:
            text = text[: _LONGEST_QUOTE - 1] + "…"
        return f"'{text}'"

    def error(self, reason: str, node: Node) -> InputError:
        return self.source.error(reason, node.edge().start_pos)

    def refuse(self, node: Node) -> NoReturn:
        raise self.error(f"{self.quote(node)} is not understood here, and could change the problem.", node)

    def truth(self, thing: Thing) -> bool:
        """Returns the value of a condition, and refuses anything that is not true or false."""
        return expect(bool, thing, "For 'if', 'or' and 'not', a comparison of numbers")

    def repeat(self, rounds: Iterable[Thing], run: Callable[[Thing], Thing]) -> None:
        """Runs a loop's body for each round, and follows `break` and `continue`."""
        for this_round in rounds:
            try:
                run(this_round)
            except ControlTransfer as jump:
                if jump.args[0] == "return":
                    raise
                if jump.args[0] == "break":
                    break

    def indices(self, held: Thing, nodes: Sequence[Node]) -> list[Thing]:
        """Returns the values of the indices into the array `held`.

        Within each, `end` is the size of its dimension. A single index runs through all entries.
        """
        found = []
        for axis, node in enumerate(nodes):
            shape = getattr(held, "shape", (1, 1))
            if len(nodes) == 1:
                self.ends.append(math.prod(shape))
            else:
                self.ends.append((*shape, 1)[axis])
            found.append(self.value(node))
            self.ends.pop()
        return found

    def on_number(self, node: Node) -> Scalar:
        """Returns the number exactly. Unless it is a 64-bit integer, it also carries the float that the script gets."""
        typed = node.children[0].value
        if typed not in self._numbers:
            text = typed.replace("_", "").replace("f", "e")
            terms = self.algebra.number(text)
            if text.isdigit() and int(text) < 2**63:
                self._numbers[typed] = terms, None
            else:
                self._numbers[typed] = terms, float(terms.get((), 0))
        terms, double = self._numbers[typed]
        return Scalar(terms, node, double)

    def on_string(self, node: Node) -> Thing:
        """Returns the text between the quotes, or an Unknown if it has an escape or an interpolation."""
        text = self.modeller.text_of(node)
        if "\\" in text or "$" in text:
            return self.pass_over(node)
        return text.strip("'\"")

    def on_block(self, node: Node, previous: Thing = None) -> Thing:
        """Runs statements, and returns the value of the last. `previous` is the statement before the first.

        A line that starts with a sign is refused. The language would take it for a statement of its own, and silently
        drop terms that the author meant for the line above.
        """
        result = None
        for statement in node.parts:
            is_sequel = previous and previous.kind != "command" and previous.edge() != "@polyvar"
            if is_sequel and (first := statement.edge()) in ("+", "-") and first.line != previous.edge(-1).line:
                raise self.error("A sign does not continue the line above. Move it to the end of that.", statement)
            result, previous = self.value(statement), statement
        if node.children[-1:] == [";"] and self.LANGUAGE == "Wolfram":
            return None
        return result

    def on_sum(self, node: Node) -> Thing:
        """Returns a sum or a difference, or one operand with its sign."""
        things, signs = self.operands(node), list(map(_sign, node.signs))
        if all(type(thing) is Scalar for thing in things):
            return self.compute(self.algebra.total, things, signs)
        if signs == [-1]:
            return self._fold(["*"], [exact(-1), *things])
        return self._fold(node.signs[1:], things)

    def on_product(self, node: Node) -> Thing:
        return self._fold(node.signs[1:], self.operands(node))

    def _fold(self, signs: list[str], things: Sequence[Thing]) -> Thing:
        """Applies the operators between the things from left to right. An empty operator is a product."""
        result = things[0]
        for sign, thing in zip(signs, things[1:], strict=True):
            result = self.compute(self.operate, sign or "*", result, thing)
        return result

    def assigned(self, node: Node) -> Thing:
        """Returns the value that an assignment stores: the right side of =, or the result of += and its kin."""
        (target, source), sign = node.parts, node.signs[1]
        if sign == "=":
            return self.attempt(source)
        if self.LANGUAGE == "Wolfram":
            # This language computes the right side first.
            right, left = self.attempt(source), self.attempt(target)
        else:
            left, right = self.attempt(target), self.attempt(source)
        return self._fold([sign[0]], [left, right])

    def on_both(self, node: Node) -> Thing:
        """Returns a && b. As in "Short-Circuit Evaluation" of Julia's manual, the last operand may be any value."""
        return all(self.truth(self.value(part)) for part in node.parts[:-1]) and self.value(node.parts[-1])

    def on_either(self, node: Node) -> Thing:
        """Returns a || b, whose last operand may be any value too."""
        return any(self.truth(self.value(part)) for part in node.parts[:-1]) or self.value(node.parts[-1])

    def on_if(self, node: Node) -> Thing:
        test, chosen, *otherwise = node.parts
        if self.truth(self.value(test)):
            return self.value(chosen)
        if otherwise:
            return self.value(otherwise[0])
        return None

    def on_jump(self, node: Node) -> Thing:
        """Follows `break`, `continue` or `return`."""
        returned = None
        if node.parts:
            returned = self.value(node.parts[0])
        raise ControlTransfer(str(node.edge()), returned)
