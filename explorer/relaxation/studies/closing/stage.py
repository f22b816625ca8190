"""A relaxation on the way to closing the gap: how it came from the one before, and what it gave."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

from explorer.algebra.problem import Problem
from explorer.relaxation.certify.implied import Implied
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.step import Step
from explorer.relaxation.solvers.registry import expected_seconds, reliable_seconds
from explorer.relaxation.studies.closing.products import constraint_line
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options
from explorer.sparsity.pattern import Pattern

_RETRIES = 5
"""A first-order solver often needs this many times its estimate before an answer passes the checks."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """A relaxation that may be tried: the user's problem with the `added` constraints, under `options`."""

    problem: Problem
    options: Options
    added: tuple[Implied, ...] = ()
    parent: SolvedStage | None = None
    change: str = "The relaxation as asked"
    why: str = ""
    adds_products: bool = False
    """Whether what it adds to its parent is a list of RLT products, which may be lengthened or pruned."""
    error: float = 0.0
    """Added to that of its bound, where a constraint was rounded down from another bound."""

    @cached_property
    def hierarchy(self) -> Hierarchy:
        """Its graphs, built at first use. Raises LimitError if they are too large."""
        inequalities = (*self.problem.inequalities, *(g.polynomial for g in self.added))
        return build(replace(self.problem, inequalities=inequalities), self.options)

    def build(self) -> None:
        """Builds its graphs now rather than at their first use. Raises LimitError if they are too large."""
        _ = self.pattern

    def built_as(self, hierarchy: Hierarchy) -> Proposal:
        """Returns this proposal, after giving it a hierarchy that is known and need not be built again."""
        vars(self)["hierarchy"] = hierarchy
        return self

    @property
    def pattern(self) -> Pattern:
        """The blocks of its last sparse order."""
        return self.hierarchy.patterns[-1]

    @cached_property
    def seconds(self) -> float:
        """The estimated seconds for the quickest solver. They are infinite if the relaxation is too large."""
        return expected_seconds(self.pattern) or math.inf

    @cached_property
    def cautious_seconds(self) -> float:
        """The estimated seconds until an answer passes the checks."""
        return min(reliable_seconds(self.pattern), _RETRIES * self.seconds)

    @property
    def entries(self) -> int:
        """The number of free entries in all its blocks."""
        return sum(len(block.monomials) * (len(block.monomials) + 1) // 2 for block in self.pattern.blocks)

    def fits_clique(self, variables: set[int]) -> bool:
        """Whether one clique of variables holds all these variables."""
        return bool(self.hierarchy.cover.holders(variables))


@dataclass(frozen=True, eq=False)
class SolvedStage:
    """A relaxation with the bound that it gave."""

    proposal: Proposal
    bound: Bound
    """That of its last sparse order."""
    work: float = 0.0
    """The estimated seconds that solving it took."""

    @property
    def path(self) -> list[SolvedStage]:
        """The stages from the relaxation that was asked for to this one."""
        parent = self.proposal.parent
        return [*parent.path, self] if parent else [self]

    def then(
        self,
        change: str,
        why: str,
        options: Options | None = None,
        added: tuple[Implied, ...] = (),
    ) -> Proposal:
        """The relaxation that follows this stage, with other options or more constraints.

        `change` names the step for the user, and `why` gives its reason.
        """
        own = self.proposal
        return Proposal(own.problem, options or own.options, (*own.added, *added), self, change, why)

    def step(self, is_last: bool) -> Step:
        """The stage as a step of the report: what changed, why, and with what effect on the bound."""
        proposal, pattern, change, why = self.proposal, self.proposal.pattern, self.proposal.change, ""
        new_edits: tuple[str, ...] = ()
        if parent := proposal.parent:
            why = f"{proposal.why} {self._effect(parent.bound, is_last)}"
            if (count := len(proposal.added) - len(parent.proposal.added)) > 1:
                change += f" ({count:,} added)"
            new_edits = tuple(edit for edit in proposal.options.edits if edit not in parent.proposal.options.edits)
        lines = tuple(constraint_line(g, proposal.problem.variables) for g in proposal.added)
        bound = replace(self.bound, blocks=(), multipliers=())
        sizes = proposal.hierarchy.last_k, pattern.largest, len(pattern.blocks), proposal.entries
        return Step(change, why, proposal.options, lines, bound, *sizes, new_edits=new_edits)

    def _effect(self, before: Bound, is_last: bool) -> str:
        """A sentence that says how this stage's bound compares with the one before."""
        problem = self.proposal.problem
        if self.bound.status == "infeasible":
            return "That shows the constraints to have no solution."
        if self.bound.value is None or not beats(problem, self.bound, before):
            if is_last:
                return "The bound stays as it was."
            return "Alone it gains nothing, but later moves build on it."
        if before.value is None:
            return "That gives a finite bound."
        gain = float(f"{abs(self.bound.value - before.value):.3g}")
        return f"The bound {'rises' if problem.sense == 'min' else 'falls'} by {gain:g}."


def beats(problem: Problem, a: Bound, b: Bound) -> bool:
    """Whether a is the better bound, beyond the errors of both."""
    if a.value is None or b.value is None:
        return a.value is not None
    return problem.sign * (a.value - b.value) > 0 and not a.meets(b.value, b.error)
