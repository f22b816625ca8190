"""The display list of assets/canvas/shapes.js, as Python values. Lengths are pixels, and y grows downwards."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal


@dataclass(frozen=True)
class Paint:
    colour: str
    opacity: float
    width: float
    dashes: Sequence[float]
    has_flat_ends: bool


@dataclass(frozen=True, kw_only=True)
class Tagged:
    """What a shape stands for. This changes nothing in the picture."""

    role: str = ""
    """Shapes of one role are painted alike, such as `odd chord`."""
    place: int | None = None
    """The node of its group that it belongs to."""
    name: str = ""
    """Only on the one box that is that node: its label."""
    ends: Sequence[int] = ()
    """The places that a line joins."""
    bend: float = 0
    """If that line is a parabola, how far its middle lies to the left of the straight way."""
    share: float | None = None
    """For a dot on the line before it, how far along it is."""


@dataclass(frozen=True)
class Path(Tagged):
    """Closed if it is filled."""

    points: Sequence[Sequence[float]]
    stroke: Paint
    fill: Paint | None


@dataclass(frozen=True)
class Box(Tagged):
    """Given by its centre."""

    x: float
    y: float
    width: float
    height: float
    fill: Paint | None
    stroke: Paint | None
    is_round: bool


@dataclass(frozen=True)
class Text(Tagged):
    x: float
    y: float
    text: str
    size: float
    colour: str
    anchor: Literal["start", "middle", "end"]
    halo: str
    """A colour, against the lines that pass under the text."""
    is_formula: bool
    is_vertical: bool
    is_bold: bool


@dataclass(frozen=True)
class Group:
    """Moved by (x, y). A file is never zoomed, so nothing in it needs cutting off."""

    x: float
    y: float
    shapes: Sequence[Shape]


Shape = Path | Box | Text | Group
_KINDS: dict[str, type[Path | Box | Text]] = {"path": Path, "box": Box, "text": Text}


@dataclass(frozen=True)
class Still:
    title: str
    width: float
    height: float
    shapes: Sequence[Shape]


def read_still(page: Mapping[str, Any], title: str) -> Still:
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
    return {_snake_case(name): value for name, value in data.items() if name != "kind"}


@cache
def _snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", r"_\g<0>", name).lower()
