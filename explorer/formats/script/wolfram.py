"""The Wolfram Language's definitions, lists and solving calls.

There a symbol without a value stands for itself, and takes on any value that it gets later, even in what was computed
before. That is not followed: a symbol that has served as a variable is refused a value.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import takewhile
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.formats.script.calls import WOLFRAM_CALLS
from explorer.formats.script.interpreter import Function, Interpreter, table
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
    return node.kind == "rule" and node.edge().strip('"') in _OPTIONS.split()


def _is_flat(thing: Thing) -> bool:
    return isinstance(thing, list) and not any(isinstance(item, list) for item in thing)


def _symbol(name: str) -> str:
    return _NAMED_LETTER.sub(lambda match: _LETTERS[match[1].lower()], name)


class Wolfram(Interpreter):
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
        """Of the function being applied. They are put into its body, and no other function sees them."""
        self._variables: dict[str, dict[str, Scalar]] = {}
        self._has_unordered_list = False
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
            "Thread": lambda thing: list(thing if _is_flat(thing) else expect(Unthreaded, thing, "A comparison")),
            "Expand Factor Simplify N Evaluate Quiet": lambda thing: thing,
            "Min": lambda *things: self.on_numbers["min"](*self._flatten([*things])),
            "Max": lambda *things: self.on_numbers["max"](*self._flatten([*things])),
            "Mod": partial(self._thread, self.algebra.remainder),
            "Variables": self._variables_of,
        }
        self.library = table(spelled)
        self.operations |= {"dot": spelled["Dot"], "part": self._part}

    def _own(self, node: Node) -> str:
        """The symbol, if the script may use it as its own."""
        name = _symbol(node.name)
        taken = (self.library, self.tools, self.harmless, self._arguments, ("True", "False", ""))
        return self.refuse(node) if any(name in names for names in taken) or self.is_acting(name) else name

    def acts(self, node: Node) -> bool:
        """What was not computed may be any function."""
        head = node.parts[-1 if node.signs[1:] == ["//"] else 0] if node.kind in ("call", "mapped") else None
        is_hidden = head and (not head.name or isinstance(self.globals.get(_symbol(head.name)), Unknown))
        return bool(is_hidden) or super().acts(node)

    def name_acts(self, name: str) -> bool:
        name = _symbol(name)
        return self.gives_access(self._arguments[name]) if name in self._arguments else super().name_acts(name)

    def is_handle(self, thing: Thing) -> bool:
        if isinstance(thing, Head):
            return self._could_act_outside(thing.symbol)
        return self._could_act_outside(thing) if isinstance(thing, Node) else super().is_handle(thing)

    def _could_act_outside(self, body: Node) -> bool:
        """Without the arguments of the function being applied."""
        outer, self._arguments = self._arguments, {}
        found, self._arguments = self.could_act(body), outer
        return found

    def _variable(self, symbol: Node, suffix: str = "") -> Scalar:
        if suffix not in (family := self._variables.setdefault(self._own(symbol), {})):
            family[suffix] = self.modeller.declare(_NAMED_LETTER.sub(lambda m: m[1].lower(), symbol.name) + suffix)[0]
        return family[suffix]

    def _substitute(self, body: Node, arguments: list[tuple[Node, Thing]]) -> Thing:
        outer, self._arguments = self._arguments, {_symbol(pattern.edge()[:-1]): thing for pattern, thing in arguments}
        try:
            return self.value(body)
        finally:
            self._arguments = outer

    def _set(self, name: str, thing: Thing) -> None:
        """A delayed value is its node."""
        if name in self._variables:
            raise InputError(f"{name} gets a value after its use as a variable, which is not understood.")
        self.globals[name] = thing
        self.modeller.label(name, thing)

    def on_name(self, node: Node) -> Thing:
        if (name := _symbol(node.name)) in self._arguments or name in ("True", "False"):
            return self._arguments.get(name, name == "True")
        if name in self.library or isinstance(thing := self.globals.get(name), Function):
            return Head(node)
        if name not in self.globals:
            return self.pass_over(node) if name in self.harmless else self._variable(node)
        return self._substitute(thing, []) if isinstance(thing, Node) else thing

    def _indexed(self, head: Node, indices: Sequence[Thing], opener: str = "[") -> Thing:
        """A function of the script, or else the variable x[1] or Subscript[x, 1]."""
        if isinstance(function := self.globals.get(name := self._own(head)), Function) and opener == "[":
            return function(*indices)
        texts = [str(i.terms.get((), 0)) if type(i) is Scalar and i.double is None else "" for i in indices]
        is_numbered = texts and all(map(str.isdigit, texts)) and not variables_in(indices)
        may_be_built_in = opener == "[" and _LIKE_BUILT_IN.fullmatch(name)
        if name in self.globals or not is_numbered or (may_be_built_in and name not in self._variables):
            self.refuse(head)
        variable = self._variable(head, opener + ",".join(texts))
        if may_be_built_in:
            self._maybe_built_in |= variables_in([variable])
        return variable

    def _array(self, _: str, head: Node, sizes: Node) -> Thing:
        """Array[x, n] and Array[x, {m, n}]. A head that has no meaning names a family of variables."""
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
        (target, source), sign = node.parts, node.signs[1]
        patterns = [part for part in target.parts if part.kind == "pattern" and sign in ("=", ":=")]
        if sign == ":=" and self._arguments:
            self.refuse(node)
        has_no_parameters = target.kind == "call" and len(target.parts) == 1 and sign in ("=", ":=")
        if not patterns and not has_no_parameters:
            self._store(target, thing := source if sign == ":=" else self.assigned(node))
            return None if sign == ":=" else thing
        # Without the colon the body is computed at once, which differs only if it holds something with a value.
        used = {_symbol(part.name) for part in source.walk()} - _SAME_EARLY_OR_LATE
        is_early = sign != ":=" and any(n in self.globals | self._arguments or _LIKE_BUILT_IN.match(n) for n in used)
        if is_early or target.kind != "call" or len({pattern.edge() for pattern in patterns}) < len(target.parts) - 1:
            raise InputError("A definition is understood with := and plain patterns, as in f[x_, y_] := x y.")
        name, function = self._own(target.parts[0]), Function(patterns, partial(self._substitute, source))
        if isinstance(self.globals.get(name), Head | Node | Unknown):
            # This would define the symbol that the name stands for.
            self.refuse(target)
        if name not in self.globals:
            # Beside an earlier definition, a call could run that one.
            function.could_act = partial(self._could_act_outside, source)
        return self._set(name, function)

    def _store(self, target: Node, thing: Thing) -> None:
        if target.kind == "list":
            items = [thing] * len(target.parts) if isinstance(thing, Unknown) else _list(thing)
            for part, item in zip(target.parts, items, strict=True):
                self._store(part, item)
        elif target.kind == "part" and isinstance(self.globals.get(self._own(target.parts[0])), Unknown):
            # It stays unknown. The indices are read for whatever they do.
            self.operands(target)
        elif target.kind == "part" and isinstance(held := self.globals.get(self._own(target.parts[0])), list):
            self._store(target.parts[0], self._replaced(held, thing, *self.operands(target)[1:]))
        else:
            self._set(self._own(target), thing)

    def _replaced(self, things: Thing, thing: Thing, index: Thing, *inner: Thing) -> Thing:
        copy, position = list(_list(things)), self._position(things, index)
        copy[position] = self._replaced(copy[position], thing, *inner) if inner else thing
        return copy

    def _clear(self, _: str, *nodes: Node) -> None:
        for node in nodes:
            text = node.edge().strip('"') if node.kind == "string" else ""
            if text in ("Global`*", "`*"):
                self.globals.clear()
            else:
                self.globals.pop(text if text.isalnum() else self._own(node), None)

    def on_call(self, node: Node) -> Thing:
        head, *nodes = node.parts[::-1] if node.signs[1:] == ["//"] else node.parts
        if head.name in self.tools:
            return self.tools[head.name](head.name, *nodes)
        if "Plot" in head.name and head.name in self.harmless and any(map(self.could_act, nodes)):
            # A plot computes its arguments many times.
            self.refuse(node)
        if head.name in self.harmless:
            # The symbols in a plot or a print leave no trace.
            variables, result = dict(self._variables), self.pass_over(node, nodes)
            self._variables = self._variables if any(part.kind == "assign" for part in node.walk()) else variables
            return result
        return self._apply(head, *map(self.value, nodes))

    def on_rule(self, node: Node) -> Thing:
        """An option of a plot, which is passed over if nothing in it could act."""
        return self.refuse(node) if self.could_act(node) else self.pass_over(node)

    def _apply(self, head: Node, *things: Thing) -> Thing:
        self.algebra.spend(sum(len(thing) // 20 for thing in things if isinstance(thing, list)))
        if isinstance(alias := self._arguments.get(name := _symbol(head.name), self.globals.get(name)), Head):
            return self._apply(alias.symbol, *things)
        return self.compute(f, *things) if (f := self.library.get(head.name)) else self._indexed(head, things)

    def on_mapped(self, node: Node) -> Thing:
        head, things = node.parts[0], _list(self.value(*node.parts[1:]))
        return self._apply(head, *things) if node.signs[1] == "@@" else [self._apply(head, item) for item in things]

    def _range(self, *limits: Thing) -> Thing:
        return self.algebra.progression(*limits) if limits[1:] else self.algebra.progression(True, *limits)

    def _iterate(self, name: str, body: Node, iterator: Node, *inner: Node) -> Thing:
        """The counter has its value everywhere for a while, also in the functions that the body calls."""
        counter, *limits = iterator.parts if iterator.kind == "list" else self.refuse(iterator)
        key, given = self._own(counter), list(map(self.value, limits))
        found: list[Thing] = []
        outer = {key: self.globals[key]} if key in self.globals else {}
        try:
            for item in given[0] if isinstance(given[0], list) and not given[1:] else self._range(*given):
                self._set(key, item)
                found.append(self._iterate(name, body, *inner) if inner else self.value(body))
        finally:
            self.globals.pop(key, None)
            self.globals |= outer
        fold = {"Sum": self.library["Plus"], "Product": self.library["Times"], "Do": lambda *_: None}.get(name)
        return self.compute(fold, *found) if fold else found

    def _thread(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """Lists of one length go entry by entry, from the outermost level in."""
        if not (lists := [thing for thing in things if isinstance(thing, list)]):
            return function(*(expect(Scalar, thing, "A polynomial") for thing in things))
        self._check_order(*lists)
        count = self.algebra.sized(len(lists[0]))
        rows = zip(*(thing if isinstance(thing, list) else [thing] * count for thing in things), strict=True)
        return [self._thread(function, *row) for row in rows]

    def operate(self, sign: str, a: Thing, b: Thing) -> Thing:
        return self._thread(partial(self.algebra.combine, sign), a, b)

    def _total(self, *things: Thing) -> Thing:
        return self._thread(lambda *items: self.algebra.total(items), *things)

    def _dot(self, a: Thing, b: Thing) -> Thing:
        self._check_order(a, b)
        if any(isinstance(row, list) for row in _list(a)):
            return [self._dot(row, b) for row in a]
        return self._total(*(self.operate("*", x, y) for x, y in zip(a, _list(b), strict=True)))

    def _flatten(self, thing: Thing) -> list[Thing]:
        self.algebra.spend(1)
        return [leaf for item in thing for leaf in self._flatten(item)] if isinstance(thing, list) else [thing]

    def _variables_of(self, thing: Thing) -> Thing:
        self._has_unordered_list = True
        variables = variables_in(self._flatten(thing))
        if variables & self._maybe_built_in:
            raise InputError("A variable such as Var[1] could be a built-in function, so Variables is not understood.")
        return [Scalar({(variable,): 1}) for variable in sorted(variables)]

    def _check_order(self, first: Thing, *others: Thing) -> None:
        is_typed = all(type(thing) is not list for thing in (first, *others))
        if self._has_unordered_list and not is_typed and any(other is not first for other in others):
            raise InputError("Variables lists them in no promised order, so positions are not understood after it.")

    def _position(self, things: Thing, index: Thing) -> int:
        self._check_order(_list(things), index)
        if not 1 <= abs(i := integer(index)) <= len(things):
            raise InputError(f"This list has no part {i}.")
        return i - 1 if i > 0 else i

    def _part(self, things: Thing, *indices: Thing) -> Thing:
        return reduce(lambda held, index: _list(held)[self._position(held, index)], indices, things)

    def on_comparison(self, node: Node) -> Thing:
        def chain(*sides: Thing) -> Thing:
            return self._conjoin(*map(self.algebra.relate, signs, sides, sides[1:]))

        signs, things = node.signs[1:], self.operands(node)
        result = self.refuse(node) if "!=" in signs and signs[1:] else self.compute(self._thread, chain, *things)
        if isinstance(result, list):
            result = Unthreaded(result) if _is_flat(result) else self.refuse(node)
            result.is_equation = set(signs) == {"=="} and all(isinstance(thing, list) for thing in things)
            return all(result) if result.is_equation and Conditions not in map(type, result) else result
        return result

    def _conjoin(self, *things: Thing) -> Thing:
        found = [item for t in self._flatten([*things]) for item in (t if getattr(t, "is_equation", False) else [t])]
        if Unthreaded in map(type, found):
            raise InputError("An inequality with a list is understood only within Thread[…].")
        return all(found) if all(isinstance(thing, bool) for thing in things) else self.algebra.conditions(found)

    def on_both(self, node: Node) -> Thing:
        things = list(takewhile(lambda thing: thing is not False, map(self.value, node.parts)))
        return len(things) == len(node.parts) and self._conjoin(*things)

    def on_element(self, node: Node) -> Conditions:
        variables, domain = node.parts
        if domain.name != "Reals":
            raise InputError(f"The domain {self.quote(domain)} is not supported: only Reals is.")
        listed_variables(self._flatten(self.value(variables)))
        return Conditions()

    def _optimize(self, name: str, *nodes: Node) -> NoReturn:
        for option in filter(_is_option, nodes):
            self.on_rule(option)
        statement, listing, *domains = (n for n in nodes if not _is_option(n))
        if listing.kind == "element" or (listing.kind, listing.edge()) == ("call", "Element"):
            listing, domains = listing.parts[-2], [listing.parts[-1], *domains]
        for domain in domains:
            self.on_element(Node("element", [listing, domain]))
        given, entries, variables = self.value(statement), self.value(listing), []
        f, *constraints = given if isinstance(given, list) else [given]
        is_nested = isinstance(entries, list) and not _is_flat(entries)
        for entry in map(self._flatten, entries if is_nested else [entries]):
            # Numbers beside a variable say where a search starts. With a third, FindMinimum stays in an interval.
            is_start = name.startswith(("N", "Find")) and len(entry) <= 3 and not variables_in(entry[1:])
            variables += entry[:1] if is_start else entry
        if name.startswith("Find"):
            self.modeller.notices.append(f"{name} searches near a starting point. Here the global optimum is bounded.")
        rows = self._conjoin(Conditions(), *constraints).rows
        self.modeller.solve(Model(("min" if "Min" in name else "max", scalar(f)), rows), listed_variables(variables))
