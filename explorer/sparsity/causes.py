"""Why an edge exists, and how a chordal extension went."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx

from explorer.algebra.monomial import Monomial
from explorer.sparsity.chordal import Chord
from explorer.sparsity.graph import Edge, GraphSequence, Origin, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import chordal_step, support_step


class Link(NamedTuple):
    """An edge, and the graph that it belongs to."""

    graph: int
    edge: Edge


def direct_causes(hierarchy: Hierarchy, link: Link) -> list[Link]:
    """The earlier edges that made this one. There are none if it rests on A ∪ 2B, or if the user made it."""
    graph, edge = hierarchy.graphs[link.graph], link.edge
    if edge.origin == Origin.SUPPORT:
        u, v, *elsewhere = edge.cause
        number = elsewhere[0] if elsewhere else link.graph
        return [Link(number, hierarchy.graphs[number].edges[u, v])]
    if edge.origin == Origin.CHORD and not edge.is_users_chord:
        return [Link(link.graph, graph.edges[pair(end, edge.cause[0])]) for end in (edge.u, edge.v)]
    if edge.origin == Origin.LOCALIZING:
        return _first_edge_with_sum(hierarchy, hierarchy.binary.times(edge.sum, edge.cause))
    return []


def _first_edge_with_sum(hierarchy: Hierarchy, moment: Monomial) -> list[Link]:
    """Among the moment graphs. There is none if the moment is the square of a node."""
    found = []
    for number in map(hierarchy.moment_graph_of, hierarchy.cover.holders(moment)):
        graph = hierarchy.graphs[number]
        pairs = graph.splitter.pairs(moment)
        if any(u == v for u, v in pairs):
            return []
        found += [Link(number, graph.edges[ends]) for ends in pairs if ends in graph.edges]
    return [min(found, key=lambda link: (link.edge.step, link.edge.origin == Origin.SUPPORT))]


def terms_of_source(hierarchy: Hierarchy, source: int) -> set[Monomial]:
    """The monomials that a constraint or summand puts into the support, with the binary variables reduced."""
    problem, binary = hierarchy.problem, hierarchy.binary
    part = problem.sources[source]
    terms = {binary.reduce(term) for term in part.terms if term in problem.objective}
    return terms.union(*map(binary.reduce_polynomial, problem.constraints_of(part)))


def sources_of_term(hierarchy: Hierarchy, term: Monomial) -> list[int]:
    """The positions in `Problem.sources` of those that put this monomial into the support."""
    if not hierarchy.binary:
        return hierarchy.problem.sources_holding(term)
    return [source for source in range(len(hierarchy.problem.sources)) if term in terms_of_source(hierarchy, source)]


def sources_of_link(hierarchy: Hierarchy, u: int, v: int) -> list[int]:
    """The positions in `Problem.sources` of those that join two variables, by the rule of the hierarchy's options."""
    problem = hierarchy.problem
    sources = problem.sources_joining(u, v)
    if hierarchy.options.join == "constraints":
        return sources
    terms = (term for term in problem.support if u in term and v in term)
    return sorted(set(sources).intersection(source for term in terms for source in problem.sources_holding(term)))


def chain_of_causes(hierarchy: Hierarchy, link: Link) -> Iterator[tuple[int, Link]]:
    """The edge and all its causes, depth first and each once, with their depths."""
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
    node: int
    neighbours: list[int]
    """Those not yet eliminated. With the node they become a clique."""
    chords: list[Chord]
    gone: tuple[int, ...]
    pending: list[Chord]
    """The chords of later eliminations."""
    cycle: list[int]
    """A chordless cycle that one of the chords cuts, starting at the node; empty if there is none."""


def elimination(graph: GraphSequence, k: int, position: int) -> Elimination:
    """One position in the elimination order that made the chords of G_k."""
    triangulation = graph.unedited[k]
    node, gone = triangulation.elimination_order[position], triangulation.elimination_order[:position]
    done = set(gone)
    left = nx.Graph((edge.u, edge.v) for edge in graph.edges_at(support_step(k)))
    left.add_edges_from((edge.u, edge.v) for edge in graph.edges_at(chordal_step(k)) if edge.is_users_chord)
    left.add_node(node)
    left.add_edges_from((chord.u, chord.v) for chord in triangulation.chords if chord.via in done)
    left.remove_nodes_from(gone)
    neighbours = sorted(left[node])
    chords = [chord for chord in triangulation.chords if chord.via == node]
    pending = [chord for chord in triangulation.chords if chord.via not in done and chord.via != node]
    cycle: list[int] = []
    for chord in chords[:50]:
        around = nx.restricted_view(left, {node, *neighbours} - {chord.u, chord.v}, [])
        if nx.has_path(around, chord.u, chord.v):
            cycle = [node, *nx.shortest_path(around, chord.u, chord.v)]
            break
    return Elimination(node, neighbours, chords, gone, pending, cycle)
