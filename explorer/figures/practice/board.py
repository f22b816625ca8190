"""What the canvas gets of a task. It is made from the given edges alone, so nothing in it can show the answer."""

from functools import lru_cache
from typing import Any

from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.picture import Picture
from explorer.figures.canvas.scene import scene_of
from explorer.figures.practice.tasks import WORDING, Task
from explorer.sparsity.graph import Origin

_ORIGINS = {"edges": Origin.TERM, "chords": Origin.CHORD, "cliques": Origin.TERM, "support": Origin.SUPPORT}
_layout = lru_cache(maxsize=64)(layout)


def board_of(task: Task) -> dict[str, Any]:
    """The `Board` of assets/canvas/practice_types.d.ts. Its nodes stand where the Graphs page has them."""
    scene, nodes = scene_of(task.hierarchy, 0), range(len(task.graph.nodes))
    picture = Picture.of(task.hierarchy, 0, Part("", "", nodes), "monomials")
    if len(picture.places) < len(nodes):
        # In an opened part, no node goes into the counter of those without an edge.
        picture = Picture.of(task.hierarchy, 0, Part("all", "", nodes), "monomials")
    instruction = WORDING[task.kind].instruction
    if task.graph.binary and task.kind in ("edges", "support"):
        instruction += f" Products are reduced by {task.graph.binary.rules}."
    return {
        "name": task.name,
        "kind": task.kind,
        "instruction": instruction,
        "terms": task.terms if task.kind == "edges" else [],
        "labels": scene["labels"],
        "signs": scene["signs"],
        "style": scene["style"],
        "given": [(edge.u, edge.v, int(edge.origin)) for edge in task.given],
        "origin": int(_ORIGINS[task.kind]),
        "picture": picture.data(_layout(picture.outline)) | {"room": 0},
    }
