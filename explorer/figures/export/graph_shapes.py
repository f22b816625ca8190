"""One step of a picture as shapes, in the visual code of the canvas (assets/canvas/painting.js)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import comb, hypot, sqrt

import numpy as np
from scipy.spatial import ConvexHull

from explorer.figures import style
from explorer.figures.canvas.layout.frames import USUAL, label_font, layout
from explorer.figures.canvas.picture import Picture
from explorer.figures.export.shapes import GRID, PAPER, Box, Paint, Path, Shape, Text
from explorer.sparsity.graph import Edge

_MOST_HULLS, _LARGEST_DRAWN_CLIQUE = 20, 24


def parity_colour(edge: Edge) -> str:
    return style.EVEN if edge.is_even else style.ODD


class GraphShapes:
    """A figure can be any size, so where monomials would be too small to read, the frame grows."""

    def __init__(self, picture: Picture, edges: Sequence[Edge], step: int, top: float) -> None:
        self.has_shading = False
        self._picture, self._is_map = picture, picture.level == "map"
        self._home = {node: number for number, place in enumerate(picture.places) for node in place.members}
        self._step = step if step and any(edge.step == step for edge in edges) else None
        self._links: defaultdict[tuple[int, int, bool], list[Edge]] = defaultdict(list)
        for edge in edges:
            a, b = sorted((self._home[edge.u], self._home[edge.v]))
            self._links[a, b, edge.is_even].append(edge)
        (frame,) = layout(picture.outline, [USUAL])
        points, widths = np.array(frame.points), np.array(picture.outline.widths)
        if self._is_map:
            zoom, self._font = 1.0, label_font(frame.width * frame.height, len(points))
            sizes = [(2 * max(2.5, frame.unit * sqrt(area)),) * 2 for area in picture.outline.areas]
        else:
            gaps = 2 * np.abs(points[:, None] - points)
            fonts = np.maximum(gaps[..., 0] / (widths[:, None] + widths), gaps[..., 1] / style.NODE_HEIGHT)
            font = max(1.0, float(np.min(fonts, where=~np.eye(len(points), dtype=bool), initial=frame.unit)))
            zoom = max(1.0, style.SMALLEST_FONT / font)
            self._font = max(style.SMALLEST_FONT, int(font))
            sizes = [(self._font * width, self._font * style.NODE_HEIGHT) for width in widths.tolist()]
        self.width, self.height, self._top = zoom * frame.width + 24, zoom * frame.height, top
        self._marks = [
            Box(12 + zoom * x, top + zoom * y, *size, is_round=True)
            for (x, y), size in zip(frame.points, sizes, strict=True)
        ]

    def shapes(
        self, cliques: Sequence[Sequence[int]], chosen: Sequence[int] | None, signs: Sequence[int]
    ) -> list[Shape]:
        """`cliques` are those of the step, if it completes a sparse order."""
        solids = self._solid_sign_types(signs)
        self.has_shading = bool(solids)
        regions = [self._region(nodes, 4, style.EVEN, 0.2) for nodes in solids.values()]
        regions += self._hulls([clique for clique in cliques if len(clique) > 1 and self._holds(clique)])
        if chosen and self._holds(chosen):
            regions.append(self._region(chosen, 9, style.ACCENT, 0.2))
        lines = {
            (a, b, is_even): edges
            for (a, b, is_even), edges in self._links.items()
            if not is_even or (a != b and signs[edges[0].u] not in solids)
        }
        return [*regions, *self._lines(lines), *self._nodes(), *self._labels()]

    def _holds(self, nodes: Sequence[int]) -> bool:
        return all(node in self._home for node in nodes)

    def _solid_sign_types(self, signs: Sequence[int]) -> dict[int, list[int]]:
        members: defaultdict[int, list[int]] = defaultdict(list)
        for node in () if self._is_map else self._home:
            members[signs[node]].append(node)
        joined = Counter(signs[e.u] for edges in self._links.values() for e in edges if e.is_even and not e.step)
        large = {sign: nodes for sign, nodes in members.items() if len(nodes) > _LARGEST_DRAWN_CLIQUE}
        return {sign: nodes for sign, nodes in large.items() if joined[sign] == comb(len(nodes), 2)}

    def _outline(self, nodes: Sequence[int], margin: float) -> ConvexHull:
        angles = (np.arange(24) + 0.5) * np.pi / 12
        ring, ends = np.column_stack([np.cos(angles), np.sin(angles)]), np.outer(np.sign(np.cos(angles)), [0.5, 0])
        marks = (self._marks[place] for place in sorted({self._home[node] for node in nodes}))
        rings = [[m.x, m.y] + (m.height / 2 + margin) * ring + (m.width - m.height) * ends for m in marks]
        return ConvexHull(np.vstack(rings))

    def _region(self, nodes: Sequence[int], margin: float, colour: str, opacity: float) -> Path:
        hull = self._outline(nodes, margin)
        return Path(hull.points[hull.vertices].tolist(), Paint(colour, 0.7, 10 * opacity), Paint(colour, opacity))

    def _hulls(self, cliques: Sequence[Sequence[int]]) -> list[Path]:
        """All of them, where they are few and hardly any would enclose a node that is not its own."""
        if self._is_map or len(cliques) > _MOST_HULLS:
            return []
        centres = np.array([[mark.x, mark.y, 1] for mark in self._marks])
        inside = sum(int((centres @ self._outline(c, 7).equations.T <= 0).all(axis=1).sum()) for c in cliques)
        if inside > sum(map(len, cliques)) + 1:
            return []
        return [self._region(clique, 4 + 3 * (i % 3), style.ACCENT, 0.075) for i, clique in enumerate(cliques)]

    def _lines(self, lines: dict[tuple[int, int, bool], list[Edge]]) -> Iterator[Shape]:
        fresh = {key: new for key, edges in lines.items() if (new := [e for e in edges if e.step == self._step])}
        old = {key: edges for key, edges in lines.items() if edges[0].step != self._step}
        gain = min(0.5, 2.2 / max(map(len, lines.values()), default=1))
        for group, is_new in ((old, False), (fresh, True)):
            ends = ((self._marks[a], self._marks[b]) for a, b, _ in (fresh if is_new else lines))
            length = 1 + sum(hypot(p.x - q.x, p.y - q.y) for p, q in ends)
            air = float(np.clip(sqrt(self.width * self.height / (48 * length)), 0.15, 1))
            opacity = min(1, 0.1 + 1.8 * air) if is_new else (0.5 if self._step else 1) * min(1, 0.1 + 1.4 * air)
            for (a, b, is_even), edges in group.items():
                width = max(
                    1, (1.9 if self._is_map else 2.4) * (1.5 if is_new else 1) * air * (1 + gain * (len(edges) - 1))
                )
                paint = Paint(parity_colour(edges[0]), opacity, width, style.DASHES[edges[0].origin])
                p, q = self._marks[a], self._marks[b]
                if a == b:
                    yield Box(p.x - p.width / 2 - 8, p.y, 24, 24, None, paint, is_round=True)
                    continue
                if is_new and air > 0.8:
                    yield Path([(p.x, p.y), (q.x, q.y)], Paint(paint.colour, 0.15, width + 9))
                yield Path([(p.x, p.y), (q.x, q.y)], paint)
                if not self._is_map and not is_even and len(lines) <= 80:
                    across = 4.4 + 1.6 * width
                    yield Box(0.58 * p.x + 0.42 * q.x, 0.58 * p.y + 0.42 * q.y, across, across, paint, is_round=True)

    def _nodes(self) -> Iterator[Shape]:
        for number, (mark, place) in enumerate(zip(self._marks, self._picture.places, strict=True)):
            inner = self._links.get((number, number, True), [])
            fill, rim = Paint(GRID if self._is_map and not inner else PAPER), Paint(style.EVEN if inner else style.GREY)
            for offset in (7.5, 5, 2.5, 0) if place.copies > 1 else (0,):
                yield replace(mark, x=mark.x + offset, y=mark.y - offset, fill=fill, stroke=rim)
            if inner:
                new = inner[-1].step == self._step
                ring = Paint(style.EVEN, 1, 3.5, style.DASHES[inner[-1].origin]) if new else None
                yield replace(mark, fill=Paint(style.EVEN, 0.32), stroke=ring)

    def _labels(self) -> Iterator[Text]:
        """Beside a disc, one that does not fit is left out."""
        picture, font = self._picture, self._font
        if not self._is_map:
            yield from (
                Text(m.x, m.y, t, font, "middle", True) for m, t in zip(self._marks, picture.labels, strict=True)
            )
            return
        areas, taken = picture.outline.areas, list(self._marks)
        around: defaultdict[int, list[Box]] = defaultdict(list)
        for a, b, _ in self._links:
            around[a] += [self._marks[b]] * (a != b)
            around[b] += [self._marks[a]] * (a != b)
        for place in sorted(
            range(len(areas)), key=lambda p: (picture.places[p].copies == 1, -areas[p] - len(around[p]))
        ):
            mark, label = self._marks[place], picture.labels[place]
            if areas[place] > 1 and hypot(font * style.text_width(str(areas[place])), 0.8 * font) < mark.width:
                yield Text(mark.x, mark.y, str(areas[place]), font, "middle")
            width, height = font * style.text_width(label) + 3, 1.2 * font
            across, down = (mark.width + width) / 2 + 1, (mark.height + height) / 2 + 0.5
            spots = (
                Box(mark.x + x, mark.y + y, width, height)
                for x, y in ((0, down), (0, -down), (across, 0), (-across, 0))
            )
            free = [s for s in spots if width <= 2 * s.x <= 2 * self.width - width and not any(map(s.overlaps, taken))]
            if spot := next(
                (s for s in free if not any(_crosses(mark, m, s) for m in around[place])), free and free[0]
            ):
                taken.append(spot)
                yield Text(spot.x, spot.y, label, font, "middle", True, has_halo=True)


def _crosses(start: Box, end: Box, label: Box) -> bool:
    """Whether the line between two marks passes through a label that stands beside the first."""
    dx, dy, x, y = end.x - start.x, end.y - start.y, label.x - start.x, label.y - start.y
    return dx * x + dy * y > 0 and 2 * abs(dx * y - dy * x) < abs(dy) * label.width + abs(dx) * label.height
