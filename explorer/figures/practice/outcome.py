"""Compares the relaxation from a student's chordal extension with that from min-fill, the default heuristic.

The floor is a size below which no chordal extension can bring the largest block.
"""

from dataclasses import dataclass
from itertools import groupby

from explorer.figures.practice.tasks import tasks_of, users_chords
from explorer.figures.tables import bound_phrases
from explorer.relaxation.results.report import Report
from explorer.sparsity.floor import block_floor
from explorer.sparsity.hierarchy import Hierarchy

_MOST_LISTED = 8
"""More blocks than this are counted by their size, and not listed one by one."""


@dataclass(frozen=True)
class Solved:
    """One side of the comparison: a hierarchy, its report so far, and whether the solver is still at work on it."""

    hierarchy: Hierarchy
    report: Report
    is_solving: bool


@dataclass(frozen=True)
class Outcome:
    rows: list[list[str]]
    """A table, with its headings in the first row and the first column."""
    sentences: list[str]


def outcome_of(own: Solved, min_fill: Solved, shows_blocks: bool) -> Outcome:
    """Returns a table of the chords, blocks and bound of both relaxations at k = 1, and sentences to go under it.

    `own` gets a column only if it differs from min-fill's. `shows_blocks` is false while the student has still to find
    the cliques, which the blocks would give away.
    """
    sides = {"Min-fill": min_fill}
    if users_chords(own.hierarchy):
        sides = {"Yours": own, **sides}
    elif own.hierarchy.options != min_fill.hierarchy.options:
        sides = {"This graph": own, **sides}
    rows = [["At k = 1", *sides], ["Chords", *(str(_chord_count(side.hierarchy)) for side in sides.values())]]
    if shows_blocks:
        rows.append(["Blocks", *(_block_sizes(side.hierarchy) for side in sides.values())])
    rows.append(["Bound", *map(_bound, sides.values())])
    sentences = ["Min-fill is the app's usual rule for choosing chords. The bound is a limit on the optimal value."]
    if shows_blocks:
        sentences.append(_floor_sentence(own.hierarchy))
    if "Yours" in sides:
        sentences.append("Your extension is now the one that every page solves. Undo takes it back.")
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


def _bound(side: Solved) -> str:
    """Returns the bound at k = 1 in words, or why there is none yet."""
    missing = "solving…" if side.is_solving else "not solved"
    return bound_phrases(side.report).get(1, missing)


def _floor_sentence(hierarchy: Hierarchy) -> str:
    """Returns two sentences that compare the largest moment block at k = 1 with the floor."""
    floor, largest = block_floor(hierarchy), len(hierarchy.graphs[0].tree(1).cliques[0])
    start = f"The floor is {floor}: no chordal extension has a largest block under that."
    if largest <= floor:
        return f"{start} This one reaches it."
    return f"{start} This one has {largest}."
