"""What the student's chordal extension leads to, beside min-fill's and beside the floor."""

from dataclasses import dataclass
from itertools import groupby

from explorer.figures.practice.tasks import tasks_of, users_chords
from explorer.figures.tables import bound_phrases
from explorer.relaxation.results.report import Report
from explorer.sparsity.floor import block_floor
from explorer.sparsity.hierarchy import Hierarchy

_MOST_LISTED = 8


@dataclass(frozen=True)
class Solved:
    hierarchy: Hierarchy
    report: Report
    is_solving: bool


@dataclass(frozen=True)
class Outcome:
    rows: list[list[str]]
    """A table, with its headings in the first row and the first column."""
    sentences: list[str]


def outcome_of(own: Solved, min_fill: Solved, shows_blocks: bool) -> Outcome:
    """Both relaxations at k = 1. The blocks are left out while the cliques are still to be found."""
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
    return len(tasks_of(hierarchy)["chords"].answer)


def _block_sizes(hierarchy: Hierarchy) -> str:
    sizes = [len(clique) for clique in hierarchy.graphs[0].tree(1).cliques]
    if len(sizes) <= _MOST_LISTED:
        return ", ".join(map(str, sizes))
    return ", ".join(f"{len(list(alike))} of size {size}" for size, alike in groupby(sizes))


def _bound(side: Solved) -> str:
    return bound_phrases(side.report).get(1, "solving…" if side.is_solving else "not solved")


def _floor_sentence(hierarchy: Hierarchy) -> str:
    floor, largest = block_floor(hierarchy), len(hierarchy.graphs[0].tree(1).cliques[0])
    start = f"The floor is {floor}: no chordal extension has a largest block under that."
    if largest <= floor:
        return f"{start} This one reaches it."
    return f"{start} This one has {largest}."
