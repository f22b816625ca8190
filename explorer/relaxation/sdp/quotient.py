"""Reduces the blocks modulo the equalities: facial reduction on the moment side.

If a block holds every monomial of m·h, for an equality h = 0, and the multiplier of h reaches all that the block
multiplies m by, then m·h is in the kernel of that moment block. No feasible moments are then in the interior of the
cone, and solvers stall. One row follows from the others, so the block is PSD exactly if it is without that row, and a
Gram matrix loses nothing by having zeros there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from explorer.algebra.elimination import echelon_form
from explorer.algebra.monomial import Monomial, divide
from explorer.algebra.polynomial import Polynomial
from explorer.sparsity.pattern import Block, Pattern


def modulo_equalities(pattern: Pattern) -> Pattern:
    """The same relaxation without the rows that follow from others.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> from explorer.sparsity.options import Options
    >>> pattern = build(parse("minimize x*y subject to x + y = 1"), Options(extension="maximal")).patterns[-1]
    >>> pattern.blocks[0].monomials, modulo_equalities(pattern).blocks[0].monomials
    (((), (0,), (1,)), ((), (0,)))
    """
    if not any(pattern.multipliers):
        return pattern
    kernels = _Kernels(pattern)
    blocks = []
    for block in pattern.blocks:
        dependent = {pivot for pivot, _ in echelon_form(kernels.of(block), _leading)}
        if kept := tuple(m for m in block.monomials if m not in dependent):
            blocks.append(block._replace(monomials=kept))
    return replace(pattern, blocks=tuple(blocks))


def _leading(row: dict[Monomial, Fraction]) -> Monomial:
    """Returns the monomial whose row to delete: of those of top degree, the one with the largest coefficient.

    That row is then a combination of the others with moderate coefficients.
    """
    return max(row, key=lambda monomial: (len(monomial), abs(row[monomial]), monomial))


class _Kernels:
    """Finds the multiples of the equalities that lie in the kernels of a pattern's moment blocks."""

    def __init__(self, pattern: Pattern) -> None:
        self._problem, self._binary = pattern.problem, pattern.binary
        self._equalities = list(map(self._binary.reduce_polynomial, pattern.problem.equalities))
        self._multipliers = list(map(frozenset, pattern.multipliers))
        self._by_last_monomial: defaultdict[Monomial, list[int]] = defaultdict(list)
        for number, h in enumerate(self._equalities):
            if h and pattern.multipliers[number]:
                self._by_last_monomial[list(h)[-1]].append(number)
        self._degrees = {len(monomial) for monomial in self._by_last_monomial}

    def of(self, block: Block) -> Iterator[dict[Monomial, Fraction]]:
        """Yields the products m·h that are in this block's kernel at all moments that satisfy the equations."""
        held, times = set(block.monomials), self._binary.times
        for number, factor in self._candidates(block):
            product = dict(Polynomial.collect((times(factor, term), c) for term, c in self._equalities[number].items()))
            if product and held.issuperset(product):
                shifts = (times(factor, term) for term in block.weight(self._problem))
                if self._multipliers[number].issuperset(times(shift, m) for shift in shifts for m in block.monomials):
                    yield product

    def _candidates(self, block: Block) -> Iterator[tuple[int, Monomial]]:
        """Yields the number of each equality h with each monomial m for which the block holds m · (h's last term)."""
        for monomial in block.monomials:
            divisors = {divisor for degree in self._degrees for divisor in combinations(monomial, degree)}
            for divisor in sorted(divisors):
                for number in self._by_last_monomial.get(divisor, ()):
                    yield number, divide(monomial, divisor) or ()
