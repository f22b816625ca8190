"""Plots an objective in one or two variables, with the feasible set, the bound and the best points.

The slack at a point is the least value of any inequality g there, so the inequalities hold where it is at least 0.
"""

import numpy as np
import plotly.graph_objects as go

from explorer.algebra.printing import monomial_label
from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GOLD, GREY, PURPLE
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.local.evaluator import FloatPolynomials
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.report import BoundsReport

_MARKER = {"size": 15, "color": PURPLE, "symbol": "star", "line": {"color": "white", "width": 1}}
_CURVE_SAMPLES, _CONTOUR_SAMPLES = 400, 130
"""The number of points along each axis, for one variable and for two."""
_MOST_CONSTRAINTS = 40
_ROOM_BEYOND_POINTS, _DEFAULT_REACH = 1.6, 1.7
"""An axis without bounds reaches this multiple of the best points' size, or this far where they are at 0."""
_PADDING = 0.075
"""The share of an interval that is added at each of its ends."""


def _window(report: BoundsReport) -> list[tuple[float, float]]:
    """Returns the interval to plot for each variable.

    It is the one that the constraints allow. An end that they leave open lies beyond the origin and every best point.
    """
    box = enclosure(report.problem)
    points = [[point.x[name] for point in report.minimizers] for name in report.problem.variables]
    sizes = [max(map(abs, coordinates), default=0.0) for coordinates in points]
    window = []
    for side, size in zip(box, sizes, strict=True):
        reach = _reach(size, max(sizes))
        low = -reach if side.low is None else float(side.low)
        high = reach if side.high is None else float(side.high)
        if side.width is None and low >= high:
            # The one bound that the variable has lies beyond the reach, so the interval starts from that bound.
            if side.high is None:
                high = low + reach
            else:
                low = high - reach
        pad = reach
        if high > low:
            pad = _PADDING * (high - low)
        window.append((low - pad, high + pad))
    return window


def _reach(size: float, largest: float) -> float:
    """Returns how far from 0 to plot a variable of this size. It shares the scale of the largest unless far smaller."""
    if size <= 1e-6:
        return _DEFAULT_REACH
    if size > largest / 50:
        return _ROOM_BEYOND_POINTS * largest
    return _ROOM_BEYOND_POINTS * size


def landscape(report: BoundsReport, height: int = 380) -> go.Figure:
    """Returns the objective as a curve for one variable, or a contour map for two, with stars at the best points."""
    problem, points = report.problem, report.minimizers
    n = len(problem.variables)
    samples = _CURVE_SAMPLES if n == 1 else _CONTOUR_SAMPLES
    axes = [np.linspace(low, high, samples) for low, high in _window(report)]
    grid = np.array(np.meshgrid(*axes))
    with np.errstate(all="ignore"):
        f = FloatPolynomials.of([problem.objective], n).values(grid)[0]
        constraints = FloatPolynomials.of(problem.constraints[:_MOST_CONSTRAINTS], n).values(grid)
    f[~np.isfinite(f)] = np.nan
    slack = constraints[: len(problem.inequalities)].min(axis=0, initial=np.inf)
    names = [monomial_label((v,), problem.variables) for v in range(n)]
    if n == 1:
        figure = _curve(report, axes[0], f, slack)
        y_title, point_heights = "f", [point.value for point in points]
    else:
        figure = _contours(report, axes, f, slack, constraints[len(problem.inequalities) :])
        y_title, point_heights = names[1], [point.x[problem.variables[1]] for point in points]
    if points:
        name = "best point"
        if len(points) > 1:
            name = f"{len(points)} best points"
        figure.add_scatter(
            x=[point.x[problem.variables[0]] for point in points],
            y=point_heights,
            mode="markers",
            marker=_MARKER,
            name=f"{name}, f = {supported_digits(points[0].value, points[0].error, most=6)}",
            hovertemplate="(%{x:.6g}, %{y:.6g})<extra></extra>",
        )
    return framed(figure, height, names[0], y_title).update_layout(showlegend=True)


def _curve(report: BoundsReport, x: Floats, f: Floats, slack: Floats) -> go.Figure:
    """Returns the graph of f over x, dotted where x is infeasible, with the best bound as a level line.

    The vertical axis leaves out the worst fifth of the values, which would flatten the rest.
    """
    figure, sign = go.Figure(), report.problem.sign
    feasible = (slack >= 0) & (not report.problem.equalities)
    if not feasible.all():
        figure.add_scatter(x=x, y=f, name="f, infeasible", line={"color": GREY, "dash": "dot"})
    figure.add_scatter(x=x, y=np.where(feasible, f, np.nan), name="f", line={"color": ACCENT, "width": 3})
    levels = list(sign * np.nanpercentile(sign * f, [0, 80]))
    if (bound := report.best_bound) and bound.value is not None:
        figure.add_scatter(
            x=x[[0, -1]], y=[bound.value] * 2, mode="lines", name=f"bound {bound}", line={"color": GOLD, "dash": "dash"}
        )
        levels.append(bound.value)
    pad = 0.1 * (max(levels) - min(levels)) or 1.0
    return figure.update_yaxes(range=[min(levels) - pad, max(levels) + pad])


def _contours(report: BoundsReport, axes: list[Floats], f: Floats, slack: Floats, equalities: Floats) -> go.Figure:
    """Returns the contour map of f, with the infeasible region shaded, and lines for the equalities and the bound."""
    # Levels by rank: a polynomial's growth would otherwise flatten the valley that matters.
    ranks = np.searchsorted(np.sort(f, axis=None), f) / f.size
    ticks = np.array([0.1, 0.4, 0.7, 0.95])
    quantiles = ticks**2
    if report.problem.sense == "max":
        ranks, quantiles = 1 - ranks, 1 - quantiles
    heights, values = np.sqrt(ranks), np.nanquantile(f, quantiles)
    figure = go.Figure(
        go.Contour(
            x=axes[0],
            y=axes[1],
            z=heights,
            customdata=f,
            colorscale=[[0, "#0B4F7C"], [0.5, "#7FBCE0"], [1, "#EEF5FA"]],
            ncontours=14,
            line={"width": 0.4},
            colorbar={
                "tickvals": ticks,
                "ticktext": [f"{value:.3g}" for value in values],
                "title": "f",
                "thickness": 12,
            },
            hovertemplate="f(%{x:.3g}, %{y:.3g}) = %{customdata:.5g}<extra></extra>",
        )
    )

    def outline(z: Floats, name: str, operation: str, fill: str | None) -> None:
        """Draws the curve z = 0, and fills the region in which `z operation 0` fails."""
        contours = {"type": "constraint", "operation": operation, "value": 0}
        figure.add_contour(
            x=axes[0],
            y=axes[1],
            z=z,
            name=name,
            contours=contours,
            fillcolor=fill,
            line={"color": "#222", "width": 2},
            hoverinfo="skip",
        )

    if report.problem.inequalities:
        outline(slack, "infeasible (shaded)", ">=", "rgba(90, 90, 90, 0.55)")
    for number, h in enumerate(equalities, start=1):
        outline(h, f"equality {number}", "=", None)
    if bound := report.best_bound:
        figure.add_scatter(
            x=[None], y=[None], mode="lines", line={"color": GOLD, "dash": "dash"}, name=f"bound {bound}"
        )
        level = {"type": "constraint", "operation": "=", "value": bound.value}
        figure.add_contour(
            x=axes[0],
            y=axes[1],
            z=f,
            contours=level,
            line={"color": GOLD, "dash": "dash", "width": 2},
            showlegend=False,
            hoverinfo="skip",
        )
    return figure
