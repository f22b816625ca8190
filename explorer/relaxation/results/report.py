"""Everything known about one problem, and its JSON form."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from explorer.algebra.printing import monomial_text, polynomial_json
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound, Point, Ray
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.symmetry import dense_moments

if TYPE_CHECKING:
    from explorer.relaxation.studies.certificate import Certificate


@dataclass(frozen=True)
class Level:
    """One sparse order."""

    k: int
    blocks: list[list[int]]
    """Clique sizes of the moment matrix, then of each localizing matrix."""
    moments: int
    bound: Bound | None = None

    @classmethod
    def dense(cls, hierarchy: Hierarchy) -> Level:
        """The sizes of the dense relaxation, with k = 0. `moments` is 0 where counting them would take long."""
        problem, order, basis = hierarchy.problem, hierarchy.order, hierarchy.dense_basis
        n = len(problem.variables)
        sizes = [[len(basis)], *([math.comb(n + order - g.half_degree, n)] for g in problem.inequalities)]
        return cls(0, sizes, dense_moments(problem, order, basis) or 0)

    @property
    def largest(self) -> int:
        return max(max(sizes) for sizes in self.blocks)

    @property
    def count(self) -> int:
        return sum(map(len, self.blocks))


@dataclass(frozen=True)
class Report:
    problem: Problem = field(repr=False)
    order: int
    basis: Basis = field(repr=False)
    stable_at: int | None
    levels: tuple[Level, ...]
    dense: Bound | None = None
    dense_level: Level | None = None
    best_point: Point | None = None
    ray: Ray | None = None
    certificate: Certificate | None = field(default=None, repr=False)
    certified: str = ""
    """Which relaxation the certificate belongs to, or why there is none."""

    @classmethod
    def of(cls, hierarchy: Hierarchy) -> Report:
        levels = tuple(Level(k, p.sizes, p.moments) for k, p in enumerate(hierarchy.patterns, start=1))
        return cls(hierarchy.problem, hierarchy.order, hierarchy.basis, hierarchy.stable_at, levels)

    @property
    def verdict(self) -> str:
        """What the bounds mean, in a few sentences."""
        from explorer.relaxation.results.verdict import verdict

        return verdict(self).text

    def to_dict(self) -> dict[str, Any]:
        """The JSON report of docs/command-line.md."""
        problem, names, point, ray = self.problem, self.problem.variables, self.best_point, self.ray
        solved = any(level.bound for level in self.levels)
        return {
            "variables": list(names),
            "sense": problem.sense,
            "order": self.order,
            "objective": polynomial_json(problem.objective, names),
            "inequalities": [polynomial_json(g, names) for g in problem.inequalities],
            "equalities": [polynomial_json(h, names) for h in problem.equalities],
            "notices": list(problem.notices),
            "basis": [monomial_text(monomial, names) for monomial in self.basis],
            "stable_at": self.stable_at,
            "levels": [
                {"k": level.k, "blocks": level.blocks, "moments": level.moments, "bound": bound_json(level.bound)}
                for level in self.levels
            ],
            "dense": bound_json(self.dense),
            "best_point": {"value": point.value, "x": point.x} if point else None,
            "ray": {key: dict(zip(names, map(str, part), strict=True)) for key, part in asdict(ray).items()}
            if ray
            else None,
            "proved": str(self.certificate.bound) if self.certificate else None,
            "verdict": self.verdict if solved else None,
        }


def bound_json(bound: Bound | None) -> dict[str, Any] | None:
    if bound is None:
        return None
    checks = asdict(bound.checks) if bound.checks else {}
    return {
        "status": bound.status,
        "value": bound.value,
        "error": bound.error,
        "reason": bound.reason or None,
        "solver": bound.solver or None,
        "seconds": round(bound.seconds, 3),
        "checks": {name: value if math.isfinite(value) else None for name, value in checks.items()} or None,
    }
