"""YALMIP, GloptiPoly and SOSTOOLS."""

import re
from dataclasses import replace
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.formats.script.calls import MATLAB_CALLS
from explorer.formats.script.interpreter import table
from explorer.formats.script.matlab import EMPTY, Matlab, Matrix, grid, unpacked
from explorer.formats.script.models import Model, listed_variables, variables_in
from explorer.formats.script.syntax import Node
from explorer.formats.script.values import (
    Conditions,
    Grid,
    Scalar,
    Thing,
    Unknown,
    expect,
    has_variable,
    integer,
    scalar,
)

_YALMIP_SETTINGS = """solver verbose debug warning showprogress cachesolvers usex0 warmstart dualize removeequalities
    saveduals savedebug savesolverinput savesolveroutput allownonconvex convertconvexquad dimacs
    saveyalmipmodel beeponproblem"""


def _words(things: tuple[Thing, ...]) -> tuple[list[str], list[int]]:
    """The names and the sizes among the arguments of a declaration."""
    names = [thing for thing in things if isinstance(thing, str) and not thing.isdecimal()]
    if wrong := [name for name in names if not re.fullmatch(r"[A-Za-z]\w*", name)]:
        raise InputError(f"'{wrong[0][:40]}' is not understood in a declaration.")
    return names, [int(t[:9]) if isinstance(t, str) else integer(t) for t in things if t not in names]


def _holds_variable(thing: Thing) -> bool:
    if isinstance(thing, Grid):
        return any(map(_holds_variable, thing.items))
    return isinstance(thing, Conditions) or has_variable(thing)


class MatlabToolboxes(Matlab):
    SOLVING = MATLAB_CALLS

    def prepare(self) -> None:
        super().prepare()
        self._symbols: dict[str, Scalar] = {}
        self._decisions: frozenset[int] = frozenset()
        self._statements: set[Node] = set()
        spelled: dict[str, Thing] = {
            "sdpvar binvar intvar": self._sdpvar,
            "syms pvar dpvar mpol": self._declare,
            "clear clearvars": self._clear,
            "yalmip mset": self._toolbox_command,
            "sym": self._sym,
            "sdpsettings": self._sdpsettings,
            "set": lambda _, thing=EMPTY, _tag="": self.constraints(thing),
            "sos": self._sos,
            "polynomial": self._unknown_polynomial,
            "min max": self._goal,
            "solvemoment optimize solvesdp solvesos": self._yalmip,
            "msdp": self._msdp,
            "findbound": self._findbound,
            "findsos": lambda _, f, *_options: self.modeller.solve(Model(rows=[("sos", scalar(f))])),
            "sosprogram": lambda _, _x, ts=EMPTY: Model(decisions=frozenset(listed_variables(grid(ts).items))),
            "sosdecvar sosineq sossetobj sossosvar sospolyvar sossolve": self._sostools,
        }
        self.tools = table(spelled)

    def on_block(self, node: Node, previous: Thing = None) -> Thing:
        self._statements.update(node.parts)
        return super().on_block(node, previous)

    def on_call(self, node: Node, wants_all: bool = False) -> Thing:
        """GloptiPoly's min(mom(f)) is its min(f). Any other moment is refused."""
        head, *nodes = node.parts
        if head.name in ("min", "max") and [(n.kind, n.edge()) for n in nodes] == [("call", "mom")]:
            node = Node("call", [head, *nodes[0].children[1:]])
        return super().on_call(node, wants_all)

    def is_acting(self, name: str) -> bool:
        """A declaration that is given names assigns to them."""
        return name in ("sdpvar", "binvar", "intvar", "pvar", "dpvar", "mpol", "syms", "yalmip") or super().is_acting(
            name
        )

    def _variables(self, name: str, sizes: list[int], is_binary: bool = False) -> Thing:
        rows, columns = (*map(self.algebra.sized, sizes), *[1] * (2 - len(sizes)))
        spans = [range(1, size + 1) for size in (rows, columns) if size != 1]
        return unpacked(Matrix(self.modeller.declare(name, *spans, is_binary=is_binary), (rows, columns)))

    def _sdpvar(self, call: str, *things: Thing) -> Thing:
        names, sizes = _words(things)
        if call == "intvar":
            raise InputError("intvar declares integer variables, which are not supported.")
        if names and not sizes:
            return self._declare(call, *names)
        if set(names) - {"full", "symmetric", "real"}:
            raise InputError(f"{call} is understood with one or two sizes, and 'full' or 'symmetric'.")
        result = self._variables(self.target or "x", sizes * 2 if len(sizes) == 1 else sizes, call == "binvar")
        if (size := grid(result).shape[0]) == grid(result).shape[1] > 1 and "full" not in names:
            result.items = [result.items[min(i, j) + max(i, j) * size] for j in range(size) for i in range(size)]
        return result

    def _declare(self, call: str, *things: Thing) -> Thing:
        """A symbol of syms or pvar is the same variable each time that it is declared.

        A statement assigns to the names. In `t = pvar('t')`, the one symbol is the value instead.
        """
        names, sizes = _words(things)
        if (sizes and call != "mpol") or {"integer", "positive", "rational", "matrix", "clear"} & set(names):
            raise InputError(f"{call} is understood with plain names, and 'real'.")
        for name in (name for name in names if (call, name) != ("syms", "real")):
            thing = self._variables(name, sizes, call == "binvar")
            if call in ("syms", "pvar", "dpvar"):
                thing = self._symbols.setdefault(name, thing)
            if call == "dpvar":
                self._decisions |= set(listed_variables([thing]))
            if call in ("pvar", "dpvar") and len(names) == 1 and self.algebra.place not in self._statements:
                return thing
            self.assign(name, thing)
        return None

    def _sym(self, name: str, thing: Thing) -> Thing:
        """sym('x') is the symbol x, and does not assign to that name."""
        if not isinstance(thing, str):
            return self.compute(self.library[name], thing)
        (symbol,), _ = _words((thing,))
        return self._symbols.setdefault(symbol, self._variables(symbol, []))

    def _sos(self, _: str, thing: Thing) -> Conditions:
        """A vector stands for each of its entries, where a matrix would be a sum of squares of matrices."""
        if 1 not in grid(thing).shape:
            raise InputError("sos is understood for a polynomial or a vector, and not for a matrix.")
        return Conditions([("sos", scalar(item)) for item in grid(thing).items])

    def _toolbox_command(self, name: str, *things: Thing) -> Unknown:
        """Most commands of yalmip change variables. After `clear`, new variables take the places of the old ones."""
        command = things[0] if things else "version"
        if name == "yalmip" and command not in ("clear", "version", "ver", "solver"):
            raise InputError("This command of yalmip is not understood, and could change the problem.")
        cleared = Unknown(self.error("This cleared the variables that the problem needs.", self.algebra.place))
        if command == "clear":
            for held, thing in self.globals.items():
                if _holds_variable(thing):
                    self.globals[held] = cleared
        return self.pass_over(self.algebra.place)

    def _clear(self, _: str, *things: Thing) -> None:
        for name in list(self.globals) if not things or {"all", "variables"} & set(things) else _words(things)[0]:
            self.globals.pop(name, None)
            self.unused.pop(name, None)

    def _sdpsettings(self, _: str, *things: Thing) -> dict[str, Thing]:
        earlier, *pairs = things if len(things) % 2 else ({}, *things)
        keys = [expect(str, key, "The name of a setting").lower() for key in pairs[::2]]
        return expect(dict, earlier, "A struct") | dict(zip(keys, pairs[1::2], strict=True))

    def _unknown_polynomial(self, _: str, *__: Thing) -> Thing:
        """With one stand-in for its coefficients. Its degree and monomials choose a relaxation, not the problem."""
        self._decisions |= set(listed_variables([coefficients := self._variables("coefficients", [])]))
        return [self.modeller.multiplier(), coefficients, None]

    def _goal(self, name: str, *things: Thing) -> Thing:
        """GloptiPoly's min(f), as the pair of the name and f, or else the function of numbers."""
        is_goal = len(things) == 1 and has_variable(things[0])
        return (name, things[0]) if is_goal else self.compute(self.library[name], *things)

    def _yalmip(self, name: str, constraints: Thing, *things: Thing) -> NoReturn:
        padded = (*things, *[None] * (3 - len(things)))
        objective, given, last = (None if getattr(thing, "shape", ()) == (0, 0) else thing for thing in padded)
        settings = expect(dict, given or {}, "A struct of settings")
        for key, value in settings.items():
            # A key with a dot belongs to one solver.
            if key not in _YALMIP_SETTINGS.split() and "." not in key and getattr(value, "terms", None) != {}:
                raise InputError(f"The setting {key[:40]} is not understood, and could change the problem.")
        model = Model(("min", scalar(objective)) if objective is not None else None, self.constraints(constraints).rows)
        if any(relation == "sos" for relation, _ in model.rows):
            model.decisions = self._decisions.union(listed_variables(grid(last or EMPTY).items))
        elif last is not None and name != "solvemoment":
            raise InputError(f"The fourth argument of {name} is not understood.")
        elif order := last or settings.get("moment.order"):
            model.call = FinalCall(name, integer(order))
        self.modeller.solve(model)

    def _msdp(self, _: str, *things: Thing) -> NoReturn:
        (goal,) = [thing for thing in things if isinstance(thing, tuple)] or (None,)
        (order,) = [integer(thing) for thing in things if isinstance(thing, Scalar)] or (None,)
        rows = self.constraints(*(t for t in things if t is not goal and not isinstance(t, Scalar))).rows
        self.modeller.solve(Model(goal, rows, FinalCall("msdp", order)))

    def _findbound(self, name: str, f: Thing, *things: Thing) -> NoReturn:
        """After f come the inequalities, perhaps the equalities, and the degree. Settings may close the list."""
        *lists, degree = (things[:-1] if things and isinstance(things[-1], dict) else things) or [None]
        if degree is not None and len(lists) not in (1, 2):
            raise InputError("findbound is understood with inequalities, perhaps equalities, and a degree.")
        rows = [(r, scalar(g)) for r, listed in zip((">=", "=="), lists, strict=False) for g in grid(listed).items]
        asked = FinalCall(name, None if degree is None else integer(degree) // 2)
        self.modeller.solve(Model(("min", scalar(f)), [(relation, g) for relation, g in rows if g.terms], asked))

    def _sostools(self, name: str, program: Thing, given: Thing = None, interval: Thing = "sparse") -> Thing:
        """Each returns a changed copy of the program."""
        model = replace(expect(Model, program, "A program from sosprogram"))
        if name == "sossolve":
            self.modeller.solve(replace(model, decisions=model.decisions | self._decisions))
        if name == "sosdecvar":
            return replace(model, decisions=model.decisions.union(listed_variables(grid(given).items)))
        if name == "sossetobj":
            return replace(model, goal=("min", scalar(given)))
        value = scalar(given) if name == "sosineq" else self.modeller.multiplier()
        model.rows = model.rows if name == "sospolyvar" else [*model.rows, ("sos", value)]
        if name == "sosineq" and interval not in ("sparse", "sparsemultipartite"):
            (v,) = variables_in([value]) - model.decisions - self._decisions - self.modeller.multipliers
            x, (lower, upper) = Scalar({(v,): 1}), grid(interval).items
            model.domain = self.constraints(*map(self.algebra.relate, (">=", "<="), (x, x), (lower, upper))).rows
        return model if name == "sosineq" else [model, value]
