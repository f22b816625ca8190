"""The dense relaxation, and its exact splitting by sign symmetries.

A sign symmetry is a change of the signs of some variables that leaves every term of the problem as it is. `order` is
the relaxation order d, and `basis` indexes the moment matrix.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial
from explorer.algebra.parity import ParitySpan, parity_bits
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, standard_basis
from explorer.sparsity.pattern import Block, Pattern

_LARGEST_COUNTED_BASIS = 600
"""Where no formula gives the number of moments, they are listed and counted for a basis of up to this size."""


def dense_pattern(problem: Problem, order: int, basis: Basis, binary: BinaryVariables = NO_BINARY) -> Pattern:
    """One block for the moment matrix and one for each inequality: (2.6) and (2.10).

    >>> from explorer.formats.text.parser import parse
    >>> dense_pattern(parse("minimize x*y subject to x^2 + y^2 <= 1"), 2, standard_basis([0, 1], 2)).sizes
    [[6], [3]]
    """
    return _grouped(problem, order, basis, binary, lambda _: 0)


def symmetry_pattern(problem: Problem, order: int, basis: Basis, binary: BinaryVariables = NO_BINARY) -> Pattern:
    """Returns the dense relaxation, split into blocks of the monomials that every sign symmetry treats alike.

    Averaging a dense certificate over the sign changes that fix every term of the problem gives one of this shape,
    so the bound equals the dense bound.
    """
    span = ParitySpan(map(parity_bits, problem.support))
    return _grouped(problem, order, basis, binary, lambda monomial: span.reduce(parity_bits(monomial)))


def dense_moments(problem: Problem, order: int, basis: Basis, binary: BinaryVariables = NO_BINARY) -> int | None:
    """The number of moments of the dense relaxation, or None where counting them would take long."""
    variables = range(len(problem.variables))
    if len(basis) == binary.count_monomials(variables, order) and len(basis[-1]) <= order:
        return binary.count_monomials(variables, 2 * order)
    if len(basis) > _LARGEST_COUNTED_BASIS:
        return None
    return dense_pattern(problem, order, basis, binary).moments


def _grouped(
    problem: Problem, order: int, basis: Basis, binary: BinaryVariables, key: Callable[[Monomial], Hashable]
) -> Pattern:
    """Returns the relaxation in which two monomials of a matrix share a block exactly if they have the same `key`.

    An equality's multiplier keeps the monomials whose key is that of the constant 1.
    """
    variables = range(len(problem.variables))

    def groups(monomials: Basis) -> dict[Hashable, Basis]:
        found: defaultdict[Hashable, list[Monomial]] = defaultdict(list)
        for monomial in monomials:
            found[key(monomial)].append(monomial)
        return {name: tuple(members) for name, members in found.items()}

    @cache
    def up_to(degree: int) -> dict[Hashable, Basis]:
        return groups(standard_basis(variables, degree, binary))

    blocks = [Block(0, group) for group in groups(basis).values()]
    for j, g in enumerate(problem.inequalities, start=1):
        blocks += [Block(j, group) for group in up_to(order - g.half_degree).values()]
    multipliers: list[Basis] = []
    for position, h in enumerate(problem.equalities):
        if position in binary.positions:
            multipliers.append(())  # Reducing the products imposes x² = 1 or x² = x already.
        else:
            multipliers.append(up_to(2 * order - h.degree)[key(())])
    return Pattern(problem, tuple(blocks), tuple(multipliers), binary)
