"""Follows a script in the Wolfram Language (Mathematica): its definitions, lists and solving calls.

A method `on_<rule>` returns the value of a node of wolfram.lark, and a thing is any such value. Code is said to act if
it could change or solve the problem. See interpreter.py.

In this language a symbol without a value stands for itself, and takes on any value that it gets later, even in what was
computed before. That is not followed: an assignment to a symbol that has served as a variable is refused.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import takewhile
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Sense
from explorer.formats.script.calls import WOLFRAM_CALLS
from explorer.formats.script.interpreter import COPIES_PER_STEP, Function, Interpreter, table
from explorer.formats.script.models import Model, listed_variables, variables_in
from explorer.formats.script.syntax import Node
from explorer.formats.script.values import Conditions, Scalar, Thing, Unknown, exact, expect, integer, scalar
from explorer.formats.text.lexer import GREEK

_LETTERS = dict(zip(GREEK.split(), "αβγδϵζηθικλμνξπρστϕχψω", strict=True))
_LETTERS |= {f"capital{name}": letter.upper() for name, letter in _LETTERS.items()}
_LETTERS |= {"curlyepsilon": "ε", "curlytheta": "ϑ", "curlykappa": "ϰ", "curlyrho": "ϱ", "curlyphi": "φ"}
_NAMED_LETTER = re.compile(r"\\\[(\w+)\]")
_LIKE_BUILT_IN = re.compile(r"[A-Z][A-Za-z]+")
_SAME_EARLY_OR_LATE = {"Sum", "Product", "Expand", "Subscript", "Plus", "Times", "Power"}
"""The built-in functions that give the same, whether a definition's body is computed at once or at each call."""
_list = partial(expect, list, wanted="A list")
_OPTIONS = """Method MaxIterations WorkingPrecision AccuracyGoal PrecisionGoal EvaluationMonitor StepMonitor Gradient
    Compiled"""


class Unthreaded(tuple[Thing, ...]):
    """A comparison with a list. Unless it equates two lists, it means nothing until Thread is applied to it."""

    is_equation = False


class TypedList(list[Thing]):
    """A list in braces. Its order is the script's own, even where Variables has given another list none."""


@dataclass(frozen=True)
class Head:
    """The symbol of a function, as a value. Its definition is looked up when it is applied."""

    symbol: Node


def _is_option(node: Node) -> bool:
    """Whether the node is an option of a solving call that cannot change the problem, such as Method -> …."""
    return node.kind == "rule" and node.edge().strip('"') in _OPTIONS.split()


def _is_flat(thing: Thing) -> bool:
    """Whether the thing is a list with no list in it."""
    return isinstance(thing, list) and not any(isinstance(item, list) for item in thing)


def _threaded(thing: Thing) -> list[Thing]:
    """Returns Thread[thing]: the list of a comparison's entries. A flat list stays as it is."""
    if _is_flat(thing):
        return list(thing)
    return list(expect(Unthreaded, thing, "A comparison"))


def _head_and_arguments(node: Node) -> list[Node]:
    """Returns the function of a call, and then its arguments. In `a // f` the function is typed last."""
    if node.signs[1:] == ["//"]:
        return node.parts[::-1]
    return node.parts


def _symbol(name: str) -> str:
    """Returns the name with each Greek letter that is spelled out as the letter itself, so that both are one symbol."""
    return _NAMED_LETTER.sub(lambda match: _LETTERS[match[1].lower()], name)


class Wolfram(Interpreter):
    """The interpreter of the Wolfram Language."""

    LANGUAGE = "Wolfram"
    SOLVING = WOLFRAM_CALLS
    HARMLESS = """Print Plot Plot3D ContourPlot RegionPlot DensityPlot Show MatrixForm TableForm Needs SeedRandom Timing
        AbsoluteTiming RandomReal RandomInteger Sqrt Exp Log Sin Cos Norm Pi π E I C D O Degree Infinity Indeterminate
        ComplexInfinity GoldenRatio GoldenAngle EulerGamma Catalan Glaisher Khinchin MachinePrecision Null Gamma Zeta"""
    ACTING = re.compile(
        r"(?:Append|Prepend|Add|Associate|Apply)To|(?:Subtract|KeyDrop)From|(?:Times|Divide)By|(?:Pre)?(?:In|De)crement"
        r"|(?:Up|Tag)?Set(?:Delayed)?|Set(?:Attributes|Options)|(?:Tag)?Unset|Clear(?:All|Attributes)?|Remove"
        r"|(?:Own|Down|Up|Sub)Values|(?:Unp|P)rotect|(?:Begin|End)(?:Package)?|Get|Import(?:String)?|Read(?:List)?"
        r"|(?:To|Make)(?:Held)?Expression|Symbol|Uncompress|Input|Dialog|NotebookEvaluate"
        r"|Break|Continue|Return|Throw|Goto|Abort|Exit|Quit|\w+Optimization|LinearProgramming|FindArg(?:Min|Max)"
    )

    def prepare(self) -> None:
        self._arguments: dict[str, Thing] = {}
        """The arguments of the function being applied. They are put into its body, and no other function sees them."""
        self._variables: dict[str, dict[str, Scalar]] = {}
        """For each symbol that has served as a variable, its variables by their suffix: "" for x, and "[1" for x[1]."""
        self._has_unordered_list = False
        """Whether the script has called Variables, whose list has no promised order."""
        self._maybe_built_in: set[int] = set()
        """The variables such as Var[1], which the solving call must list to tell them from such as Prime[1]."""
        forms = {
            "Sum Product Table Do": self._iterate,
            "If": lambda _, *nodes: self.on_if(Node("if", list(nodes))),
            "Array": self._array,
            "Map": lambda _, *nodes: self.on_mapped(Node("mapped", list(nodes))),
            "Subscript": lambda _, head, *indices: self._indexed(head, list(map(self.value, indices)), "_"),
            "Element": lambda _, *nodes: self.on_element(Node("element", list(nodes))),
            "Clear ClearAll": self._clear,
        }
        self.tools = table(forms) | dict.fromkeys(self.SOLVING, self._optimize)
        spelled = {
            "Total": lambda things: self._total(*_list(things)),
            "Plus": self._total,
            "Times": self.on_numbers["prod"],
            "Power": partial(self.operate, "^"),
            "Dot": lambda *things: reduce(self._dot, things),
            "Length": lambda things: exact(len(_list(things))),
            "Range": self._range,
            "Join": lambda *lists: [item for things in lists for item in _list(things)],
            "Append": lambda things, item: [*_list(things), item],
            "Flatten": lambda things: self._flatten(_list(things)),
            "First": lambda things: self._part(things, exact(1)),
            "Last": lambda things: self._part(things, exact(-1)),
            "And": self._conjoin,
            "Thread": _threaded,
            "Expand Factor Simplify N Evaluate Quiet": lambda thing: thing,
            "Min": lambda *things: self.on_numbers["min"](*self._flatten([*things])),
            "Max": lambda *things: self.on_numbers["max"](*self._flatten([*things])),
            "Mod": partial(self._thread, self.algebra.remainder),
            "Variables": self._variables_of,
        }
        self.library = table(spelled)
        self.operations |= {"dot": spelled["Dot"], "part": self._part}

    def _own(self, node: Node) -> str:
        """Returns the node's symbol if the script may use it as its own, and refuses a built-in one or a parameter."""
        name = _symbol(node.name)
        taken = (self.library, self.tools, self.harmless, self._arguments, ("True", "False", ""))
        if any(name in names for names in taken) or self.is_acting(name):
            self.refuse(node)
        return name

    def acts(self, node: Node) -> bool:
        """Whether this node itself could act. A call can if its function was not computed, since that may be any."""
        if node.kind in ("call", "mapped"):
            head = _head_and_arguments(node)[0]
            if not head.name or isinstance(self.globals.get(_symbol(head.name)), Unknown):
                return True
        return super().acts(node)

    def name_acts(self, name: str) -> bool:
        name = _symbol(name)
        if name in self._arguments:
            return self.gives_access(self._arguments[name])
        return super().name_acts(name)

    def is_handle(self, thing: Thing) -> bool:
        """Whether the problem could be changed through this value, which may be a function or a delayed value."""
        if isinstance(thing, Head):
            return self._could_act_outside(thing.symbol)
        if isinstance(thing, Node):
            return self._could_act_outside(thing)
        return super().is_handle(thing)

    def _could_act_outside(self, body: Node) -> bool:
        """Whether a definition's body could act. It does not see the arguments of the function being applied."""
        outer, self._arguments = self._arguments, {}
        found, self._arguments = self.could_act(body), outer
        return found

    def _variable(self, symbol: Node, suffix: str = "") -> Scalar:
        """Returns the variable of this symbol and suffix, which is declared at its first use."""
        if suffix not in (family := self._variables.setdefault(self._own(symbol), {})):
            family[suffix] = self.modeller.declare(_NAMED_LETTER.sub(lambda m: m[1].lower(), symbol.name) + suffix)[0]
        return family[suffix]

    def _substitute(self, body: Node, arguments: list[tuple[Node, Thing]]) -> Thing:
        """Returns the value of a definition's body, where each pattern such as x_ stands for its argument."""
        outer, self._arguments = self._arguments, {_symbol(pattern.edge()[:-1]): thing for pattern, thing in arguments}
        try:
            return self.value(body)
        finally:
            self._arguments = outer

    def _set(self, name: str, thing: Thing) -> None:
        """Gives the symbol a value. A delayed value, from :=, is stored as its node and computed at each use."""
        if name in self._variables:
            raise InputError(f"{name} gets a value after its use as a variable, which is not understood.")
        self.globals[name] = thing
        self.modeller.label(name, thing)

    def on_name(self, node: Node) -> Thing:
        """Returns what a symbol stands for: an argument, a function, its value, or else a variable."""
        name = _symbol(node.name)
        if name in self._arguments:
            return self._arguments[name]
        if name in ("True", "False"):
            return name == "True"
        thing = self.globals.get(name)
        if name in self.library or isinstance(thing, Function):
            return Head(node)
        if isinstance(thing, Node):
            return self._substitute(thing, [])
        if name in self.globals:
            return thing
        if name in self.harmless:
            return self.pass_over(node)
        return self._variable(node)

    def _indexed(self, head: Node, indices: Sequence[Thing], opener: str = "[") -> Thing:
        """Returns a call of the script's own function, or else the variable x[1].

        With the opener _, it returns the variable Subscript[x, 1].
        """
        if isinstance(function := self.globals.get(name := self._own(head)), Function) and opener == "[":
            return function(*indices)
        texts = [str(i.terms.get((), 0)) for i in indices if type(i) is Scalar and i.double is None]
        is_numbered = 0 < len(texts) == len(indices) and all(map(str.isdigit, texts)) and not variables_in(indices)
        may_be_built_in = opener == "[" and _LIKE_BUILT_IN.fullmatch(name)
        if name in self.globals or not is_numbered or (may_be_built_in and name not in self._variables):
            self.refuse(head)
        variable = self._variable(head, opener + ",".join(texts))
        if may_be_built_in:
            self._maybe_built_in |= variables_in([variable])
        return variable

    def _array(self, _: str, head: Node, sizes: Node) -> Thing:
        """Returns Array[x, n] or Array[x, {m, n}]. A head that has no meaning yet names a family of variables."""
        name = _symbol(head.name)
        if _LIKE_BUILT_IN.fullmatch(name) and name not in self.globals | self.library | self._arguments:
            self._variables.setdefault(self._own(head), {})

        def entries(indices: list[Thing], remaining: list[Thing]) -> Thing:
            if not remaining:
                return self._apply(head, *indices)
            return [entries([*indices, i], remaining[1:]) for i in self._range(exact(integer(remaining[0])))]

        return entries([], self._flatten(self.value(sizes)))

    def on_list(self, node: Node) -> Thing:
        return TypedList(self.operands(node))

    def on_assign(self, node: Node) -> Thing:
        """Follows =, := or += and its kin: the assignment of a value, or the definition of a function."""
        (target, source), sign = node.parts, node.signs[1]
        if sign == ":=" and self._arguments:
            self.refuse(node)
        patterns = [part for part in target.parts if part.kind == "pattern"]
        has_no_parameters = target.kind == "call" and len(target.parts) == 1
        if sign in ("=", ":=") and (patterns or has_no_parameters):
            self._define(target, patterns, source, is_delayed=sign == ":=")
            return None
        if sign == ":=":
            self._store(target, source)
            return None
        thing = self.assigned(node)
        self._store(target, thing)
        return thing

    def _define(self, target: Node, patterns: list[Node], body: Node, is_delayed: bool) -> None:
        """Follows the definition f[x_, y_] := body, whose parameters must be distinct plain patterns."""
        # Without the colon the body is computed at once, which differs only if it holds something with a value.
        used = {_symbol(part.name) for part in body.walk()} - _SAME_EARLY_OR_LATE
        is_early = not is_delayed and any(n in self.globals | self._arguments or _LIKE_BUILT_IN.match(n) for n in used)
        if is_early or target.kind != "call" or len({pattern.edge() for pattern in patterns}) < len(target.parts) - 1:
            raise InputError("A definition is understood with := and plain patterns, as in f[x_, y_] := x y.")
        name, function = self._own(target.parts[0]), Function(patterns, partial(self._substitute, body))
        if isinstance(self.globals.get(name), Head | Node | Unknown):
            # This would define the symbol that the name stands for.
            self.refuse(target)
        # Beside an earlier definition, a call could run that one. So the function then always counts as acting.
        if name not in self.globals:
            function.could_act = partial(self._could_act_outside, body)
        self._set(name, function)

    def _store(self, target: Node, thing: Thing) -> None:
        """Assigns the thing to a symbol, to a list of targets, or to a part such as v[[2]]."""
        if target.kind == "list":
            if isinstance(thing, Unknown):
                thing = [thing] * len(target.parts)
            for part, item in zip(target.parts, _list(thing), strict=True):
                self._store(part, item)
        elif target.kind == "part" and isinstance(self.globals.get(self._own(target.parts[0])), Unknown):
            # It stays unknown. The indices are read for whatever they do.
            self.operands(target)
        elif target.kind == "part" and isinstance(held := self.globals.get(self._own(target.parts[0])), list):
            self._store(target.parts[0], self._replaced(held, thing, *self.operands(target)[1:]))
        else:
            self._set(self._own(target), thing)

    def _replaced(self, things: Thing, thing: Thing, index: Thing, *inner: Thing) -> Thing:
        """Returns a copy of the nested list `things`, with `thing` at these indices."""
        copy, position = list(_list(things)), self._position(things, index)
        if inner:
            thing = self._replaced(copy[position], thing, *inner)
        copy[position] = thing
        return copy

    def _clear(self, _: str, *nodes: Node) -> None:
        """Follows Clear or ClearAll, of symbols, of their names as strings, or of all that the script has defined."""
        for node in nodes:
            text = ""
            if node.kind == "string":
                text = node.edge().strip('"')
            if text in ("Global`*", "`*"):
                self.globals.clear()
            elif text.isalnum():
                self.globals.pop(text, None)
            else:
                self.globals.pop(self._own(node), None)

    def on_call(self, node: Node) -> Thing:
        """Returns the value of f[…], f @ a or a // f."""
        head, *nodes = _head_and_arguments(node)
        if head.name in self.tools:
            return self.tools[head.name](head.name, *nodes)
        if "Plot" in head.name and head.name in self.harmless and any(map(self.could_act, nodes)):
            # A plot computes its arguments many times.
            self.refuse(node)
        if head.name in self.harmless:
            # The symbols in a plot or a print leave no trace.
            variables, result = dict(self._variables), self.pass_over(node, nodes)
            if not any(part.kind == "assign" for part in node.walk()):
                self._variables = variables
            return result
        return self._apply(head, *map(self.value, nodes))

    def on_rule(self, node: Node) -> Thing:
        """Passes over an option such as PlotStyle -> Red, unless something in it could act."""
        if self.could_act(node):
            self.refuse(node)
        return self.pass_over(node)

    def _apply(self, head: Node, *things: Thing) -> Thing:
        """Returns head[things], where the head is a built-in function, one of the script's, or a variable's stem."""
        self.algebra.spend(sum(len(thing) // COPIES_PER_STEP for thing in things if isinstance(thing, list)))
        name = _symbol(head.name)
        if isinstance(alias := self._arguments.get(name, self.globals.get(name)), Head):
            return self._apply(alias.symbol, *things)
        if head.name in self.library:
            return self.compute(self.library[head.name], *things)
        return self._indexed(head, things)

    def on_mapped(self, node: Node) -> Thing:
        """Returns f /@ list, which applies f to each entry, or f @@ list, which applies it to all at once."""
        head, things = node.parts[0], _list(self.value(*node.parts[1:]))
        if node.signs[1] == "@@":
            return self._apply(head, *things)
        return [self._apply(head, item) for item in things]

    def _range(self, *limits: Thing) -> Thing:
        """Returns Range[last], Range[first, last] or Range[first, last, step]."""
        if len(limits) > 1:
            return self.algebra.progression(*limits)
        return self.algebra.progression(exact(1), *limits)

    def _iterate(self, name: str, body: Node, iterator: Node, *inner: Node) -> Thing:
        """Returns Sum, Product, Table or Do, as `name` says, of the body over iterators such as {i, 1, n}.

        While the loop runs, the counter has its value everywhere, also in the functions that the body calls.
        """
        if iterator.kind != "list":
            self.refuse(iterator)
        counter, *limits = iterator.parts
        key, given = self._own(counter), list(map(self.value, limits))
        is_listed = isinstance(given[0], list) and len(given) == 1
        items = given[0] if is_listed else self._range(*given)
        found: list[Thing] = []
        outer = {}
        if key in self.globals:
            outer[key] = self.globals[key]
        try:
            for item in items:
                self._set(key, item)
                if inner:
                    found.append(self._iterate(name, body, *inner))
                else:
                    found.append(self.value(body))
        finally:
            self.globals.pop(key, None)
            self.globals |= outer
        if name == "Table":
            return found
        fold = {"Sum": self.library["Plus"], "Product": self.library["Times"], "Do": lambda *_: None}[name]
        return self.compute(fold, *found)

    def _thread(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """Returns the function's value, entry by entry where things are lists of one length, from the outermost in."""
        if not (lists := [thing for thing in things if isinstance(thing, list)]):
            return function(*(expect(Scalar, thing, "A polynomial") for thing in things))
        self._check_order(*lists)
        count = self.algebra.sized(len(lists[0]))
        columns = []
        for thing in things:
            if isinstance(thing, list):
                columns.append(thing)
            else:
                columns.append([thing] * count)
        return [self._thread(function, *row) for row in zip(*columns, strict=True)]

    def operate(self, sign: str, a: Thing, b: Thing) -> Thing:
        return self._thread(partial(self.algebra.combine, sign), a, b)

    def _total(self, *things: Thing) -> Thing:
        return self._thread(lambda *items: self.algebra.total(items), *things)

    def _dot(self, a: Thing, b: Thing) -> Thing:
        """Returns a.b, the product of vectors or matrices that are nested lists."""
        self._check_order(a, b)
        if any(isinstance(row, list) for row in _list(a)):
            return [self._dot(row, b) for row in a]
        return self._total(*(self.operate("*", x, y) for x, y in zip(a, _list(b), strict=True)))

    def _flatten(self, thing: Thing) -> list[Thing]:
        """Returns the entries of a nested list, at all levels, or else the thing alone."""
        self.algebra.spend(1)
        if not isinstance(thing, list):
            return [thing]
        return [leaf for item in thing for leaf in self._flatten(item)]

    def _variables_of(self, thing: Thing) -> Thing:
        """Returns Variables[thing], and notes that the order of a list can no longer be trusted."""
        self._has_unordered_list = True
        variables = variables_in(self._flatten(thing))
        if variables & self._maybe_built_in:
            raise InputError("A variable such as Var[1] could be a built-in function, so Variables is not understood.")
        return [Scalar({(variable,): 1}) for variable in sorted(variables)]

    def _check_order(self, first: Thing, *others: Thing) -> None:
        """Refuses to match a list's entries by position with something else, once Variables has been called.

        The list may then come from it, in no promised order. Lists that were typed in braces are safe.
        """
        is_typed = all(type(thing) is not list for thing in (first, *others))
        if self._has_unordered_list and not is_typed and any(other is not first for other in others):
            raise InputError("Variables lists them in no promised order, so positions are not understood after it.")

    def _position(self, things: Thing, index: Thing) -> int:
        """Returns Python's position for an index that counts from 1, or from the end if it is negative."""
        self._check_order(_list(things), index)
        if not 1 <= abs(i := integer(index)) <= len(things):
            raise InputError(f"This list has no part {i}.")
        return i - 1 if i > 0 else i

    def _part(self, things: Thing, *indices: Thing) -> Thing:
        """Returns things[[i, j, …]]."""
        return reduce(lambda held, index: _list(held)[self._position(held, index)], indices, things)

    def on_comparison(self, node: Node) -> Thing:
        """Returns a comparison or a chain of them: true or false, constraints, or for lists an Unthreaded."""

        def chain(*sides: Thing) -> Thing:
            return self._conjoin(*map(self.algebra.relate, signs, sides, sides[1:]))

        signs, things = node.signs[1:], self.operands(node)
        if "!=" in signs and len(signs) > 1:
            # a != b != c also says that a != c.
            self.refuse(node)
        result = self.compute(self._thread, chain, *things)
        if not isinstance(result, list):
            return result
        if not _is_flat(result):
            self.refuse(node)
        entries = Unthreaded(result)
        entries.is_equation = set(signs) == {"=="} and all(isinstance(thing, list) for thing in things)
        if entries.is_equation and Conditions not in map(type, entries):
            return all(entries)
        return entries

    def _conjoin(self, *things: Thing) -> Thing:
        """Returns And[things]: true or false if each of them is, and otherwise all their constraints."""
        found: list[Thing] = []
        for thing in self._flatten([*things]):
            if not isinstance(thing, Unthreaded):
                found.append(thing)
            elif thing.is_equation:
                found += thing
            else:
                raise InputError("An inequality with a list is understood only within Thread[…].")
        if all(isinstance(thing, bool) for thing in things):
            return all(found)
        return self.algebra.conditions(found)

    def on_both(self, node: Node) -> Thing:
        """Returns a && b, which may join constraints. Nothing after a False is computed."""
        things = list(takewhile(lambda thing: thing is not False, map(self.value, node.parts)))
        return len(things) == len(node.parts) and self._conjoin(*things)

    def on_element(self, node: Node) -> Conditions:
        """Returns Element[variables, Reals], which constrains nothing. Any other domain is refused."""
        variables, domain = node.parts
        if domain.name != "Reals":
            raise InputError(f"The domain {self.quote(domain)} is not supported: only Reals is.")
        listed_variables(self._flatten(self.value(variables)))
        return Conditions()

    def _optimize(self, name: str, *nodes: Node) -> NoReturn:
        """Ends the reading with the problem of Minimize[{f, constraints}, variables] or one of its kin."""
        for option in filter(_is_option, nodes):
            self.on_rule(option)
        statement, listing, *domains = (n for n in nodes if not _is_option(n))
        if listing.kind == "element" or (listing.kind, listing.edge()) == ("call", "Element"):
            listing, domains = listing.parts[-2], [listing.parts[-1], *domains]
        for domain in domains:
            self.on_element(Node("element", [listing, domain]))
        given, entries, variables = self.value(statement), self.value(listing), []
        if not isinstance(given, list):
            given = [given]
        f, *constraints = given
        if not isinstance(entries, list) or _is_flat(entries):
            entries = [entries]
        for entry in map(self._flatten, entries):
            # Numbers beside a variable say where a search starts. With a third, FindMinimum stays in an interval.
            is_start = name.startswith(("N", "Find")) and len(entry) <= 3 and not variables_in(entry[1:])
            if is_start:
                entry = entry[:1]
            variables += entry
        if name.startswith("Find"):
            self.modeller.notices.append(f"{name} searches near a starting point. Here the global optimum is bounded.")
        rows = self._conjoin(Conditions(), *constraints).rows
        sense: Sense = "min" if "Min" in name else "max"
        self.modeller.solve(Model((sense, scalar(f)), rows), listed_variables(variables))
