"""Lays out a whole graph in a rectangle of pixels, which is called a frame.

Each connected component gets a cell of the frame, and the nodes without an edge are tiled in rows at its side. A node
is drawn as a box round its label, or as a disc that stands for several monomials. A link is an edge between two drawn
nodes. A loose node is one of a component that has a shape of its own: unlike a tiled node, it may be pushed aside.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from explorer.figures.canvas.layout.packing import Rectangle, tiled_height, tiles, treemap
from explorer.figures.canvas.layout.separation import separated
from explorer.figures.canvas.layout.shapes import Ends, Link, Points, model_shape, shape
from explorer.figures.style import LARGEST_FONT, NODE_HEIGHT, SMALLEST_FONT
from explorer.sparsity.chordal import components
from explorer.sparsity.steps import chordal_step

Size = tuple[int, int]
USUAL: Size = (690, 460)
SIZES: tuple[Size, ...] = (USUAL, (800, 400), (440, 560))
"""The frames' widths and heights, in pixels. The browser takes the one nearest to its pane's shape, and stretches it.

The wide frames have one arrangement, so that a graph looks the same on every page.
"""
_LARGEST_RING = 24
"""A dense component with more nodes than this is tiled, and not drawn as a ring."""
_DENSE_SHARE = 0.7
"""A component is dense if G₁ joins more than this share of its pairs."""
_MOST_DISTORTION = 2.2
"""A shape is stretched at most this many times as much along one axis as along the other."""
_FEW_DISCS = 12
"""Up to this many discs get a larger share of the frame."""

# These are in pixels.
_LONGEST_LINK = 230.0
_COUNTER_HEIGHT = 24
_MARGIN = 4
_TILE_PADDING = 6.0
_SMALLEST_RADIUS, _LARGEST_UNIT_RADIUS = 2.5, 20.0
_LARGEST_DISC_FONT = 19
_SEARCH_PITCH, _ENOUGH_CLEARANCE = 8, 14
"""A latecomer's spot is sought on a grid of this pitch, and is free if everything else is this far away."""


@dataclass(frozen=True)
class Outline:
    """Everything about a graph that its layout depends on."""

    widths: tuple[float, ...]
    """The width of each node's label, in units of the font size."""
    areas: tuple[int, ...]
    """The number of monomials in each node's disc. It is empty where the nodes are boxes round their labels."""
    links: tuple[Link, ...]
    stacked: frozenset[int] = frozenset()
    """The nodes that stand for many alike ones. Their labels say how many, so those labels always get room."""
    is_model: bool = False
    """Whether the nodes are variables. A link then has 0 for its step where it is a term, and 1 where it is not."""
    has_counter: bool = False
    """Whether a band at the bottom stays free for the counter of unlinked nodes."""
    latecomers: tuple[tuple[int, ...], ...] = ()
    """The last nodes can be latecomers, which take free spots and move no other node. These are their neighbours."""

    @property
    def settled(self) -> Outline:
        """The same outline without its latecomers."""
        count = len(self.widths) - len(self.latecomers)
        return replace(self, widths=self.widths[:count], areas=self.areas[:count], latecomers=())


@dataclass(frozen=True)
class Frame:
    """A finished layout: the centre of each node, in a rectangle of this width and height in pixels."""

    width: int
    height: int
    unit: float
    """The radius of a disc of one monomial, or else the font size at which the boxes were moved apart."""
    points: tuple[tuple[float, float], ...]


class _Component(NamedTuple):
    """A connected component. Its links number the nodes by their positions in `nodes`."""

    nodes: list[int]
    links: list[Link]
    shape: Points | None
    """The nodes' positions before scaling, or None if the component is so large and dense that they are tiled."""


def layout(outline: Outline, sizes: Sequence[Size] = SIZES) -> tuple[Frame, ...]:
    """Returns one layout of the graph for each of the sizes."""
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
    linked = [
        _Component(nodes, own, _shape_of([areas[node] for node in nodes], own, outline.is_model))
        for nodes, own in zip(parts, links, strict=True)
    ]
    alone = [node for node, around in enumerate(adjacency) if not around]
    alone.sort(key=lambda node: -areas[node])
    return tuple(_framed(outline, linked, alone, size) for size in sizes)


def _shape_of(areas: Sequence[int], links: Sequence[Link], is_model: bool) -> Points | None:
    """Returns the unscaled positions of a component's nodes, or None if they are to be tiled."""
    if len(areas) > _LARGEST_RING and _is_dense(len(areas), links):
        return None
    if is_model:
        return model_shape(areas, links)
    return shape(areas, links)


def _with_latecomers(outline: Outline, frame: Frame) -> Frame:
    """Returns the frame with each latecomer added, at the free spot that is nearest to its neighbours.

    One without a neighbour goes towards the bottom right. Where no spot is free, the roomiest is taken.
    """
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
        aim = corner
        if neighbours:
            aim = points[list(neighbours)].mean(axis=0)
        points = np.vstack([points, free[np.linalg.norm(free - aim, axis=1).argmin()]])
    return replace(frame, points=tuple((x, y) for x, y in points.tolist()))


def _is_dense(count: int, links: Sequence[Link]) -> bool:
    """Whether a component of `count` nodes has more than four, and most of their pairs are joined in G₁."""
    early = sum(step <= chordal_step(1) for _, _, step in links)
    return count > 4 and 2 * early > _DENSE_SHARE * count * (count - 1)


def _label_font(room: float, count: int) -> int:
    """Returns the font size for the labels of `count` discs that share an area of `room` square pixels."""
    return int(np.clip(0.16 * sqrt(room / count), SMALLEST_FONT, _LARGEST_DISC_FONT))


def _label_boxes(outline: Outline, is_loose: np.ndarray, room: float) -> tuple[float, Points]:
    """Returns the font size at which the labels fit into `room` square pixels, and each one's width and height."""
    widths = np.array(outline.widths)
    # A loose node needs room for its edges too, as a multiple of its own area. A tile needs only a margin.
    area = (widths * NODE_HEIGHT) @ np.where(is_loose, 5.0, 1.7)
    font = sqrt(room / area)
    # Room beyond what the smallest font needs is shared between the labels and the edges.
    font = min(LARGEST_FONT, font, SMALLEST_FONT + 0.45 * (font - SMALLEST_FONT))
    if 0.8 * SMALLEST_FONT < font < SMALLEST_FONT + 0.5:
        # Labels that nearly fit are given a readable size, at the cost of a tighter picture.
        font = SMALLEST_FONT + 0.5
    fonts = np.where(_is_stacked(outline), max(font, SMALLEST_FONT + 2), font)
    return font, np.column_stack([widths * fonts, NODE_HEIGHT * fonts])


def _disc_boxes(outline: Outline, is_loose: np.ndarray, room: float) -> tuple[float, Points]:
    """Returns the radius of a disc of one monomial, and the width and height that each disc takes.

    They include the label under the disc, for as many discs as `room` square pixels allow.
    """
    widths, areas, stacked = np.array(outline.widths), np.array(outline.areas), _is_stacked(outline)
    # The share of the room that all discs may cover, and the share of its side that the largest radius may be.
    covered_share, radius_share = 0.085, 0.11
    if len(areas) <= _FEW_DISCS:
        covered_share, radius_share = 0.14, 0.2
    unit = min(
        _LARGEST_UNIT_RADIUS,
        sqrt(covered_share * room / (np.pi * areas.sum())),
        radius_share * sqrt(room / areas.max()),
    )
    discs = np.repeat(2 * np.maximum(_SMALLEST_RADIUS, unit * np.sqrt(areas))[:, None] + 2, 2, axis=1)
    font = _label_font(room, len(areas))
    labelled = np.column_stack([np.maximum(discs[:, 0], font * widths), discs[:, 1] + 1.3 * font])
    # Ever fewer labels get room until they fit: all, those of loose discs, those of the larger loose discs, none.
    # The label of a stack always does.
    for has_room in (np.ones_like(stacked), stacked | is_loose, stacked | (is_loose & (areas > 1)), stacked):
        boxes = np.where(has_room[:, None], labelled, discs)
        if boxes.prod(axis=1) @ np.where(is_loose, 2.6, 2.2) <= room:
            break
    return unit, boxes


def _is_stacked(outline: Outline) -> np.ndarray:
    """Returns, for each node, whether it stands for many alike ones."""
    return np.isin(np.arange(len(outline.widths)), list(outline.stacked))


def _framed(outline: Outline, linked: list[_Component], alone: list[int], size: Size) -> Frame:
    """Returns the layout of the components `linked`, and of the nodes `alone` that have no link, at one size.

    A wide frame is arranged at the usual size, and stretched to its own before overlapping boxes are moved apart.
    """
    band = _COUNTER_HEIGHT if outline.has_counter else 0
    corner = np.array(size) - [0, band]
    width, height = USUAL if size[0] > size[1] else size
    height -= band
    is_loose = np.zeros(len(outline.widths), dtype=bool)
    is_loose[[node for part in linked if part.shape is not None for node in part.nodes]] = True
    if outline.areas:
        unit, boxes = _disc_boxes(outline, is_loose, width * height)
        padded = boxes + _TILE_PADDING
    else:
        unit, boxes = _label_boxes(outline, is_loose, width * height)
        padded = boxes + min(_TILE_PADDING, unit / 2)

    points = np.zeros_like(boxes)
    rest = Rectangle(_MARGIN, _MARGIN, width - 2 * _MARGIN, height - 2 * _MARGIN)
    if alone and linked:
        strip, rest = _side(padded[alone], rest)
        points[alone] = tiles(padded[alone], strip, loosest=1.15)
    elif alone:
        points[alone] = tiles(padded[alone], rest)

    def need(part: _Component) -> float:
        """Returns the area that a component asks for: that of its boxes, and more the more links it has to show."""
        area = float((boxes[part.nodes] + 10).prod(axis=1).sum())
        if part.shape is None:
            return area
        return area * (1.2 + 0.2 * np.log2(min(len(part.links), 4 * len(part.nodes))))

    # Each node's centre has to stay between its `low` and its `high` corner, which keep it in its component's cell.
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
        inset = boxes / 2 + 3
        low, high = (np.clip(limit, inset, corner - inset)[is_loose] for limit in (low, high))
        # The gap that boxes keep between them grows with the room that each has to spare.
        spare = sqrt(rest.width * rest.height / is_loose.sum()) - sqrt(boxes[is_loose].prod(axis=1).mean())
        gap = float(np.clip(0.55 * spare, 3, 34))
        ends = _links_to_avoid(linked, is_loose)
        points[is_loose] = separated(points[is_loose], boxes[is_loose], ends, low, high, gap)
    if outline.areas:
        # A disc stands at the top of its box, above its label.
        points[:, 1] -= boxes[:, 1] / 2 - np.maximum(_SMALLEST_RADIUS, unit * np.sqrt(outline.areas)) - 1
    return Frame(*size, round(unit, 2), tuple((round(x, 1), round(y, 1)) for x, y in points.tolist()))


def _links_to_avoid(linked: list[_Component], is_loose: np.ndarray) -> Ends:
    """Returns the links that nodes are pushed away from, with their ends numbered among the loose nodes.

    Those of a dense component are left out: pushing the nodes of a ring off its chords would only dent it.
    """
    number = np.cumsum(is_loose) - 1
    sparse = (part for part in linked if part.shape is not None and not _is_dense(len(part.nodes), part.links))
    return np.array([number[[part.nodes[u], part.nodes[v]]] for part in sparse for u, v, _ in part.links], np.intp)


def _side(sizes: Points, cell: Rectangle) -> tuple[Rectangle, Rectangle]:
    """Returns the narrowest strip of the cell that holds tiles of these sizes, and the rest of the cell.

    The strip is on the right of a wide cell and at the bottom of a tall one, and takes at most 60% of it.
    """
    x, y, width, height = cell
    if width < height:
        depth = min(0.6 * height, tiled_height(sizes, width))
        return Rectangle(x, y + height - depth, width, depth), Rectangle(x, y, width, height - depth - 12)
    depths = np.arange(sizes[:, 0].max(), 0.6 * width, 6).tolist()
    depth = next((depth for depth in depths if tiled_height(sizes, depth) <= height), 0.6 * width)
    return Rectangle(x + width - depth, y, depth, height), Rectangle(x, y, width - depth - 14, height)


def _stretched(points: Points, reach: Points) -> Points:
    """Returns the points centred on 0, and scaled to fill ±reach in x and y. A tall cell swaps the two axes.

    They fill less where that would distort the shape much, or make a few links very long.
    """
    if reach[1] > reach[0]:
        points = points[:, ::-1]
    spans = np.ptp(points, axis=0) / 2 + 1e-9
    points = points - (points.max(axis=0) + points.min(axis=0)) / 2
    scales = np.minimum(reach / spans, _LONGEST_LINK)
    return points * np.minimum(scales, _MOST_DISTORTION * scales.min())
