"""YALMIP, GloptiPoly and SOSTOOLS."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.algebra.problem import Sense
from explorer.formats.arithmetic import Value, as_constant
from explorer.formats.script.evaluation import Form
from explorer.formats.script.models import Finished, Tool
from explorer.formats.script.syntax import Tree
from explorer.formats.script.values import (
    Array,
    Conditions,
    Model,
    Outputs,
    Thing,
    conditions,
    entries,
    integer,
    polynomial,
)


@dataclass(frozen=True)
class _Goal:
    sense: Sense
    objective: Value


@dataclass(frozen=True)
class _Settings:
    order: int | None


class Matlab(Tool):
    SOLVING = ("solvemoment", "optimize", "solvesdp", "solvesos", "msdp", "findbound", "findsos", "sossolve")
    _declared_decisions: frozenset[int] = frozenset()
    _independent: Sequence[int] = ()

    def forms(self) -> dict[str, Form]:
        spelled: dict[str, Form] = {
            "sdpvar binvar": self._sdpvar,
            "intvar": self._intvar,
            "syms pvar dpvar": self._symbols,
            "mpol": self._mpol,
            "clear clearvars": self._clear,
            "sdpsettings": self._sdpsettings,
            "set": lambda _, trees: self.conditions(*trees[:1]),
            "sos": lambda call, trees: Conditions([("sos", self.polynomial(self.arguments(call, trees, 1, 1)[0][0]))]),
            "polynomial": self._unknown_polynomial,
            "min max": self._extreme,
            "solvemoment optimize solvesdp solvesos": self._yalmip,
            "msdp": self._msdp,
            "findbound findsos": self._findbound,
            "sosprogram": self._sosprogram,
            "sosdecvar sosineq sossetobj sossosvar sospolyvar sossolve": self._sostools,
        }
        return {name: form for names, form in spelled.items() for name in names.split()}

    def _words(self, trees: Sequence[Tree]) -> tuple[list[str], list[int]]:
        """The names and the sizes among the arguments."""
        things = [item for thing in self.script.values(trees) for item in entries(thing)]
        names = [thing for thing in things if isinstance(thing, str) and not thing.isdecimal()]
        sizes = [int(thing[:9]) if isinstance(thing, str) else integer(thing) for thing in things if thing not in names]
        if wrong := [name for name in names if not re.fullmatch(r"[A-Za-z]\w*", name)]:
            raise InputError(f"'{wrong[0][:40]}' is not understood in a declaration.")
        return names, [self.script.on.sized(size) for size in sizes]

    def _sdpvar(self, call: Tree, trees: Sequence[Tree]) -> Thing:
        names, sizes = self._words(trees)
        target, before = self.script.target or "x", len(self.arithmetic.names)
        if names and not sizes:
            result = None
            for name in names:
                self.script.assign(name, self.declared(name))
        elif len(sizes) > 2 or set(names) - {"full", "symmetric", "real"}:
            raise InputError(f"{call.word.text} is understood with one or two sizes, and 'full' or 'symmetric'.")
        else:
            rows, columns = (sizes or [1])[0], (sizes or [1])[-1]
            result = self._array(target, rows, columns)
            if rows == columns > 1 and "full" not in names:
                result.items = [result.items[min(i, j) + max(i, j) * rows] for j in range(rows) for i in range(rows)]
        if call.word.text == "binvar":
            self.binaries.update(range(before, len(self.arithmetic.names)))
        return result

    def _array(self, name: str, rows: int, columns: int) -> Thing:
        spans = [range(1, size + 1) for size in (rows, columns) if size != 1]
        thing = self.declared(name, *spans)
        return Array(thing.items, max(columns, 1)) if spans else thing

    def _intvar(self, *_: Thing) -> NoReturn:
        raise InputError("intvar declares integer variables, which are not supported.")

    def _symbols(self, call: Tree, trees: Sequence[Tree]) -> None:
        names, sizes = self._words(trees)
        if sizes or {"integer", "positive", "rational", "matrix"} & set(names):
            raise InputError(f"{call.word.text} is understood with plain names, and 'real'.")
        for name in names:
            if name != "real":
                self.script.assign(name, variable := self.declared(name, is_fresh=False))
                self._declared_decisions |= set(*variable) if call.word.text == "dpvar" else set()

    def _mpol(self, _: Tree, trees: Sequence[Tree]) -> None:
        names, sizes = self._words(trees)
        if not names or len(sizes) > 2:
            raise InputError("mpol is understood with names and up to two sizes.")
        for name in names:
            self.script.assign(name, self._array(name, *[*sizes, 1, 1][:2]))

    def _clear(self, _: Tree, trees: Sequence[Tree]) -> None:
        names = [name for name in self._words(trees)[0] if name != "all"]
        for name in names or list(self.script.scope):
            self.script.scope.pop(name, None)

    def _sdpsettings(self, _: Tree, trees: Sequence[Tree]) -> _Settings:
        pairs = pairwise(trees)
        orders = [value for key, value in pairs if key.word.text.strip("'\"") == "moment.order"]
        return _Settings(integer(self.script.value(orders[0])) if orders else None)

    def _unknown_polynomial(self, *_: Thing) -> Thing:
        """The polynomial and its coefficients. Its degree and monomials choose a relaxation, not the problem."""
        return Outputs([self.multiplier(), Array([]), Array([])])

    def _extreme(self, call: Tree, trees: Sequence[Tree]) -> Thing:
        """GloptiPoly's objective, or else the function of numbers."""
        is_moment = len(trees) == 1 and trees[0].kind == "call" and trees[0].word.text == "mom"
        things = self.script.values(trees[0].parts[1:] if is_moment else trees)
        if len(things) == 1 and len(entries(things[0])) == 1 and as_constant(polynomial(things[0])) is None:
            return _Goal("min" if call.word.text == "min" else "max", polynomial(things[0]))
        return self.script.apply(call, call.word.text, things)

    def _optional(self, trees: Sequence[Tree], position: int) -> Tree | None:
        is_given = position < len(trees) and (trees[position].kind != "matrix" or trees[position].parts)
        return trees[position] if is_given else None

    def _yalmip(self, call: Tree, trees: Sequence[Tree]) -> NoReturn:
        self.arguments(call, trees, 1, 4)
        name, constraints = call.word.text, self.conditions(trees[0])
        objective, settings, last = (self._optional(trees, position) for position in (1, 2, 3))
        goal: tuple[Sense, Value] | None = ("min", self.polynomial(objective)) if objective else None
        if any(relation == "sos" for relation, _ in constraints.rows):
            decisions = frozenset(self.variables(last) if last else ())
            raise Finished(self.bounded(Model(goal, decisions, constraints, call=FinalCall(name))))
        order = integer(self.script.value(last)) if last and name == "solvemoment" else None
        with suppress(InputError):
            order = order or (getattr(self.script.value(settings), "order", None) if settings else None)
        raise Finished(self.problem(goal, constraints, FinalCall(name, order)))

    def _msdp(self, _: Tree, trees: Sequence[Tree]) -> NoReturn:
        things = self.script.values(trees)
        goals = [(thing.sense, thing.objective) for thing in things if isinstance(thing, _Goal)]
        orders = [integer(thing) for thing in things if isinstance(thing, dict)]
        if len(goals) > 1 or len(orders) > 1:
            raise InputError("msdp is understood with one objective, constraints and one relaxation order.")
        constraints = conditions(
            Array([thing for thing in things if not isinstance(thing, _Goal | dict)]), self.arithmetic
        )
        raise Finished(
            self.problem(goals[0] if goals else None, constraints, FinalCall("msdp", orders[0] if orders else None))
        )

    def _findbound(self, call: Tree, trees: Sequence[Tree]) -> NoReturn:
        self.arguments(call, trees, 1, 5)
        f = self.polynomial(trees[0])
        if call.word.text == "findsos":
            raise Finished(self.bounded(Model(constraints=Conditions([("sos", f)]), call=FinalCall("findsos"))))
        if len(trees) < 3:
            raise Finished(self.problem(("min", f), Conditions(), FinalCall("findbound")))
        self.arguments(call, trees, 4, 5)
        rows = [
            (relation, g)
            for relation, tree in ((">=", trees[1]), ("==", trees[2]))
            for g in self.polynomials(tree)
            if g
        ]
        order = (integer(self.script.value(trees[3])) + 1) // 2
        raise Finished(self.problem(("min", f), Conditions(rows), FinalCall("findbound", order)))

    def _sosprogram(self, call: Tree, trees: Sequence[Tree]) -> Model:
        self.arguments(call, trees, 1, 2)
        self._independent = self.variables(trees[0])
        return Model(decisions=frozenset(self.variables(trees[1]) if trees[1:] else ()), call=FinalCall("sossolve"))

    def _sostools(self, call: Tree, trees: Sequence[Tree]) -> Thing:
        """Each returns a changed copy of the program."""
        name = call.word.text
        self.arguments(call, trees, 1 if name == "sossolve" else 2, 3)
        if not isinstance(model := self.script.value(trees[0]), Model):
            raise InputError(f"{name} needs a program from sosprogram first.")
        if name == "sossolve":
            raise Finished(self.bounded(replace(model, decisions=model.decisions | self._declared_decisions)))
        if name == "sosdecvar":
            return replace(model, decisions=model.decisions.union(self.variables(trees[1])))
        if name == "sossetobj":
            return replace(model, goal=("min", self.polynomial(trees[1])))
        value = self.polynomial(trees[1]) if name == "sosineq" else self.multiplier()
        if name != "sospolyvar":
            model = replace(model, constraints=Conditions([*model.constraints.rows, ("sos", value)]))
        if name != "sosineq":
            return Outputs([model, value])
        ends = self.polynomials(trees[2]) if trees[2:] and trees[2].kind != "string" else []
        if ends and (len(ends) != 2 or len(self._independent) != 1):
            raise InputError("The interval of sosineq is understood with two finite ends and one variable.")
        x = {tuple(self._independent): 1}
        rows = [
            row for end, r in zip(ends, (">=", "<="), strict=False) for row in self.script.on.compared(x, r, end).rows
        ]
        return replace(model, domain=Conditions(model.domain.rows + rows))
