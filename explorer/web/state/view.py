"""What the canvas, the interactive picture of a graph, is showing: which graph, which step and which selection."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from explorer.figures.canvas.subjects import VARIABLES, GraphName
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options

_KEY = r"[a-z](?::[0-9]{1,8}){0,3}"
"""A key names a node, an edge, a clique or the like by a letter and numbers, as "e:2:5" does an edge."""
_DRAG = r"[0-9a-z]{1,7}(?::[0-9]{1,5}){3}"
_LEVEL = "monomials|map"
TEXT_PATTERNS = {
    "select": _KEY,
    "focus": _KEY,
    "level": _LEVEL,
    "fitting_level": _LEVEL,
    "sorting": "degree|sign|elimination",
    "dragged": f"{_DRAG}(?: {_DRAG}){{0,499}}",
}
"""What each text of a view may be, unless it is empty."""
_BROWSER_NAMES = {"fitting_level": "fittingLevel"}


@dataclass(frozen=True)
class View:
    graph: GraphName = 0
    step: int = 0
    select: str = ""
    focus: str = ""
    """The key of the part of the graph that is opened to fill the pane."""
    level: str = ""
    """`monomials`, `map`, or nothing for whichever fits the pane."""
    fitting_level: str = ""
    """The level that the browser found to fit, where it had that choice. Exports need it, and links do not."""
    sorting: str = ""
    """The order of the matrix's rows, or nothing for the usual one."""
    is_tinted: bool = False
    dragged: str = ""
    """Where nodes were dragged, as assets/canvas/dragging.js writes it. Exports need it, and links do not."""

    def at_graph(self, graph: GraphName) -> View:
        """Returns the view of another graph. The selection and the opened part name the old one's nodes, and go."""
        return replace(self, graph=graph, select="", focus="", fitting_level="")

    def within(self, hierarchy: Hierarchy) -> View:
        """The nearest view whose graph and step the hierarchy has."""
        view = replace(self, step=min(self.step, hierarchy.last_step))
        if self.graph == VARIABLES:
            has_graph = bool(hierarchy.problem.variables)
        else:
            has_graph = self.graph < len(hierarchy.graphs)
        if has_graph:
            return view
        return view.at_graph(0)

    def to_browser(self) -> dict[str, object]:
        texts = {_BROWSER_NAMES.get(name, name): getattr(self, name) for name in TEXT_PATTERNS}
        return {"step": self.step, "isTinted": self.is_tinted, **texts}

    def as_reported(self, message: Mapping[str, object]) -> View:
        """Returns the view with the changes that the browser's canvas reports. Malformed values are ignored."""
        changes: dict[str, Any] = {}
        for name, pattern in TEXT_PATTERNS.items():
            text = message.get(_BROWSER_NAMES.get(name, name))
            if isinstance(text, str) and re.fullmatch(f"(?:{pattern})?", text):
                changes[name] = text
        for name in ("step", "graph"):
            number = message.get(name)
            if type(number) is int and number >= 0:
                changes[name] = number
        if message.get("graph") == VARIABLES:
            changes["graph"] = VARIABLES
        if isinstance(message.get("isTinted"), bool):
            changes["is_tinted"] = message["isTinted"]
        return replace(self, **changes)


def first_graph(options: Options) -> GraphName:
    """The graph on which a problem opens, and which a link means if it names none."""
    if options.sparsity == "terms":
        return 0
    return VARIABLES
