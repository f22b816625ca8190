"""Which edges to add for the worst conflicts, so that no block passes a cap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from explorer.relaxation.results.conflict import RESOLUTION, Cell, Conflict
from explorer.relaxation.studies.conflicts.detection import MomentCells
from explorer.sparsity.options import Edit
from explorer.sparsity.sketch import Sketch

_TRIES = 10
"""How many conflicts are tried for each one that is wanted."""
_LEAST_SHARE = 0.03
"""A disagreement below this share of the worst is not worth an edge yet."""
_MOST_CELLS = 2
"""A product of high degree has dozens of cells, and a few of them are usually enough."""


class EdgeChoice(NamedTuple):
    """The edits for one round of refining."""

    edits: tuple[Edit, ...]
    joined: tuple[Conflict, ...]
    """The conflicts that the edits join, wholly or in part."""
    is_held_back: bool
    """Whether the cap kept a conflict out."""


def choose_edges(cells: MomentCells, conflicts: Sequence[Conflict], cap: int, most: int) -> EdgeChoice:
    """Goes through the conflicts from the worst, and joins up to `most` of them with no block larger than `cap`."""
    sketch = Sketch.of(cells.hierarchy, cells.matrices.k)
    least = max(RESOLUTION, _LEAST_SHARE * conflicts[0].severity)
    joined: list[Conflict] = []
    is_held_back = False
    for conflict in conflicts[: _TRIES * most]:
        if len(joined) == most:
            break
        if conflict.severity < least:
            continue
        if conflict.kind == "moment":
            larger = _join_unequal_cells(sketch, conflict, cap, least)
        else:
            larger = _join_every_term(sketch, cells, conflict, cap)
        if larger:
            sketch = larger
            joined.append(conflict)
        else:
            is_held_back = True
    return EdgeChoice(edits_for(sketch, joined), tuple(joined), is_held_back)


def edits_for(sketch: Sketch, joined: Sequence[Conflict]) -> tuple[Edit, ...]:
    """The edits of the sketch. If an equality is among the joined conflicts, one more edit widens the multipliers."""
    if any(conflict.kind == "equality" for conflict in joined):
        return *sketch.edits, Edit.of_multipliers(sketch.k)
    return sketch.edits


def join_cell(sketch: Sketch, cell: Cell, cap: int | None = None) -> Sketch | None:
    """The sketch in which the cell lies in a block, or None if a block would then be larger than `cap`."""
    assert cell.graph is not None
    if cell.is_solved:
        return sketch
    return sketch.joining(sketch.hierarchy.constraint_of(cell.graph), cell.pair, cap)


def _join_unequal_cells(sketch: Sketch, conflict: Conflict, cap: int, least: float) -> Sketch | None:
    """The sketch with one cell of the conflict joined, and a few that differ from it. None unless one of those fits.

    The first cell is a solved one if there is any.
    """
    mean = sum(cell.value for cell in conflict.cells) / len(conflict.cells)
    for first in sorted(conflict.cells, key=lambda cell: (not cell.is_solved, -abs(cell.value - mean))):
        if with_first := join_cell(sketch, first, cap):
            break
    else:
        return None
    larger = None
    for cell in sorted(conflict.cells, key=lambda cell: -abs(cell.value - first.value)):
        if not cell.is_solved and abs(cell.value - first.value) >= least * min(cell.scale, first.scale):
            larger = join_cell(larger or with_first, cell, cap) or larger
        if larger and len(larger.edits) - len(with_first.edits) == _MOST_CELLS:
            break
    return larger


def _join_every_term(sketch: Sketch, cells: MomentCells, conflict: Conflict, cap: int) -> Sketch | None:
    """The sketch with all the cells of a constraint's conflict joined, or None if one does not fit under the cap.

    For each term it takes whichever cell of that product needs the fewest chords.
    """
    for cell in conflict.cells:
        assert cell.graph is not None
        choices = [cell]
        if not cell.is_solved and not cells.hierarchy.constraint_of(cell.graph):
            choices = cells.of_product[cells.hierarchy.binary.times(*cell.pair)]
        fitting = [larger for choice in choices if (larger := join_cell(sketch, choice, cap))]
        if not fitting:
            return None
        sketch = min(fitting, key=lambda larger: larger.edge_count)
    return sketch
