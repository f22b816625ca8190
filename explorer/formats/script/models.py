"""What the tools have in common: declared variables, a model under construction, and the problem it comes to."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.algebra.problem import Problem, Sense
from explorer.formats.arithmetic import Value, by_kind
from explorer.formats.naming import usable_names
from explorer.formats.script.interpreter import Interpreter
from explorer.formats.script.syntax import Tree
from explorer.formats.script.values import Array, Conditions, Model, Thing, conditions, flattened, polynomial
from explorer.formats.text.constraints import STRICT
from explorer.formats.text.notes import listed


class Finished(Exception):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem


class Tool:
    """The base of each tool's table of calls."""

    def __init__(self, script: Interpreter) -> None:
        self.script = script
        self.arithmetic = script.arithmetic
        self.notices: list[str] = []
        self.binaries: set[int] = set()
        self.multipliers: set[int] = set()
        """Each unknown polynomial of a certificate is held as one variable."""

    def declared(self, name: str, *spans: Sequence[int], is_fresh: bool = True) -> Thing:
        """A variable, or an array of them. A fresh one differs from any earlier variable of its name."""
        if len(spans) > 2:
            raise InputError("Only vectors and matrices of variables are understood.")
        if spans:
            self.script.on.sized(len(spans[0]) * len(spans[-1]) if spans[1:] else len(spans[0]))
            cells = (",".join(map(str, reversed(cell))) for cell in product(*reversed(spans)))
            items = [self.declared(f"{name}[{cell}]", is_fresh=is_fresh) for cell in cells]
            return Array(items, len(spans[1]) or 1 if spans[1:] else 1)
        is_taken = is_fresh and self.arithmetic.knows(name)
        return self.arithmetic.variable(f"{name}#{self.arithmetic.steps}" if is_taken else name)

    def multiplier(self) -> Value:
        unknown = self.declared(f"multiplier#{len(self.multipliers)}")
        self.multipliers.update(*unknown)
        return polynomial(unknown)

    def polynomials(self, tree: Tree) -> list[Value]:
        try:
            return list(map(polynomial, flattened(self.script.value(tree), self.arithmetic)))
        except InputError as error:
            raise self.script.placed(error, tree.word.offset) from None

    def polynomial(self, tree: Tree) -> Value:
        try:
            return polynomial(self.script.value(tree))
        except InputError as error:
            raise self.script.placed(error, tree.word.offset) from None

    def conditions(self, *trees: Tree) -> Conditions:
        return conditions(Array(self.script.values(trees)), self.arithmetic)

    def variables(self, tree: Tree) -> list[int]:
        values = self.polynomials(tree)
        if not all(list(value.values()) == [1] and len(next(iter(value))) == 1 for value in values):
            raise self.script.source.error("A list of variables is needed here.", tree.word.offset)
        return [next(iter(value))[0] for value in values]

    def arguments(self, call: Tree, trees: Sequence[Tree], least: int, most: int) -> tuple[list[Tree], dict[str, Tree]]:
        """The positional and the named ones."""
        named = {tree.parts[0].name: tree.parts[1] for tree in trees if tree.kind in ("assign", "pair")}
        positional = [tree for tree in trees if tree.kind not in ("assign", "pair")]
        if not least <= len(positional) <= most:
            raise InputError(f"{call.word.text} is not understood with {len(positional)} arguments.")
        return positional, named

    def only(self, listed: Iterable[int], values: Iterable[Value]) -> None:
        if others := _used(values) - set(listed):
            name = self.arithmetic.names[min(others)].partition("#")[0]
            raise InputError(f"{name} has no value and is not among the variables that the call lists.")

    def problem(self, goal: tuple[Sense, Value] | None, constraints: Conditions, call: FinalCall | None) -> Problem:
        if goal is None:
            self.notices.append("There is no objective, so this is a feasibility problem: 0 is minimized.")
        sense, objective = goal or ("min", {})
        relations = {relation for relation, _ in constraints.rows}
        if relations & {"!=", "sos"}:
            raise InputError("Only <=, >= and == are polynomial constraints.")
        rows = [(relation == "==", value) for relation, value in constraints.rows]
        used = _used([objective, *(value for _, value in rows)])
        if used & self.multipliers:
            raise InputError("An unknown polynomial is understood only as the multiplier of one constraint.")
        rows += [(True, {(v, v): 1, (v,): -1}) for v in sorted(self.binaries & used)]
        self.arithmetic.check_constraints(len(rows))
        names = self.arithmetic.names
        usable, renamed = usable_names([names[v].partition("#")[0] for v in sorted(used)])
        for variable, name in zip(sorted(used), usable, strict=True):
            names[variable] = name
        notices = [*self.notices, *renamed, *[STRICT] * (">" in relations)]
        return replace(Problem.normalized(names, objective, *by_kind(rows), sense, notices), call=call)

    def bounded(self, model: Model) -> Problem:
        """The problem whose bound a sum-of-squares program computes: f − γ − Σ sᵢgᵢ is SOS, and γ is maximal."""
        squares = [value for relation, value in model.constraints.rows if relation == "sos"]
        positive = {
            m[0] for value in squares if list(value.values()) == [1] for m in value if len(m) == 1
        } & self.multipliers
        certificates = [
            value for value in squares if not (len(value) == 1 and {(v,) for v in positive} >= value.keys())
        ]
        sense, goal = model.goal or ("min", {})
        bounds = _used([goal])
        refusal = InputError(
            "This sum-of-squares program is not the bound of one polynomial. What is understood is one constraint "
            "f - γ, with an optional domain or multipliers, where γ is optimized."
        )
        if len(certificates) != 1 or len(squares) < len(model.constraints.rows) or any(len(m) > 1 for m in goal):
            raise refusal
        parts: dict[int, Value] = {}
        for monomial, coefficient in certificates[0].items():
            unknowns = [v for v in monomial if v in self.multipliers | model.decisions | bounds]
            if len(unknowns) > 1:
                raise refusal
            parts.setdefault(unknowns[0] if unknowns else -1, {})[tuple(v for v in monomial if v not in unknowns)] = (
                coefficient
            )
        f = parts.pop(-1, {})
        if len(bounds) > 1 or parts.keys() - self.multipliers != bounds or bounds & self.multipliers:
            raise refusal
        if _used(value for _, value in model.domain.rows) & (model.decisions | bounds):
            raise refusal
        if bounds:
            (bound,) = bounds
            slope, is_raised = parts.pop(bound), (goal[bound,] > 0) == (sense == "max")
            if list(slope) != [()] or (slope[()] < 0) != is_raised:
                raise refusal
            sense, f = "min" if is_raised else "max", self.arithmetic.multiply(f, {(): -1 / Fraction(slope[()])})
        else:
            sense = "min"
            self.notices.append("The script asks whether a polynomial is a sum of squares. Here it is minimized.")
        # An SOS polynomial that is only subtracted is the certificate's own square.
        parts = {v: g for v, g in parts.items() if not (v in positive and list(g) == [()] and g[()] < 0)}
        if not all(map(any, parts.values())):
            raise refusal
        rows = [(">=" if v in positive else "==", self.arithmetic.subtract({}, g)) for v, g in sorted(parts.items())]
        return self.problem((sense, f), Conditions(model.domain.rows + rows), model.call)


def _used(values: Iterable[Value]) -> set[int]:
    return {variable for value in values for monomial in value for variable in monomial}


def described(call: FinalCall) -> FinalCall:
    asked = [
        f"relaxation order {call.order}" if call.order else "",
        f"the {call.extension} extension" if call.extension else "",
        f"the {'Newton' if call.basis == 'newton' else call.basis} basis" if call.basis else "",
        f"sparse orders up to {call.max_k}" if call.max_k else "",
    ]
    wishes = [wish for wish in asked if wish]
    return replace(call, notice=f"The script's {call.name} asks for {listed(wishes)}." if wishes else "")
