"""The large JSON texts that the graph canvas draws from. Each is cached under a name that identifies it.

The scene is one graph with all its steps. A picture is the part of a graph that is in view, at one level of detail.
The sheet holds those pictures with the positions of their nodes.
"""

import json
from typing import Any

from explorer.caching import bounded_cache
from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.picture import Picture, levels_for, sheet_of
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.scene import scene_json
from explorer.figures.canvas.subjects import position_of
from explorer.sparsity.hierarchy import Hierarchy
from explorer.web.jobs.job import Call
from explorer.web.jobs.layouts import Layouts, lay_out
from explorer.web.state.model import Slot, Work
from explorer.web.state.needs import need
from explorer.web.state.view import View
from explorer.web.views.progress import show_progress

_LARGEST_INSTANT_LAYOUT = 45
"""Pictures with no more nodes and links than this, in all, are laid out in the web process."""


def _compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


@bounded_cache(megabytes=16, key=lambda name, *_: name)
def cached_scene(_name: str, hierarchy: Hierarchy, graph: int) -> str:
    return scene_json(hierarchy, graph)


@bounded_cache(megabytes=16, key=lambda name, *_: name)
def pin_json(_name: str, pairing: Pairing) -> str:
    """Returns the pinned graph, matched with the current one, as JSON."""
    return _compact_json(pairing.data())


@bounded_cache(megabytes=32, key=lambda name, *_: name)
def pictures_in_view(_name: str, hierarchy: Hierarchy, view: View, pairing: Pairing | None) -> list[Picture]:
    """Returns the view's part of its graph, at each level of detail that the browser may choose."""
    graph = position_of(view.graph)
    part = part_of(hierarchy, graph, view.focus)
    levels = levels_for(hierarchy, graph, part, view.level)
    return [Picture.of(hierarchy, graph, part, level, pairing) for level in levels]


@bounded_cache(megabytes=16, key=lambda name, *_: name)
def _laid_out_json(_name: str, pictures: list[Picture], frames: Any) -> str:
    return _compact_json(sheet_of(pictures, frames, [picture.level for picture in pictures]))


_instant_layout = bounded_cache(megabytes=2)(layout)
"""It is cached by outline, since a new coefficient makes a new problem with the same graph."""


def sheet_json(name: str, pictures: list[Picture], known: Layouts) -> str:
    """Returns the sheet of these pictures, or "" while a worker is still laying them out.

    No worker is asked if the layouts are `known` or the pictures are small. If its job fails, the error is drawn.
    """
    outlines = tuple(picture.outline for picture in pictures)
    if outlines in known:
        return _laid_out_json(name, pictures, known[outlines])
    if sum(len(outline.widths) + len(outline.links) for outline in outlines) <= _LARGEST_INSTANT_LAYOUT:
        return _laid_out_json(name, pictures, list(map(_instant_layout, outlines)))
    job = need(Slot(Work.LAY_OUT), Call(lay_out, (outlines,), is_urgent=True), wait=1.0)
    if job.stage == "failed":
        show_progress(job, "Laying out")
    if job.value is None:
        return ""
    return _laid_out_json(name, pictures, job.value)
