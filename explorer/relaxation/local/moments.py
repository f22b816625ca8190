"""Turns the moments of a solved relaxation into starting points for the local search.

The moment of a monomial is its mean under a measure that, if the relaxation is exact, sits on the minimizers. A
monomial is the sorted tuple of its variables, so (0, 0, 1) is x²y. n is the number of variables.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from explorer.algebra.monomial import Monomial, times
from explorer.relaxation.results.bound import Floats, SolvedBlock

Moments = dict[Monomial, float]
_LARGEST_MATRIX = 60
"""Points are extracted from moment matrices up to this size."""
_FEW_VARIABLES = 20
"""With at most this many variables, even a larger block is read in full."""
_LEAST_SIZE = 1e-3
"""No variable is scaled as if it were smaller than this."""
_NEGLIGIBLE_MOMENT = 1e-6
"""A smaller moment says nothing about signs."""
_RANK = 1e-5
"""Eigenvalues below this share of the largest count as 0."""


def moments_of(blocks: Sequence[SolvedBlock], n: int) -> Moments:
    """Returns the moments in the solved blocks of the moment matrix, by monomial.

    Of a large block in many variables, it reads only the moments up to degree 2 and the even powers of single
    variables.
    """
    moments: Moments = {}
    for solved in blocks:
        if solved.block.constraint or solved.block.factor is not None:
            continue
        monomials, matrix = solved.block.monomials, solved.moment.tolist()
        is_small = n <= _FEW_VARIABLES or len(monomials) <= _LARGEST_MATRIX
        kept = [a for a, m in enumerate(monomials) if is_small or len(m) <= 1]
        moments |= {times(monomials[a], monomials[b]): matrix[a][b] for a, b in combinations_with_replacement(kept, 2)}
        moments |= {m + m: matrix[a][a] for a, m in enumerate(monomials) if m and m[0] == m[-1]}
    return moments


def spreads(moments: Moments, n: int) -> tuple[Floats, Floats]:
    """Returns two estimates of each variable's size: |moment of x^p|^(1/p) for the lowest even p, and for the highest.

    A minimizer that is far away and has little weight shows first in the highest power.
    """
    low, high = np.zeros(n), np.zeros(n)
    for m in sorted((m for m in moments if m and m[0] == m[-1] and len(m) % 2 == 0), key=len):
        high[m[0]] = abs(moments[m]) ** (1 / len(m))
        if not low[m[0]]:
            low[m[0]] = high[m[0]]
    return low, high


def atoms(moments: Moments, n: int) -> Floats:
    """Returns, as rows, the points of a measure with these moments, provided that rank M_t = rank M_(t−1).

    This is the extraction of Henrion and Lasserre (2005), in its symmetric form: on the range of M_(t−1),
    multiplication by each variable is a symmetric matrix, and their common eigenvectors give the points.
    Where the condition fails, the points are still good starts. A missing moment is 0, as by sign symmetry.

    >>> sorted(atoms({(): 1, (0,): 1, (0, 0): 5, (0, 0, 0): 13, (0, 0, 0, 0): 41}, 1).round(6).ravel().tolist())
    [-1.0, 3.0]
    """
    top = (max(map(len, moments), default=0) + 1) // 2
    degrees = [t for t in range(1, top) if comb(n + t, t) <= _LARGEST_MATRIX]
    sizes = np.maximum(spreads(moments, n)[0], _LEAST_SIZE)
    points = [np.zeros((0, n))]
    for degree in degrees[-2:]:
        basis = [m for t in range(degree + 1) for m in combinations_with_replacement(range(n), t)]
        units = np.array([np.prod(sizes[list(m)]) for m in basis])
        sums = [times(a, b) for a in basis for b in basis]
        shifts = [(), *((v,) for v in range(n))]
        rows = np.array([[moments.get(times(m, shift), 0.0) for m in sums] for shift in shifts], dtype=float)
        matrices = rows.reshape(n + 1, len(basis), len(basis)) / np.outer(units, units)
        if not np.isfinite(matrices).all():
            continue
        weights, axes = np.linalg.eigh(matrices[0])
        kept = weights > _RANK * abs(weights[-1])
        whitening = axes[:, kept] / np.sqrt(weights[kept])
        products = whitening.T @ matrices[1:] @ whitening
        mixture = np.tensordot(np.random.default_rng(0).normal(size=n) / sizes, products, 1)
        vectors = np.linalg.eigh(mixture)[1]
        points.append(np.einsum("ap,vab,bp->pv", vectors, products, vectors))
    return np.concatenate(points)


def rank_one_signs(moments: Moments, n: int) -> Floats:
    """Returns a sign ±1 for each variable, chosen to agree with the largest moments of x_i and of x_i·x_j.

    The signs spread along a maximum spanning forest of those moments. If the blocks have rank one, they agree with all.
    """
    # The constant takes part as one more variable, whose sign is known.
    pairs = {
        (*m, n)[:2]: y for m, y in moments.items() if 0 < len(m) == len(set(m)) <= 2 and abs(y) > _NEGLIGIBLE_MOMENT
    }
    signs, groups = np.ones(n + 1), np.arange(n + 1)
    for (u, v), y in sorted(pairs.items(), key=lambda pair: -abs(pair[1])):
        if groups[u] != groups[v]:
            joining = groups == groups[u]
            signs[joining] *= signs[u] * signs[v] * np.sign(y)
            groups[joining] = groups[v]
    return signs[:n] * np.where(groups[:n] == groups[n], signs[n], 1)


def starts_from(moments: Moments, n: int, count: int, random: np.random.Generator) -> Floats:
    """Returns up to `count` starting points as rows, the most promising first.

    They are the mean, a rank-one rounding, the extracted `atoms`, and then random points with the spread of the
    moments.
    """
    means = np.array([moments.get((v,), 0.0) for v in range(n)])
    low, high = spreads(moments, n)
    rounded = low * rank_one_signs(moments, n)
    signs = random.choice([-1.0, 1.0], (3, max(1, count // 3), n))
    # Sparse moments can fix the sizes of a minimizer and say nothing of its signs.
    samples = np.stack([means + np.sqrt(np.abs(low**2 - means**2)) * signs[0], low * signs[1], high * signs[2]], axis=1)
    return np.concatenate([[means, rounded], atoms(moments, n), samples.reshape(-1, n)])[:count]
