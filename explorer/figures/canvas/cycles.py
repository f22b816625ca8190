"""Finds the chordless cycle that a chord of a chordal extension was added to break."""

from itertools import takewhile

import networkx as nx

from explorer.sparsity.graph import Edge, GraphSequence


def repaired_cycle(graph: GraphSequence, chord: Edge) -> list[int]:
    """Returns the nodes, in order, of a cycle through the chord's ends that was chordless just before it was added.

    The list is empty if there is none. Only cycles on which the two ends have a common neighbour are sought, since
    eliminating a node makes no other kind of chord. The eliminated node is tried first as that neighbour.
    """
    before = nx.Graph(list(takewhile(lambda ends: ends != (chord.u, chord.v), graph.edges)))
    if chord.u not in before or chord.v not in before:
        return []
    between = sorted(nx.common_neighbors(before, chord.u, chord.v), key=lambda node: (node not in chord.cause, node))
    for middle in between:
        rest = nx.restricted_view(before, {middle, *before[middle]} - {chord.u, chord.v}, [])
        if nx.has_path(rest, chord.u, chord.v):
            return [middle, *nx.shortest_path(rest, chord.u, chord.v)]
    return []
