"""Where the canvas stands, and its part of a link."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from explorer.figures.canvas.subjects import VARIABLES

_KEY = r"[a-z](?::[0-9]{1,8}){0,3}"
_PATTERNS = {"level": "monomials|map", "open": _KEY, "select": _KEY}


@dataclass
class View:
    """A new `revision` tells the browser that the server moved the view on purpose."""

    graph: int = 0
    step: int = 0
    select: str = ""
    focus: str = ""
    """The part that is opened."""
    level: str = ""
    """`monomials`, `map`, or nothing for whichever fits."""
    revision: int = 0

    def move(self, **changes: int | str) -> None:
        vars(self).update(changes | {"revision": self.revision + 1})

    def follow(self, message: Mapping[str, object]) -> None:
        """Takes the view that the browser reports, as far as it is well formed."""
        for field, name in (("select", "select"), ("focus", "open"), ("level", "level")):
            value = str(message.get(field, ""))
            setattr(self, field, value if re.fullmatch(_PATTERNS[name], value) else "")
        if isinstance(step := message.get("step"), int) and step >= 0:
            self.step = step
        if isinstance(graph := message.get("graph"), int) and graph >= VARIABLES:
            self.move(graph=graph)

    def parameters(self, first_graph: int) -> dict[str, int | str]:
        """`first_graph` is the one that a link opens if it names none."""
        graph = "variables" if self.graph == VARIABLES else str(self.graph)
        return {
            "graph": "" if self.graph == first_graph else graph,
            "step": self.step,
            "level": self.level,
            "open": self.focus,
            "select": self.select,
        }

    @classmethod
    def from_parameters(
        cls,
        given: Mapping[str, str],
        number: Callable[[str, int, int], int | None],
        remarks: list[str],
        first_graph: int,
    ) -> View:
        """`number` reads a parameter within a range. A wrong value is left out, with a remark."""

        def word(name: str) -> str:
            value = given.get(name, "")
            if not value or re.fullmatch(_PATTERNS[name], value):
                return value
            remarks.append(f"The link's {name}, '{value[:40]}', is unknown. It is ignored.")
            return ""

        graph = VARIABLES if given.get("graph") == "variables" else number("graph", 0, 10**5)
        return cls(
            first_graph if graph is None else graph,
            number("step", 0, 10**4) or 0,
            word("select"),
            word("open"),
            word("level"),
        )
