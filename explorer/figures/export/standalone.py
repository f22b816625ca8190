"""The canvas's code, and one self-contained HTML file made of it."""

import json
import re
from dataclasses import asdict
from functools import cache
from html import escape
from importlib.util import find_spec
from pathlib import Path

from explorer.algebra.printing import polynomial_label
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.scene import graph_title, part_data, scene_of
from explorer.figures.export.drawings import Drawing
from explorer.resources import ASSETS

_MODULES = ("scene", "graph", "matrix", "inspector", "explorer")


@cache
def canvas_file(name: str) -> str:
    return (ASSETS / "canvas" / name).read_text("utf-8")


def canvas_script() -> str:
    """The modules share one scope, since neither a component nor a single file can import them."""
    return "\n".join(canvas_file(f"{module}.js") for module in _MODULES)


@cache
def vis_network() -> str:
    """The build of vis-network inside pyvis. Importing pyvis would load IPython, and its own page needs a CDN."""
    spec = find_spec("pyvis")
    assert spec and spec.origin
    library = Path(spec.origin).parent / "templates" / "lib" / "vis-9.1.2" / "vis-network.min.js"
    return re.sub(r"//# sourceMappingURL=\S+", "", library.read_text("utf-8"))


def standalone_html(drawing: Drawing) -> str:
    hierarchy, graph, problem = drawing.hierarchy, drawing.graph, drawing.hierarchy.problem
    scene = scene_of(hierarchy, graph)
    keys = [f"n:{node}" for node in drawing.part.positions] + [f"t:{number}" for number in range(len(scene["terms"]))]
    keys += [f"e:{u}:{v}" for u, v in hierarchy.graphs[graph].edges if drawing.part.shows(u, v)]
    notes = {key: inspect(hierarchy, graph, hierarchy.last_step, key) for key in keys}
    data = {
        "scene": scene,
        "part": part_data(drawing.part),
        "step": drawing.step,
        "notes": {key: asdict(note) for key, note in notes.items() if note},
    }
    title = f"{problem.sense.capitalize()}imize {polynomial_label(problem.objective, problem.variables, 12)}"
    fields = {
        "TITLE": escape(title + (f" · {graph_title(hierarchy, graph)}" if problem.constraints else "")),
        "STYLE": canvas_file("canvas.css"),
        "MARKUP": canvas_file("canvas.html"),
        "LIBRARY": vis_network(),
        "SCRIPT": canvas_script(),
        "DATA": json.dumps(data).replace("<", "\\u003c"),
    }
    return re.sub(r"@@(\w+)@@", lambda match: fields[match[1]], canvas_file("standalone.html"))
