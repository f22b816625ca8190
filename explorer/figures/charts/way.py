"""What each gain in the bound cost, on the way to closing a gap."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GREY, PURPLE
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.step import Step


def way_chart(steps: Sequence[Step], point: Point | None, sign: int, height: int = 270) -> go.Figure:
    """Stages are numbered from 0. Those without a bound lie in a lane of their own, beyond the weakest bound."""
    values = [step.bound.value for step in steps if step.bound.value is not None] + ([point.value] if point else [])
    low, high = min(values, default=0.0), max(values, default=0.0)
    spread = high - low if high - low > 1e-4 * max(abs(low), abs(high), 1e-2) else max(abs(high), 1.0) / 2
    lane = low - 0.45 * spread if sign > 0 else high + 0.45 * spread
    heights = [lane if step.bound.value is None else step.bound.value for step in steps]
    entries = [step.entries for step in steps]
    margin = 0.18 * math.log10(max(entries) / min(entries)) + 0.05
    left, right = math.log10(min(entries)) - margin, math.log10(max(entries)) + margin / 2
    figure = go.Figure()
    if point:
        figure.add_hline(point.value, line={"dash": "dot", "color": PURPLE, "width": 3}, layer="below")
        figure.add_scatter(
            x=[None], y=[None], mode="lines", name="best point", line={"dash": "dot", "color": PURPLE, "width": 3}
        )
    figure.add_scatter(
        x=entries,
        y=heights,
        showlegend=False,
        mode="lines+markers+text",
        text=_labels(
            [((math.log10(x) - left) / (right - left), y / spread) for x, y in zip(entries, heights, strict=True)]
        ),
        textposition="top left" if sign > 0 else "bottom left",
        textfont={"size": 15},
        customdata=[f"{step.bound}, largest block {step.largest}" for step in steps],
        hovertemplate="%{customdata}<extra></extra>",
        marker={"size": 12, "color": [GREY if step.bound.value is None else ACCENT for step in steps], "opacity": 1},
        line={"color": ACCENT, "width": 2},
    )
    ends = [*heights, low, high]
    figure.update_yaxes(range=[min(ends) - 0.22 * spread, max(ends) + 0.22 * spread], zeroline=False)
    if any(step.bound.value is None for step in steps):
        ticks = _round_numbers(low - 0.22 * spread, high + 0.22 * spread) if values else []
        figure.update_yaxes(
            tickvals=[lane, *ticks], ticktext=["none", *(f"{tick:.8g}".replace("-", "−") for tick in ticks)]
        )
    marks: list[int] = []
    for count in sorted(entries):
        marks += [count] if not marks or math.log10(count / marks[-1]) > 0.16 * (right - left) else []
    figure.update_xaxes(type="log", range=[left, right], tickvals=marks, tickformat=",", tickangle=0)
    return framed(figure, height, "cost: entries in all blocks", "bound").update_layout(showlegend=bool(point))


def _labels(places: list[tuple[float, float]]) -> list[str]:
    """The number of each stage. Neighbours whose numbers would overlap share one label."""
    labels, first = [""] * len(places), 0
    for number, (x, y) in enumerate(places):
        is_near = abs(x - places[first][0]) < 0.08 and abs(y - places[first][1]) < 0.15
        first = first if is_near else number
        labels[first] += f", {number}" if labels[first] else str(number)
    return labels


def _round_numbers(low: float, high: float) -> list[float]:
    power = 10 ** math.floor(math.log10((high - low) / 2))
    unit = next(power * factor for factor in (1, 2, 5, 10) if (high - low) / (power * factor) <= 4)
    return [unit * count for count in range(math.ceil(low / unit), math.floor(high / unit) + 1)]
