"""The findings about one problem together with their verdict, and their JSON form."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from explorer.algebra.printing import monomial_text, polynomial_json
from explorer.relaxation.results.bound import Bound, Checks
from explorer.relaxation.results.conflict import diagnosis_json
from explorer.relaxation.results.digits import exact_text
from explorer.relaxation.results.findings import Findings, Level
from explorer.relaxation.results.point import Point, Ray
from explorer.relaxation.results.verdict import verdict
from explorer.sparsity.hierarchy import Hierarchy


@dataclass(frozen=True)
class BoundsReport(Findings):
    """The findings about one problem, with the verdict that puts them into words."""

    @classmethod
    def of(cls, hierarchy: Hierarchy) -> BoundsReport:
        """Returns the report of a hierarchy of which nothing is solved yet: only its sizes."""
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
        problem, names = self.problem, self.problem.variables
        optimum, claim, verdict_text = None, None, None
        if any(level.bound for level in self.levels):
            optimum, claim, verdict_text = self.optimum.to_dict(), self.claim, self.verdict
        counterexample = None
        if self.counterexample and self.counterexample.exact:
            counterexample = _coordinates_json(names, self.counterexample.rational)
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
            "best_point": _point_json(self.best_point),
            "ray": _ray_json(names, self.ray),
            "minimizers": list(map(_point_json, self.minimizers)),
            "proved": exact_text(self.proved),
            "optimum": optimum,
            "claim": claim,
            "counterexample": counterexample,
            **diagnosis_json(self.diagnosis, problem),
            "steps": [step.to_dict() for step in self.steps],
            "verdict": verdict_text,
        }


def _coordinates_json(names: tuple[str, ...], coordinates: tuple[Fraction, ...]) -> dict[str, str]:
    """Returns exact coordinates by the name of their variable, as in {"x": "1/3"}."""
    return dict(zip(names, map(str, coordinates), strict=True))


def _point_json(point: Point | None) -> dict[str, Any] | None:
    if point is None:
        return None
    return {"value": point.value, "x": point.x}


def _ray_json(names: tuple[str, ...], ray: Ray | None) -> dict[str, Any] | None:
    if ray is None:
        return None
    return {"start": _coordinates_json(names, ray.start), "direction": _coordinates_json(names, ray.direction)}


def _checks_json(checks: Checks | None) -> dict[str, float | None] | None:
    """Returns the measurements by name. One that is not finite becomes None, since JSON has no such numbers."""
    if checks is None:
        return None
    measurements = asdict(checks)
    for name, value in measurements.items():
        if not math.isfinite(value):
            measurements[name] = None
    return measurements


def _level_json(level: Level) -> dict[str, Any]:
    sizes = {"k": level.k, "blocks": level.blocks, "moments": level.moments}
    return sizes | {"bound": bound_json(level.bound), "needed": level.is_needed}


def bound_json(bound: Bound | None) -> dict[str, Any] | None:
    if bound is None:
        return None
    return {
        "status": bound.status,
        "value": bound.value,
        "error": bound.error,
        "box": list(bound.box) or None,
        "reason": bound.reason or None,
        "solver": bound.solver or None,
        "seconds": round(bound.seconds, 3),
        "checks": _checks_json(bound.checks),
    }
