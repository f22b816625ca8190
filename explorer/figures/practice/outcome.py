"""Compares the relaxation from a student's chordal extension with that from min-fill, the default heuristic.

The floor is a size below which no chordal extension can bring the largest block.
"""

from dataclasses import dataclass
from itertools import groupby

from explorer.figures.practice.tasks import Kind, tasks_of, users_chords
from explorer.figures.tables import bound_phrases
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.floor import block_floor
from explorer.sparsity.hierarchy import Hierarchy

_MOST_LISTED = 8
"""More blocks than this are counted by their size, and not listed one by one."""
_NEXT_ROUND = "New edges can make new cycles. So round k = 2 adds chords again, and its bound is at least as good."


@dataclass(frozen=True)
class Solved:
    """One side of the comparison: a hierarchy, its report so far, and whether the solver is still at work on it."""

    hierarchy: Hierarchy
    report: BoundsReport
    is_solving: bool


@dataclass(frozen=True)
class Outcome:
    rows: list[list[str]]
    """A table, with its headings in the first row and the first column."""
    sentences: list[str]


def outcome_of(own: Solved, min_fill: Solved, kind: Kind) -> Outcome:
    """Returns a table of the chords, blocks and bound of both relaxations at k = 1, and sentences to go under it.

    `own` gets a column only if it differs from min-fill's. `kind` is the task that was just finished. After the
    chords the blocks are left out, since they would give away the cliques. The last task adds the bound at k = 2.
    """
    shows_blocks = kind != "chords"
    sides = {"Min-fill": min_fill}
    if users_chords(own.hierarchy):
        sides = {"Yours": own, **sides}
    elif own.hierarchy.options != min_fill.hierarchy.options:
        sides = {"This graph": own, **sides}
    rows = [["Round k = 1", *sides], ["Chords", *(str(_chord_count(side.hierarchy)) for side in sides.values())]]
    if shows_blocks:
        rows.append(["Blocks", *(_block_sizes(side.hierarchy) for side in sides.values())])
    rows.append(["Bound", *(_bound(side, 1) for side in sides.values())])
    if kind == "support":
        rows.append(["At k = 2", *(_bound(side, 2) for side in sides.values())])
        return Outcome(rows, [_NEXT_ROUND, "That was the last task."])
    bound = {"min": "a lower bound", "max": "an upper bound"}[own.hierarchy.problem.sense]
    sentences = [
        f"A solver turns the cliques into {bound} on the optimal value: the smaller they are, the "
        "quicker. Min-fill is the app's own choice of chords."
    ]
    if shows_blocks:
        sentences.append(_floor_sentence(own.hierarchy))
    elif "Yours" in sides:
        sentences.append("Every page now uses your chords. Undo takes them back.")
    return Outcome(rows, sentences)


def _chord_count(hierarchy: Hierarchy) -> int:
    """Returns the number of edges that the chordal extension adds to the moment graph at k = 1."""
    return len(tasks_of(hierarchy)["chords"].answer)


def _block_sizes(hierarchy: Hierarchy) -> str:
    """Returns the sizes of the moment blocks at k = 1 as text, largest first."""
    sizes = [len(clique) for clique in hierarchy.graphs[0].tree(1).cliques]
    if len(sizes) <= _MOST_LISTED:
        return ", ".join(map(str, sizes))
    return ", ".join(f"{len(list(alike))} of size {size}" for size, alike in groupby(sizes))


def _bound(side: Solved, k: int) -> str:
    """Returns the bound at sparse order k in words, or why there is none."""
    if side.hierarchy.stable_at is not None and side.hierarchy.stable_at < k:
        return "the same graph"
    missing = "solving…" if side.is_solving else "not solved"
    return bound_phrases(side.report).get(k, missing)


def _floor_sentence(hierarchy: Hierarchy) -> str:
    """Returns two sentences that compare the largest moment block at k = 1 with the floor."""
    floor, largest = block_floor(hierarchy), len(hierarchy.graphs[0].tree(1).cliques[0])
    start = f"Whatever the chords, some block has a size of at least {floor}. That is the floor."
    if largest <= floor:
        return f"{start} These chords reach it."
    return f"{start} These chords give {largest}."
