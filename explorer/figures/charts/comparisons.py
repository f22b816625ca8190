"""Figures of the Compare page."""

from base64 import b64encode
from collections.abc import Sequence
from io import BytesIO
from itertools import cycle

import numpy as np
import plotly.graph_objects as go
from PIL import Image
from plotly.subplots import make_subplots
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from explorer.algebra.monomial import Monomial
from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GOLD, GREY
from explorer.relaxation.studies.entry import Entry
from explorer.relaxation.studies.growth import Growth
from explorer.sparsity.methods import METHODS
from explorer.sparsity.pattern import Pattern

Picture = str
"""A PNG image as a data URL."""
_PIXELS = 132
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star", "triangle-down", "x", "hexagon")
_COLOURS = (ACCENT, GOLD, "#8E5BB5", GREY, "#56B4E9", "#A6761D")
"""Without the green and the red that mean even and odd."""


def block_picture(pattern: Pattern) -> Picture:
    """The moment matrix's blocks as an image, with its monomials ordered so that blocks lie together."""
    blocks = [tuple(b.factor.polynomial if b.factor else b.monomials) for b in pattern.blocks if b.constraint == 0]
    numbers: dict[Monomial, int] = {}
    members = np.array([numbers.setdefault(monomial, len(numbers)) for block in blocks for monomial in block])
    sizes = np.array([len(block) for block in blocks])
    owners = np.repeat(np.arange(len(blocks)), sizes)
    firsts = members[np.cumsum(sizes) - sizes][owners]
    links = coo_array((np.ones(len(members)), (members, firsts)), shape=(len(numbers), len(numbers)))
    component = connected_components(links, directed=False)[1]
    # Large components first, and large blocks within them. A monomial's row is where it first occurs.
    ordered = members[np.lexsort((-sizes[owners], component[members], -np.bincount(component)[component[members]]))]
    rows = np.unique(ordered, return_index=True)[1].argsort().argsort()
    side = min(len(numbers), _PIXELS)
    cells = coo_array((np.ones(len(members)), (owners, rows[members] * side // len(numbers)))).tocsr()
    pixels = np.arange(2 * _PIXELS) * side // (2 * _PIXELS)
    filled = (cells.T @ cells).toarray()[np.ix_(pixels, pixels)] > 0
    colours, file = np.array([[138, 147, 160, 45], [43, 140, 196, 255]], dtype=np.uint8), BytesIO()
    Image.fromarray(colours[filled.astype(int)]).save(file, "PNG")
    return "data:image/png;base64," + b64encode(file.getvalue()).decode()


def methods_chart(entries: Sequence[Entry], height: int = 330) -> go.Figure:
    """Bound against largest block. Methods that fall on one spot share a marker, so that none hides another."""
    spots: list[list[Entry]] = []
    for entry in entries:
        if (bound := entry.bound) and bound.value is not None:
            same = (
                s
                for s in spots
                if s[0].largest == entry.largest and s[0].bound and s[0].bound.meets(bound.value, bound.error)
            )
            if spot := next(same, None):
                spot.append(entry)
            else:
                spots.append([entry])
    figure = go.Figure()
    for spot, symbol in zip(spots, _SYMBOLS, strict=False):
        name = " = ".join(METHODS[entry.name].title.removeprefix("Chordal, ") for entry in spot)
        bound = spot[0].bound
        assert bound is not None
        colour = GOLD if any(entry.name == "dense" for entry in spot) else ACCENT
        marker = {"size": 14, "symbol": symbol, "color": colour, "line": {"width": 1, "color": "white"}}
        figure.add_scatter(
            x=[spot[0].largest],
            y=[float(str(bound))],
            name=name,
            mode="markers",
            marker=marker,
            hovertext=f"{name}: {bound}",
            hoverinfo="text",
        )
    values = [trace.y[0] for trace in figure.data]
    if values and max(values) - min(values) <= 1e-4 * abs(max(values)):
        pad = 0.1 * abs(values[0]) or 1.0
        figure.update_yaxes(range=[values[0] - pad, values[0] + pad])
    figure.update_xaxes(type="log", tickvals=[1, 2, 3, 5, 10, 20, 50, 100, 200, 500])
    framed(figure, height, "cost: largest block", "bound").update_xaxes(visible=bool(spots)).update_yaxes(
        visible=bool(spots)
    )
    return figure.update_layout(showlegend=True, legend={"orientation": "h", "y": -0.3, "yanchor": "top"})


def growth_chart(growth: Growth, height: int = 320) -> go.Figure:
    measures = {
        "largest block": lambda entry: entry.largest,
        "moments": lambda entry: entry.moments,
        "seconds": lambda entry: entry.bound.seconds if entry.bound and entry.bound.value is not None else None,
    }
    figure = make_subplots(cols=3, subplot_titles=list(measures), horizontal_spacing=0.08)
    for column, measure in enumerate(measures.values(), start=1):
        for place, (series, colour, symbol) in enumerate(zip(growth.series, cycle(_COLOURS), cycle(_SYMBOLS))):
            figure.add_scatter(
                x=list(growth.rows),
                y=[measure(row[place]) for row in growth.rows.values()],
                name=series.title,
                legendgroup=series.key,
                mode="lines+markers",
                marker={"color": colour, "symbol": symbol, "size": 8},
                showlegend=column == 1,
                row=1,
                col=column,
            )
    framed(figure, height, growth.name).update_xaxes(tickvals=list(growth.rows))
    figure.update_yaxes(type="log", tickvals=[digit * 10**power for power in range(-2, 7) for digit in (1, 3)])
    return figure.update_layout(legend={"y": 1.14}, margin={"t": 60})
