"""Inserts one edge into a chordal graph, and finds the chords that keep the graph chordal."""

from typing import NamedTuple

from explorer.sparsity.chordal import Adjacency, Chord, ExtensionRule


class Insertion(NamedTuple):
    chords: tuple[Chord, ...]
    """The edges that must be added besides the inserted one."""
    largest: int
    """The size of the largest clique, after the insertion, among the edge's ends and the nodes between them."""


def insert_edge(
    adjacency: Adjacency, u: int, v: int, extend: ExtensionRule, cap: int | None = None
) -> Insertion | None:
    """Returns the chords that `extend` adds after the new edge u–v, or None if a clique would be larger than `cap`.

    Only the nodes between u and v are looked at. The others are attached through cliques, so a heuristic eliminates
    them before it adds any chord. It therefore picks the same chords here as it would in the whole graph.

    Closing a path of four nodes takes one chord:

    >>> from explorer.sparsity.chordal import EXTENSION_RULES
    >>> insert_edge([{1}, {0, 2}, {1, 3}, {2}], 0, 3, EXTENSION_RULES["min-fill"])
    Insertion(chords=(Chord(u=1, v=3, via=0),), largest=3)
    """
    common = adjacency[u] & adjacency[v]
    if cap is not None and len(common) + 2 > cap:
        return None
    beyond_u, near_u = _side(adjacency, v, u)
    if near_u == common:
        return Insertion((), len(common) + 2)
    beyond_v, near_v = _side(adjacency, u, v)
    # A minimal separator is a clique, and contracting its two sides into u and v makes a clique with two more nodes.
    if cap is not None and max(len(near_u), len(near_v)) + 2 > cap:
        return None
    between = sorted((beyond_u | near_u) & (beyond_v | near_v) | {u, v})
    place = {node: position for position, node in enumerate(between)}
    local = [{place[other] for other in adjacency[node] & place.keys()} for node in between]
    local[place[u]].add(place[v])
    local[place[v]].add(place[u])
    result = extend(local)
    largest = len(result.tree.cliques[0])
    if cap is not None and largest > cap:
        return None
    return Insertion(tuple(Chord(between[a], between[b], between[via]) for a, b, via in result.chords), largest)


def _side(adjacency: Adjacency, start: int, other: int) -> tuple[set[int], set[int]]:
    """Returns the nodes that `start` reaches without passing a neighbour of `other`, and the neighbours met.

    Those neighbours are the minimal separator of the two nodes that is nearest to `other`.
    """
    reached, frontier = {start}, {start}
    while frontier:
        new = set().union(*(adjacency[node] for node in frontier)) - reached
        reached |= new
        frontier = new - adjacency[other]
    return reached - adjacency[other], reached & adjacency[other]
