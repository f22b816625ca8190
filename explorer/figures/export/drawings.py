"""Turns one view of a graph into a still figure, in SVG, TikZ or Beamer.

The JavaScript that paints the graph in the browser also paints it here, in an embedded engine, so the two agree. It
gives a display list of paths, boxes and texts, which is called a still.
"""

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
"""What a painting function is called with: its data, a way to measure a text, and a way to hand over one slide."""


@dataclass(frozen=True)
class Drawing:
    """One view of one graph: its step, the part that is open, and how the user has set up the picture."""

    hierarchy: Hierarchy
    """As `subjects.drawable` returns it, with the graph at the position `graph`."""
    graph: int
    step: int
    part: Part
    level: str = ""
    """`monomials`, `map` for one disc for each sign type, or "" for whichever fits."""
    select: str = ""
    """The key of the selection, such as `n:3`."""
    sorting: str = ""
    """The order of the matrix's rows, or "" for the usual one."""
    is_tinted: bool = False
    pairing: Pairing | None = None
    """The pinned graph that is drawn beside this one, if any."""
    outcomes: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    """For the pinned and for the current graph, a line on the bound and the blocks of each sparse order."""
    dragged: str = ""
    """Where nodes were dragged, as assets/canvas/dragging.js writes it."""
    only: str = ""
    """`graph` or `matrix` for that part alone and without captions, or "" for the whole figure."""

    def view(self, has_note: bool) -> dict[str, object]:
        """Returns the view as the JavaScript takes it.

        `has_note` tells whether the inspector has a note on the selection. If not, it names nothing, and is left out.
        """
        select = self.select if has_note else ""
        return {
            "step": self.step,
            "select": select,
            "focus": self.part.key,
            "level": self.level,
            "sorting": self.sorting,
            "isTinted": self.is_tinted,
            "dragged": self.dragged,
        }

    def still(self) -> Still:
        """Returns the display list of this view."""
        page, _ = paint("stillOf", self.data())
        return read_still(page, figure_title(self.hierarchy, self.graph))

    def slides(self) -> list[Still]:
        """Returns a display list without captions for each step, with the step's name and counts as its title."""
        frame, slides = paint("paintSlides", self.data())
        stills = []
        for slide in slides:
            groups = [group | {"shapes": own} for group, own in zip(frame["shapes"], slide["panels"], strict=True)]
            stills.append(read_still(frame | {"shapes": groups}, slide["title"]))
        return stills

    def data(self) -> dict[str, object]:
        """Returns everything that assets/canvas/still.js paints from, as plain values."""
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
    """Runs a function of a module in assets/canvas on the data. Returns its result, and the slides it handed over.

    The user's text reaches the function only as data, and never as part of the script.
    """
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
    """Returns the view as an SVG document."""
    return svg_text(drawing.still())


def tikz(drawing: Drawing) -> str:
    """Returns the view as a LaTeX document with one TikZ picture."""
    return tikz_text(drawing.still())


def beamer(drawing: Drawing) -> str:
    """Returns a Beamer document that shows every step of the graph as an overlay."""
    return beamer_text(drawing.slides())
