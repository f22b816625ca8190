"""The frame that all Plotly charts share, and the heatmap of a block."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from explorer.figures.style import ACCENT
from explorer.relaxation.results.bound import Floats

_NOISE = 1e-6
"""Below this share of the largest, an entry or an eigenvalue is shown as 0."""


def framed(figure: go.Figure, height: int, x: str = "", y: str = "") -> go.Figure:
    # Assigned, since Plotly's update methods take several times as long, and a class waits for the web process.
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
    size, largest = len(labels), float(np.abs(matrix).max()) or 1.0
    shown = np.where(np.abs(matrix) > _NOISE * largest, matrix, 0)
    figure = go.Figure(
        go.Heatmap(
            z=shown,
            x=list(labels),
            y=list(labels),
            zmin=-largest,
            zmax=largest,
            colorscale=[[0, "#8E5BB5"], [0.5, "#F3F4F6"], [1, ACCENT]],
            texttemplate="%{z:.3~g}" if size <= 6 else None,
            textfont={"color": "#101418"},
            showscale=size > 6,
            hovertemplate="%{y}, %{x}: %{z:.5g}<extra></extra>",
            xgap=int(size <= 30),
            ygap=int(size <= 30),
        )
    )
    figure.layout.xaxis = {"type": "category", "side": "top", "showgrid": False}
    figure.layout.yaxis = {"type": "category", "autorange": "reversed", "showgrid": False}
    return framed(figure, height)


def eigenvalue_text(matrix: Floats, most: int = 8) -> str:
    values = np.linalg.eigvalsh(matrix)[::-1]
    texts = [f"{value:.4g}" if abs(value) > _NOISE * abs(values[0]) else "≈ 0" for value in values]
    return ", ".join(texts if len(texts) <= most else [*texts[: most - 2], "…", texts[-1]])
