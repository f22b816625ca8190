"""A part of a graph at one level: its marks, their labels, and what their layout depends on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from explorer.algebra.printing import counted, monomial_label
from explorer.figures.canvas.layout.frames import Frame, Outline
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.places import Level, Place, atlas_of, twin_groups
from explorer.figures.canvas.subjects import kind_of
from explorer.figures.style import NODE_HEIGHT, node_width
from explorer.sparsity.graph import Origin, pair
from explorer.sparsity.hierarchy import Hierarchy

_MOST_NAMED = 6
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
        if kind_of(hierarchy) == "variables":
            return cls._of_variables(hierarchy, part)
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
        if hierarchy.cover.graph and not part.key:
            caption = f"Clique {hierarchy.clique_of(graph) + 1}, on {_variables(hierarchy, graph)}: "
            caption += counted(total, "monomial")
        if level == "map":
            caption += f", as {counted(sum(place.copies for place in places), 'sign type')}"
        return cls(part, level, places, labels, outline, caption)

    @classmethod
    def _of_variables(cls, hierarchy: Hierarchy, part: Part) -> Picture:
        """Nothing is stacked, at any size. Chords do not shape the picture, since they are not the model's."""
        sequence, names = hierarchy.graphs[0], hierarchy.problem.variables
        groups = [[node] for node in part.nodes] if part.key else twin_groups(sequence)
        home = {node: number for number, group in enumerate(groups) for node in group}
        labels = [", ".join(monomial_label((node,), names) for node in group) for group in groups]
        kinds: dict[tuple[int, int], int] = {}
        for edge in sequence.edges_at(0):
            if edge.u in home and edge.v in home and home[edge.u] != home[edge.v]:
                kinds.setdefault(pair(home[edge.u], home[edge.v]), int(edge.origin == Origin.SHARED))
        links = tuple((a, b, kind) for (a, b), kind in kinds.items())
        outline = Outline(tuple(map(node_width, labels)), (), links, is_model=True)
        total = counted(len(names), "variable")
        caption = f"{part.title}: {len(home):,} of {total}" if part.key else f"The model's {total}"
        if len(groups) < len(home):
            caption += ". Those with the same neighbours share a node"
        return cls(part, "monomials", list(map(Place, groups)), labels, outline, caption)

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


def _variables(hierarchy: Hierarchy, graph: int) -> str:
    clique = hierarchy.variable_cliques[hierarchy.clique_of(graph)]
    if len(clique) > _MOST_NAMED:
        return counted(len(clique), "variable")
    return ", ".join(monomial_label((variable,), hierarchy.problem.variables) for variable in clique)


def levels_for(hierarchy: Hierarchy, part: Part, chosen: str) -> tuple[Level, ...]:
    """Those that the canvas may show. Only it knows whether the monomials fit its pane."""
    if kind_of(hierarchy) != "terms":
        return ("monomials",)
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
