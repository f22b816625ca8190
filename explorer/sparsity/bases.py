"""Monomial bases: the standard one, the Newton one, and the chain of reduced bases of Algorithm 4.1.

A basis B lists the monomials that index the moment matrix. A is the problem's support, and 2B holds the squares of the
monomials in B. A monomial is the sorted tuple of its variables, so (0, 0, 1) is x²y. Binary variables are those with x²
= 1 or x² = x, whose squares are reduced. Equation numbers are those of the Chordal-TSSOS paper.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import Monomial, graded, times
from explorer.algebra.problem import Problem
from explorer.sparsity.newton import newton_basis
from explorer.sparsity.splitting import Splitter

Basis = tuple[Monomial, ...]

_LARGEST_PRINTED_SIZE = 10**15


def check_basis_size(size: int) -> None:
    """Raises `LimitError` if a basis of this size would pass the limit."""
    if size > limits().basis:
        count = f"{size:,}" if size < _LARGEST_PRINTED_SIZE else "over 10¹⁵"
        raise LimitError(
            f"The basis would have {count} monomials, and the limit is {limits().basis:,}. "
            "Try a lower relaxation order, a lower degree or fewer variables."
        )


def standard_size(variable_count: int, degree: int) -> int:
    """How many monomials the standard basis has, without listing them."""
    return comb(variable_count + degree, degree)


def standard_basis(variables: Sequence[int], degree: int, binary: BinaryVariables = NO_BINARY) -> Basis:
    """The standard basis of (2.2): all monomials up to the degree, sorted by degree and then lexicographically.

    With binary variables, only the multilinear monomials.

    >>> standard_basis([0, 1], 2)  # 1, x, y, x², xy, y²
    ((), (0,), (1,), (0, 0), (0, 1), (1, 1))
    """
    check_basis_size(binary.count_monomials(variables, degree))
    if binary:
        return binary.monomials(variables, degree)
    return tuple(m for length in range(degree + 1) for m in combinations_with_replacement(variables, length))


def full_basis(problem: Problem, order: int, binary: BinaryVariables = NO_BINARY) -> Basis:
    """Returns the smallest basis that is known not to weaken the dense bound.

    That is the Newton basis for a problem without constraints, and otherwise the standard basis of this order.
    """
    if problem.constraints:
        return standard_basis(range(len(problem.variables)), order, binary)
    basis = newton_basis(problem.support)
    check_basis_size(len(basis))
    return basis


@dataclass(frozen=True)
class Admission:
    """When and why a monomial entered the chain of bases.

    It is in B_p for every p ≥ `round`, because its product with `partner` is in A ∪ 2B_(round-1).
    """

    round: int
    partner: Monomial


@dataclass(frozen=True)
class Chain:
    """B₁ ⊆ B₂ ⊆ … of (4.7), up to its fixed point."""

    admissions: dict[Monomial, Admission]

    @property
    def length(self) -> int:
        """The first p at which B_p is the fixed point."""
        return max((admission.round for admission in self.admissions.values()), default=1)

    def member(self, p: int) -> Basis:
        """Returns the basis B_p."""
        return graded(monomial for monomial, admission in self.admissions.items() if admission.round <= p)

    @property
    def fixed_point(self) -> Basis:
        return graded(self.admissions)


def reduction_chain(support: Collection[Monomial], basis: Basis, binary: BinaryVariables = NO_BINARY) -> Chain:
    """Algorithm 4.1 (GenerateBasis), which is (4.7): B_p holds each β with some β + γ in A ∪ 2B_(p-1).

    Each round splits only the squares that the round before added. A member can lose the SOS bound. The fixed point
    keeps at least the SDSOS bound (Proposition 4.7).

    Example 4.10, 1 + x + x⁸, with each monomial shown as its degree. The paper stops at B₂.

    >>> chain = reduction_chain({(), (0,), (0,) * 8}, standard_basis([0], 4))
    >>> [[len(monomial) for monomial in chain.member(p)] for p in range(1, chain.length + 1)]
    [[0, 1, 4], [0, 1, 2, 4], [0, 1, 2, 3, 4]]
    """
    splitter = Splitter(basis, binary)
    admissions: dict[Monomial, Admission] = {}
    targets, p = graded(support), 1
    while targets:
        admitted = []
        for total in targets:
            for u, v in splitter.pairs(total):
                for member, partner in ((basis[u], basis[v]), (basis[v], basis[u])):
                    if member not in admissions:
                        admissions[member] = Admission(p, partner)
                        admitted.append(member)
        targets, p = graded(set(map(binary.square, admitted))), p + 1
    return Chain(admissions)


def products(monomials: Sequence[Monomial]) -> set[Monomial]:
    """Returns all products of two of these monomials, squares included: the moments in a block that they index."""
    return {times(a, b) for a, b in combinations_with_replacement(monomials, 2)}
