"""No edge passes through a node or a label that is not its end, on the screen or in a file."""

import json
import subprocess
import sys
from pathlib import Path

from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.picture import Picture
from explorer.figures.export.files import Subject
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

CONTROLS = """N = 20
minimize sum(p[k]^2 + v[k]^2 + u[k]^2 for k in 0:N-1)
subject to
  p[k+1] = p[k] + v[k]/10 for k in 0:N-1
  v[k+1] = v[k] + ((1 - p[k]^2)*v[k] - p[k] + u[k])/10 for k in 0:N-1
"""


def with_all_frames(hierarchy, graph):
    drawing = Subject(hierarchy, graph, 0).drawing
    data = drawing.data()
    for level, sent in data["sheet"]["pictures"].items():
        picture = Picture.of(drawing.hierarchy, drawing.graph, drawing.part, level)
        sent["frames"] = [vars(frame) for frame in layout(picture.outline)]
    return data


def test_no_edge_passes_through_a_foreign_node_in_any_example_at_any_step(program):
    drawings = {}
    for name, example in examples().items():
        hierarchy = build(
            parse(example.text), Options(order=example.order, basis=example.basis, sparsity=example.sparsity)
        )
        localizing = [1] if hierarchy.problem.inequalities else []
        for graph in [0, "variables", *localizing]:
            drawings[f"{name}, graph {graph}"] = with_all_frames(hierarchy, graph)
    drawings["added edge"] = with_all_frames(build(parse(examples()["opening"].text), Options(edits=("x,y",))), 0)
    drawings["controls"] = with_all_frames(build(parse(CONTROLS), Options(sparsity="variables")), "variables")
    script = Path(__file__).parents[1] / "javascript" / "crossings.js"
    command = [program(str(Path(sys.executable).with_name("node")), "node"), script]
    found = json.loads(
        subprocess.run(command, input=json.dumps(drawings).encode(), capture_output=True, check=True).stdout
    )
    assert {name: one["crossings"] for name, one in found.items()} == {name: [] for name in drawings}
    assert found["added edge"]["bent"] > 0
    assert found["controls"]["bent"] >= 20
