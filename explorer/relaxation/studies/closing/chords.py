"""A search for the few chords and merges that raise a stable bound at the least growth in block size."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import combinations

import numpy as np

from explorer.algebra.errors import LimitError
from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import counted, monomial_label
from explorer.relaxation.results.bound import Bound, Floats
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.sparsity.graph import GraphSequence, Pair, pair
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.sparsity.symmetry import symmetry_pattern

_CHORDS, _MERGES = 14, 6
_LARGEST_GRAPH = 800


def with_chords(
    state: SearchState, start: SolvedStage, goal: SolvedStage | None, trials: float, seconds: float
) -> SolvedStage | None:
    """Greedy: each round solves the most promising edits, and keeps the one that gains at the least block size.

    It stops at the bound of `goal`, stays below its blocks, and makes at most so many `trials` in so many `seconds`.
    """
    budget, current = Budget(seconds), start
    largest = goal.proposal.pattern.largest if goal else np.inf

    def attempt(edits: tuple[str, ...]) -> SolvedStage | None:
        nonlocal trials
        trials -= 1
        if trials < 0 or budget.is_spent:
            return None
        try:
            proposal = _edited(start, edits)
            stage = state.attempt(proposal) if proposal.pattern.largest < largest else None
        except LimitError:
            return None
        return stage if stage and stage.bound.value is not None else None

    def arrives(stage: SolvedStage) -> bool:
        return state.closes(stage) or (goal is not None and not state.is_better(goal, stage))

    def rank(stage: SolvedStage) -> tuple[float, ...]:
        # An edit that gains nothing yet may prepare one that does, so block size comes before gain.
        gain = state.problem.sign * (stage.bound.value or 0) if state.is_better(stage, current) else -np.inf
        return not arrives(stage), stage.proposal.pattern.largest, -gain, stage.proposal.entries

    while current.bound.value is not None and not arrives(current):
        solved = []
        for edit in _promising_edits(current.proposal.hierarchy, current.bound, start.proposal.hierarchy.last_k):
            if stage := attempt((*current.proposal.options.edits, edit.text(state.problem))):
                solved.append(stage)
                if arrives(stage) and stage.proposal.pattern.largest == current.proposal.pattern.largest:
                    break
        if not solved:
            break
        current = min(solved, key=rank)
    # Later edits often make earlier ones needless.
    for text in current.proposal.options.edits[len(start.proposal.options.edits) : -1] if arrives(current) else ():
        shorter = attempt(tuple(other for other in current.proposal.options.edits if other != text))
        if shorter and arrives(shorter) and shorter.proposal.pattern.largest <= current.proposal.pattern.largest:
            current = shorter
    return current if state.is_better(current, start) else None


def _edited(start: SolvedStage, edits: tuple[str, ...]) -> Proposal:
    problem = start.proposal.hierarchy.problem
    new = [Edit.read(text, problem) for text in edits[len(start.proposal.options.edits) :]]
    names = ["{" + ", ".join(monomial_label(m, problem.variables) for m in edit.monomials) + "}" for edit in new]
    chords = sum(len(edit.monomials) == 2 for edit in new)
    kinds = [counted(count, noun) for count, noun in ((chords, "chord"), (len(new) - chords, "merge")) if count]
    change = "Adding " + " and ".join(kinds) + (f": {', '.join(names)}" if sum(map(len, names)) <= 50 else "")
    why = "Entries that stand for one moment disagreed most there, and now they lie in one block."
    return start.then(change, why, replace(start.proposal.options, edits=edits))


def _promising_edits(hierarchy: Hierarchy, bound: Bound, at: int) -> list[Edit]:
    """The chords, and the merges of neighbouring cliques, where the moments disagree most, as edits at k = `at`."""
    k = hierarchy.last_k
    if hierarchy.options.sparsity != "terms":
        return []
    classes = symmetry_pattern(hierarchy.problem, hierarchy.order, hierarchy.basis).blocks
    chords: list[tuple[float, Edit]] = []
    merges: list[tuple[float, Edit]] = []
    for j, graph in enumerate(hierarchy.graphs):
        if len(graph.nodes) > _LARGEST_GRAPH:
            continue
        index = graph.splitter.index
        # An edge between two sign-symmetry classes can never help.
        groups = [[index[m] for m in block.monomials] for block in classes if block.constraint == j]
        scores = _disagreements(graph, _completed(graph, k, bound, j), groups)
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
