"""Chordal extensions, maximal cliques and clique trees of graphs on the nodes 0, 1, 2, …"""

from __future__ import annotations

import sys
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Any, Literal, NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limits
from explorer.sparsity.columns import columns_of, rows_of

Extension = Literal["min-fill", "min-degree", "maximal"]
Adjacency = Sequence[set[int]]


class Chord(NamedTuple):
    """The new edge u < v. Both ends were joined to `via` before: it is the node being eliminated."""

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

    def __getstate__(self) -> tuple[Any, ...]:
        return columns_of(self.chords), self.elimination_order, self.tree

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Triangulation.__init__(self, rows_of(Chord, state[0]), *state[1:])


ExtensionRule = Callable[[Adjacency], Triangulation]
"""A way to make a graph chordal. It must leave its own results unchanged, or a hierarchy never settles."""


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
    return EXTENSION_RULES[extension](adjacency)


def _by_least_fill(adjacency: Adjacency) -> Triangulation:
    return _eliminate(adjacency, fill_cap=sys.maxsize)


def _by_least_degree(adjacency: Adjacency) -> Triangulation:
    """The nodes that need no chord go first: without that, minimum degree adds chords even to a chordal graph."""
    return _eliminate(adjacency, fill_cap=1)


def _eliminate(adjacency: Adjacency, fill_cap: int) -> Triangulation:
    """Takes away one node after another, each time joining its neighbours. Its fill is the number of chords needed.

    The node with the least fill goes first, where any fill above the cap counts as the cap.
    """
    neighbours = [set(around) for around in adjacency]
    size, edge_count = len(neighbours), sum(map(len, neighbours)) // 2
    fill = _fills(neighbours)

    heap: list[int] = []
    keys = [0] * size

    def enqueue(nodes: Iterable[int]) -> None:
        """A key is (fill, degree, node) as one number, which the heap compares much faster."""
        for u in nodes:
            keys[u] = key = ((fill[u] if fill[u] < fill_cap else fill_cap) * size + len(neighbours[u])) * size + u
            heappush(heap, key)

    # A node without neighbours has the least key of all.
    later = {node: around for node, around in enumerate(neighbours) if not around}
    enqueue(node for node, around in enumerate(neighbours) if around)
    chords: list[Chord] = []
    while len(later) < size:
        entry = heappop(heap)
        node = entry % size
        if node in later or entry != keys[node]:
            continue
        touched = around = later[node] = neighbours[node]
        if fill[node]:
            check_edges(edge_count + len(chords) + fill[node])
            missing = _missing(neighbours, around, fill[node])
            chords += [Chord(u, v, node) for u in sorted(missing) for v in sorted(missing[u]) if u < v]
            touched = around | _join(neighbours, fill, around, missing)
        for u in around:
            fill[u] -= len(neighbours[u]) - len(around)
            neighbours[u].remove(node)
        enqueue(touched)
    return Triangulation(tuple(chords), tuple(later), _clique_tree(later))


def _fills(neighbours: Adjacency) -> list[int]:
    """For each node, the number of pairs of its neighbours that are not joined."""
    twice = [len(around) * (len(around) - 1) for around in neighbours]
    # Bit masks meet far faster than large sets. Nodes of high degree are few, so masks over them stay short.
    bits = {u: 1 << place for place, u in enumerate(u for u, around in enumerate(neighbours) if len(around) >= 24)}
    heavy = set(bits)
    masks = {u: sum(map(bits.__getitem__, neighbours[u] & heavy)) for u in heavy}
    light = {u: neighbours[u] - heavy for u in heavy}
    for u, around in enumerate(neighbours):
        for v in around:
            if u < v:
                if u in heavy and v in heavy:
                    triangles = (masks[u] & masks[v]).bit_count() + len(light[u] & light[v])
                else:
                    triangles = len(around & neighbours[v])
                twice[u] -= triangles
                twice[v] -= triangles
    return [count // 2 for count in twice]


def _missing(neighbours: Adjacency, around: set[int], count: int) -> dict[int, set[int]]:
    """The `count` missing edges among these nodes, from both ends. Following them finds all without a full scan."""
    missing: dict[int, set[int]] = {}
    ends, waiting = 0, list(around)
    while ends < 2 * count:
        if (u := waiting.pop()) not in missing:
            missing[u] = absent = around - neighbours[u]
            absent.remove(u)
            ends += len(absent)
            waiting += absent
    return {u: absent for u, absent in missing.items() if absent}


def _join(neighbours: list[set[int]], fill: list[int], around: set[int], missing: dict[int, set[int]]) -> set[int]:
    """Adds the missing edges and corrects every fill. Returns the nodes outside `around` whose fill fell."""
    outer = {u: neighbours[u] - around for u in missing}
    count = sum(map(len, missing.values())) // 2
    for u in around:
        fill[u] -= count
    # That was too much for an end u of a chord: a chord with an end absent from u did not join two of its neighbours.
    # And each new neighbour of u is apart from some of its outer ones. Both are counted in halves.
    halves = {u: 2 * len(outer[u]) * len(absent) for u, absent in missing.items()}
    closed: list[int] = []
    for u, absent in missing.items():
        for v in absent:
            if u < v:
                common = outer[u] & outer[v]
                closed += common
                shared = 2 * len(common) + len(absent & missing[v])
                halves[u] += 2 * len(missing[v]) - shared
                halves[v] += 2 * len(absent) - shared
    for u, absent in missing.items():
        fill[u] += halves[u] // 2
        neighbours[u] |= absent
    gains = Counter(closed)
    for w, gain in gains.items():
        fill[w] -= gain
    return set(gains)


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


EXTENSION_RULES: dict[Extension, ExtensionRule] = {
    "min-fill": _by_least_fill,
    "min-degree": _by_least_degree,
    "maximal": _complete_components,
}
