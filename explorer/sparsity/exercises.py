"""Generates small polynomials on which a student can carry out the hierarchy by hand. Each is made from a seed.

G₀ is the term graph, which joins two basis monomials if their product is a term or the square of a basis monomial.
Support extension joins every pair that has the same product as some edge.
"""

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
"""The choices for the highest power of each variable. Each gives a Newton basis of six or seven monomials."""
_TOP_WEIGHT = 12
"""The weighted degree of every highest power. It is a multiple of all those powers, so that weights are integers."""
_MOST_EDGES = 10
"""An exercise's G₀ has at most this many edges."""
_MOST_SUPPORT_EDGES = 4
"""An exercise's support extension at k = 2 adds at most this many edges."""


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
    """Returns N if the text starts with the line "# Exercise N", and otherwise None."""
    match = re.match(r"# Exercise ([0-9]{1,6})\n", text)
    return int(match[1]) if match else None


def _draw(generator: random.Random, items: Sequence[Item]) -> Item:
    """Returns a random item.

    It uses only `random()`, the one method whose sequence Python promises to keep for a seed.
    """
    return items[int(generator.random() * len(items))]


def _weight(monomial: Monomial, powers: Sequence[int]) -> int:
    """Returns the monomial's weighted degree, in which the highest power of each variable weighs `_TOP_WEIGHT`."""
    return sum(_TOP_WEIGHT // powers[variable] for variable in monomial)


def _is_instructive(hierarchy: Hierarchy) -> bool:
    """Whether the hierarchy makes a good exercise.

    G₀ must be small, and have a chordless cycle and no isolated node. Every possible chord of that cycle must share its
    product with a pair that is no such chord, so that support extension acts whichever chord the student picks. And the
    support extension at k = 2 must add at least one edge, but only a few.
    """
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
