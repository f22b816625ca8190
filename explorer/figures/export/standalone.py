"""The canvas as one HTML file that works offline, with the server's answers included."""

import json
import re
from collections.abc import Iterator
from functools import cache
from html import escape
from itertools import chain, islice
from typing import Any

from explorer.algebra.printing import polynomial_label
from explorer.figures.canvas.bundle import canvas_file, canvas_script, vis_network
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.layout.frames import SIZES, USUAL, Frame, Outline, layout
from explorer.figures.canvas.parts import Part, part_of
from explorer.figures.canvas.picture import Picture, sheet_of
from explorer.figures.canvas.places import LEVELS, atlas_of
from explorer.figures.canvas.scene import MOST_COMPONENTS, graph_title, scene_of, sources_of, terms_of
from explorer.figures.canvas.subjects import kind_of
from explorer.figures.export.drawings import Drawing
from explorer.sparsity.hierarchy import Hierarchy

_WORK = 4_000_000
"""Each part or region takes a pass over the graph. This many nodes and edges are visited for all of them."""
_MOST_PARTS, _MOST_EDGES, _MOST_CHAINS = 300, 6_000, 300


def _regions(hierarchy: Hierarchy, graph: int, step: int) -> Iterator[tuple[str, str]]:
    """What can be selected and opened, as pairs of keys, the most useful first."""
    sequence, k = hierarchy.graphs[graph], hierarchy.k_at(step)
    atlas = atlas_of(sequence)
    places = sorted(atlas.places(range(len(sequence.nodes)), "map"), key=lambda place: -len(place.members))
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
    while batch := [keys for kind in kinds for keys in islice(kind, 5)]:
        yield from batch


def _included(drawing: Drawing) -> dict[str, Any]:
    hierarchy, graph = drawing.hierarchy, drawing.graph
    sequence = hierarchy.graphs[graph]
    most = _WORK // (len(sequence.nodes) + len(sequence.edges))
    regions = list(islice(_regions(hierarchy, graph, drawing.step), most))

    @cache
    def frames(outline: Outline, is_main: bool) -> tuple[Frame, ...]:
        return layout(outline, SIZES if is_main else [USUAL])

    def sheet(part: Part) -> dict[str, Any]:
        is_main = part.key in ("", drawing.part.key)
        levels = LEVELS if is_main and kind_of(hierarchy) == "terms" else LEVELS[:1]
        pictures = [Picture.of(hierarchy, graph, part, level) for level in levels]
        return sheet_of(part, pictures, [frames(picture.outline, is_main) for picture in pictures])

    opened = dict.fromkeys(["", drawing.part.key, *(key for _, key in regions[:_MOST_PARTS])])
    selections = chain(
        (key for key, _ in regions if key),
        (f"t:{number}" for number in range(len(terms_of(hierarchy, graph)))),
        (f"s:{number}" for number in sources_of(hierarchy, graph)[:most]),
        (f"n:{node}" for node in range(min(most, len(sequence.nodes)))),
        (f"e:{u}:{v}" for u, v in islice(reversed(list(sequence.edges)), _MOST_EDGES)),
    )
    brief = len(sequence.edges) > _MOST_CHAINS
    notes = {key: inspect(hierarchy, graph, hierarchy.last_step, key, brief) for key in selections}
    select = drawing.select if notes.get(drawing.select) else ""
    return {
        "scene": scene_of(hierarchy, graph),
        "view": {"step": drawing.step, "select": select, "focus": drawing.part.key, "level": drawing.level},
        "sheets": {key: sheet(part_of(hierarchy, graph, key)) for key in opened},
        "notes": {key: note for key, note in notes.items() if note},
    }


def standalone_html(drawing: Drawing) -> str:
    hierarchy, problem = drawing.hierarchy, drawing.hierarchy.problem
    title = f"{problem.sense.capitalize()}imize {polynomial_label(problem.objective, problem.variables, 8)}"
    included = json.dumps(_included(drawing), default=vars, separators=(",", ":"), ensure_ascii=False)
    fields = {
        "TITLE": escape(
            title
            + (f" · {graph_title(hierarchy, drawing.graph)}" if problem.constraints or hierarchy.cover.graph else "")
        ),
        "STYLE": canvas_file("canvas.css"),
        "MARKUP": canvas_file("canvas.html"),
        "LIBRARY": vis_network(),
        "SCRIPT": canvas_script("standalone.js"),
        "DATA": included.replace("<", "\\u003c"),
    }
    return re.sub(r"@@(\w+)@@", lambda match: fields[match[1]], canvas_file("standalone.html"))
