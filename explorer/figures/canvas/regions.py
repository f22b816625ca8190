"""Writes the note that the inspector panel shows when many monomials are selected at once.

Such a selection is a clique; a disc, which holds the monomials of one sign type (the same exponents modulo 2); the link
between two discs; a stack of alike monomials or discs that is drawn once; or the counter of nodes without an edge.
"""

from collections.abc import Collection

from explorer.algebra.printing import counted
from explorer.figures.canvas.guide import guide_of, unlinked_of
from explorer.figures.canvas.notes import Inspection, Inspector, Jump, listed
from explorer.figures.canvas.places import LEVELS, STACK_LEVELS, atlas_of
from explorer.figures.canvas.subjects import kind_of
from explorer.sparsity.graph import Edge


class RegionInspector(Inspector):
    def clique(self, k: int, number: int) -> Inspection:
        """Returns the note on one maximal clique of G_k."""
        clique, key = self._graph.tree(k).cliques[number], f"c:{k}:{number}"
        result = Inspection(f"Clique {number + 1} at k = {k} · a block of size {len(clique)}")
        result.say("Its monomials: ", *listed(map(self._to_node, clique), len(clique)))
        result.buttons = [Jump("Open clique", key, focus=key)]
        return result

    def disc(self, node: int) -> Inspection:
        """Returns the note on the disc that holds a node: its monomials and their edges."""
        members, key = atlas_of(self._graph).disc(node), f"d:{node}"
        result = Inspection(f"Sign type {self._sign_type(node)}")
        self._say_members(result, members)
        result.buttons = [Jump("Open disc", "", focus=key), *self._to_component(node, key)]
        return result

    def link(self, u: int, v: int) -> Inspection:
        """Returns the note on the edges between the disc of node u and that of node v."""
        discs = atlas_of(self._graph).disc_of
        ends = {discs[u], discs[v]}
        edges = [edge for edge in self._graph.edges_at(self._step) if {discs[edge.u], discs[edge.v]} == ends]
        names = " and ".join(self._to_node(disc).text for disc in sorted(ends))
        result = Inspection(f"The link between the sign types of {names}")
        self._say_edges(result, "edge", edges)
        result.buttons = [Jump("Open link", "", focus=f"l:{u}:{v}"), *self._to_component(u, f"l:{u}:{v}")]
        return result

    def repeated(self, node: int, kind: str) -> Inspection:
        """Returns the note on the stack that holds a node. `kind` is "g" for discs, and "h" for monomials."""
        atlas, level = atlas_of(guide_of(self._hierarchy, self._number)), STACK_LEVELS[kind]
        members = atlas.alike(node, level)
        if level == "map":
            what = counted(len({atlas.disc_of[member] for member in members}), "sign type")
        else:
            what = counted(len(members), "monomial")
        result = Inspection(f"{what} like that of {self._to_node(node).text}, drawn once")
        self._say_members(result, members)
        result.buttons = [Jump("Open them", "", focus=f"{kind}:{node}:0")]
        return result

    def counter(self, level: int) -> Inspection | None:
        """Returns the note on the nodes without an edge, or None if the picture at `LEVELS[level]` has no counter."""
        members = unlinked_of(self._hierarchy, self._number, LEVELS[level])
        if not members:
            return None
        noun, own = "monomial", "block of size 1"
        if kind_of(self._hierarchy) == "variables":
            noun, own = "variable", "clique"
        result = Inspection(f"{counted(len(members), noun)} with no edge at any step")
        result.say(f"Each is a {own} by itself: ", *listed(map(self._to_node, members), len(members)))
        result.buttons = [Jump("Open them", "", focus=f"u:{level}:0")]
        return result

    def _say_members(self, result: Inspection, members: Collection[int]) -> None:
        """Adds lines that list the monomials, their edges within a sign type (even), and their other edges (odd)."""
        result.say(f"{counted(len(members), 'monomial')}: ", *listed(map(self._to_node, members), len(members)))
        inside, discs = set(members), atlas_of(self._graph).disc_of
        edges = [edge for edge in self._graph.edges_at(self._step) if edge.u in inside or edge.v in inside]
        self._say_edges(result, "even edge", [edge for edge in edges if discs[edge.u] == discs[edge.v]])
        self._say_edges(result, "odd edge", [edge for edge in edges if discs[edge.u] != discs[edge.v]])

    def _say_edges(self, result: Inspection, noun: str, edges: list[Edge]) -> None:
        """Adds a line that counts the edges, says how many are new at this step, and links to them, newest first."""
        if not edges:
            result.say(f"No {noun} at this step.")
            return
        heading, new = counted(len(edges), noun), sum(edge.step == self._step for edge in edges)
        if new and self._step > 0:
            heading += f", {new:,} new"
        jumps = (self._to_edge(edge.u, edge.v) for edge in sorted(edges, key=lambda edge: -edge.step))
        result.say(f"{heading}: ", *listed(jumps, len(edges)))
