"""Writes the interactive graph as one HTML file that works offline.

In the app the browser asks the server for two things: a note, which is the inspector's text on a selection, and a
sheet, which is the laid-out picture of an opened part. The file has no server, so it includes as many of both as its
limits allow, each under its key, such as `c:1:0` for a clique. docs/links.md lists the keys.

Besides the exported graph, the file can hold further ones that the user can step into: the graph of the variables, and
the moment graphs of its cliques. `share` is the fraction of the limits that a graph may use.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from html import escape
from itertools import chain, islice
from math import ceil
from typing import Any, NamedTuple

from explorer.figures.canvas.bundle import canvas_file, canvas_script, vis_network
from explorer.figures.canvas.guide import guide_of
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.layout.frames import SIZES, USUAL, Frame, Outline, layout
from explorer.figures.canvas.parts import PAGE, Part, part_of
from explorer.figures.canvas.picture import Picture, levels_for, sheet_of
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.places import LEVELS, NodeGroup, atlas_of
from explorer.figures.canvas.scene import MOST_COMPONENTS, constraints_in_mean, scene_of, sources_of, terms_of
from explorer.figures.canvas.stops import stops_of
from explorer.figures.canvas.subjects import (
    VARIABLES,
    GraphName,
    VariableSubject,
    drawable,
    kind_of,
    name_of,
    position_of,
)
from explorer.figures.canvas.titles import figure_title
from explorer.figures.export.drawings import Drawing
from explorer.sparsity.hierarchy import Hierarchy

_WORK = 4_000_000
"""Each note takes a pass over the graph. The notes of one kind may visit this many nodes and edges in all."""
_MOST_PARTS, _MOST_EDGES = 300, 6_000
"""At most this many parts can be opened, and this many edges have a note."""
_MOST_CHAINS = 300
"""In a graph with more edges, a note gives only an edge's direct causes, and not the whole chain of them."""
_ROOM_FOR_STEPS = 12_000
"""The number of steps that get notes, times the graph's nodes and edges, is at most this. Two steps always do."""
_MOST_PRODUCTS, _PRODUCTS_OF_FURTHER_GRAPH = 30, 3
"""How many of the products of a step's new edges get a note, in the exported graph and in a further one."""
_MOST_CLIQUES, _ROOM_FOR_CLIQUES = 40, 20_000
"""Further graphs are included for at most this many cliques, and with at most this many nodes and edges in all."""
_SHARE_OF_FURTHER_GRAPH = 0.02
_REGIONS_PER_TURN = 5


class _Region(NamedTuple):
    """A set of nodes that can be opened. `select` is the key that selects it, or "", and `open` opens it."""

    select: str
    open: str


def _regions(hierarchy: Hierarchy, graph: int, step: int) -> Iterator[_Region]:
    """Yields the regions of a graph: discs of one sign type, components, links between discs, cliques, unlinked nodes.

    The kinds take turns, and each starts with its most useful regions, so that any first few are a good choice.
    """
    sequence, k = hierarchy.graphs[graph], hierarchy.k_at(step)
    atlas = atlas_of(sequence)
    orders = sorted(range(1, hierarchy.last_k + 1), key=lambda other: other != k)
    clique_keys = (f"c:{order}:{number}" for order in orders for number in range(len(sequence.tree(order).cliques)))
    cliques = (_Region(key, key) for key in clique_keys)
    components = (_Region("", f"p:{number}") for number in range(min(MOST_COMPONENTS, len(atlas.components))))
    kinds: list[Iterator[_Region]] = [components, cliques]
    if kind_of(hierarchy) == "terms":
        # Only the graphs of term sparsity have discs, and links between them.
        places = Picture.of(hierarchy, graph, part_of(hierarchy, graph), "map").places
        discs = map(_disc_region, sorted(places, key=lambda place: -len(place.members)))
        disc_pairs = dict.fromkeys(tuple(sorted(atlas.disc_of[end] for end in ends)) for ends in sequence.edges)
        links = (_Region(f"l:{u}:{v}", f"l:{u}:{v}") for u, v in disc_pairs if u != v)
        kinds = [discs, components, links, cliques]
    for number, level in enumerate(LEVELS):
        pages = ceil(len(atlas_of(guide_of(hierarchy, graph)).unlinked(level)) / PAGE)
        kinds.append(iter([_Region(f"u:{number}", f"u:{number}:{page}") for page in range(pages)]))
    while batch := [region for kind in kinds for region in islice(kind, _REGIONS_PER_TURN)]:
        yield from batch


def _disc_region(place: NodeGroup) -> _Region:
    """Returns the region of a disc, or that of a stack of alike discs, which opens at its first page."""
    node = place.members[0]
    if place.copies > 1:
        return _Region(f"g:{node}", f"g:{node}:0")
    return _Region(f"d:{node}", f"d:{node}")


def _answered_steps(drawing: Drawing, share: float) -> list[int]:
    """Returns the steps that get notes: all, or in a large graph the exported one, the last one and the first few."""
    sequence = drawing.hierarchy.graphs[drawing.graph]
    room = max(2, int(share * _ROOM_FOR_STEPS) // (len(sequence.nodes) + len(sequence.edges)))
    wanted = dict.fromkeys([drawing.step, drawing.hierarchy.last_step, *range(drawing.hierarchy.last_step)])
    return sorted(islice(wanted, room))


def _notes_by_step(drawing: Drawing, key: str, steps: Sequence[int], brief: bool) -> list[dict[str, Any]]:
    """Returns the notes on one selection, each with the run of steps at which it holds."""
    notes: list[dict[str, Any]] = []
    for step in steps:
        note = inspect(drawing.hierarchy, drawing.graph, step, key, brief)
        if notes and notes[-1]["note"] == note:
            notes[-1]["steps"].append(step)
        elif note:
            notes.append({"note": note, "steps": [step]})
    return notes


def _included(drawing: Drawing, share: float = 1.0) -> dict[str, Any]:
    """Returns what the file holds for one graph: its steps, its sheets and notes by key, and the pinned graph."""
    hierarchy, graph = drawing.hierarchy, drawing.graph
    sequence = hierarchy.graphs[graph]
    most = int(share * _WORK) // (len(sequence.nodes) + len(sequence.edges))
    regions = list(islice(_regions(hierarchy, graph, drawing.step), most))

    @cache
    def frames(outline: Outline, has_every_size: bool) -> tuple[Frame, ...]:
        if has_every_size:
            return layout(outline, SIZES)
        return layout(outline, [USUAL])

    def sheet(part: Part) -> dict[str, Any]:
        """Returns a part's sheet. Only the whole graph and the exported part get both levels and every size."""
        is_main = part.key in ("", drawing.part.key)
        levels = LEVELS[:1]
        if is_main and kind_of(hierarchy) == "terms":
            levels = LEVELS
        pictures = [Picture.of(hierarchy, graph, part, level, drawing.pairing) for level in levels]
        own = [frames(picture.outline, is_main and share == 1) for picture in pictures]
        return sheet_of(pictures, own, levels_for(hierarchy, graph, part))

    opened = dict.fromkeys(["", drawing.part.key, *(region.open for region in regions[: int(share * _MOST_PARTS)])])
    products = _MOST_PRODUCTS if share == 1 else _PRODUCTS_OF_FURTHER_GRAPH
    selections = chain(
        (region.select for region in regions if region.select),
        (f"t:{number}" for number in range(len(terms_of(hierarchy, graph)))),
        (f"s:{number}" for number in sources_of(hierarchy, graph)[:most]),
        (constraint["key"] for constraint in constraints_in_mean(hierarchy)[:most]),
        (f"n:{node}" for node in range(min(most, len(sequence.nodes)))),
        (f"e:{u}:{v}" for u, v in islice(reversed(list(sequence.edges)), int(share * _MOST_EDGES))),
        (f"w:{step}:{i}" for step in range(hierarchy.last_step + 1) for i in range(min(most, products))),
    )
    brief = len(sequence.edges) > share * _MOST_CHAINS
    steps = _answered_steps(drawing, share)
    notes = {key: _notes_by_step(drawing, key, steps, brief) for key in selections}
    return {
        "scene": scene_of(hierarchy, graph),
        "sheets": {key: sheet(part_of(hierarchy, graph, key)) for key in opened},
        "notes": {key: note for key, note in notes.items() if note},
        "pin": drawing.pairing and drawing.pairing.data(drawing.outcomes),
    }


def _further_drawings(drawing: Drawing) -> Iterator[Drawing]:
    """Yields the further graphs: that of the variables, and its cliques' moment graphs, largest first, while they fit.

    There are none if the exported graph's steps do not lead to the variable graph.
    """
    whole, pinned = _unwrapped(drawing.hierarchy), None
    if drawing.pairing:
        pinned = _unwrapped(drawing.pairing.pinned)
    own = name_of(drawing.hierarchy, drawing.graph)
    names: list[GraphName] = list(map(whole.moment_graph_of, range(min(_MOST_CLIQUES, len(whole.variable_cliques)))))
    if own != VARIABLES:
        if all(stop.graph != VARIABLES for stop in stops_of(drawing.hierarchy, drawing.graph)):
            return
        names.insert(0, VARIABLES)
    room = _ROOM_FOR_CLIQUES
    for name in names:
        drawn, graph = drawable(whole, name), position_of(name)
        size = len(drawn.graphs[graph].nodes) + len(drawn.graphs[graph].edges)
        if name != own and size <= room:
            room -= size
            pairing = Pairing.of(drawn, graph, pinned)
            yield replace(drawing, hierarchy=drawn, graph=graph, step=0, part=part_of(drawn, graph), pairing=pairing)


def _unwrapped(hierarchy: Hierarchy) -> Hierarchy:
    """Returns the real hierarchy behind one that only wraps the variable graph, and any other as it is."""
    if isinstance(hierarchy, VariableSubject) and hierarchy.following:
        return hierarchy.following
    return hierarchy


def _compact(answer: object) -> dict[str, Any]:
    """Returns a dataclass's fields for JSON, without those that are None or []. They would be half of the file."""
    return {name: value for name, value in vars(answer).items() if value is not None and value != []}


def standalone_html(drawing: Drawing) -> str:
    """Returns the HTML file, which opens at the drawing's view and holds all its scripts, styles and data."""
    own = name_of(drawing.hierarchy, drawing.graph)
    graphs = {own: _included(drawing)}
    for other in _further_drawings(drawing):
        graphs[name_of(other.hierarchy, other.graph)] = _included(other, _SHARE_OF_FURTHER_GRAPH)
    data = {"graphs": graphs, "graph": own, "view": drawing.view(has_note=drawing.select in graphs[own]["notes"])}
    included = json.dumps(data, default=_compact, separators=(",", ":"), ensure_ascii=False)
    fields = {
        "TITLE": escape(figure_title(drawing.hierarchy, drawing.graph)),
        "STYLE": canvas_file("canvas.css"),
        "MARKUP": canvas_file("canvas.html"),
        "LIBRARY": vis_network(),
        "SCRIPT": canvas_script("standalone.js"),
        "DATA": included.replace("<", "\\u003c"),
    }
    return re.sub(r"@@(\w+)@@", lambda match: fields[match[1]], canvas_file("standalone.html"))
