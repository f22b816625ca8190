"""Why a sparse bound is weak: the products whose cells disagree, and the rank of each block.

The solved blocks of a chordal graph can be completed to one PSD matrix. Its cell (a, b) stands for the moment of the
product a·b. The dense relaxation requires all cells with the same product to be equal, and a sparse one does so only
inside its blocks. A conflict is a product whose cells differ, and it points to the edges that are missing.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import monomial_label, monomial_text
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis

RESOLUTION = 1e-3
"""Cells count as equal if they differ by less than this share of their scale.

It is about the square root of a solver's error.
"""

ConflictKind = Literal["moment", "inequality", "equality"]


class Cell(NamedTuple):
    """One entry of a moment or localizing matrix, after the solved blocks were completed to a whole PSD matrix."""

    graph: int | None
    """The position of its graph in `Hierarchy.graphs`, or None if no one clique of variables holds both monomials."""
    pair: tuple[Monomial, Monomial]
    value: float
    scale: float
    """The size that its two diagonal entries allow it."""
    is_solved: bool
    """Whether it lies in a block, so that the solver gave its value. Otherwise the completion did."""
    radius: float = math.inf
    """Every PSD completion gives it a value within this distance of `value`. Infinite where that is not known."""

    @property
    def is_forced(self) -> bool:
        """Whether every PSD completion of the solved blocks gives this value, as far as they are accurate."""
        return self.radius <= RESOLUTION * self.scale


@dataclass(frozen=True)
class Conflict:
    """Cells whose values no point could give. It is numerical evidence, and promises no gain.

    - `moment`: all cells stand for `product`, and their values differ.
    - `inequality`: the first cell is in the localizing matrix of g, and stands for g · `product`. The others are the
      moments of its terms, and they add up to another value.
    - `equality`: the cells are the moments of the terms of h · `product`, and they do not add up to 0.
    """

    kind: ConflictKind
    product: Monomial
    cells: tuple[Cell, ...]
    severity: float
    """How far the cells are from agreeing, as a share of their scale."""
    constraint: int | None = None
    """The position of g or h in `Problem.constraints`."""
    weights: tuple[float, ...] = ()
    """For a constraint, one for each cell: at any point, the weighted cells add up to 0. A localizing cell has -1."""
    edits: tuple[str, ...] = ()
    """Appended to `Options.edits`, these make the cells agree."""
    largest: int | None = None
    """The largest block of this sparse order after those edits, or None if they cannot be made, as past a limit."""

    def subject(self, problem: Problem) -> str:
        """Returns what the cells stand for, such as "x₁x₂x₃" or "x₁ times constraint ball, line 3"."""
        product = monomial_label(self.product, problem.variables)
        if self.constraint is None:
            return product
        return f"{product} times {problem.constraint_label(self.constraint)}"

    @property
    def is_across_cliques(self) -> bool:
        """Whether its cells lie between two cliques of variables, so that joining them makes a larger clique."""
        return self.cells[0].graph is None

    @property
    def mismatch(self) -> float:
        """The distance between the highest and the lowest cell, or for a constraint the weighted sum."""
        values = [cell.value for cell in self.cells]
        if self.kind == "moment":
            return max(values) - min(values)
        return sum(weight * value for weight, value in zip(self.weights, values, strict=True))

    @property
    def is_unavoidable(self) -> bool:
        """Whether it is established that the cells disagree in every PSD completion of the solved blocks."""
        # Each range is widened by what the solver's error may have moved it.
        ranges = [(cell.value, cell.radius + RESOLUTION * cell.scale / 2) for cell in self.cells]
        if self.kind == "moment":
            return max(value - radius for value, radius in ranges) > min(value + radius for value, radius in ranges)
        uncertainty = sum(abs(weight) * radius for weight, (_, radius) in zip(self.weights, ranges, strict=True))
        return abs(self.mismatch) > uncertainty

    def to_dict(self, problem: Problem) -> dict[str, Any]:
        """One member of the JSON key `conflicts`, as docs/weak-bounds.md describes it."""
        names = problem.variables
        cells = [
            {
                "pair": [monomial_text(monomial, names) for monomial in cell.pair],
                "value": cell.value,
                "graph": cell.graph,
                "solved": cell.is_solved,
                "forced": cell.is_forced,
            }
            for cell in self.cells
        ]
        return {
            "moment": monomial_text(self.product, names),
            "cells": cells,
            "kind": self.kind,
            "constraint": self.constraint,
            "weights": list(self.weights),
            "unavoidable": self.is_unavoidable,
            "edits": list(self.edits),
            "largest": self.largest,
        }


class BlockRank(NamedTuple):
    """The numerical rank of a solved block on the moment side. At rank 1 it holds the moments of a single point."""

    constraint: int
    """0 for the moment matrix, j for the localizing matrix of inequality j."""
    monomials: Basis
    """The block as it was solved: a clique, less the monomials that presolve deleted."""
    rank: int


@dataclass(frozen=True)
class Diagnosis:
    """What the solved blocks of one sparse order show about its bound."""

    k: int
    conflicts: tuple[Conflict, ...]
    """The worst ones, worst first."""
    count: int
    """How many conflicts were found in all."""
    ranks: tuple[BlockRank, ...]
    is_exhaustive: bool
    """Whether every cell of the dense relaxation was examined.

    Only then does a gap without conflicts show that the relaxation order d is too low.
    It is false on several cliques of variables, on a smaller basis than the dense one, and for a very large graph.
    """


def diagnosis_json(diagnosis: Diagnosis | None, problem: Problem) -> dict[str, list[dict[str, Any]] | None]:
    """The JSON keys `conflicts` and `ranks`. Both are None where they were not sought, or nothing was solved."""
    if diagnosis is None:
        return {"conflicts": None, "ranks": None}
    ranks = [
        {"graph": graph, "monomials": [monomial_text(member, problem.variables) for member in members], "rank": rank}
        for graph, members, rank in diagnosis.ranks
    ]
    return {"conflicts": [conflict.to_dict(problem) for conflict in diagnosis.conflicts], "ranks": ranks}
