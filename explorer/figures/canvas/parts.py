"""Which nodes of a graph are drawn. A graph too large to read is opened one part at a time."""

from dataclasses import dataclass
from typing import Literal

from explorer.algebra.printing import counted, monomial_label
from explorer.figures.canvas.layout import Positions, layout, ring
from explorer.figures.style import label_width
from explorer.sparsity.chordal import components
from explorer.sparsity.hierarchy import Hierarchy

MOST_NODES, MOST_EDGES = 72, 260
_LARGEST_RING = 30


@dataclass(frozen=True)
class Part:
    focus: str
    """`p:3` is a component, `c:1:0` a clique of order 1, `n:7` a neighbourhood and `e:2:7` an edge."""
    positions: Positions
    edges: Literal["all", "star", "none"] = "all"
    centre: int | None = None
    note: str = ""
    """What is hidden. Empty where the whole graph is drawn."""

    def shows(self, u: int, v: int) -> bool:
        present = u in self.positions and v in self.positions
        return present and (self.edges == "all" or (self.edges == "star" and self.centre in (u, v)))


def numbers_of(key: str) -> tuple[str, list[int]]:
    """The kind and the numbers of a focus or a selection. It comes from the browser, so it may be anything."""
    kind, *parts = key.split(":")
    is_valid = all(part.isascii() and part.isdigit() and len(part) < 9 for part in parts)
    return (kind, list(map(int, parts))) if is_valid else ("", [])


def is_readable(hierarchy: Hierarchy, graph: int) -> bool:
    return len(hierarchy.graphs[graph].nodes) <= MOST_NODES and len(hierarchy.graphs[graph].edges) <= MOST_EDGES


def readable_components(hierarchy: Hierarchy, graph: int) -> list[tuple[int, ...]]:
    """Those of the last graph that have an edge and can be drawn, largest first."""
    adjacency = hierarchy.graphs[graph].adjacency(2 * hierarchy.last_k)
    parts = (part for part in components(adjacency) if 1 < len(part) <= MOST_NODES // 2)
    return sorted((p for p in parts if sum(len(adjacency[node]) for node in p) <= MOST_EDGES), key=len, reverse=True)


def part_of(hierarchy: Hierarchy, graph: int, focus: str = "") -> Part:
    sequence = hierarchy.graphs[graph]
    total = len(sequence.nodes)

    def widths(nodes: list[int] | tuple[int, ...] | range) -> dict[int, float]:
        return {node: label_width(monomial_label(sequence.nodes[node], hierarchy.problem.variables)) for node in nodes}

    if is_readable(hierarchy, graph):
        return Part("", layout(widths(range(total)), {ends: edge.step for ends, edge in sequence.edges.items()}))
    adjacency = sequence.adjacency(2 * hierarchy.last_k)

    def drawn(nodes: list[int] | tuple[int, ...], what: str, centre: int | None = None) -> Part:
        shown = sorted(nodes[:_LARGEST_RING] if len(nodes) > MOST_NODES // 2 else nodes)
        edges = {
            (u, v): sequence.edges[u, v].step for u in shown for v in sorted(adjacency[u].intersection(shown)) if u < v
        }
        note = f"{what}: {len(shown)} of {total:,} monomials."
        if len(shown) < len(nodes):
            note = f"{what}: {len(shown)} of its {len(nodes):,} monomials, among {total:,}."
        if len(edges) <= MOST_EDGES // 2:
            return Part(focus, layout(widths(shown), edges), note=note)
        if centre is None:
            return Part(focus, layout(widths(shown), {}), "none", note=f"{note} All are joined, so edges are hidden.")
        return Part(focus, ring(widths(shown), centre), "star", centre, f"{note} Edges among neighbours are hidden.")

    parts = readable_components(hierarchy, graph)
    match numbers_of(focus):
        case "c", [k, number] if 1 <= k <= hierarchy.last_k and number < len(sequence.tree(k).cliques):
            return drawn(sequence.tree(k).cliques[number], f"Clique {number + 1}")
        case "n", [node] if node < total:
            return drawn([node, *sorted(adjacency[node])], "One neighbourhood", node)
        case "e", [u, v] if max(u, v) < total:
            common = sorted(adjacency[u] & adjacency[v])
            return drawn(
                list(dict.fromkeys([u, v, *common[:10]])),
                f"An edge and {counted(min(10, len(common)), 'common neighbour')}",
            )
        case "p", [number] if number < len(parts):
            return drawn(parts[number], f"Component {number + 1}")
    if parts and len(parts[0]) > 3:
        return drawn(parts[0], "Component 1")
    node = min(range(total), key=lambda node: abs(len(adjacency[node]) - 8))
    return drawn([node, *sorted(adjacency[node])], "One neighbourhood", node)
