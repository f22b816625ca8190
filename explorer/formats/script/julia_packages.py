"""Follows the functions and macros of DynamicPolynomials, TSSOS.jl, and JuMP with SumOfSquares.jl.

Each has a method here, whose first argument is the name that it was called by. A function then gets the values of its
arguments, and a macro their nodes. A thing is any value of a script, and a row is a relation (`>=`, `>`, `==` or `sos`)
with the polynomial of which it must hold.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.formats.script.interpreter import table
from explorer.formats.script.julia import Julia, Scope, Steps, tuple_parts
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
    """Refuses any option of the call `name` that is not among the words in `listed`."""
    if unknown := sorted(set(options) - set(listed.split())):
        raise InputError(f"The option {unknown[0][:40]} of {name} is not understood, and could change the problem.")


def _check_counting_from_one(spans: Steps) -> None:
    """Refuses index sets other than 1:n, since the arrays here have no indices of their own."""
    if any(integer(index) != i for _, span in spans for i, index in enumerate(span.items, 1)):
        raise InputError("Only indices that count from 1 are understood.")


def _first_part_of(kind: str, node: Node) -> Node:
    """Returns the node's first part if the node is of this kind, such as the f of a call f(a), and else the node."""
    if node.kind == kind:
        return node.parts[0]
    return node


def _index_set(node: Node) -> Steps:
    """Returns the counter and the values of `i = 1:n` or `i in 1:n`. A bare 1:n gets the counter _."""
    if node.signs[1:] in (["="], ["in"]):
        return node.parts
    return [Node("name", ["_"]), node]


def _shaped(items: Sequence[Thing], spans: Steps) -> Thing:
    """Returns the items as an array with one dimension for each index set, or the one item if there is no set."""
    if not spans:
        return items[0]
    return Array(list(items), tuple(len(span.items) for _, span in spans))


def _pair_key(node: Node) -> Node:
    """Returns the key of `key => value`, and any other node as it is."""
    if node.signs[1:] == ["=>"]:
        return node.parts[0]
    return node


class JuliaPackages(Julia):
    """The interpreter of Julia scripts, with their modelling tools."""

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
        """Returns a call's value.

        Setting an attribute is passed over only where that is an option of the solver, since an attribute can also be a
        model's sense or a constraint's set.
        """
        name = self.listed_name(node.parts[0])
        if name not in _ATTRIBUTE_SETTERS:
            return super().on_call(node)
        _, *settings = node.parts[1].parts
        if name in ("set_attribute", "set_optimizer_attribute"):
            attributes = settings[:1]
        else:
            attributes = list(map(_pair_key, settings))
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
        """Whether the problem could be changed through this value.

        JuMP changes a model through the model itself, its variables and its constraints. A constraint's value is
        Unknown or None here.
        """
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
        """Returns the name and the index sets of c, c[i = 1:n, j in 1:i; condition] or [1:n]."""
        if node.name:
            return node.name, []
        head = brackets = node
        if node.kind == "index":
            head, brackets = node.parts
        if brackets.kind != "brackets" or brackets.parts[2:] or any("" in row.signs[1:] for row in brackets.parts):
            self.refuse(node)
        sets, *tests = brackets.parts
        pairs: Steps = list(map(_index_set, sets.parts))
        return head.name, pairs + [(None, test) for row in tests for test in row.parts]

    def _spans(self, node: Node) -> tuple[str, Steps]:
        """Returns the name of an array x[i = 1:n], and each counter with its values."""
        name, steps = self._indexed(node)
        # A range that depends on another counter would make no array.
        scope = Scope(self.scope, names={(counter or self.refuse(node)).name: None for counter, _ in steps})
        return name, [(counter, collect(self.within(scope, source))) for counter, source in steps]

    def _declare(self, node: Node, is_binary: bool = False) -> tuple[Thing, Steps]:
        """Declares x or x[i = 1:n]. Returns the variable or the array of them, and each counter with its values."""
        name, spans = self._spans(node)
        indices = [list(map(integer, span.items)) for _, span in spans]
        items = self.modeller.declare(name or self.refuse(node), *indices, is_binary=is_binary)
        thing = _shaped(items, spans)
        self.assign(name, thing)
        return thing, spans

    def _polyvar(self, _: str, *nodes: Node) -> Thing:
        """Follows `@polyvar x y[1:n]`, and returns a tuple of what it declares."""
        return tuple(self._declare(part)[0] for node in nodes for part in tuple_parts(node))

    def _tssos(self, name: str, pop: Thing, variables: Thing, order: Thing = None, /, **options: Thing) -> NoReturn:
        """Ends the reading with the problem of a TSSOS.jl call.

        `pop` has the objective and then the constraints, of which the last `numeq` are equalities. The first `nb`
        variables are ±1.
        """
        _check_options(name, options, _TSSOS_SETTINGS + " numeq nb")
        (f, *constraints), listed = map(scalar, entries(pop)), listed_variables(entries(variables))
        equalities, signs = (integer(options.get(key, False)) for key in ("numeq", "nb"))
        if not (0 <= equalities <= len(constraints) and 0 <= signs <= len(listed)) or getattr(pop, "shape", ())[1:]:
            raise InputError("The problem must be a polynomial or a vector, and numeq and nb must fit it.")
        inequalities = len(constraints) - equalities
        rows = [(">=", g) for g in constraints[:inequalities]] + [("==", g) for g in constraints[inequalities:]]
        rows += [("==", Scalar({(v, v): 1, (): -1}, options["nb"].place)) for v in listed[:signs]]
        if order not in (None, "min"):
            order = integer(order)
        asked = asked_by(name, order, options, equalities)
        if signs:
            asked = replace(asked, multilinear=True)
        if options.get("reducebasis") is True:
            asked = replace(asked, basis="reduced")
        elif not rows and options.get("newton") is False:
            asked = replace(asked, basis="standard")
        elif not rows and "newton" in options:
            asked = replace(asked, basis="newton")
        self.modeller.solve(Model(("min", f), rows, asked), listed)

    def _several(self, name: str, holder: Node, *nodes: Node) -> Thing:
        """Follows a plural macro such as `@constraints(model, begin … end)`, as its singular for each line."""
        if name == "@variables" and not (nodes and nodes[0].edge() == "begin"):
            # Symbolics.jl has a macro of the same name.
            return self._polyvar(name, holder, *nodes)
        (block,) = nodes
        if block.edge() != "begin":
            self.refuse(block)
        for line in block.parts[0].parts:
            parts = [_first_part_of("group", part) for part in tuple_parts(line)]
            self.tools[name.removesuffix("s")](name, holder, *parts)
        return None

    def _variable(self, name: str, *nodes: Node) -> Thing:
        """Follows `@variable(model, a <= x[i = 1:n] <= b, kind)`, and returns what it declares.

        The kind may be Bin, or Poly or SOSPoly for an unknown polynomial.
        """
        (holder, statement, *kinds), named = self.split_arguments(nodes)
        _check_options(name, named, "lower_bound upper_bound start base_name")
        model = _model(self.value(holder))
        kind = [self.listed_name(_first_part_of("call", node)) for node in kinds]
        if kind in (["Poly"], ["SOSPoly"]) and statement.name and not named:
            self.pass_over(statement, kinds[0].parts[1].parts)
            self.assign(statement.name, unknown := self.modeller.multiplier())
            if kind == ["SOSPoly"]:
                self._add(model, [("sos", unknown)])
            return unknown
        sides, signs = [statement], []
        if statement.kind == "comparison":
            sides, signs = statement.parts, statement.signs[1:]
        if kind not in ([], ["Bin"]) or len(sides) > 3 or set(signs) - {"<=", ">=", "=="}:
            raise InputError(f"Variables of the kind {self.quote([statement, *kinds][-1])} are not supported.")
        # The variable stands in the middle of a <= x <= b, on the right of 0 <= x, and otherwise first.
        subject = sides[0]
        if len(sides) == 3 or subject.kind not in ("name", "index"):
            subject = sides[1]
        limits = [(sign, *pair) for pair, sign in zip(pairwise(sides), signs, strict=True)]
        limits += [(s, subject, named[k]) for k, s in (("lower_bound", ">="), ("upper_bound", "<=")) if k in named]
        thing, spans = self._declare(subject, is_binary=kind == ["Bin"])
        _check_counting_from_one(spans)
        model.decisions, self.algebra.place = model.decisions | variables_in(entries(thing)), statement
        for variable, scope in zip(entries(thing), self.rounds(spans[::-1], self.scope), strict=True):
            for sign, left, right in limits:
                a = variable if left is subject else self.within(scope, left)
                b = variable if right is subject else self.within(scope, right)
                self._add(model, self.algebra.conditions([self.algebra.relate(sign, a, b)]).rows)
        return thing

    def _conditions(self, scope: Scope, node: Node) -> Conditions:
        """Returns the constraints that a macro's argument states: comparisons, joined by &&, or `p in SOSCone()`."""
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
        """Follows `@constraint(model, name[index sets], statement, options)`, whose name is optional."""
        (holder, *labels, statement), named = self.split_arguments(nodes)
        _check_options(name, named, _CONSTRAINT_SETTINGS)
        model, ((label, steps),) = _model(self.value(holder)), list(map(self._indexed, labels)) or [("", [])]
        for scope in self.rounds(steps, self.scope):
            options = {key: self.within(scope, part, may_fail=True) for key, part in named.items()}
            rows = []
            for relation, g in self._conditions(scope, statement).rows:
                # An inequality with a variable of @polyvar must hold for all of its values.
                if relation == ">=" and variables_in([g]) - model.decisions:
                    relation = "sos"
                rows.append((relation, g))
            self.modeller.label(label, Conditions(rows))
            domain: Rows = ()
            if "domain" in options:
                domain = self.algebra.conditions([options["domain"]]).rows
            self._add(model, rows, domain)
            if "maxdegree" in options:
                model.call = FinalCall("maxdegree", (integer(options["maxdegree"]) + 1) // 2)
        if label:
            self.assign(label, self.pass_over(labels[0]))

    def _add(self, model: Model, rows: Rows, domain: Rows = ()) -> None:
        """Adds constraints to the model, and the domain on which they hold if one is given."""
        if domain and any(r != "sos" or variables_in([g]) <= self.modeller.multipliers for r, g in rows):
            raise InputError("A domain is understood only for the one polynomial that is bounded.")
        model.rows, model.domain = [*model.rows, *rows], domain or model.domain
        self.algebra.check_constraints(len(model.rows))

    def _psatz(self, name: str, /, *things: Thing, **options: Thing) -> None:
        """Follows TSSOS.jl's `add_psatz!`, which says that a polynomial is nonnegative on a set."""
        _check_options(name, options, _TSSOS_SETTINGS)
        model, nonnegative, _, inequalities, equalities, order = things
        domain = [(r, scalar(g)) for r, listed in ((">=", inequalities), ("==", equalities)) for g in entries(listed)]
        self._add(_model(model), [("sos", scalar(nonnegative))], domain)
        max_k = None
        if "SO" in options:
            max_k = integer(options["SO"])
        model.call = replace(asked_by(name, integer(order), options), max_k=max_k)

    def _objective(self, _: str, holder: Node, sense: Node, goal: Node) -> None:
        """Follows `@objective(model, Min, f)`."""
        if sense.kind == "string":
            word = self.value(sense)
        else:
            word = self.listed_name(sense)
        (objective,) = map(scalar, entries(self.value(goal)))
        _model(self.value(holder)).goal = _SENSES.get(word) or self.refuse(sense), objective

    def _expression(self, _: str, holder: Node, first: Node, second: Node | None = None) -> Thing:
        """Follows `@expression(model, f)` or `@expression(model, name[index sets], f)`, and returns its value."""
        _model(self.value(holder))
        if second is None:
            return self.value(first)
        name, spans = self._spans(first)
        _check_counting_from_one(spans)
        items = [self.within(scope, second) for scope in self.rounds(spans[::-1], self.scope)]
        thing = _shaped(items, spans)
        if name:
            self.assign(name, thing)
        return thing
