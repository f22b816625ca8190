"""The look that all Plotly charts share, and a matrix block as a heatmap and as its eigenvalues."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from explorer.figures.style import ACCENT
from explorer.relaxation.results.bound import Floats

_NOISE = 1e-6
"""Below this share of the largest, an entry or an eigenvalue is shown as 0."""
_LARGEST_WITH_NUMBERS, _LARGEST_WITH_GAPS = 6, 30
"""Up to these sizes, a heatmap writes each entry into its cell, and leaves a line between its cells."""


def framed(figure: go.Figure, height: int, x: str = "", y: str = "") -> go.Figure:
    """Gives a figure the shared look, its height in pixels and the axis titles `x` and `y`, and returns it."""
    # Plotly's update methods take several times as long as assigning, and all users wait for the one web process.
    layout = figure.layout
    layout.height, layout.dragmode, layout.font.size = height, False, 14
    layout.margin = {"l": 8, "r": 8, "t": 28, "b": 8}
    layout.legend = {"orientation": "h", "y": 1.02, "yanchor": "bottom", "x": 0}
    layout.paper_bgcolor = layout.plot_bgcolor = "rgba(0, 0, 0, 0)"
    for axes, title in ((figure.select_xaxes(), x), (figure.select_yaxes(), y)):
        for axis in axes:
            axis.title, axis.automargin = {"text": title}, True
    return figure


def heatmap(matrix: Floats, labels: Sequence[str], height: int = 280) -> go.Figure:
    """Returns a heatmap of a square matrix with these labels on its rows and columns. Its colours are centred on 0."""
    size, largest = len(labels), float(np.abs(matrix).max()) or 1.0
    shown = np.where(np.abs(matrix) > _NOISE * largest, matrix, 0)
    has_numbers = size <= _LARGEST_WITH_NUMBERS
    template = "%{z:.3~g}" if has_numbers else None
    gap = int(size <= _LARGEST_WITH_GAPS)
    figure = go.Figure(
        go.Heatmap(
            z=shown,
            x=list(labels),
            y=list(labels),
            zmin=-largest,
            zmax=largest,
            colorscale=[[0, "#8E5BB5"], [0.5, "#F3F4F6"], [1, ACCENT]],
            texttemplate=template,
            textfont={"color": "#101418"},
            showscale=not has_numbers,
            hovertemplate="%{y}, %{x}: %{z:.5g}<extra></extra>",
            xgap=gap,
            ygap=gap,
        )
    )
    figure.layout.xaxis = {"type": "category", "side": "top", "showgrid": False}
    figure.layout.yaxis = {"type": "category", "autorange": "reversed", "showgrid": False}
    return framed(figure, height)


def eigenvalue_text(matrix: Floats, most: int = 8) -> str:
    """Returns the eigenvalues of a symmetric matrix, largest first. A list of more than `most` loses its middle."""
    values = np.linalg.eigvalsh(matrix)[::-1]
    texts = []
    for value in values:
        if abs(value) > _NOISE * abs(values[0]):
            texts.append(f"{value:.4g}")
        else:
            texts.append("≈ 0")
    if len(texts) > most:
        texts = [*texts[: most - 2], "…", texts[-1]]
    return ", ".join(texts)
