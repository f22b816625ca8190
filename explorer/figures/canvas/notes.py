"""The parts of a note: the text, links and buttons that the inspector panel shows for what is selected in a graph.

A selection is a key such as `n:3` for node 3, or `e:3:7` for a pair of nodes; docs/links.md lists all keys. A source is
a summand of the objective or a constraint, as the user typed it.
"""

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
"""A source is quoted up to this many characters."""
_LONGEST_SIGN_VECTOR = 8
"""With more variables than this, a sign type is given in words only."""


@dataclass(frozen=True)
class Jump:
    """A link or a button. A click selects `select`, and goes to the graph, step and opened part (`focus`) if given."""

    text: str
    select: str
    graph: int | None = None
    step: int | None = None
    focus: str | None = None


@dataclass(frozen=True)
class Line:
    """One line of a note, made of plain text and links, and indented by `depth` levels."""

    parts: list[str | Jump]
    depth: int = 0


@dataclass
class Inspection:
    """One note: its title, lines and buttons, and what it highlights in the picture."""

    title: str
    lines: list[Line] = field(default_factory=list)
    nodes: list[int] = field(default_factory=list)
    edges: list[tuple[int, int]] = field(default_factory=list)
    """These edges and the `nodes` are highlighted, besides what the browser highlights for the selection by itself."""
    gone: list[int] = field(default_factory=list)
    """While a chordal extension is followed node by node: the nodes that were already eliminated."""
    pending: list[tuple[int, int]] = field(default_factory=list)
    """Likewise: the chords that later eliminations will add."""
    buttons: list[Jump] = field(default_factory=list)
    edit: str = ""
    """The edits that would add the selected edges, one on each line."""
    edit_label: str = ""
    """The label of the button that makes those edits, or "" for the usual label."""
    offer: str = ""
    """The label of a button that accepts a change which the page suggests for the selection, or "" for no button."""

    def say(self, *parts: str | Jump, depth: int = 0) -> None:
        """Adds one line to the note."""
        self.lines.append(Line(list(parts), depth))


def listed(jumps: Iterable[Jump], total: int) -> list[str | Jump]:
    """Returns the end of a sentence that lists the first few of `total` links, and counts the rest.

    With no link it is "none.". Semicolons part the links where one has a comma of its own, before a line number.
    """
    shown = list(islice(jumps, _MOST_LINKS))
    if not shown:
        return ["none."]
    separator = ", "
    if any(", line " in jump.text for jump in shown):
        separator = "; "
    parts: list[str | Jump] = [shown[0]]
    for jump in shown[1:]:
        parts += [separator, jump]
    if total > _MOST_LINKS:
        return [*parts, f" and {total - _MOST_LINKS:,} more."]
    return [*parts, "."]


class Inspector:
    """The base of the classes that write notes. It holds one graph at one step, and its `_to_…` methods make links."""

    def __init__(self, hierarchy: Hierarchy, graph: int, step: int) -> None:
        self._hierarchy, self._number, self._graph, self._step = hierarchy, graph, hierarchy.graphs[graph], step
        self._k, self._constraint = hierarchy.k_at(step), hierarchy.constraint_of(graph)

    def _name(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._hierarchy.problem.variables)

    def _to_node(self, node: int) -> Jump:
        return Jump(self._name(self._graph.nodes[node]), f"n:{node}")

    def _to_edge(self, a: int, b: int, graph: int | None = None) -> Jump:
        """Returns a link to a pair of nodes, in this graph unless another is given."""
        number = self._number if graph is None else graph
        (u, v), nodes = pair(a, b), self._hierarchy.graphs[number].nodes
        return Jump(f"{{{self._name(nodes[u])}, {self._name(nodes[v])}}}", f"e:{u}:{v}", graph)

    def _to_source(self, number: int) -> Jump:
        return Jump(self._hierarchy.problem.sources[number].label, f"s:{number}")

    def _about_source(self, number: int) -> Inspection:
        """Returns the start of a note on a source: its label as the title, and its text unless the label has that."""
        part = self._hierarchy.problem.sources[number]
        result = Inspection(part.label[0].upper() + part.label[1:])
        if (text := " ".join(part.text.split())) and text not in part.label:
            if len(text) > _LONGEST_TEXT:
                text = f"{text[:_LONGEST_TEXT]}…"
            result.say(text)
        return result

    def _sign_type(self, node: int) -> str:
        """Returns the sign type of a node, its exponents modulo 2, as text such as "(1, 0), odd in x"."""
        odd, count = sign_type(self._graph.nodes[node]), len(self._hierarchy.problem.variables)
        words = "even in every variable"
        if odd:
            words = "odd in " + ", ".join(self._name((variable,)) for variable in odd)
        if not 0 < count <= _LONGEST_SIGN_VECTOR:
            return words
        vector = ", ".join(str(int(variable in odd)) for variable in range(count))
        return f"({vector}), {words}"

    def _to_component(self, node: int, select: str) -> list[Jump]:
        """Returns a list of one button, which opens the node's connected component and selects `select`.

        The list is empty where that component is the node alone, or the whole graph.
        """
        parts = enumerate(atlas_of(self._graph).components)
        total = len(self._graph.nodes)
        return [Jump("Open component", select, focus=f"p:{i}") for i, p in parts if len(p) < total and node in p]
