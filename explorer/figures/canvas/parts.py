"""The parts of a graph that can be opened and drawn by themselves, such as a clique or the neighbours of a node.

A part is named by a key such as `c:1:0`, the first clique of sparse order 1. docs/links.md lists all keys.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from explorer.algebra.printing import monomial_label
from explorer.figures.canvas.guide import guide_of, unlinked_of
from explorer.figures.canvas.places import LEVELS, STACK_LEVELS, atlas_of
from explorer.figures.canvas.subjects import kind_of
from explorer.sparsity.hierarchy import Hierarchy

PAGE = 80
"""The monomials of a stack of alike nodes, and those without an edge, are opened in pages of this many."""


@dataclass(frozen=True)
class Part:
    """Some nodes of a graph, with their key and their title. The whole graph has "" for both."""

    key: str
    title: str
    nodes: Sequence[int]
    previous: str = ""
    following: str = ""
    """If the part is one of several pages, the keys of the page before it and the page after it. "" is no page."""


def numbers_of(key: str) -> tuple[str, list[int]]:
    """Returns the letter and the numbers of a key. It comes from the browser, and a malformed one gives ("", []).

    >>> numbers_of("e:3:7"), numbers_of("e:-3")
    (('e', [3, 7]), ('', []))
    """
    kind, *parts = key.split(":")
    if not all(part.isascii() and part.isdigit() and len(part) < 9 for part in parts):
        return "", []
    return kind, list(map(int, parts))


def part_of(hierarchy: Hierarchy, graph: int, key: str = "") -> Part:
    """Returns the part of a graph that the key names, or the whole graph if it names nothing there."""
    sequence = hierarchy.graphs[graph]
    atlas, total = atlas_of(sequence), len(sequence.nodes)

    def name(node: int) -> str:
        return monomial_label(sequence.nodes[node], hierarchy.problem.variables)

    match numbers_of(key):
        case "c", [k, number] if 1 <= k <= hierarchy.last_k and number < len(sequence.tree(k).cliques):
            title = f"Clique {number + 1}"
            if kind_of(hierarchy) != "variables":
                title += f" at k = {k}"
            return Part(key, title, sequence.tree(k).cliques[number])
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
            nodes = atlas_of(guide_of(hierarchy, graph)).alike(node, STACK_LEVELS[kind])
            if page * PAGE < len(nodes):
                return _page(f"{kind}:{node}", f"Like {name(node)}", nodes, page)
        case "u", [level, page] if level < len(LEVELS):
            nodes = unlinked_of(hierarchy, graph, LEVELS[level])
            if page * PAGE < len(nodes):
                return _page(f"u:{level}", "With no edge", nodes, page)
    return Part("", "", range(total))


def _page(stem: str, title: str, nodes: Sequence[int], page: int) -> Part:
    """Returns one page of the nodes, counted from 0, as a part with the key `stem:page`."""
    pages, previous, following = ceil(len(nodes) / PAGE), "", ""
    if page > 0:
        previous = f"{stem}:{page - 1}"
    if page + 1 < pages:
        following = f"{stem}:{page + 1}"
    if pages > 1:
        title += f", page {page + 1} of {pages}"
    return Part(f"{stem}:{page}", title, nodes[page * PAGE : (page + 1) * PAGE], previous, following)
