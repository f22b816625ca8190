"""The inspector's answers in the variable graph."""

from itertools import combinations

from explorer.algebra.printing import counted
from explorer.figures.canvas.notes import Inspection, Inspector, Jump, listed
from explorer.figures.canvas.subjects import VariableSubject
from explorer.sparsity.causes import Link, direct_causes
from explorer.sparsity.graph import Edge, Origin
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step


def largest_blocks(subject: VariableSubject) -> list[int]:
    """For each clique, the largest block of its moment graph at k = 1. Empty while there are no such graphs."""
    terms = subject.terms
    if terms is None:
        return []
    graphs = (terms.graphs[terms.moment_graph_of(clique)] for clique in range(len(terms.variable_cliques)))
    return [len(graph.tree(1).cliques[0]) for graph in graphs]


class VariableInspector(Inspector):
    def __init__(self, subject: VariableSubject, step: int) -> None:
        super().__init__(subject, 0, step)
        self._terms, self._problem = subject.terms, subject.problem

    def node(self, variable: int) -> Inspection:
        problem, key = self._problem, f"n:{variable}"
        result = Inspection(f"The variable {self._to_node(variable).text}")
        sources = problem.sources_joining(variable, variable)
        result.say("It occurs in ", *listed(map(self._to_source, sources), len(sources)))
        holders = self._hierarchy.cover.holders([variable])
        result.say("Its cliques: ", *listed(map(self._to_clique, holders), len(holders)))
        result.buttons = [Jump("Open neighbours", key, focus=key)]
        return result

    def edge(self, u: int, v: int) -> Inspection:
        result, edge = Inspection(self._to_edge(u, v).text), self._graph.edges.get((u, v))
        if edge is not None and edge.step <= self._step:
            result.say(*self._why(edge))
            for cause in direct_causes(self._hierarchy, Link(self._number, edge)):
                result.say(self._to_edge(cause.edge.u, cause.edge.v), ". ", *self._why(cause.edge), depth=1)
            return result
        result.say("Not joined: no term of the objective has both, and no constraint has both.")
        if edge is not None:
            result.say("It arrives as ", Jump("a chord", f"e:{u}:{v}", step=edge.step), ".")
        elif self._terms:
            result.edit = Edit(0, 1, ((u,), (v,))).text(self._problem)
        return result

    def _why(self, edge: Edge) -> list[str | Jump]:
        if edge.origin == Origin.CHORD:
            return [f"A chord, which joins two neighbours of {self._to_node(edge.cause[0]).text}."]
        if edge.origin == Origin.USER:
            return ["Joined by your edit."]
        sources = self._problem.sources_joining(edge.u, edge.v)
        if not sources:
            return ["They share a term of the objective, or a constraint."]
        return ["Joined by ", *listed(map(self._to_source, sources), len(sources))]

    def clique(self, number: int) -> Inspection:
        variables, terms, key = self._hierarchy.variable_cliques[number], self._terms, f"c:1:{number}"
        result = Inspection(f"Clique {number + 1} · {counted(len(variables), 'variable')}")
        if terms is None:
            result.buttons = [Jump("Open clique", key, focus=key)]
        else:
            graph = terms.moment_graph_of(number)
            nodes, blocks = terms.graphs[graph].nodes, terms.graphs[graph].tree(1).cliques
            size = f"At order d = {terms.cover.orders[number]} it has {counted(len(nodes), 'monomial')}"
            if terms.options.sparsity == "variables":
                result.buttons = [Jump("Open its block", "", graph, chordal_step(1))]
                result.say(f"{size}, in one block.")
            else:
                result.buttons = [Jump("Open its term graph", "", graph, 0)]
                result.say(f"{size}. Terms split them into {counted(len(blocks), 'block')} of up to {len(blocks[0])}.")
            homes = enumerate(terms.cover.homes)
            owners = (self._problem.source_of(constraint) for constraint, home in homes if home == number)
            if sources := sorted({source for source in owners if source is not None}):
                result.say("It carries ", *listed(map(self._to_source, sources), len(sources)))
        result.say("Its variables: ", *listed(map(self._to_node, variables), len(variables)))
        return result

    def source(self, number: int) -> Inspection:
        problem, part = self._problem, self._problem.sources[number]
        groups = [set(term) for term in part.terms if term in problem.objective]
        groups += [g.variables for g in problem.constraints_of(part)]
        result = self._about_source(number)
        result.nodes = sorted(set().union(*groups))
        result.edges = sorted({ends for group in groups for ends in combinations(sorted(group), 2)})
        joins = f"It makes {counted(len(result.edges), 'edge')}, among" if result.edges else "It makes no edge. It has"
        result.say(f"{joins} ", *listed(map(self._to_node, result.nodes), len(result.nodes)))
        return result

    def _to_clique(self, number: int) -> Jump:
        size = counted(len(self._hierarchy.variable_cliques[number]), "variable")
        return Jump(f"no. {number + 1} ({size})", f"c:1:{number}", step=chordal_step(1))
