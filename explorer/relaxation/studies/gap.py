"""Searches for a few edits that raise a stable bound at the least growth in block size."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from explorer.algebra.errors import LimitError
from explorer.algebra.monomial import Monomial, times
from explorer.relaxation.results.bound import Bound, Floats
from explorer.relaxation.studies.one_bound import Solver
from explorer.sparsity.graph import GraphSequence, Pair, pair
from explorer.sparsity.hierarchy import Hierarchy, grow
from explorer.sparsity.options import Edit
from explorer.sparsity.symmetry import symmetry_pattern

_CHORDS, _MERGES = 14, 6
_LARGEST_GRAPH = 800


@dataclass(frozen=True)
class Suggestion:
    """Edits, with the last order that they lead to. It has been solved."""

    edits: tuple[str, ...]
    bound: Bound
    largest: int
    closes: bool


@dataclass(frozen=True)
class _Trial:
    hierarchy: Hierarchy
    bound: Bound

    @property
    def cost(self) -> tuple[int, int]:
        pattern = self.hierarchy.patterns[-1]
        return pattern.largest, sum(len(block.monomials) ** 3 for block in pattern.blocks)


def close_gap(hierarchy: Hierarchy, solver: Solver, goal: Bound, seconds: float) -> Iterator[list[Suggestion]]:
    """Greedy: each round solves the most promising edits, and keeps the one that gains at the least block size.

    Yields the suggestions that no other beats in both bound and largest block. `goal` is the bound to reach.
    """
    deadline, sign = time.monotonic() + seconds, hierarchy.problem.sign
    found: list[Suggestion] = []

    def attempt(edits: tuple[str, ...]) -> _Trial | None:
        if time.monotonic() > deadline:
            return None
        try:
            edited = grow(hierarchy.problem, replace(hierarchy.options, edits=edits), hierarchy.basis, complete=True)
        except LimitError:
            return None
        solver.progress(f"trying {edits[-1] if edits else 'the untouched graphs'}")
        solver.settings = replace(solver.settings, time_limit=max(0.1, deadline - time.monotonic()))
        bound = solver.bound(edited.patterns[-1])
        return _Trial(edited, bound) if bound.value is not None else None

    def beats(a: Bound, b: Bound) -> bool:
        return sign * (a.value or 0) > sign * (b.value or 0) and not a.meets(b.value, b.error)

    def record(trial: _Trial) -> None:
        bound, largest, edits = replace(trial.bound, blocks=()), trial.cost[0], trial.hierarchy.options.edits
        new = Suggestion(edits, bound, largest, not beats(goal, bound))

        def covers(a: Suggestion, b: Suggestion) -> bool:
            fewer = len(a.edits) <= len(b.edits) or a.largest < b.largest or beats(a.bound, b.bound)
            return a.largest <= b.largest and not beats(b.bound, a.bound) and fewer

        if start and beats(bound, start.bound) and not any(covers(old, new) for old in found):
            found[:] = sorted([*(old for old in found if not covers(new, old)), new], key=lambda s: s.largest)

    current = start = attempt(hierarchy.options.edits)
    while current and beats(goal, current.bound):
        base = current
        edits = base.hierarchy.options.edits
        trials = [
            trial
            for edit in _proposals(base, hierarchy.last_k)
            if (trial := attempt((*edits, edit.text(hierarchy.problem))))
        ]
        for trial in trials:
            record(trial)
        yield list(found)
        # An edit that gains nothing yet may prepare one that does, so block size comes before gain.
        current = min(
            trials,
            key=lambda t: (t.cost[0], -sign * (t.bound.value or 0) if beats(t.bound, base.bound) else np.inf, t.cost),
            default=None,
        )
    # Later edits often make earlier ones needless.
    for edit in current.hierarchy.options.edits[len(hierarchy.options.edits) :] if current else ():
        assert current is not None
        shorter = attempt(tuple(other for other in current.hierarchy.options.edits if other != edit))
        if shorter and not beats(goal, shorter.bound) and shorter.cost[0] <= current.cost[0]:
            record(current := shorter)
    yield list(found)


def _proposals(trial: _Trial, at: int) -> list[Edit]:
    """The chords, and the merges of neighbouring cliques, where the moments disagree most, as edits of order `at`."""
    hierarchy, k = trial.hierarchy, trial.hierarchy.last_k
    classes = symmetry_pattern(hierarchy.problem, hierarchy.order, hierarchy.basis).blocks
    chords: list[tuple[float, Edit]] = []
    merges: list[tuple[float, Edit]] = []
    for j, graph in enumerate(hierarchy.graphs):
        if len(graph.nodes) > _LARGEST_GRAPH:
            continue
        index = graph.splitter.index
        # An edge between two sign-symmetry classes can never help.
        groups = [[index[m] for m in block.monomials] for block in classes if block.constraint == j]
        scores = _disagreements(graph, _completed(graph, k, trial.bound, j), groups)
        first_of_sum: dict[Monomial, Pair] = {}
        for u, v in scores:
            first_of_sum.setdefault(times(graph.nodes[u], graph.nodes[v]), (u, v))
        chords += [(scores[u, v], Edit(j, at, (graph.nodes[u], graph.nodes[v]))) for u, v in first_of_sum.values()]
        tree = graph.tree(k)
        for a, b in tree.links:
            union = sorted({*tree.cliques[a], *tree.cliques[b]})
            score = sum(scores.get(ends, 0.0) for ends in combinations(union, 2)) / len(union)
            merges.append((score, Edit(j, at, tuple(graph.nodes[node] for node in union))))
    ranked = [
        sorted(scored, key=lambda item: -round(item[0], 5))[:most]
        for scored, most in ((chords, _CHORDS), (merges, _MERGES))
    ]
    return [edit for scored in ranked for _, edit in scored]


def _completed(graph: GraphSequence, k: int, bound: Bound, constraint: int) -> Floats:
    """The PSD completion of the solved moment blocks that has the largest determinant."""
    size, index = len(graph.nodes), graph.splitter.index
    matrix, known = np.zeros((size, size)), np.zeros((size, size), dtype=bool)
    for solved in bound.blocks:
        if solved.block.constraint == constraint:
            cells = np.ix_(*[[index[monomial] for monomial in solved.block.monomials]] * 2)
            matrix[cells], known[cells] = solved.moment, True
    done: list[int] = []
    for node in reversed(graph.triangulations[k - 1].elimination_order):
        if joined := [other for other in done if known[node, other]]:
            weights = np.linalg.lstsq(matrix[np.ix_(joined, joined)], matrix[joined, node], rcond=1e-7)[0]
            rest = [other for other in done if not known[node, other]]
            matrix[node, rest] = matrix[rest, node] = weights @ matrix[np.ix_(joined, rest)]
        done.append(node)
    return matrix


def _disagreements(graph: GraphSequence, matrix: Floats, groups: list[list[int]]) -> dict[Pair, float]:
    """For each missing edge, how far the completed entries with its sum are from being one moment."""
    by_sum: defaultdict[Monomial, list[Pair]] = defaultdict(list)
    for group in groups:
        for u, v in combinations(group, 2):
            by_sum[times(graph.nodes[u], graph.nodes[v])].append(pair(u, v))
    sizes = np.sqrt(np.abs(np.diagonal(matrix))) + 1e-6
    scores: dict[Pair, float] = {}
    for pairs in by_sum.values():
        spread = max(matrix[ends] for ends in pairs) - min(matrix[ends] for ends in pairs)
        scores |= {(u, v): float(spread / (sizes[u] * sizes[v])) for u, v in pairs if (u, v) not in graph.edges}
    return scores
