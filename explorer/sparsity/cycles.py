"""Finds a chordless cycle, which is the witness that a graph is not chordal."""

from collections import deque
from itertools import combinations

from explorer.sparsity.chordal import Adjacency


def chordless_cycle(adjacency: Adjacency) -> list[int]:
    """A shortest cycle of four or more nodes that has no chord, or an empty list if the graph is chordal.

    Such a cycle enters and leaves each of its nodes by two neighbours that are not joined, and avoids that node's
    other neighbours. All those pairs are tried, so this is for small graphs.

    >>> chordless_cycle([{1, 3}, {0, 2}, {1, 3}, {0, 2}]), chordless_cycle([{1, 2, 3}, {0, 2}, {0, 1, 3}, {0, 2}])
    ([0, 1, 2, 3], [])
    """
    cycles = []
    for node, around in enumerate(adjacency):
        for start, end in combinations(sorted(around), 2):
            if end not in adjacency[start] and (path := _shortest_path(adjacency, start, end, {node, *around} - {end})):
                cycles.append([node, *path])
    return min(cycles, key=len, default=[])


def _shortest_path(adjacency: Adjacency, start: int, end: int, avoided: set[int]) -> list[int]:
    """The nodes from `start` to `end`, or an empty list if every path enters an avoided node."""
    paths, queue = {start: [start]}, deque([start])
    while queue and end not in paths:
        node = queue.popleft()
        for other in sorted(adjacency[node] - avoided - paths.keys()):
            paths[other] = [*paths[node], other]
            queue.append(other)
    return paths.get(end, [])
