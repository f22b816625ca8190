"""Writes the note that explains a selected node, edge, term, product or elimination in a graph of monomials.

The inspector is the panel beside the graph that shows these notes. A selection is a key such as `e:3:7`, the pair of
the nodes 3 and 7; docs/links.md lists all keys. The product of a pair is the product of its two monomials. A source is
a summand of the objective or a constraint, as the user typed it. What a note lights is highlighted in the picture.
"""

from __future__ import annotations

from itertools import islice

from explorer.algebra.monomial import Monomial, powers, times
from explorer.algebra.printing import counted
from explorer.figures.canvas.cycles import repaired_cycle
from explorer.figures.canvas.narration import step_label
from explorer.figures.canvas.notes import Inspection, Inspector, Jump, listed
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.places import LEVELS
from explorer.figures.canvas.regions import RegionInspector
from explorer.figures.canvas.scene import eliminating_orders, terms_of
from explorer.figures.canvas.subjects import VariableSubject, kind_of
from explorer.figures.canvas.variables import VariableInspector
from explorer.figures.style import parity_of
from explorer.sparsity.causes import Link, chain_of_causes, direct_causes, elimination, sources_of_term, terms_of_source
from explorer.sparsity.graph import Edge, Origin, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step, sparse_order_of

_MOST_CAUSES = 24
"""A note follows the chain of an edge's causes for at most this many lines."""
_DEEPEST_INDENT = 8


def inspect(hierarchy: Hierarchy, graph: int, step: int, selection: str, brief: bool = False) -> Inspection | None:
    """Returns the note on a selection in one graph at one step, or None if the selection names nothing there.

    A `brief` note on an edge gives its direct causes, and not the causes of those.
    """
    inspector, sequence = _EdgeInspector(hierarchy, graph, step), hierarchy.graphs[graph]
    regions, total = RegionInspector(hierarchy, graph, step), len(sequence.nodes)
    if isinstance(hierarchy, VariableSubject) and not selection.startswith(("x", "u")):
        return _inspect_variables(hierarchy, step, selection)
    match numbers_of(selection):
        case "s", [number] if number < len(hierarchy.problem.sources):
            return inspector.source(number)
        case "n" | "e", [*nodes] if kind_of(hierarchy) == "dense" and len(nodes) in (1, 2) and max(nodes) < total:
            return inspector.dense_entry(nodes[0], nodes[-1])
        case "n", [node] if node < total:
            return inspector.node(node)
        case "e", [u, v] if u < v < total:
            return inspector.edge(u, v, brief)
        case "t", [number] if number < len(terms := terms_of(hierarchy, graph)):
            return inspector.term(*terms[number])
        case "w", [at, position]:
            return inspector.product(at, position)
        case "x", [k, position] if k in eliminating_orders(hierarchy, graph) and position < total:
            return inspector.elimination(k, position)
        case "c", [k, number] if 1 <= k <= hierarchy.last_k and number < len(sequence.tree(k).cliques):
            return regions.clique(k, number)
        case "d", [node] if node < total:
            return regions.disc(node)
        case "l", [u, v] if u < v < total:
            return regions.link(u, v)
        case "g" | "h" as kind, [node] if node < total:
            return regions.repeated(node, kind)
        case "u", [level] if level < len(LEVELS):
            return regions.counter(level)
    return None


def _inspect_variables(subject: VariableSubject, step: int, selection: str) -> Inspection | None:
    """Returns the note on a selection in the variable graph, or None if the selection names nothing there."""
    inspector, total = VariableInspector(subject, step), len(subject.problem.variables)
    match numbers_of(selection):
        case "n", [variable] if variable < total:
            return inspector.node(variable)
        case "e", [u, v] if u < v < total:
            return inspector.edge(u, v)
        case "c", [1, number] if number < len(subject.variable_cliques):
            return inspector.clique(number)
        case "s", [number] if number < len(subject.problem.sources):
            return inspector.source(number)
        case "m", [constraint] if subject.terms and constraint in subject.terms.cover.in_mean:
            return inspector.in_mean(constraint)
    return None


def _step_button(text: str, stem: str, target: int | None, count: int) -> Jump:
    """Returns a button that selects `stem:target`. It selects nothing unless `target` is one of `count` positions."""
    if target is None or not 0 <= target < count:
        return Jump(text, "")
    return Jump(text, f"{stem}:{target}")


class _EdgeInspector(Inspector):
    """Writes the notes on single nodes and edges, and on the terms and eliminations that make edges."""

    def _say_reduction(self, result: Inspection, u: int, v: int) -> None:
        """Where binary variables cancel in the product of two nodes, says how: x₁x₂ · x₁x₃ = x₂x₃, since x₁² = 1."""
        binary, a, b = self._graph.binary, self._graph.nodes[u], self._graph.nodes[v]
        squares = [(x, x) for x, exponent in powers(times(a, b)) if exponent > 1 and x in binary.equality_of]
        if squares:
            rules = " and ".join(f"{self._name(square)} = {self._name(binary.reduce(square))}" for square in squares)
            result.say(f"{self._name(a)} · {self._name(b)} = {self._name(binary.times(a, b))}, since {rules}.")

    def _parity(self, u: int, v: int) -> str:
        """Returns "even" if the product of two nodes has only even exponents, and "odd" otherwise.

        The product is taken before binary variables are reduced, since x² = x would hide an even exponent.
        """
        return parity_of(times(self._graph.nodes[u], self._graph.nodes[v]))

    def dense_entry(self, u: int, v: int) -> Inspection:
        """Returns the note on the entry in row u and column v of a dense block."""
        total = self._graph.binary.times(self._graph.nodes[u], self._graph.nodes[v])
        entry = self._to_node(u) if u == v else self._to_edge(u, v)
        result = Inspection(entry.text)
        result.say(f"A dense block has an entry for every pair. This one has the product {self._name(total)}.")
        self._say_reduction(result, u, v)
        return result

    def source(self, number: int) -> Inspection:
        """Returns the note on a source, which lists and lights the edges that it causes.

        In a moment graph those are the edges of G₀ whose product is one of its terms. In its own localizing graph they
        are all edges, and in that of another constraint there are none.
        """
        problem, result = self._hierarchy.problem, self._about_source(number)
        edges = self._graph.edges_at(self._step)
        if not self._constraint:
            terms = terms_of_source(self._hierarchy, number)
            own = [edge for edge in edges if not edge.step and edge.sum in terms]
        elif problem.source_of(self._constraint - 1) == number:
            own = list(edges)
        else:
            own = []
        result.edges = [(edge.u, edge.v) for edge in own]
        result.nodes = sorted({node for ends in result.edges for node in ends})
        jumps = (self._to_edge(*ends) for ends in result.edges)
        if own:
            result.say(f"It causes {counted(len(own), 'edge')} here: ", *listed(jumps, len(own)))
        else:
            result.say("None of its terms is the product of an edge here.")
        return result

    def node(self, node: int) -> Inspection:
        """Returns the note on a node: its sign type, its neighbours, and the maximal cliques that hold it."""
        result = Inspection(f"{self._to_node(node).text} · sign type {self._sign_type(node)}")
        result.buttons = [Jump("Open neighbours", f"n:{node}", focus=f"n:{node}")]
        result.buttons += self._to_component(node, f"n:{node}")
        around = sorted(e.u + e.v - node for e in self._graph.edges_at(self._step) if node in (e.u, e.v))
        jumps = (Jump(self._name(self._graph.nodes[other]), self._to_edge(node, other).select) for other in around)
        result.say("Neighbours: ", *listed(jumps, len(around)))
        holders = [(i, clique) for i, clique in enumerate(self._graph.tree(self._k).cliques) if node in clique]
        cliques = (
            Jump(f"no. {i + 1} (size {len(c)})", f"c:{self._k}:{i}", step=chordal_step(self._k)) for i, c in holders
        )
        result.say(f"Maximal cliques at k = {self._k}: ", *listed(cliques, len(holders)))
        return result

    def edge(self, u: int, v: int, brief: bool) -> Inspection:
        """Returns the note on a pair of nodes: why it is an edge, or why it is none and whether it will become one."""
        total = self._graph.binary.times(self._graph.nodes[u], self._graph.nodes[v])
        result = Inspection(f"{self._to_edge(u, v).text} · product {self._name(total)} · {self._parity(u, v)}")
        self._say_reduction(result, u, v)
        edge = self._graph.edges.get((u, v))
        if edge is None or edge.step > self._step:
            result.say(self._why_missing(total))
            k = self._hierarchy.k_at(self._step - 1)
            if edge is None or edge.step > chordal_step(k):
                edit = Edit(self._constraint, k, (self._graph.nodes[u], self._graph.nodes[v]))
                result.edit = edit.text(self._hierarchy.problem)
            if edge is None:
                result.say(self._never_arrives())
                return result
            arrival = Jump(step_label(edge.step, bool(self._constraint)), f"e:{u}:{v}", step=edge.step)
            result.say("It arrives at ", arrival, ":")
        own = Link(self._number, edge)
        if brief:
            self._say_briefly(result, own)
            return result
        chain = list(islice(chain_of_causes(self._hierarchy, own), _MOST_CAUSES + 1))
        for depth, link in chain[:_MOST_CAUSES]:
            result.say(*self._why(link), depth=min(depth, _DEEPEST_INDENT))
        if len(chain) > _MOST_CAUSES:
            result.say("The chain goes on: click a link to follow it.")
        twins = [ends for ends in self._graph.splitter.pairs(total) if ends != (u, v) and ends in self._graph.edges]
        if twins := [ends for ends in twins if self._graph.edges[ends].step <= self._step]:
            result.say("Lit with it, for the same product: ", *listed((self._to_edge(*e) for e in twins), len(twins)))
        return result

    def _never_arrives(self) -> str:
        """Returns the sentence for a pair that no step joins. Only a stable hierarchy can say "never"."""
        if self._hierarchy.stable_at:
            return "It never arrives."
        return f"It does not arrive by k = {self._hierarchy.last_k}."

    def _say_briefly(self, result: Inspection, link: Link) -> None:
        """Adds to the note why an edge exists, and a link to each edge that directly caused it."""
        result.say(*self._why(link))
        for cause in direct_causes(self._hierarchy, link):
            result.say(self._to_edge(cause.edge.u, cause.edge.v, cause.graph), depth=1)

    def _why_missing(self, total: Monomial) -> str:
        """Returns the reason why a pair whose product is `total` is no edge at this step."""
        if self._constraint:
            return f"Missing: no term of the constraint, times {self._name(total)}, is a moment of the order before."
        text = f"Missing: {self._name(total)} is no term of the problem and no square of a node"
        sharing = (self._graph.edges.get(ends) for ends in self._graph.splitter.pairs(total))
        if any(edge and edge.step <= self._step for edge in sharing):
            return f"{text}. An edge has this product now, and only the next support extension acts on that."
        if self._step < chordal_step(1):
            return f"{text}."
        return f"{text}, no edge has this product, and no chord was put here."

    def _why(self, link: Link) -> list[str | Jump]:
        """Returns the parts of one line that says why an edge exists. The edge may be in another graph."""
        edge, graph = link.edge, self._hierarchy.graphs[link.graph]
        head = self._to_edge(edge.u, edge.v, link.graph)
        problem, where = self._hierarchy.problem, ""
        if link.graph != self._number:
            where = " of the moment graph"
            if self._hierarchy.cover.graph:
                where = f" of clique {self._hierarchy.clique_of(link.graph) + 1}"
        total, k = self._name(edge.sum), sparse_order_of(edge.step)
        match edge.origin:
            case Origin.TERM:
                sources = sources_of_term(self._hierarchy, edge.sum)
                if sources:
                    start = f"{where} is in G₀: its product {total} is a term of "
                    return [head, start, *listed(map(self._to_source, sources), len(sources))]
                reason = f"is in G₀: its product {total} is a term of the problem."
            case Origin.SQUARE:
                root = self._name(graph.binary.square_root(edge.sum))
                reason = f"is in G₀: its product {total} is the square of the node {root}."
            case Origin.SUPPORT:
                reason = f"was added by support extension at k = {k}, because it has the product {total} of this edge:"
            case Origin.GIVEN | Origin.SHARED | Origin.DENSE:
                reason = "is in the graph from the start."
            case Origin.USER:
                reason = f"was added by your edit at k = {k}."
            case Origin.CHORD if edge.is_users_chord:
                reason = f"is a chord of yours, put in at k = {k} before the extension added any."
            case Origin.CHORD:
                via = self._name(graph.nodes[edge.cause[0]])
                how = f"when {via} was eliminated"
                if self._hierarchy.options.extension == "maximal":
                    how = f"to complete its component, through {via}"
                reason = f"is a chord, added at k = {k} {how}. It rests on two edges:"
            case Origin.LOCALIZING:
                moment = graph.binary.times(edge.sum, edge.cause)
                source = "the product of this edge:"
                if not direct_causes(self._hierarchy, link):
                    source = f"the square of the node {self._name(graph.binary.square_root(moment))}."
                constraint: str | Jump = "the constraint"
                if (owner := problem.source_of(link.graph - 1)) is not None:
                    constraint = self._to_source(owner)
                return [
                    head,
                    f" was added at k = {k}: its product {total}, times the term {self._name(edge.cause)} of ",
                    constraint,
                    f", is {self._name(moment)}, {source}",
                ]
        return [head, f"{where} {reason}"]

    def term(self, label: str, monomial: Monomial) -> Inspection:
        """Returns the note on a term of the problem, which lists and lights the edges that it causes."""
        result = Inspection(f"The term {label} · {parity_of(monomial)}")
        binary = self._graph.binary
        if monomial != (reduced := binary.reduce(monomial)):
            result.say(f"By the equalities of the binary variables, {self._name(monomial)} = {self._name(reduced)}.")
            monomial = reduced
        if self._constraint:
            edges = self._graph.edges_at(self._step)
            result.edges = [(e.u, e.v) for e in edges if e.origin == Origin.LOCALIZING and e.cause == monomial]
        else:
            result.edges = [(u, v) for u, v in self._graph.splitter.pairs(monomial) if u != v]
        result.nodes = sorted({node for ends in result.edges for node in ends})
        result.say("Edges that it causes: ", *listed((self._to_edge(*e) for e in result.edges), len(result.edges)))
        root = self._graph.splitter.index.get(binary.square_root(monomial))
        if not self._constraint and root is not None and binary.square(self._graph.nodes[root]) == monomial:
            result.nodes.append(root)
            result.say(
                "It is the square of the node ",
                self._to_node(root),
                ", so G₀ would be the same on this basis without it.",
            )
        return result

    def product(self, step: int, position: int) -> Inspection | None:
        """Returns the note on the new edges of a step that share one product, or None if there is no such product.

        `position` counts the step's products in the order in which their edges were made.
        """
        groups: dict[Monomial, list[Edge]] = {}
        for edge in self._graph.edges_at(step):
            if edge.step == step:
                groups.setdefault(edge.sum, []).append(edge)
        if position >= len(groups):
            return None
        total, edges = list(groups.items())[position]
        parity = self._parity(edges[0].u, edges[0].v)
        result = Inspection(f"Product {position + 1} of {len(groups):,} · {self._name(total)} · {parity}")
        jumps = (self._to_edge(edge.u, edge.v) for edge in edges)
        result.say(f"{counted(len(edges), 'new edge')}: ", *listed(jumps, len(edges)))
        if edges[0].origin == Origin.CHORD and (cycle := repaired_cycle(self._graph, edges[0])):
            names = " → ".join(self._to_node(node).text for node in [*cycle, cycle[0]])
            result.say(f"Lit: the cycle {names}. It had no chord, and ", self._to_edge(*edges[0][:2]), " is one.")
            result.nodes = cycle
            result.edges = [pair(a, b) for a, b in zip(cycle, [*cycle[1:], cycle[0]], strict=True)]
        else:
            self._say_reduction(result, edges[0].u, edges[0].v)
            self._say_briefly(result, Link(self._number, edges[0]))
        result.buttons = [
            _step_button("◀ Previous", f"w:{step}", position - 1, len(groups)),
            _step_button("Next ▶", f"w:{step}", position + 1, len(groups)),
        ]
        return result

    def elimination(self, k: int, position: int) -> Inspection:
        """Returns the note on one move of the chordal extension: a node leaves, and its neighbours are joined.

        `position` is the node's place in the elimination order.
        """
        event, order = elimination(self._graph, k, position), self._graph.unedited[k].elimination_order
        result = Inspection(
            f"Elimination {position + 1} of {len(order)} at k = {k} · the node {self._to_node(event.node).text}"
        )
        result.gone, result.pending = list(event.gone), [(chord.u, chord.v) for chord in event.pending]
        result.nodes = event.cycle or [event.node, *event.neighbours]
        result.edges = [(chord.u, chord.v) for chord in event.chords]
        result.edges += [pair(event.node, other) for other in event.neighbours if other in result.nodes]
        result.edges += [pair(a, b) for a, b in zip(event.cycle[1:], event.cycle[2:], strict=False)]
        neighbours = listed(map(self._to_node, event.neighbours), len(event.neighbours))
        if event.chords:
            chords = listed((self._to_edge(chord.u, chord.v) for chord in event.chords), len(event.chords))
            result.say(
                "Remaining neighbours: ",
                *neighbours,
                f" Joining them takes {counted(len(event.chords), 'chord')}: ",
                *chords,
            )
            if event.cycle:
                names = [self._to_node(node).text for node in [*event.cycle, event.cycle[0]]]
                result.say(f"Lit: the chordless cycle {' → '.join(names)}, which needed one.")
            else:
                result.say("No chordless cycle needs them: the heuristic is not minimal here.")
        else:
            result.say(
                "Remaining neighbours: ", *neighbours, " They lack no edge among them, so the node leaves at no cost."
            )
        makers = {chord.via for chord in event.pending}
        following = next((later for later in range(position + 1, len(order)) if order[later] in makers), None)
        targets = {"◀ Previous": position - 1, "Next ▶": position + 1, "Next chord ▶▶": following}
        result.buttons = [_step_button(text, f"x:{k}", target, len(order)) for text, target in targets.items()]
        return result
