"""Plotly charts of cliques and bounds."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from explorer.figures.style import ACCENT, GOLD, PURPLE
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.report import Report

_SYMBOLS = {True: "circle", False: "circle-open"}
"""By whether the bound is proved."""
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


def bounds_chart(report: Report, height: int = 270) -> go.Figure:
    figure, count = go.Figure(), len(report.levels)
    references = [
        ("dense bound", report.dense and report.dense.value, "dash", GOLD),
        ("best point", report.best_point and report.best_point.value, "dot", PURPLE),
    ]
    for name, value, dash, colour in references:
        if value is not None:
            figure.add_scatter(
                x=[0.5, count + 0.5],
                y=[value] * 2,
                name=name,
                mode="lines",
                line={"dash": dash, "color": colour, "width": 3},
            )
    solved = [(level.k, level.bound) for level in report.levels if level.bound and level.bound.value is not None]
    figure.add_scatter(
        x=[k for k, _ in solved],
        y=[bound.value for _, bound in solved],
        text=[report.optimum.state(bound).digits for _, bound in solved],
        name="sparse bound"
        if all(report.is_proved(bound) for _, bound in solved)
        else "sparse bound (hollow: not proved)",
        mode="lines+markers+text" if count <= 5 else "lines+markers",
        # The line comes from the left, on the label's side.
        textposition=[
            f"{'bottom' if report.problem.sense == 'min' else 'top'} {'right' if position else 'center'}"
            for position in range(len(solved))
        ],
        hovertemplate="k = %{x}: %{text}<extra></extra>",
        marker={"size": 12, "color": ACCENT, "symbol": [_SYMBOLS[report.is_proved(bound)] for _, bound in solved]},
        line={"color": ACCENT, "width": 3},
    )
    for level in report.levels:
        if level.bound and level.bound.value is None:
            figure.add_annotation(x=level.k, y=0.06, yref="paper", text=str(level.bound), showarrow=False)
    if not any(level.bound for level in report.levels):
        figure.add_annotation(x=0.5, xref="paper", y=0.5, yref="paper", text="Not solved yet", showarrow=False)
    values = [y for trace in figure.data for y in trace.y]
    if values:
        # Differences within the errors must not fill the axis and look like a gap.
        errors = [bound.error or 0 for bound in [*(b for _, b in solved), report.dense] if bound]
        low, high = min(values), max(values)
        is_flat = high - low <= sum(sorted(errors)[-2:]) + (report.best_point.error if report.best_point else 0)
        pad = (high - low) / 4
        if is_flat:
            pad = (abs(high) if abs(high) > 3 * max(errors, default=0) else 1) / 10
        figure.layout.yaxis = {"range": [low - pad, high + pad], "tickformat": ".8~g"}
    figure.layout.xaxis = {"tickvals": list(range(1, count + 1)), "range": [0.5, count + 0.5]}
    figure.layout.yaxis.visible, figure.layout.showlegend = bool(values), True
    return framed(figure, height, "sparse order k", "bound")


def cost_chart(report: Report, height: int | None = None) -> go.Figure:
    """The largest block of each relaxation. By default it is just as high as its bars need."""
    levels = [level for level in (*report.levels, report.dense_level) if level]
    sizes = [level.largest for level in levels]
    bars = go.Bar(
        x=sizes,
        y=[f"k = {level.k}" if level.k else "dense" for level in levels],
        text=[f"{size:,}" for size in sizes],
        orientation="h",
        textposition="outside",
        marker_color=[ACCENT if level.k else GOLD for level in levels],
        cliponaxis=False,
        hoverinfo="skip",
    )
    figure = go.Figure(bars)
    figure.layout.yaxis = {"autorange": "reversed"}
    figure.layout.xaxis = {"range": [0, 1.12 * max(sizes)], "showticklabels": False, "showgrid": False}
    return framed(figure, height or 70 + 28 * len(levels), x="largest block")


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
