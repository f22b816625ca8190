"""Moves boxes off each other, and off the links that would seem to end in them."""

import numpy as np
from scipy.spatial import KDTree

from explorer.figures.canvas.layout.shapes import Ends, Points, away_from_links, is_foreign

_MOST_GRAZES = 9_000
"""Beyond this many pairs of a node and a link, some links cross nodes whatever is done."""


def separated(points: Points, sizes: Points, ends: Ends, low: Points, high: Points, gap: float) -> Points:
    """Each centre stays between its `low` and `high`. Boxes seek the gap first, and then only to be clear."""
    order = np.arange(len(points))
    # Parts boxes that coincide, the same way every time.
    points = points + 0.3 * np.column_stack([np.cos(2.4 * order), np.sin(2.4 * order)])
    foreign = is_foreign(len(points), ends) if 0 < len(points) * len(ends) <= _MOST_GRAZES else None
    for turn in range(24):
        push = _repulsion(points, sizes + gap * (1 - turn / 40))
        if foreign is not None:
            push += _off_links(points, sizes, ends, foreign)
        if np.abs(push).max() < 0.3:
            break
        points = np.clip(points + np.clip(push, -9, 9), low, high)
    for _ in range(80):
        push = _repulsion(points, sizes + 5)
        if np.abs(push).max() < 0.4:
            break
        points = np.clip(points + 1.5 * push, low, high)
    return np.clip(points, low, high)


def _repulsion(points: Points, sizes: Points) -> Points:
    pairs = KDTree(points / sizes.max(axis=0)).query_pairs(1, p=np.inf, output_type="ndarray")
    a, b = pairs[np.lexsort(pairs.T)].T
    offsets, reach = points[a] - points[b], (sizes[a] + sizes[b]) / 2
    relative = offsets / reach
    depth = np.maximum(0, 1 - np.abs(relative).max(axis=1, initial=0))
    force = relative / (np.linalg.norm(relative, axis=1, keepdims=True) + 1e-9) * depth[:, None] * reach / 2.5
    count = len(points)
    return np.column_stack([np.bincount(a, f, count) - np.bincount(b, f, count) for f in force.T]).astype(float)


def _off_links(points: Points, sizes: Points, ends: Ends, foreign: np.ndarray) -> Points:
    away = away_from_links(points, ends)
    relative = away / (sizes[:, None] / 2 + 12)
    depth = foreign * np.maximum(0, 1 - np.hypot(relative[..., 0], relative[..., 1]))
    force = (7 * depth / (np.hypot(away[..., 0], away[..., 1]) + 1e-9))[:, :, None] * away
    push, recoil = force.sum(axis=1), force.sum(axis=0) / 2
    for side in (0, 1):
        np.subtract.at(push, ends[:, side], recoil)
    return push
