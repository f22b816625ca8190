"""Chordal extensions, maximal cliques and clique trees of graphs on the nodes 0, 1, 2, …

A graph is given as an `Adjacency`: the set of neighbours of each node. The heuristics eliminate one node after another
and join its remaining neighbours. The edges that this adds are chords, and a node's fill is the number of chords that
eliminating it would add.
"""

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

_HEAVY_DEGREE = 24
"""From this degree on, the common neighbours of two nodes are counted with bit masks."""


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
    """The edges of the forest, as pairs of positions in `cliques`."""


@dataclass(frozen=True)
class Triangulation:
    """A chordal extension of a graph: the edges that it adds, and the maximal cliques of the result."""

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
    """Raises `LimitError` if this many edges would pass the limit."""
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
    """The minimum-fill heuristic: the node that needs the fewest chords is eliminated first."""
    return _eliminate(adjacency, fill_cap=sys.maxsize)


def _by_least_degree(adjacency: Adjacency) -> Triangulation:
    """The minimum-degree heuristic, except that nodes that need no chord are eliminated first.

    Without that exception, minimum degree adds chords even to a chordal graph.
    """
    return _eliminate(adjacency, fill_cap=1)


def _eliminate(adjacency: Adjacency, fill_cap: int) -> Triangulation:
    """Returns the chordal extension made by eliminating one node after another, each time joining its neighbours.

    The node with the least fill goes first, where any fill above `fill_cap` counts as `fill_cap`. Ties go to the lower
    degree, and then to the lower number.
    """
    neighbours = [set(around) for around in adjacency]
    size, edge_count = len(neighbours), sum(map(len, neighbours)) // 2
    fill = _fills(neighbours)

    heap: list[int] = []
    keys = [0] * size

    def enqueue(nodes: Iterable[int]) -> None:
        """Queues the nodes under the key (fill, degree, node), packed into one number, which compares much faster."""
        for u in nodes:
            capped_fill = fill[u] if fill[u] < fill_cap else fill_cap
            keys[u] = key = (capped_fill * size + len(neighbours[u])) * size + u
            heappush(heap, key)

    # `later` holds the eliminated nodes in order, each with the neighbours that it still had. Isolated nodes go first.
    later = {node: around for node, around in enumerate(neighbours) if not around}
    enqueue(node for node, around in enumerate(neighbours) if around)
    chords: list[Chord] = []
    while len(later) < size:
        entry = heappop(heap)
        node = entry % size
        if node in later or entry != keys[node]:
            continue  # The entry is out of date.
        touched = around = later[node] = neighbours[node]
        if fill[node]:
            check_edges(edge_count + len(chords) + fill[node])
            missing = _missing_edges(neighbours, around, fill[node])
            chords += [Chord(u, v, node) for u in sorted(missing) for v in sorted(missing[u]) if u < v]
            touched = around | _add_chords_and_update_fills(neighbours, fill, around, missing)
        for u in around:
            fill[u] -= len(neighbours[u]) - len(around)
            neighbours[u].remove(node)
        enqueue(touched)
    return Triangulation(tuple(chords), tuple(later), _clique_tree(later))


def _fills(neighbours: Adjacency) -> list[int]:
    """Returns the fill of each node: the number of pairs of its neighbours that are not joined."""
    twice_fill = [len(around) * (len(around) - 1) for around in neighbours]
    # Bit masks intersect far faster than large sets. Nodes of high degree are few, so masks over them stay short.
    heavy_nodes = [u for u, around in enumerate(neighbours) if len(around) >= _HEAVY_DEGREE]
    bits = {u: 1 << place for place, u in enumerate(heavy_nodes)}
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
                twice_fill[u] -= triangles
                twice_fill[v] -= triangles
    return [count // 2 for count in twice_fill]


def _missing_edges(neighbours: Adjacency, around: set[int], count: int) -> dict[int, set[int]]:
    """Returns, for each node of `around` that is not joined to all the others, the set of those it is not joined to.

    `count` is the number of missing edges. Knowing it lets the search stop without a scan of every node.
    """
    missing: dict[int, set[int]] = {}
    ends, waiting = 0, list(around)
    while ends < 2 * count:
        if (u := waiting.pop()) not in missing:
            missing[u] = absent = around - neighbours[u]
            absent.remove(u)
            ends += len(absent)
            waiting += absent
    return {u: absent for u, absent in missing.items() if absent}


def _add_chords_and_update_fills(
    neighbours: list[set[int]], fill: list[int], around: set[int], missing: dict[int, set[int]]
) -> set[int]:
    """Adds the `missing` edges among the nodes `around`, and updates `neighbours` and `fill` in place.

    Returns the nodes outside `around` whose fill fell, because a new edge joins two of their neighbours.
    """
    outer = {u: neighbours[u] - around for u in missing}
    count = sum(map(len, missing.values())) // 2
    for u in around:
        fill[u] -= count
    # An end u of a chord needs two corrections. A chord that ends at u, or at a node that was not joined to u, was no
    # part of u's fill. And each new neighbour of u adds to its fill: one for each neighbour of u outside `around`
    # that it is not joined to. `halves` holds twice the correction, since some chords are met from both ends.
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
    """Returns the clique tree of a chordal graph, by Blair and Peyton's construction.

    `later` lists the nodes in a perfect elimination order, each with its neighbours that come later in that order.
    """
    rank = {node: position for position, node in enumerate(later)}
    cliques: list[set[int]] = []
    home: dict[int, int] = {}
    links = []
    for node in reversed(later):
        around = later[node]
        parent = None
        if around:
            parent = home[min(around, key=rank.__getitem__)]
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
    """Returns the tree with its cliques sorted, largest first, and its links renumbered to match."""
    ranking = sorted(range(len(cliques)), key=lambda number: (-len(cliques[number]), cliques[number]))
    place = {old: new for new, old in enumerate(ranking)}
    return CliqueTree(tuple(cliques[old] for old in ranking), tuple((place[a], place[b]) for a, b in links))


def components(adjacency: Adjacency) -> list[tuple[int, ...]]:
    """Returns the connected components, each as a sorted tuple of nodes."""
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
    """The maximal extension, as in block TSSOS: each connected component becomes one clique."""
    parts = components(adjacency)
    check_edges(sum(len(part) * (len(part) - 1) // 2 for part in parts))
    chords = tuple(chord for part in parts for chord in _completing_chords(adjacency, part))
    return Triangulation(chords, tuple(node for part in parts for node in part), _sorted_tree(parts, []))


def _completing_chords(adjacency: Adjacency, part: tuple[int, ...]) -> Iterator[Chord]:
    """Yields the edges that make the connected component `part` complete.

    They are found breadth first from each node, so that every chord closes a triangle of earlier edges.
    """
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
