"""The figures of the Compare page: each method's blocks as an image, bounds against cost, and growth with a size.

An entry is one relaxation, with its block sizes and, once it is solved, its bound.
"""

from base64 import b64encode
from collections.abc import Callable, Sequence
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
from explorer.sparsity.pattern import Block, Pattern

Picture = str
"""A PNG image as a data URL."""
_PIXELS = 132
"""The image of a matrix has at most this many rows of cells, and is drawn with twice as many rows of pixels."""
_EMPTY_RGBA, _FILLED_RGBA = (138, 147, 160, 45), (43, 140, 196, 255)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star", "triangle-down", "x", "hexagon")
_COLOURS = (ACCENT, GOLD, "#8E5BB5", GREY, "#56B4E9", "#A6761D")
"""Without the green and the red that mean even and odd."""


def block_picture(pattern: Pattern) -> Picture:
    """Returns an image of the moment matrix with its blocks filled in, and its rows ordered to keep them together."""
    blocks = [_monomials_of(block) for block in pattern.blocks if block.constraint == 0]
    # All blocks are laid end to end. For each position, `members` has the number of its monomial, `owners` that of its
    # block, and `firsts` that of its block's first monomial.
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
    # Entry (i, j) of `cells` is nonzero if block i has a monomial in row j of the image.
    cells = coo_array((np.ones(len(members)), (owners, rows[members] * side // len(numbers)))).tocsr()
    pixels = np.arange(2 * _PIXELS) * side // (2 * _PIXELS)
    filled = (cells.T @ cells).toarray()[np.ix_(pixels, pixels)] > 0
    colours, file = np.array([_EMPTY_RGBA, _FILLED_RGBA], dtype=np.uint8), BytesIO()
    Image.fromarray(colours[filled.astype(int)]).save(file, "PNG")
    return "data:image/png;base64," + b64encode(file.getvalue()).decode()


def _monomials_of(block: Block) -> tuple[Monomial, ...]:
    """Returns the monomials that a block covers.

    DSOS has blocks of size 1 that weigh a fixed square such as (x − y)². Such a block covers that polynomial's terms.
    """
    if block.factor:
        return tuple(block.factor.polynomial)
    return tuple(block.monomials)


def _spots(entries: Sequence[Entry]) -> list[list[Entry]]:
    """Returns the entries that have a bound, in groups with the same largest block and, within errors, one bound."""
    spots: list[list[Entry]] = []
    for entry in entries:
        bound = entry.bound
        if not bound or bound.value is None:
            continue
        for spot in spots:
            first = spot[0]
            if first.largest == entry.largest and first.bound and first.bound.meets(bound.value, bound.error):
                spot.append(entry)
                break
        else:
            spots.append([entry])
    return spots


def methods_chart(entries: Sequence[Entry], height: int = 330) -> go.Figure:
    """Returns a chart of each method's bound against its largest block.

    Methods that fall on one spot share a marker, so that none hides another.
    """
    spots = _spots(entries)
    figure = go.Figure()
    for spot, symbol in zip(spots, _SYMBOLS, strict=False):
        name = " = ".join(METHODS[entry.name].title.removeprefix("Chordal, ") for entry in spot)
        bound = spot[0].bound
        assert bound is not None
        colour = ACCENT
        if any(entry.name == "dense" for entry in spot):
            colour = GOLD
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
        # Bounds that all but agree must not fill the axis, where they would look far apart.
        pad = 0.1 * abs(values[0]) or 1.0
        figure.update_yaxes(range=[values[0] - pad, values[0] + pad])
    figure.update_xaxes(type="log", tickvals=[1, 2, 3, 5, 10, 20, 50, 100, 200, 500])
    framed(figure, height, "cost: largest block", "bound")
    figure.update_xaxes(visible=bool(spots)).update_yaxes(visible=bool(spots))
    return figure.update_layout(showlegend=True, legend={"orientation": "h", "y": -0.3, "yanchor": "top"})


def _seconds(entry: Entry) -> float | None:
    """Returns the time that an entry's bound took, or None if it has no bound with a value."""
    if entry.bound and entry.bound.value is not None:
        return entry.bound.seconds
    return None


def growth_chart(growth: Growth, height: int = 320) -> go.Figure:
    """Returns three charts of each method against the problem's size: its largest block, its moments and its time."""
    measures: dict[str, Callable[[Entry], float | None]] = {
        "largest block": lambda entry: entry.largest,
        "moments": lambda entry: entry.moments,
        "seconds": _seconds,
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
