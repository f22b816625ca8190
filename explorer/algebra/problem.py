"""A polynomial optimization problem."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from explorer.algebra.monomial import ONE, Monomial
from explorer.algebra.origin import FinalCall, Rewrite, Typeset
from explorer.algebra.polynomial import UNIT, Polynomial, Rational

Sense = Literal["min", "max"]
Terms = Mapping[Monomial, Rational]


@dataclass(frozen=True)
class Claim:
    """An inequality to prove on the feasible set. A variable that cancels between the sides is 0 in both."""

    left: Polynomial
    relation: Literal[">=", "<="]
    right: Polynomial

    @property
    def margin(self) -> Polynomial:
        """The larger side minus the smaller: the claim holds exactly where this is ≥ 0."""
        return self.left - self.right if self.relation == ">=" else self.right - self.left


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
    rewrites: tuple[Rewrite, ...] = field(default=(), compare=False, repr=False)
    call: FinalCall | None = field(default=None, compare=False)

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
        """Keeps the variables that occur, and numbers them in natural order."""
        used = {v for p in (objective, *inequalities, *equalities) for m, c in p.items() if c for v in m}
        order = sorted(used, key=lambda variable: _natural(names[variable]))
        number = {old: new for new, old in enumerate(order)}

        def renumbered(terms: Terms) -> Polynomial:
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
        """This problem with the claim whose margin it minimizes. The sides number their variables as `names` does."""
        number = {name: position for position, name in enumerate(self.variables)}

        def side(terms: Terms) -> Polynomial:
            kept = ((m, c) for m, c in terms.items() if all(names[v] in number for v in m))
            return Polynomial({tuple(sorted(number[names[v]] for v in m)): c for m, c in kept})

        return replace(self, claim=Claim(side(left), relation, side(right)))

    @property
    def constraints(self) -> tuple[Polynomial, ...]:
        return self.inequalities + self.equalities

    @property
    def weights(self) -> tuple[Polynomial, ...]:
        """g₀ = 1, then the inequalities: what each sum of squares is multiplied by."""
        return (UNIT, *self.inequalities)

    @property
    def sign(self) -> int:
        """Turns a value of `minimized` into one of `objective`, and back."""
        return 1 if self.sense == "min" else -1

    @cached_property
    def minimized(self) -> Polynomial:
        return self.objective if self.sense == "min" else -self.objective

    @cached_property
    def support(self) -> frozenset[Monomial]:
        """The set A: the monomials of the objective and of every constraint, and the constant."""
        return frozenset({ONE}.union(self.objective, *self.constraints))

    @property
    def footprint(self) -> int:
        """About the bytes that it takes, for caches."""
        return 20_000 + 300 * sum(map(len, (self.objective, *self.constraints)))

    @property
    def lowest_order(self) -> int:
        return max(1, *(p.half_degree for p in (self.objective, *self.constraints)))


def _natural(name: str) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", name)
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], name
