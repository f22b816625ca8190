"""What the inspector's answers are made of."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from explorer.algebra.monomial import Monomial, sign_type
from explorer.algebra.printing import monomial_label
from explorer.figures.canvas.places import atlas_of
from explorer.sparsity.graph import pair
from explorer.sparsity.hierarchy import Hierarchy

_MOST_LINKS = 12
_LONGEST_TEXT = 160


@dataclass(frozen=True)
class Jump:
    """Clickable text. It changes the selection, and the graph, the step or the opened part where given."""

    text: str
    select: str
    graph: int | None = None
    step: int | None = None
    focus: str | None = None


@dataclass(frozen=True)
class Line:
    parts: list[str | Jump]
    depth: int = 0


@dataclass
class Inspection:
    title: str
    lines: list[Line] = field(default_factory=list)
    nodes: list[int] = field(default_factory=list)
    edges: list[tuple[int, int]] = field(default_factory=list)
    """Lit, together with `nodes`, on top of what the canvas lights by itself."""
    gone: list[int] = field(default_factory=list)
    pending: list[tuple[int, int]] = field(default_factory=list)
    buttons: list[Jump] = field(default_factory=list)
    edit: str = ""
    """The edits that would add the selected edges, one on each line."""
    edit_label: str = ""
    """The words of their button, unless it has the usual ones."""
    offer: str = ""
    """The words of a button that takes what the page offers for the selection."""

    def say(self, *parts: str | Jump, depth: int = 0) -> None:
        self.lines.append(Line(list(parts), depth))


def listed(jumps: Iterable[Jump], total: int) -> list[str | Jump]:
    parts: list[str | Jump] = []
    shown = list(islice(jumps, _MOST_LINKS))
    separator = "; " if any(", line " in jump.text for jump in shown) else ", "
    for jump in shown:
        parts += [separator, jump]
    return [*parts[1:], f" and {total - _MOST_LINKS:,} more." if total > _MOST_LINKS else "."] if parts else ["none."]


class Inspector:
    """One graph at one step, and links to its nodes and edges."""

    def __init__(self, hierarchy: Hierarchy, graph: int, step: int) -> None:
        self._hierarchy, self._number, self._graph, self._step = hierarchy, graph, hierarchy.graphs[graph], step
        self._k, self._constraint = hierarchy.k_at(step), hierarchy.constraint_of(graph)

    def _name(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._hierarchy.problem.variables)

    def _to_node(self, node: int) -> Jump:
        return Jump(self._name(self._graph.nodes[node]), f"n:{node}")

    def _to_edge(self, a: int, b: int, graph: int | None = None) -> Jump:
        (u, v), nodes = pair(a, b), self._hierarchy.graphs[self._number if graph is None else graph].nodes
        return Jump(f"{{{self._name(nodes[u])}, {self._name(nodes[v])}}}", f"e:{u}:{v}", graph)

    def _to_source(self, number: int) -> Jump:
        return Jump(self._hierarchy.problem.sources[number].label, f"s:{number}")

    def _about_source(self, number: int) -> Inspection:
        part = self._hierarchy.problem.sources[number]
        result = Inspection(part.label[0].upper() + part.label[1:])
        if (text := " ".join(part.text.split())) and text not in part.label:
            result.say(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…")
        return result

    def _sign_type(self, node: int) -> str:
        odd, count = sign_type(self._graph.nodes[node]), len(self._hierarchy.problem.variables)
        vector = f"({', '.join(str(int(v in odd)) for v in range(count))}), " if 0 < count <= 8 else ""
        return vector + (f"odd in {', '.join(self._name((v,)) for v in odd)}" if odd else "even in every variable")

    def _to_component(self, node: int, select: str) -> list[Jump]:
        """A button that opens the node's component, unless that is the node alone or the whole graph."""
        parts = enumerate(atlas_of(self._graph).components)
        total = len(self._graph.nodes)
        return [Jump("Open component", select, focus=f"p:{i}") for i, p in parts if len(p) < total and node in p]
