"""One view of a graph as a still figure. The canvas's own code paints it, in an embedded JavaScript engine."""

import json
from dataclasses import asdict, dataclass
from typing import Any

from explorer.algebra.errors import InputError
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
from explorer.figures.export.tikz import beamer_text, tikz_text
from explorer.figures.style import text_width
from explorer.sparsity.hierarchy import Hierarchy

_ARGUMENTS = """JSON.parse(dukpy.data), (text) => call_python("text_width", text),
    (slide) => call_python("take", JSON.stringify(slide))"""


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
    dragged: str = ""
    only: str = ""

    def view(self, has_note: bool) -> dict[str, object]:
        """As the canvas's code takes it. A selection without a note names nothing, and is left out."""
        return {
            "step": self.step,
            "select": self.select if has_note else "",
            "focus": self.part.key,
            "level": self.level,
            "sorting": self.sorting,
            "isTinted": self.is_tinted,
            "dragged": self.dragged,
        }

    def still(self) -> Still:
        page, _ = paint("stillOf", self.data())
        return read_still(page, figure_title(self.hierarchy, self.graph))

    def slides(self) -> list[Still]:
        """A figure without captions for each step, with the step's name and counts as its title."""
        frame, slides = paint("paintSlides", self.data())
        stills = []
        for slide in slides:
            groups = [group | {"shapes": own} for group, own in zip(frame["shapes"], slide["panels"], strict=True)]
            stills.append(read_still(frame | {"shapes": groups}, slide["title"]))
        return stills

    def data(self) -> dict[str, object]:
        """What still.js paints from."""
        hierarchy, graph = self.hierarchy, self.graph
        levels = levels_for(hierarchy, graph, self.part, self.level)
        pictures = [Picture.of(hierarchy, graph, self.part, level, self.pairing) for level in levels]
        note = inspect(hierarchy, graph, self.step, self.select)
        return {
            "scene": scene_of(hierarchy, graph),
            "sheet": sheet_of(pictures, [layout(picture.outline, [USUAL]) for picture in pictures], levels),
            "view": self.view(has_note=note is not None),
            "note": note and asdict(note),
            "pin": self.pairing and self.pairing.data(self.outcomes),
            "outcomes": self.outcomes[1],
            "only": self.only,
        }


def paint(function: str, data: dict[str, object], module: str = "still.js") -> tuple[Any, list[Any]]:
    """What a function of the module returns, and the slides that it hands over. The user's text reaches it as data."""
    import dukpy

    engine = dukpy.JSInterpreter()
    engine.export_function("text_width", text_width)
    slides: list[Any] = []
    engine.export_function("take", lambda slide: slides.append(json.loads(slide)))
    script = f"{canvas_script(module)}\nJSON.stringify({function}({_ARGUMENTS}))"
    try:
        return json.loads(engine.evaljs(script, data=json.dumps(data))), slides
    except dukpy.JSRuntimeError as error:
        # With no memory left, the engine cannot even make its error, and throws null.
        if str(error) == "null" or "out of memory" in str(error):
            raise InputError("This figure has too many lines for a file. Try a lower step or max k.") from error
        raise


def svg(drawing: Drawing) -> str:
    return svg_text(drawing.still())


def tikz(drawing: Drawing) -> str:
    return tikz_text(drawing.still())


def beamer(drawing: Drawing) -> str:
    return beamer_text(drawing.slides())
