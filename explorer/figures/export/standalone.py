"""The canvas as one HTML file that works offline, with the server's answers included."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from html import escape
from itertools import chain, islice
from typing import Any

from explorer.figures.canvas.bundle import canvas_file, canvas_script, vis_network
from explorer.figures.canvas.guide import guide_of
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.layout.frames import SIZES, USUAL, Frame, Outline, layout
from explorer.figures.canvas.parts import PAGE, Part, part_of
from explorer.figures.canvas.picture import Picture, levels_for, sheet_of
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.places import LEVELS, atlas_of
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
"""Each part or region takes a pass over the graph. This many nodes and edges are visited for all of them."""
_MOST_PARTS, _MOST_EDGES, _MOST_CHAINS = 300, 6_000, 300
_ROOM_FOR_STEPS = 12_000
"""Each step's answers take a pass over the graph. They are included for this many nodes and edges in all."""
_MOST_PRODUCTS, _PRODUCTS_OF_FURTHER_GRAPH = 30, 3
_MOST_CLIQUES, _ROOM_FOR_CLIQUES = 40, 20_000
"""Further graphs are included while they have no more nodes and edges than this, in all."""
_SHARE_OF_FURTHER_GRAPH = 0.02
"""Of the parts and the answers that the first graph may have."""


def _regions(hierarchy: Hierarchy, graph: int, step: int) -> Iterator[tuple[str, str]]:
    """What can be selected and opened, as pairs of keys, the most useful first."""
    sequence, k = hierarchy.graphs[graph], hierarchy.k_at(step)
    atlas = atlas_of(sequence)
    places = []
    if kind_of(hierarchy) == "terms":
        places = Picture.of(hierarchy, graph, part_of(hierarchy, graph), "map").places
    places.sort(key=lambda place: -len(place.members))
    links = dict.fromkeys(tuple(sorted(atlas.disc_of[end] for end in ends)) for ends in sequence.edges)
    orders = sorted(range(1, hierarchy.last_k + 1), key=lambda other: other != k)
    kinds: list[Iterator[tuple[str, str]]] = [
        ((f"g:{m[0]}", f"g:{m[0]}:0") if copies > 1 else (f"d:{m[0]}",) * 2 for m, copies in places),
        (("", f"p:{number}") for number in range(min(MOST_COMPONENTS, len(atlas.components)))),
        ((f"l:{u}:{v}",) * 2 for u, v in links if u != v),
        ((f"c:{j}:{number}",) * 2 for j in orders for number in range(len(sequence.tree(j).cliques))),
    ]
    if kind_of(hierarchy) != "terms":
        kinds = kinds[1::2]  # Only term graphs have discs and links.
    for number, level in enumerate(LEVELS):
        pages = range(-(-len(atlas_of(guide_of(hierarchy, graph)).unlinked(level)) // PAGE))
        kinds.append(iter([(f"u:{number}", f"u:{number}:{page}") for page in pages]))
    while batch := [keys for kind in kinds for keys in islice(kind, 5)]:
        yield from batch


def _answered_steps(drawing: Drawing, share: float) -> list[int]:
    """The steps that get answers: all, or in a large graph the exported one, the last and the first few."""
    sequence = drawing.hierarchy.graphs[drawing.graph]
    room = max(2, int(share * _ROOM_FOR_STEPS) // (len(sequence.nodes) + len(sequence.edges)))
    wanted = dict.fromkeys([drawing.step, drawing.hierarchy.last_step, *range(drawing.hierarchy.last_step)])
    return sorted(islice(wanted, room))


def _notes_by_step(drawing: Drawing, key: str, steps: Sequence[int], brief: bool) -> list[dict[str, Any]]:
    """The inspector's different answers for one selection, each with the steps at which it holds."""
    notes: list[dict[str, Any]] = []
    for step in steps:
        note = inspect(drawing.hierarchy, drawing.graph, step, key, brief)
        if notes and notes[-1]["note"] == note:
            notes[-1]["steps"].append(step)
        elif note:
            notes.append({"note": note, "steps": [step]})
    return notes


def _included(drawing: Drawing, share: float = 1.0) -> dict[str, Any]:
    hierarchy, graph = drawing.hierarchy, drawing.graph
    sequence = hierarchy.graphs[graph]
    most = int(share * _WORK) // (len(sequence.nodes) + len(sequence.edges))
    regions = list(islice(_regions(hierarchy, graph, drawing.step), most))

    @cache
    def frames(outline: Outline, is_main: bool) -> tuple[Frame, ...]:
        return layout(outline, SIZES if is_main else [USUAL])

    def sheet(part: Part) -> dict[str, Any]:
        is_main = part.key in ("", drawing.part.key)
        levels = LEVELS if is_main and kind_of(hierarchy) == "terms" else LEVELS[:1]
        pictures = [Picture.of(hierarchy, graph, part, level, drawing.pairing) for level in levels]
        own = [frames(picture.outline, is_main and share == 1) for picture in pictures]
        return sheet_of(pictures, own, levels_for(hierarchy, graph, part))

    opened = dict.fromkeys(["", drawing.part.key, *(key for _, key in regions[: int(share * _MOST_PARTS)])])
    products = _MOST_PRODUCTS if share == 1 else _PRODUCTS_OF_FURTHER_GRAPH
    selections = chain(
        (key for key, _ in regions if key),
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
    """The variable graph, and the moment graphs of its cliques from the largest on, as far as there is room."""
    whole, pinned = _undrawn(drawing.hierarchy), _undrawn(drawing.pairing.pinned) if drawing.pairing else None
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


def _undrawn(hierarchy: Hierarchy) -> Hierarchy:
    return (isinstance(hierarchy, VariableSubject) and hierarchy.following) or hierarchy


def _compact(answer: object) -> dict[str, Any]:
    """Without the fields that say nothing, which would be half of the file."""
    return {name: value for name, value in vars(answer).items() if value is not None and value != []}


def standalone_html(drawing: Drawing) -> str:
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
