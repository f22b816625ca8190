"""A polynomial optimization problem.

Besides its polynomials, a problem keeps its sources: the summands of the objective and the constraints as the user
typed them, so that a monomial or an edge can be traced to a line of the input. `Terms` is any map from monomials to
coefficients.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal

from explorer.algebra.monomial import ONE, Monomial
from explorer.algebra.origin import FinalCall, Rewrite, Typeset
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.sources import ConstraintList, Terms, TypedPart

Sense = Literal["min", "max"]
_BYTES_PER_PROBLEM = 20_000
_BYTES_PER_TERM = 300
_BYTES_PER_SOURCE = 700
_BYTES_PER_SOURCE_TERM = 150


@dataclass(frozen=True)
class Claim:
    """An inequality to prove on the feasible set. A variable that cancels between the sides is 0 in both."""

    left: Polynomial
    relation: Literal[">=", "<="]
    right: Polynomial

    @property
    def margin(self) -> Polynomial:
        """The larger side minus the smaller: the claim holds exactly where this is ≥ 0."""
        if self.relation == ">=":
            return self.left - self.right
        return self.right - self.left


@dataclass(frozen=True)
class Problem:
    """Optimize `objective` where every inequality is ≥ 0 and every equality is 0."""

    variables: tuple[str, ...]
    objective: Polynomial
    inequalities: tuple[Polynomial, ...] = ()
    equalities: tuple[Polynomial, ...] = ()
    sense: Sense = "min"
    notices: tuple[str, ...] = field(default=(), compare=False)
    """What the reader assumed, for the user to see."""
    integers: tuple[tuple[str, int], ...] = field(default=(), compare=False)
    """The named integers of the text, such as n."""
    claim: Claim | None = None
    """What `prove` asked for. The problem then minimizes its margin."""
    typed: Typeset | None = field(default=None, compare=False, repr=False)
    """The LaTeX of the problem as it was typed. Only problem text has it."""
    rewrites: tuple[Rewrite, ...] = field(default=(), compare=False, repr=False)
    """The other readings of an ambiguous text."""
    call: FinalCall | None = field(default=None, compare=False)
    """The options that a script's solving call asked for."""
    strict: frozenset[int] = frozenset()
    """The inequalities that were typed with < or >. A relaxation reads them as ≥ 0."""
    sources: tuple[TypedPart, ...] = field(default=(), compare=False, repr=False)
    """The summands and then the constraints, each in typed order. Empty if no reader made the problem."""

    @classmethod
    def from_parts(
        cls,
        names: Sequence[str],
        objective: Terms,
        summands: Sequence[TypedPart],
        constraints: ConstraintList,
        sense: Sense = "min",
        notices: Sequence[str] = (),
    ) -> Problem:
        """Returns the `normalized` problem together with its sources.

        Without summands, the whole objective counts as one.
        """
        problem = cls.normalized(names, objective, constraints.inequalities, constraints.equalities, sense, notices)
        position = {name: new for new, name in enumerate(problem.variables)}
        number = {old: position[name] for old, name in enumerate(names) if name in position}

        is_in_order = tuple(names) == problem.variables

        def renumbered(part: TypedPart) -> TypedPart:
            if is_in_order:
                return part
            # A variable that cancels between summands is no variable of the problem.
            terms, cancelled = {}, {}
            for monomial, c in part.terms.items():
                if all(map(number.__contains__, monomial)):
                    terms[tuple(sorted(map(number.__getitem__, monomial)))] = c
                else:
                    cancelled[tuple(names[variable] for variable in monomial)] = c
            return TypedPart("summand", part.name, part.text, part.span, terms=terms, cancelled=cancelled)

        parts = list(map(renumbered, summands)) or [TypedPart("summand", terms=problem.objective)]
        return replace(problem, strict=frozenset(constraints.strict), sources=(*parts, *constraints.parts))

    @classmethod
    def normalized(
        cls,
        names: Sequence[str],
        objective: Terms,
        inequalities: Sequence[Terms] = (),
        equalities: Sequence[Terms] = (),
        sense: Sense = "min",
        notices: Sequence[str] = (),
    ) -> Problem:
        """Returns the problem in only the variables that occur, renumbered in natural order (x2 before x10).

        The given terms number their variables as `names` does.
        """
        used = {v for p in (objective, *inequalities, *equalities) for m, c in p.items() if c for v in m}
        order = sorted(used, key=lambda variable: _natural(names[variable]))
        number = {old: new for new, old in enumerate(order)}

        is_in_order = order == list(range(len(order)))

        def renumbered(terms: Terms) -> Polynomial:
            if is_in_order and isinstance(terms, Polynomial):
                return terms
            if is_in_order:
                return Polynomial(terms)
            return Polynomial({tuple(sorted(map(number.__getitem__, m))): c for m, c in terms.items() if c})

        return cls(
            tuple(names[variable] for variable in order),
            renumbered(objective),
            tuple(map(renumbered, inequalities)),
            tuple(map(renumbered, equalities)),
            sense,
            tuple(notices),
        )

    def claiming(self, names: Sequence[str], left: Terms, relation: Literal[">=", "<="], right: Terms) -> Problem:
        """Returns this problem with the claim whose margin it minimizes.

        The sides number their variables as `names` does.
        """
        number = {name: position for position, name in enumerate(self.variables)}

        def side(terms: Terms) -> Polynomial:
            kept = ((m, c) for m, c in terms.items() if all(names[v] in number for v in m))
            return Polynomial({tuple(sorted(number[names[v]] for v in m)): c for m, c in kept})

        return replace(self, claim=Claim(side(left), relation, side(right)))

    def without(self, sources: Collection[int]) -> Problem:
        """Returns the problem without the constraints and summands at these positions of `sources`.

        A claim is replaced by minimizing its margin.
        """
        summands, constraints, objective = [], ConstraintList(), dict(self.objective)
        # A variable that cancels between summands comes back when one of them goes.
        cancelled = (name for part in self.sources for factors in part.cancelled for name in factors)
        number = {name: position for position, name in enumerate(dict.fromkeys([*self.variables, *cancelled]))}
        for source, part in enumerate(self.sources):
            if part.cancelled:
                restored = {tuple(sorted(map(number.__getitem__, m))): c for m, c in part.cancelled.items()}
                part = replace(part, terms={**part.terms, **restored}, cancelled={})
            if source in sources:
                for monomial, coefficient in part.terms.items():
                    objective[monomial] = objective.get(monomial, Fraction(0)) - coefficient
            elif part.kind == "summand":
                summands.append(part)
            else:
                constraints.add(self.rows_of(part), part.name, part.text, part.span, part.instances)
        return Problem.from_parts(list(number), objective, summands, constraints, self.sense)

    @property
    def constraints(self) -> tuple[Polynomial, ...]:
        """The inequalities and then the equalities."""
        return self.inequalities + self.equalities

    @property
    def weights(self) -> tuple[Polynomial, ...]:
        """g₀ = 1, then the inequalities: what each sum of squares is multiplied by."""
        return (UNIT, *self.inequalities)

    @property
    def sign(self) -> int:
        """1 for a minimum and −1 for a maximum. It turns a value of `minimized` into one of `objective`, and back."""
        return 1 if self.sense == "min" else -1

    @cached_property
    def minimized(self) -> Polynomial:
        """The objective, negated if it is to be maximized."""
        return self.objective if self.sense == "min" else -self.objective

    @cached_property
    def support(self) -> frozenset[Monomial]:
        """The set A: the monomials of the objective and of every constraint, and the constant."""
        return frozenset({ONE}.union(self.objective, *self.constraints))

    def constraints_of(self, part: TypedPart) -> list[Polynomial]:
        """Returns the inequalities and then the equalities that one typed constraint expands to."""
        return [self.inequalities[i] for i in part.inequalities] + [self.equalities[i] for i in part.equalities]

    def rows_of(self, part: TypedPart) -> list[tuple[str, Polynomial]]:
        """Returns the polynomials of one typed constraint, each after its relation to 0: `>`, `>=` or `=`."""
        rows = []
        for position in part.inequalities:
            relation = ">" if position in self.strict else ">="
            rows.append((relation, self.inequalities[position]))
        return rows + [("=", self.equalities[position]) for position in part.equalities]

    def source_of(self, constraint: int) -> int | None:
        """Returns the position in `sources` of what gave `constraints[constraint]`, or None if it was not typed."""
        if constraint not in self._owners:
            return None
        return self._owners[constraint][0]

    def constraint_label(self, constraint: int) -> str:
        """Returns words for `constraints[constraint]`: `constraint e3, line 12`, and in a family `…, at i = 3`."""
        if constraint not in self._owners:
            return f"constraint {constraint + 1}"
        source, instance = self._owners[constraint]
        if instance:
            return f"{self.sources[source].label}, at {instance}"
        return self.sources[source].label

    def sources_holding(self, monomial: Monomial) -> list[int]:
        """Returns the positions in `sources` of the summands and constraints that put the monomial into the support."""
        return self._holders.get(monomial, [])

    def sources_joining(self, u: int, v: int) -> list[int]:
        """Returns the positions in `sources` that join two variables.

        They are the summands with both variables in one term, and the constraints with both in one polynomial.
        """
        return sorted({source for source, variables in self._variable_groups.get(u, ()) if v in variables})

    @cached_property
    def _owners(self) -> dict[int, tuple[int, str]]:
        """For each position in `constraints`: the position of its source, and the counters' values, as in `i = 3`."""
        owners = {}
        for source, part in enumerate(self.sources):
            rows = [*part.inequalities, *(len(self.inequalities) + i for i in part.equalities)]
            for row, instance in zip(rows, part.instances or [""] * len(rows), strict=True):
                owners[row] = source, instance
        return owners

    def _surviving(self, part: TypedPart) -> Iterable[Monomial]:
        """Returns a summand's monomials, except those that another summand cancels."""
        return filter(self.objective.__contains__, part.terms)

    @cached_property
    def _holders(self) -> dict[Monomial, list[int]]:
        """For each monomial, the positions of the sources that have it."""
        holders: dict[Monomial, list[int]] = {}
        for source, part in enumerate(self.sources):
            for monomial in set(self._surviving(part)).union(*self.constraints_of(part)):
                holders.setdefault(monomial, []).append(source)
        return holders

    @cached_property
    def _variable_groups(self) -> dict[int, list[tuple[int, set[int]]]]:
        """For each variable, the objective's terms and the constraints that have it.

        Each is given as the position of its source and the set of its variables.
        """
        groups: dict[int, list[tuple[int, set[int]]]] = {}
        for source, part in enumerate(self.sources):
            for variables in (*map(set, self._surviving(part)), *(g.variables for g in self.constraints_of(part))):
                for variable in variables:
                    groups.setdefault(variable, []).append((source, variables))
        return groups

    @property
    def footprint(self) -> int:
        """An estimate of the bytes that the problem takes, for caches."""
        size = _BYTES_PER_PROBLEM + _BYTES_PER_TERM * sum(map(len, (self.objective, *self.constraints)))
        for part in self.sources:
            size += _BYTES_PER_SOURCE + len(part.text) + _BYTES_PER_SOURCE_TERM * len(part.terms)
        return size

    @property
    def lowest_order(self) -> int:
        """The lowest relaxation order that holds the objective and every constraint."""
        return max(1, *(p.half_degree for p in (self.objective, *self.constraints)))


@lru_cache(maxsize=20_000)
def _natural(name: str) -> tuple[list[tuple[int, str]], str]:
    """Returns a sort key that puts x2 before x10.

    Numbers compare by length and then as text, since `int` refuses very long ones.
    """
    key = []
    for position, part in enumerate(re.split(r"([0-9]+)", name)):
        if position % 2:
            digits = part.lstrip("0")
            key.append((len(digits), digits))
        else:
            key.append((0, part))
    return key, name
