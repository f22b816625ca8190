"""The cycle that a chord repairs."""

from itertools import takewhile

import networkx as nx

from explorer.sparsity.graph import Edge, GraphSequence


def repaired_cycle(graph: GraphSequence, chord: Edge) -> list[int]:
    """A cycle through both ends that had no chord just before this one was made. Empty if there is none.

    Only cycles on which the ends are two steps apart are sought: an elimination makes no other chord.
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
