"""Builds the board of a practice task: what the browser needs to draw it.

The board has only the edges that the student is given, so nothing that the browser draws can show the answer.
"""

from functools import lru_cache
from typing import Any

from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.picture import Picture
from explorer.figures.canvas.scene import scene_of
from explorer.figures.practice.tasks import WORDING, Task
from explorer.sparsity.graph import Origin

_ORIGINS = {"edges": Origin.TERM, "chords": Origin.CHORD, "cliques": Origin.TERM, "support": Origin.SUPPORT}
"""For each kind of task, the origin whose line style the student's own edges get."""
_layout = lru_cache(maxsize=64)(layout)


def board_of(task: Task) -> dict[str, Any]:
    """Returns the `Board` of assets/canvas/practice_types.d.ts. Its nodes stand where the Graphs page has them."""
    scene, nodes = scene_of(task.hierarchy, 0), range(len(task.graph.nodes))
    picture = Picture.of(task.hierarchy, 0, Part("", "", nodes), "monomials")
    if len(picture.places) < len(nodes):
        # Nodes without an edge were replaced by a counter. A part with a key of its own shows every node.
        picture = Picture.of(task.hierarchy, 0, Part("all", "", nodes), "monomials")
    instruction = WORDING[task.kind].instruction
    if task.graph.binary and task.kind in ("edges", "support"):
        instruction += f" Products are reduced by {task.graph.binary.rules}."
    terms = task.terms if task.kind == "edges" else []
    return {
        "name": task.name,
        "kind": task.kind,
        "instruction": instruction,
        "terms": terms,
        "labels": scene["labels"],
        "signs": scene["signs"],
        "style": scene["style"],
        "given": [(edge.u, edge.v, int(edge.origin)) for edge in task.given],
        "origin": int(_ORIGINS[task.kind]),
        "picture": picture.data(_layout(picture.outline)) | {"room": 0},
    }
