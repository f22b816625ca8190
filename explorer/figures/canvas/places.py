"""What is drawn as one mark: a monomial, the disc of a sign type, or many alike ones with their count."""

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
_MOST_LINKED = {"monomials": 1_000, "map": 240}
_MOST_ALONE = {"monomials": 300, "map": 130}
_MOST_UNLINKED = 12
_FEW_VARIABLES, _MOST_TWINS, _LEAST_GAIN = 16, 3, 0.8
_MOST_SHAPES, _FEWEST_COPIES = 14, 4


class NodeGroup(NamedTuple):
    members: list[int]
    copies: int = 1
    """How many monomials, or how many discs of one size, it stands for."""


class Atlas:
    """The sign types, components and repeated shapes of one graph, over all its steps."""

    def __init__(self, graph: GraphSequence) -> None:
        self._edges, first = graph.edges, dict[Monomial, int]()
        self.disc_of = [first.setdefault(sign_type(monomial), node) for node, monomial in enumerate(graph.nodes)]
        """For each node, the first node of its sign type."""
        self._shapes: dict[Level, dict[int, int]] = {}

    @cached_property
    def components(self) -> list[tuple[int, ...]]:
        """Those of the last graph that have an edge, largest first."""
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
        """The nodes that one counter stands for: those that never have an edge, if they are more than a dozen.

        On the map a sign type is counted whole or not at all. `but` are nodes that have to be drawn after all.
        A graph without any edge has nothing to make room for, and no counter.
        """
        units = self._units(level)
        drawn = {units[node] for node in self.linked}
        if not drawn or sum(unit not in drawn for unit in units) <= _MOST_UNLINKED:
            return []
        drawn.update(units[node] for node in but)
        return [node for node, unit in enumerate(units) if unit not in drawn]

    def disc(self, node: int) -> list[int]:
        return [other for other, disc in enumerate(self.disc_of) if disc == self.disc_of[node]]

    def alike(self, node: int, level: Level) -> list[int]:
        """The nodes that are drawn as one with this one, where the level is folded."""
        units, shapes = self._units(level), self._shapes_at(level)
        return [other for other, unit in enumerate(units) if shapes[unit] == shapes[units[node]]]

    def places(self, nodes: Sequence[int], level: Level) -> list[NodeGroup]:
        """Every node is in exactly one. Linked and unlinked ones are each folded only if they are too many."""
        units, inside = self._units(level), set(nodes)
        linked = {
            units[end] for u, v in self._edges if units[u] != units[v] and u in inside and v in inside for end in (u, v)
        }
        alone = len({units[node] for node in nodes}) - len(linked)
        is_folded = {True: len(linked) > _MOST_LINKED[level], False: alone > _MOST_ALONE[level]}
        shapes = self._shapes_at(level) if any(is_folded.values()) else {}
        copies = Counter(shapes.get(unit) for unit in {units[node] for node in nodes})
        groups: defaultdict[Hashable, list[int]] = defaultdict(list)
        for node in nodes:
            unit = units[node]
            folds = is_folded[unit in linked] and copies[shapes[unit]] >= _FEWEST_COPIES
            groups[(unit in linked, shapes[unit]) if folds else unit].append(node)
        return [NodeGroup(members, len({units[node] for node in members})) for members in groups.values()]

    def _units(self, level: Level) -> Sequence[int]:
        return self.disc_of if level == "map" else range(len(self.disc_of))

    def _shapes_at(self, level: Level) -> dict[int, int]:
        if level not in self._shapes:
            for shapes in self._ever_finer_shapes(self._units(level)):
                if level in self._shapes and len(set(shapes.values())) > _MOST_SHAPES:
                    break
                self._shapes[level] = shapes
        return self._shapes[level]

    def _ever_finer_shapes(self, units: Sequence[int]) -> Iterator[dict[int, int]]:
        """Colour refinement: units are alike by size, then by their number of links, then by where those lead."""
        links: defaultdict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
        for u, v, _, step, *_ in self._edges.values():
            if units[u] != units[v]:
                links[units[u]][units[v], step] += 1
                links[units[v]][units[u], step] += 1
        numbers: dict[Hashable, int] = {}
        shapes = {u: numbers.setdefault((size, u in links), len(numbers)) for u, size in Counter(units).items()}
        yield shapes
        for detail in range(5):
            signatures: dict[int, Hashable] = {
                unit: (len(around).bit_length(), len(around))[detail]
                if detail < 2
                else tuple(sorted((shapes[other], step, count) for (other, step), count in around.items()))
                for unit, around in links.items()
            }
            shapes = shapes | {
                unit: numbers.setdefault((detail, shapes[unit], signature), len(numbers))
                for unit, signature in signatures.items()
            }
            yield shapes


def twin_groups(graph: GraphSequence) -> list[list[int]]:
    """Of the variable graph: those that are joined alike, such as the two parts of a complex voltage, as one.

    They stay apart where that would hardly simplify the picture.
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
    if len(around) <= _FEW_VARIABLES or len(groups) > _LEAST_GAIN * len(around):
        return [[node] for node in range(len(around))]
    return sorted(groups)


_ATLASES: WeakKeyDictionary[GraphSequence, Atlas] = WeakKeyDictionary()


def atlas_of(graph: GraphSequence) -> Atlas:
    """Kept for as long as the graph is."""
    if graph not in _ATLASES:
        _ATLASES[graph] = Atlas(graph)
    return _ATLASES[graph]
