"""Writes the notes that the inspector panel shows for a selection in the graph of the variables.

A source is a summand of the objective or a constraint, as the user typed it. `terms` is the hierarchy whose graphs of
monomials are built on this graph's cliques, if there is one. A constraint that fits no clique holds only in the mean:
the relaxation asks L(g) ≥ 0 or L(h) = 0 of it, and nothing more.
"""

from collections import Counter
from itertools import combinations

from explorer.algebra.monomial import graded
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import counted
from explorer.figures.canvas.notes import Inspection, Inspector, Jump, listed
from explorer.figures.canvas.subjects import VariableSubject
from explorer.sparsity.causes import Link, direct_causes, sources_of_link
from explorer.sparsity.graph import Edge, Origin
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step


def largest_blocks(subject: VariableSubject) -> list[int]:
    """Returns the size of the largest moment block at k = 1 for each clique, or [] while there are no such blocks."""
    terms = subject.terms
    if terms is None:
        return []
    graphs = (terms.graphs[terms.moment_graph_of(clique)] for clique in range(len(terms.variable_cliques)))
    return [len(graph.tree(1).cliques[0]) for graph in graphs]


def carried_sources(terms: Hierarchy) -> list[list[int]]:
    """Returns, for each clique, the positions in `Problem.sources` of the constraints that are localized in it."""
    carried: list[set[int]] = [set() for _ in terms.variable_cliques]
    for constraint, home in enumerate(terms.cover.homes):
        source = terms.problem.source_of(constraint)
        if source is not None and constraint not in terms.cover.in_mean:
            carried[home].add(source)
    return list(map(sorted, carried))


def main_variables(constraint: Polynomial) -> list[int]:
    """Returns the variables that occur in the most terms of a constraint.

    For a ball those are all its variables. For the balance at a node of a network, they are the variables of that node.

    >>> from explorer.formats.text.parser import parse
    >>> main_variables(parse("a*b + b*c + d").objective), main_variables(parse("a^2 + b^2").objective)
    ([1], [0, 1])
    """
    counts = Counter(variable for term in constraint for variable in set(term))
    most = max(counts.values())
    return sorted(variable for variable, count in counts.items() if count == most)


class VariableInspector(Inspector):
    def __init__(self, subject: VariableSubject, step: int) -> None:
        super().__init__(subject, 0, step)
        self._terms, self._problem = subject.terms, subject.problem
        self._in_mean = subject.terms.in_mean if subject.terms else ()
        self._joins_by_terms = subject.options.join == "terms"

    def node(self, variable: int) -> Inspection:
        """Returns the note on a variable: the sources in which it occurs, and the cliques that hold it."""
        problem, key = self._problem, f"n:{variable}"
        result = Inspection(f"The variable {self._to_node(variable).text}")
        sources = problem.sources_joining(variable, variable)
        result.say("It occurs in ", *listed(map(self._to_source, sources), len(sources)))
        holders = self._hierarchy.cover.holders([variable])
        result.say("Its cliques: ", *listed(map(self._to_clique, holders), len(holders)))
        if in_mean := [number for number in self._in_mean if variable in problem.constraints[number].variables]:
            result.say("Only in the mean: ", *listed(map(self._to_mean, in_mean), len(in_mean)))
        result.buttons = [Jump("Open neighbours", key, focus=key)]
        return result

    def edge(self, u: int, v: int) -> Inspection:
        """Returns the note on two variables: why they are joined, or why not and how they could be."""
        result, edge = Inspection(self._to_edge(u, v).text), self._graph.edges.get((u, v))
        if edge is not None and edge.step <= self._step:
            result.say(*self._why(edge))
            for cause in direct_causes(self._hierarchy, Link(self._number, edge)):
                result.say(self._to_edge(cause.edge.u, cause.edge.v), ". ", *self._why(cause.edge), depth=1)
            return result
        if not self._joins_by_terms:
            result.say("Not joined: no term of the objective has both, and no constraint has both.")
        elif sources := self._problem.sources_joining(u, v):
            jumps = listed(map(self._to_source, sources), len(sources))
            result.say("Not joined: no term has both. It does not count that they are in ", *jumps)
        else:
            result.say("Not joined: no term has both.")
        if edge is not None:
            result.say("It arrives as ", Jump("a chord", f"e:{u}:{v}", step=edge.step), ".")
        elif self._terms:
            result.edit = Edit(0, 1, ((u,), (v,))).text(self._problem)
        return result

    def _why(self, edge: Edge) -> list[str | Jump]:
        """Returns the parts of one line that says why an edge exists: as a chord, by the user's wish, or by sources."""
        if edge.origin == Origin.CHORD:
            return [f"A chord, which joins two neighbours of {self._to_node(edge.cause[0]).text}."]
        if edge.origin == Origin.USER and edge.step == 0:
            return ["Joined by a clique of yours."]
        if edge.origin == Origin.USER:
            return ["Joined by your edit."]
        terms = graded(term for term in self._problem.support if edge.u in term and edge.v in term)
        shared = "They share a constraint, and no term."
        if terms:
            shared = f"They share the term {self._name(terms[0])}."
        if sources := sources_of_link(self._hierarchy, edge.u, edge.v):
            return [f"{shared} Joined by ", *listed(map(self._to_source, sources), len(sources))]
        return [shared]

    def clique(self, number: int) -> Inspection:
        """Returns the note on a clique: its monomials, blocks, localized constraints and variables."""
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
            if sources := carried_sources(terms)[number]:
                result.say("It carries ", *listed(map(self._to_source, sources), len(sources)))
        result.say("Its variables: ", *listed(map(self._to_node, variables), len(variables)))
        return result

    def source(self, number: int) -> Inspection:
        """Returns the note on a source, which highlights its variables and the edges that it makes among them."""
        problem, part = self._problem, self._problem.sources[number]
        groups = [set(term) for term in part.terms if term in problem.objective]
        for g in problem.constraints_of(part):
            if self._joins_by_terms:
                groups += map(set, g)
            else:
                groups.append(set(g.variables))
        result = self._about_source(number)
        if in_mean := [constraint for constraint in self._in_mean if problem.source_of(constraint) == number]:
            result.say("Only in the mean: ", *listed(map(self._to_mean, in_mean), len(in_mean)))
        result.nodes = sorted(set().union(*groups))
        result.edges = sorted({ends for group in groups for ends in combinations(sorted(group), 2)})
        joins = "It makes no edge. It has"
        if result.edges:
            joins = f"It makes {counted(len(result.edges), 'edge')}, among"
        result.say(f"{joins} ", *listed(map(self._to_node, result.nodes), len(result.nodes)))
        return result

    def in_mean(self, constraint: int) -> Inspection:
        """Returns the note on `Problem.constraints[constraint]`, which holds only in the mean.

        The app adds a button that offers the constraint a clique of its own.
        """
        problem, label = self._problem, self._problem.constraint_label(constraint)
        variables = problem.constraints[constraint].variables
        result = Inspection(label[0].upper() + label[1:], nodes=sorted(variables))
        result.say(
            f"No clique has all its {len(variables):,} variables, so it holds only in the mean: for a blend of points, "
            "and not for each of them."
        )
        if len(self._in_mean) > 1:
            following = (self._in_mean.index(constraint) + 1) % len(self._in_mean)
            result.buttons = [Jump("Next ▶", f"m:{self._in_mean[following]}")]
        return result

    def _to_mean(self, constraint: int) -> Jump:
        """Returns a link that selects a constraint which holds only in the mean."""
        return Jump(self._problem.constraint_label(constraint), f"m:{constraint}")

    def _to_clique(self, number: int) -> Jump:
        """Returns a link that selects a clique, and goes to the step at which cliques are shown."""
        size = counted(len(self._hierarchy.variable_cliques[number]), "variable")
        return Jump(f"no. {number + 1} ({size})", f"c:1:{number}", step=chordal_step(1))
