"""The dense relaxation, and its exact splitting by sign symmetries."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache
from math import comb

from explorer.algebra.monomial import Monomial
from explorer.algebra.parity import ParitySpan, parity_bits
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, standard_basis
from explorer.sparsity.pattern import Block, Pattern


def dense_pattern(problem: Problem, order: int, basis: Basis) -> Pattern:
    """One block for the moment matrix and one for each inequality: (2.6) and (2.10).

    >>> from explorer.formats.text.parser import parse
    >>> dense_pattern(parse("minimize x*y subject to x^2 + y^2 <= 1"), 2, standard_basis([0, 1], 2)).sizes
    [[6], [3]]
    """
    return _grouped(problem, order, basis, lambda _: 0)


def symmetry_pattern(problem: Problem, order: int, basis: Basis) -> Pattern:
    """Blocks of the monomials that every sign symmetry of the problem treats alike.

    Averaging a dense certificate over the sign changes that fix every term of the problem gives one of this shape,
    so the bound equals the dense bound.
    """
    span = ParitySpan(map(parity_bits, problem.support))
    return _grouped(problem, order, basis, lambda monomial: span.reduce(parity_bits(monomial)))


def dense_moments(problem: Problem, order: int, basis: Basis) -> int | None:
    """The number of moments of the dense relaxation, or None where counting them would take long."""
    n = len(problem.variables)
    if len(basis) == comb(n + order, order) and len(basis[-1]) <= order:
        return comb(n + 2 * order, 2 * order)
    return dense_pattern(problem, order, basis).moments if len(basis) <= 600 else None


def _grouped(problem: Problem, order: int, basis: Basis, key: Callable[[Monomial], Hashable]) -> Pattern:
    variables = range(len(problem.variables))

    def groups(monomials: Basis) -> dict[Hashable, Basis]:
        found: defaultdict[Hashable, list[Monomial]] = defaultdict(list)
        for monomial in monomials:
            found[key(monomial)].append(monomial)
        return {name: tuple(members) for name, members in found.items()}

    @cache
    def up_to(degree: int) -> dict[Hashable, Basis]:
        return groups(standard_basis(variables, degree))

    blocks = [Block(0, group) for group in groups(basis).values()]
    for j, g in enumerate(problem.inequalities, start=1):
        blocks += [Block(j, group) for group in up_to(order - g.half_degree).values()]
    multipliers = tuple(up_to(2 * order - h.degree)[key(())] for h in problem.equalities)
    return Pattern(problem, tuple(blocks), multipliers)
