"""The picture of the gap: each relaxation's bound against its cost, under the dense bound and the best point."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from explorer.figures.charts.basic import framed
from explorer.figures.gap import Gap, Height, Mark
from explorer.figures.style import ACCENT, CONFLICT, GOLD, GREY

_PART_COLOURS = {"edges": CONFLICT, "order": GOLD, "unknown": GREY}
# Heights are shares of the range of values, from the lowest at 0 to the highest at 1.
_LANE = 0.36
"""How far beyond the weakest bound the relaxations without a value stand."""
_MARGIN = 0.2
_LINE = 0.14
"""About the height of a line of text."""
_LABEL_WIDTH = 0.13
"""As a share of the axis of costs."""


def gap_chart(gap: Gap, height: int = 270) -> go.Figure:
    """A hollow mark is a bound that is not proved, or not there."""
    frame = _Frame(gap)
    traces, shapes, notes = [], [], []
    for part in gap.parts:
        if part.is_empty:
            continue
        low, high = sorted((part.start.value, part.end.value))
        band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high, "layer": "below"}
        shapes.append(band | {"fillcolor": _PART_COLOURS[part.cause], "opacity": 0.2, "line": {"width": 0}})
        if high - low > _LINE * frame.spread:
            notes.append({"xref": "paper", "x": 0.98, "y": (low + high) / 2, "xanchor": "right", "text": part.name})
    if gap.point:
        line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": gap.point.value, "y1": gap.point.value}
        shapes.append(line | {"line": {"color": GREY, "width": 2, "dash": "dot"}, "layer": "below"})
        side = "bottom" if gap.sign > 0 else "top"
        notes.append({"xref": "paper", "x": 1, "y": gap.point.value, "xanchor": "right", "yanchor": side})
        notes[-1]["text"] = "best point"
    if gap.dense:
        traces.append(frame.trace("dense", [gap.dense], GOLD, "diamond", 16))
    traces.append(frame.trace("sparse orders", gap.hierarchy, ACCENT, "circle", 14))
    if gap.way:
        traces.append(frame.trace(gap.way_name, gap.way, CONFLICT, "circle", 9))
    annotations = [note | {"showarrow": False, "font": {"size": 14}} for note in [*notes, *frame.labels()]]
    layout = {"shapes": shapes, "annotations": annotations, "showlegend": False, **frame.axes()}
    figure = framed(go.Figure(traces, layout), height, "cost: the largest block", "bound")
    figure.layout.margin.t = 10
    return figure


class _Frame:
    """Where the marks stand, and which of them have room for a label or a tick."""

    def __init__(self, gap: Gap) -> None:
        self._gap = gap
        self._marks = [*filter(None, [gap.dense]), *gap.hierarchy, *gap.way]
        # The ends of the gap come first, since a later tick gives way to an earlier one.
        ends = [end for part in gap.parts for end in (part.end, part.start)]
        self._heights = [*filter(None, [gap.point, *ends, *(Height.of(mark.bound) for mark in self._marks)])]
        values = [height.value for height in self._heights]
        self._low, self._high = min(values, default=0.0), max(values, default=0.0)
        self.spread = self._high - self._low
        # Differences within the errors must not fill the axis and look like a gap.
        if self.spread <= 2 * max((height.error for height in self._heights), default=0.0):
            self.spread = max(abs(self._high), 1.0)
        self._lane = (self._low if gap.sign > 0 else self._high) - gap.sign * _LANE * self.spread
        costs = [math.log10(mark.largest) for mark in self._marks]
        self._width = max(max(costs) - min(costs), 0.3)
        self._left, self._right = min(costs) - 0.2 * self._width, min(costs) + 1.45 * self._width

    def _y(self, mark: Mark) -> float:
        return self._lane if mark.value is None else mark.value

    def trace(self, name: str, marks: Sequence[Mark], colour: str, symbol: str, size: int) -> dict[str, Any]:
        is_proved = [mark.bound is not None and mark.bound.proved is not None for mark in marks]
        symbols = [symbol if proved else f"{symbol}-open" for proved in is_proved]
        notes = [f"{mark.label}: {mark.bound or 'not solved'}, largest block {mark.largest:,}" for mark in marks]
        return {
            "type": "scatter",
            "name": name,
            "x": [mark.largest for mark in marks],
            "y": [self._y(mark) for mark in marks],
            "mode": "lines+markers" if all(mark.bound for mark in marks) else "markers",
            "line": {"color": colour, "width": 2.5},
            "marker": {"color": colour, "size": size, "symbol": symbols, "line": {"width": 2, "color": colour}},
            "hovertext": notes,
            "hoverinfo": "text",
        }

    def labels(self) -> list[dict[str, Any]]:
        """Marks that are too near for a label each share one. Of a way, only the end is named."""
        gap = self._gap
        groups: list[list[Mark]] = []
        for mark in [*gap.hierarchy, *gap.way[-1:], *filter(None, [gap.dense])]:
            if group := next((group for group in groups if self._are_near(group[0], mark)), None):
                group.append(mark)
            else:
                groups.append([mark])
        labels = []
        for group in groups:
            names = [mark.label for mark in group]
            text = ", ".join(names if len(names) <= 3 else [names[0], "…", names[-1]])
            is_strong = gap.sign * (self._y(group[0]) - (self._low + self._high) / 2) >= -_LINE * self.spread
            shift = 19 * gap.sign * (1 if is_strong else -1)
            labels.append({"x": math.log10(group[0].largest), "y": self._y(group[0]), "yshift": shift, "text": text})
        return labels

    def _are_near(self, a: Mark, b: Mark) -> bool:
        across = abs(math.log10(a.largest / b.largest)) / (self._right - self._left)
        return across < _LABEL_WIDTH and abs(self._y(a) - self._y(b)) < _LINE * self.spread

    def axes(self) -> dict[str, Any]:
        ticks: dict[float, str] = {}
        for height in self._heights:
            if all(abs(height.value - other) > 0.7 * _LINE * self.spread for other in ticks):
                ticks[height.value] = height.digits
        if valueless := [mark for mark in self._marks if mark.value is None]:
            ticks[self._lane] = "none" if any(mark.bound for mark in valueless) else "not solved"
        costs: list[int] = []
        for cost in sorted({mark.largest for mark in self._marks}):
            if not costs or math.log10(cost / costs[-1]) > 0.1 * self._width:
                costs.append(cost)
        ends = [*ticks, *(height.value for height in self._heights)]
        heights = [min(ends) - _MARGIN * self.spread, max(ends) + _MARGIN * self.spread]
        font = {"tickfont": {"size": 14}, "zeroline": False}
        return {
            "xaxis": {"type": "log", "range": [self._left, self._right], "tickvals": costs, "tickformat": ",", **font},
            "yaxis": {"range": heights, "tickvals": list(ticks), "ticktext": list(ticks.values()), **font},
        }
