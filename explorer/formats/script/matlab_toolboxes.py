"""Follows the functions of the MATLAB toolboxes YALMIP, GloptiPoly and SOSTOOLS.

Each has a method here, which gets the name that it was called by and then the values of its arguments. A thing is any
value of a script, and a row is a relation (`>=`, `>`, `==` or `sos`) with the polynomial of which it must hold.
"""

import re
from dataclasses import replace
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.formats.script.calls import MATLAB_CALLS
from explorer.formats.script.interpreter import table
from explorer.formats.script.matlab import Matlab
from explorer.formats.script.matlab_base import EMPTY, Matrix, grid, unpacked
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
"""The settings that cannot change a problem."""
_ASSIGNING = ("sdpvar", "binvar", "intvar", "pvar", "dpvar", "mpol", "syms", "yalmip")
"""The functions that can give a name a value without =, as `sdpvar x` does."""


def _words(things: tuple[Thing, ...]) -> tuple[list[str], list[int]]:
    """Returns the names and the sizes among the arguments of a declaration. In a command, a size comes as text."""
    names = [thing for thing in things if isinstance(thing, str) and not thing.isdecimal()]
    if wrong := [name for name in names if not re.fullmatch(r"[A-Za-z]\w*", name)]:
        raise InputError(f"'{wrong[0][:40]}' is not understood in a declaration.")
    return names, [_size(thing) for thing in things if thing not in names]


def _size(thing: Thing) -> int:
    """Returns one size in a declaration, which is a number or its digits."""
    if isinstance(thing, str):
        # Nine digits are far past every limit already.
        return int(thing[:9])
    return integer(thing)


def _unless_empty(thing: Thing) -> Thing:
    """Returns None for [], which stands for an argument that is left out, and any other thing as it is."""
    if getattr(thing, "shape", ()) == (0, 0):
        return None
    return thing


def _holds_variable(thing: Thing) -> bool:
    if isinstance(thing, Grid):
        return any(map(_holds_variable, thing.items))
    return isinstance(thing, Conditions) or has_variable(thing)


class MatlabToolboxes(Matlab):
    """The interpreter of MATLAB scripts, with their modelling tools."""

    SOLVING = MATLAB_CALLS

    def prepare(self) -> None:
        super().prepare()
        self._symbols: dict[str, Scalar] = {}
        """The variables of syms, sym, pvar and dpvar by name."""
        self._decisions: frozenset[int] = frozenset()
        """The variables that are declared as decisions of a sum-of-squares program."""
        self._statements: set[Node] = set()
        """The nodes that stand as whole statements."""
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
        """Returns a call's value. GloptiPoly's min(mom(f)) is read as its min(f), and any other moment is refused."""
        head, *nodes = node.parts
        if head.name in ("min", "max") and [(n.kind, n.edge()) for n in nodes] == [("call", "mom")]:
            node = Node("call", [head, *nodes[0].children[1:]])
        return super().on_call(node, wants_all)

    def is_acting(self, name: str) -> bool:
        """Whether the function of this name could change or solve the problem, as a declaration can."""
        return name in _ASSIGNING or super().is_acting(name)

    def _variables(self, name: str, sizes: list[int], is_binary: bool = False) -> Thing:
        """Returns a new variable, or a vector or matrix of them, for no, one or two sizes."""
        rows, columns = (*map(self.algebra.sized, sizes), *[1] * (2 - len(sizes)))
        spans = [range(1, size + 1) for size in (rows, columns) if size != 1]
        return unpacked(Matrix(self.modeller.declare(name, *spans, is_binary=is_binary), (rows, columns)))

    def _sdpvar(self, call: str, *things: Thing) -> Thing:
        """Follows `sdpvar x y`, or returns the variables of sdpvar(m, n).

        A square matrix is symmetric unless it is declared 'full'.
        """
        names, sizes = _words(things)
        if call == "intvar":
            raise InputError("intvar declares integer variables, which are not supported.")
        if names and not sizes:
            return self._declare(call, *names)
        if set(names) - {"full", "symmetric", "real"}:
            raise InputError(f"{call} is understood with one or two sizes, and 'full' or 'symmetric'.")
        if len(sizes) == 1:
            sizes *= 2
        result = self._variables(self.target or "x", sizes, call == "binvar")
        if (size := grid(result).shape[0]) == grid(result).shape[1] > 1 and "full" not in names:
            result.items = [result.items[min(i, j) + max(i, j) * size] for j in range(size) for i in range(size)]
        return result

    def _declare(self, call: str, *things: Thing) -> Thing:
        """Follows a declaration by names, such as `syms x y` or `mpol x 3`.

        A statement assigns to the names. In `t = pvar('t')`, the one symbol is returned instead. A symbol of syms or
        pvar is the same variable each time that it is declared.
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
        """Returns the symbol x for sym('x'), without assigning to that name. A polynomial stays as it is."""
        if not isinstance(thing, str):
            return self.compute(self.library[name], thing)
        (symbol,), _ = _words((thing,))
        return self._symbols.setdefault(symbol, self._variables(symbol, []))

    def _sos(self, _: str, thing: Thing) -> Conditions:
        """Returns the constraint that a polynomial, or each entry of a vector, is a sum of squares.

        For a matrix YALMIP means a sum of squares of matrices, which is refused.
        """
        if 1 not in grid(thing).shape:
            raise InputError("sos is understood for a polynomial or a vector, and not for a matrix.")
        return Conditions([("sos", scalar(item)) for item in grid(thing).items])

    def _toolbox_command(self, name: str, *things: Thing) -> Unknown:
        """Passes over mset(…) and the harmless commands of yalmip(…), and refuses the others.

        After `clear`, new variables take the places of the old ones, so every value with an old variable becomes
        unknown.
        """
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
        """Follows `clear`, `clear all` or `clear a b`."""
        names = list(self.globals)
        if things and not {"all", "variables"} & set(things):
            names, _sizes = _words(things)
        for name in names:
            self.globals.pop(name, None)
            self.unused.pop(name, None)

    def _sdpsettings(self, _: str, *things: Thing) -> dict[str, Thing]:
        """Returns the settings as a dictionary, from pairs of a name and a value, perhaps after earlier settings."""
        if len(things) % 2 == 0:
            things = ({}, *things)
        earlier, *pairs = things
        keys = [expect(str, key, "The name of a setting").lower() for key in pairs[::2]]
        return expect(dict, earlier, "A struct") | dict(zip(keys, pairs[1::2], strict=True))

    def _unknown_polynomial(self, _: str, *__: Thing) -> Thing:
        """Returns the results of YALMIP's polynomial(…): a multiplier, and one variable that stands for its
        coefficients.

        The arguments are ignored, since its degree and monomials choose a relaxation, and not the problem.
        """
        self._decisions |= set(listed_variables([coefficients := self._variables("coefficients", [])]))
        return [self.modeller.multiplier(), coefficients, None]

    def _goal(self, name: str, *things: Thing) -> Thing:
        """Returns GloptiPoly's min(f) or max(f) as the pair of that name and f, or else the function of numbers."""
        if len(things) == 1 and has_variable(things[0]):
            return name, things[0]
        return self.compute(self.library[name], *things)

    def _yalmip(self, name: str, constraints: Thing, *things: Thing) -> NoReturn:
        """Ends the reading with the problem of optimize(constraints, objective, settings) or one of its kin.

        A fourth argument is the decision variables of a sum-of-squares program, or the order of solvemoment.
        """
        padded = (*things, *[None] * (3 - len(things)))
        objective, given, last = map(_unless_empty, padded)
        settings = expect(dict, given or {}, "A struct of settings")
        for key, value in settings.items():
            # A key with a dot belongs to one solver.
            if key not in _YALMIP_SETTINGS.split() and "." not in key and getattr(value, "terms", None) != {}:
                raise InputError(f"The setting {key[:40]} is not understood, and could change the problem.")
        model = Model()
        if objective is not None:
            model.goal = "min", scalar(objective)
        model.rows = self.constraints(constraints).rows
        if any(relation == "sos" for relation, _ in model.rows):
            model.decisions = self._decisions.union(listed_variables(grid(last or EMPTY).items))
        elif last is not None and name != "solvemoment":
            raise InputError(f"The fourth argument of {name} is not understood.")
        elif order := last or settings.get("moment.order"):
            model.call = FinalCall(name, integer(order))
        self.modeller.solve(model)

    def _msdp(self, _: str, *things: Thing) -> NoReturn:
        """Ends the reading with the problem of GloptiPoly's msdp. Its arguments are told apart by their kinds."""
        (goal,) = [thing for thing in things if isinstance(thing, tuple)] or (None,)
        (order,) = [integer(thing) for thing in things if isinstance(thing, Scalar)] or (None,)
        rows = self.constraints(*(t for t in things if t is not goal and not isinstance(t, Scalar))).rows
        self.modeller.solve(Model(goal, rows, FinalCall("msdp", order)))

    def _findbound(self, name: str, f: Thing, *things: Thing) -> NoReturn:
        """Ends the reading with the problem of SOSTOOLS's findbound.

        After f come the inequalities, perhaps the equalities, and the degree. Settings may close the list.
        """
        if things and isinstance(things[-1], dict):
            things = things[:-1]
        *lists, degree = things or [None]
        if degree is not None and len(lists) not in (1, 2):
            raise InputError("findbound is understood with inequalities, perhaps equalities, and a degree.")
        rows = [(r, scalar(g)) for r, listed in zip((">=", "=="), lists, strict=False) for g in grid(listed).items]
        asked = FinalCall(name)
        if degree is not None:
            asked = FinalCall(name, integer(degree) // 2)
        self.modeller.solve(Model(("min", scalar(f)), [(relation, g) for relation, g in rows if g.terms], asked))

    def _sostools(self, name: str, program: Thing, given: Thing = None, interval: Thing = "sparse") -> Thing:
        """Follows a function that extends or solves a program of SOSTOOLS, and returns a changed copy of the program.
        sospolyvar and sossosvar also return their unknown polynomial.
        """
        model = replace(expect(Model, program, "A program from sosprogram"))
        if name == "sossolve":
            self.modeller.solve(replace(model, decisions=model.decisions | self._decisions))
        if name == "sosdecvar":
            return replace(model, decisions=model.decisions.union(listed_variables(grid(given).items)))
        if name == "sossetobj":
            return replace(model, goal=("min", scalar(given)))
        if name == "sospolyvar":
            return [model, self.modeller.multiplier()]
        if name == "sossosvar":
            multiplier = self.modeller.multiplier()
            return [replace(model, rows=[*model.rows, ("sos", multiplier)]), multiplier]
        # What is left is sosineq. With an interval, its polynomial has one variable, which the interval bounds.
        value = scalar(given)
        model.rows = [*model.rows, ("sos", value)]
        if interval not in ("sparse", "sparsemultipartite"):
            (v,) = variables_in([value]) - model.decisions - self._decisions - self.modeller.multipliers
            x, (lower, upper) = Scalar({(v,): 1}), grid(interval).items
            model.domain = self.constraints(*map(self.algebra.relate, (">=", "<="), (x, x), (lower, upper))).rows
        return model
