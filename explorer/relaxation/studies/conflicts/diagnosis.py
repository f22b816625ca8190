"""Puts the worst conflicts of a solved sparse order into its report, with what it would take to join them."""

from __future__ import annotations

from dataclasses import replace
from math import comb

import numpy as np

from explorer.algebra.errors import InputError
from explorer.relaxation.local.reformulation import floats
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.conflict import BlockRank, Cell, Conflict, Diagnosis
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.studies.conflicts.across_cliques import conflicts_across_cliques
from explorer.relaxation.studies.conflicts.choice import edits_for, join_cell
from explorer.relaxation.studies.conflicts.detection import MomentCells, find_conflicts, harm
from explorer.relaxation.studies.conflicts.matrices import MOST_NODES, CompletedMatrix, SolvedMatrices
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import BASES, Edit
from explorer.sparsity.sketch import Sketch

MOST_CONFLICTS = 8
"""How many a report holds."""
_EXAMINED = 40
"""Among so many of the most harmful conflicts, those that no completion avoids count as the worst."""
_CHEAP_CELLS = 60_000
_LEAST_EIGENVALUE = 1e-4
"""In a block whose diagonal is scaled to about 1, a smaller eigenvalue does not count towards the rank."""


def is_cheap_to_diagnose(hierarchy: Hierarchy) -> bool:
    """Whether the conflicts take no more than about a tenth of a second, by the number of cells that they look at."""
    problem, cover = hierarchy.problem, hierarchy.cover
    cells = sum(
        comb(len(graph.nodes) + 1, 2) * len(problem.weights[hierarchy.constraint_of(number)])
        for number, graph in enumerate(hierarchy.graphs)
    )
    for number, h in enumerate(problem.equalities, start=len(problem.inequalities)):
        clique, degree = cover.cliques[cover.homes[number]], cover.multiplier_degree(number, h)
        cells += len(h) * hierarchy.binary.count_monomials(clique, degree)
    return cells <= _CHEAP_CELLS


def with_diagnosis(report: BoundsReport, hierarchy: Hierarchy) -> BoundsReport:
    """The report with the conflicts and ranks of the last sparse order that was solved and has a value.

    A bound that meets a point or the dense bound is not weak, so it gets no conflicts, whatever its cells hold.
    """
    solved = [(level.k, level.bound) for level in report.levels if level.bound and level.bound.blocks]
    if not solved:
        return replace(report, diagnosis=None)
    k, bound = solved[-1]
    equals_dense = report.dense is not None and bound.meets(report.dense.value, report.dense.error)
    is_weak = not (equals_dense or report.optimum.meets_point(bound))
    if report.diagnosis and report.diagnosis.k == k and is_weak == bool(report.diagnosis.conflicts):
        return report
    matrices = SolvedMatrices(hierarchy, k, bound, floats(report.best_point.rational) if report.best_point else None)
    worst, count = _worst_conflicts(matrices) if is_weak else ((), 0)
    return replace(report, diagnosis=Diagnosis(k, worst, count, _ranks(matrices, bound), _is_exhaustive(matrices)))


def _worst_conflicts(matrices: SolvedMatrices) -> tuple[tuple[Conflict, ...], int]:
    """The worst conflicts, ready for the report, and the number of all conflicts.

    Conflicts across cliques of variables are sought only if there is none within a clique.
    """
    hierarchy = matrices.hierarchy
    within = find_conflicts(MomentCells(matrices))
    examined, count = [_with_radii(conflict, matrices) for conflict in within[:_EXAMINED]], len(within)
    if not within:
        across = sorted(conflicts_across_cliques(matrices), key=lambda found: -harm(found[0], matrices))
        examined, count = [conflict for conflict, _ in across[:_EXAMINED]], len(across)
        # Under term sparsity too, a clique's matrix is itself only one completion among others.
        if hierarchy.options.sparsity == "variables":
            examined = [_with_radii(conflict, matrices, both) for conflict, both in across[:_EXAMINED]]
    worst = sorted(examined, key=lambda conflict: not conflict.is_unavoidable)[:MOST_CONFLICTS]
    if not within:
        return tuple(_with_edits_across(conflict, hierarchy, matrices.k) for conflict in worst), count
    sketch = Sketch.of(hierarchy, matrices.k)
    return tuple(_with_edits(conflict, sketch) for conflict in worst), count


def _with_radii(conflict: Conflict, matrices: SolvedMatrices, across: CompletedMatrix | None = None) -> Conflict:
    """The conflict in which each cell says how far another PSD completion could move its value."""
    cells: list[Cell] = []
    for cell in conflict.cells:
        matrix = across if cell.graph is None else matrices.completed(cell.graph)
        assert matrix
        # Several cliques of variables can have one solved cell, and it is listed once.
        is_listed = conflict.kind == "moment" and any(one.is_solved and one.pair == cell.pair for one in cells)
        if not (cell.is_solved and is_listed):
            cells.append(cell._replace(radius=0.0 if cell.is_solved else matrix.radius(cell.pair)))
    return replace(conflict, cells=tuple(cells))


def _with_edits(conflict: Conflict, sketch: Sketch) -> Conflict:
    """The conflict with the edits that join all its cells, and the largest block that they lead to."""
    try:
        for cell in conflict.cells:
            sketch = join_cell(sketch, cell) or sketch
    except InputError:
        return conflict
    edits = tuple(edit.text(sketch.hierarchy.problem) for edit in edits_for(sketch, [conflict]))
    return replace(conflict, edits=edits, largest=sketch.largest)


def _with_edits_across(conflict: Conflict, hierarchy: Hierarchy, k: int) -> Conflict:
    """The same for a conflict across cliques. Its edits join variables, so the larger clique has to be built."""
    problem, options = hierarchy.problem, hierarchy.options
    edits = tuple(Edit(0, k, cell.pair).text(problem) for cell in conflict.cells)
    try:
        edited = build(problem, replace(options, max_k=k, edits=(*options.edits, *edits)))
    except InputError:
        return conflict
    return replace(conflict, edits=edits, largest=edited.patterns[-1].largest)


def _ranks(matrices: SolvedMatrices, bound: Bound) -> tuple[BlockRank, ...]:
    """The numerical rank of each solved block of moments."""
    ranks = []
    for solved in bound.blocks:
        constraint, monomials, _ = solved.block
        sizes = matrices.sizes(constraint, monomials)
        eigenvalues = np.linalg.eigvalsh(solved.moment / np.outer(sizes, sizes))
        ranks.append(BlockRank(constraint, monomials, int(np.sum(eigenvalues > _LEAST_EIGENVALUE))))
    return tuple(ranks)


def _is_exhaustive(matrices: SolvedMatrices) -> bool:
    """Whether every cell of the dense relaxation was compared, so that no conflict can have been missed."""
    hierarchy = matrices.hierarchy
    if len(hierarchy.cover.cliques) > 1 or len(hierarchy.basis) > MOST_NODES:
        return False
    if not hierarchy.problem.constraints:
        return hierarchy.options.basis in (None, *BASES)
    # Under constraints, a node that presolve deleted may count once there are more edges.
    moment_matrix = matrices.completed(0)
    has_deleted = any(map(moment_matrix.is_deleted, range(len(moment_matrix.nodes))))
    return hierarchy.options.basis in (None, "standard") and not has_deleted
