"""The stops of the stepper. On cliques of variables, one row of them runs from the variable graph into a clique's."""

from dataclasses import dataclass

from explorer.figures.canvas.narration import is_idle_first_extension, step_label
from explorer.figures.canvas.subjects import VARIABLES, GraphName, VariableSubject, kind_of
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import chordal_step, sparse_order_of

_SMALLEST_MODEL = 8
"""From this many variables on, their graph is a stop even where the relaxation does not use it."""


@dataclass(frozen=True)
class Stop:
    label: str
    step: int
    graph: GraphName
    """From the variable graph, 0 stands for the moment graph of whichever clique is selected."""
    select: str = ""


def stops_of(hierarchy: Hierarchy, graph: int) -> list[Stop]:
    if isinstance(hierarchy, VariableSubject):
        return [*_variable_stops(""), *(_own_stops(hierarchy.following, 0) if hierarchy.following else ())]
    before = _variable_stops(f"c:1:{hierarchy.clique_of(graph)}") if hierarchy.cover.graph else []
    if not before and hierarchy.problem.constraints and len(hierarchy.problem.variables) >= _SMALLEST_MODEL:
        before = _variable_stops("")
    return [*before, *_own_stops(hierarchy, graph)]


def _variable_stops(select: str) -> list[Stop]:
    return [Stop("variables", 0, VARIABLES), Stop("cliques", chordal_step(1), VARIABLES, select)]


def _own_stops(hierarchy: Hierarchy, graph: int) -> list[Stop]:
    if kind_of(hierarchy) == "dense":
        return [Stop("block", chordal_step(1), graph)]
    is_localizing, stops = bool(hierarchy.constraint_of(graph)), []
    for step in range(hierarchy.last_step + 1):
        label = "stable" if sparse_order_of(step) > hierarchy.last_k else step_label(step, is_localizing)
        stops.append(Stop(label, step, graph))
    if is_idle_first_extension(hierarchy, graph):
        stops[:2] = [Stop("G₀ = SE(G₀)", 0, graph)]
    return stops
