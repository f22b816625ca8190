"""Plots the Newton polytope, its half, and monomials as lattice points, in one to three chosen variables.

`axes` are the numbers of those variables. A monomial's coordinates are its exponents in them.
"""

from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
from scipy.spatial import ConvexHull

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import monomial_label
from explorer.algebra.problem import Problem
from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GOLD, GREY
from explorer.relaxation.results.bound import Floats

_MOST_LABELS, _HIGHEST_LABELLED_EXPONENT = 12, 12
"""In a flat chart, the monomials of a series are named beside their points if both are within these limits."""
_LOW_CHART = 200
"""The height in pixels of the chart for one variable, which is a line."""


def _projected(monomials: Collection[Monomial], axes: Sequence[int]) -> set[Monomial]:
    """Returns the monomials with every variable dropped that is not among the axes."""
    return {tuple(v for v in monomial if v in axes) for monomial in monomials}


def _coordinates(monomials: Sequence[Monomial], axes: Sequence[int]) -> Floats:
    """Returns one row of exponents for each monomial. With one axis, a column of zeros puts them on a line."""
    points = np.array([[m.count(v) for v in axes] for m in monomials], dtype=float).reshape(-1, len(axes))
    if len(axes) == 1:
        return np.column_stack([points, np.zeros(len(points))])
    return points


def hull_edges(points: Floats) -> list[tuple[int, int]]:
    """Returns the edges of the points' convex hull, each as the positions of its two ends in `points`.

    The hull may have any lower dimension: a polygon, whose edges come in order, a segment, or a point with no edge.
    """
    _, sizes, directions = np.linalg.svd(points - points[0], full_matrices=False)
    flat = (points - points[0]) @ directions[sizes > 1e-9].T
    if flat.shape[1] == 0:
        return []
    if flat.shape[1] == 1:
        return [(int(flat.argmin()), int(flat.argmax()))]
    hull = ConvexHull(flat)
    if flat.shape[1] == 2:
        return list(zip(hull.vertices.tolist(), np.roll(hull.vertices, -1).tolist(), strict=True))
    # Qhull cuts facets into triangles: a true edge lies in two different planes.
    planes: dict[tuple[int, int], set[tuple[float, ...]]] = {}
    for triangle, plane in zip(hull.simplices.tolist(), hull.equations.round(8).tolist(), strict=True):
        for a, b in combinations(sorted(triangle), 2):
            planes.setdefault((a, b), set()).add(tuple(plane))
    return [edge for edge, around in planes.items() if len(around) > 1]


def polytope_chart(
    problem: Problem, axes: Sequence[int], basis: Collection[Monomial], others: Collection[Monomial], height: int = 420
) -> go.Figure:
    """Returns a chart of the polytope, its half, the problem's terms and the basis. With three axes it is a 3D chart.

    Those of the monomials in `others` that are not in the basis are marked as left out.
    """
    figure, is_solid = go.Figure(), len(axes) == 3
    terms = sorted(_projected(problem.support, axes))
    corners = _coordinates(terms, axes)
    outline = _outline(corners, is_solid)
    scatter = go.Scatter3d if is_solid else go.Scatter

    def add(points: Floats, **attributes: object) -> None:
        columns = dict(zip("xyz", (list(column) for column in points.T), strict=False))
        figure.add_trace(scatter(**columns, **attributes))

    for name, factor, colour, dash in (("Newton polytope", 1, GREY, "dash"), ("its half", 0.5, ACCENT, "solid")):
        fill = {}
        if factor < 1 and not is_solid:
            fill = {"fill": "toself", "fillcolor": "rgba(43, 140, 196, 0.13)"}
        line = {"color": colour, "width": 3, "dash": dash}
        add(factor * outline, mode="lines", name=name, line=line, hoverinfo="skip", **fill)

    used = _projected(basis, axes)
    left_out = _projected(others, axes) - used

    def text_beside(series: str, monomial: Monomial) -> str:
        """Returns a point's label, or "" for a term that another series names at the same point."""
        if series == "terms" and (monomial in used or monomial in left_out):
            return ""
        return f" {monomial_label(monomial, problem.variables)}"

    for name, monomials, colour, symbol, size, border in (
        ("terms", terms, GOLD, "diamond-open", 17, 2),
        ("left out", sorted(left_out), GREY, "x", 9, 0),
        ("basis", sorted(used), ACCENT, "circle", 10, 0),
    ):
        mode = "markers"
        marker = {"color": colour, "symbol": symbol, "size": size, "line": {"width": border, "color": colour}}
        if is_solid:
            marker["size"] = size / 2.5
        elif len(monomials) <= _MOST_LABELS and corners.max() <= _HIGHEST_LABELLED_EXPONENT:
            mode = "markers+text"
        add(
            _coordinates(monomials, axes),
            name=name,
            mode=mode,
            text=[text_beside(name, monomial) for monomial in monomials],
            hovertext=[monomial_label(monomial, problem.variables) for monomial in monomials],
            hoverinfo="text",
            textposition="top right",
            marker=marker,
        )
    titles = [f"exponent of {monomial_label((v,), problem.variables)}" for v in axes]
    tick = max(1, int(corners.max()) // 10)
    if is_solid:
        scene = {f"{axis}axis": {"title": title, "dtick": tick} for axis, title in zip("xyz", titles, strict=True)}
        return framed(figure, height).update_layout(
            scene={**scene, "camera": {"eye": {"x": 1.7, "y": -1.3, "z": 0.8}, "center": {"z": -0.25}}},
            dragmode="turntable",
        )
    figure.update_xaxes(dtick=tick, showgrid=True, range=[-0.5, corners[:, 0].max() + 1])
    figure.update_yaxes(dtick=tick, visible=len(axes) == 2, range=[-0.5, corners[:, 1].max() + 0.8])
    if len(axes) != 2:
        height = _LOW_CHART
    return framed(figure, height, *titles)


def _outline(points: Floats, is_solid: bool) -> Floats:
    """Returns one path along all edges of the points' hull. In 3D, a row of NaN lifts the pen after each edge."""
    dimension, path = points.shape[1], []
    for a, b in hull_edges(points):
        path += [points[a], points[b]]
        if is_solid:
            path.append(np.full(dimension, np.nan))
    return np.array(path).reshape(-1, dimension)
