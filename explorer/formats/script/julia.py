"""Follows Julia's statements, scopes and calls. Titles in quotes are sections of Julia's manual.

A method `on_<rule>` returns the value of a node of julia.lark, and a thing is any such value. Code is said to act if it
could change or solve the problem. What cannot act may be passed over, and its value is then an Unknown. See
interpreter.py.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.formats.script.interpreter import COPIES_PER_STEP, ControlTransfer, Function
from explorer.formats.script.julia_base import (
    INTEGER_BITS,
    SHARED,
    Array,
    Identity,
    JuliaBase,
    Lazy,
    Type,
    array,
    collect,
    iterate,
    vector,
)
from explorer.formats.script.syntax import GrammarError, Node
from explorer.formats.script.values import Grid, Scalar, Thing, Unknown, exact, has_variable, integer, scalar

Steps = list[Thing]
"""Nested loops and filters, the outermost first. A loop is a pair of its counter's node and its values, or the node
that gives them. A filter is a pair of None and its condition."""
_ASSIGNS_OR_EXPANDS = re.compile(r"@|(?<!digits)(?<![=<>!])=(?![=>])")
"""Finds a macro or an assignment in the code that a string interpolates."""
_TRANSPARENT_MACROS = ("@show", "@time", "@inbounds", "@views", "@elapsed", "@timed")
_ENCLOSING_MACROS = ("@btime", "@suppress")
"""The macros that run their code in a scope of its own. @btime also runs it many times."""
_POLYNOMIAL_TYPE = re.compile(r"(?:[A-Z][a-z]+){0,3}Poly(?:nomial)?(?:Type)?")
_NEW_CONTAINERS = ("rand", "randn", "Dict")


@dataclass(eq=False)
class Scope:
    """The names of one function call, loop round or generator. The global scope has no parent."""

    parent: "Scope | None" = None
    is_hard: bool = False
    """Whether it lies in a function or a generator."""
    names: dict[str, Thing] = field(default_factory=dict)
    declared_global: set[str] = field(default_factory=set)
    sought_outside: set[str] = field(default_factory=set)
    """The names that were looked up past this scope. Julia would fail if one of them became local afterwards."""
    unshared: set[str] = field(default_factory=set)
    """The names of new arrays that were not computed. To change an entry of one changes nothing else."""

    def owner(self, name: str) -> tuple["Scope", bool]:
        """Returns the innermost scope that has the name, or else the global one, and whether it was declared global."""
        scope, is_global = self, False
        while scope.parent and (is_global or name not in scope.names):
            scope.sought_outside.add(name)
            scope, is_global = scope.parent, is_global or name in scope.declared_global
        return scope, is_global

    def find(self, name: str) -> Thing:
        """Returns the name's value, or None if it has none."""
        return self.owner(name)[0].names.get(name)


def _unread(error: InputError) -> Callable[..., Thing]:
    """Returns a stand-in for a function that was not understood. It raises the error once it is called."""

    def refuse(*_: Thing) -> NoReturn:
        raise error

    return refuse


def _macro_name(node: Node) -> str:
    """Returns the macro's name without its module: @variable for JuMP.@variable."""
    return "@" + node.edge().partition("@")[2]


def _without_type(node: Node) -> Node:
    """Returns the `a` of `a::T`, and any other node as it is."""
    if node.kind == "typed":
        return node.parts[0]
    return node


def _as_grid(index: Thing) -> Grid:
    """Returns an index as an array. A single number has no dimension."""
    if isinstance(index, Grid):
        return index
    return Grid([index], ())


def _is_option(node: Node) -> bool:
    """Whether the node, among the arguments of a call, has the form `name = value`."""
    return node.kind == "assign" and node.signs[1] == "="


def _right_side(node: Node) -> Node:
    """Returns the value of `name = value`, and any other node as it is."""
    if node.kind == "assign":
        return node.parts[1]
    return node


def tuple_parts(node: Node) -> list[Node]:
    """Returns the entries of `a, b, c`, or else the node alone."""
    if node.kind == "tuple":
        return node.parts
    return [node]


def _interpolated(text: str) -> str:
    """Returns the code in each $(…) of a string.

    If that code has a quote or a comment, which could hide its closing bracket, all the rest of the string counts as
    code.
    """
    depth, code = 0, []
    for piece in re.split(r"(\$\(|[()])", text):
        if depth and set(piece) & set("'#"):
            depth = len(text)
        if depth or piece == "$(":
            if piece.endswith("("):
                depth += 1
            elif piece == ")":
                depth -= 1
            code.append(piece)
    return "".join(code)


class Julia(JuliaBase):
    """The interpreter of the language itself. JuliaPackages adds the modelling tools."""

    LANGUAGE = "Julia"
    HARMLESS = """print println display show flush stdout string time versioninfo activate add instantiate seed! plot
        plot! rand randn sqrt exp log sin cos norm round isnothing Dict monomials coefficients subs
        differentiate Optimizer optimizer_with_attributes dual_optimizer Silent mosek_para cosmo_para set_silent
        set_optimizer set_time_limit_sec
        set_start_value setpolymodule! NoPattern SignSymmetry ChordalCompletion ClusterCompletion time_ns
        with_optimizer CSDPSolver MosekSolver SCSSolver MonomialSparsity num_variables num_constraints
        objective_function @info @printf @test @assert"""
    # By "Style Guide", a function that changes its arguments ends in !. JuMP's do not: see JuliaPackages.is_handle.
    ACTING = re.compile(r".*!|.*tssos.*|include\w*|eval|evalfile|invokelatest|get(?:field|property|global)|exit|Main")

    def prepare(self) -> None:
        self.algebra.integer_bits = 64
        self.scope, self.library = Scope(names=self.globals), self.functions()
        self.on_field, self.on_parametric = self.on_name, lambda node: self.operands(node)[0]
        # A pair, or an import: only the listed functions are known, whatever is imported.
        self.operations |= {"opaque": lambda *_: self.pass_over(self.algebra.place), "transpose": self.adjoint}
        self.operations["range"] = lambda *ends: vector(self.algebra.progression(ends[0], ends[-1], *ends[1:-1]))
        self._macros_open = 0
        """How many macros of the modelling tools are being followed."""
        self._under_views: set[Node] = set()
        """The nodes within @views, where a slice shares the memory of its array."""

    def follow(self, statement: list[Thing]) -> None:
        """Runs one top-level statement. A function that is outside the grammar is refused only once it is called."""
        try:
            super().follow(statement)
        except GrammarError as error:
            # A definition does nothing until it is called.
            if statement[0] != "function" or statement[2:3] != ["("] or statement[-1] != "end":
                raise
            self.globals[statement[1]] = _unread(error)

    def within(self, scope: Scope, node: Node, may_fail: bool = False) -> Thing:
        """Returns the node's value in this scope. With `may_fail`, that can be an Unknown in place of an error."""
        outer, self.scope = self.scope, scope
        try:
            if may_fail:
                return self.attempt(node)
            return self.value(node)
        finally:
            self.scope = outer

    def _could_act_within(self, scope: Scope, node: Node) -> bool:
        outer, self.scope = self.scope, scope
        found, self.scope = self.could_act(node), outer
        return found

    def could_act(self, node: Node) -> bool:
        """Whether running the node could change or solve the problem. Among arguments, = only names an option."""
        self.algebra.spend(1)
        if self.acts(node):
            return True
        has_options = node.kind in ("arguments", "keywords", "tuple")
        for part in node.parts:
            if has_options and _is_option(part):
                part = part.parts[1]
            if self.could_act(part):
                return True
        return False

    def acts(self, node: Node) -> bool:
        """Whether this node itself could change or solve the problem, whatever its parts do."""
        if node.kind == "macro":
            return _macro_name(node) not in self.harmless
        if node.kind == "string":
            code = _interpolated(node.edge())
            return bool(_ASSIGNS_OR_EXPANDS.search(code)) or any(map(self.name_acts, re.findall(r"\w+!?", code)))
        if node.kind == "call":
            # What was not computed may be any function.
            head = node.parts[0]
            return head.kind in ("index", "call", "group") or isinstance(self.scope.find(head.name), Unknown)
        return node.kind == "declaration" or super().acts(node)

    def name_acts(self, name: str) -> bool:
        if self.is_defined(name):
            return self.gives_access(self.scope.find(name))
        return self.is_acting(name)

    def is_handle(self, thing: Thing) -> bool:
        """Whether the problem could be changed through this value. Of the built-in functions, such as push! can."""
        if callable(thing) and not isinstance(thing, Function):
            return not any(thing is listed for name, listed in self.library.items() if not self.is_acting(name))
        return super().is_handle(thing)

    def is_defined(self, name: str) -> bool:
        return name in self.scope.owner(name)[0].names

    def assign(self, name: str, thing: Thing) -> None:
        """Gives the name a value, in the scope that "Local Scope" prescribes at the prompt.

        A loop outside all functions assigns to a global that exists. Otherwise a name that no enclosing local scope has
        is a new local one.
        """
        was_sought, (scope, is_global) = name in self.scope.sought_outside, self.scope.owner(name)
        if not is_global and scope.parent is None and (self.scope.is_hard or name not in scope.names):
            if was_sought and name in self.globals:
                raise InputError(f"{name} is local here, but was used before it got its value.")
            scope = self.scope
        scope.names[name] = thing
        scope.unshared.discard(name)
        self.modeller.label(name, thing)
        if scope.parent is None:
            self.unused[name] = thing

    def _store(self, target: Node, thing: Thing, assign: Callable[[str, Thing], None]) -> None:
        """Stores the thing in a target: a name, a tuple of targets, or entries of an array.

        `assign` gives a name its value. This follows "Destructuring Assignment and Multiple Return Values" and "Indexed
        Assignment".
        """
        if target.name:
            assign(target.name, thing)
        elif target.kind in ("typed", "group"):
            self._store(target.parts[0], thing, assign)
        elif target.kind == "tuple":
            things = [thing] * len(target.parts)
            if not isinstance(thing, Unknown):
                things = collect(thing).items
            for part, item in zip(target.parts, things[: len(target.parts)], strict=True):
                self._store(part, item, assign)
        elif target.kind == "index" and target.parts[0].name in self.scope.owner(target.parts[0].name)[0].unshared:
            # The array was not computed and shares no memory, so it just stays unknown.
            if self.could_act(target.parts[1]):
                self.refuse(target)
        elif target.kind == "index":
            self._store_entries(target, thing)
        elif target.kind != "field" or not isinstance(self.value(target.parts[0]), Unknown):
            self.refuse(target)

    def _store_entries(self, target: Node, thing: Thing) -> None:
        """Follows `a[indices] = thing`. The arrays that share the memory of a are not updated, but become unknown."""
        held = array(self.value(target.parts[0]))
        positions, shape = self._select(held, *self._indices(held, target.parts[1]))
        items = list(array(thing).items) if shape else [thing]
        for position, item in zip(positions, items, strict=True):
            held.items[position] = item
        for other in held.sharing:
            if other is not held:
                other.items[:] = [Unknown(self.error(SHARED, target))] * self.algebra.sized(len(other.items))

    def on_assign(self, node: Node) -> Thing:
        """Follows an assignment, or the definition f(x) = ….

        By "Updating operators", a += b makes a new value, and does not change the old one.
        """
        if _without_type(node.parts[0]).kind == "call":
            return self.on_function(node)
        self._store(node.parts[0], thing := self.assigned(node), self.assign)
        if isinstance(thing, Unknown) and (name := node.parts[0].name) and self._makes_new_array(node.parts[1]):
            self.scope.owner(name)[0].unshared.add(name)
        return thing

    def _makes_new_array(self, node: Node) -> bool:
        """Whether the node's value, if that is an array or a dictionary, has memory of its own."""
        if node.kind in ("sum", "product"):
            return len(node.parts) > 1
        if node.kind != "call":
            return False
        head, arguments = node.parts
        if head.kind == "parametric":
            head = head.parts[0]
        name = self.listed_name(head)
        if name in self.harmless and node.signs[1] == ".":
            return True
        # rand([a, b]) is one of a and b, and rand([a, b], 3) a new vector.
        sizes = (last.kind == "number" or type(self.scope.find(last.name)) is Scalar for last in arguments.parts[-1:])
        return name in _NEW_CONTAINERS and all(sizes)

    def on_declaration(self, node: Node) -> Thing:
        """Follows `global`, `local` or `const`, and the assignment after it if there is one."""
        keyword, inner = next(token for token in node.children if token != "("), node.parts[0]
        target = inner.parts[0] if inner.kind == "assign" else inner
        if keyword != "const" or target.kind == "tuple":
            for part in tuple_parts(target):
                if not part.name or (keyword == "global" and self.scope.parent and part.name in self.scope.names):
                    self.refuse(node)
                if keyword == "global":
                    self.scope.declared_global.add(part.name)
                elif keyword == "local":
                    if part.name in self.scope.sought_outside or not self.scope.parent:
                        self.refuse(node)
                    self.scope.names.setdefault(part.name, self.pass_over(node))
        if inner.kind == "assign":
            return self.value(inner)
        return None

    def listed_name(self, node: Node) -> str:
        """Returns the name under which the node may be a known function or constant: `f` for both f and Module.f.

        Returns "" if the node is no name, or one that the script has defined.
        """
        if node.kind == "field" and node.parts[0].name[:1].isupper() and not self.is_defined(node.parts[0].name):
            return node.parts[1].name
        if self.is_defined(node.name):
            return ""
        return node.name

    def on_name(self, node: Node) -> Thing:
        """Returns what a name stands for: its value in the script, a known function or type, or else an Unknown."""
        name, (scope, _) = node.name, self.scope.owner(node.name)
        if name in scope.names:
            if scope.parent is None:
                self.unused.pop(name, None)
            return scope.names[name]
        if name == "begin":
            return exact(1)
        if name == "end":
            return exact(self.ends[-1])
        if (name := self.listed_name(node)) in INTEGER_BITS:
            self.algebra.integer_bits = min(INTEGER_BITS[name], self.algebra.integer_bits or INTEGER_BITS[name])
        if name in self.library:
            return self.library[name]
        if _POLYNOMIAL_TYPE.fullmatch(name):
            return Type(name)
        if self.is_acting(name):
            # Naming a function does nothing yet. But once it had another name, its calls would not be recognized.
            self.refuse(node)
        return self.pass_over(node, node.parts)

    def on_string(self, node: Node) -> Thing:
        """Returns a string. The code that it interpolates ("Interpolation") is not run, so it must be unable to act."""
        code = _interpolated(node.edge())
        calls = re.findall(r"([\w!]+)\.?\(", code)
        is_listed = all(call in self.harmless or call in self.library for call in calls)
        is_plain = is_listed and not any(self.is_defined(call) or self.is_acting(call) for call in calls)
        if _ASSIGNS_OR_EXPANDS.search(code) or (not is_plain and self.acts(node)):
            self.refuse(node)
        if node.edge()[0].isalpha():
            # A prefix, as in r"…", makes it something other than plain text.
            return self.pass_over(node)
        return super().on_string(node)

    def on_function(self, node: Node) -> None:
        """Follows the definition of a function, which has one method here ("Methods").

        A second definition replaces the first. If the types of their arguments could tell them apart, every call is
        refused.
        """
        head, body = _without_type(node.parts[0]), node.parts[1]
        name = head.parts[0].name if head.kind == "call" else ""
        function, earlier = self.on_lambda(Node("lambda", [head.parts[-1], body])), self.scope.names.get(name)
        parameters = list(function.parameters)
        if isinstance(earlier, Function):
            parameters += earlier.parameters
        is_typed = any(part.kind == "typed" for part in parameters) and (earlier or name in self.library)
        is_replaceable = not earlier or (isinstance(earlier, Function) and not self.scope.parent)
        if not name or node.signs[1][1:] == "=" or is_typed or not is_replaceable:
            error = self.error(f"{self.quote(head)} is not understood: a function has one method here.", head)
            if not (earlier and is_replaceable and is_typed):
                raise error
            function = Function(parameters, _unread(error))
        if earlier:
            # With another number of arguments a call would run the earlier method, so any call now counts as acting.
            earlier.parameters, earlier.run, earlier.could_act = function.parameters, function.run, lambda: True
        else:
            self.assign(name, function)

    def on_lambda(self, node: Node) -> Function:
        """Returns the function `parameters -> body`, which keeps the scope that it was made in."""
        head, body = node.parts

        def run(outer: Scope, arguments: list[tuple[Node, Thing]]) -> Thing:
            scope = Scope(outer, is_hard=True)
            for parameter, thing in arguments:
                self._store(parameter, thing, scope.names.__setitem__)
            try:
                return self.within(scope, body)
            except ControlTransfer as jump:
                word, returned = jump.args
                if word != "return":
                    self.refuse(body)
                return returned

        parameters = head.parts if head.edge() == "(" else [head]
        return Function(parameters, partial(run, self.scope), partial(self._could_act_within, self.scope, node))

    def values(self, nodes: Sequence[Node]) -> list[Thing]:
        """Returns the values of arguments or entries, where x... stands for the entries of x ("Varargs Functions")."""
        found: list[Thing] = []
        for node in nodes:
            if node.kind == "splat":
                found += iterate(self.value(node.parts[0]))
            else:
                found.append(self.attempt(node))
        entries = sum(len(thing.items) for thing in found if type(thing) is Array)
        self.algebra.spend(len(found) + entries // COPIES_PER_STEP)
        return found

    def split_arguments(self, nodes: Sequence[Node]) -> tuple[list[Node], dict[str, Node]]:
        """Returns the positional arguments, and the "Keyword Arguments" by name.

        Behind a semicolon, a bare name k stands for k = k.
        """
        named = list(filter(_is_option, nodes))
        named += [part for node in nodes if node.kind == "keywords" for part in node.parts]
        positional = [node for node in nodes if node not in named and node.kind != "keywords"]
        keywords = {}
        for node in named:
            key = value = node
            if node.signs[1:] == ["="]:
                key, value = node.parts
            if not key.name:
                self.refuse(key)
            keywords[key.name] = value
        return positional, keywords

    def on_call(self, node: Node) -> Thing:
        """Returns the value of f(…) or f.(…), for a function of the script, of Julia or of a modelling tool."""
        (head, arguments), is_dotted = node.parts, node.signs[1] == "."
        name, (positional, named) = self.listed_name(head), self.split_arguments(arguments.parts)
        if name in self.harmless:
            return self.pass_over(node, [*positional, *named.values()])
        if name in self.tools and not is_dotted:
            things = self.values(positional)
            return self.tools[name](name, *things, **{key: self.attempt(part) for key, part in named.items()})
        if self.is_acting(name) and name not in self.library:
            self.refuse(node)
        function, things = self.value(head), self.values(positional)
        if name in ("map", "sum", "prod", "minimum", "maximum") and things[1:] and not callable(things[0]):
            self.refuse(node)
        if isinstance(function, Scalar) or (named and name in self.library and "!" not in name):
            # p(x => 1), and such as sum(A, dims = 1).
            if any(map(callable, things)):
                self.refuse(node)
            return self.pass_over(node, named.values())
        if isinstance(function, Identity) and len(things) == 1 and not named and not is_dotted:
            return self.compute(lambda size: function.sized(integer(size), integer(size)), *things)
        if named or not callable(function):
            self.refuse(node)
        if isinstance(function, Type) and positional and positional[0].name == "undef":
            return self.fill(*things)
        if is_dotted:
            function = partial(self.broadcast, function)
        if name in self.library and "!" not in name:
            return self.compute(function, *things)
        return function(*things)

    def on_macro(self, node: Node) -> Thing:
        """Follows a macro: one that only prints, one that wraps code as @time does, or one of a modelling tool."""
        name, nodes = _macro_name(node), node.parts
        if nodes[0].kind == "arguments":
            nodes = nodes[0].parts
        if name in self.harmless:
            return self.pass_over(node, list(map(_right_side, nodes)))
        if name in (*_TRANSPARENT_MACROS, *_ENCLOSING_MACROS):
            return self._wrapped(name, node, nodes)
        if name not in self.tools:
            self.refuse(node)
        self._macros_open += 1
        thing = self.tools[name](name, *nodes)
        self._macros_open -= 1
        return thing

    def _wrapped(self, name: str, macro: Node, nodes: list[Node]) -> Thing:
        """Runs the code within a macro such as @time, and returns the macro's value."""
        if name == "@views":
            self._under_views.update(macro.walk())
        run = self.attempt if name == "@show" else self.value
        thing = list(map(run, nodes))[-1]
        # A solving call within the macro has ended the reading by now.
        if name in _ENCLOSING_MACROS and any(map(self.could_act, nodes)):
            self.refuse(macro)
        if name in ("@elapsed", "@timed"):
            return self.pass_over(macro)
        return thing

    def rounds(self, steps: Steps, scope: Scope, is_hard: bool = True) -> Iterator[Scope]:
        """Yields a new scope for each round of the nested loops, with the counters set ("Loops and Comprehensions").

        The scopes are hard, as in a generator, unless `is_hard` is false, as for a plain loop.
        """
        if not steps:
            yield scope
            return
        (counter, source), *inner_steps = steps
        if isinstance(source, Node):
            source = self.within(scope, source)
        if counter:
            items = iterate(source)
        elif self.truth(source):
            # A filter that holds lets one round through.
            items = iter([None])
        else:
            return
        for item in items:
            self.algebra.spend(2)
            inner = Scope(scope, is_hard or scope.is_hard)
            if counter:
                self._store(counter, item, inner.names.__setitem__)
            yield from self.rounds(inner_steps, inner, is_hard)

    def on_for(self, node: Node) -> None:
        scopes = self.rounds([loop.parts for loop in node.parts[0].parts], self.scope, is_hard=False)
        self.repeat(scopes, partial(self.within, node=node.parts[1]))

    def on_generator(self, node: Node) -> Lazy:
        """Returns `body for … if …`, whose values are computed when they are asked for ("Comprehensions").

        The ranges of one `for` are independent, and its first counter runs fastest.
        """
        (body, first, *clauses), outer = node.parts, self.scope
        steps: Steps = [loop.parts for loop in first.parts]
        counters = {part.name for loop in first.parts for part in loop.parts[0].walk()} - {""}
        reused = counters & {part.name for loop in first.parts[1:] for part in loop.parts[1].walk()}
        if not (self._macros_open and reused):
            steps = [(counter, self.value(source)) for counter, source in steps][::-1]
        elif any(map(self.is_defined, reused)):
            # JuMP's macros nest such loops, where Julia itself would take the outer value.
            raise InputError(f"{min(reused)} is both a counter here and defined outside. Rename one of them.")
        shapes = [collect(source).shape for _, source in reversed(steps) if isinstance(source, Array | tuple)]
        is_rectangular = not clauses and len(shapes) == len(steps)
        for clause in clauses:
            (part,) = clause.parts
            if clause.kind == "filter":
                steps.append((None, part))
            else:
                steps.append(part.parts)
        values = Lazy([], lambda _: (self.within(scope, body) for scope in self.rounds(steps, outer)))
        if is_rectangular:
            values.shape = sum(shapes, ())
        return values

    def on_sum(self, node: Node) -> Thing:
        """Returns a sum. Whether +a is the array a or a copy depends on Julia's version, so it counts as a view."""
        thing = super().on_sum(node)
        if len(node.parts) == 1 and "+" in node.signs[0] and isinstance(thing, Array):
            return thing.view(thing.block(0), thing.is_adjoint)
        return thing

    def on_tuple(self, node: Node) -> Thing:
        """Returns a tuple ("Tuples"). A named tuple is passed over."""
        positional, named = self.split_arguments(node.parts)
        if named:
            return self.pass_over(node, [*positional, *named.values()])
        return tuple(self.values(positional))

    def on_brackets(self, node: Node) -> Thing:
        """Returns an array in brackets.

        By "Array literals", commas list entries, and spaces and semicolons concatenate.
        """
        rows = [self.values(row.parts) for row in node.parts]
        items = [item for row in rows for item in row]
        has_gaps = any("" in row.signs[1:] for row in node.parts)
        has_semicolons = ";" in node.children
        if not has_semicolons and not has_gaps:
            if items and node.parts[0].parts[0].kind == "generator":
                return collect(items[0])
            return vector(items)
        if any("," in row.children for row in node.parts):
            self.refuse(node)
        if has_gaps:
            items = [self.compute(self.join, 1, *row) for row in rows]
        if has_semicolons:
            return self.compute(self.join, 0, *items)
        return items[0]

    def _indices(self, held: Thing, brackets: Node) -> list[Thing]:
        """Returns the values of the indices into `held`, which only commas may separate."""
        (row,) = brackets.parts
        if "" in row.signs[1:] or ";" in brackets.children:
            self.refuse(row)
        return self.indices(held, row.parts)

    def _select(self, held: Array, *indices: Thing) -> tuple[list[int], tuple[int, ...]]:
        """Returns the positions in `held.items` that the indices select, and the shape of the result.

        By "Indexing", the result has the dimensions of all the indices, so a number drops one.
        """
        grids = list(map(_as_grid, indices))
        if any(scalar(index).double is not None for grid in grids for index in grid.items):
            raise InputError("An index in Julia is an Int. Halve one with ÷.")
        return held.positions(self.algebra, grids), sum((grid.shape for grid in grids), ())

    def on_index(self, node: Node) -> Thing:
        """Returns a[indices], or the array T[…] where T is a type."""

        def pick(held: Thing, *indices: Thing) -> Thing:
            # One integer is by far the most common index, and takes a short cut.
            if len(indices) == 1 and type(i := indices[0]) is Scalar and i.double is None and (n := integer(i)) > 0:
                return array(held).items[n - 1]
            positions, shape = self._select(array(held), *indices)
            items = [held.items[position] for position in positions]
            if not shape:
                return items[0]
            if isinstance(thing, tuple):
                return tuple(items)
            part = Array(items, shape)
            if node in self._under_views:
                return held.view(part.block(0))
            return part

        if isinstance(thing := self.value(node.parts[0]), Type):
            return self.value(node.parts[1])
        held = thing
        if isinstance(thing, tuple):
            held = collect(thing)
        return self.compute(pick, held, *self._indices(held, node.parts[1]))

    def on_comparison(self, node: Node) -> Thing:
        """Returns whether a chain of comparisons holds ("Chaining comparisons").

        Outside a macro, a comparison of polynomials is no constraint.
        """
        links = zip(node.signs[1:], pairwise(self.operands(node)), strict=True)
        return self.compute(all, (self._holds(sign, *sides) for sign, sides in links))

    def _holds(self, sign: str, a: Thing, b: Thing) -> bool:
        """Whether `a sign b` is true. It is refused where that is not known, as for x < 1 or a dotted comparison."""
        self.algebra.spend(1)
        if sign == "in":
            return any(self._holds("==", a, item) for item in iterate(b))
        if sign == "!=":
            return not self._holds("==", a, b)
        if sign == "==" and type(a) is type(b) and isinstance(a, Array | tuple):
            return collect(a).shape == collect(b).shape and all(map(partial(self._holds, sign), *map(iterate, (a, b))))
        if sign == "==" and all(has_variable(side) and side.double is None for side in (a, b)) and a.terms == b.terms:
            return True
        if sign == "==" and type(a) is type(b) is str:
            return a == b
        answer = None
        if not sign.startswith("."):
            answer = self.algebra.relate(sign, a, b)
        return self.truth(answer)
