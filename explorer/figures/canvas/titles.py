"""What a figure is called: its title, and the name of its file."""

import hashlib
import re
import unicodedata

from explorer.algebra.printing import constraints_label, monomial_label, polynomial_label, subscript
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.figures.canvas.subjects import VARIABLES, GraphName, name_of
from explorer.sparsity.hierarchy import Hierarchy

_NAMED_TERMS, _LONGEST_STEM = 3, 24
_SHOWN_TERMS, _LONGEST_OBJECTIVE = (12, 8, 5, 4), 90


def graph_title(hierarchy: Hierarchy, graph: GraphName, is_short: bool = False) -> str:
    """The short form is for a menu of graphs."""
    if graph == VARIABLES:
        return "Variable graph"
    if j := hierarchy.constraint_of(graph):
        g = polynomial_label(hierarchy.problem.weights[j], hierarchy.problem.variables, most=4)
        owner = hierarchy.problem.source_of(j - 1)
        name = "" if owner is None else hierarchy.problem.sources[owner].name
        kind = "Localizing" if is_short else "Localizing graph of"
        return f"{kind} g{subscript(j)} = {g}" + (f" ({name})" if name else "")
    if not hierarchy.cover.graph:
        return "Moment graph"
    return f"{'Clique' if is_short else 'Moment graph of clique'} {hierarchy.clique_of(graph) + 1}"


def figure_title(hierarchy: Hierarchy, graph: int) -> str:
    """The problem, and which of its graphs this is where it has several."""
    title = _problem_title(hierarchy.problem)
    if hierarchy.problem.constraints or hierarchy.cover.graph:
        title += f" · {graph_title(hierarchy, name_of(hierarchy, graph))}"
    return title


@cached_per_problem
def _problem_title(problem: Problem) -> str:
    labels = [polynomial_label(problem.objective, problem.variables, most) for most in _SHOWN_TERMS]
    objective = next((label for label in labels if len(label) <= _LONGEST_OBJECTIVE), labels[-1])
    title = f"{problem.sense.capitalize()}imize {objective}"
    return f"{title}, with {constraints_label(problem)}" if problem.constraints else title


def file_stem(hierarchy: Hierarchy) -> str:
    """The objective's first monomials, and a fingerprint that tells problems and options apart: `x6-x4y-y6_3f9a`."""
    words, fingerprint = _problem_stem(hierarchy.problem)
    return f"{words}_{hashlib.sha256(repr((fingerprint, hierarchy.options)).encode()).hexdigest()[:4]}"


@cached_per_problem
def _problem_stem(problem: Problem) -> tuple[str, str]:
    leading = sorted(problem.objective, key=lambda monomial: (-len(monomial), monomial))[:_NAMED_TERMS]
    words = "-".join(plain_name(monomial_label(monomial, problem.variables)) for monomial in leading)
    content = problem.sense, problem.variables, [sorted(p.items()) for p in (problem.objective, *problem.constraints)]
    return words[:_LONGEST_STEM].strip("-") or "problem", hashlib.sha256(repr(content).encode()).hexdigest()


def figure_file_stem(hierarchy: Hierarchy, graph: int, step_label: str) -> str:
    parts = [file_stem(hierarchy)]
    if j := hierarchy.constraint_of(graph):
        parts.append(f"g{j}")
    elif name_of(hierarchy, graph) != VARIABLES and hierarchy.cover.graph:
        parts.append(f"clique{hierarchy.clique_of(graph) + 1}")
    return "_".join([*parts, plain_name(step_label.replace("(", "-"))])


def plain_name(text: str) -> str:
    """The text in those letters that every file system takes, and TikZ in a node's name.

    >>> plain_name("x₁²·é/Δ")
    'x1p2e'
    """
    powered = re.sub(r"(?<=[₀-₉])(?=[⁰¹²³⁴-⁹])", "p", text)
    return re.sub(r"[^A-Za-z0-9-]", "", unicodedata.normalize("NFKD", powered))
