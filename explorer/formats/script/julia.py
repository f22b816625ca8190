"""Julia's statements, scopes and calls. Quoted titles are sections of its manual."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.formats.script.interpreter import ControlTransfer, Function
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
"""Of nested loops, as pairs: a counter with its values or their node, or None with a condition."""
_ASSIGNS_OR_EXPANDS = re.compile(r"@|(?<!digits)(?<![=<>!])=(?![=>])")
_TRANSPARENT_MACROS = ("@show", "@time", "@inbounds", "@views", "@elapsed", "@timed")
_ENCLOSING_MACROS = ("@btime", "@suppress")
"""They run their code in a scope of its own, and @btime many times."""
_POLYNOMIAL_TYPE = re.compile(r"(?:[A-Z][a-z]+){0,3}Poly(?:nomial)?(?:Type)?")
_NEW_CONTAINERS = ("rand", "randn", "Dict")


@dataclass(eq=False)
class Scope:
    """After "Scope of Variables". The global one has no parent."""

    parent: "Scope | None" = None
    is_hard: bool = False
    """Whether it lies in a function or a generator."""
    names: dict[str, Thing] = field(default_factory=dict)
    declared_global: set[str] = field(default_factory=set)
    sought_outside: set[str] = field(default_factory=set)
    unshared: set[str] = field(default_factory=set)
    """The names of new arrays that were not computed. To change an entry of one changes nothing else."""

    def owner(self, name: str) -> tuple["Scope", bool]:
        """The innermost scope that has the name, or else the global one, and whether it was declared global."""
        scope, is_global = self, False
        while scope.parent and (is_global or name not in scope.names):
            scope.sought_outside.add(name)
            scope, is_global = scope.parent, is_global or name in scope.declared_global
        return scope, is_global

    def find(self, name: str) -> Thing:
        return self.owner(name)[0].names.get(name)


def _unread(error: InputError) -> Callable[..., Thing]:
    """A function that is refused once it is called."""

    def refuse(*_: Thing) -> NoReturn:
        raise error

    return refuse


def _macro_name(node: Node) -> str:
    return "@" + node.edge().partition("@")[2]


def _interpolated(text: str) -> str:
    """The code in each $(…) of a string. With a quote or a comment in it, where it ends is left open."""
    depth, code = 0, []
    for piece in re.split(r"(\$\(|[()])", text):
        if depth and set(piece) & set("'#"):
            depth = len(text)
        if depth or piece == "$(":
            depth += piece.endswith("(") - (piece == ")")
            code.append(piece)
    return "".join(code)


class Julia(JuliaBase):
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
        self._under_views: set[Node] = set()

    def follow(self, statement: list[Thing]) -> None:
        try:
            super().follow(statement)
        except GrammarError as error:
            # A definition does nothing until it is called.
            if statement[0] != "function" or statement[2:3] != ["("] or statement[-1] != "end":
                raise
            self.globals[statement[1]] = _unread(error)

    def within(self, scope: Scope, node: Node, may_fail: bool = False) -> Thing:
        outer, self.scope = self.scope, scope
        try:
            return self.attempt(node) if may_fail else self.value(node)
        finally:
            self.scope = outer

    def _could_act_within(self, scope: Scope, node: Node) -> bool:
        outer, self.scope = self.scope, scope
        found, self.scope = self.could_act(node), outer
        return found

    def could_act(self, node: Node) -> bool:
        """Among the arguments of a call, = names an option."""
        self.algebra.spend(1)
        parts = node.parts
        if node.kind in ("arguments", "keywords", "tuple"):
            parts = [part.parts[1] if part.kind == "assign" and part.signs[1] == "=" else part for part in parts]
        return self.acts(node) or any(map(self.could_act, parts))

    def acts(self, node: Node) -> bool:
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
        return self.gives_access(self.scope.find(name)) if self.is_defined(name) else self.is_acting(name)

    def is_handle(self, thing: Thing) -> bool:
        if callable(thing) and not isinstance(thing, Function):
            return not any(thing is listed for name, listed in self.library.items() if not self.is_acting(name))
        return super().is_handle(thing)

    def is_defined(self, name: str) -> bool:
        return name in self.scope.owner(name)[0].names

    def assign(self, name: str, thing: Thing) -> None:
        """After "Local Scope", as at the prompt: a loop outside all functions assigns to a global that exists."""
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
        """After "Destructuring Assignment and Multiple Return Values" and "Indexed Assignment"."""
        if target.name:
            assign(target.name, thing)
        elif target.kind in ("typed", "group"):
            self._store(target.parts[0], thing, assign)
        elif target.kind == "tuple":
            things = [thing] * len(target.parts) if isinstance(thing, Unknown) else collect(thing).items
            for part, item in zip(target.parts, things[: len(target.parts)], strict=True):
                self._store(part, item, assign)
        elif target.kind == "index" and target.parts[0].name in self.scope.owner(target.parts[0].name)[0].unshared:
            if self.could_act(target.parts[1]):
                self.refuse(target)
        elif target.kind == "index":
            held = array(self.value(target.parts[0]))
            positions, shape = self._select(held, *self._indices(held, target.parts[1]))
            for position, item in zip(positions, list(array(thing).items) if shape else [thing], strict=True):
                held.items[position] = item
            for other in (other for other in held.sharing if other is not held):
                other.items[:] = [Unknown(self.error(SHARED, target))] * self.algebra.sized(len(other.items))
        elif target.kind != "field" or not isinstance(self.value(target.parts[0]), Unknown):
            self.refuse(target)

    def on_assign(self, node: Node) -> Thing:
        """After "Updating operators": a += b makes a new value, and does not change the old one."""
        if "call" in (node.parts[0].kind, node.parts[0].kind == "typed" and node.parts[0].parts[0].kind):
            return self.on_function(node)
        self._store(node.parts[0], thing := self.assigned(node), self.assign)
        if isinstance(thing, Unknown) and (name := node.parts[0].name) and self._makes_new_array(node.parts[1]):
            self.scope.owner(name)[0].unshared.add(name)
        return thing

    def _makes_new_array(self, node: Node) -> bool:
        """Whether its value, if that is an array or a dictionary, has memory of its own."""
        if node.kind in ("sum", "product"):
            return len(node.parts) > 1
        if node.kind != "call":
            return False
        head, arguments = node.parts
        name = self.listed_name(head.parts[0] if head.kind == "parametric" else head)
        if name in self.harmless and node.signs[1] == ".":
            return True
        # rand([a, b]) is one of a and b, and rand([a, b], 3) a new vector.
        sizes = (last.kind == "number" or type(self.scope.find(last.name)) is Scalar for last in arguments.parts[-1:])
        return name in _NEW_CONTAINERS and all(sizes)

    def on_declaration(self, node: Node) -> Thing:
        keyword, inner = next(token for token in node.children if token != "("), node.parts[0]
        target = inner.parts[0] if inner.kind == "assign" else inner
        for part in target.parts if target.kind == "tuple" else [target] if keyword != "const" else []:
            if not part.name or (keyword == "global" and self.scope.parent and part.name in self.scope.names):
                self.refuse(node)
            if keyword == "global":
                self.scope.declared_global.add(part.name)
            elif keyword == "local":
                is_late = part.name in self.scope.sought_outside or not self.scope.parent
                self.scope.names.setdefault(part.name, self.refuse(node) if is_late else self.pass_over(node))
        return self.value(inner) if inner.kind == "assign" else None

    def listed_name(self, node: Node) -> str:
        """The name of a package's function or constant, with or without its module."""
        if node.kind == "field" and node.parts[0].name[:1].isupper() and not self.is_defined(node.parts[0].name):
            return node.parts[1].name
        return "" if self.is_defined(node.name) else node.name

    def on_name(self, node: Node) -> Thing:
        name, (scope, _) = node.name, self.scope.owner(node.name)
        if name in scope.names:
            self.unused.pop(name if scope.parent is None else "", None)
            return scope.names[name]
        if name in ("begin", "end"):
            return exact(self.ends[-1] if name == "end" else 1)
        if (name := self.listed_name(node)) in INTEGER_BITS:
            self.algebra.integer_bits = min(INTEGER_BITS[name], self.algebra.integer_bits or INTEGER_BITS[name])
        if name in self.library:
            return self.library[name]
        if _POLYNOMIAL_TYPE.fullmatch(name):
            return Type(name)
        # To name something does nothing, but under another name it would not be known to act.
        return self.refuse(node) if self.is_acting(name) else self.pass_over(node, node.parts)

    def on_string(self, node: Node) -> Thing:
        """After "Interpolation". What it puts into a string is not read, and so must not be able to act."""
        code = _interpolated(node.edge())
        calls = re.findall(r"([\w!]+)\.?\(", code)
        is_listed = all(call in self.harmless or call in self.library for call in calls)
        is_plain = is_listed and not any(self.is_defined(call) or self.is_acting(call) for call in calls)
        if _ASSIGNS_OR_EXPANDS.search(code) or (not is_plain and self.acts(node)):
            self.refuse(node)
        return self.pass_over(node) if node.edge()[0].isalpha() else super().on_string(node)

    def on_function(self, node: Node) -> None:
        """After "Methods". A second one replaces the first. If types could tell them apart, calls are refused."""
        head, body = node.parts[0].parts[0] if node.parts[0].kind == "typed" else node.parts[0], node.parts[1]
        name = head.parts[0].name if head.kind == "call" else ""
        function, earlier = self.on_lambda(Node("lambda", [head.parts[-1], body])), self.scope.names.get(name)
        rivals = [*function.parameters, *earlier.parameters] if isinstance(earlier, Function) else function.parameters
        is_typed = any(part.kind == "typed" for part in rivals) and (earlier or name in self.library)
        is_replaceable = not earlier or (isinstance(earlier, Function) and not self.scope.parent)
        if not name or node.signs[1][1:] == "=" or is_typed or not is_replaceable:
            error = self.error(f"{self.quote(head)} is not understood: a function has one method here.", head)
            if not (earlier and is_replaceable and is_typed):
                raise error
            function = Function(rivals, _unread(error))
        if earlier:
            # With another number of arguments, a call would run the earlier method.
            earlier.parameters, earlier.run, earlier.could_act = function.parameters, function.run, lambda: True
        else:
            self.assign(name, function)

    def on_lambda(self, node: Node) -> Function:
        head, body = node.parts

        def run(outer: Scope, arguments: list[tuple[Node, Thing]]) -> Thing:
            scope = Scope(outer, is_hard=True)
            for parameter, thing in arguments:
                self._store(parameter, thing, scope.names.__setitem__)
            try:
                return self.within(scope, body)
            except ControlTransfer as jump:
                return jump.args[1] if jump.args[0] == "return" else self.refuse(body)

        parameters = head.parts if head.edge() == "(" else [head]
        return Function(parameters, partial(run, self.scope), partial(self._could_act_within, self.scope, node))

    def values(self, nodes: Sequence[Node]) -> list[Thing]:
        """After "Varargs Functions": x... stands for the entries of x."""
        found: list[Thing] = []
        for node in nodes:
            found += iterate(self.value(node.parts[0])) if node.kind == "splat" else [self.attempt(node)]
        self.algebra.spend(len(found) + sum(len(thing.items) for thing in found if type(thing) is Array) // 20)
        return found

    def split_arguments(self, nodes: Sequence[Node]) -> tuple[list[Node], dict[str, Node]]:
        """After "Keyword Arguments": behind a semicolon, a bare name k stands for k = k."""
        named = [node for node in nodes if node.kind == "assign" and node.signs[1] == "="]
        named += [part for node in nodes if node.kind == "keywords" for part in node.parts]
        pairs = [node.parts if node.signs[1:] == ["="] else (node, node) for node in named]
        positional = [node for node in nodes if node not in named and node.kind != "keywords"]
        return positional, {key.name or self.refuse(key): value for key, value in pairs}

    def on_call(self, node: Node) -> Thing:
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
            return self.refuse(node) if any(map(callable, things)) else self.pass_over(node, named.values())
        if isinstance(function, Identity) and len(things) == 1 and not named and not is_dotted:
            return self.compute(lambda size: function.sized(integer(size), integer(size)), *things)
        if named or not callable(function):
            self.refuse(node)
        if isinstance(function, Type) and positional and positional[0].name == "undef":
            return self.fill(*things)
        call = partial(self.broadcast, function) if is_dotted else function
        return self.compute(call, *things) if name in self.library and "!" not in name else call(*things)

    def on_macro(self, node: Node) -> Thing:
        name, nodes = _macro_name(node), node.parts[0].parts if node.parts[0].kind == "arguments" else node.parts
        if name in self.harmless:
            return self.pass_over(node, [n.parts[1] if n.kind == "assign" else n for n in nodes])
        if name == "@views":
            self._under_views.update(node.walk())
        if name in (*_TRANSPARENT_MACROS, *_ENCLOSING_MACROS):
            thing = list(map(self.attempt if name == "@show" else self.value, nodes))[-1]
            # A solving call within the macro has ended the reading by now.
            if name in _ENCLOSING_MACROS and any(map(self.could_act, nodes)):
                self.refuse(node)
            return self.pass_over(node) if name in ("@elapsed", "@timed") else thing
        self._macros_open += 1
        thing = self.tools[name](name, *nodes) if name in self.tools else self.refuse(node)
        self._macros_open -= 1
        return thing

    def rounds(self, steps: Steps, scope: Scope, is_hard: bool = True) -> Iterator[Scope]:
        """After "Loops and Comprehensions": each round has a new scope."""
        if not steps:
            yield scope
            return
        (counter, source), *inner_steps = steps
        thing = self.within(scope, source) if isinstance(source, Node) else source
        for item in iterate(thing) if counter else [None] * self.truth(thing):
            self.algebra.spend(2)
            inner = Scope(scope, is_hard or scope.is_hard)
            if counter:
                self._store(counter, item, inner.names.__setitem__)
            yield from self.rounds(inner_steps, inner, is_hard)

    def on_for(self, node: Node) -> None:
        scopes = self.rounds([loop.parts for loop in node.parts[0].parts], self.scope, is_hard=False)
        self.repeat(scopes, partial(self.within, node=node.parts[1]))

    def on_generator(self, node: Node) -> Lazy:
        """After "Comprehensions": the ranges of one `for` are independent, and its first counter runs fastest."""
        (body, first, *clauses), outer = node.parts, self.scope
        steps: Steps = [loop.parts for loop in first.parts]
        counters = {part.name for loop in first.parts for part in loop.parts[0].walk()} - {""}
        reused = counters & {part.name for loop in first.parts[1:] for part in loop.parts[1].walk()}
        if not (self._macros_open and reused):
            steps = [(counter, self.value(source)) for counter, source in steps][::-1]
        elif any(map(self.is_defined, reused)):
            # JuMP's macros nest such loops, where Julia itself would take the outer value.
            raise InputError(f"{min(reused)} is both a counter here and defined outside. Rename one of them.")
        shapes = [collect(s).shape if isinstance(s, Array | tuple) else None for _, s in reversed(steps)]
        for (part,), kind in ((clause.parts, clause.kind) for clause in clauses):
            steps.append((None, part) if kind == "filter" else part.parts)
        values = Lazy([], lambda _: (self.within(scope, body) for scope in self.rounds(steps, outer)))
        values.shape = () if clauses or None in shapes else sum(filter(None, shapes), ())
        return values

    def on_sum(self, node: Node) -> Thing:
        """Whether +a is the array a or a copy of it depends on Julia's version."""
        thing = super().on_sum(node)
        is_same_array = len(node.parts) == 1 and "+" in node.signs[0] and isinstance(thing, Array)
        return thing.view(thing.block(0), thing.is_adjoint) if is_same_array else thing

    def on_tuple(self, node: Node) -> Thing:
        """After "Tuples". A named one is not computed."""
        positional, named = self.split_arguments(node.parts)
        return self.pass_over(node, [*positional, *named.values()]) if named else tuple(self.values(positional))

    def on_brackets(self, node: Node) -> Thing:
        """After "Array literals": commas list entries, and spaces and semicolons concatenate."""
        rows, has_gaps = [self.values(row.parts) for row in node.parts], any("" in r.signs[1:] for r in node.parts)
        items = [item for row in rows for item in row]
        if ";" not in node.children and not has_gaps:
            return collect(items[0]) if items and node.parts[0].parts[0].kind == "generator" else vector(items)
        if any("," in row.children for row in node.parts):
            self.refuse(node)
        blocks = [self.compute(self.join, 1, *row) for row in rows] if has_gaps else items
        return self.compute(self.join, 0, *blocks) if ";" in node.children else blocks[0]

    def _indices(self, held: Thing, brackets: Node) -> list[Thing]:
        (row,) = brackets.parts
        return self.refuse(row) if "" in row.signs[1:] or ";" in brackets.children else self.indices(held, row.parts)

    def _select(self, held: Array, *indices: Thing) -> tuple[list[int], tuple[int, ...]]:
        """After "Indexing": the result has the dimensions of all the indices, so a number drops one."""
        grids = [index if isinstance(index, Grid) else Grid([index], ()) for index in indices]
        if any(scalar(index).double is not None for grid in grids for index in grid.items):
            raise InputError("An index in Julia is an Int. Halve one with ÷.")
        return held.positions(self.algebra, grids), sum((grid.shape for grid in grids), ())

    def on_index(self, node: Node) -> Thing:
        def pick(held: Thing, *indices: Thing) -> Thing:
            if not indices[1:] and type(i := indices[0]) is Scalar and i.double is None and (n := integer(i)) > 0:
                return array(held).items[n - 1]
            positions, shape = self._select(array(held), *indices)
            items = [held.items[position] for position in positions]
            if not shape:
                return items[0]
            if isinstance(thing, tuple):
                return tuple(items)
            part = Array(items, shape)
            return held.view(part.block(0)) if node in self._under_views else part

        if isinstance(thing := self.value(node.parts[0]), Type):
            return self.value(node.parts[1])
        held = collect(thing) if isinstance(thing, tuple) else thing
        return self.compute(pick, held, *self._indices(held, node.parts[1]))

    def on_comparison(self, node: Node) -> Thing:
        """After "Chaining comparisons". Outside a macro, a comparison of polynomials is no constraint."""
        links = zip(node.signs[1:], pairwise(self.operands(node)), strict=True)
        return self.compute(all, (self._holds(sign, *sides) for sign, sides in links))

    def _holds(self, sign: str, a: Thing, b: Thing) -> bool:
        self.algebra.spend(1)
        if sign == "in":
            return any(self._holds("==", a, item) for item in iterate(b))
        if sign == "!=":
            return not self._holds("==", a, b)
        if sign == "==" and type(a) is type(b) and isinstance(a, Array | tuple):
            return collect(a).shape == collect(b).shape and all(map(partial(self._holds, sign), *map(iterate, (a, b))))
        if sign == "==" and all(has_variable(side) and side.double is None for side in (a, b)) and a.terms == b.terms:
            return True
        is_text = sign == "==" and type(a) is type(b) is str
        return a == b if is_text else self.truth(None if sign[0] == "." else self.algebra.relate(sign, a, b))
