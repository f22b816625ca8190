"""Dividing a rectangle: a cell for each component, and rows of tiles for what has no link."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.figures.canvas.layout.shapes import Points

_CELL_ASPECT = 1.4


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float


def treemap(weights: Sequence[float], cell: Rectangle) -> list[Rectangle]:
    """Cells that fill the given one, with areas in proportion to the weights, which come largest first.

    The squarified treemap of Bruls, Huizing and van Wijk, aiming at cells that are a little wider than high.

    >>> treemap([2, 1, 1], Rectangle(0, 0, 8, 4))[0]
    Rectangle(x=0, y=0.0, width=4.0, height=4.0)
    """
    cells: list[Rectangle] = []
    rest = np.array(weights, dtype=float)
    while len(rest):
        areas = rest * cell.width * cell.height / rest.sum()
        is_column = cell.width > _CELL_ASPECT * cell.height
        side, aim = (cell.height, _CELL_ASPECT) if is_column else (cell.width, 1 / _CELL_ASPECT)
        depths = np.cumsum(areas) / side
        worst = np.maximum(aim * areas[0] / depths**2, depths**2 / (aim * areas))
        count = int(np.argmin(worst)) + 1
        depth, start = float(depths[count - 1]), 0.0
        for length in (areas[:count] / depth).tolist():
            column, row = (
                Rectangle(cell.x, cell.y + start, depth, length),
                Rectangle(cell.x + start, cell.y, length, depth),
            )
            cells.append(column if is_column else row)
            start += length
        x, y, width, height = cell
        cell = (
            Rectangle(x + depth, y, width - depth, height)
            if is_column
            else Rectangle(x, y + depth, width, height - depth)
        )
        rest = rest[count:]
    return cells


def _rows(sizes: Points, width: float) -> list[list[int]]:
    rows: list[list[int]] = []
    used = np.inf
    for number, length in enumerate(sizes[:, 0].tolist()):
        if used + length > width + 1e-6:
            rows.append([])
            used = 0.0
        rows[-1].append(number)
        used += length
    return rows


def tiled_height(sizes: Points, width: float) -> float:
    return float(sum(sizes[row, 1].max() for row in _rows(sizes, width)))


def tiles(sizes: Points, cell: Rectangle, loosest: float = 1.7) -> Points:
    """Centres for boxes in centred rows, in their order, as far apart as the cell and `loosest` allow."""
    factors = (factor for factor in np.arange(loosest, 0.2, -0.05) if factor * sizes[:, 0].max() <= cell.width + 1e-6)
    sizes = sizes * next((f for f in factors if tiled_height(f * sizes, cell.width) <= cell.height + 1e-6), 0.2)
    points, top = np.zeros_like(sizes), cell.y + (cell.height - tiled_height(sizes, cell.width)) / 2
    for row in _rows(sizes, cell.width):
        widths, height = sizes[row, 0], sizes[row, 1].max()
        points[row, 0] = cell.x + (cell.width - widths.sum()) / 2 + np.cumsum(widths) - widths / 2
        points[row, 1] = top + height / 2
        top += height
    return points
