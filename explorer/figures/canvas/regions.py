"""The inspector's answer for many monomials at once: a clique, a disc, a link, a stack or the counter."""

from collections.abc import Collection

from explorer.algebra.printing import counted
from explorer.figures.canvas.guide import guide_of, unlinked_of
from explorer.figures.canvas.notes import Inspection, Inspector, Jump, listed
from explorer.figures.canvas.places import LEVELS, atlas_of
from explorer.figures.canvas.subjects import kind_of
from explorer.sparsity.graph import Edge


class RegionInspector(Inspector):
    def clique(self, k: int, number: int) -> Inspection:
        clique, key = self._graph.tree(k).cliques[number], f"c:{k}:{number}"
        result = Inspection(f"Clique {number + 1} at k = {k} · a block of size {len(clique)}")
        result.say("Its monomials: ", *listed(map(self._to_node, clique), len(clique)))
        result.buttons = [Jump("Open clique", key, focus=key)]
        return result

    def disc(self, node: int) -> Inspection:
        members, key = atlas_of(self._graph).disc(node), f"d:{node}"
        result = Inspection(f"Sign type {self._sign_type(node)}")
        self._say_members(result, members)
        result.buttons = [Jump("Open disc", "", focus=key), *self._to_component(node, key)]
        return result

    def link(self, u: int, v: int) -> Inspection:
        discs = atlas_of(self._graph).disc_of
        ends = {discs[u], discs[v]}
        edges = [edge for edge in self._graph.edges_at(self._step) if {discs[edge.u], discs[edge.v]} == ends]
        names = " and ".join(self._to_node(disc).text for disc in sorted(ends))
        result = Inspection(f"The link between the sign types of {names}")
        self._say_edges(result, "edge", edges)
        result.buttons = [Jump("Open link", "", focus=f"l:{u}:{v}"), *self._to_component(u, f"l:{u}:{v}")]
        return result

    def repeated(self, node: int, kind: str) -> Inspection:
        atlas, is_map = atlas_of(guide_of(self._hierarchy, self._number)), kind == "g"
        members = atlas.alike(node, "map" if is_map else "monomials")
        copies = len({atlas.disc_of[member] for member in members}) if is_map else len(members)
        what = counted(copies, "sign type" if is_map else "monomial")
        result = Inspection(f"{what} like that of {self._to_node(node).text}, drawn once")
        self._say_members(result, members)
        result.buttons = [Jump("Open them", "", focus=f"{kind}:{node}:0")]
        return result

    def counter(self, level: int) -> Inspection | None:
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
        result.say(f"{counted(len(members), 'monomial')}: ", *listed(map(self._to_node, members), len(members)))
        inside, discs = set(members), atlas_of(self._graph).disc_of
        edges = [edge for edge in self._graph.edges_at(self._step) if edge.u in inside or edge.v in inside]
        self._say_edges(result, "even edge", [edge for edge in edges if discs[edge.u] == discs[edge.v]])
        self._say_edges(result, "odd edge", [edge for edge in edges if discs[edge.u] != discs[edge.v]])

    def _say_edges(self, result: Inspection, noun: str, edges: list[Edge]) -> None:
        """The newest first. Each is a link to its causes."""
        if not edges:
            result.say(f"No {noun} at this step.")
            return
        new = sum(edge.step == self._step for edge in edges) if self._step else 0
        jumps = (self._to_edge(edge.u, edge.v) for edge in sorted(edges, key=lambda edge: -edge.step))
        result.say(counted(len(edges), noun) + (f", {new:,} new: " if new else ": "), *listed(jumps, len(edges)))
