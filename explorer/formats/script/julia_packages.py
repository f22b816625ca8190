"""DynamicPolynomials, TSSOS.jl, and JuMP with SumOfSquares.jl."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.formats.script.interpreter import table
from explorer.formats.script.julia import Julia, Scope, Steps
from explorer.formats.script.julia_base import Array, array, collect, entries
from explorer.formats.script.models import Model, listed_variables, variables_in
from explorer.formats.script.syntax import Node
from explorer.formats.script.tssos import asked_by
from explorer.formats.script.values import Conditions, Rows, Scalar, Thing, Unknown, expect, integer, scalar

_TSSOS_SETTINGS = """TS CS SO newton reducebasis method chor_alg GroebnerBasis Groebnerbasis quotient basis hbasis
    ebasis cliques blocks merge md normality NormalSparse MomentOne extra_sos solver model cosmo_setting mosek_setting
    QUIET solve dualize Gram Mommat solution tol rtol gtol ftol writetofile eqTS constrs"""
_CONSTRAINT_SETTINGS = "domain maxdegree mindegree sparsity basis newton_polytope ideal_certificate symmetry base_name"
_ATTRIBUTE_SETTERS = ("set_attribute", "set_attributes", "set_optimizer_attribute", "set_optimizer_attributes")
_SOLVER_ATTRIBUTES = """Silent TimeLimitSec NumberOfThreads RawOptimizerAttribute RawParameter RelativeGapTolerance
    AbsoluteGapTolerance Name VariableName VariablePrimalStart"""
_model = partial(expect, Model, wanted="A model")
_SENSES = table({"Min :Min MIN_SENSE": "min", "Max :Max MAX_SENSE": "max"})


def _check_options(name: str, options: Iterable[str], listed: str) -> None:
    if unknown := sorted(set(options) - set(listed.split())):
        raise InputError(f"The option {unknown[0][:40]} of {name} is not understood, and could change the problem.")


def _check_counting_from_one(spans: Steps) -> None:
    if any(integer(index) != i for _, span in spans for i, index in enumerate(span.items, 1)):
        raise InputError("Only indices that count from 1 are understood.")


class JuliaPackages(Julia):
    _TSSOS = ("tssos", "tssos_first", "cs_tssos", "cs_tssos_first", "blockupop_first", "blockcpop_first")
    SOLVING = (*_TSSOS, "optimize!", "solve")

    def prepare(self) -> None:
        super().prepare()
        self._models: list[Model] = []
        spelled = {
            "optimize! solve": self._optimize,
            "Model SOSModel": self._new_model,
            "add_psatz!": self._psatz,
            "algebraicset algebraic_set": lambda _, polynomials: self._set("==", polynomials),
            "basicsemialgebraicset basic_semialgebraic_set": lambda _, within, polynomials: self.algebra.conditions(
                [within, self._set(">=", polynomials)]
            ),
            "FullSpace": lambda _: Conditions(),
            "@polyvar @var @syms": self._polyvar,
            "@set": lambda _, node: self._conditions(self.scope, node),
            "@variable": self._variable,
            "@constraint @NLconstraint @polyconstraint": self._constraint,
            "@variables @constraints @NLconstraints @expressions": self._several,
            "@objective @NLobjective": self._objective,
            "@expression @NLexpression": self._expression,
        }
        self.tools = table(spelled) | dict.fromkeys(self._TSSOS, self._tssos)

    def is_acting(self, name: str) -> bool:
        return name in _ATTRIBUTE_SETTERS or super().is_acting(name)

    def on_call(self, node: Node) -> Thing:
        """An attribute can be a model's sense or a constraint's set. Only those of the solver are passed over."""
        name = self.listed_name(node.parts[0])
        if name not in _ATTRIBUTE_SETTERS:
            return super().on_call(node)
        _, *settings = node.parts[1].parts
        if name in ("set_attribute", "set_optimizer_attribute"):
            attributes = settings[:1]
        else:
            attributes = [pair.parts[0] if pair.signs[1:] == ["=>"] else pair for pair in settings]
        if not all(map(self._is_solver_attribute, attributes)):
            self.refuse(node)
        return self.pass_over(node, node.parts[1].parts)

    def _is_solver_attribute(self, node: Node) -> bool:
        if node.kind == "call":
            return self.listed_name(node.parts[0]) in _SOLVER_ATTRIBUTES.split()
        return node.kind == "string" or isinstance(self.scope.find(node.name), str)

    def _set(self, relation: str, polynomials: Thing) -> Conditions:
        """Returns the set of SemialgebraicSets.jl where each of the polynomials stands in that relation to 0."""
        return Conditions([(relation, scalar(polynomial)) for polynomial in array(polynomials).items])

    def is_handle(self, thing: Thing) -> bool:
        """JuMP changes a model through its variables and constraints too. A constraint's value is Unknown or None."""
        if isinstance(thing, Scalar) and self._models:
            self.algebra.spend(len(thing.terms) + len(self._models))
            used = variables_in([thing])
            return bool(used & self.modeller.multipliers) or any(used & model.decisions for model in self._models)
        return bool(self._models and isinstance(thing, Model | Unknown | None)) or super().is_handle(thing)

    def _new_model(self, name: str, _optimizer: Thing = None, /, **options: Thing) -> Model:
        _check_options(name, options, "solver add_bridges")
        self._models.append(Model())
        return self._models[-1]

    def _optimize(self, name: str, model: Thing, _optimizer: Thing = None, /, **options: Thing) -> NoReturn:
        _check_options(name, options, "ignore_optimize_hook suppress_warnings")
        self.modeller.solve(_model(model), model.decisions)

    def _indexed(self, node: Node) -> tuple[str, Steps]:
        """The name and the index sets of c, c[i = 1:n, j in 1:i; condition] or [1:n]."""
        head, brackets = node.parts if node.kind == "index" else (node, node)
        if node.name:
            return node.name, []
        if brackets.kind != "brackets" or brackets.parts[2:] or any("" in row.signs[1:] for row in brackets.parts):
            self.refuse(node)
        sets, *tests = brackets.parts
        pairs: Steps = [p.parts if p.signs[1:] in (["="], ["in"]) else (Node("name", ["_"]), p) for p in sets.parts]
        return head.name, pairs + [(None, test) for row in tests for test in row.parts]

    def _spans(self, node: Node) -> tuple[str, Steps]:
        """Returns the name of an array x[i = 1:n], and each counter with its values."""
        name, steps = self._indexed(node)
        # A range that depends on another counter would make no array.
        scope = Scope(self.scope, names={(counter or self.refuse(node)).name: None for counter, _ in steps})
        return name, [(counter, collect(self.within(scope, source))) for counter, source in steps]

    def _declare(self, node: Node, is_binary: bool = False) -> tuple[Thing, Steps]:
        """The variables of x or x[i = 1:n], and the values of each counter."""
        name, spans = self._spans(node)
        indices = [list(map(integer, span.items)) for _, span in spans]
        items = self.modeller.declare(name or self.refuse(node), *indices, is_binary=is_binary)
        self.assign(name, thing := Array(items, tuple(map(len, indices))) if spans else items[0])
        return thing, spans

    def _polyvar(self, _: str, *nodes: Node) -> Thing:
        return tuple(self._declare(n)[0] for node in nodes for n in (node.parts if node.kind == "tuple" else [node]))

    def _tssos(self, name: str, pop: Thing, variables: Thing, order: Thing = None, /, **options: Thing) -> NoReturn:
        _check_options(name, options, _TSSOS_SETTINGS + " numeq nb")
        (f, *constraints), listed = map(scalar, entries(pop)), listed_variables(entries(variables))
        equalities, signs = (integer(options.get(key, False)) for key in ("numeq", "nb"))
        if not (0 <= equalities <= len(constraints) and 0 <= signs <= len(listed)) or getattr(pop, "shape", ())[1:]:
            raise InputError("The problem must be a polynomial or a vector, and numeq and nb must fit it.")
        rows = [(">=" if i < len(constraints) - equalities else "==", g) for i, g in enumerate(constraints)]
        rows += [("==", Scalar({(v, v): 1, (): -1}, options["nb"].place)) for v in listed[:signs]]
        asked = asked_by(name, order if order in (None, "min") else integer(order), options, equalities)
        if signs:
            asked = replace(asked, multilinear=True)
        if options.get("reducebasis") is True:
            asked = replace(asked, basis="reduced")
        elif not rows and "newton" in options:
            asked = replace(asked, basis="standard" if options["newton"] is False else "newton")
        self.modeller.solve(Model(("min", f), rows, asked), listed)

    def _several(self, name: str, holder: Node, *nodes: Node) -> Thing:
        if name == "@variables" and not (nodes and nodes[0].edge() == "begin"):
            # Symbolics.jl has a macro of the same name.
            return self._polyvar(name, holder, *nodes)
        (block,) = nodes
        for line in block.parts[0].parts if block.edge() == "begin" else self.refuse(block):
            parts = [p.parts[0] if p.kind == "group" else p for p in (line.parts if line.kind == "tuple" else [line])]
            self.tools[name[:-1]](name, holder, *parts)
        return None

    def _variable(self, name: str, *nodes: Node) -> Thing:
        (holder, statement, *kinds), named = self.split_arguments(nodes)
        _check_options(name, named, "lower_bound upper_bound start base_name")
        model = _model(self.value(holder))
        kind = [self.listed_name(node.parts[0] if node.kind == "call" else node) for node in kinds]
        if kind in (["Poly"], ["SOSPoly"]) and statement.name and not named:
            self.pass_over(statement, kinds[0].parts[1].parts)
            self.assign(statement.name, unknown := self.modeller.multiplier())
            self._add(model, [("sos", unknown)] if kind == ["SOSPoly"] else [])
            return unknown
        sides, signs = (statement.parts, statement.signs[1:]) if statement.kind == "comparison" else ([statement], [])
        if kind not in ([], ["Bin"]) or len(sides) > 3 or set(signs) - {"<=", ">=", "=="}:
            raise InputError(f"Variables of the kind {self.quote([statement, *kinds][-1])} are not supported.")
        subject = sides[int(len(sides) == 3 or sides[0].kind not in ("name", "index"))]
        limits = [(sign, *pair) for pair, sign in zip(pairwise(sides), signs, strict=True)]
        limits += [(s, subject, named[k]) for k, s in (("lower_bound", ">="), ("upper_bound", "<=")) if k in named]
        thing, spans = self._declare(subject, is_binary=kind == ["Bin"])
        _check_counting_from_one(spans)
        model.decisions, self.algebra.place = model.decisions | variables_in(entries(thing)), statement
        for variable, scope in zip(entries(thing), self.rounds(spans[::-1], self.scope), strict=True):
            for sign, *pair in limits:
                a, b = (variable if side is subject else self.within(scope, side) for side in pair)
                self._add(model, self.algebra.conditions([self.algebra.relate(sign, a, b)]).rows)
        return thing

    def _conditions(self, scope: Scope, node: Node) -> Conditions:
        if node.kind == "both" or (node.kind, node.edge()) == ("group", "("):
            return self.algebra.conditions(self._conditions(scope, part) for part in node.parts)
        if node.kind != "comparison":
            return self.algebra.conditions([self.within(scope, node)])
        if node.signs[1:] == ["in"]:
            if not re.fullmatch(r"(\w+\.)?((S?D)?SOSCone|NonNegPoly)\(\)", self.modeller.text_of(node.parts[1])):
                raise InputError(f"The set {self.quote(node.parts[1])} is not supported.")
            return Conditions([("sos", scalar(self.within(scope, node.parts[0])))])
        things, found = [self.within(scope, part) for part in node.parts], []
        self.algebra.place = node
        for sides, sign in zip(pairwise(things), node.signs[1:], strict=True):
            shapes = {side.shape for side in sides if isinstance(side, Array)}
            is_equation = sign == "==" and len(shapes) == 1 and all(isinstance(side, Array) for side in sides)
            if sign == "in" or (sign[0] != "." and sum(map(len, shapes)) > 1 and not is_equation):
                raise InputError("Sets and matrix inequalities are not supported. Entry by entry, write .>= or .<=")
            found += entries(self.broadcast(partial(self.algebra.relate, sign.lstrip(".")), *sides))
        return self.algebra.conditions(found)

    def _constraint(self, name: str, *nodes: Node) -> None:
        (holder, *labels, statement), named = self.split_arguments(nodes)
        _check_options(name, named, _CONSTRAINT_SETTINGS)
        model, ((label, steps),) = _model(self.value(holder)), list(map(self._indexed, labels)) or [("", [])]
        for scope in self.rounds(steps, self.scope):
            options = {key: self.within(scope, part, may_fail=True) for key, part in named.items()}
            rows = self._conditions(scope, statement).rows
            # An inequality with a polynomial variable must hold for all of its values.
            rows = [("sos" if r == ">=" and variables_in([g]) - model.decisions else r, g) for r, g in rows]
            self.modeller.label(label, Conditions(rows))
            self._add(model, rows, self.algebra.conditions([options["domain"]]).rows if "domain" in options else ())
            if "maxdegree" in options:
                model.call = FinalCall("maxdegree", (integer(options["maxdegree"]) + 1) // 2)
        if label:
            self.assign(label, self.pass_over(labels[0]))

    def _add(self, model: Model, rows: Rows, domain: Rows = ()) -> None:
        if domain and any(r != "sos" or variables_in([g]) <= self.modeller.multipliers for r, g in rows):
            raise InputError("A domain is understood only for the one polynomial that is bounded.")
        model.rows, model.domain = [*model.rows, *rows], domain or model.domain
        self.algebra.check_constraints(len(model.rows))

    def _psatz(self, name: str, /, *things: Thing, **options: Thing) -> None:
        _check_options(name, options, _TSSOS_SETTINGS)
        model, nonnegative, _, inequalities, equalities, order = things
        domain = [(r, scalar(g)) for r, listed in ((">=", inequalities), ("==", equalities)) for g in entries(listed)]
        self._add(_model(model), [("sos", scalar(nonnegative))], domain)
        max_k = integer(options["SO"]) if "SO" in options else None
        model.call = replace(asked_by(name, integer(order), options), max_k=max_k)

    def _objective(self, _: str, holder: Node, sense: Node, goal: Node) -> None:
        word = self.value(sense) if sense.kind == "string" else self.listed_name(sense)
        (objective,) = map(scalar, entries(self.value(goal)))
        _model(self.value(holder)).goal = _SENSES.get(word) or self.refuse(sense), objective

    def _expression(self, _: str, holder: Node, first: Node, second: Node | None = None) -> Thing:
        _model(self.value(holder))
        if second is None:
            return self.value(first)
        name, spans = self._spans(first)
        _check_counting_from_one(spans)
        items = [self.within(scope, second) for scope in self.rounds(spans[::-1], self.scope)]
        thing = Array(items, tuple(len(span.items) for _, span in spans)) if spans else items[0]
        if name:
            self.assign(name, thing)
        return thing
