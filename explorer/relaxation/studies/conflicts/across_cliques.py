"""Conflicts between two neighbouring cliques of variables, in cells whose monomials lie in no one clique."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from explorer.algebra.monomial import Monomial, graded
from explorer.relaxation.results.conflict import Cell, Conflict
from explorer.relaxation.studies.conflicts.completion import Completion, RootedClique
from explorer.relaxation.studies.conflicts.detection import moment_conflicts
from explorer.relaxation.studies.conflicts.matrices import CompletedMatrix, SolvedMatrices


def conflicts_across_cliques(matrices: SolvedMatrices) -> Iterator[tuple[Conflict, CompletedMatrix]]:
    """Each conflict, with the matrix of the two cliques in which it was found.

    The cliques must have no conflicts of their own, so that their matrices agree where they overlap.
    """
    hierarchy = matrices.hierarchy
    for ends in hierarchy.cover.graph.tree(1).links if hierarchy.cover.graph else ():
        both = _completed_together(matrices, ends)
        cells: defaultdict[Monomial, list[Cell]] = defaultdict(list)
        for u, v in matrices.comparable_pairs(both.nodes):
            cell = both.cell(u, v)
            if not cell.is_solved and not hierarchy.cover.holders(cell.pair[0] + cell.pair[1]):
                cells[hierarchy.binary.times(*cell.pair)].append(cell)
        yield from ((conflict, both) for conflict in moment_conflicts(cells))


def _completed_together(matrices: SolvedMatrices, cliques: tuple[int, int]) -> CompletedMatrix:
    """The completion in which the matrix of each of the two cliques counts as one solved block."""
    parts = [matrices.completed(matrices.hierarchy.moment_graph_of(clique)) for clique in cliques]
    kept = [[u for u in range(len(part.nodes)) if not part.is_deleted(u)] for part in parts]
    nodes = graded({part.nodes[u] for part, positions in zip(parts, kept, strict=True) for u in positions})
    place = {monomial: position for position, monomial in enumerate(nodes)}
    partial, blocks = np.zeros((len(nodes), len(nodes))), []
    for part, positions in zip(parts, kept, strict=True):
        block = tuple(place[part.nodes[u]] for u in positions)
        partial[np.ix_(block, block)] = part.completion.matrix[np.ix_(positions, positions)]
        blocks.append(RootedClique(block, 0))
    solved = {(u, v) for block in blocks for u in block.nodes for v in block.nodes if u <= v}
    return CompletedMatrix(None, nodes, Completion(partial, matrices.sizes(0, nodes), blocks), solved)
