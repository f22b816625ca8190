"""Groups the nodes of a graph into places. A place is what is drawn as one mark.

A picture has one of two levels, which decides its units. At `monomials` a unit is one node. At `map` it is a disc,
which holds the nodes of one sign type: the monomials with the same exponents modulo 2. A unit is numbered by its first
node. Usually each unit is a place. Where there are too many, they are folded: units of one shape, which means that they
are joined to the rest in the same way, are stacked in one place with their count.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from explorer.algebra.monomial import Monomial, sign_type
from explorer.sparsity.chordal import components
from explorer.sparsity.graph import GraphSequence, Origin

Level = Literal["monomials", "map"]
LEVELS: tuple[Level, ...] = ("monomials", "map")
STACK_LEVELS: dict[str, Level] = {"g": "map", "h": "monomials"}
"""The letter with which the key of a stack starts, and the level at which that stack is drawn."""
_MOST_LINKED = {"monomials": 1_000, "map": 240}
"""Beyond this many, the units that are joined to another are folded."""
_MOST_ALONE = {"monomials": 300, "map": 130}
"""Beyond this many, the units that are joined to no other are folded."""
_MOST_UNLINKED = 12
"""Beyond this many, the nodes without an edge are not drawn, and one counter stands for them."""
_MOST_SHAPES, _FEWEST_COPIES = 14, 4
"""Shapes are refined only while there are at most this many, and a stack has at least this many units."""
_REFINEMENTS = 5
_FEW_VARIABLES, _MOST_TWINS, _MOST_GROUPS_PER_VARIABLE = 16, 3, 0.8
"""Variables share a mark only in a model of more than a few, in small groups, and if that saves enough marks."""


class NodeGroup(NamedTuple):
    """One place: the nodes that are drawn as one mark."""

    members: list[int]
    copies: int = 1
    """The number of units in it, which is more than 1 for a stack."""


class Atlas:
    """The sign types, components and repeated shapes of one graph, over all its steps."""

    def __init__(self, graph: GraphSequence) -> None:
        self._edges, first = graph.edges, dict[Monomial, int]()
        self.disc_of = [first.setdefault(sign_type(monomial), node) for node, monomial in enumerate(graph.nodes)]
        """For each node, the first node of its sign type."""
        self._shapes: dict[Level, dict[int, int]] = {}

    @cached_property
    def components(self) -> list[tuple[int, ...]]:
        """The connected components of the graph at its last step, largest first. Nodes without an edge are left out."""
        ends = sorted(self.linked)
        number = {node: position for position, node in enumerate(ends)}
        adjacency: list[set[int]] = [set() for _ in ends]
        for u, v in self._edges:
            adjacency[number[u]].add(number[v])
            adjacency[number[v]].add(number[u])
        return sorted((tuple(ends[i] for i in part) for part in components(adjacency)), key=len, reverse=True)

    @cached_property
    def linked(self) -> set[int]:
        """The nodes that ever have an edge."""
        return {node for ends in self._edges for node in ends}

    def unlinked(self, level: Level, but: Collection[int] = ()) -> list[int]:
        """Returns the nodes that the counter stands for: those that never have an edge, if they are more than a dozen.

        On the map a disc goes into the counter whole or not at all. The nodes in `but` have to be drawn, and stay out
        of it. A graph without any edge has nothing to make room for, and so has no counter.
        """
        units = self._units(level)
        drawn = {units[node] for node in self.linked}
        if not drawn or sum(unit not in drawn for unit in units) <= _MOST_UNLINKED:
            return []
        drawn.update(units[node] for node in but)
        return [node for node, unit in enumerate(units) if unit not in drawn]

    def disc(self, node: int) -> list[int]:
        """Returns all nodes with the same sign type as this one."""
        return [other for other, disc in enumerate(self.disc_of) if disc == self.disc_of[node]]

    def alike(self, node: int, level: Level) -> list[int]:
        """Returns the nodes whose unit has the same shape as this node's. Folding puts those into one stack."""
        units, shapes = self._units(level), self._shapes_at(level)
        return [other for other, unit in enumerate(units) if shapes[unit] == shapes[units[node]]]

    def places(self, nodes: Sequence[int], level: Level) -> list[NodeGroup]:
        """Returns the places of these nodes at a level. Each node is in exactly one.

        The units that are joined to another are folded if they are too many, and so, separately, are the others.
        """
        units, inside = self._units(level), set(nodes)
        linked = {
            units[end] for u, v in self._edges if units[u] != units[v] and u in inside and v in inside for end in (u, v)
        }
        alone = len({units[node] for node in nodes}) - len(linked)
        folds_linked, folds_alone = len(linked) > _MOST_LINKED[level], alone > _MOST_ALONE[level]
        shapes: dict[int, int] = {}
        if folds_linked or folds_alone:
            shapes = self._shapes_at(level)
        copies = Counter(shapes.get(unit) for unit in {units[node] for node in nodes})
        groups: defaultdict[Hashable, list[int]] = defaultdict(list)
        for node in nodes:
            unit = units[node]
            is_linked = unit in linked
            is_folded = folds_linked if is_linked else folds_alone
            if is_folded and copies[shapes[unit]] >= _FEWEST_COPIES:
                groups[is_linked, shapes[unit]].append(node)
            else:
                groups[unit].append(node)
        return [NodeGroup(members, len({units[node] for node in members})) for members in groups.values()]

    def _units(self, level: Level) -> Sequence[int]:
        """Returns, for each node, the unit that holds it at this level."""
        if level == "map":
            return self.disc_of
        return range(len(self.disc_of))

    def _shapes_at(self, level: Level) -> dict[int, int]:
        """Returns the number of each unit's shape, in the finest refinement with few enough shapes, or the coarsest."""
        if level not in self._shapes:
            for shapes in self._ever_finer_shapes(self._units(level)):
                if level in self._shapes and len(set(shapes.values())) > _MOST_SHAPES:
                    break
                self._shapes[level] = shapes
        return self._shapes[level]

    def _ever_finer_shapes(self, units: Sequence[int]) -> Iterator[dict[int, int]]:
        """Yields the number of each unit's shape, again and again, each time with finer distinctions.

        This is colour refinement. At first, units differ only by their size and by whether they are joined to another.
        Then `_signature` tells them further apart.
        """
        links: defaultdict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
        for u, v, _, step, *_ in self._edges.values():
            if units[u] != units[v]:
                links[units[u]][units[v], step] += 1
                links[units[v]][units[u], step] += 1
        numbers: dict[Hashable, int] = {}
        shapes = {u: numbers.setdefault((size, u in links), len(numbers)) for u, size in Counter(units).items()}
        yield shapes
        for detail in range(_REFINEMENTS):
            signatures = {unit: _signature(around, shapes, detail) for unit, around in links.items()}
            shapes = shapes | {
                unit: numbers.setdefault((detail, shapes[unit], signature), len(numbers))
                for unit, signature in signatures.items()
            }
            yield shapes


def _signature(links: Counter[tuple[int, int]], shapes: dict[int, int], detail: int) -> Hashable:
    """Returns what tells a unit from others of its shape, in refinement number `detail`.

    `links` counts its edges by the unit that they lead to and by their step. The first refinement looks at the rough
    number of those links, the second at their exact number, and the later ones at the shapes that they lead to.
    """
    if detail == 0:
        return len(links).bit_length()
    if detail == 1:
        return len(links)
    return tuple(sorted((shapes[other], step, count) for (other, step), count in links.items()))


def twin_groups(graph: GraphSequence) -> list[list[int]]:
    """Returns the nodes of a variable graph in groups, each of which is drawn as one mark.

    A group holds twins, such as the two parts of a complex voltage: they are joined to each other, have the same other
    neighbours, and share terms with the same classes of those. Where grouping would hardly simplify the picture, every
    variable is a group by itself.
    """
    around = [neighbours | {node} for node, neighbours in enumerate(graph.adjacency(0))]
    in_terms: list[set[int]] = [set() for _ in around]
    for edge in graph.edges_at(0):
        if edge.origin == Origin.TERM:
            in_terms[edge.u].add(edge.v)
            in_terms[edge.v].add(edge.u)
    classes = [frozenset(neighbours) for neighbours in around]
    alike: defaultdict[Hashable, list[int]] = defaultdict(list)
    for node, own in enumerate(classes):
        alike[own, frozenset(classes[other] for other in in_terms[node]) - {own}].append(node)
    groups = [nodes for nodes in alike.values() if len(nodes) <= _MOST_TWINS]
    groups += [[node] for nodes in alike.values() if len(nodes) > _MOST_TWINS for node in nodes]
    if len(around) <= _FEW_VARIABLES or len(groups) > _MOST_GROUPS_PER_VARIABLE * len(around):
        return [[node] for node in range(len(around))]
    return sorted(groups)


_ATLASES: WeakKeyDictionary[GraphSequence, Atlas] = WeakKeyDictionary()


def atlas_of(graph: GraphSequence) -> Atlas:
    """Returns the atlas of a graph. It is made once, and kept for as long as the graph exists."""
    if graph not in _ATLASES:
        _ATLASES[graph] = Atlas(graph)
    return _ATLASES[graph]
