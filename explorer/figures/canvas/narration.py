"""The stepper's labels, and one sentence on what each step did."""

from collections import defaultdict
from dataclasses import dataclass

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.figures.canvas.subjects import VariableSubject, kind_of
from explorer.sparsity.causes import sources_of_link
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


def is_idle_first_extension(hierarchy: Hierarchy, graph: int) -> bool:
    """SE(G₀) = G₀ in every moment graph that comes from a polynomial."""
    first = next(iter(hierarchy.graphs[graph].edges.values()), None)
    return not hierarchy.constraint_of(graph) and not (first and first.origin == Origin.GIVEN)


def step_label(step: int, is_localizing: bool = False) -> str:
    done = subscript(sparse_order_done(step))
    if not step or is_chordal_step(step):
        return "start" if is_localizing and not step else f"G{done}"
    return f"F{subscript(sparse_order_of(step))}" if is_localizing else f"SE(G{done})"


def steps_of(hierarchy: Hierarchy, graph: int) -> list[Narration]:
    if isinstance(hierarchy, VariableSubject):
        return _variable_steps(hierarchy)
    if kind_of(hierarchy) == "dense":
        return [_dense_step(hierarchy, graph)] * (hierarchy.last_step + 1)
    sequence, is_localizing = hierarchy.graphs[graph], bool(hierarchy.constraint_of(graph))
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
            Narration("stable" if is_stable else step_label(step, is_localizing), sentence, " · ".join(facts), k, done)
        )
    return steps


def _variable_steps(subject: VariableSubject) -> list[Narration]:
    graph, problem, cliques = subject.graphs[0], subject.problem, subject.variable_cliques
    shared, count = list(graph.edges_at(0)), counted(len(graph.nodes), "variable")
    rule = "Two variables are joined if one term of the objective has both, or any one constraint."
    if subject.options.join == "terms":
        rule = "Two variables are joined if one term has both, in the objective or in a constraint."
    by_rule = [edge for edge in shared if edge.origin != Origin.USER]
    if not by_rule:
        rule += " Here no pair is."
    elif sources := sources_of_link(subject, by_rule[-1].u, by_rule[-1].v):
        names = [monomial_label((end,), problem.variables) for end in by_rule[-1][:2]]
        rule += f" So {' and '.join(names)} are joined by {problem.sources[sources[0]].label}."
    if len(by_rule) < len(shared):
        rule += f" Your cliques add {counted(len(shared) - len(by_rule), 'edge')}."
    start = Narration("variables", rule, f"{count} · {counted(len(shared), 'edge')}", 1, False)
    chords = len(graph.edges) - len(shared)
    sentence = f"With {counted(chords, 'chord')}" if chords else "With no need of a chord"
    sentence += f", the variables fall into {counted(len(cliques), 'clique')}: groups in which every two are joined."
    if subject.options.sparsity == "terms":
        sentence += " Under the sparsity “Variables”, each would get a matrix of its own."
    elif in_mean := subject.terms and len(subject.terms.in_mean):
        fit, hold = ("fits", "holds") if in_mean == 1 else ("fit", "hold")
        sentence += f" Each gets a matrix. {counted(in_mean, 'constraint')} {fit} none, and {hold} only in the mean."
    else:
        sentence += " Each gets a matrix of its own. Click a clique, and again to open it."
    facts = f"{count} · largest clique {max(map(len, cliques), default=0)}"
    return [start, start, Narration("cliques", sentence, facts, 1, True)]


def _dense_step(hierarchy: Hierarchy, graph: int) -> Narration:
    size, variables = len(hierarchy.graphs[graph].nodes), hierarchy.variable_cliques[hierarchy.clique_of(graph)]
    sentence = (
        f"On this clique of {counted(len(variables), 'variable')}, all monomials are joined: one dense block of "
        f"{size:,}. The sparsity “Variables, then terms” would split it further."
    )
    return Narration("block", sentence, counted(size, "monomial"), 1, True)


class _Narrator:
    def __init__(self, hierarchy: Hierarchy, graph: int) -> None:
        self._hierarchy, self._graph = hierarchy, hierarchy.graphs[graph]
        self._is_localizing = bool(hierarchy.constraint_of(graph))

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
        return self._localizing(done, edges) if self._is_localizing else self._support(done, edges)

    def _start(self, edges: list[Edge]) -> str:
        if self._is_localizing:
            return "A localizing graph starts without edges. At each order it takes them from the moment graph."
        if edges and edges[0].origin == Origin.GIVEN:
            return "This graph is given, and comes from no polynomial. Step forward to extend it."
        term, square = (self._example(edges, origin) for origin in (Origin.TERM, Origin.SQUARE))
        rule = (
            "Each node is a monomial: a product of variables. Two are joined if multiplying them gives a term of the "
            f"problem{term}, or a node squared{square}."
        )
        if binary := self._graph.binary:
            rule += f" Products are reduced by {binary.rules}."
        return rule if edges else f"{rule} Here no pair qualifies."

    def _example(self, edges: list[Edge], origin: Origin) -> str:
        """Of the edges with this origin, the most telling: one with a reduction, or else an odd one without 1."""
        nodes = self._graph.nodes

        def merit(edge: Edge) -> tuple[bool, bool, bool]:
            return edge.sum != times(nodes[edge.u], nodes[edge.v]), not edge.is_even, edge.u > 0

        edge = max((e for e in edges if e.origin == origin), key=merit, default=None)
        if edge is None:
            return ""
        product = self._name(edge.sum)
        if origin == Origin.SQUARE:
            root = self._name(self._graph.binary.square_root(edge.sum))
            product = f"{root} · {root}"
        return f", as in {self._name(self._graph.nodes[edge.u])} · {self._name(self._graph.nodes[edge.v])} = {product}"

    def _support(self, before: int, edges: list[Edge]) -> str:
        if before == 0 and not any(edge.origin == Origin.GIVEN for edge in self._graph.edges_at(0)):
            return (
                "Support extension (SE) joins every pair that has the same product as an edge. G₀ already joins all "
                "those, so SE(G₀) = G₀. It first acts at k = 2, on the products of the chords."
            )
        gained = sum(map(len, self._hierarchy.multipliers[before])) - sum(
            map(len, self._hierarchy.multipliers[max(0, before - 1)])
        )
        extra = f" The multipliers of the equalities gain {counted(gained, 'monomial')}." if gained else ""
        if not edges:
            return f"Support extension adds nothing here: no missing pair has the product of an edge.{extra}"
        edge = edges[0]
        u, v, *elsewhere = edge.cause
        like = f"an edge of clique {self._hierarchy.clique_of(elsewhere[0]) + 1}" if elsewhere else self._ends(u, v)
        return (
            f"Support extension adds {counted(len(edges), 'edge')}, joining each pair with the same product as an "
            "edge: "
            f"{self._ends(edge.u, edge.v)} has the product {self._name(edge.sum)}, like "
            f"{like}.{extra}"
        )

    def _localizing(self, before: int, edges: list[Edge]) -> str:
        source = f"the moment graph G{subscript(before)}"
        if not edges:
            return f"Nothing is added: no missing pair, times a term of the constraint, gives a moment of {source}."
        edge = max(edges, key=lambda edge: len(edge.cause))
        return (
            f"{counted(len(edges), 'pair')} joined, because the product times a term of the constraint is a moment of "
            f"{source}: for {self._ends(edge.u, edge.v)}, {self._name(edge.sum)} times {self._name(edge.cause)} is "
            f"{self._name(self._graph.binary.times(edge.sum, edge.cause))}."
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
            if own := sum(edge.is_users_chord for edge in chords):
                text += f" You chose {own} of them." if len(chords) > 1 else " You chose it."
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
