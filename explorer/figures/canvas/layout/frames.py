"""A whole picture in a frame: components fill it, and nodes without a link are tiled at its side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from explorer.figures.canvas.layout.packing import Rectangle, tiled_height, tiles, treemap
from explorer.figures.canvas.layout.separation import separated
from explorer.figures.canvas.layout.shapes import Link, Points, model_shape, shape
from explorer.figures.style import LARGEST_FONT, NODE_HEIGHT, SMALLEST_FONT
from explorer.sparsity.chordal import components
from explorer.sparsity.steps import chordal_step

Size = tuple[int, int]
USUAL: Size = (690, 460)
SIZES: tuple[Size, ...] = (USUAL, (800, 400), (440, 560))
"""In pixels. The canvas takes the one nearest to its pane's shape, and stretches it to the rest.

The wide frames have one arrangement, so that a graph looks the same on every page.
"""
_LONGEST_LINK = 230.0
_LARGEST_RING = 24
_COUNTER_HEIGHT = 24
_SEARCH_PITCH, _ENOUGH_CLEARANCE = 8, 14


@dataclass(frozen=True)
class Outline:
    """All that a layout depends on."""

    widths: tuple[float, ...]
    """Of each node's label, in units of the font size."""
    areas: tuple[int, ...]
    """Of each node's disc, in monomials. Empty where the nodes are boxes round their labels."""
    links: tuple[Link, ...]
    stacked: frozenset[int] = frozenset()
    """Nodes that stand for many. Their labels say how many, so there is always room for them."""
    is_model: bool = False
    """Whether the nodes are variables. A link then has 0 for its step where it is a term, and 1 where it is not."""
    has_counter: bool = False
    """Whether a band at the bottom stays free for the counter of unlinked nodes."""
    latecomers: tuple[tuple[int, ...], ...] = ()
    """The neighbours of each of the last nodes. Those take free spots, and move no other node."""

    @property
    def settled(self) -> Outline:
        """Without the latecomers."""
        count = len(self.widths) - len(self.latecomers)
        return replace(self, widths=self.widths[:count], areas=self.areas[:count], latecomers=())


@dataclass(frozen=True)
class Frame:
    width: int
    height: int
    unit: float
    """The radius of a disc of one monomial, or the font size that the boxes were parted for."""
    points: tuple[tuple[float, float], ...]


class _Component(NamedTuple):
    nodes: list[int]
    links: list[Link]
    shape: Points | None
    """None for one that is so large and dense that its nodes are tiled."""


def layout(outline: Outline, sizes: Sequence[Size] = SIZES) -> tuple[Frame, ...]:
    if outline.latecomers:
        return tuple(_with_latecomers(outline, frame) for frame in layout(outline.settled, sizes))
    adjacency: list[set[int]] = [set() for _ in outline.widths]
    for u, v, _ in outline.links:
        adjacency[u].add(v)
        adjacency[v].add(u)
    parts = [list(part) for part in components(adjacency) if len(part) > 1]
    home = {node: (number, position) for number, part in enumerate(parts) for position, node in enumerate(part)}
    links: list[list[Link]] = [[] for _ in parts]
    for u, v, step in outline.links:
        links[home[u][0]].append((home[u][1], home[v][1], step))
    areas = outline.areas or (1,) * len(adjacency)
    shape_of = model_shape if outline.is_model else shape
    linked = [
        _Component(
            nodes,
            own,
            None
            if len(nodes) > _LARGEST_RING and _is_dense(len(nodes), own)
            else shape_of([areas[n] for n in nodes], own),
        )
        for nodes, own in zip(parts, links, strict=True)
    ]
    alone = [node for node, around in enumerate(adjacency) if not around]
    alone.sort(key=lambda node: -areas[node])
    return tuple(_framed(outline, linked, alone, size) for size in sizes)


def _with_latecomers(outline: Outline, frame: Frame) -> Frame:
    """Each goes to the free spot that is nearest to its neighbours."""
    if outline.areas:
        boxes = np.repeat(2 * frame.unit * np.sqrt(outline.areas)[:, None], 2, axis=1)
    else:
        boxes = frame.unit * np.column_stack([outline.widths, np.full(len(outline.widths), NODE_HEIGHT)])
    corner = np.array([frame.width, frame.height - _COUNTER_HEIGHT])
    spots = np.mgrid[0 : corner[0] : _SEARCH_PITCH, 0 : corner[1] : _SEARCH_PITCH].reshape(2, -1).T
    points = np.array(frame.points)
    for neighbours in outline.latecomers:
        own = boxes[len(points)]
        gaps = np.abs(spots[:, None] - points) - (boxes[: len(points)] + own) / 2
        to_rim = (np.minimum(spots, corner - spots) - own / 2).min(axis=1)
        clearance = np.minimum(gaps.max(axis=2).min(axis=1), to_rim)
        free = spots[clearance >= min(_ENOUGH_CLEARANCE, clearance.max())]
        aim = points[list(neighbours)].mean(axis=0) if neighbours else corner
        points = np.vstack([points, free[np.linalg.norm(free - aim, axis=1).argmin()]])
    return replace(frame, points=tuple((x, y) for x, y in points.tolist()))


def _is_dense(count: int, links: Sequence[Link]) -> bool:
    return count > 4 and 2 * sum(step <= chordal_step(1) for _, _, step in links) > 0.7 * count * (count - 1)


def _label_font(room: float, count: int) -> int:
    """Of the labels beside so many discs."""
    return int(np.clip(0.16 * sqrt(room / count), SMALLEST_FONT, 19))


def _boxes(outline: Outline, is_loose: np.ndarray, room: float) -> tuple[float, Points]:
    """The frame's unit, and the room that each node takes with its label."""
    widths = np.array(outline.widths)
    stacked = np.isin(np.arange(len(widths)), list(outline.stacked))
    if not outline.areas:
        area = (widths * NODE_HEIGHT) @ np.where(is_loose, 5.0, 1.7)
        font = sqrt(room / area)
        # Room beyond what the smallest font needs is shared between the labels and the edges.
        font = min(LARGEST_FONT, font, SMALLEST_FONT + 0.45 * (font - SMALLEST_FONT))
        font = SMALLEST_FONT + 0.5 if 0.8 * SMALLEST_FONT < font < SMALLEST_FONT + 0.5 else font
        fonts = np.where(stacked, max(font, SMALLEST_FONT + 2), font)
        return font, np.column_stack([widths * fonts, NODE_HEIGHT * fonts])
    areas = np.array(outline.areas)
    unit = min(
        20.0,
        sqrt((0.14 if len(areas) <= 12 else 0.085) * room / (np.pi * areas.sum())),
        (0.2 if len(areas) <= 12 else 0.11) * sqrt(room / areas.max()),
    )
    discs = np.repeat(2 * np.maximum(2.5, unit * np.sqrt(areas))[:, None] + 2, 2, axis=1)
    font = _label_font(room, len(areas))
    labelled = np.column_stack([np.maximum(discs[:, 0], font * widths), discs[:, 1] + 1.3 * font])
    # Labels of linked discs get room first.
    for has_room in (np.ones_like(stacked), stacked | is_loose, stacked | (is_loose & (areas > 1)), stacked):
        boxes = np.where(has_room[:, None], labelled, discs)
        if boxes.prod(axis=1) @ np.where(is_loose, 2.6, 2.2) <= room:
            break
    return unit, boxes


def _framed(outline: Outline, linked: list[_Component], alone: list[int], size: Size) -> Frame:
    """A wide frame is arranged as the usual one, and stretched before its boxes are parted."""
    band = _COUNTER_HEIGHT if outline.has_counter else 0
    corner = np.array(size) - [0, band]
    width, height = USUAL if size[0] > size[1] else size
    height -= band
    is_loose = np.zeros(len(outline.widths), dtype=bool)
    is_loose[[node for part in linked if part.shape is not None for node in part.nodes]] = True
    unit, boxes = _boxes(outline, is_loose, width * height)
    padded = boxes + min(6.0, unit / 2 if not outline.areas else 6.0)
    points, rest = np.zeros_like(boxes), Rectangle(4, 4, width - 8, height - 8)
    if alone:
        side, rest = _side(padded[alone], rest) if linked else (rest, rest)
        points[alone] = tiles(padded[alone], side, 1.15 if linked else 1.7)

    def need(part: _Component) -> float:
        area = float((boxes[part.nodes] + 10).prod(axis=1).sum())
        return area if part.shape is None else area * (1.2 + 0.2 * np.log2(min(len(part.links), 4 * len(part.nodes))))

    ranked, low, high = sorted(linked, key=need, reverse=True), points.copy(), points.copy()
    for part, cell in zip(ranked, treemap([need(part) for part in ranked], rest), strict=True):
        own = boxes[part.nodes]
        if part.shape is None:
            low[part.nodes] = high[part.nodes] = points[part.nodes] = tiles(padded[part.nodes], cell)
            continue
        middle, extent = np.array([cell.x + cell.width / 2, cell.y + cell.height / 2]), np.array(cell[2:])
        reach = np.maximum(extent / 2 - own / 2 - min(16.0, 0.06 * extent.min()), 0.25 * own)
        points[part.nodes] = middle + _stretched(part.shape, np.median(reach, axis=0))
        low[part.nodes], high[part.nodes] = middle - reach, middle + reach
    points, low, high = (values * (corner / [width, height]) for values in (points, low, high))
    if is_loose.any():
        number = np.cumsum(is_loose) - 1
        # Pushing the nodes of a ring off its chords would only dent it.
        airy = (part for part in linked if part.shape is not None and not _is_dense(len(part.nodes), part.links))
        ends = np.array([number[[part.nodes[u], part.nodes[v]]] for part in airy for u, v, _ in part.links], np.intp)
        inset = boxes / 2 + 3
        low, high = (np.clip(limit, inset, corner - inset)[is_loose] for limit in (low, high))
        spare = sqrt(rest.width * rest.height / is_loose.sum()) - sqrt(boxes[is_loose].prod(axis=1).mean())
        gap = float(np.clip(0.55 * spare, 3, 34))
        points[is_loose] = separated(points[is_loose], boxes[is_loose], ends, low, high, gap)
    if outline.areas:
        # A disc stands at the top of its box, above its label.
        points[:, 1] -= boxes[:, 1] / 2 - np.maximum(2.5, unit * np.sqrt(outline.areas)) - 1
    return Frame(*size, round(unit, 2), tuple((round(x, 1), round(y, 1)) for x, y in points.tolist()))


def _side(sizes: Points, cell: Rectangle) -> tuple[Rectangle, Rectangle]:
    """The least strip that holds the tiles, on the right of a wide cell or below a tall one, and what is left."""
    x, y, width, height = cell
    if width < height:
        depth = min(0.6 * height, tiled_height(sizes, width))
        return Rectangle(x, y + height - depth, width, depth), Rectangle(x, y, width, height - depth - 12)
    depths = np.arange(sizes[:, 0].max(), 0.6 * width, 6).tolist()
    depth = next((depth for depth in depths if tiled_height(sizes, depth) <= height), 0.6 * width)
    return Rectangle(x + width - depth, y, depth, height), Rectangle(x, y, width - depth - 14, height)


def _stretched(points: Points, reach: Points) -> Points:
    """Turned and scaled to fill ±reach, without distorting it much or making a few links very long."""
    points = points[:, ::-1] if reach[1] > reach[0] else points
    spans = np.ptp(points, axis=0) / 2 + 1e-9
    points = points - (points.max(axis=0) + points.min(axis=0)) / 2
    scales = np.minimum(reach / spans, _LONGEST_LINK)
    return points * np.minimum(scales, 2.2 * scales.min())
