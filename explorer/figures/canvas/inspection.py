"""The inspector's answer to "why?" for a selected node, edge, term or elimination."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from explorer.algebra.monomial import Monomial, is_even, sign_type, times
from explorer.algebra.printing import counted, monomial_label
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.scene import terms_of
from explorer.figures.canvas.steps import step_label
from explorer.sparsity.causes import Link, chain_of_causes, elimination
from explorer.sparsity.graph import Origin, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit

_MOST_LINKS, _MOST_CAUSES = 12, 24


@dataclass(frozen=True)
class Jump:
    """Clickable text. It changes the selection, and the graph or the step where they are given."""

    text: str
    select: str
    graph: int | None = None
    step: int | None = None


@dataclass(frozen=True)
class Line:
    parts: list[str | Jump]
    depth: int = 0


@dataclass
class Inspection:
    title: str
    lines: list[Line] = field(default_factory=list)
    nodes: list[int] = field(default_factory=list)
    edges: list[tuple[int, int]] = field(default_factory=list)
    """Lit, together with `nodes`, on top of what the canvas lights by itself."""
    gone: list[int] = field(default_factory=list)
    pending: list[tuple[int, int]] = field(default_factory=list)
    buttons: list[Jump] = field(default_factory=list)
    edit: str = ""
    """An edit that would add the selected edge."""

    def say(self, *parts: str | Jump, depth: int = 0) -> None:
        self.lines.append(Line(list(parts), depth))


def inspect(hierarchy: Hierarchy, graph: int, step: int, selection: str) -> Inspection | None:
    inspector, sequence = _Inspector(hierarchy, graph, step), hierarchy.graphs[graph]
    match numbers_of(selection):
        case "n", [node] if node < len(sequence.nodes):
            return inspector.node(node)
        case "e", [u, v] if u < v < len(sequence.nodes):
            return inspector.edge(u, v)
        case "t", [number] if number < len(terms := terms_of(hierarchy, graph)):
            return inspector.term(*terms[number])
        case "c", [k, number] if 1 <= k <= hierarchy.last_k and number < len(sequence.tree(k).cliques):
            return inspector.clique(k, number)
        case "x", [k, position] if k in sequence.unedited and position < len(sequence.nodes):
            return inspector.elimination(k, position)
    return None


def _listed(jumps: Iterable[Jump], total: int) -> list[str | Jump]:
    parts: list[str | Jump] = []
    for jump in islice(jumps, _MOST_LINKS):
        parts += [", ", jump]
    return [*parts[1:], f" and {total - _MOST_LINKS:,} more." if total > _MOST_LINKS else "."] if parts else ["none."]


class _Inspector:
    def __init__(self, hierarchy: Hierarchy, graph: int, step: int) -> None:
        self._hierarchy, self._number, self._graph, self._step = hierarchy, graph, hierarchy.graphs[graph], step
        self._k = hierarchy.k_at(step)

    def _name(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._hierarchy.problem.variables)

    def _to_node(self, node: int) -> Jump:
        return Jump(self._name(self._graph.nodes[node]), f"n:{node}")

    def _to_edge(self, a: int, b: int, graph: int | None = None) -> Jump:
        (u, v), nodes = pair(a, b), self._hierarchy.graphs[self._number if graph is None else graph].nodes
        return Jump(f"{{{self._name(nodes[u])}, {self._name(nodes[v])}}}", f"e:{u}:{v}", graph)

    def node(self, node: int) -> Inspection:
        monomial, variables = self._graph.nodes[node], self._hierarchy.problem.variables
        odd = sign_type(monomial)
        kind = f"({', '.join(str(int(v in odd)) for v in range(len(variables)))})" if 0 < len(variables) <= 8 else ""
        parity = f"odd in {', '.join(self._name((v,)) for v in odd)}" if odd else "even in every variable"
        result = Inspection(f"{self._name(monomial)} · sign type {kind + ', ' if kind else ''}{parity}")
        around = sorted(e.u + e.v - node for e in self._graph.edges_at(self._step) if node in (e.u, e.v))
        jumps = (Jump(self._name(self._graph.nodes[other]), self._to_edge(node, other).select) for other in around)
        result.say("Neighbours: ", *_listed(jumps, len(around)))
        holders = [(i, clique) for i, clique in enumerate(self._graph.tree(self._k).cliques) if node in clique]
        cliques = (Jump(f"no. {i + 1} (size {len(c)})", f"c:{self._k}:{i}", step=2 * self._k) for i, c in holders)
        result.say(f"Maximal cliques at k = {self._k}: ", *_listed(cliques, len(holders)))
        return result

    def edge(self, u: int, v: int) -> Inspection:
        total = times(self._graph.nodes[u], self._graph.nodes[v])
        result = Inspection(
            f"{self._to_edge(u, v).text} · product {self._name(total)} · {'even' if is_even(total) else 'odd'}"
        )
        edge = self._graph.edges.get((u, v))
        if edge is None or edge.step > self._step:
            result.say(self._why_missing(total))
            k = min(self._hierarchy.last_k, max(1, self._step // 2))
            if edge is None or edge.step > 2 * k:
                result.edit = Edit(self._number, k, (self._graph.nodes[u], self._graph.nodes[v])).text(
                    self._hierarchy.problem
                )
            if edge is None:
                ending = (
                    "It never arrives."
                    if self._hierarchy.stable_at
                    else f"It does not arrive by k = {self._hierarchy.last_k}."
                )
                result.say(ending)
                return result
            result.say("It arrives at ", Jump(step_label(edge.step, self._number), f"e:{u}:{v}", step=edge.step), ":")
        chain = list(islice(chain_of_causes(self._hierarchy, Link(self._number, edge)), _MOST_CAUSES + 1))
        for depth, link in chain[:_MOST_CAUSES]:
            result.say(*self._why(link), depth=min(depth, 8))
        if len(chain) > _MOST_CAUSES:
            result.say("The chain goes on: click a link to follow it.")
        twins = [ends for ends in self._graph.splitter.pairs(total) if ends != (u, v) and ends in self._graph.edges]
        if twins := [ends for ends in twins if self._graph.edges[ends].step <= self._step]:
            result.say("Lit with it, for the same product: ", *_listed((self._to_edge(*e) for e in twins), len(twins)))
        return result

    def _why_missing(self, total: Monomial) -> str:
        if self._number:
            return f"Missing: no term of the constraint, times {self._name(total)}, is a moment of the order before."
        text = f"Missing: {self._name(total)} is no term of the problem and no square of a node"
        sharing = (self._graph.edges.get(ends) for ends in self._graph.splitter.pairs(total))
        if any(edge and edge.step <= self._step for edge in sharing):
            return f"{text}. An edge has this product now, and only the next support extension acts on that."
        return f"{text}." if self._step < 2 else f"{text}, no edge has this product, and no chord was put here."

    def _why(self, link: Link) -> list[str | Jump]:
        edge, graph = link.edge, self._hierarchy.graphs[link.graph]
        head = self._to_edge(edge.u, edge.v, link.graph)
        where = " of the moment graph" if link.graph != self._number else ""
        total, k = self._name(edge.sum), (edge.step + 1) // 2
        match edge.origin:
            case Origin.TERM:
                kind = (
                    "a term of the objective"
                    if edge.sum in self._hierarchy.problem.objective
                    else "a term of a constraint"
                )
                reason = f"is in G₀: its product {total} is {kind}."
            case Origin.SQUARE:
                reason = f"is in G₀: its product {total} is the square of the node {self._name(edge.sum[::2])}."
            case Origin.SUPPORT:
                reason = f"was added by support extension at k = {k}, because it has the product {total} of this edge:"
            case Origin.GIVEN:
                reason = "is in the given graph."
            case Origin.USER:
                reason = f"was added by your edit at k = {k}."
            case Origin.CHORD:
                via = self._name(graph.nodes[edge.cause[0]])
                maximal = self._hierarchy.options.extension == "maximal"
                how = f"to complete its component, through {via}" if maximal else f"when {via} was eliminated"
                reason = f"is a chord, added at k = {k} {how}. It rests on two edges:"
            case Origin.LOCALIZING:
                moment = times(edge.sum, edge.cause)
                is_square = is_even(moment) and moment[::2] in self._hierarchy.graphs[0].splitter.index
                source = (
                    f"the square of the node {self._name(moment[::2])}." if is_square else "the product of this edge:"
                )
                reason = (
                    f"was added at k = {k}: its product {total}, times the constraint's term {self._name(edge.cause)}, "
                    f"is {self._name(moment)}, {source}"
                )
        return [head, f"{where} {reason}"]

    def term(self, label: str, monomial: Monomial) -> Inspection:
        result = Inspection(f"The term {label} · {'even' if is_even(monomial) else 'odd'}")
        if self._number:
            edges = self._graph.edges_at(self._step)
            result.edges = [(e.u, e.v) for e in edges if e.origin == Origin.LOCALIZING and e.cause == monomial]
        else:
            result.edges = [(u, v) for u, v in self._graph.splitter.pairs(monomial) if u != v]
        result.nodes = sorted({node for ends in result.edges for node in ends})
        result.say("Edges that it causes: ", *_listed((self._to_edge(*e) for e in result.edges), len(result.edges)))
        if (
            not self._number
            and is_even(monomial)
            and (root := self._graph.splitter.index.get(monomial[::2])) is not None
        ):
            result.nodes.append(root)
            result.say(
                "It is the square of the node ",
                self._to_node(root),
                ", so G₀ would be the same on this basis without it.",
            )
        return result

    def clique(self, k: int, number: int) -> Inspection:
        clique = self._graph.tree(k).cliques[number]
        result = Inspection(f"Clique {number + 1} at k = {k} · a block of size {len(clique)}", nodes=list(clique))
        result.say("Its monomials: ", *_listed(map(self._to_node, clique), len(clique)))
        return result

    def elimination(self, k: int, position: int) -> Inspection:
        event, order = elimination(self._graph, k, position), self._graph.unedited[k].elimination_order
        result = Inspection(
            f"Elimination {position + 1} of {len(order)} at k = {k} · the node {self._to_node(event.node).text}"
        )
        result.gone, result.pending = list(event.gone), [(chord.u, chord.v) for chord in event.pending]
        result.nodes = event.cycle or [event.node, *event.neighbours]
        result.edges = [(chord.u, chord.v) for chord in event.chords]
        result.edges += [pair(event.node, other) for other in event.neighbours if other in result.nodes]
        result.edges += [pair(a, b) for a, b in zip(event.cycle[1:], event.cycle[2:], strict=False)]
        neighbours = _listed(map(self._to_node, event.neighbours), len(event.neighbours))
        if event.chords:
            chords = _listed((self._to_edge(chord.u, chord.v) for chord in event.chords), len(event.chords))
            result.say(
                "Remaining neighbours: ",
                *neighbours,
                f" Joining them takes {counted(len(event.chords), 'chord')}: ",
                *chords,
            )
            names = [self._to_node(node).text for node in [*event.cycle, *event.cycle[:1]]]
            result.say(
                f"Lit: the chordless cycle {' → '.join(names)}, which needed one."
                if names
                else "No chordless cycle needs them: the heuristic is not minimal here."
            )
        else:
            result.say(
                "Remaining neighbours: ", *neighbours, " They lack no edge among them, so the node leaves at no cost."
            )
        makers = {chord.via for chord in event.pending}
        following = next((later for later in range(position + 1, len(order)) if order[later] in makers), None)
        targets = {"◀ Previous": position - 1, "Next ▶": position + 1, "Next chord ▶▶": following}
        result.buttons = [
            Jump(text, f"x:{k}:{target}" if target is not None and 0 <= target < len(order) else "")
            for text, target in targets.items()
        ]
        return result
