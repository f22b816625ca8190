"""Moves the boxes of a graph's nodes off each other, and off the edges that would seem to end in them.

Lengths are in pixels. `points` are the boxes' centres, `sizes` their widths and heights, and `ends` has the two nodes
of each edge, which is called a link here.
"""

import numpy as np
from scipy.spatial import KDTree

from explorer.figures.canvas.layout.shapes import Ends, Points, away_from_links, is_foreign

_MOST_GRAZES = 9_000
"""Beyond this many pairs of a node and a link, some links cross nodes whatever is done."""
_SPREADING_ROUNDS, _CLEARING_ROUNDS = 24, 80
_LONGEST_PUSH = 9
_LEAST_GAP = 5
_LINK_CLEARANCE, _LINK_FORCE = 12, 7
"""A link pushes a box that is nearer to it than the clearance, by at most the force in one round."""
_GOLDEN_ANGLE = 2.4


def separated(points: Points, sizes: Points, ends: Ends, low: Points, high: Points, gap: float) -> Points:
    """Returns the centres after the boxes have pushed each other apart. Each stays between its `low` and `high` corner.

    In the first rounds the boxes seek to be `gap` apart and off the links. In the last they only seek not to touch.
    """
    order = np.arange(len(points))
    # A nudge in a different direction for each box parts those that coincide, the same way every time.
    points = points + 0.3 * np.column_stack([np.cos(_GOLDEN_ANGLE * order), np.sin(_GOLDEN_ANGLE * order)])
    foreign = None
    if 0 < len(points) * len(ends) <= _MOST_GRAZES:
        foreign = is_foreign(len(points), ends)
    for turn in range(_SPREADING_ROUNDS):
        push = _repulsion(points, sizes + gap * (1 - turn / 40))
        if foreign is not None:
            push += _off_links(points, sizes, ends, foreign)
        if np.abs(push).max() < 0.3:
            break
        points = np.clip(points + np.clip(push, -_LONGEST_PUSH, _LONGEST_PUSH), low, high)
    for _ in range(_CLEARING_ROUNDS):
        push = _repulsion(points, sizes + _LEAST_GAP)
        if np.abs(push).max() < 0.4:
            break
        points = np.clip(points + 1.5 * push, low, high)
    return np.clip(points, low, high)


def _repulsion(points: Points, sizes: Points) -> Points:
    """Returns the push (x, y) on each box from those that overlap it. A deeper overlap pushes harder."""
    pairs = KDTree(points / sizes.max(axis=0)).query_pairs(1, p=np.inf, output_type="ndarray")
    a, b = pairs[np.lexsort(pairs.T)].T
    offsets, reach = points[a] - points[b], (sizes[a] + sizes[b]) / 2
    relative = offsets / reach
    depth = np.maximum(0, 1 - np.abs(relative).max(axis=1, initial=0))
    force = relative / (np.linalg.norm(relative, axis=1, keepdims=True) + 1e-9) * depth[:, None] * reach / 2.5
    count = len(points)
    return np.column_stack([np.bincount(a, f, count) - np.bincount(b, f, count) for f in force.T]).astype(float)


def _off_links(points: Points, sizes: Points, ends: Ends, foreign: np.ndarray) -> Points:
    """Returns the push (x, y) on each box from the links that pass close by. A link's ends are pushed the other way.

    `foreign` tells for each node and link whether the node is neither of the link's ends.
    """
    away = away_from_links(points, ends)
    relative = away / (sizes[:, None] / 2 + _LINK_CLEARANCE)
    depth = foreign * np.maximum(0, 1 - np.hypot(relative[..., 0], relative[..., 1]))
    force = (_LINK_FORCE * depth / (np.hypot(away[..., 0], away[..., 1]) + 1e-9))[:, :, None] * away
    push, recoil = force.sum(axis=1), force.sum(axis=0) / 2
    for side in (0, 1):
        np.subtract.at(push, ends[:, side], recoil)
    return push
