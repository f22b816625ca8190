"""Explanations for the reader of a graph: why an edge exists, and what one step of a chordal extension did.

An edge joins two basis monomials, and its `sum` is their product. A is the problem's support, and 2B holds the squares
of the basis. A source is one summand of the objective or one constraint, as the user typed it, and is named by its
position in `Problem.sources`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx

from explorer.algebra.monomial import Monomial
from explorer.sparsity.chordal import Chord
from explorer.sparsity.graph import Edge, GraphSequence, Origin, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import chordal_step, support_step

_MOST_CHORDS_TRIED = 50
"""The search for a chordless cycle to show looks at no more than this many of a node's chords."""


class Link(NamedTuple):
    """An edge, with the position of its graph in `Hierarchy.graphs`."""

    graph: int
    edge: Edge


def direct_causes(hierarchy: Hierarchy, link: Link) -> list[Link]:
    """Returns the earlier edges that made this one.

    There are none if its product is in A ∪ 2B, or if the user made it.
    """
    graph, edge = hierarchy.graphs[link.graph], link.edge
    if edge.origin == Origin.SUPPORT:
        u, v, *elsewhere = edge.cause
        number = link.graph
        if elsewhere:
            number = elsewhere[0]
        return [Link(number, hierarchy.graphs[number].edges[u, v])]
    if edge.origin == Origin.CHORD and not edge.is_users_chord:
        return [Link(link.graph, graph.edges[pair(end, edge.cause[0])]) for end in (edge.u, edge.v)]
    if edge.origin == Origin.LOCALIZING:
        return _first_edge_with_sum(hierarchy, hierarchy.binary.times(edge.sum, edge.cause))
    return []


def _first_edge_with_sum(hierarchy: Hierarchy, moment: Monomial) -> list[Link]:
    """Returns, in a list of one, the earliest edge of any moment graph whose product is this moment.

    The list is empty if the moment is the square of a node, since a diagonal entry needs no edge.
    """
    found = []
    for number in map(hierarchy.moment_graph_of, hierarchy.cover.holders(moment)):
        graph = hierarchy.graphs[number]
        pairs = graph.splitter.pairs(moment)
        if any(u == v for u, v in pairs):
            return []
        found += [Link(number, graph.edges[ends]) for ends in pairs if ends in graph.edges]
    return [min(found, key=lambda link: (link.edge.step, link.edge.origin == Origin.SUPPORT))]


def terms_of_source(hierarchy: Hierarchy, source: int) -> set[Monomial]:
    """Returns the monomials that a constraint or summand puts into the support, with binary variables reduced."""
    problem, binary = hierarchy.problem, hierarchy.binary
    part = problem.sources[source]
    terms = {binary.reduce(term) for term in part.terms if term in problem.objective}
    return terms.union(*map(binary.reduce_polynomial, problem.constraints_of(part)))


def sources_of_term(hierarchy: Hierarchy, term: Monomial) -> list[int]:
    """Returns the summands and constraints that put this monomial into the support."""
    if not hierarchy.binary:
        return hierarchy.problem.sources_holding(term)
    return [source for source in range(len(hierarchy.problem.sources)) if term in terms_of_source(hierarchy, source)]


def sources_of_link(hierarchy: Hierarchy, u: int, v: int) -> list[int]:
    """Returns the summands and constraints that join the variables u and v in the variable graph.

    Under the option `join="terms"`, a constraint counts only if one of its terms has both variables.
    """
    problem = hierarchy.problem
    sources = problem.sources_joining(u, v)
    if hierarchy.options.join == "constraints":
        return sources
    terms = (term for term in problem.support if u in term and v in term)
    return sorted(set(sources).intersection(source for term in terms for source in problem.sources_holding(term)))


def chain_of_causes(hierarchy: Hierarchy, link: Link) -> Iterator[tuple[int, Link]]:
    """Yields (depth, edge) for the edge, its causes, their causes and so on: depth first, and each edge once."""
    seen: set[Link] = set()
    stack = [(0, link)]
    while stack:
        depth, current = stack.pop()
        if current not in seen:
            seen.add(current)
            yield depth, current
            stack += [(depth + 1, cause) for cause in reversed(direct_causes(hierarchy, current))]


@dataclass(frozen=True)
class Elimination:
    """One step of a chordal extension: a node is eliminated, and its remaining neighbours are joined pairwise."""

    node: int
    neighbours: list[int]
    """The node's neighbours that are not yet eliminated. With the node they become a clique."""
    chords: list[Chord]
    """The edges that this step adds."""
    gone: tuple[int, ...]
    """The nodes that were eliminated before this one."""
    pending: list[Chord]
    """The chords of later eliminations."""
    cycle: list[int]
    """A chordless cycle that one of the chords cuts, starting at the node; empty if there is none."""


def elimination(graph: GraphSequence, k: int, position: int) -> Elimination:
    """Returns the step at this position of the elimination order that made the chords of G_k."""
    triangulation = graph.unedited[k]
    node, gone = triangulation.elimination_order[position], triangulation.elimination_order[:position]
    done = set(gone)
    # The graph as it stands just before the node is eliminated.
    remaining = nx.Graph((edge.u, edge.v) for edge in graph.edges_at(support_step(k)))
    remaining.add_edges_from((edge.u, edge.v) for edge in graph.edges_at(chordal_step(k)) if edge.is_users_chord)
    remaining.add_node(node)
    remaining.add_edges_from((chord.u, chord.v) for chord in triangulation.chords if chord.via in done)
    remaining.remove_nodes_from(gone)
    neighbours = sorted(remaining[node])
    chords = [chord for chord in triangulation.chords if chord.via == node]
    pending = [chord for chord in triangulation.chords if chord.via not in done and chord.via != node]
    cycle: list[int] = []
    for chord in chords[:_MOST_CHORDS_TRIED]:
        around = nx.restricted_view(remaining, {node, *neighbours} - {chord.u, chord.v}, [])
        if nx.has_path(around, chord.u, chord.v):
            cycle = [node, *nx.shortest_path(around, chord.u, chord.v)]
            break
    return Elimination(node, neighbours, chords, gone, pending, cycle)
