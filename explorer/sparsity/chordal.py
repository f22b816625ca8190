"""Chordal extensions, maximal cliques and clique trees of graphs on the nodes 0, 1, 2, …"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limits

Extension = Literal["min-fill", "min-degree", "maximal"]
Adjacency = Sequence[set[int]]


class Chord(NamedTuple):
    """The new edge {u, v}. Both ends were joined to `via` before: it is the node being eliminated."""

    u: int
    v: int
    via: int


@dataclass(frozen=True)
class CliqueTree:
    """Maximal cliques, largest first. The cliques that hold any one node form a connected part of the forest."""

    cliques: tuple[tuple[int, ...], ...]
    links: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Triangulation:
    chords: tuple[Chord, ...]
    elimination_order: tuple[int, ...]
    """A perfect elimination order of the graph with its chords."""
    tree: CliqueTree


def check_edges(count: int) -> None:
    if count > limits().edges:
        raise LimitError(
            f"The graphs pass the limit of {limits().edges:,} edges. "
            "Try a lower sparse order (max k), the min-fill extension or the reduced basis."
        )


def triangulate(adjacency: Adjacency, extension: Extension) -> Triangulation:
    """A chordal extension (section 2.3): the bar in (3.2), after which every cycle of four or more has a chord.

    A chordal graph comes back unchanged, except from `maximal`, which completes components. The heuristics give few
    chords, not the fewest (Remark 3.3). Ties go to the node of lower degree, then to the one first in the basis.

    Example 3.2, a cycle of six:

    >>> result = triangulate([{(node - 1) % 6, (node + 1) % 6} for node in range(6)], "min-fill")
    >>> [(chord.u, chord.v) for chord in result.chords]
    [(1, 5), (2, 5), (3, 5)]
    >>> result.tree.cliques
    ((0, 1, 5), (1, 2, 5), (2, 3, 5), (3, 4, 5))
    """
    if extension == "maximal":
        return _complete_components(adjacency)
    return _eliminate(adjacency, _PRIORITIES[extension])


_PRIORITIES: dict[str, Callable[[int, int], tuple[int, int]]] = {
    "min-fill": lambda fill, degree: (fill, degree),
    # Nodes that need no chord go first: plain minimum degree adds chords even to a chordal graph.
    "min-degree": lambda fill, degree: (fill > 0, degree),
}


def _eliminate(adjacency: Adjacency, priority: Callable[[int, int], tuple[int, int]]) -> Triangulation:
    neighbours = [set(around) for around in adjacency]
    edge_count = sum(map(len, neighbours)) // 2
    # Edges among each node's neighbours, kept up to date so that its fill never has to be recounted.
    triangles = [sum(len(around & neighbours[other]) for other in around) // 2 for around in neighbours]

    def key(node: int) -> tuple[int, int, int]:
        degree = len(neighbours[node])
        return (*priority(degree * (degree - 1) // 2 - triangles[node], degree), node)

    heap = [key(node) for node in range(len(neighbours))]
    heapq.heapify(heap)
    chords: list[Chord] = []
    later: dict[int, set[int]] = {}
    while heap:
        entry = heapq.heappop(heap)
        node = entry[-1]
        if node in later or entry != key(node):
            continue
        around = later[node] = neighbours[node]
        touched = set(around)
        for u in sorted(around) if entry[0] else ():
            for v in sorted(around - neighbours[u] - {u}):
                common = neighbours[u] & neighbours[v]
                for other in common:
                    triangles[other] += 1
                triangles[u] += len(common)
                triangles[v] += len(common)
                touched |= common
                neighbours[u].add(v)
                neighbours[v].add(u)
                chords.append(Chord(u, v, node))
            check_edges(edge_count + len(chords))
        for u in around:
            neighbours[u].remove(node)
            triangles[u] -= len(around) - 1
        for u in touched - {node}:
            heapq.heappush(heap, key(u))
    return Triangulation(tuple(chords), tuple(later), _clique_tree(later))


def _clique_tree(later: dict[int, set[int]]) -> CliqueTree:
    """From each node's later neighbours in a perfect elimination order (Blair and Peyton's construction)."""
    rank = {node: position for position, node in enumerate(later)}
    cliques: list[set[int]] = []
    home: dict[int, int] = {}
    links = []
    for node in reversed(later):
        around = later[node]
        parent = home[min(around, key=rank.__getitem__)] if around else None
        if parent is not None and len(cliques[parent]) == len(around):
            cliques[parent].add(node)
            home[node] = parent
            continue
        home[node] = len(cliques)
        cliques.append({node, *around})
        if parent is not None:
            links.append((parent, home[node]))
    return _sorted_tree([tuple(sorted(clique)) for clique in cliques], links)


def _sorted_tree(cliques: list[tuple[int, ...]], links: list[tuple[int, int]]) -> CliqueTree:
    ranking = sorted(range(len(cliques)), key=lambda number: (-len(cliques[number]), cliques[number]))
    place = {old: new for new, old in enumerate(ranking)}
    return CliqueTree(tuple(cliques[old] for old in ranking), tuple((place[a], place[b]) for a, b in links))


def components(adjacency: Adjacency) -> list[tuple[int, ...]]:
    seen: set[int] = set()
    found = []
    for start in range(len(adjacency)):
        if start not in seen:
            component, frontier = {start}, {start}
            while frontier := set().union(*(adjacency[node] for node in frontier)) - component:
                component |= frontier
            seen |= component
            found.append(tuple(sorted(component)))
    return found


def _complete_components(adjacency: Adjacency) -> Triangulation:
    parts = components(adjacency)
    check_edges(sum(len(part) * (len(part) - 1) // 2 for part in parts))
    chords = tuple(chord for part in parts for chord in _completion(adjacency, part))
    return Triangulation(chords, tuple(node for part in parts for node in part), _sorted_tree(parts, []))


def _completion(adjacency: Adjacency, part: tuple[int, ...]) -> Iterator[Chord]:
    """Breadth first from each node, so that every chord closes a triangle of earlier edges."""
    for u in part:
        unreached = set(part) - adjacency[u] - {u}
        queue = deque(sorted(adjacency[u]))
        while unreached:
            via = queue.popleft()
            reached = sorted(unreached & adjacency[via])
            unreached.difference_update(reached)
            queue.extend(reached)
            yield from (Chord(u, v, via) for v in reached if u < v)
