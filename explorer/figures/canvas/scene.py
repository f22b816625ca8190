"""Builds the scene of a graph: all that the browser needs to draw its steps without the server, except positions.

A source is a summand of the objective or a constraint, as the user typed it.
"""

import json
from collections.abc import Sequence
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
"""A scene lists at most this many terms, sources and connected components for the user to choose from."""
_TERMS: WeakKeyDictionary[Hierarchy, dict[int, list[tuple[str, Monomial]]]] = WeakKeyDictionary()


def sources_of(hierarchy: Hierarchy, graph: int) -> list[int]:
    """Returns the positions in `Problem.sources` of the sources that can make an edge of this graph."""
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
    """Returns the terms that can cause an edge of this graph, each as a label with its coefficient and as a monomial.

    Where there are too many to list, those with an odd exponent are preferred. The result is cached.
    """
    known = _TERMS.setdefault(hierarchy, {})
    if graph not in known:
        known[graph] = _find_terms(hierarchy, graph)
    return known[graph]


def _find_terms(hierarchy: Hierarchy, graph: int) -> list[tuple[str, Monomial]]:
    """Returns the result of `terms_of`. Only terms within the graph's clique of variables count."""
    if kind_of(hierarchy) != "terms":
        return []
    problem, j = hierarchy.problem, hierarchy.constraint_of(graph)
    variables = set(hierarchy.variable_cliques[hierarchy.clique_of(graph)])
    found: dict[Monomial, Polynomial] = {}
    polynomials = [problem.objective, *problem.constraints]
    if j:
        polynomials = [problem.weights[j]]
    for polynomial in polynomials:
        for monomial in sorted(filter(variables.issuperset, polynomial), key=writing_order):
            found.setdefault(monomial, polynomial)
    chosen = list(found)
    if len(chosen) > _MOST_TERMS:
        chosen = sorted(chosen, key=lambda monomial: not sign_type(monomial))[:_MOST_TERMS]
    return [(polynomial_label(Polynomial({m: found[m][m]}), problem.variables), m) for m in chosen]


def eliminating_orders(hierarchy: Hierarchy, graph: int) -> list[int]:
    """Returns the sparse orders whose chords can be followed node by node. The maximal extension eliminates no node."""
    if hierarchy.options.extension == "maximal":
        return []
    return list(hierarchy.graphs[graph].unedited)


def scene_of(hierarchy: Hierarchy, graph: int) -> dict[str, Any]:
    """Returns the scene of one graph: its nodes, edges, cliques, the words for each step, and the style.

    It must hold plain Python values only: one numpy integer would make Streamlit send all of it as a string.
    """
    sequence, names = hierarchy.graphs[graph], hierarchy.problem.variables
    edges, atlas = list(sequence.edges.values()), atlas_of(sequence)
    sums: dict[Monomial, int] = {}
    steps = steps_of(hierarchy, graph)
    clique_links: Sequence[tuple[int, int]] = []
    if kind_of(hierarchy) == "variables":
        clique_links = sequence.tree(1).links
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
        "cliqueLinks": clique_links,
        "eliminationOrders": [t.elimination_order for t in sequence.triangulations],
        "eliminations": eliminating_orders(hierarchy, graph),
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
    """Returns, for each clique of variables, its moment graph, its largest block and the names of its constraints.

    The list is empty unless this is the variable graph, and graphs of monomials were built on its cliques.
    """
    if not isinstance(hierarchy, VariableSubject) or hierarchy.terms is None:
        return []
    terms = hierarchy.terms
    sizes_and_sources = zip(largest_blocks(hierarchy), carried_sources(terms), strict=True)
    return [
        {"graph": terms.moment_graph_of(clique), "largest": size, "names": _constraint_names(hierarchy, sources)}
        for clique, (size, sources) in enumerate(sizes_and_sources)
    ]


def _constraint_names(hierarchy: Hierarchy, sources: Sequence[int]) -> str:
    """Returns the names that the user gave to the constraints among these sources, or "" if there are more than two."""
    parts = (hierarchy.problem.sources[source] for source in sources)
    names = dict.fromkeys(part.name for part in parts if part.kind == "constraint" and part.name)
    if len(names) > 2:
        return ""
    return ", ".join(names)


def constraints_in_mean(hierarchy: Hierarchy) -> list[dict[str, Any]]:
    """Returns the constraints that fit no clique of variables, each with its label and the key that selects it.

    The relaxation imposes those only in the mean, as L(g) ≥ 0 or L(h) = 0. Only the variable graph shows them: for any
    other the list is empty.
    """
    if not isinstance(hierarchy, VariableSubject) or hierarchy.terms is None:
        return []
    label_of, constraints = hierarchy.problem.constraint_label, hierarchy.problem.constraints
    return [
        {"key": f"m:{number}", "label": label_of(number), "mainVariables": main_variables(constraints[number])}
        for number in hierarchy.terms.in_mean
    ]


def scene_json(hierarchy: Hierarchy, graph: int) -> str:
    """Returns the scene of one graph as compact JSON."""
    return json.dumps(scene_of(hierarchy, graph), separators=(",", ":"), ensure_ascii=False)
