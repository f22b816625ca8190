"""The Newton polytope, its half and the lattice points, in up to three chosen variables."""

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


def _projected(monomials: Collection[Monomial], axes: Sequence[int]) -> set[Monomial]:
    return {tuple(v for v in monomial if v in axes) for monomial in monomials}


def _coordinates(monomials: Sequence[Monomial], axes: Sequence[int]) -> Floats:
    """At least two columns, so that one variable is drawn on a line."""
    points = np.array([[m.count(v) for v in axes] for m in monomials], dtype=float).reshape(-1, len(axes))
    return np.column_stack([points, np.zeros(len(points))]) if len(axes) == 1 else points


def hull_edges(points: Floats) -> list[tuple[int, int]]:
    """The edges of the convex hull, also where it is flat, a segment or a point. A polygon's come in order."""
    _, sizes, directions = np.linalg.svd(points - points[0], full_matrices=False)
    flat = (points - points[0]) @ directions[sizes > 1e-9].T
    if flat.shape[1] < 2:
        return [(int(flat.argmin()), int(flat.argmax()))] if flat.shape[1] else []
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
    """`others` are lattice points that are not in the basis in use."""
    figure, solid = go.Figure(), len(axes) == 3
    terms = sorted(_projected(problem.support, axes))
    corners = _coordinates(terms, axes)
    edges = hull_edges(corners)

    def add(points: Floats, **attributes: object) -> None:
        columns = dict(zip("xyz", (list(column) for column in points.T), strict=False))
        figure.add_trace((go.Scatter3d if solid else go.Scatter)(**columns, **attributes))

    for name, factor, colour, dash in (("Newton polytope", 1, GREY, "dash"), ("its half", 0.5, ACCENT, "solid")):
        gap = [np.full(corners.shape[1], np.nan)] if solid else []
        path = np.array([p for a, b in edges for p in (corners[a], corners[b], *gap)]).reshape(-1, corners.shape[1])
        fill = {"fill": "toself", "fillcolor": "rgba(43, 140, 196, 0.13)"} if factor < 1 and not solid else {}
        add(
            factor * path,
            mode="lines",
            name=name,
            line={"color": colour, "width": 3, "dash": dash},
            hoverinfo="skip",
            **fill,
        )
    used = _projected(basis, axes)
    groups = (
        ("terms", terms, GOLD, "diamond-open", 17),
        ("left out", sorted(_projected(others, axes) - used), GREY, "x", 9),
        ("basis", sorted(used), ACCENT, "circle", 10),
    )
    for name, monomials, colour, symbol, size in groups:
        labels = [monomial_label(m, problem.variables) for m in monomials]
        written = len(monomials) <= 12 and corners.max() <= 12 and not solid
        add(
            _coordinates(monomials, axes),
            name=name,
            mode="markers+text" if written else "markers",
            text=[
                "" if name == "terms" and m in {*used, *groups[1][1]} else f" {label}"
                for m, label in zip(monomials, labels, strict=True)
            ],
            hovertext=labels,
            hoverinfo="text",
            textposition="top right",
            marker={
                "color": colour,
                "symbol": symbol,
                "size": size / 2.5 if solid else size,
                "line": {"width": 2 * (name == "terms"), "color": colour},
            },
        )
    titles = [f"exponent of {monomial_label((v,), problem.variables)}" for v in axes]
    tick = max(1, int(corners.max()) // 10)
    if solid:
        scene = {f"{axis}axis": {"title": title, "dtick": tick} for axis, title in zip("xyz", titles, strict=True)}
        return framed(figure, height).update_layout(
            scene={**scene, "camera": {"eye": {"x": 1.7, "y": -1.3, "z": 0.8}, "center": {"z": -0.25}}},
            dragmode="turntable",
        )
    figure.update_xaxes(dtick=tick, showgrid=True, range=[-0.5, corners[:, 0].max() + 1])
    figure.update_yaxes(dtick=tick, visible=len(axes) == 2, range=[-0.5, corners[:, 1].max() + 0.8])
    return framed(figure, height if len(axes) == 2 else 200, *titles)
