"""The four practice tasks. Each shows the moment graph at one step, and asks the student for what comes next.

They ask for the edges of G₀, for chords that make it chordal, for the maximal cliques of the result G₁, and for the
support extension of G₁. A mark is one edge or clique of an answer.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from explorer.algebra.monomial import graded
from explorer.algebra.printing import monomial_label
from explorer.sparsity.graph import Edge, GraphSequence
from explorer.sparsity.hierarchy import Hierarchy, grow
from explorer.sparsity.options import Edit, Options
from explorer.sparsity.steps import chordal_step, support_step

Kind = Literal["edges", "chords", "cliques", "support"]
KINDS: tuple[Kind, ...] = get_args(Kind)
Mark = tuple[int, ...]
"""The nodes of an edge or a clique, in ascending order."""
MOST_NODES = 21
"""The largest graph that is set as a task. It is enough for a quartic in five variables, or a sextic in three."""


class Wording(NamedTuple):
    title: str
    instruction: str


WORDING: dict[Kind, Wording] = {
    "edges": Wording(
        "Edges of G₀", "Join two monomials if their product is a term of the problem, or the square of a node."
    ),
    "chords": Wording(
        "Chords", "Make the graph chordal: add edges until every cycle of four or more nodes has a chord."
    ),
    "cliques": Wording(
        "Cliques", "Find every maximal clique: a group in which every two nodes are joined, and no other node fits."
    ),
    "support": Wording(
        "Support extension", "Join every missing pair whose product some edge has already. Chords count as edges."
    ),
}
_STEPS: dict[Kind, int] = {
    "edges": 0,
    "chords": chordal_step(1),
    "cliques": chordal_step(1),
    "support": support_step(2),
}


@dataclass(frozen=True, eq=False)
class Task:
    kind: Kind
    hierarchy: Hierarchy
    step: int
    """The step whose new edges, or whose cliques, are asked for."""

    @property
    def graph(self) -> GraphSequence:
        return self.hierarchy.graphs[0]

    @cached_property
    def given(self) -> list[Edge]:
        """The edges that the student sees: those before the step, or for the cliques those of the step too."""
        if self.kind == "cliques":
            return list(self.graph.edges_at(self.step))
        return list(self.graph.edges_at(self.step - 1))

    @cached_property
    def answer(self) -> list[Mark]:
        """The marks of the hierarchy's own answer. For the chords it is one of many right answers."""
        if self.kind == "cliques":
            return list(self.graph.tree(self.hierarchy.k_at(self.step)).cliques)
        return [(edge.u, edge.v) for edge in self.graph.edges_at(self.step) if edge.step == self.step]

    @cached_property
    def name(self) -> str:
        """A hash of what is asked. A student's marks are kept under it, and so outlast a change of a coefficient."""
        given = sorted((edge.u, edge.v) for edge in self.given)
        answer = [] if self.kind == "chords" else sorted(self.answer)
        return hashlib.sha256(repr((self.kind, self.graph.nodes, given, answer)).encode()).hexdigest()[:12]

    @property
    def terms(self) -> list[str]:
        """The terms of the expanded problem, without their coefficients."""
        support = self.hierarchy.binary.support(self.hierarchy.problem)
        return [monomial_label(term, self.hierarchy.problem.variables) for term in graded(support)]

    def label(self, node: int) -> str:
        return monomial_label(self.graph.nodes[node], self.hierarchy.problem.variables)

    def listed(self, nodes: Iterable[int]) -> str:
        """Returns the nodes as a set in text, such as {1, x, y²}."""
        return "{" + ", ".join(map(self.label, nodes)) + "}"

    def adjacency_with(self, pairs: Iterable[Mark] = ()) -> list[set[int]]:
        """Returns the neighbours of each node, in the given graph with these further edges."""
        adjacency: list[set[int]] = [set() for _ in self.graph.nodes]
        for u, v in [*((edge.u, edge.v) for edge in self.given), *pairs]:
            adjacency[u].add(v)
            adjacency[v].add(u)
        return adjacency

    def possible(self, marks: Iterable[Iterable[int]]) -> tuple[Mark, ...]:
        """Returns the marks with their nodes sorted, each once, and without those that cannot be made in this task.

        Those have an unknown node or, where edges are asked for, are no pair or a pair that is joined already.
        """
        nodes, joined = set(range(len(self.graph.nodes))), {(edge.u, edge.v) for edge in self.given}
        distinct = dict.fromkeys(tuple(sorted(set(mark))) for mark in marks)
        known = [mark for mark in distinct if mark and nodes.issuperset(mark)]
        if self.kind == "cliques":
            return tuple(known)
        return tuple(mark for mark in known if len(mark) == 2 and mark not in joined)


def tasks_of(hierarchy: Hierarchy) -> dict[Kind, Task]:
    """Returns the four tasks, in the method's order. A hierarchy that was cut at k = 1 is grown by one more order."""
    if hierarchy.options.max_k == 1:
        options = replace(hierarchy.options, max_k=2)
        hierarchy = grow(hierarchy.problem, options, hierarchy.basis, hierarchy.cover)
    return {kind: Task(kind, hierarchy, _STEPS[kind]) for kind in KINDS}


def suitable_options(options: Options) -> Options:
    """Returns the nearest options under which there is one moment graph, whose cliques the student's chords decide."""
    if options.sparsity != "terms":
        options = replace(options, sparsity="terms", chords=())
    if options.extension == "maximal":
        options = replace(options, extension="min-fill")
    return replace(options, edits=(), first_order=False)


def users_chords(hierarchy: Hierarchy) -> set[Mark]:
    """Returns those chords of the moment graph G₁ that the user chose."""
    return {(edge.u, edge.v) for edge in hierarchy.graphs[0].edges_at(chordal_step(1)) if edge.is_users_chord}


def options_with_chords(options: Options, hierarchy: Hierarchy, pairs: Iterable[Mark]) -> Options:
    """Returns the options with these pairs of nodes in place of the user's chords of the moment graph G₁."""
    problem, nodes = hierarchy.problem, hierarchy.graphs[0].nodes
    read = {text: Edit.read_chord(text, problem) for text in options.chords}
    others = [text for text, chord in read.items() if (chord.graph, chord.k) != (0, 1)]
    own = [Edit(0, 1, (nodes[u], nodes[v])).text(problem) for u, v in sorted(pairs)]
    return replace(options, chords=(*own, *others))
