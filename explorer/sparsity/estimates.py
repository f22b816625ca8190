"""The paper's estimates of cost (Table 1 and Proposition 5.2), beside the actual numbers."""

from collections import Counter
from math import comb
from typing import NamedTuple

from explorer.algebra.monomial import sign_type
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.symmetry import dense_moments


class Estimate(NamedTuple):
    """One row of the table. `actual` is None where counting would take too long."""

    quantity: str
    formula: str
    estimate: int
    actual: int | None


def estimates(hierarchy: Hierarchy) -> list[Estimate]:
    """Returns the sizes that Table 1 and Proposition 5.2 predict, each beside that of this hierarchy's moment matrix.

    The predictions assume no constraints and the standard basis, with n variables and relaxation order d. A monomial's
    sign type is its exponents mod 2.

    Example 5.4 with n = 2:

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> estimates(build(parse("x^2 + x^4 + y^2 + y^4 + 2*(x - y)^4")))[0][1:]
    ('≤ C(n + ⌊d/2⌋, n)', 3, 3)
    """
    problem, d, first = hierarchy.problem, hierarchy.order, hierarchy.patterns[0]
    n = len(problem.variables)
    half, full = comb(n + d // 2, n), comb(n + d, n)
    same_sign = max(Counter(map(sign_type, hierarchy.basis)).values())
    dense = hierarchy.dense_basis
    moments = dense_moments(problem, d, dense, hierarchy.binary)
    return [
        Estimate("Largest clique of one sign type", "≤ C(n + ⌊d/2⌋, n)", half, same_sign),
        Estimate("Largest block at k = 1", "≈ C(n + ⌊d/2⌋, n)", half, first.sizes[0][0]),
        Estimate("Blocks at k = 1", "≤ C(n + d, n)", full, len(first.sizes[0])),
        Estimate("Moments at k = 1", "≈ |supp f| + C(n + d, n)", len(problem.objective) + full, first.moments),
        Estimate("Dense block", "C(n + d, n)", full, len(dense)),
        Estimate("Dense moments", "C(n + 2d, n)", comb(n + 2 * d, n), moments),
    ]
