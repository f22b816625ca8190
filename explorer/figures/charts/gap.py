"""The chart of the gap: each relaxation's bound against its largest block, with the value of the best point.

A mark is one relaxation, and a height is a value on the axis of bounds. The parts of the gap, such as the one that is
lost to missing edges, are coloured bands. A way is a further series of relaxations, such as the rounds of Refine.
"""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from explorer.figures.charts.basic import framed
from explorer.figures.gap import Gap, Height, Mark
from explorer.figures.style import ACCENT, CONFLICT, GOLD, GREY

_PART_COLOURS = {"edges": CONFLICT, "order": GOLD, "unknown": GREY}
# The next three are shares of the distance from the lowest value to the highest.
_LANE = 0.36
"""How far beyond the weakest bound the relaxations without a value stand."""
_MARGIN = 0.2
"""The room above and below everything that is drawn."""
_LINE = 0.14
"""About the height of a line of text."""
_LABEL_WIDTH = 0.13
"""About the width of a mark's label, as a share of the horizontal axis."""
_LABEL_SHIFT = 19
"""How far a label stands above or below its mark, in pixels."""
_MOST_NAMES = 3


def gap_chart(gap: Gap, height: int = 270) -> go.Figure:
    """Returns the chart of a gap. A mark is filled if its bound is proved, and hollow otherwise."""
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
    """Works out where the marks stand, and which of them have room for a label or a tick."""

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
        weakest = self._low if gap.sign > 0 else self._high
        self._lane = weakest - gap.sign * _LANE * self.spread
        # The horizontal axis is logarithmic. It has more room on the right, where the bands are named.
        costs = [math.log10(mark.largest) for mark in self._marks]
        self._width = max(max(costs) - min(costs), 0.3)
        self._left, self._right = min(costs) - 0.2 * self._width, min(costs) + 1.45 * self._width

    def _y(self, mark: Mark) -> float:
        """Returns the mark's bound, or for one without a value, the height of the lane beyond the weakest bound."""
        if mark.value is None:
            return self._lane
        return mark.value

    def trace(self, name: str, marks: Sequence[Mark], colour: str, symbol: str, size: int) -> dict[str, Any]:
        """Returns one Plotly series of these marks. A line joins them once all are solved."""
        symbols = []
        for mark in marks:
            if mark.bound is not None and mark.bound.proved is not None:
                symbols.append(symbol)
            else:
                symbols.append(f"{symbol}-open")
        mode = "markers"
        if all(mark.bound for mark in marks):
            mode = "lines+markers"
        notes = [f"{mark.label}: {mark.bound or 'not solved'}, largest block {mark.largest:,}" for mark in marks]
        return {
            "type": "scatter",
            "name": name,
            "x": [mark.largest for mark in marks],
            "y": [self._y(mark) for mark in marks],
            "mode": mode,
            "line": {"color": colour, "width": 2.5},
            "marker": {"color": colour, "size": size, "symbol": symbols, "line": {"width": 2, "color": colour}},
            "hovertext": notes,
            "hoverinfo": "text",
        }

    def labels(self) -> list[dict[str, Any]]:
        """Returns the annotations that name the marks. Close marks share one, and a way names only its last."""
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
            if len(names) > _MOST_NAMES:
                names = [names[0], "…", names[-1]]
            text = ", ".join(names)
            # A label stands on the side of its mark that faces away from the middle of the chart.
            is_strong = gap.sign * (self._y(group[0]) - (self._low + self._high) / 2) >= -_LINE * self.spread
            shift = _LABEL_SHIFT * gap.sign
            if not is_strong:
                shift = -shift
            labels.append({"x": math.log10(group[0].largest), "y": self._y(group[0]), "yshift": shift, "text": text})
        return labels

    def _are_near(self, a: Mark, b: Mark) -> bool:
        """Whether the labels of two marks would overlap."""
        across = abs(math.log10(a.largest / b.largest)) / (self._right - self._left)
        return across < _LABEL_WIDTH and abs(self._y(a) - self._y(b)) < _LINE * self.spread

    def axes(self) -> dict[str, Any]:
        """Returns Plotly's settings for both axes. The ticks are the marks' own values, as far as they have room."""
        ticks: dict[float, str] = {}
        for height in self._heights:
            if all(abs(height.value - other) > 0.7 * _LINE * self.spread for other in ticks):
                ticks[height.value] = height.digits
        if valueless := [mark for mark in self._marks if mark.value is None]:
            ticks[self._lane] = "not solved"
            if any(mark.bound for mark in valueless):
                ticks[self._lane] = "none"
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
