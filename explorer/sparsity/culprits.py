"""What makes a block large: the terms whose removal would shrink it, and the part that sign types force."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.monomial import Monomial, is_even, sign_type
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, products
from explorer.sparsity.hierarchy import Hierarchy, build


class Culprit(NamedTuple):
    term: Monomial
    largest: int
    """The largest clique once the term is dropped from the objective and every constraint."""
    basis: int


def same_sign_part(block: Basis) -> Basis:
    """The largest part of one sign type. In the moment graph it is a clique whatever the terms (Proposition 5.1).

    >>> same_sign_part(((), (1,), (0, 0), (1, 1)))  # of 1, y, x², y²
    ((), (0, 0), (1, 1))
    """
    ((commonest, _),) = Counter(map(sign_type, block)).most_common(1)
    return tuple(monomial for monomial in block if sign_type(monomial) == commonest)


def suspects(hierarchy: Hierarchy, graph: int, k: int) -> list[Monomial]:
    """Every term, the likeliest first: odd ones that are the sum of an edge in the largest clique."""
    sums = products(hierarchy.graphs[graph].blocks(k)[0])
    return sorted(hierarchy.problem.support - {()}, key=lambda m: (is_even(m), m not in sums, -len(m), m))


def culprits(hierarchy: Hierarchy, graph: int, k: int) -> Iterator[Culprit]:
    """Rebuilds the hierarchy without each term in turn, the basis included."""
    options = replace(hierarchy.options, order=hierarchy.order, max_k=k, edits=())
    for term in suspects(hierarchy, graph, k):
        try:
            without = build(_without(hierarchy.problem, term), options)
        except LimitError:
            continue
        yield Culprit(term, without.patterns[-1].sizes[graph][0], len(without.basis))


def _without(problem: Problem, term: Monomial) -> Problem:
    def dropped(polynomial: Polynomial) -> Polynomial:
        return Polynomial({m: c for m, c in polynomial.items() if m != term}) if term in polynomial else polynomial

    return replace(
        problem,
        objective=dropped(problem.objective),
        inequalities=tuple(map(dropped, problem.inequalities)),
        equalities=tuple(map(dropped, problem.equalities)),
    )
