"""Pairs the current graph with a graph of the pinned hierarchy, so that the two can be drawn side by side.

The user pins a problem with its options, to compare later changes with it. Both graphs are drawn with their common
nodes in the same positions, which come from the union of their guides: the graphs that each is laid out by.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import counted, polynomial_label
from explorer.figures.canvas.guide import guide_of
from explorer.figures.canvas.scene import scene_of
from explorer.figures.canvas.subjects import VARIABLES, GraphName, VariableSubject, drawable, name_of, position_of
from explorer.figures.canvas.titles import graph_title
from explorer.figures.tables import bound_phrase
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.graph import GraphSequence, Pair, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import OPTIONS


@dataclass(frozen=True, eq=False)
class Pairing:
    """Two graphs with one numbering of nodes: the current graph's, and then those that only the pinned one has."""

    current: Hierarchy
    graph: int
    pinned: Hierarchy
    pinned_graph: int

    @classmethod
    def of(cls, current: Hierarchy, graph: int, pinned: Hierarchy | None) -> Pairing | None:
        """Returns a graph paired with its counterpart in `pinned`. `current` must come from `subjects.drawable`.

        It is None if nothing is pinned, or if the graph is that of the variables and the pinned problem has none.
        """
        if pinned is None or (isinstance(current, VariableSubject) and not pinned.problem.variables):
            return None
        name = _counterpart(current, graph, pinned)
        return cls(current, graph, drawable(pinned, name), position_of(name))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of the variables of both problems, those of the current one first."""
        return tuple(dict.fromkeys((*self.current.problem.variables, *self.pinned.problem.variables)))

    @cached_property
    def _pinned_nodes(self) -> list[Monomial]:
        """The monomials of the pinned graph, with their variables numbered as in `names`."""
        position = {name: variable for variable, name in enumerate(self.names)}
        renamed = [position[name] for name in self.pinned.problem.variables]
        return [tuple(sorted(renamed[v] for v in node)) for node in self.pinned.graphs[self.pinned_graph].nodes]

    @cached_property
    def _numbers(self) -> dict[Monomial, int]:
        """The common number of each monomial of either graph."""
        nodes = dict.fromkeys((*self.current.graphs[self.graph].nodes, *self._pinned_nodes))
        return {node: number for number, node in enumerate(nodes)}

    def _renumbered(self, ends: Pair) -> Pair:
        """Returns a pair of the pinned graph's nodes in the common numbering."""
        return pair(*(self._numbers[self._pinned_nodes[end]] for end in ends))

    @cached_property
    def guide(self) -> GraphSequence:
        """The graph that decides the positions: the union of the two guides, with each edge at its earlier step."""
        edges = dict(guide_of(self.current, self.graph).edges)
        for ends, edge in guide_of(self.pinned, self.pinned_graph).edges.items():
            u, v = self._renumbered(ends)
            if (u, v) not in edges or edge.step < edges[u, v].step:
                edges[u, v] = edge._replace(u=u, v=v)
        in_order = dict(sorted(edges.items(), key=lambda item: item[1].step))
        return GraphSequence(tuple(self._numbers), in_order, (), {})

    @cached_property
    def pairs(self) -> set[Pair]:
        """The pairs of nodes that either graph joins at any step."""
        pinned = map(self._renumbered, self.pinned.graphs[self.pinned_graph].edges)
        return {*self.current.graphs[self.graph].edges, *pinned}

    def data(self, outcomes: Sequence[Sequence[str]] = ((), ())) -> dict[str, Any]:
        """Returns what the browser needs to draw the pinned graph. `nodes` maps common numbers to its own, or −1.

        `outcomes` has the lines of `outcomes_of`, for the pinned hierarchy and for the current one.
        """
        own = {monomial: node for node, monomial in enumerate(self._pinned_nodes)}
        return {
            "scene": scene_of(self.pinned, self.pinned_graph),
            "nodes": [own.get(monomial, -1) for monomial in self._numbers],
            "names": self._side_names(),
            "outcomes": outcomes,
        }

    def _side_names(self) -> list[str]:
        """Returns the headings of the pinned and of the current side. Each names the traits in which the two differ."""
        before, now = _traits(self.pinned, self.pinned_graph), _traits(self.current, self.graph)
        differing = [trait for trait in before if before[trait].value != now[trait].value]
        if "problem" in differing or "sparsity" in differing:
            differing = [trait for trait in differing if trait != "basis"]
        if not differing:
            return ["Pinned", "Now"]
        return [
            f"{side}: {', '.join(traits[trait].words for trait in differing)}"
            for side, traits in (("Pinned", before), ("Now", now))
        ]


class _Trait(NamedTuple):
    """One thing in which two sides can differ: a value to compare, and the words for it in a heading."""

    value: object
    words: str


def _traits(hierarchy: Hierarchy, graph: int) -> dict[str, _Trait]:
    """Returns the traits of one side by their names: the problem, each option, and which graph is drawn."""
    if isinstance(hierarchy, VariableSubject) and hierarchy.following:
        hierarchy = hierarchy.following
    problem, options = hierarchy.problem, hierarchy.options
    objective = polynomial_label(problem.objective, problem.variables, most=5)
    if problem.constraints:
        objective += f" with {counted(len(problem.constraints), 'constraint')}"
    # An option that was left to its default is compared by the value that it then has.
    options = replace(options, order=hierarchy.order, basis=options.basis_for(problem))
    title = "moment graph"
    if hierarchy.constraint_of(graph):
        title = graph_title(hierarchy, graph).lower()
    traits = {"problem": _Trait(problem, objective)}
    traits |= {option.name: _Trait(option.value_in(options), option.label_in(options)) for option in OPTIONS}
    traits["graph"] = _Trait(title, title)
    return traits


def _counterpart(current: Hierarchy, graph: int, pinned: Hierarchy) -> GraphName:
    """Returns the graph of `pinned` that goes with a graph of `current`.

    The variable graphs go together. A localizing graph goes with that of the same inequality, or else of the inequality
    with the same number. Any other goes with the moment graph that shares the most variables with it.
    """
    if name_of(current, graph) == VARIABLES:
        return VARIABLES
    if j := current.constraint_of(graph):
        wanted = _inequality(current, j)
        for number in range(1, len(pinned.problem.weights)):
            if _inequality(pinned, number) == wanted:
                return number
        if pinned.constraint_of(j):
            return j
    names = {current.problem.variables[v] for v in current.variable_cliques[current.clique_of(graph)]}
    cliques = [{pinned.problem.variables[v] for v in clique} for clique in pinned.variable_cliques]
    nearest = max(range(len(cliques)), key=lambda i: (len(names & cliques[i]), -len(cliques[i])))
    return pinned.moment_graph_of(nearest)


def _inequality(hierarchy: Hierarchy, j: int) -> dict[tuple[str, ...], object]:
    """Returns the terms of inequality j with its variables by name, so that it can be compared between problems."""
    names, g = hierarchy.problem.variables, hierarchy.problem.weights[j]
    return {tuple(sorted(names[v] for v in monomial)): coefficient for monomial, coefficient in g.items()}


def outcomes_of(report: BoundsReport, is_solving: bool = False) -> tuple[str, ...]:
    """Returns one line for each sparse order: its bound if known, and the number and largest size of its blocks."""
    lines = []
    for level in report.levels:
        parts = [f"{counted(level.count, 'block')} in all, of up to {level.largest}"]
        if level.bound:
            parts.insert(0, bound_phrase(report, level.bound))
        elif is_solving:
            parts.insert(0, "solving…")
        lines.append(f"k = {level.k}: {' · '.join(parts)}")
    return tuple(lines)
