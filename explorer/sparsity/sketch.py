"""Predicts what joining more pairs of monomials would do to the blocks, without building the hierarchy again.

Each such join is an `Edit` of a chordal graph G_k of sparse order k, whose maximal cliques are the blocks.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from explorer.algebra.monomial import Monomial
from explorer.sparsity.chordal import EXTENSION_RULES, Adjacency, Chord
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.insertion import Insertion, insert_edge
from explorer.sparsity.options import Edit
from explorer.sparsity.rounds import edited_graphs
from explorer.sparsity.steps import chordal_step


@dataclass(frozen=True, eq=False)
class Sketch:
    """The graphs G_k of a hierarchy after some more edits, each of which joins two nodes.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> sketch = Sketch.of(build(parse("1 + x + x^4")), k=1)
    >>> sketch.largest, sketch.joining(0, ((0,), (0, 0))).largest
    (2, 3)
    """

    hierarchy: Hierarchy
    k: int
    largest: int
    """The size of the largest block."""
    edits: tuple[Edit, ...] = ()
    edge_count: int = 0
    """How many edges the edits add, with the chords that they need."""
    _edited: dict[int, Adjacency] = field(default_factory=dict)
    """The adjacency of each graph that the edits changed, by the graph's number."""
    _unedited: dict[int, Adjacency] = field(default_factory=dict)
    """The adjacency of graphs before any edit. It is filled on demand, and shared with the sketches made from this one.
    """

    @classmethod
    def of(cls, hierarchy: Hierarchy, k: int) -> Sketch:
        """Returns the sketch of sparse order k with no edits yet."""
        return cls(hierarchy, k, hierarchy.patterns[k - 1].largest)

    def joining(self, constraint: int, pair: tuple[Monomial, Monomial], cap: int | None = None) -> Sketch | None:
        """The sketch in which the pair is joined, or None if a block would then be larger than `cap`.

        `constraint` is 0 for the moment graph and j for the graph of inequality j. Chords follow as they do in
        `hierarchy.build`. A pair that is joined already needs no edit.
        """
        hierarchy, edit = self.hierarchy, Edit(constraint, self.k, pair)
        edited, largest, edge_count = {}, self.largest, self.edge_count
        for number in edited_graphs(hierarchy.problem, hierarchy.cover, hierarchy.graphs, edit):
            adjacency = list(self._adjacency(number))
            u, v = (hierarchy.graphs[number].splitter.index[monomial] for monomial in pair)
            if u == v or v in adjacency[u]:
                continue
            if not (insertion := self._insert(adjacency, u, v, cap)):
                return None
            largest = max(largest, insertion.largest)
            for a, b, *_ in ((u, v), *insertion.chords):
                adjacency[a], adjacency[b] = adjacency[a] | {b}, adjacency[b] | {a}
            edited[number] = adjacency
            edge_count += 1 + len(insertion.chords)
        if not edited:
            return self
        return Sketch(
            hierarchy, self.k, largest, (*self.edits, edit), edge_count, self._edited | edited, self._unedited
        )

    def _insert(self, adjacency: Adjacency, u: int, v: int, cap: int | None) -> Insertion | None:
        """Returns the chords that the edge u–v needs, or None if a block would be larger than `cap`."""
        extension = self.hierarchy.options.extension
        if extension != "maximal":
            return insert_edge(adjacency, u, v, EXTENSION_RULES[extension], cap)
        # The two components become one block.
        chords = tuple(Chord(a, b, u) for a in {u, *adjacency[u]} for b in {v, *adjacency[v]} if (a, b) != (u, v))
        largest = len(adjacency[u]) + len(adjacency[v]) + 2
        if cap is not None and largest > cap:
            return None
        return Insertion(chords, largest)

    def _adjacency(self, number: int) -> Adjacency:
        """Returns the neighbours of each node in the graph of this number, with the edits so far."""
        if number in self._edited:
            return self._edited[number]
        if number not in self._unedited:
            self._unedited[number] = self.hierarchy.graphs[number].adjacency(chordal_step(self.k))
        return self._unedited[number]
