"""A part of a graph at one level: its marks, their labels, and what their layout depends on."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from explorer.algebra.printing import counted, monomial_label
from explorer.figures.canvas.guide import guide_of
from explorer.figures.canvas.layout.frames import Frame, Outline
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.places import Level, NodeGroup, atlas_of, twin_groups
from explorer.figures.canvas.subjects import kind_of
from explorer.figures.style import NODE_HEIGHT, node_width
from explorer.sparsity.graph import GraphSequence, Origin, Pair, pair
from explorer.sparsity.hierarchy import Hierarchy

_MOST_NAMED = 6
_MOST_LABELS = 300
"""No pane is large enough to label more monomials than this."""
_MOST_TYPES_PER_MONOMIAL = 0.75
"""With more, the map would be the same picture under other names."""


@dataclass(frozen=True)
class Picture:
    part: Part
    level: Level
    places: list[NodeGroup]
    unlinked: list[int]
    """The nodes that the counter stands for. Every other node of the part is in exactly one place."""
    labels: list[str]
    outline: Outline
    caption: str

    @classmethod
    def of(cls, hierarchy: Hierarchy, graph: int, part: Part, level: Level, pairing: Pairing | None = None) -> Picture:
        """With a `pairing` it is the picture of both graphs, in their common numbering."""
        guide = pairing.guide if pairing else guide_of(hierarchy, graph)
        pairs = pairing.pairs if pairing else hierarchy.graphs[graph].edges
        names = pairing.names if pairing else hierarchy.problem.variables
        atlas, is_model = atlas_of(guide), kind_of(hierarchy) == "variables"
        nodes = part.nodes if part.key else range(len(guide.nodes))
        kinds = {kind_of(hierarchy), kind_of(pairing.pinned if pairing else hierarchy)}
        aside, unlinked = set[int](), []
        if not part.key and "dense" not in kinds:
            aside = set(atlas.unlinked(level))
            unlinked = atlas.unlinked(level, {end for ends in pairs for end in ends}) if aside else []

        if not is_model:
            places = atlas.places([node for node in nodes if node not in aside], level)
        elif part.key:
            places = [NodeGroup([node]) for node in nodes]
        else:
            places = [NodeGroup(group) for group in twin_groups(guide) if group[0] not in aside]
        links = _model_links(guide, places) if is_model else _links(guide, places)
        settled = len(places)
        places += atlas.places(sorted(aside.difference(unlinked)), level)

        def name(node: int) -> str:
            return monomial_label(guide.nodes[node], names)

        labels = [_label([name(node) for node in place.members[:3]], place, is_model) for place in places]
        outline = Outline(
            tuple(map(node_width, labels)),
            tuple(max(1, len(members) // copies) for members, copies in places) if level == "map" else (),
            links,
            frozenset(number for number, place in enumerate(places[:settled]) if place.copies > 1),
            is_model,
            has_counter=bool(aside),
            latecomers=_neighbours(pairs, places, settled),
        )
        return cls(part, level, places, unlinked, labels, outline, _caption(hierarchy, graph, part, level, places))

    @property
    def room(self) -> float:
        """The area that its monomials need to be read, in squares of the font size. Edges take most of it."""
        linked = {end for link in self.outline.links for end in link[:2]}
        boxes = sum(w * (4.4 if node in linked else 1.6) for node, w in enumerate(self.outline.settled.widths))
        return NODE_HEIGHT * boxes + len(self.outline.links)

    def data(self, frames: Sequence[Frame]) -> dict[str, Any]:
        return {
            "level": self.level,
            "members": [place.members for place in self.places],
            "copies": [place.copies for place in self.places],
            "unlinked": self.unlinked,
            "labels": self.labels,
            "caption": self.caption,
            "room": round(self.room),
            "frames": [vars(frame) for frame in frames],
        }


def _homes(places: Sequence[NodeGroup]) -> dict[int, int]:
    return {node: number for number, place in enumerate(places) for node in place.members}


def _links(guide: GraphSequence, places: Sequence[NodeGroup]) -> tuple[tuple[int, int, int], ...]:
    home, steps = _homes(places), dict[Pair, int]()
    for (u, v), edge in guide.edges.items():
        if u in home and v in home and (a := home[u]) != (b := home[v]):
            steps.setdefault((a, b) if a < b else (b, a), edge.step)
    return tuple((a, b, step) for (a, b), step in steps.items())


def _model_links(guide: GraphSequence, places: Sequence[NodeGroup]) -> tuple[tuple[int, int, int], ...]:
    """Chords do not shape the picture of the variables, since they are not the model's."""
    home, kinds = _homes(places), dict[Pair, int]()
    for edge in guide.edges_at(0):
        if edge.u in home and edge.v in home and home[edge.u] != home[edge.v]:
            kinds.setdefault(pair(home[edge.u], home[edge.v]), int(edge.origin == Origin.SHARED))
    return tuple((a, b, kind) for (a, b), kind in kinds.items())


def _neighbours(pairs: Collection[Pair], places: Sequence[NodeGroup], first: int) -> tuple[tuple[int, ...], ...]:
    """Of each place from the `first` on, among those before it."""
    if first == len(places):
        return ()
    home = _homes(places)
    around: list[set[int]] = [set() for _ in places]
    for u, v in pairs:
        a, b = pair(home[u], home[v])
        if a != b:
            around[b].add(a)
    return tuple(tuple(sorted(neighbours)) for neighbours in around[first:])


def _label(names: Sequence[str], place: NodeGroup, is_model: bool) -> str:
    """A disc is named by the start of a list, so that the monomial 1 is not taken for a count."""
    if is_model:
        return ", ".join(names)
    if place.copies > 1:
        return f"{place.copies:,} like {names[0]}"
    if len(names) == 1:
        return names[0]
    shown = names[: 2 if names[0] == "1" else 1]
    return ", ".join([*shown, "…"] if len(shown) < len(names) else shown)


def _caption(hierarchy: Hierarchy, graph: int, part: Part, level: Level, places: Sequence[NodeGroup]) -> str:
    sequence, is_model = hierarchy.graphs[graph], kind_of(hierarchy) == "variables"
    total = counted(len(sequence.nodes), "variable" if is_model else "monomial")
    if part.key:
        caption = f"{part.title}: {len(part.nodes):,} of {total}"
    elif is_model:
        caption = f"The model's {total}"
    elif hierarchy.cover.graph:
        caption = f"Clique {hierarchy.clique_of(graph) + 1}, on {_variables(hierarchy, graph)}: {total}"
    else:
        caption = f"All {total}" if len(sequence.nodes) > 1 else total
    if is_model and any(len(place.members) > 1 for place in places):
        return f"{caption}. Those with the same neighbours share a node"
    if any(place.copies > 1 for place in places):
        return f"{caption}{', by sign type' if level == 'map' else ''}. Alike ones are stacked"
    if level == "map":
        return f"{caption}, as {counted(len({atlas_of(sequence).disc_of[node] for node in part.nodes}), 'sign type')}"
    return caption


def _variables(hierarchy: Hierarchy, graph: int) -> str:
    clique = hierarchy.variable_cliques[hierarchy.clique_of(graph)]
    if len(clique) > _MOST_NAMED:
        return counted(len(clique), "variable")
    return ", ".join(monomial_label((variable,), hierarchy.problem.variables) for variable in clique)


def levels_for(hierarchy: Hierarchy, graph: int, part: Part, chosen: str = "") -> tuple[Level, ...]:
    """Those that the canvas may show. Only it knows whether the monomials fit its pane.

    Unasked, the map is among them only where it simplifies: where sign types are far fewer than monomials, or where
    there are too many monomials to draw.
    """
    if kind_of(hierarchy) != "terms":
        return ("monomials",)
    if chosen == "map":
        return ("map",)
    if chosen == "monomials" or part.key:
        return ("monomials",)
    atlas, total = atlas_of(guide_of(hierarchy, graph)), len(part.nodes)
    types = len(set(atlas.disc_of))
    if total - len(atlas.unlinked("monomials")) > _MOST_LABELS and types < total:
        return ("map",)
    return ("monomials", "map") if types <= _MOST_TYPES_PER_MONOMIAL * total else ("monomials",)


def sheet_of(pictures: Sequence[Picture], frames: Sequence[Sequence[Frame]], usual: Sequence[Level]) -> dict[str, Any]:
    """What the canvas gets for one part. `usual` are the levels to choose from unasked."""
    part = pictures[0].part
    return {
        "focus": part.key,
        "previous": part.previous,
        "following": part.following,
        "usual": usual[0] if len(usual) == 1 else "",
        "pictures": {picture.level: picture.data(own) for picture, own in zip(pictures, frames, strict=True)},
    }
