"""Figures of the Compare page."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray
from plotly.subplots import make_subplots
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from explorer.algebra.monomial import Monomial
from explorer.figures.canvas.layout.frames import Outline, layout
from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, EVEN, GOLD, GREY, ODD, SMALLEST_FONT, node_width
from explorer.relaxation.studies.entry import Entry
from explorer.sparsity.methods import METHODS
from explorer.sparsity.pattern import Pattern

Picture = NDArray[np.uint8]
_PIXELS = 132


def block_picture(pattern: Pattern) -> Picture:
    """The moment matrix's blocks as an RGBA image, with its monomials ordered so that blocks lie together."""
    blocks = [tuple(b.factor or b.monomials) for b in pattern.blocks if b.constraint == 0]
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
    return np.array([[138, 147, 160, 45], [43, 140, 196, 255]], dtype=np.uint8)[filled.astype(int)]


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
    figure, symbols = (
        go.Figure(),
        ("circle", "square", "diamond", "triangle-up", "cross", "star", "triangle-down", "x", "hexagon"),
    )
    for spot, symbol in zip(spots, symbols, strict=False):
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


def small_graph(labels: Sequence[str], edges: Sequence[tuple[int, int, str]], height: int = 340) -> go.Figure:
    """An edge is `even`, `odd`, `even chord` or `odd chord` among terms, and `link` or `chord` among variables."""
    links = tuple((u, v, 2 * kind.endswith("chord")) for u, v, kind in edges)
    (frame,) = layout(Outline(tuple(map(node_width, labels or [""])), (), links), [(480, height - 40)])
    at = frame.points
    figure = go.Figure()
    kinds = {"even": (EVEN, "solid"), "odd": (ODD, "solid"), "link": (ACCENT, "solid"), "chord": (GREY, "dash")}
    kinds |= {"even chord": (EVEN, "dash"), "odd chord": (ODD, "dash")}
    for kind, (colour, dash) in kinds.items():
        if ends := [(u, v) for u, v, other in edges if other == kind]:
            x, y = (
                [c for u, v in ends for c in (at[u][axis], (at[u][axis] + at[v][axis]) / 2, at[v][axis], None)]
                for axis in (0, 1)
            )
            marker = {"size": [0, 7, 0, 0] * len(ends), "opacity": 1, "line": {"width": 0}}
            figure.add_scatter(
                x=x,
                y=y,
                name=kind,
                mode="lines+markers" if kind.startswith("odd") else "lines",
                marker=marker,
                line={"color": colour, "dash": dash},
                hoverinfo="skip",
            )
    size = max(SMALLEST_FONT, min(16, int(frame.unit)))
    figure.update_layout(
        annotations=[
            {
                "x": at[node][0],
                "y": at[node][1],
                "text": label,
                "showarrow": False,
                "bgcolor": "#EEF1F5",
                "bordercolor": GREY,
                "font": {"color": "#101418", "size": size},
                "borderpad": size // 6,
            }
            for node, label in enumerate(labels)
        ]
    )
    xs, ys = zip(*at, strict=True)
    figure.update_xaxes(visible=False, range=[min(xs) - 50, max(xs) + 50]).update_yaxes(
        visible=False, range=[max(ys) + 30, min(ys) - 30]
    )
    return framed(figure, height).update_layout(showlegend=True)


def growth_chart(entries: Sequence[Entry], name: str, height: int = 320) -> go.Figure:
    measures = {
        "largest block": lambda entry: entry.largest,
        "moments": lambda entry: entry.moments,
        "seconds": lambda entry: entry.bound.seconds if entry.bound and entry.bound.value is not None else None,
    }
    figure = make_subplots(cols=3, subplot_titles=list(measures), horizontal_spacing=0.08)
    for column, measure in enumerate(measures.values(), start=1):
        for kind, title, colour, symbol in (
            ("sparse", "sparse, k = 1", ACCENT, "circle"),
            ("dense", "dense", GOLD, "square"),
        ):
            series = [entry for entry in entries if entry.name == kind]
            figure.add_scatter(
                x=[entry.parameter for entry in series],
                y=list(map(measure, series)),
                name=title,
                mode="lines+markers",
                marker={"color": colour, "symbol": symbol, "size": 8},
                showlegend=column == 1,
                row=1,
                col=column,
            )
    framed(figure, height, name).update_yaxes(type="log", dtick=1)
    figure.update_yaxes(tickvals=[0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300], col=3)
    return figure.update_layout(legend={"y": -0.25, "yanchor": "top"})
