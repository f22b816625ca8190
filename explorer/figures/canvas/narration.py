"""Writes what the app says at each step of a growing graph: a short label, what the step did, and some counts.

Step 0 is G₀. Sparse order k then takes two steps: the support extension SE(G_(k−1)), and the chordal extension G_k. In
a localizing graph the first of the two is called F_k. The product of an edge is the product of its two monomials.
"""

from collections import defaultdict
from dataclasses import dataclass

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.figures.canvas.subjects import VariableSubject, kind_of
from explorer.sparsity.causes import sources_of_link
from explorer.sparsity.graph import Edge, Origin
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import is_chordal_step, sparse_order_done, sparse_order_of

_MOST_NAMED_CHORDS = 3


@dataclass(frozen=True)
class Narration:
    """What is said at one step: a `label` such as G₁, a `sentence` on what happened, and counts as `facts`."""

    label: str
    sentence: str
    facts: str
    k: int
    """The sparse order whose cliques go with the step."""
    done: bool
    """Whether the graph is that order's, and not only on the way to it."""


def is_idle_first_extension(hierarchy: Hierarchy, graph: int) -> bool:
    """Whether the first support extension is certain to add nothing, so that SE(G₀) = G₀.

    That holds in every moment graph that comes from a polynomial, and not for a graph that was given as an example.
    """
    first = next(iter(hierarchy.graphs[graph].edges.values()), None)
    return not hierarchy.constraint_of(graph) and not (first and first.origin == Origin.GIVEN)


def step_label(step: int, is_localizing: bool = False) -> str:
    """Returns the name of the graph at a step: G₀, SE(G₀), G₁, …, or for a localizing graph start, F₁, G₁, …"""
    done = subscript(sparse_order_done(step))
    if is_localizing and step == 0:
        return "start"
    if step == 0 or is_chordal_step(step):
        return f"G{done}"
    if is_localizing:
        return f"F{subscript(sparse_order_of(step))}"
    return f"SE(G{done})"


def steps_of(hierarchy: Hierarchy, graph: int) -> list[Narration]:
    """Returns the narration of each step of one graph, from step 0 to the last."""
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
        if is_stable:
            label, sentence = "stable", narrator.stable()
        else:
            label, sentence = step_label(step, is_localizing), narrator.sentence(step, added[step])
        steps.append(Narration(label, sentence, " · ".join(facts), k, done))
    return steps


def _variable_steps(subject: VariableSubject) -> list[Narration]:
    """Returns the narration of the variable graph's steps. It has no support extension, so step 1 repeats step 0."""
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
    sentence = "With no need of a chord"
    if chords:
        sentence = f"With {counted(chords, 'chord')}"
    sentence += f", the variables fall into {counted(len(cliques), 'clique')}: groups in which every two are joined."
    if subject.options.sparsity == "terms":
        sentence += " Under the sparsity “Variables”, each would get a matrix of its own."
    elif in_mean := subject.terms and len(subject.terms.in_mean):
        fit, hold = "fit", "hold"
        if in_mean == 1:
            fit, hold = "fits", "holds"
        sentence += f" Each gets a matrix. {counted(in_mean, 'constraint')} {fit} none, and {hold} only in the mean."
    else:
        sentence += " Each gets a matrix of its own. Click a clique, and again to open it."
    facts = f"{count} · largest clique {max(map(len, cliques), default=0)}"
    return [start, start, Narration("cliques", sentence, facts, 1, True)]


def _dense_step(hierarchy: Hierarchy, graph: int) -> Narration:
    """Returns the narration for a graph that is one dense block, which is the same at every step."""
    size, variables = len(hierarchy.graphs[graph].nodes), hierarchy.variable_cliques[hierarchy.clique_of(graph)]
    sentence = (
        f"On this clique of {counted(len(variables), 'variable')}, all monomials are joined: one dense block of "
        f"{size:,}. The sparsity “Variables, then terms” would split it further."
    )
    return Narration("block", sentence, counted(size, "monomial"), 1, True)


class _Narrator:
    """Writes the sentences for one graph of monomials. In its methods, `edges` are those that the step added."""

    def __init__(self, hierarchy: Hierarchy, graph: int) -> None:
        self._hierarchy, self._graph = hierarchy, hierarchy.graphs[graph]
        self._is_localizing = bool(hierarchy.constraint_of(graph))

    def _name(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._hierarchy.problem.variables)

    def _ends(self, u: int, v: int) -> str:
        """Returns a pair of nodes as text, such as {x, y²}."""
        return f"{{{self._name(self._graph.nodes[u])}, {self._name(self._graph.nodes[v])}}}"

    def sentence(self, step: int, edges: list[Edge]) -> str:
        """Returns the text that says what a step did."""
        if step == 0:
            return self._start(edges)
        done = sparse_order_done(step)
        if is_chordal_step(step):
            return self._chordal(done, edges)
        if self._is_localizing:
            return self._localizing(done, edges)
        return self._support(done, edges)

    def _start(self, edges: list[Edge]) -> str:
        """Returns the text for step 0: the rule that joins two nodes, with examples from this graph."""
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
        if not edges:
            rule += " Here no pair qualifies."
        return rule

    def _example(self, edges: list[Edge], origin: Origin) -> str:
        """Returns a clause such as ", as in x · y = xy" for an edge of this origin, or "" if there is none.

        The most telling edge is chosen: first one whose product is reduced by a binary variable, then an odd one, then
        one that does not end in the monomial 1.
        """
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
        """Returns the text for the support extension of the moment graph of sparse order `before`."""
        if before == 0 and not any(edge.origin == Origin.GIVEN for edge in self._graph.edges_at(0)):
            return (
                "Support extension (SE) joins every pair that has the same product as an edge. G₀ already joins all "
                "those, so SE(G₀) = G₀. It first acts at k = 2, on the products of the chords."
            )
        multipliers, extra = self._hierarchy.multipliers, ""
        if gained := sum(map(len, multipliers[before])) - sum(map(len, multipliers[max(0, before - 1)])):
            extra = f" The multipliers of the equalities gain {counted(gained, 'monomial')}."
        if not edges:
            return f"Support extension adds nothing here: no missing pair has the product of an edge.{extra}"
        edge = edges[0]
        u, v, *elsewhere = edge.cause
        if elsewhere:
            clique = self._hierarchy.clique_of(elsewhere[0])
            like = f"an edge of clique {clique + 1}"
        else:
            like = self._ends(u, v)
        return (
            f"Support extension adds {counted(len(edges), 'edge')}, joining each pair with the same product as an "
            f"edge: {self._ends(edge.u, edge.v)} has the product {self._name(edge.sum)}, like {like}.{extra}"
        )

    def _localizing(self, before: int, edges: list[Edge]) -> str:
        """Returns the text for the edges that a localizing graph takes from the moment graph of order `before`."""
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
        """Returns the text for the chordal extension that gives G_k, with the user's edits and the number of blocks."""
        chords = [edge for edge in edges if edge.origin == Origin.CHORD]
        if chords:
            text = self._added_chords(chords)
        elif self._hierarchy.options.extension == "maximal":
            text = "No chord is needed: every component is complete."
        else:
            text = "No chord is needed: the graph is already chordal."
        if len(chords) < len(edges):
            text += f" Your edits add {counted(len(edges) - len(chords), 'edge')}."
        cliques = counted(len(self._graph.tree(k).cliques), "maximal clique")
        return f"{text} That leaves {cliques}, the blocks at k = {k}."

    def _added_chords(self, chords: list[Edge]) -> str:
        """Returns the text that counts the chords, names the first few, and says how many the user chose."""
        listed = ", ".join(self._ends(edge.u, edge.v) for edge in chords[:_MOST_NAMED_CHORDS])
        if len(chords) > _MOST_NAMED_CHORDS:
            listed += " and more"
        goal = "no cycle of four or more lacks one"
        if self._hierarchy.options.extension == "maximal":
            goal = "every connected component is complete"
        text = f"Chordal extension adds {counted(len(chords), 'chord')}, so that {goal}: {listed}."
        chosen = sum(edge.is_users_chord for edge in chords)
        if not chosen:
            return text
        if len(chords) == 1:
            return f"{text} You chose it."
        return f"{text} You chose {chosen} of them."

    def stable(self) -> str:
        """Returns the text for the step after the last G_k, at which the hierarchy is stable."""
        k = self._hierarchy.last_k
        return (
            f"Stable at k = {k}: another round would change no graph, so the hierarchy ends here. "
            "Stable does not mean exact; the Bounds page compares it with the dense bound."
        )
