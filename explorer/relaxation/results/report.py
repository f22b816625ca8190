"""The findings about one problem together with their verdict, and their JSON form."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from explorer.algebra.printing import monomial_text, polynomial_json
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.conflict import diagnosis_json
from explorer.relaxation.results.findings import Findings, Level
from explorer.relaxation.results.verdict import verdict
from explorer.sparsity.hierarchy import Hierarchy


@dataclass(frozen=True)
class Report(Findings):
    @classmethod
    def of(cls, hierarchy: Hierarchy) -> Report:
        levels = tuple(Level(k, p.sizes, p.moments) for k, p in enumerate(hierarchy.patterns, start=1))
        return cls(
            hierarchy.problem,
            hierarchy.order,
            hierarchy.basis,
            hierarchy.stable_at,
            levels,
            variable_cliques=hierarchy.variable_cliques,
            in_mean=hierarchy.in_mean,
            options=hierarchy.options,
        )

    @property
    def verdict(self) -> str:
        """What the bounds mean, in a few sentences, and what to try next."""
        return str(verdict(self))

    def to_dict(self) -> dict[str, Any]:
        """The JSON report of docs/command-line.md."""
        problem, names, point, ray = self.problem, self.problem.variables, self.best_point, self.ray
        solved = any(level.bound for level in self.levels)
        counter = self.counterexample

        def exactly(coordinates: tuple[Fraction, ...]) -> dict[str, str]:
            return dict(zip(names, map(str, coordinates), strict=True))

        return {
            "variables": list(names),
            "sense": problem.sense,
            "order": self.order,
            "objective": polynomial_json(problem.objective, names),
            "inequalities": [polynomial_json(g, names) for g in problem.inequalities],
            "equalities": [polynomial_json(h, names) for h in problem.equalities],
            "notices": list(problem.notices),
            "basis": [monomial_text(monomial, names) for monomial in self.basis],
            "variable_cliques": [[names[v] for v in clique] for clique in self.variable_cliques],
            "in_mean": list(self.in_mean),
            "stable_at": self.stable_at,
            "levels": list(map(_level_json, self.levels)),
            "dense": bound_json(self.dense),
            "best_point": {"value": point.value, "x": point.x} if point else None,
            "ray": {"start": exactly(ray.start), "direction": exactly(ray.direction)} if ray else None,
            "minimizers": [{"value": found.value, "x": found.x} for found in self.minimizers],
            "proved": None if self.proved is None else str(self.proved),
            "optimum": self.optimum.to_dict() if solved else None,
            "claim": self.claim if solved else None,
            "counterexample": exactly(counter.rational) if counter and counter.exact else None,
            **diagnosis_json(self.diagnosis, problem),
            "steps": [step.to_dict() for step in self.steps],
            "verdict": self.verdict if solved else None,
        }


def _level_json(level: Level) -> dict[str, Any]:
    sizes = {"k": level.k, "blocks": level.blocks, "moments": level.moments}
    return sizes | {"bound": bound_json(level.bound), "needed": level.is_needed}


def bound_json(bound: Bound | None) -> dict[str, Any] | None:
    if bound is None:
        return None
    checks = asdict(bound.checks) if bound.checks else {}
    return {
        "status": bound.status,
        "value": bound.value,
        "error": bound.error,
        "box": list(bound.box) or None,
        "reason": bound.reason or None,
        "solver": bound.solver or None,
        "seconds": round(bound.seconds, 3),
        "checks": {name: value if math.isfinite(value) else None for name, value in checks.items()} or None,
    }
