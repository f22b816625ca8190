"""Small problems to work by hand, each made from a seed."""

import random
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

from explorer.algebra.monomial import ONE, Monomial, graded, is_even, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import polynomial_text
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import standard_basis
from explorer.sparsity.cycles import chordless_cycle
from explorer.sparsity.graph import pair
from explorer.sparsity.hierarchy import Hierarchy, grow
from explorer.sparsity.options import Options
from explorer.sparsity.steps import support_step

Item = TypeVar("Item")
LARGEST_SEED = 999_999
_HIGHEST_POWERS = ((4, 4), (4, 6), (6, 4), (4, 4, 2), (4, 2, 4), (2, 4, 4))
"""Of each variable. Their Newton bases have six or seven monomials."""
_TOP_WEIGHT = 12
"""A multiple of all those powers."""
_MOST_EDGES, _MOST_SUPPORT_EDGES = 10, 4


@lru_cache(maxsize=256)
def exercise_text(seed: int) -> str:
    """The text of a polynomial that is bounded below, and for which each task by hand has something to do.

    Its G₀ is not chordal, and its second support extension adds an edge. A seed gives the same text on any machine.

    >>> print(exercise_text(1))
    # Exercise 1
    x^4 + y^4 - 3*x^3 + 2*y^3 + x*y + 1
    """
    generator = random.Random(seed)
    powers = _draw(generator, _HIGHEST_POWERS)
    names = ("x", "y", "z")[: len(powers)]
    monomials = standard_basis(range(len(powers)), max(powers) // 2)
    basis = tuple(monomial for monomial in monomials if 2 * _weight(monomial, powers) <= _TOP_WEIGHT)
    # Terms of lower weight than the highest powers cannot make the polynomial unbounded.
    products = graded({times(a, b) for a, b in combinations(basis, 2)})
    odd = [product for product in products if not is_even(product) and _weight(product, powers) < _TOP_WEIGHT]
    while True:
        terms = {ONE: 1} | {(variable,) * power: 1 for variable, power in enumerate(powers)}
        for _ in range(_draw(generator, (2, 3, 4))):
            terms[_draw(generator, odd)] = _draw(generator, (-3, -2, -1, 1, 2, 3))
        problem = Problem(names, Polynomial(terms))
        if _is_instructive(grow(problem, Options(max_k=2), basis)):
            return f"# Exercise {seed}\n{polynomial_text(problem.objective, names)}"


def seed_of(text: str) -> int | None:
    """The seed that the first line of such a text names, or None for any other text."""
    match = re.match(r"# Exercise ([0-9]{1,6})\n", text)
    return int(match[1]) if match else None


def _draw(generator: random.Random, items: Sequence[Item]) -> Item:
    """One of the items. Python keeps the sequence of `random()` for a seed, and promises that of no other method."""
    return items[int(generator.random() * len(items))]


def _weight(monomial: Monomial, powers: Sequence[int]) -> int:
    """The degree in which each variable counts so much that its highest power has `_TOP_WEIGHT`."""
    return sum(_TOP_WEIGHT // powers[variable] for variable in monomial)


def _is_instructive(hierarchy: Hierarchy) -> bool:
    """Whether G₀ is small, links all nodes, and has a cycle whose every chord shares its product with another pair."""
    graph = hierarchy.graphs[0]
    adjacency = graph.adjacency(0)
    cycle = chordless_cycle(adjacency)
    if not cycle or not all(adjacency) or len(list(graph.edges_at(0))) > _MOST_EDGES:
        return False
    chords = {pair(a, b) for a, b in combinations(cycle, 2) if b not in adjacency[a]}
    for u, v in chords:
        if set(graph.splitter.pairs(times(graph.nodes[u], graph.nodes[v]))) <= chords:
            return False
    return 1 <= sum(edge.step == support_step(2) for edge in graph.edges.values()) <= _MOST_SUPPORT_EDGES
