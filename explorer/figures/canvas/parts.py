"""The parts of a graph that can be opened. docs/app.md lists their keys."""

from collections.abc import Sequence
from dataclasses import dataclass

from explorer.algebra.printing import monomial_label
from explorer.figures.canvas.guide import guide_of, unlinked_of
from explorer.figures.canvas.places import LEVELS, atlas_of
from explorer.figures.canvas.subjects import kind_of
from explorer.sparsity.hierarchy import Hierarchy

PAGE = 80


@dataclass(frozen=True)
class Part:
    key: str
    title: str
    nodes: Sequence[int]
    previous: str = ""
    following: str = ""
    """The keys of the pages around it, where a repeated shape has too many monomials for one."""


def numbers_of(key: str) -> tuple[str, list[int]]:
    """The kind and the numbers of a part or a selection. It comes from the browser, so it may be anything."""
    kind, *parts = key.split(":")
    is_valid = all(part.isascii() and part.isdigit() and len(part) < 9 for part in parts)
    return (kind, list(map(int, parts))) if is_valid else ("", [])


def part_of(hierarchy: Hierarchy, graph: int, key: str = "") -> Part:
    """The whole graph, if the key names nothing in it."""
    sequence = hierarchy.graphs[graph]
    atlas, total = atlas_of(sequence), len(sequence.nodes)

    def name(node: int) -> str:
        return monomial_label(sequence.nodes[node], hierarchy.problem.variables)

    match numbers_of(key):
        case "c", [k, number] if 1 <= k <= hierarchy.last_k and number < len(sequence.tree(k).cliques):
            return Part(
                key,
                f"Clique {number + 1}" if kind_of(hierarchy) == "variables" else f"Clique {number + 1} at k = {k}",
                sequence.tree(k).cliques[number],
            )
        case "d", [node] if node < total:
            return Part(key, f"Sign type of {name(node)}", atlas.disc(node))
        case "l", [u, v] if max(u, v) < total:
            return Part(key, f"Sign types of {name(u)} and {name(v)}", sorted({*atlas.disc(u), *atlas.disc(v)}))
        case "n", [node] if node < total:
            around = {end for ends in sequence.edges if node in ends for end in ends}
            return Part(key, f"Neighbours of {name(node)}", sorted({node, *around}))
        case "p", [number] if number < len(atlas.components):
            return Part(key, f"Component {number + 1}", atlas.components[number])
        case "g" | "h" as kind, [node, page] if node < total:
            nodes = atlas_of(guide_of(hierarchy, graph)).alike(node, "map" if kind == "g" else "monomials")
            if page * PAGE < len(nodes):
                return _page(f"{kind}:{node}", f"Like {name(node)}", nodes, page)
        case "u", [level, page] if level < len(LEVELS):
            nodes = unlinked_of(hierarchy, graph, LEVELS[level])
            if page * PAGE < len(nodes):
                return _page(f"u:{level}", "With no edge", nodes, page)
    return Part("", "", range(total))


def _page(stem: str, title: str, nodes: Sequence[int], page: int) -> Part:
    pages = -(-len(nodes) // PAGE)
    around = [f"{stem}:{other}" if 0 <= other < pages else "" for other in (page - 1, page + 1)]
    if pages > 1:
        title += f", page {page + 1} of {pages}"
    return Part(f"{stem}:{page}", title, nodes[page * PAGE : (page + 1) * PAGE], *around)
