"""Divides a rectangle: into a cell for each connected component, or into rows of boxes for nodes without an edge."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.figures.canvas.layout.shapes import Points

_CELL_ASPECT = 1.4
"""The width over the height that a treemap's cells aim at."""
_TIGHTEST, _FACTOR_STEP = 0.2, 0.05
"""Tiles that do not fit get ever less room, by this step, down to this multiple of their size."""
_ROUNDOFF = 1e-6


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float


def treemap(weights: Sequence[float], cell: Rectangle) -> list[Rectangle]:
    """Returns rectangles that fill the cell, with areas in proportion to the weights, which must come largest first.

    This is the squarified treemap of Bruls, Huizing and van Wijk. It cuts one strip after another off the cell, and
    puts as many rectangles into each as keeps them nearest to the wanted shape, a little wider than high.

    >>> treemap([2, 1, 1], Rectangle(0, 0, 8, 4))[0]
    Rectangle(x=0, y=0.0, width=4.0, height=4.0)
    """
    cells: list[Rectangle] = []
    rest = np.array(weights, dtype=float)
    while len(rest):
        areas = rest * cell.width * cell.height / rest.sum()
        is_column = cell.width > _CELL_ASPECT * cell.height
        if is_column:
            side, aim = cell.height, _CELL_ASPECT
        else:
            side, aim = cell.width, 1 / _CELL_ASPECT
        # For each number of rectangles in the strip: its depth, and how far the worst of them is from the aim.
        depths = np.cumsum(areas) / side
        worst = np.maximum(aim * areas[0] / depths**2, depths**2 / (aim * areas))
        count = int(np.argmin(worst)) + 1
        depth, start = float(depths[count - 1]), 0.0
        x, y, width, height = cell
        for length in (areas[:count] / depth).tolist():
            if is_column:
                cells.append(Rectangle(x, y + start, depth, length))
            else:
                cells.append(Rectangle(x + start, y, length, depth))
            start += length
        if is_column:
            cell = Rectangle(x + depth, y, width - depth, height)
        else:
            cell = Rectangle(x, y + depth, width, height - depth)
        rest = rest[count:]
    return cells


def _rows(sizes: Points, width: float) -> list[list[int]]:
    """Returns the numbers of the boxes in each row, when they are set in order into rows of this width, like words."""
    rows: list[list[int]] = []
    used = np.inf
    for number, length in enumerate(sizes[:, 0].tolist()):
        if used + length > width + _ROUNDOFF:
            rows.append([])
            used = 0.0
        rows[-1].append(number)
        used += length
    return rows


def tiled_height(sizes: Points, width: float) -> float:
    """Returns the height that boxes of these widths and heights take, when they are set in rows of this width."""
    return float(sum(sizes[row, 1].max() for row in _rows(sizes, width)))


def tiles(sizes: Points, cell: Rectangle, loosest: float = 1.7) -> Points:
    """Returns the centres of boxes of these sizes, set in order in centred rows.

    Each box gets room for `loosest` times its size, or the largest smaller multiple at which all fit into the cell.
    """

    def fits(factor: float) -> bool:
        is_narrow_enough = factor * sizes[:, 0].max() <= cell.width + _ROUNDOFF
        return is_narrow_enough and tiled_height(factor * sizes, cell.width) <= cell.height + _ROUNDOFF

    sizes = sizes * next(filter(fits, np.arange(loosest, _TIGHTEST, -_FACTOR_STEP)), _TIGHTEST)
    points, top = np.zeros_like(sizes), cell.y + (cell.height - tiled_height(sizes, cell.width)) / 2
    for row in _rows(sizes, cell.width):
        widths, height = sizes[row, 0], sizes[row, 1].max()
        points[row, 0] = cell.x + (cell.width - widths.sum()) / 2 + np.cumsum(widths) - widths / 2
        points[row, 1] = top + height / 2
        top += height
    return points
