"""Everything that is known about one problem, as numbers. The verdict puts it into words."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.conflict import Diagnosis
from explorer.relaxation.results.optimum import Optimum
from explorer.relaxation.results.point import Point, Ray
from explorer.relaxation.results.proved import Attainment, require_about
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.step import Step
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options
from explorer.sparsity.symmetry import dense_moments

RelaxationName = int | Literal["dense"]
"""One relaxation of a hierarchy: the sparse order k, or the dense one."""


def relaxation_label(name: RelaxationName) -> str:
    """Returns the relaxation's name for a reader, such as "k = 2" or "dense"."""
    if name == "dense":
        return name
    return f"k = {name}"


@dataclass(frozen=True)
class Level:
    """The relaxation of one sparse order k: its sizes, and its bound once it is solved."""

    k: int
    blocks: list[list[int]]
    """Clique sizes of the moment matrix, then of each localizing matrix."""
    moments: int
    bound: Bound | None = None
    is_needed: bool = True
    """False if it was not solved, because a lower order had left no gap. Its `bound` is then that order's."""

    @classmethod
    def dense(cls, hierarchy: Hierarchy) -> Level:
        """The sizes of the dense relaxation, with k = 0. `moments` is 0 where counting them would take long."""
        problem, order, basis = hierarchy.problem, hierarchy.order, hierarchy.dense_basis
        variables, binary = range(len(problem.variables)), hierarchy.binary
        localizing = ([binary.count_monomials(variables, order - g.half_degree)] for g in problem.inequalities)
        return cls(0, [[len(basis)], *localizing], dense_moments(problem, order, basis, binary) or 0)

    @property
    def largest(self) -> int:
        """The size of the largest block."""
        return max(max(sizes) for sizes in self.blocks)

    @property
    def count(self) -> int:
        """The number of blocks."""
        return sum(map(len, self.blocks))


@dataclass(frozen=True)
class Findings:
    """The bounds, points and proofs that were found for one problem at one relaxation order."""

    problem: Problem = field(repr=False)
    order: int
    basis: Basis = field(repr=False)
    stable_at: int | None
    levels: tuple[Level, ...]
    dense: Bound | None = None
    dense_level: Level | None = None
    best_point: Point | None = None
    ray: Ray | None = None
    counterexample: Point | None = field(default=None, repr=False)
    """A feasible point at which the claim fails."""
    certificate: Certificate | None = field(default=None, repr=False)
    certified: str = ""
    """Which relaxation the certificate belongs to."""
    proof_failure: str = field(default="", repr=False)
    """Why there is no certificate, where one was sought."""
    proof_was_asked: bool = field(default=False, repr=False)
    closing_tried: bool = field(default=False, repr=False)
    """Whether this comes from closing the gap, even if that changed nothing."""
    attainment: Attainment | None = field(default=None, repr=False)
    is_confined: bool = field(default=False, repr=False)
    """Whether the constraints are known to hold every variable in a box."""
    variable_cliques: tuple[tuple[int, ...], ...] = field(default=(), repr=False)
    in_mean: tuple[int, ...] = field(default=(), repr=False)
    """The positions in `Problem.constraints` of those that fit no clique of variables, and hold only in the mean."""
    beyond: str = field(default="", repr=False)
    """For a claim that is neither proved nor refuted, a sentence on the stronger relaxations that were also tried."""
    beyond_order: int = field(default=0, repr=False)
    """The highest relaxation order among those stronger relaxations."""
    minimizers: tuple[Point, ...] = field(default=(), repr=False)
    """Every distinct point that was found with the best value."""
    steps: tuple[Step, ...] = ()
    """The changes that closing the gap made, or the rounds of refining."""
    diagnosis: Diagnosis | None = field(default=None, repr=False)
    """The conflicts and ranks of the last solved sparse order, where they were sought."""
    options: Options = field(default=Options(), repr=False)
    settings: Settings = field(default=Settings(), repr=False)

    def __post_init__(self) -> None:
        """Raises `ValueError` for a theorem about another problem, and attaches the proof to each bound that it covers.

        A bound then prints the same digits wherever it is shown.
        """
        for proved in (self.ray, self.counterexample, *(bound.infeasibility for bound in self.bounds.values())):
            if proved:
                require_about(self.problem, proved.problem)
        if not self.bounds:
            return
        with_proof = self._gather_optimum().with_proof
        levels = tuple(replace(level, bound=level.bound and with_proof(level.bound)) for level in self.levels)
        object.__setattr__(self, "levels", levels)
        object.__setattr__(self, "dense", self.dense and with_proof(self.dense))

    @property
    def bounds(self) -> dict[RelaxationName, Bound]:
        """The bounds of the relaxations that have been solved, by sparse order or "dense"."""
        named: dict[RelaxationName, Bound | None] = {level.k: level.bound for level in self.levels if level.is_needed}
        named["dense"] = self.dense
        return {name: bound for name, bound in named.items() if bound}

    @cached_property
    def optimum(self) -> Optimum:
        """What is proved, and what is estimated, about the optimal value."""
        return self._gather_optimum()

    def _gather_optimum(self) -> Optimum:
        finite = tuple(bound for bound in self.bounds.values() if bound.value is not None)
        return Optimum(self.problem, self.certificate, self.best_point, self.attainment, finite)

    @property
    def best_bound(self) -> Bound | None:
        """The best numerical bound, sparse or dense."""
        return self.optimum.estimate

    @property
    def proved(self) -> Fraction | None:
        """The best bound that is a theorem."""
        return self.optimum.dual

    def is_proved(self, bound: Bound) -> bool:
        """Whether a theorem comes close enough to this numerical bound to stand for it."""
        return self.optimum.state(bound).is_proved

    @property
    def claim(self) -> Literal["proved", "false", "open"] | None:
        """What became of `prove A >= B`. Where no point is feasible, every claim is true."""
        if self.problem.claim is None:
            return None
        if self.certificate and (self.certificate.bound is None or self.certificate.bound >= 0):
            return "proved"
        if self.counterexample:
            return "false"
        return "open"
