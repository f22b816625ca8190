"""The stepper's labels, and one sentence on what each step did."""

from collections import defaultdict
from dataclasses import dataclass

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.sparsity.graph import Edge, Origin
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import is_chordal_step, sparse_order_done, sparse_order_of


@dataclass(frozen=True)
class Narration:
    label: str
    sentence: str
    facts: str
    k: int
    """The sparse order whose cliques go with the step."""
    done: bool
    """Whether the graph is that order's, and not only on the way to it."""


def step_label(step: int, graph: int = 0) -> str:
    done = subscript(sparse_order_done(step))
    if not step or is_chordal_step(step):
        return "start" if graph and not step else f"G{done}"
    return f"F{subscript(sparse_order_of(step))}" if graph else f"SE(G{done})"


def steps_of(hierarchy: Hierarchy, graph: int) -> list[Narration]:
    sequence = hierarchy.graphs[graph]
    added: defaultdict[int, list[Edge]] = defaultdict(list)
    for edge in sequence.edges.values():
        added[edge.step].append(edge)
    narrator, steps, count = _Narrator(hierarchy, graph), [], 0
    for step in range(hierarchy.last_step + 1):
        count += len(added[step])
        is_stable, k = sparse_order_of(step) > hierarchy.last_k, hierarchy.k_at(step)
        done = is_stable or is_chordal_step(step)
        facts = [counted(len(sequence.nodes), "monomial"), counted(count, "edge")]
        if done:
            facts.append(f"largest clique {len(sequence.tree(k).cliques[0])}")
        sentence = narrator.stable() if is_stable else narrator.sentence(step, added[step])
        steps.append(
            Narration("stable" if is_stable else step_label(step, graph), sentence, " · ".join(facts), k, done)
        )
    return steps


class _Narrator:
    def __init__(self, hierarchy: Hierarchy, graph: int) -> None:
        self._hierarchy, self._number, self._graph = hierarchy, graph, hierarchy.graphs[graph]

    def _name(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._hierarchy.problem.variables)

    def _ends(self, u: int, v: int) -> str:
        return f"{{{self._name(self._graph.nodes[u])}, {self._name(self._graph.nodes[v])}}}"

    def sentence(self, step: int, edges: list[Edge]) -> str:
        if step == 0:
            return self._start(edges)
        done = sparse_order_done(step)
        if is_chordal_step(step):
            return self._chordal(done, edges)
        return self._localizing(done, edges) if self._number else self._support(done, edges)

    def _start(self, edges: list[Edge]) -> str:
        if self._number:
            return "A localizing graph starts without edges. At each order it takes them from the moment graph."
        if edges and edges[0].origin == Origin.GIVEN:
            return "This graph is given, and comes from no polynomial. Narration forward to extend it."
        examples = [
            f"{kind} ({self._ends(edge.u, edge.v)} gives {self._name(edge.sum)})" if edge else kind
            for kind, origin in (("a term of the problem", Origin.TERM), ("the square of a node", Origin.SQUARE))
            for edge in [max((e for e in edges if e.origin == origin), key=lambda e: not e.is_even, default=None)]
        ]
        rule = (
            "The term sparsity pattern (tsp) graph G₀ joins two monomials if their product is "
            f"{', or '.join(examples)}."
        )
        return rule if edges else f"{rule} Here no pair qualifies."

    def _support(self, before: int, edges: list[Edge]) -> str:
        if before == 0 and not any(edge.origin == Origin.GIVEN for edge in self._graph.edges_at(0)):
            return (
                "The first support extension never adds an edge: G₀ already joins every pair that has the same product "
                "as one of its edges. It first acts at k = 2, on the products of the chords."
            )
        gained = sum(map(len, self._hierarchy.multipliers[before])) - sum(
            map(len, self._hierarchy.multipliers[max(0, before - 1)])
        )
        extra = f" The multipliers of the equalities gain {counted(gained, 'monomial')}." if gained else ""
        if not edges:
            return f"Support extension adds nothing here: no missing pair has the product of an edge.{extra}"
        edge = edges[0]
        return (
            f"Support extension adds {counted(len(edges), 'edge')}, joining each pair with the same product as an "
            "edge: "
            f"{self._ends(edge.u, edge.v)} has the product {self._name(edge.sum)}, like "
            f"{self._ends(*edge.cause)}.{extra}"
        )

    def _localizing(self, before: int, edges: list[Edge]) -> str:
        source = f"the moment graph G{subscript(before)}"
        if not edges:
            return f"Nothing is added: no missing pair, times a term of the constraint, gives a moment of {source}."
        edge = max(edges, key=lambda edge: len(edge.cause))
        return (
            f"{counted(len(edges), 'pair')} joined, because the product times a term of the constraint is a moment of "
            f"{source}: for {self._ends(edge.u, edge.v)}, {self._name(edge.sum)} times {self._name(edge.cause)} is "
            f"{self._name(times(edge.sum, edge.cause))}."
        )

    def _chordal(self, k: int, edges: list[Edge]) -> str:
        chords = [edge for edge in edges if edge.origin == Origin.CHORD]
        maximal = self._hierarchy.options.extension == "maximal"
        if chords:
            listed = ", ".join(self._ends(edge.u, edge.v) for edge in chords[:3]) + (
                " and more" if len(chords) > 3 else ""
            )
            goal = "every connected component is complete" if maximal else "no cycle of four or more lacks one"
            text = f"Chordal extension adds {counted(len(chords), 'chord')}, so that {goal}: {listed}."
        else:
            text = "No chord is needed: " + (
                "every component is complete." if maximal else "the graph is already chordal."
            )
        if len(chords) < len(edges):
            text += f" Your edits add {counted(len(edges) - len(chords), 'edge')}."
        return (
            f"{text} That leaves {counted(len(self._graph.tree(k).cliques), 'maximal clique')}, the blocks at k = {k}."
        )

    def stable(self) -> str:
        k = self._hierarchy.last_k
        return (
            f"Stable at k = {k}: another round would change no graph, so the hierarchy ends here. "
            "Stable does not mean exact; the Bounds page compares it with the dense bound."
        )
