"""One step of a graph as a still figure: the picture, its matrix, its blocks and a legend."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from explorer.algebra.printing import counted, monomial_label
from explorer.figures import style
from explorer.figures.canvas.layout.frames import USUAL
from explorer.figures.canvas.narration import steps_of
from explorer.figures.canvas.parts import Part, numbers_of
from explorer.figures.canvas.picture import Picture, levels_for
from explorer.figures.canvas.places import atlas_of
from explorer.figures.export.graph_shapes import GraphShapes, parity_colour
from explorer.figures.export.shapes import GRID, INK, Box, Paint, Path, Shape, Still, Text
from explorer.figures.export.svg import svg_text
from explorer.figures.export.tikz import tikz_text
from explorer.sparsity.graph import Edge, Origin
from explorer.sparsity.hierarchy import Hierarchy

_MATRIX, _TOP, _STRIP = 290, 52, 60


@dataclass(frozen=True)
class Drawing:
    hierarchy: Hierarchy
    graph: int
    step: int
    part: Part
    level: str = ""
    select: str = ""

    def picture(self) -> Picture:
        """At the chosen level, or else as monomials if they fit."""
        *finer, coarsest = (
            Picture.of(self.hierarchy, self.graph, self.part, n)
            for n in levels_for(self.hierarchy, self.part, self.level)
        )
        return next((p for p in finer if p.room * style.SMALLEST_FONT**2 <= USUAL[0] * USUAL[1]), coarsest)

    def still(self) -> Still:
        sequence, step = self.hierarchy.graphs[self.graph], steps_of(self.hierarchy, self.graph)[self.step]
        picture, inside, signs = self.picture(), set(self.part.nodes), atlas_of(sequence).disc_of
        edges = [edge for edge in sequence.edges_at(self.step) if edge.u in inside and edge.v in inside]
        cliques, (kind, numbers) = sequence.tree(step.k).cliques, numbers_of(self.select)
        chosen = numbers[1] if kind == "c" and numbers[:-1] == [step.k] and numbers[1] < len(cliques) else None
        graph = GraphShapes(picture, edges, self.step, _TOP)
        width, bottom = graph.width + _MATRIX + 28, _TOP + graph.height
        rows = sorted(inside, key=lambda node: (signs[node] if len(inside) > 20 else 0, node))
        names = self.hierarchy.problem.variables
        labels = [monomial_label(sequence.nodes[node], names) for node in rows] if len(rows) <= 20 else []
        shapes = [
            Text(12, 17, f"{step.label} · {step.facts}", 16),
            Text(12, 38, picture.caption),
            *graph.shapes(cliques if step.done else (), None if chosen is None else cliques[chosen], signs),
            *_matrix(rows, labels, edges, self.step, graph.width + 14),
            *_legend(
                edges, self.step, picture.level == "map", graph.has_shading, graph.width + 14, _TOP + _MATRIX + 26
            ),
            *_strip(len(sequence.nodes), list(map(len, cliques)), step.k, chosen, bottom + 8, width - 12),
        ]
        return Still(width, bottom + 8 + _STRIP, shapes)


def _cell(x: float, y: float, size: float, paint: Paint, is_even: bool, origin: Origin) -> Iterator[Shape]:
    """Squares are even and discs are odd; filled is G₀, hollow a chord, and dotted a support edge."""
    if size < 6:
        yield Box(x, y, max(size, 1.5), max(size, 1.5), paint)
    elif not style.DASHES[origin]:
        yield Box(x, y, 0.76 * size, 0.76 * size, paint, is_round=not is_even)
    else:
        yield Box(x, y, 0.66 * size, 0.66 * size, None, paint._replace(width=max(1.2, size / 10)), not is_even)
        if origin != Origin.CHORD:
            yield Box(x, y, (0.66 if origin == Origin.USER else 0.25) * size, 0.25 * size, paint, is_round=True)


def _matrix(rows: Sequence[int], labels: Sequence[str], edges: Sequence[Edge], step: int, left: float) -> list[Shape]:
    font = style.SMALLEST_FONT
    margin = font * max(map(style.text_width, labels), default=0) + 7
    margin = margin if labels and margin + font * len(rows) <= _MATRIX else 0
    side, left, top = _MATRIX - margin, left + margin, _TOP + margin
    cell = side / len(rows)
    middle = {node: cell * (row + 0.5) for row, node in enumerate(rows)}
    shapes: list[Shape] = [Box(left + side / 2, top + side / 2, side, side, None, Paint(style.GREY, width=1))]
    for at in (cell * row for row in range(1, len(rows)) if cell >= 7):
        shapes += [Path([(left, top + at), (left + side, top + at)], Paint(GRID, width=1))]
        shapes += [Path([(left + at, top), (left + at, top + side)], Paint(GRID, width=1))]
    for at, label in zip(middle.values(), labels if margin else (), strict=False):
        shapes += [
            Text(left - 5, top + at, label, font, "end", True),
            Text(left + at, top - 5, label, font, "start", True, True),
        ]
    has_news = step > 0 and any(edge.step == step for edge in edges)
    cells = [(node, node, Paint(style.GREY), True, Origin.TERM) for node in rows]
    for edge in edges:
        paint = Paint(parity_colour(edge), 0.45 if has_news and edge.step < step else 1)
        cells += [(a, b, paint, edge.is_even, edge.origin) for a, b in ((edge.u, edge.v), (edge.v, edge.u))]
    # Of cells that share a spot, the newest is drawn.
    spots = {(round(middle[entry[0]] / 1.5), round(middle[entry[1]] / 1.5)): entry for entry in cells}
    for a, b, paint, is_even, origin in spots.values():
        shapes += _cell(left + middle[a], top + middle[b], cell, paint, is_even, origin)
    return shapes


def _legend(
    edges: Sequence[Edge], step: int, is_map: bool, has_shading: bool, left: float, top: float
) -> Iterator[Shape]:
    entries = [("even, in a disc" if is_map else "even", style.EVEN, Origin.TERM), ("odd", style.ODD, Origin.TERM)]
    entries += [(style.ORIGIN_NAMES[o], INK, o) for o in sorted({edge.origin for edge in edges}) if style.DASHES[o]]
    for row, (name, colour, origin) in enumerate(entries):
        y = top + 22 * row
        if is_map and not row:
            yield Box(left + 20, y, 16, 16, Paint(colour, 0.32), Paint(colour), is_round=True)
        else:
            yield Path([(left + 2, y), (left + 38, y)], Paint(colour, 1, 2.4, style.DASHES[origin]))
        if colour == style.ODD and not is_map:
            yield Box(left + 20, y, 8, 8, Paint(colour), is_round=True)
        yield from _cell(left + 54, y, 16, Paint(colour), colour != style.ODD, origin)
        yield Text(left + 70, y, name)
    remarks = ["This step's edges are bold."] * (step > 0 and any(edge.step == step for edge in edges))
    remarks += ["Within a green region, all are joined."] * has_shading
    yield from (Text(left, top + 22 * row, remark) for row, remark in enumerate(remarks, len(entries)))


def _strip(dense: int, sizes: Sequence[int], k: int, chosen: int | None, top: float, right: float) -> Iterator[Shape]:
    """The dense block and those of order k, as squares on one scale. A dense one too tall for the strip fades out."""
    room = right - 190
    usual, whole = min(30 / sizes[0], 0.4 * room / dense), (room - 2 * len(sizes)) / (sum(sizes) + dense)
    scale = min(whole, usual) if whole > 0.7 * usual else usual
    height, middle = min(_STRIP, scale * dense), top + 38
    yield from (Text(84, top + 18, "One block", anchor="end"), Text(84, top + 35, f"of {dense:,}", anchor="end"))
    for depth in np.linspace(height, height if height == scale * dense else height / 2, 8).tolist():
        yield Box(92 + scale * dense / 2, top + depth / 2, scale * dense, depth, Paint(style.GREY, 0.075))
    left = 122 + scale * dense
    yield Path([(left - 24, middle), (left - 7, middle)], Paint(INK))
    yield Path([(left - 11, middle - 4), (left - 7, middle), (left - 11, middle + 4)], Paint(INK))
    span = f"{sizes[-1]} to " * (sizes[-1] < sizes[0]) + str(sizes[0])
    yield Text(left, top + 10, f"At k = {k}: {counted(len(sizes), 'block')} of size {span}")
    for number, size in enumerate(sizes):
        side = scale * size
        if number and (side < 2.5 or left + side > right - 66):
            yield Text(left + 3, middle, f"+{len(sizes) - number:,}")
            return
        yield Box(
            left + side / 2,
            middle,
            max(1.5, side),
            max(1.5, side),
            Paint(style.ACCENT, 0.9 if number == chosen else 0.45),
        )
        if side > 13 * max(1, style.text_width(str(size))):
            yield Text(left + side / 2, middle, str(size), style.SMALLEST_FONT, "middle")
        left += side + 2


def svg(drawing: Drawing) -> str:
    return svg_text(drawing.still())


def tikz(drawing: Drawing) -> str:
    return tikz_text(drawing.still())
