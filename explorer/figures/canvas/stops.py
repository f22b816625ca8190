"""Lists the stops of the stepper, the row of buttons above a graph with which the user goes from step to step.

Where the variables are split into cliques, one row runs through two graphs: first the graph of the variables, and then
the graph of monomials of one clique.
"""

from dataclasses import dataclass

from explorer.figures.canvas.narration import is_idle_first_extension, step_label
from explorer.figures.canvas.subjects import VARIABLES, GraphName, VariableSubject, kind_of
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import chordal_step, sparse_order_of

_SMALLEST_MODEL = 8
"""From this many variables on, their graph is a stop even where the relaxation does not use it."""


@dataclass(frozen=True)
class Stop:
    """One button of the stepper. It goes to a step of a graph, and selects what the key `select` names, if anything."""

    label: str
    step: int
    graph: GraphName
    """From the variable graph, 0 stands for the moment graph of whichever clique is selected."""
    select: str = ""


def stops_of(hierarchy: Hierarchy, graph: int) -> list[Stop]:
    """Returns the stops that are shown with a graph, in order."""
    if isinstance(hierarchy, VariableSubject):
        stops = _variable_stops("")
        if hierarchy.following:
            stops += _own_stops(hierarchy.following, 0)
        return stops
    own = _own_stops(hierarchy, graph)
    if hierarchy.cover.graph:
        return _variable_stops(f"c:1:{hierarchy.clique_of(graph)}") + own
    if hierarchy.problem.constraints and len(hierarchy.problem.variables) >= _SMALLEST_MODEL:
        return _variable_stops("") + own
    return own


def _variable_stops(select: str) -> list[Stop]:
    """Returns the two stops of the variable graph: before its chords, and with its cliques and `select` selected."""
    return [Stop("variables", 0, VARIABLES), Stop("cliques", chordal_step(1), VARIABLES, select)]


def _own_stops(hierarchy: Hierarchy, graph: int) -> list[Stop]:
    """Returns a stop for each step of a graph of monomials. G₀ and SE(G₀) share one where they must be equal."""
    if kind_of(hierarchy) == "dense":
        return [Stop("block", chordal_step(1), graph)]
    is_localizing, stops = bool(hierarchy.constraint_of(graph)), []
    for step in range(hierarchy.last_step + 1):
        if sparse_order_of(step) > hierarchy.last_k:
            stops.append(Stop("stable", step, graph))
        else:
            stops.append(Stop(step_label(step, is_localizing), step, graph))
    if is_idle_first_extension(hierarchy, graph):
        stops[:2] = [Stop("G₀ = SE(G₀)", 0, graph)]
    return stops
