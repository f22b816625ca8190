"""The four tasks. Each gives one graph of the moment matrix, and asks for the step that follows it."""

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
"""Enough for a quartic in five variables, or a sextic in three."""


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
        "Support extension", "Make the support extension: join every pair that has the same product as an edge."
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
        """The edges that the student sees."""
        return list(self.graph.edges_at(self.step if self.kind == "cliques" else self.step - 1))

    @cached_property
    def answer(self) -> list[Mark]:
        """The hierarchy's own answer. For the chords it is one of many."""
        if self.kind == "cliques":
            return list(self.graph.tree(self.hierarchy.k_at(self.step)).cliques)
        return [(edge.u, edge.v) for edge in self.graph.edges_at(self.step) if edge.step == self.step]

    @cached_property
    def name(self) -> str:
        """A fingerprint of what is asked. Marks belong to it, and so outlast a change of a coefficient."""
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
        """Such as {1, x, y²}."""
        return "{" + ", ".join(map(self.label, nodes)) + "}"

    def adjacency_with(self, pairs: Iterable[Mark] = ()) -> list[set[int]]:
        """The neighbours of each node, in the given graph with these further edges."""
        adjacency: list[set[int]] = [set() for _ in self.graph.nodes]
        for u, v in [*((edge.u, edge.v) for edge in self.given), *pairs]:
            adjacency[u].add(v)
            adjacency[v].add(u)
        return adjacency

    def possible(self, marks: Iterable[Iterable[int]]) -> tuple[Mark, ...]:
        """Each mark once, without those that cannot be made here, such as a pair that is joined already."""
        nodes, joined = set(range(len(self.graph.nodes))), {(edge.u, edge.v) for edge in self.given}
        distinct = dict.fromkeys(tuple(sorted(set(mark))) for mark in marks)
        known = [mark for mark in distinct if mark and nodes.issuperset(mark)]
        if self.kind == "cliques":
            return tuple(known)
        return tuple(mark for mark in known if len(mark) == 2 and mark not in joined)


def tasks_of(hierarchy: Hierarchy) -> dict[Kind, Task]:
    """The four tasks, in the order of the method. A hierarchy that was cut at k = 1 is grown by one more order."""
    if hierarchy.options.max_k == 1:
        options = replace(hierarchy.options, max_k=2)
        hierarchy = grow(hierarchy.problem, options, hierarchy.basis, hierarchy.cover)
    return {kind: Task(kind, hierarchy, _STEPS[kind]) for kind in KINDS}


def suitable_options(options: Options) -> Options:
    """The nearest options under which there is one moment graph, and the student's chords alone decide its cliques."""
    if options.sparsity != "terms":
        options = replace(options, sparsity="terms", chords=())
    if options.extension == "maximal":
        options = replace(options, extension="min-fill")
    return replace(options, edits=(), first_order=False)


def users_chords(hierarchy: Hierarchy) -> set[Mark]:
    """The chords of the moment graph G₁ that the user chose."""
    return {(edge.u, edge.v) for edge in hierarchy.graphs[0].edges_at(chordal_step(1)) if edge.is_users_chord}


def options_with_chords(options: Options, hierarchy: Hierarchy, pairs: Iterable[Mark]) -> Options:
    """The options with these pairs in place of the user's chords of the moment graph G₁."""
    problem, nodes = hierarchy.problem, hierarchy.graphs[0].nodes
    read = {text: Edit.read_chord(text, problem) for text in options.chords}
    others = [text for text, chord in read.items() if (chord.graph, chord.k) != (0, 1)]
    own = [Edit(0, 1, (nodes[u], nodes[v])).text(problem) for u, v in sorted(pairs)]
    return replace(options, chords=(*own, *others))
