"""What the modelling tools have in common: declared variables, a model, and the problem that it comes to.

A thing is any value of a script. A Scalar is a polynomial, and its place is the node of the script that computed it. A
row is a relation (`>=`, `>`, `==`, `!=` or `sos`) with the Scalar of which it must hold. A variable is a number, in the
order of declaration.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, product
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.monomial import divide, graded
from explorer.algebra.origin import FinalCall
from explorer.algebra.problem import Problem, Sense
from explorer.algebra.sources import ConstraintList, Lines, Span, TypedPart
from explorer.formats.arithmetic import Value, as_constant
from explorer.formats.naming import usable_names
from explorer.formats.script.syntax import Node
from explorer.formats.script.values import Algebra, Conditions, Rows, Scalar, Thing, exact, has_variable, scalar
from explorer.formats.text.constraints import STRICT
from explorer.formats.text.lexer import Source

_NO_BOUND = """This sum-of-squares program is not the bound of one polynomial. What is understood is one constraint \
f - γ, with an optional domain or multipliers, where γ is optimized."""
_MULTIPLIER_ON_ITSELF = """In this sum-of-squares program a multiplier stands on the polynomial itself, and not on a \
constraint. Such a program is no bound of the hierarchy. To bound f, write f - γ without that multiplier."""
_MULTIPLIER_MAY_BE_ON_ITSELF = """A multiplier is read as that of a constraint, although the bounded polynomial is a \
multiple of that constraint. If the multiplier stands on the polynomial itself, remove it."""
_MOST_SUMS_OPENED = 100_000


class Finished(Exception):
    """Raised at the first solving call, to end the reading. Its argument is the problem."""


@dataclass
class Model:
    """An optimization model as a script builds it: a polynomial problem, or a sum-of-squares program."""

    goal: tuple[Sense, Scalar] | None = None
    """The sense and the objective."""
    rows: Rows = ()
    """The constraints. One of the kind `sos` says that its polynomial is a sum of squares on the domain."""
    call: FinalCall | None = None
    """The options that the script asks for."""
    decisions: frozenset[int] = frozenset()
    """The variables that the model optimizes. In a sum-of-squares program, the others are the indeterminates."""
    domain: Rows = ()
    """The constraints on those indeterminates."""


def variables_in(things: Iterable[Thing]) -> set[int]:
    return {variable for thing in things for monomial in scalar(thing).terms for variable in monomial}


def is_variable(thing: Thing) -> bool:
    """Whether the thing is a single variable, with coefficient 1."""
    return isinstance(thing, Scalar) and [(len(m), c) for m, c in thing.terms.items()] == [(1, 1)]


def listed_variables(things: Sequence[Thing]) -> list[int]:
    """Returns the number of each variable in a list, and refuses a list that holds anything else."""
    if not all(map(is_variable, map(scalar, things))):
        raise InputError("A list of variables is needed here.")
    return [variable for thing in things for (variable,) in thing.terms]


class Modeller:
    """Keeps the variables and the names that a script introduces, and turns its model into a Problem."""

    def __init__(self, source: Source, algebra: Algebra) -> None:
        self._text, self._lines, self._algebra = source.text, Lines(source.text), algebra
        self._names: list[str] = []
        self._labels: dict[Node | None, str] = {}
        """The script's name for the constraint or the summand at each place."""
        self._binaries: dict[int, Node | None] = {}
        """The binary variables, each with the place of its declaration."""
        self.notices: list[str] = []
        self.multipliers: set[int] = set()
        """The variables that each stand for a whole unknown polynomial of a sum-of-squares program."""

    def declare(self, name: str, *spans: Sequence[int], is_binary: bool = False) -> list[Scalar]:
        """Returns new variables, one for each choice of indices from the spans, with the first running fastest."""
        found = []
        for cell in product(*reversed(spans)):
            found.append(Scalar(self._algebra.variable(str(len(self._names)))))
            if is_binary:
                self._binaries[len(self._names)] = self._algebra.place
            if cell:
                self._names.append(f"{name}[{','.join(map(str, reversed(cell)))}]")
            else:
                self._names.append(name)
        return found

    def multiplier(self) -> Scalar:
        """Returns a new variable that stands for an unknown polynomial."""
        self.multipliers.add(len(self._names))
        return self.declare("multiplier")[0]

    def label(self, name: str, thing: Thing) -> None:
        """Names a polynomial or constraints after the script's name for them, if they were typed in one place.

        The first name that a place gets is kept.
        """
        ends = [thing]
        if isinstance(thing, Conditions):
            ends = [g for _, g in (*thing.rows[:1], *thing.rows[-1:])]
        if len(places := {getattr(polynomial, "place", None) for polynomial in ends}) == 1:
            self._labels.setdefault(places.pop(), name)

    def text_of(self, node: Node) -> str:
        return self._text[node.edge().start_pos : node.edge(-1).end_pos]

    def _origin(self, node: Node | None) -> tuple[str, str, Span | None]:
        """Returns the name, the text and the span of what was typed at this place."""
        if not node:
            return "", "", None
        span = self._lines.span(node.edge().start_pos, node.edge(-1).end_pos)
        return self._labels.get(node, ""), self.text_of(node), span

    def _summands(self, polynomial: Scalar) -> list[Scalar]:
        """Returns the polynomial's summands, as they were typed between + and −.

        All rounds of a loop count as one summand, and so does a call of sum.
        """
        opened, by_place = count(), defaultdict(list)

        def opens(part: Scalar) -> bool:
            is_typed_sum = bool(part.summands) and getattr(part.place, "kind", "") in ("sum", "assign", "comparison")
            return is_typed_sum and next(opened) < _MOST_SUMS_OPENED

        for sign, part in self._algebra.leaves([(1, polynomial)], opens):
            by_place[part.place].append((sign, part.terms))
        return [Scalar(terms, place) for place, parts in by_place.items() if (terms := self._algebra.add(parts))]

    def solve(self, model: Model, listed: Iterable[int] | None = None) -> NoReturn:
        """Ends the reading, by raising Finished with the model's problem.

        `listed` has the variables that the solving call names, if it does. Any other variable is then refused.
        """
        # Taking the objective apart does the script's additions once more, and is not counted against it.
        self._algebra.steps = 0
        if any(relation == "sos" for relation, _ in model.rows):
            model, listed = self._bounded(model), None
        if model.goal is None:
            self.notices.append("There is no objective, so this is a feasibility problem: 0 is minimized.")
        sense, objective = model.goal or ("min", exact(0))
        used = sorted(variables_in([objective, *(g for _, g in model.rows)]))
        if listed is not None and (others := set(used) - set(listed)):
            raise InputError(f"{self._names[min(others)]} has no value and is not among the call's variables.")
        if self.multipliers.intersection(used) or any(relation == "!=" for relation, _ in model.rows):
            raise InputError("Only <=, >= and == between known polynomials are constraints.")
        binary = [("==", Scalar({(v, v): 1, (v,): -1}, self._binaries[v])) for v in used if v in self._binaries]
        constraints, families = ConstraintList(), defaultdict(list)
        for relation, g in self._algebra.conditions([Conditions(model.rows), Conditions(binary)]).rows:
            families[g.place].append((relation, g.terms))
        for place, family in families.items():
            instances: tuple[str, ...] = ()
            if len(family) > 1:
                instances = tuple(f"entry {i + 1}" for i in range(len(family)))
            constraints.add(family, *self._origin(place), instances)
        parts = [TypedPart("summand", *self._origin(p.place), terms=p.terms) for p in self._summands(objective)]
        usable, renamed = usable_names([self._names[v] for v in used])
        name_of = dict(zip(used, usable, strict=True))
        names = [name_of.get(variable, "") for variable in range(len(self._names))]
        notices = [*self.notices, *renamed]
        if constraints.strict:
            notices.append(STRICT)
        problem = Problem.from_parts(names, objective.terms, parts, constraints, sense, notices)
        raise Finished(replace(problem, call=model.call))

    def _bounded(self, model: Model) -> Model:
        """Returns the polynomial problem whose bound a sum-of-squares program computes, and refuses any other program.

        Maximizing γ such that the certificate f − γ − Σ sᵢgᵢ is a sum of squares bounds the minimum of f. There gᵢ ≥ 0
        if the multiplier sᵢ is a sum of squares, and gᵢ = 0 if it is free. With the signs turned, it bounds a maximum.
        """
        sos_multipliers = variables_in(g for _, g in model.rows if is_variable(g)) & self.multipliers
        certificates = [g for _, g in model.rows if not (is_variable(g) and variables_in([g]) <= sos_multipliers)]
        sense, goal = model.goal or ("min", exact(0))
        # The monomial γ. It is 1, the empty monomial, if the program only asks whether f is a sum of squares.
        bound = tuple(variables_in([goal]))
        unknowns = self.multipliers | model.decisions | set(bound)
        # The products of unknowns that occur. Only γ and single multipliers may.
        held = {tuple(v for v in monomial if v in unknowns) for g in certificates for monomial in g.terms}
        is_one_bound = len(bound) <= 1 and held - {(v,) for v in self.multipliers} | {()} == {bound, ()}
        is_plain = {relation for relation, _ in model.rows} == {"sos"} and set(goal.terms) <= {bound, ()}
        misplaced = unknowns & (variables_in(g for _, g in model.domain) | self._binaries.keys())
        if len(certificates) != 1 or not is_one_bound or not is_plain or misplaced:
            raise InputError(_NO_BOUND)
        summands = self._summands(certificates[0])

        def cofactor(unknown: tuple[int, ...], scale: Fraction | int) -> Scalar:
            """Returns what multiplies this product of unknowns in the certificate, times `scale`."""
            parts = []
            for part in summands:
                kept = [(m, c) for m, c in part.terms.items() if tuple(v for v in m if v in unknowns) == unknown]
                if terms := {tuple(v for v in m if v not in unknowns): c * scale for m, c in kept}:
                    parts.append(Scalar(terms, part.place))
            if len(parts) == 1:
                return parts[0]
            return replace(self._algebra.total(parts), place=certificates[0].place)

        # The coefficient of γ, and whether γ is pushed up, which makes it a lower bound.
        slope: Value = {(): -1}
        if bound:
            slope = cofactor(bound, 1).terms
        is_lower_bound = not bound or (goal.terms[bound] > 0) == (sense == "max")
        rows = []
        for (multiplier,) in sorted(held - {bound, ()}):
            g = cofactor((multiplier,), -1)
            if multiplier not in sos_multipliers:
                rows.append(("==", g))
            # An SOS polynomial that is only subtracted is the certificate's own square.
            elif has_variable(g) or g.terms[()] < 0:
                rows.append((">=", g))
        if list(slope) != [()] or (slope[()] < 0) != is_lower_bound or not all(has_variable(g) for _, g in rows):
            raise InputError(_NO_BOUND)
        if not bound:
            self.notices.append("The script asks whether a polynomial is a sum of squares. Here it is minimized.")
        f = cofactor((), -1 / Fraction(slope[()]))
        # In (1 + s)·f, the multiplier s is on f itself, and -f ≥ 0 is no constraint. With a bound, the same polynomial
        # can come from two summands, as where x² - 1 is minimized on 1 - x² ≥ 0.
        if any(self._is_negative_multiple(f.terms, g.terms, relation) for relation, g in rows):
            if not bound or not has_variable(f) or any(map(self._has_and_lacks_multiplier, summands)):
                raise InputError(_MULTIPLIER_ON_ITSELF)
            self.notices.append(_MULTIPLIER_MAY_BE_ON_ITSELF)
        own_sense: Sense = "min" if is_lower_bound else "max"
        return Model((own_sense, f), [*model.domain, *rows], model.call)

    def _has_and_lacks_multiplier(self, part: Scalar) -> bool:
        """Whether some terms of the summand have a multiplier and others have none, as in (1 + s)·f."""
        return len({self.multipliers.isdisjoint(monomial) for monomial in part.terms}) == 2

    def _is_negative_multiple(self, f: Value, g: Value, relation: str) -> bool:
        """Whether f is a number, or a multiple q·g of the constraint g.

        For an inequality, q must also have a negative leading term of even degree, as minus a sum of squares has.
        """
        if as_constant(f) is not None:
            return True
        divisor = graded(g)[-1]
        if relation == ">=":
            leading = graded(f)[-1]
            if f[leading] * g[divisor] > 0 or (len(leading) - len(divisor)) % 2:
                return False
        rest = f
        while rest:
            self._algebra.spend(len(rest))
            leading = graded(rest)[-1]
            if (quotient := divide(leading, divisor)) is None:
                return False
            step: Value = {quotient: Fraction(rest[leading], g[divisor])}
            rest = self._algebra.subtract(rest, self._algebra.multiply(step, g))
        return True
