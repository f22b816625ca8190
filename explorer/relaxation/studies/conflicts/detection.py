"""Finds the conflicts: where the completed matrices break a rule of the dense relaxation.

Those rules are that cells with one product are equal, that a localizing matrix is made of the moments, and that the
moments of each multiple of an equality add up to 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.collector import collector_paused
from explorer.relaxation.results.conflict import RESOLUTION, Cell, Conflict
from explorer.relaxation.studies.conflicts.matrices import CompletedMatrix, SolvedMatrices
from explorer.sparsity.growth import Sums


class MomentCells:
    """The cells of the completed moment matrices, by their product."""

    @collector_paused()
    def __init__(self, matrices: SolvedMatrices) -> None:
        self.matrices, self.hierarchy = matrices, matrices.hierarchy
        self.of_product: defaultdict[Monomial, list[Cell]] = defaultdict(list)
        for clique in range(len(self.hierarchy.cover.cliques)):
            self._read(matrices.completed(self.hierarchy.moment_graph_of(clique)))

    def _read(self, matrix: CompletedMatrix) -> None:
        """Files each comparable cell of one completed moment matrix under its product."""
        times = self.hierarchy.binary.times
        for u, v in self.matrices.comparable_pairs(matrix.nodes):
            if matrix.is_deleted(u) or matrix.is_deleted(v):
                continue
            cell = matrix.cell(u, v)
            cells = self.of_product[times(*cell.pair)]
            cells.append(cell)
            # A first-order block has pairs that are no edge of the graph.
            if not cell.is_solved and len(cell.pair[1]) == 1 and self.hierarchy.options.first_order:
                value = self.matrices.moment(cell.pair)
                if value is not None:
                    cells.append(cell._replace(value=value, is_solved=True))

    @cached_property
    def representative(self) -> dict[Monomial, Cell]:
        """For each product, the cell that gives its moment: a solved one, or else the one of the median value."""
        chosen = {}
        for product, cells in self.of_product.items():
            solved = next((cell for cell in cells if cell.is_solved), None)
            chosen[product] = solved or sorted(cells, key=lambda cell: cell.value)[len(cells) // 2]
        return chosen

    def terms_of(self, polynomial: Polynomial, factor: Monomial) -> list[Cell] | None:
        """The cell for each term of polynomial · factor, or None if one of them has no cell."""
        products = [self.hierarchy.binary.times(term, factor) for term in polynomial]
        if all(product in self.representative for product in products):
            return [self.representative[product] for product in products]
        return None


def find_conflicts(cells: MomentCells) -> list[Conflict]:
    """Every conflict within a clique of variables, worst first. They have no edits yet, and their cells no radius."""
    hierarchy = cells.hierarchy
    found = list(moment_conflicts(cells.of_product))
    for j in range(1, len(hierarchy.problem.weights)):
        if len(hierarchy.graphs[j].nodes) > 1:
            found += _inequality_conflicts(cells, j)
    found += _equality_conflicts(cells)
    return sorted(found, key=lambda conflict: -harm(conflict, cells.matrices))


def harm(conflict: Conflict, matrices: SolvedMatrices) -> float:
    """A guess at what the conflict costs the bound: its severity, times the leverage of its second strongest cell.

    It takes two cells to move a term from one to the other. The result is rounded, so that the solver's last digits
    do not order symmetric conflicts.
    """
    leverage = sorted(map(matrices.leverage, conflict.cells))[-2:][0]
    return float(f"{conflict.severity * leverage:.3g}")


def moment_conflicts(cells_of: dict[Monomial, list[Cell]]) -> Iterator[Conflict]:
    """Yields a conflict for each product whose cells differ by more than the solver's resolution."""
    for product, cells in cells_of.items():
        if len(cells) == 1 or all(cell.is_solved for cell in cells):
            continue
        lowest, highest = min(cells, key=lambda cell: cell.value), max(cells, key=lambda cell: cell.value)
        severity = (highest.value - lowest.value) / max(lowest.scale, highest.scale)
        if severity > RESOLUTION:
            yield Conflict("moment", product, tuple(cells), severity)


def _inequality_conflicts(cells: MomentCells, j: int) -> Iterator[Conflict]:
    """The cells to blame where the localizing matrix that the moments give is not PSD.

    The completed localizing matrix is PSD. So the negative part of the other is due to the cells in which the two
    differ, and each cell's share in it is its severity. Where there is no negative part, a difference does no harm.
    """
    binary, matrix = cells.hierarchy.binary, cells.matrices.completed(j)
    g = binary.reduce_polynomial(cells.hierarchy.problem.weights[j])
    coefficients = [float(coefficient) for coefficient in g.values()]
    from_moments = matrix.completion.matrix.copy()
    terms = {}
    for u, v in cells.matrices.comparable_pairs(matrix.nodes):
        if found := cells.terms_of(g, binary.times(matrix.nodes[u], matrix.nodes[v])):
            terms[u, v] = found
            from_moments[u, v] = from_moments[v, u] = np.dot(coefficients, [cell.value for cell in found])
    scales = np.outer(matrix.completion.sizes, matrix.completion.sizes)
    eigenvalues, eigenvectors = np.linalg.eigh(from_moments / scales)
    if eigenvalues[0] > -RESOLUTION:
        return
    negative_part = eigenvectors * (np.minimum(eigenvalues, 0) / eigenvalues[0]) @ eigenvectors.T
    shares = negative_part * (matrix.completion.matrix - from_moments) / scales
    for (u, v), found in terms.items():
        severity = float(shares[u, v] if u == v else shares[u, v] + shares[v, u])
        cell = matrix.cell(u, v)
        if severity > RESOLUTION and not all(one.is_solved for one in (cell, *found)):
            product = binary.times(*cell.pair)
            yield Conflict("inequality", product, (cell, *found), severity, j - 1, (-1.0, *coefficients))


def _equality_conflicts(cells: MomentCells) -> Iterator[Conflict]:
    """The multiples of an equality, within its clique and the relaxation order, whose moments do not add up to 0."""
    hierarchy, cover = cells.hierarchy, cells.hierarchy.cover
    products = Sums(cells.of_product, hierarchy.binary)
    for number, typed in enumerate(hierarchy.problem.equalities, start=len(hierarchy.problem.inequalities)):
        if not (h := hierarchy.binary.reduce_polynomial(typed)):
            continue
        weights = tuple(float(coefficient) for coefficient in h.values())
        clique = set(cover.cliques[cover.homes[number]])
        # Every term needs a cell, so the multiples of one term are all the candidates.
        top_term = Polynomial({list(h)[-1]: 1})
        for factor, _ in products.quotients(top_term, cover.multiplier_degree(number, typed)):
            if not clique.issuperset(factor) or not (found := cells.terms_of(h, factor)):
                continue
            total = np.dot(weights, [cell.value for cell in found])
            severity = float(abs(total) / np.dot(np.abs(weights), [cell.scale for cell in found]))
            if severity > RESOLUTION:
                yield Conflict("equality", factor, tuple(found), severity, number, weights)
