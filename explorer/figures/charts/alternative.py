"""Describes a Plotly chart in words, for someone who cannot see it."""

import re
from typing import Any

import plotly.graph_objects as go

_MOST_SERIES, _MOST_POINTS = 10, 12


def describe_chart(figure: go.Figure, name: str) -> str:
    """Returns a chart's name, the titles of its axes, and the values of each named series that is short enough to read.

    >>> figure = go.Figure(go.Scatter(x=[1, 2], y=[-0.66501, -0.5278], name="sparse"), {"xaxis": {"title": "k"}})
    >>> describe_chart(figure, "Bounds")
    'Chart: Bounds. Across: k. sparse: -0.66501 at 1, -0.5278 at 2.'
    """
    sentences = [f"Chart: {name}"]
    for direction, axis in (("Across", figure.layout.xaxis), ("Up", figure.layout.yaxis)):
        if axis.title.text:
            sentences.append(f"{direction}: {axis.title.text}")
    series = [trace for trace in figure.data if trace.name or len(figure.data) == 1]
    sentences += filter(None, map(_describe_series, series[:_MOST_SERIES]))
    return re.sub(r"<[^>]*>", " ", ". ".join(sentences)) + "."


def _describe_series(trace: Any) -> str:
    """Returns a series' name and its points, or their number if they are many. A heatmap gives only its name."""
    xs, ys = getattr(trace, "x", None), getattr(trace, "y", None)
    if trace.type not in ("scatter", "bar") or xs is None or ys is None:
        return trace.name or ""
    points = [f"{_short(y)} at {_short(x)}" for x, y in zip(xs[: _MOST_POINTS + 1], ys, strict=False) if y is not None]
    if not points:
        return ""
    name = trace.name or "Values"
    if len(xs) > _MOST_POINTS:
        return f"{name}: {len(xs):,} points"
    return f"{name}: {', '.join(points)}"


def _short(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return str(value)
