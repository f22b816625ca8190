"""All that the canvas needs to step through one graph without the server."""

import json
from dataclasses import asdict
from typing import Any
from weakref import WeakKeyDictionary

from explorer.algebra.monomial import Monomial, sign_type
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, polynomial_label, writing_order
from explorer.figures import style
from explorer.figures.canvas.narration import steps_of
from explorer.figures.canvas.places import atlas_of
from explorer.figures.canvas.stops import stops_of
from explorer.figures.canvas.subjects import VariableSubject, kind_of, name_of
from explorer.figures.canvas.titles import figure_file_stem, figure_title
from explorer.figures.canvas.variables import carried_sources, largest_blocks, main_variables
from explorer.sparsity.graph import Origin
from explorer.sparsity.hierarchy import Hierarchy

_MOST_TERMS, _MOST_SOURCES = 60, 600
MOST_COMPONENTS = 200
_TERMS: WeakKeyDictionary[Hierarchy, dict[int, list[tuple[str, Monomial]]]] = WeakKeyDictionary()


def sources_of(hierarchy: Hierarchy, graph: int) -> list[int]:
    """The constraints and summands that can make an edge of this graph."""
    problem = hierarchy.problem
    if kind_of(hierarchy) == "dense":
        return []
    if kind_of(hierarchy) == "variables":
        found = [number for number, part in enumerate(problem.sources) if part.kind != "bound"]
    elif j := hierarchy.constraint_of(graph):
        found = [source for source in [problem.source_of(j - 1)] if source is not None]
    else:
        sums = {edge.sum for edge in hierarchy.graphs[graph].edges_at(0)}
        found = sorted({source for total in sums for source in problem.sources_holding(total)})
    return found[:_MOST_SOURCES]


def terms_of(hierarchy: Hierarchy, graph: int) -> list[tuple[str, Monomial]]:
    """The terms that can cause an edge of this graph, as the user wrote them; odd ones first if there are many."""
    known = _TERMS.setdefault(hierarchy, {})
    if graph not in known:
        known[graph] = _find_terms(hierarchy, graph)
    return known[graph]


def _find_terms(hierarchy: Hierarchy, graph: int) -> list[tuple[str, Monomial]]:
    if kind_of(hierarchy) != "terms":
        return []
    problem, j = hierarchy.problem, hierarchy.constraint_of(graph)
    variables = set(hierarchy.variable_cliques[hierarchy.clique_of(graph)])
    found: dict[Monomial, Polynomial] = {}
    for polynomial in (problem.weights[j],) if j else (problem.objective, *problem.constraints):
        for monomial in sorted(filter(variables.issuperset, polynomial), key=writing_order):
            found.setdefault(monomial, polynomial)
    chosen = list(found) if len(found) <= _MOST_TERMS else sorted(found, key=lambda m: not sign_type(m))[:_MOST_TERMS]
    return [(polynomial_label(Polynomial({m: found[m][m]}), problem.variables), m) for m in chosen]


def scene_of(hierarchy: Hierarchy, graph: int) -> dict[str, Any]:
    """Plain Python values only: one numpy integer would turn a component's whole payload into a string."""
    sequence, names = hierarchy.graphs[graph], hierarchy.problem.variables
    edges, atlas = list(sequence.edges.values()), atlas_of(sequence)
    sums: dict[Monomial, int] = {}
    steps = steps_of(hierarchy, graph)
    return {
        "graph": name_of(hierarchy, graph),
        "title": figure_title(hierarchy, graph),
        "fileNames": [figure_file_stem(hierarchy, graph, step.label) for step in steps],
        "kind": kind_of(hierarchy),
        "labels": [monomial_label(node, names) for node in sequence.nodes],
        "signs": atlas.disc_of,
        "edges": {
            "u": [edge.u for edge in edges],
            "v": [edge.v for edge in edges],
            "step": [edge.step for edge in edges],
            "origin": [int(edge.origin) for edge in edges],
            "sum": [sums.setdefault(edge.sum, len(sums)) for edge in edges],
        },
        "steps": [asdict(step) for step in steps],
        "stops": [asdict(stop) for stop in stops_of(hierarchy, graph)],
        "sources": [(number, hierarchy.problem.sources[number].label) for number in sources_of(hierarchy, graph)],
        "splitsVariables": hierarchy.options.sparsity != "terms",
        "variableCliques": _variable_cliques(hierarchy),
        "inMean": constraints_in_mean(hierarchy),
        "cliques": [t.tree.cliques for t in sequence.triangulations],
        "cliqueLinks": sequence.tree(1).links if kind_of(hierarchy) == "variables" else [],
        "eliminationOrders": [t.elimination_order for t in sequence.triangulations],
        "eliminations": [] if hierarchy.options.extension == "maximal" else list(sequence.unedited),
        "terms": [label for label, _ in terms_of(hierarchy, graph)],
        "components": [len(part) for part in atlas.components[:MOST_COMPONENTS]],
        "style": {
            "even": style.EVEN,
            "odd": style.ODD,
            "plain": style.PLAIN,
            "accent": style.ACCENT,
            "differing": style.GOLD,
            "conflict": style.CONFLICT,
            "inMean": style.IN_MEAN,
            "themes": style.THEMES,
            "smallestFont": style.SMALLEST_FONT,
            "tints": style.TINTS,
            "font": style.FONT,
            "nodeHeight": style.NODE_HEIGHT,
            "nodePadding": style.NODE_PADDING,
            "dashes": [style.DASHES[origin] for origin in Origin],
            "origins": [style.ORIGIN_NAMES[origin] for origin in Origin],
        },
    }


def _variable_cliques(hierarchy: Hierarchy) -> list[dict[str, int | str]]:
    """In the variable graph, what each clique opens to, and the names of its constraints if they are few."""
    if not isinstance(hierarchy, VariableSubject) or hierarchy.terms is None:
        return []
    terms, problem = hierarchy.terms, hierarchy.problem
    names = []
    for sources in carried_sources(terms):
        parts = (problem.sources[source] for source in sources)
        names.append(dict.fromkeys(part.name for part in parts if part.kind == "constraint" and part.name))
    return [
        {"graph": terms.moment_graph_of(clique), "largest": size, "names": ", ".join(own) if len(own) <= 2 else ""}
        for clique, (size, own) in enumerate(zip(largest_blocks(hierarchy), names, strict=True))
    ]


def constraints_in_mean(hierarchy: Hierarchy) -> list[dict[str, Any]]:
    """In the variable graph, the constraints that fit no clique, each with the key that selects it."""
    if not isinstance(hierarchy, VariableSubject) or hierarchy.terms is None:
        return []
    label_of, constraints = hierarchy.problem.constraint_label, hierarchy.problem.constraints
    return [
        {"key": f"m:{number}", "label": label_of(number), "mainVariables": main_variables(constraints[number])}
        for number in hierarchy.terms.in_mean
    ]


def scene_json(hierarchy: Hierarchy, graph: int) -> str:
    return json.dumps(scene_of(hierarchy, graph), separators=(",", ":"), ensure_ascii=False)
