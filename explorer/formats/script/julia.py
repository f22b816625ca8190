"""DynamicPolynomials, TSSOS.jl, and JuMP with SumOfSquares.jl."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.formats.script.evaluation import Form
from explorer.formats.script.models import Finished, Tool
from explorer.formats.script.syntax import Tree
from explorer.formats.script.values import (
    Array,
    Conditions,
    Model,
    Thing,
    entries,
    flattened,
    integer,
)

_EXTENSIONS: dict[Thing, Literal["maximal", "min-degree", "min-fill"]] = {
    "block": "maximal",
    "MD": "min-degree",
    "MF": "min-fill",
}
_TSSOS_SETTINGS = """numeq nb TS CS SO newton reducebasis method chor_alg GroebnerBasis Groebnerbasis quotient basis
    hbasis ebasis cliques blocks merge md normality NormalSparse MomentOne extra_sos solver model cosmo_setting
    mosek_setting QUIET solve dualize Gram Mommat solution tol rtol gtol ftol writetofile eqTS constrs"""
_CONSTRAINT_SETTINGS = "domain maxdegree mindegree sparsity basis newton_polytope ideal_certificate symmetry base_name"


class Julia(Tool):
    SOLVING = (
        "tssos",
        "tssos_first",
        "cs_tssos",
        "cs_tssos_first",
        "blockupop_first",
        "blockcpop_first",
        "optimize!",
        "solve",
    )
    model: Model | None = None
    """The last one that was made."""

    def forms(self) -> dict[str, Form]:
        spelled: dict[str, Form] = {
            " ".join(self.SOLVING[:-2]): self._tssos,
            "optimize! solve": lambda call, trees: self.solve(self._model(call, trees)),
            "@polyvar": self._polyvar,
            "@set": lambda _, trees: self.conditions(*trees),
            "Model SOSModel": self._new_model,
            "@variable": self._variable,
            "@constraint @NLconstraint @polyconstraint": self._constraint,
            "@variables @constraints @NLconstraints": self._several,
            "@objective @NLobjective": self._objective,
            "@expression @NLexpression": self._expression,
            "add_psatz!": self._psatz,
        }
        return {name: form for names, form in spelled.items() for name in names.split()}

    def _polyvar(self, call: Tree, trees: Sequence[Tree]) -> Thing:
        return Array([self._declare(tree) for tree in self.arguments(call, trees, 1, 10**6)[0]])

    def _declare(self, tree: Tree) -> Thing:
        head, *ranges = tree.parts if tree.kind == "index" else [tree]
        if not head.name:
            raise self.script.source.error("A name, such as x or x[1:3], is needed here.", tree.word.offset)
        spans = [list(map(integer, entries(self.script.value(_loop(span).parts[1])))) for span in ranges]
        self.script.assign(head.name, thing := self.declared(head.name, *spans))
        return thing

    def _settings(self, call: Tree, named: dict[str, Tree], known: str) -> None:
        if unknown := [name for name in named if name not in known.split()]:
            reason = (
                f"The option {unknown[0][:40]} of {call.word.text} is not understood, and could change the problem."
            )
            raise self.script.source.error(reason, named[unknown[0]].word.offset)

    def _tssos(self, call: Tree, trees: Sequence[Tree]) -> NoReturn:
        positional, named = self.arguments(call, trees, 2, 3)
        self._settings(call, named, _TSSOS_SETTINGS)
        given = self.script.value(positional[0])
        if isinstance(given, Array) and (not given.is_vector or not given.items or isinstance(given.items[0], Array)):
            raise InputError("The problem must be a polynomial or a vector of them.")
        (f, *constraints), variables = self.polynomials(positional[0]), self.variables(positional[1])
        self.only(variables, [f, *constraints])
        equalities, signs = (integer(self.script.value(named[key])) if key in named else 0 for key in ("numeq", "nb"))
        if not (0 <= equalities <= len(constraints) and 0 <= signs <= len(variables)):
            raise InputError("numeq or nb counts more than there is.")
        rows = [(">=" if i < len(constraints) - equalities else "==", g) for i, g in enumerate(constraints)]
        rows += [("==", {(v, v): 1, (): -1}) for v in variables[:signs]]
        asked = self._asked(call, named, positional[2] if positional[2:] else None)
        if self._setting(named, "reducebasis") is True:
            asked = replace(asked, basis="reduced")
        elif not rows and "newton" in named:
            asked = replace(asked, basis="standard" if self._setting(named, "newton") is False else "newton")
        raise Finished(self.problem(("min", f), Conditions(rows), asked))

    def _setting(self, named: dict[str, Tree], name: str) -> Thing:
        thing = self.script.value(named[name]) if name in named else None
        return thing if isinstance(thing, str | bool) else None

    def _asked(self, call: Tree, named: dict[str, Tree], order: Tree | None) -> FinalCall:
        given, sparsity = self.script.value(order) if order else "min", self._setting(named, "TS")
        if "TS" not in named and "method" not in named:
            sparsity = "block"
        if "TS" in named and sparsity not in _EXTENSIONS:
            shown = "false" if sparsity is False else str(sparsity)[:20]
            self.notices.append(
                f"TS={shown} is no chordal extension here. The dense and sign-symmetry bounds are in the comparison."
            )
        if call.word.text.startswith("cs_") and self._setting(named, "CS") is not False:
            self.notices.append(
                f"{call.word.text} also uses correlative sparsity, so its blocks can differ from these."
            )
        return FinalCall(call.word.text, None if given == "min" else integer(given), _EXTENSIONS.get(sparsity))

    def _new_model(self, *_: Thing) -> Model:
        self.model = Model()
        return self.model

    def _model(self, call: Tree, trees: Sequence[Tree]) -> Model:
        model = self.script.value(trees[0]) if trees else None
        if not isinstance(model, Model):
            raise InputError(f"{call.word.text} needs a model first.")
        return model

    def _several(self, call: Tree, trees: Sequence[Tree]) -> None:
        if len(trees) != 2 or trees[1].kind != "block":
            raise InputError(f"{call.word.text} needs a model and a block from begin to end.")
        for line in trees[1].parts:
            parts = line.parts if line.kind == "list" else [line]
            form = self._variable if "variable" in call.word.text else self._constraint
            form(call, [trees[0], *(part.parts[0] if part.kind == "group" else part for part in parts)])

    def _variable(self, call: Tree, trees: Sequence[Tree]) -> Thing:
        model = self._model(call, trees)
        (_, statement, *kinds), named = self.arguments(call, trees, 2, 3)
        self._settings(call, named, "lower_bound upper_bound start base_name")
        sides = statement.parts if statement.kind == "compare" else [statement]
        place = int(len(sides) == 3 or (len(sides) == 2 and sides[0].kind not in ("name", "index")))
        kind, subject = kinds[0].word.text if kinds else "", sides[place]
        if kind in ("Poly", "SOSPoly") and statement.name:
            self.script.assign(statement.name, unknown := self.multiplier())
            model.constraints.rows += [("sos", unknown)] * (kind == "SOSPoly")
            return unknown
        if kind not in ("", "Bin") or len(sides) > 3 or any(sign.kind == "in" for sign in statement.signs):
            raise InputError(f"Variables of the kind {(kind or sides[-1].word.text)[:40]} are not supported.")
        loops = [_loop(span) for span in subject.parts[1:]] if subject.kind == "index" else []
        for loop in loops:
            if (span := entries(self.script.value(loop.parts[1]))) != self.script.on.numbers(1, 1, len(span)):
                raise InputError("Only indices that count from 1 are understood.")
        thing = self._declare(subject)
        variables = flattened(thing, self.arithmetic)
        numbers = {v for variable in variables for monomial in variable for v in monomial}
        model.decisions |= numbers
        self.binaries |= numbers if kind == "Bin" else set()
        for _, variable in zip(self.script.iterations(loops[::-1]), variables, strict=True):
            values = [variable if i == place else self._limit(side) for i, side in enumerate(sides)]
            links = list(
                zip(values, [sign.kind for sign in statement.signs] if sides[1:] else [], values[1:], strict=False)
            )
            links += [
                (variable, r, self._limit(named[k]))
                for k, r in (("lower_bound", ">="), ("upper_bound", "<="))
                if k in named
            ]
            for a, relation, b in links:
                model.constraints.rows += self.script.on.compared(a, relation, b).rows if None not in (a, b) else []
        return thing

    def _limit(self, tree: Tree) -> Thing:
        return None if (tree.parts[0] if tree.kind == "unary" else tree).name == "Inf" else self.polynomial(tree)

    def _constraint(self, call: Tree, trees: Sequence[Tree]) -> None:
        model = self._model(call, trees)
        (_, *labels, statement), named = self.arguments(call, trees, 2, 4)
        self._settings(call, named, _CONSTRAINT_SETTINGS)
        if (statement.kind == "call" and statement.word.text.endswith("Cone")) or len(labels) > 1:
            raise InputError(f"A constraint with {statement.word.text[:40]} is not understood.")
        ranges = [part for label in labels for part in (label.parts[1:] if label.kind == "index" else label.parts)]
        if any(part.kind not in ("assign", "range", "compare") for part in ranges) or "matrix" in [
            t.kind for t in labels
        ]:
            raise InputError("The index sets of this constraint are not understood.")
        is_sos = statement.kind == "compare" and statement.signs[0].kind == "in"
        if is_sos and statement.parts[1].word.text not in ("SOSCone", "DSOSCone", "SDSOSCone", "NonNegPoly"):
            raise InputError(f"The set {statement.parts[1].word.text[:40]} is not supported.")
        for _ in self.script.iterations(list(map(_loop, ranges))):
            rows = [("sos", self.polynomial(statement.parts[0]))] if is_sos else self.conditions(statement).rows
            for relation, value in rows:
                holds_everywhere = relation == ">=" and any(v not in model.decisions for m in value for v in m)
                model.constraints.rows.append(("sos" if holds_everywhere else relation, value))
            self.arithmetic.check_constraints(len(model.constraints.rows))
        if "domain" in named:
            model.domain = self.conditions(named["domain"])
        if "maxdegree" in named:
            model.call = FinalCall("maxdegree", (integer(self.script.value(named["maxdegree"])) + 1) // 2)

    def _psatz(self, call: Tree, trees: Sequence[Tree]) -> None:
        model = self._model(call, trees)
        (_, certificate, _, inequalities, equalities, order), named = self.arguments(call, trees, 6, 6)
        self._settings(call, named, _TSSOS_SETTINGS)
        model.constraints.rows.append(("sos", self.polynomial(certificate)))
        model.domain.rows += [(">=", g) for g in self.polynomials(inequalities)]
        model.domain.rows += [("==", h) for h in self.polynomials(equalities)]
        model.call = replace(
            self._asked(call, named, order), max_k=integer(self.script.value(named["SO"])) if "SO" in named else None
        )

    def _objective(self, call: Tree, trees: Sequence[Tree]) -> None:
        (_, sense, goal), _ = self.arguments(call, trees, 3, 3)
        if (word := sense.word.text[:3].lower()) not in ("min", "max") or sense.word.text in self.script.scope:
            raise InputError("The sense must be Min or Max.")
        self._model(call, trees).goal = "min" if word == "min" else "max", self.polynomial(goal)

    def _expression(self, call: Tree, trees: Sequence[Tree]) -> Thing:
        (_, *labels, body), _ = self.arguments(call, trees, 2, 3)
        if labels and not labels[0].name:
            raise InputError(f"An indexed {call.word.text} is not understood.")
        thing = self.script.value(body)
        for label in labels:
            self.script.assign(label.name, thing)
        return thing

    def solve(self, model: Model) -> NoReturn:
        if any(relation == "sos" for relation, _ in model.constraints.rows):
            raise Finished(self.bounded(model))
        self.only(
            model.decisions, [model.goal[1] if model.goal else {}, *(value for _, value in model.constraints.rows)]
        )
        if model.domain.rows:
            raise InputError("A domain is understood only for a polynomial in @polyvar variables.")
        raise Finished(self.problem(model.goal, model.constraints, None))


def _loop(tree: Tree) -> Tree:
    """i = 1:n, i in 1:n and a bare 1:n, as a loop."""
    is_named = tree.kind == "assign" or [sign.kind for sign in tree.signs] == ["in"]
    return Tree("loop", tree.word, tree.parts if is_named else [Tree("name", replace(tree.word, text="_")), tree])
