"""A relaxation on the way: how it came from the one before, and what it gave."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.step import Step
from explorer.relaxation.sdp import cost
from explorer.relaxation.studies.closing.implied import Implied
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options
from explorer.sparsity.pattern import Pattern


@dataclass(frozen=True, eq=False)
class Plan:
    """A relaxation that may be tried."""

    problem: Problem
    """The user's own."""
    options: Options
    added: tuple[Implied, ...] = ()
    parent: Stage | None = None
    change: str = "The relaxation as asked"
    why: str = ""
    prepares: bool = False
    """Whether it is kept even without a gain, for later moves to build on."""
    error: float = 0.0
    """Added to that of its bound, where a constraint was rounded down from another bound."""

    @cached_property
    def hierarchy(self) -> Hierarchy:
        inequalities = (*self.problem.inequalities, *(g.polynomial for g in self.added))
        return build(replace(self.problem, inequalities=inequalities), self.options)

    @property
    def pattern(self) -> Pattern:
        return self.hierarchy.patterns[-1]

    @cached_property
    def seconds(self) -> float:
        """An estimate."""
        return cost.expected_seconds(self.pattern) or float("inf")

    @property
    def entries(self) -> int:
        return sum(len(block.monomials) * (len(block.monomials) + 1) // 2 for block in self.pattern.blocks)


@dataclass(frozen=True, eq=False)
class Stage:
    plan: Plan
    bound: Bound
    """That of its last sparse order."""

    @property
    def path(self) -> list[Stage]:
        """From the relaxation that was asked for to this one."""
        return [*(self.plan.parent.path if self.plan.parent else ()), self]

    def then(
        self,
        change: str,
        why: str,
        options: Options | None = None,
        added: tuple[Implied, ...] = (),
        prepares: bool = False,
    ) -> Plan:
        plan = self.plan
        return Plan(plan.problem, options or plan.options, (*plan.added, *added), self, change, why, prepares)

    def step(self, is_last: bool) -> Step:
        plan, pattern = self.plan, self.plan.pattern
        why = f"{plan.why} {self._effect(plan.parent.bound, is_last)}" if plan.parent else ""
        count = len(plan.added) - len(plan.parent.plan.added) if plan.parent else 0
        change = f"{plan.change} ({count} added)" if count > 1 else plan.change
        lines = tuple(g.line(plan.problem.variables) for g in plan.added)
        bound = replace(self.bound, blocks=(), multipliers=())
        sizes = plan.hierarchy.last_k, pattern.largest, len(pattern.blocks), plan.entries
        return Step(change, why, plan.options, lines, bound, *sizes)

    def _effect(self, before: Bound, is_last: bool) -> str:
        problem = self.plan.problem
        if self.bound.status == "infeasible":
            return "That shows the constraints to have no solution."
        if self.bound.value is None or not beats(problem, self.bound, before):
            return (
                "The bound stays as it was." if is_last else "Alone it gains nothing. It is kept for the later moves."
            )
        if before.value is None:
            return "That gives a finite bound."
        gain = float(f"{abs(self.bound.value - before.value):.3g}")
        return f"The bound {'rises' if problem.sense == 'min' else 'falls'} by {gain:g}."


def beats(problem: Problem, a: Bound, b: Bound) -> bool:
    """Whether a is the better bound, beyond the errors of both."""
    if a.value is None or b.value is None:
        return a.value is not None
    return problem.sign * (a.value - b.value) > 0 and not a.meets(b.value, b.error)
