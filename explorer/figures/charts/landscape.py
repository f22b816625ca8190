"""The objective in one or two variables, with the feasible set, the bound and the best points."""

import numpy as np
import plotly.graph_objects as go

from explorer.algebra.printing import monomial_label
from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GOLD, GREY, PURPLE
from explorer.relaxation.certify.enclosure import enclosure
from explorer.relaxation.local.evaluator import FloatPolynomials
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.report import Report

_MARKER = {"size": 15, "color": PURPLE, "symbol": "star", "line": {"color": "white", "width": 1}}


def _window(report: Report) -> list[tuple[float, float]]:
    """For each variable, the interval that its constraints allow, or else one round the origin and every best point."""
    box = enclosure(report.problem)
    points = [[point.x[name] for point in report.minimizers] for name in report.problem.variables]
    sizes = [max(map(abs, coordinates), default=0.0) for coordinates in points]
    usual, window = max(sizes), []
    for side, size in zip(box, sizes, strict=True):
        reach = 1.6 * (usual if size > usual / 50 else size) if size > 1e-6 else 1.7
        low, high = -reach if side.low is None else float(side.low), reach if side.high is None else float(side.high)
        if side.width is None and low >= high:
            low, high = (low, low + reach) if side.high is None else (high - reach, high)
        pad = 0.075 * (high - low) if high > low else reach
        window.append((low - pad, high + pad))
    return window


def landscape(report: Report, height: int = 380) -> go.Figure:
    problem, points = report.problem, report.minimizers
    n = len(problem.variables)
    axes = [np.linspace(low, high, 400 if n == 1 else 130) for low, high in _window(report)]
    grid = np.array(np.meshgrid(*axes))
    with np.errstate(all="ignore"):
        f = FloatPolynomials.of([problem.objective], n).values(grid)[0]
        constraints = FloatPolynomials.of(problem.constraints[:40], n).values(grid)
    f[~np.isfinite(f)] = np.nan
    slack = constraints[: len(problem.inequalities)].min(axis=0, initial=np.inf)
    names = [monomial_label((v,), problem.variables) for v in range(n)]
    if n == 1:
        figure = _curve(report, axes[0], f, slack)
    else:
        figure = _contours(report, axes, f, slack, constraints[len(problem.inequalities) :])
    if points:
        name = "best point" if len(points) == 1 else f"{len(points)} best points"
        figure.add_scatter(
            x=[point.x[problem.variables[0]] for point in points],
            y=[point.value if n == 1 else point.x[problem.variables[1]] for point in points],
            mode="markers",
            marker=_MARKER,
            name=f"{name}, f = {supported_digits(points[0].value, points[0].error, most=6)}",
            hovertemplate="(%{x:.6g}, %{y:.6g})<extra></extra>",
        )
    return framed(figure, height, names[0], "f" if n == 1 else names[1]).update_layout(showlegend=True)


def _curve(report: Report, x: Floats, f: Floats, slack: Floats) -> go.Figure:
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


def _contours(report: Report, axes: list[Floats], f: Floats, slack: Floats, equalities: Floats) -> go.Figure:
    # Levels by rank: a polynomial's growth would otherwise flatten the valley that matters.
    ranks = np.searchsorted(np.sort(f, axis=None), f) / f.size
    heights = np.sqrt(ranks if report.problem.sense == "min" else 1 - ranks)
    ticks = np.array([0.1, 0.4, 0.7, 0.95])
    values = np.nanquantile(f, ticks**2 if report.problem.sense == "min" else 1 - ticks**2)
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
