"""Places nodes once, for all steps: each component is laid out alone, and the components are packed."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from explorer.figures.style import NODE_HEIGHT
from explorer.relaxation.results.bound import Floats

Positions = dict[int, tuple[float, float]]
_GAP = 26.0
_EDGE_LENGTH = 105.0


def layout(widths: Mapping[int, float], edges: Mapping[tuple[int, int], int], aspect: float = 1.6) -> Positions:
    """Centres for boxes of these widths, such that none overlap. The same input gives the same picture.

    `edges` gives each edge's step. Later edges are longer and may cross, so that cycles of G₀ look like cycles.
    """
    return dict(_layout(tuple(widths.items()), tuple(edges.items()), aspect))


@lru_cache(maxsize=128)
def _layout(
    width_items: tuple[tuple[int, float], ...], edges: tuple[tuple[tuple[int, int], int], ...], aspect: float
) -> Positions:
    """Cached, since a new coefficient makes a new problem with the same graph."""
    graph, widths = nx.Graph(), dict(width_items)
    graph.add_nodes_from(widths)
    graph.add_weighted_edges_from((u, v, 1 + 0.4 * min(step, 1)) for (u, v), step in edges)
    parts = sorted((sorted(part) for part in nx.connected_components(graph)), key=lambda part: (-len(part), part))
    pieces = []
    for nodes in parts:
        sizes = np.array([[widths[node], NODE_HEIGHT] for node in nodes], dtype=float)
        points = _component(nx.to_numpy_array(graph, nodelist=nodes), sizes)
        points -= (points - sizes / 2).min(axis=0)
        pieces.append((nodes, points, (points + sizes / 2).max(axis=0)))
    widest = max((size[0] for _, _, size in pieces), default=0.0)
    packings = (_packed(pieces, widest + extra) for extra in range(0, 1500, 50))
    return min(packings, key=lambda packing: max(packing[1] / aspect, packing[2]))[0]


def ring(widths: Mapping[int, float], centre: int | None = None) -> Positions:
    nodes = [node for node in widths if node != centre]
    sizes = np.array([[widths[node], NODE_HEIGHT] for node in nodes], dtype=float).reshape(-1, 2)
    points = _spread(_circle(len(nodes)) * [1.3, 1], sizes, 1.6 * _EDGE_LENGTH) if nodes else np.zeros((0, 2))
    placed = {node: (round(x), round(y)) for node, (x, y) in zip(nodes, points.tolist(), strict=True)}
    return {**placed, **({} if centre is None else {centre: (0, 0)})}


def _circle(count: int) -> Floats:
    angles = 2 * np.pi * np.arange(count) / max(1, count) - np.pi / 2
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _component(lengths: Floats, sizes: Floats) -> Floats:
    count, ends = len(sizes), np.argwhere(np.triu(lengths))
    if count <= 2:
        return np.array([[0, 0], [sizes[:, 0].mean() + 55, 0]], dtype=float)[:count]
    if 2 * len(ends) > 0.8 * count * (count - 1) and (count > 4 or lengths.max() == 1):
        return _spread(_circle(count) * [1.25, 1], sizes, 42 + 7 * min(count, 12))
    distances, random = nx.floyd_warshall_numpy(nx.from_numpy_array(lengths)), np.random.default_rng(0)
    starts = [_circle(count), *random.normal(size=(7 if count <= 16 else 2, count, 2))]
    candidates = (_majorized(distances, start) for start in starts)
    points, _ = min(candidates, key=lambda found: round(found[1] + _crossings(found[0], ends, lengths), 2))
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    length = _EDGE_LENGTH + 0.5 * (sizes[:, 0].mean() - 45) + 5 * max(0, 2 * len(ends) / count - 3)
    # Height is what limits the size of the labels, so a large component is flattened.
    stretch = np.array([1.1, 0.92] if count <= 20 else [1.15, 0.55])
    points = points * length * stretch + random.normal(size=points.shape)
    return _spread(_untangled(points, sizes, ends), sizes, 1.0)


def _majorized(distances: Floats, points: Floats) -> tuple[Floats, float]:
    """Kamada and Kawai's stress, lowered by majorization: networkx's own takes too long to try several starts."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(70):
        actual = np.linalg.norm(points[:, None] - points[None], axis=2)
        pulls = weights * distances / (actual + 1e-9)
        points = inverse @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
    return points, float((weights * (actual - distances) ** 2).sum() / 2)


def _crossings(points: Floats, ends: NDArray[np.intp], lengths: Floats) -> float:
    """A crossing counts most where both edges are in G₀. An edge that grazes a node counts as one too."""
    start, span = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    offsets = points[ends.T][:, None] - start[None, :, None]
    sides = span[:, None, 0] * offsets[..., 1] - span[:, None, 1] * offsets[..., 0]
    straddles = sides[0] * sides[1] < -1e-9
    weights = np.where(lengths[ends[:, 0], ends[:, 1]] == 1, 1, 0.4)
    grazes = _is_foreign(len(points), ends) & (np.linalg.norm(_away(points, ends), axis=2) < 0.25)
    return float(weights @ (straddles & straddles.T) @ weights / 2 + grazes.sum())


def _is_foreign(count: int, ends: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each node and edge, whether the edge ends elsewhere."""
    return np.asarray((np.arange(count)[:, None, None] != ends[None]).all(axis=2))


def _away(points: Floats, ends: NDArray[np.intp]) -> Floats:
    """For each node and edge, the offset of the node from the nearest point of the edge."""
    start, span = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    share = np.clip(((points[:, None] - start) * span).sum(axis=2) / ((span**2).sum(axis=1) + 1e-9), 0, 1)
    return points[:, None] - (start + share[:, :, None] * span)


def _crowding(points: Floats, sizes: Floats, gap: float) -> tuple[Floats, Floats]:
    """The offsets between boxes, and their distances on a scale where 1 means just clear of each other."""
    offsets = points[:, None] - points[None]
    distances = (np.abs(offsets) / ((sizes[:, None] + sizes[None]) / 2 + gap)).max(axis=2)
    np.fill_diagonal(distances, np.inf)
    return offsets, distances


def _spread(points: Floats, sizes: Floats, factor: float) -> Floats:
    """Scales by the factor, or by as much more as it takes to part all boxes."""
    return points * max(factor, 1 / max(1e-9, _crowding(points, sizes, 6)[1].min()))


def _untangled(points: Floats, sizes: Floats, ends: NDArray[np.intp]) -> Floats:
    """Pushes boxes off each other, and off the edges that would seem to end in them."""
    foreign = _is_foreign(len(points), ends)
    rounds = 90 if len(points) * len(ends) < 4000 else 40
    for turn in range(rounds + 25):
        offsets, distances = _crowding(points, sizes, _GAP)
        directions = offsets / (np.linalg.norm(offsets, axis=2, keepdims=True) + 1e-9)
        push = 16 * (np.maximum(0, 1 - distances)[:, :, None] * directions).sum(axis=1)
        if turn < rounds:
            away = _away(points, ends)
            depth = foreign * np.maximum(0, 1 - np.linalg.norm(away / (sizes[:, None] / 2 + 16), axis=2))
            force = 6 * depth[:, :, None] * away / (np.linalg.norm(away, axis=2, keepdims=True) + 1e-9)
            push += force.sum(axis=1)
            for side in (0, 1):
                np.subtract.at(push, ends[:, side], force.sum(axis=0) / 2)
        points = points + np.clip(push, -10, 10)
    return points


def _packed(pieces: Sequence[tuple[list[int], Floats, Floats]], width: float) -> tuple[Positions, float, float]:
    """Centred shelves of at most this width, with isolated nodes in rows of their own. Gives the size too."""
    shelves: list[list[tuple[list[int], Floats, Floats]]] = []
    used = np.inf
    for piece in pieces:
        alone = len(piece[0]) == 1
        if used + piece[2][0] > width + 1 or alone != (len(shelves[-1][0][0]) == 1):
            shelves.append([])
            used = 0.0
        shelves[-1].append(piece)
        used += piece[2][0] + (10 if alone else 1.5 * _GAP)
    positions: Positions = {}
    top = widest = 0.0
    for shelf in shelves:
        alone = len(shelf[0][0]) == 1
        gap, height = 10 if alone else 1.5 * _GAP, max(size[1] for _, _, size in shelf)
        total = sum(size[0] + gap for _, _, size in shelf) - gap
        left = -total / 2
        for nodes, points, size in shelf:
            for node, (x, y) in zip(nodes, points.tolist(), strict=True):
                positions[node] = round(left + x), round(top + y + (height - size[1]) / 2)
            left += size[0] + gap
        top, widest = top + height + (8 if alone else _GAP), max(widest, total)
    return positions, widest, top
