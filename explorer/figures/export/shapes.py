"""The shapes that a still figure is made of. Lengths are pixels, and y grows downwards."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Point = tuple[float, float]
INK, PAPER, GRID = "#1F2430", "#FFFFFF", "#E1E5EB"


class Paint(NamedTuple):
    colour: str
    opacity: float = 1.0
    width: float = 1.2
    dashes: tuple[float, ...] = ()
    """In units of the width."""

    @property
    def dash_lengths(self) -> list[float]:
        return [length * max(2, min(self.width, 2 + self.width / 2)) for length in self.dashes]


@dataclass(frozen=True)
class Path:
    """Closed if it is filled."""

    points: Sequence[Point]
    stroke: Paint
    fill: Paint | None = None


@dataclass(frozen=True)
class Box:
    """Given by its centre."""

    x: float
    y: float
    width: float
    height: float
    fill: Paint | None = None
    stroke: Paint | None = None
    is_round: bool = False

    def overlaps(self, other: "Box") -> bool:
        across, down = 2 * abs(self.x - other.x), 2 * abs(self.y - other.y)
        return across < self.width + other.width and down < self.height + other.height


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    size: float = 13
    anchor: Literal["start", "middle", "end"] = "start"
    is_formula: bool = False
    is_vertical: bool = False
    has_halo: bool = False
    """Against the lines that pass under it."""


Shape = Path | Box | Text


@dataclass(frozen=True)
class Still:
    width: float
    height: float
    shapes: Sequence[Shape]
