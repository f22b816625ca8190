"""Names a figure: its title, and the stem of its file's name, which is that name without the extension."""

import hashlib
import re
import unicodedata

from explorer.algebra.printing import constraints_label, monomial_label, polynomial_label, subscript
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.figures.canvas.subjects import VARIABLES, GraphName, name_of
from explorer.sparsity.hierarchy import Hierarchy

_NAMED_TERMS, _LONGEST_STEM = 3, 24
"""A file's name starts with this many monomials of the objective, cut to this many characters."""
_SHOWN_TERMS, _LONGEST_OBJECTIVE = (12, 8, 5, 4), 90
"""A title shows as many of the objective's terms, from these choices, as fit into this many characters."""


def graph_title(hierarchy: Hierarchy, graph: GraphName, is_short: bool = False) -> str:
    """Returns a graph's title, such as "Moment graph of clique 2". The short form, "Clique 2", is for a menu."""
    if graph == VARIABLES:
        return "Variable graph"
    if j := hierarchy.constraint_of(graph):
        problem = hierarchy.problem
        kind = "Localizing" if is_short else "Localizing graph of"
        title = f"{kind} g{subscript(j)} = {polynomial_label(problem.weights[j], problem.variables, most=4)}"
        source = problem.source_of(j - 1)
        if source is not None and problem.sources[source].name:
            title += f" ({problem.sources[source].name})"
        return title
    if not hierarchy.cover.graph:
        return "Moment graph"
    kind = "Clique" if is_short else "Moment graph of clique"
    return f"{kind} {hierarchy.clique_of(graph) + 1}"


def figure_title(hierarchy: Hierarchy, graph: int) -> str:
    """Returns a figure's title: the problem, and which of its graphs this is where it has several."""
    title = _problem_title(hierarchy.problem)
    if hierarchy.problem.constraints or hierarchy.cover.graph:
        title += f" · {graph_title(hierarchy, name_of(hierarchy, graph))}"
    return title


@cached_per_problem
def _problem_title(problem: Problem) -> str:
    """Returns the problem in one line: its sense, its shortened objective, and a summary of its constraints."""
    labels = [polynomial_label(problem.objective, problem.variables, most) for most in _SHOWN_TERMS]
    objective = next((label for label in labels if len(label) <= _LONGEST_OBJECTIVE), labels[-1])
    title = f"{problem.sense.capitalize()}imize {objective}"
    if problem.constraints:
        title += f", with {constraints_label(problem)}"
    return title


def file_stem(hierarchy: Hierarchy) -> str:
    """Returns the start of every exported file's name, such as `x6-x4y-y6_3f9a`.

    It has the objective's leading monomials, and then a hash that tells problems and options apart.
    """
    words, fingerprint = _problem_stem(hierarchy.problem)
    return f"{words}_{hashlib.sha256(repr((fingerprint, hierarchy.options)).encode()).hexdigest()[:4]}"


@cached_per_problem
def _problem_stem(problem: Problem) -> tuple[str, str]:
    """Returns the objective's leading monomials as part of a file's name, and a hash of the whole problem."""
    leading = sorted(problem.objective, key=lambda monomial: (-len(monomial), monomial))[:_NAMED_TERMS]
    words = "-".join(plain_name(monomial_label(monomial, problem.variables)) for monomial in leading)
    content = problem.sense, problem.variables, [sorted(p.items()) for p in (problem.objective, *problem.constraints)]
    return words[:_LONGEST_STEM].strip("-") or "problem", hashlib.sha256(repr(content).encode()).hexdigest()


def figure_file_stem(hierarchy: Hierarchy, graph: int, step_label: str) -> str:
    """Returns the stem for one step of one graph: `file_stem`, its inequality or clique if any, and the step."""
    parts = [file_stem(hierarchy)]
    if j := hierarchy.constraint_of(graph):
        parts.append(f"g{j}")
    elif name_of(hierarchy, graph) != VARIABLES and hierarchy.cover.graph:
        parts.append(f"clique{hierarchy.clique_of(graph) + 1}")
    return "_".join([*parts, plain_name(step_label.replace("(", "-"))])


def plain_name(text: str) -> str:
    """Returns the text in ASCII letters, digits and hyphens, which every file system takes, and TikZ in a node's name.

    A `p` parts an index from a power.

    >>> plain_name("x₁²·é/Δ")
    'x1p2e'
    """
    powered = re.sub(r"(?<=[₀-₉])(?=[⁰¹²³⁴-⁹])", "p", text)
    return re.sub(r"[^A-Za-z0-9-]", "", unicodedata.normalize("NFKD", powered))
