"""A pinned state beside the current one: which of its graphs goes with the current graph, and what the two share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import counted, polynomial_label
from explorer.figures.canvas.guide import guide_of
from explorer.figures.canvas.scene import scene_of
from explorer.figures.canvas.subjects import VARIABLES, GraphName, VariableSubject, drawable, name_of, position_of
from explorer.figures.canvas.titles import graph_title
from explorer.figures.tables import bound_phrase
from explorer.relaxation.results.report import Report
from explorer.sparsity.graph import GraphSequence, Pair, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import OPTIONS


@dataclass(frozen=True, eq=False)
class Pairing:
    """Two graphs on one numbering: the current graph's nodes, and then those that only the pinned one has."""

    current: Hierarchy
    graph: int
    pinned: Hierarchy
    pinned_graph: int

    @classmethod
    def of(cls, current: Hierarchy, graph: int, pinned: Hierarchy | None) -> Pairing | None:
        """`current` is ready to draw. None if nothing is pinned, or it has no variables to go with a variable graph."""
        if pinned is None or (isinstance(current, VariableSubject) and not pinned.problem.variables):
            return None
        name = _counterpart(current, graph, pinned)
        return cls(current, graph, drawable(pinned, name), position_of(name))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.current.problem.variables, *self.pinned.problem.variables)))

    @cached_property
    def _pinned_nodes(self) -> list[Monomial]:
        position = {name: variable for variable, name in enumerate(self.names)}
        renamed = [position[name] for name in self.pinned.problem.variables]
        return [tuple(sorted(renamed[v] for v in node)) for node in self.pinned.graphs[self.pinned_graph].nodes]

    @cached_property
    def _numbers(self) -> dict[Monomial, int]:
        nodes = dict.fromkeys((*self.current.graphs[self.graph].nodes, *self._pinned_nodes))
        return {node: number for number, node in enumerate(nodes)}

    def _renumbered(self, ends: Pair) -> Pair:
        return pair(*(self._numbers[self._pinned_nodes[end]] for end in ends))

    @cached_property
    def guide(self) -> GraphSequence:
        """The union of the two guides."""
        edges = dict(guide_of(self.current, self.graph).edges)
        for ends, edge in guide_of(self.pinned, self.pinned_graph).edges.items():
            u, v = self._renumbered(ends)
            if (u, v) not in edges or edge.step < edges[u, v].step:
                edges[u, v] = edge._replace(u=u, v=v)
        in_order = dict(sorted(edges.items(), key=lambda item: item[1].step))
        return GraphSequence(tuple(self._numbers), in_order, (), {})

    @cached_property
    def pairs(self) -> set[Pair]:
        """Those that either graph ever joins."""
        pinned = map(self._renumbered, self.pinned.graphs[self.pinned_graph].edges)
        return {*self.current.graphs[self.graph].edges, *pinned}

    def data(self, outcomes: Sequence[Sequence[str]] = ((), ())) -> dict[str, Any]:
        """What the canvas gets. `outcomes` are those of the pinned and of the current relaxation."""
        own = {monomial: node for node, monomial in enumerate(self._pinned_nodes)}
        return {
            "scene": scene_of(self.pinned, self.pinned_graph),
            "nodes": [own.get(monomial, -1) for monomial in self._numbers],
            "names": self._side_names(),
            "outcomes": outcomes,
        }

    def _side_names(self) -> list[str]:
        """Each side is named by what the other does not have."""
        before, now = _traits(self.pinned, self.pinned_graph), _traits(self.current, self.graph)
        differing = [trait for trait in before if before[trait][0] != now[trait][0]]
        if "problem" in differing or "sparsity" in differing:
            differing = [trait for trait in differing if trait != "basis"]
        if not differing:
            return ["Pinned", "Now"]
        return [
            f"{side}: {', '.join(traits[trait][1] for trait in differing)}"
            for side, traits in (("Pinned", before), ("Now", now))
        ]


def _traits(hierarchy: Hierarchy, graph: int) -> dict[str, tuple[object, str]]:
    """What can differ between two states: each as a value to compare, and in words."""
    if isinstance(hierarchy, VariableSubject) and hierarchy.following:
        hierarchy = hierarchy.following
    problem, options = hierarchy.problem, hierarchy.options
    objective = polynomial_label(problem.objective, problem.variables, most=5)
    if problem.constraints:
        objective += f" with {counted(len(problem.constraints), 'constraint')}"
    # An option that was left to its default is compared by the value that it then has.
    options = replace(options, order=hierarchy.order, basis=options.basis_for(problem))
    title = graph_title(hierarchy, graph).lower() if hierarchy.constraint_of(graph) else "moment graph"
    traits: dict[str, tuple[object, str]] = {"problem": (problem, objective)}
    traits |= {option.name: (option.value_in(options), option.label_in(options)) for option in OPTIONS}
    traits["graph"] = title, title
    return traits


def _counterpart(current: Hierarchy, graph: int, pinned: Hierarchy) -> GraphName:
    """The localizing graph of the same inequality, or else the moment graph that shares the most variables."""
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
    names, g = hierarchy.problem.variables, hierarchy.problem.weights[j]
    return {tuple(sorted(names[v] for v in monomial)): coefficient for monomial, coefficient in g.items()}


def outcomes_of(report: Report, is_solving: bool = False) -> tuple[str, ...]:
    """For each sparse order, its bound where it is known, and the blocks of all its graphs."""
    lines = []
    for level in report.levels:
        parts = [f"{counted(level.count, 'block')} in all, of up to {level.largest}"]
        if level.bound:
            parts.insert(0, bound_phrase(report, level.bound))
        elif is_solving:
            parts.insert(0, "solving…")
        lines.append(f"k = {level.k}: {' · '.join(parts)}")
    return tuple(lines)
