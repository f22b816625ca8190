"""Where a relaxation's moments say that the minimizers are."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from explorer.algebra.monomial import Monomial, times
from explorer.relaxation.results.bound import Floats, SolvedBlock

Moments = dict[Monomial, float]
_LARGEST_MATRIX, _FEW_VARIABLES = 60, 20
_RANK = 1e-5
"""Eigenvalues below this share of the largest count as 0."""


def moments_of(blocks: Sequence[SolvedBlock], n: int) -> Moments:
    """Those of the moment matrix; of a large block in many variables, only second moments and pure powers."""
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
    """The size of each variable by its lowest even power, and by its highest, where a far well shows first."""
    low, high = np.zeros(n), np.zeros(n)
    for m in sorted((m for m in moments if m and m[0] == m[-1] and len(m) % 2 == 0), key=len):
        high[m[0]] = abs(moments[m]) ** (1 / len(m))
        low[m[0]] = low[m[0]] or high[m[0]]
    return low, high


def atoms(moments: Moments, n: int) -> Floats:
    """The points of a measure with these moments, where the rank condition rank M_t = rank M_(t−1) holds.

    This is the extraction of Henrion and Lasserre (2005), in its symmetric form: on the range of M_(t−1),
    multiplication by each variable is a symmetric matrix, and their common eigenvectors give the points.
    Where the condition fails, the points are still good starts. A missing moment is 0, as by sign symmetry.

    >>> sorted(atoms({(): 1, (0,): 1, (0, 0): 5, (0, 0, 0): 13, (0, 0, 0, 0): 41}, 1).round(6).ravel().tolist())
    [-1.0, 3.0]
    """
    top = (max(map(len, moments), default=0) + 1) // 2
    degrees = [t for t in range(1, top) if comb(n + t, t) <= _LARGEST_MATRIX]
    sizes = np.maximum(spreads(moments, n)[0], 1e-3)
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
    """Signs that agree with the strongest second moments. Where the blocks have rank one, they agree with all."""
    # The constant takes part as one more variable, whose sign is known.
    pairs = {(*m, n)[:2]: y for m, y in moments.items() if 0 < len(m) == len(set(m)) <= 2 and abs(y) > 1e-6}
    signs, groups = np.ones(n + 1), np.arange(n + 1)
    for (u, v), y in sorted(pairs.items(), key=lambda pair: -abs(pair[1])):
        if groups[u] != groups[v]:
            joining = groups == groups[u]
            signs[joining] *= signs[u] * signs[v] * np.sign(y)
            groups[joining] = groups[v]
    return signs[:n] * np.where(groups[:n] == groups[n], signs[n], 1)


def starts_from(moments: Moments, n: int, count: int, random: np.random.Generator) -> Floats:
    """The most telling first: the mean, a rank-one rounding, the atoms, then samples with the same spread."""
    means = np.array([moments.get((v,), 0.0) for v in range(n)])
    low, high = spreads(moments, n)
    rounded = low * rank_one_signs(moments, n)
    signs = random.choice([-1.0, 1.0], (3, max(1, count // 3), n))
    # Sparse moments can fix the sizes of a minimizer and say nothing of its signs.
    samples = np.stack([means + np.sqrt(np.abs(low**2 - means**2)) * signs[0], low * signs[1], high * signs[2]], axis=1)
    return np.concatenate([[means, rounded], atoms(moments, n), samples.reshape(-1, n)])[:count]
