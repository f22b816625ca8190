"""One view of a graph as a still figure. The canvas's own code paints it, in an embedded JavaScript engine."""

import json
from dataclasses import asdict, dataclass

from explorer.figures.canvas.bundle import canvas_script
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.layout.frames import USUAL, layout
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.picture import Picture, levels_for, sheet_of
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.scene import scene_of
from explorer.figures.canvas.titles import figure_title
from explorer.figures.export.shapes import Still, read_still
from explorer.figures.export.svg import svg_text
from explorer.figures.export.tikz import tikz_text
from explorer.figures.style import text_width
from explorer.sparsity.hierarchy import Hierarchy

_CALL = 'JSON.stringify(stillOf(JSON.parse(dukpy.data), (text) => call_python("text_width", text)))'


@dataclass(frozen=True)
class Drawing:
    hierarchy: Hierarchy
    """Ready to draw."""
    graph: int
    step: int
    part: Part
    level: str = ""
    select: str = ""
    sorting: str = ""
    is_tinted: bool = False
    pairing: Pairing | None = None
    outcomes: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    """Of the pinned and of the current relaxation."""

    def view(self, has_note: bool) -> dict[str, object]:
        """As the canvas's code takes it. A selection without a note names nothing, and is left out."""
        return {
            "step": self.step,
            "select": self.select if has_note else "",
            "focus": self.part.key,
            "level": self.level,
            "sorting": self.sorting,
            "isTinted": self.is_tinted,
        }

    def still(self) -> Still:
        hierarchy, graph = self.hierarchy, self.graph
        levels = levels_for(hierarchy, graph, self.part, self.level)
        pictures = [Picture.of(hierarchy, graph, self.part, level, self.pairing) for level in levels]
        note = inspect(hierarchy, graph, self.step, self.select)
        data = {
            "scene": scene_of(hierarchy, graph),
            "sheet": sheet_of(pictures, [layout(picture.outline, [USUAL]) for picture in pictures], levels),
            "view": self.view(has_note=note is not None),
            "note": note and asdict(note),
            "pin": self.pairing and self.pairing.data(self.outcomes),
            "outcomes": self.outcomes[1],
        }
        return read_still(json.loads(_paint(json.dumps(data))), figure_title(hierarchy, graph))


def _paint(data: str) -> str:
    """The user's text reaches the engine only as data."""
    import dukpy

    engine = dukpy.JSInterpreter()
    engine.export_function("text_width", text_width)
    return engine.evaljs(f"{canvas_script('still.js')}\n{_CALL}", data=data)


def svg(drawing: Drawing) -> str:
    return svg_text(drawing.still())


def tikz(drawing: Drawing) -> str:
    return tikz_text(drawing.still())
