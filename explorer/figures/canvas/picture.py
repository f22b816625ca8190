"""Decides what is drawn for a graph or an opened part of it: the marks, their labels, and the input of their layout.

A picture has one of two levels. At `monomials` each mark is a monomial. At `map` each is a disc, which holds the
monomials of one sign type: those with the same exponents modulo 2. At either level, many alike marks can be stacked as
one. A place is one drawn mark with the nodes that it stands for, and a link is an edge between two places.

Positions come from the guide, the same graph under the default options, so that they do not change with the options.
One counter stands for the nodes without an edge. A model's picture is that of the graph of its variables.
"""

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
"""A caption names the variables of a clique up to this many, and counts them otherwise."""
_LINKED_ROOM, _UNLINKED_ROOM = 4.4, 1.6
"""The area that a label needs in order to be read, as a multiple of its own, with edges round it and without."""
_MOST_LABELS = 300
"""No pane is large enough to label more monomials than this."""
_MOST_TYPES_PER_MONOMIAL = 0.75
"""With more sign types for each monomial than this, the map would be nearly the same picture under other names."""


@dataclass(frozen=True)
class Picture:
    """The marks of one part of a graph at one level. `labels` and `outline` follow the order of `places`."""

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
        """Returns the picture of a part of one graph.

        With a `pairing` it is the picture of that graph and the pinned one together, in their common numbering.
        """
        pairs: Collection[Pair]
        if pairing:
            guide, pairs, names = pairing.guide, pairing.pairs, pairing.names
            kinds = {kind_of(hierarchy), kind_of(pairing.pinned)}
        else:
            guide, pairs, names = guide_of(hierarchy, graph), hierarchy.graphs[graph].edges, hierarchy.problem.variables
            kinds = {kind_of(hierarchy)}
        atlas, is_model = atlas_of(guide), kind_of(hierarchy) == "variables"
        nodes = part.nodes if part.key else range(len(guide.nodes))
        # The nodes that have no edge in the guide are set aside. Those that have none in the drawn graph either go
        # into the counter. The others are latecomers, and get the last places.
        aside, unlinked = set[int](), []
        if not part.key and "dense" not in kinds:
            aside = set(atlas.unlinked(level))
        if aside:
            unlinked = atlas.unlinked(level, {end for ends in pairs for end in ends})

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
        areas: tuple[int, ...] = ()
        if level == "map":
            areas = tuple(max(1, len(members) // copies) for members, copies in places)
        outline = Outline(
            tuple(map(node_width, labels)),
            areas,
            links,
            frozenset(number for number, place in enumerate(places[:settled]) if place.copies > 1),
            is_model,
            has_counter=bool(aside),
            latecomers=_neighbours(pairs, places, settled),
        )
        return cls(part, level, places, unlinked, labels, outline, _caption(hierarchy, graph, part, level, places))

    @property
    def room(self) -> float:
        """The area that the picture needs to be readable, in squares of the font size. Edges take most of it."""
        linked = {end for link in self.outline.links for end in link[:2]}
        needs = []
        for place, width in enumerate(self.outline.settled.widths):
            multiple = _LINKED_ROOM if place in linked else _UNLINKED_ROOM
            needs.append(width * multiple)
        return NODE_HEIGHT * sum(needs) + len(self.outline.links)

    def data(self, frames: Sequence[Frame]) -> dict[str, Any]:
        """Returns the picture with its layouts, as the plain values that the browser gets."""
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
    """Returns, for each node, the number of the place that holds it."""
    return {node: number for number, place in enumerate(places) for node in place.members}


def _links(guide: GraphSequence, places: Sequence[NodeGroup]) -> tuple[tuple[int, int, int], ...]:
    """Returns each pair of places that an edge joins, with the first step at which one does."""
    home, steps = _homes(places), dict[Pair, int]()
    for (u, v), edge in guide.edges.items():
        if u in home and v in home and (a := home[u]) != (b := home[v]):
            steps.setdefault(pair(a, b), edge.step)
    return tuple((a, b, step) for (a, b), step in steps.items())


def _model_links(guide: GraphSequence, places: Sequence[NodeGroup]) -> tuple[tuple[int, int, int], ...]:
    """Returns each pair of joined places in a variable graph, with 1 if only a constraint joins them, and else 0.

    Chords are left out. They are not the model's own, and so should not shape its picture.
    """
    home, kinds = _homes(places), dict[Pair, int]()
    for edge in guide.edges_at(0):
        if edge.u in home and edge.v in home and home[edge.u] != home[edge.v]:
            kinds.setdefault(pair(home[edge.u], home[edge.v]), int(edge.origin == Origin.SHARED))
    return tuple((a, b, kind) for (a, b), kind in kinds.items())


def _neighbours(pairs: Collection[Pair], places: Sequence[NodeGroup], first: int) -> tuple[tuple[int, ...], ...]:
    """Returns, for each place from number `first` on, the places before it that one of the pairs joins it to."""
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
    """Returns the label of a place, from the names of its first three nodes.

    A disc is named by the start of a list. After the monomial 1 a second is named, so that 1 is not taken for a count.
    """
    if is_model:
        return ", ".join(names)
    if place.copies > 1:
        return f"{place.copies:,} like {names[0]}"
    if len(names) == 1:
        return names[0]
    shown = [names[0]]
    if names[0] == "1":
        shown.append(names[1])
    if len(shown) < len(names):
        shown.append("…")
    return ", ".join(shown)


def _caption(hierarchy: Hierarchy, graph: int, part: Part, level: Level, places: Sequence[NodeGroup]) -> str:
    """Returns the line that says which nodes the picture shows, and how they are grouped."""
    sequence, is_model = hierarchy.graphs[graph], kind_of(hierarchy) == "variables"
    noun = "variable" if is_model else "monomial"
    total = counted(len(sequence.nodes), noun)
    if part.key:
        caption = f"{part.title}: {len(part.nodes):,} of {total}"
    elif is_model:
        caption = f"The model's {total}"
    elif hierarchy.cover.graph:
        caption = f"Clique {hierarchy.clique_of(graph) + 1}, on {_variables(hierarchy, graph)}: {total}"
    elif len(sequence.nodes) > 1:
        caption = f"All {total}"
    else:
        caption = total
    if is_model and any(len(place.members) > 1 for place in places):
        return f"{caption}. Those with the same neighbours share a node"
    if any(place.copies > 1 for place in places):
        if level == "map":
            caption += ", by sign type"
        return f"{caption}. Alike ones are stacked"
    if level == "map":
        return f"{caption}, as {counted(len({atlas_of(sequence).disc_of[node] for node in part.nodes}), 'sign type')}"
    return caption


def _variables(hierarchy: Hierarchy, graph: int) -> str:
    """Returns the names of the variables in the graph's clique of variables, or their number if they are many."""
    clique = hierarchy.variable_cliques[hierarchy.clique_of(graph)]
    if len(clique) > _MOST_NAMED:
        return counted(len(clique), "variable")
    return ", ".join(monomial_label((variable,), hierarchy.problem.variables) for variable in clique)


def levels_for(hierarchy: Hierarchy, graph: int, part: Part, chosen: str = "") -> tuple[Level, ...]:
    """Returns the levels at which a part may be shown. `chosen` is the level that the user asked for, if any.

    Where there are two the browser picks, since only it knows whether the monomials fit its pane. Unless it was chosen,
    the map is offered only where it simplifies: where sign types are far fewer than monomials, or where there are too
    many monomials to draw.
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
    if types <= _MOST_TYPES_PER_MONOMIAL * total:
        return ("monomials", "map")
    return ("monomials",)


def sheet_of(pictures: Sequence[Picture], frames: Sequence[Sequence[Frame]], usual: Sequence[Level]) -> dict[str, Any]:
    """Returns the sheet of one part: its picture at each level with that picture's layouts, as the browser gets them.

    `usual` are the levels that may be shown when the user has chosen none. If there are two, the browser picks.
    """
    part = pictures[0].part
    only_level = usual[0] if len(usual) == 1 else ""
    return {
        "focus": part.key,
        "previous": part.previous,
        "following": part.following,
        "usual": only_level,
        "pictures": {picture.level: picture.data(own) for picture, own in zip(pictures, frames, strict=True)},
    }
