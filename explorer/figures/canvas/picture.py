"""A part of a graph at one level: its marks, their labels, and what their layout depends on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from explorer.algebra.printing import counted, monomial_label
from explorer.figures.canvas.layout.frames import Frame, Outline
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.places import Level, Place, atlas_of
from explorer.figures.style import NODE_HEIGHT, node_width
from explorer.sparsity.hierarchy import Hierarchy

_MOST_LABELS = 300
"""No pane is large enough to label more monomials than this."""


@dataclass(frozen=True)
class Picture:
    part: Part
    level: Level
    places: list[Place]
    labels: list[str]
    outline: Outline
    caption: str

    @classmethod
    def of(cls, hierarchy: Hierarchy, graph: int, part: Part, level: Level) -> Picture:
        sequence = hierarchy.graphs[graph]
        places = atlas_of(sequence).places(part.nodes, level)
        home = {node: number for number, place in enumerate(places) for node in place.members}
        steps: dict[tuple[int, int], int] = {}
        for (u, v), edge in sequence.edges.items():
            if u in home and v in home and (a := home[u]) != (b := home[v]):
                steps.setdefault((a, b) if a < b else (b, a), edge.step)
        labels = [
            monomial_label(sequence.nodes[members[0]], hierarchy.problem.variables)
            + (f" ×{copies:,}" if copies > 1 else "")
            for members, copies in places
        ]
        outline = Outline(
            tuple(map(node_width, labels)),
            tuple(max(1, len(members) // copies) for members, copies in places) if level == "map" else (),
            tuple((a, b, step) for (a, b), step in steps.items()),
            frozenset(number for number, place in enumerate(places) if place.copies > 1),
        )
        total = len(sequence.nodes)
        caption = f"{part.title}: {len(home):,} of " if part.key else "All " * (total > 1)
        caption += counted(total, "monomial")
        if level == "map":
            caption += f", as {counted(sum(place.copies for place in places), 'sign type')}"
        return cls(part, level, places, labels, outline, caption)

    @property
    def room(self) -> float:
        """The area that its monomials need to be read, in squares of the font size. Edges take most of it."""
        linked = {end for link in self.outline.links for end in link[:2]}
        boxes = sum(w * (4.4 if node in linked else 1.6) for node, w in enumerate(self.outline.widths))
        return NODE_HEIGHT * boxes + len(self.outline.links)

    def data(self, frames: Sequence[Frame]) -> dict[str, Any]:
        return {
            "level": self.level,
            "members": [place.members for place in self.places],
            "copies": [place.copies for place in self.places],
            "labels": self.labels,
            "caption": self.caption,
            "room": round(self.room),
            "frames": [vars(frame) for frame in frames],
        }


def levels_for(part: Part, chosen: str) -> tuple[Level, ...]:
    """Those that the canvas may show. Only it knows whether the monomials fit its pane."""
    if chosen == "map":
        return ("map",)
    if chosen == "monomials" or part.key:
        return ("monomials",)
    return ("monomials", "map") if len(part.nodes) <= _MOST_LABELS else ("map",)


def sheet_of(part: Part, pictures: Sequence[Picture], frames: Sequence[Sequence[Frame]]) -> dict[str, Any]:
    """What the canvas gets for one part."""
    return {
        "focus": part.key,
        "previous": part.previous,
        "following": part.following,
        "pictures": {picture.level: picture.data(own) for picture, own in zip(pictures, frames, strict=True)},
    }
