"""All that the canvas needs to step through one graph without the server."""

import json
from dataclasses import asdict
from typing import Any

from explorer.algebra.monomial import Monomial, sign_type
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, polynomial_label, subscript
from explorer.figures import style
from explorer.figures.canvas.narration import steps_of
from explorer.figures.canvas.places import atlas_of
from explorer.sparsity.graph import Origin
from explorer.sparsity.hierarchy import Hierarchy

_MOST_TERMS = 60
MOST_COMPONENTS = 200


def graph_title(hierarchy: Hierarchy, graph: int) -> str:
    if not graph:
        return "Moment graph"
    g = polynomial_label(hierarchy.problem.weights[graph], hierarchy.problem.variables, most=4)
    return f"Localizing graph of g{subscript(graph)} = {g}"


def terms_of(hierarchy: Hierarchy, graph: int) -> list[tuple[str, Monomial]]:
    """The terms that can cause an edge of this graph, as the user wrote them; odd ones first if there are many."""
    problem = hierarchy.problem
    found: dict[Monomial, Polynomial] = {}
    for polynomial in (problem.weights[graph],) if graph else (problem.objective, *problem.constraints):
        for monomial in sorted(polynomial, key=lambda m: (-len(m), len(set(m)), m)):
            found.setdefault(monomial, polynomial)
    chosen = list(found) if len(found) <= _MOST_TERMS else sorted(found, key=lambda m: not sign_type(m))[:_MOST_TERMS]
    return [(polynomial_label(Polynomial({m: found[m][m]}), problem.variables), m) for m in chosen]


def scene_of(hierarchy: Hierarchy, graph: int) -> dict[str, Any]:
    """Plain Python values only: one numpy integer would turn a component's whole payload into a string."""
    sequence, names = hierarchy.graphs[graph], hierarchy.problem.variables
    edges, atlas = list(sequence.edges.values()), atlas_of(sequence)
    sums: dict[Monomial, int] = {}
    return {
        "graph": graph,
        "labels": [monomial_label(node, names) for node in sequence.nodes],
        "signs": atlas.disc_of,
        "edges": {
            "u": [edge.u for edge in edges],
            "v": [edge.v for edge in edges],
            "step": [edge.step for edge in edges],
            "origin": [int(edge.origin) for edge in edges],
            "sum": [sums.setdefault(edge.sum, len(sums)) for edge in edges],
        },
        "steps": [asdict(step) for step in steps_of(hierarchy, graph)],
        "cliques": [t.tree.cliques for t in sequence.triangulations],
        "eliminationOrders": [t.elimination_order for t in sequence.triangulations],
        "eliminations": [] if hierarchy.options.extension == "maximal" else list(sequence.unedited),
        "terms": [label for label, _ in terms_of(hierarchy, graph)],
        "components": [len(part) for part in atlas.components[:MOST_COMPONENTS]],
        "style": {
            "even": style.EVEN,
            "odd": style.ODD,
            "accent": style.ACCENT,
            "tints": style.TINTS,
            "font": style.FONT,
            "nodeHeight": style.NODE_HEIGHT,
            "nodePadding": style.NODE_PADDING,
            "dashes": [style.DASHES[origin] for origin in Origin],
            "origins": [style.ORIGIN_NAMES[origin] for origin in Origin],
        },
    }


def scene_json(hierarchy: Hierarchy, graph: int) -> str:
    return json.dumps(scene_of(hierarchy, graph), separators=(",", ":"), ensure_ascii=False)
