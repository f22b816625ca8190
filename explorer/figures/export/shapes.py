"""The display list of assets/canvas/shapes.js as Python values: the paths, boxes and texts that make up a figure.

The SVG and TikZ writers read these. Lengths are in pixels, and y grows downwards.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal


@dataclass(frozen=True)
class Paint:
    """How a shape is filled or outlined. `width`, `dashes` and `has_flat_ends` matter only for an outline."""

    colour: str
    opacity: float
    width: float
    dashes: Sequence[float]
    has_flat_ends: bool


@dataclass(frozen=True, kw_only=True)
class Tagged:
    """The tags that say what a shape stands for. They change nothing in the picture, and give TikZ its names."""

    role: str = ""
    """Shapes of one role are painted alike, such as `odd chord`."""
    place: int | None = None
    """The number of the drawn node that the shape belongs to, within its group."""
    name: str = ""
    """The node's label, on the one box that is the node itself, and "" on all its other shapes."""
    ends: Sequence[int] = ()
    """For a line, the numbers of the two drawn nodes that it joins."""
    bend: float = 0
    """If that line is a parabola, how far its middle lies to the left of the straight way."""
    share: float | None = None
    """For a dot on the line that comes just before it in the list: how far along that line it is, from 0 to 1."""


@dataclass(frozen=True)
class Path(Tagged):
    """A line through the points. It is closed if it has a fill."""

    points: Sequence[Sequence[float]]
    stroke: Paint
    fill: Paint | None


@dataclass(frozen=True)
class Box(Tagged):
    """A rectangle with its centre at (x, y). A round one has half circles for its ends."""

    x: float
    y: float
    width: float
    height: float
    fill: Paint | None
    stroke: Paint | None
    is_round: bool


@dataclass(frozen=True)
class Text(Tagged):
    """One line of text. Its middle is at the height y, and `anchor` says which of its points is at x."""

    x: float
    y: float
    text: str
    size: float
    colour: str
    anchor: Literal["start", "middle", "end"]
    halo: str
    """The colour of a rim that keeps the text readable over lines, or "" for none."""
    is_formula: bool
    is_vertical: bool
    is_bold: bool


@dataclass(frozen=True)
class Group:
    """Shapes that are all moved by (x, y). A file is never zoomed, so unlike on the screen they are not clipped."""

    x: float
    y: float
    shapes: Sequence[Shape]


Shape = Path | Box | Text | Group
_KINDS: dict[str, type[Path | Box | Text]] = {"path": Path, "box": Box, "text": Text}


@dataclass(frozen=True)
class Still:
    """A whole figure. Its shapes are in the order in which they are painted."""

    title: str
    width: float
    height: float
    shapes: Sequence[Shape]


def read_still(page: Mapping[str, Any], title: str) -> Still:
    """Returns the figure for a page of shapes, as the JavaScript gives it in JSON."""
    return Still(title, page["width"], page["height"], list(map(_read_shape, page["shapes"])))


def _read_shape(data: Mapping[str, Any]) -> Shape:
    if data["kind"] == "group":
        return Group(data["x"], data["y"], list(map(_read_shape, data["shapes"])))
    fields = _fields(data)
    for name in ("fill", "stroke"):
        if fields.get(name):
            fields[name] = Paint(**_fields(fields[name]))
    return _KINDS[data["kind"]](**fields)


def _fields(data: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the fields of a JavaScript object under their Python names, without its `kind`."""
    return {_snake_case(name): value for name, value in data.items() if name != "kind"}


@cache
def _snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", r"_\g<0>", name).lower()
