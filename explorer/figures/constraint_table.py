"""Builds the table of a relaxation's blocks: one row for the moment matrix, and one for each constraint as typed.

One typed constraint can stand for many, as `x[i] >= 0 for i in 1:n` does.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from explorer.algebra.printing import counted
from explorer.algebra.sources import TypedPart
from explorer.sparsity.hierarchy import Hierarchy

_TALLY = "blocks, and their sizes"
IN_MEAN = "only in the mean"
IN_MEAN_MEANING = (
    "A constraint that fits no clique of variables holds only in the mean. The relaxation is a blend of points, and "
    "asks the constraint only of their average: x + y = 0 is then met by (1, 1) and (−1, −1) together."
)
_MOST_SIZES = 5
_MOST_BOUND_ROWS = 4
"""With more typed bounds on variables than this, they all share one row."""


def constraint_rows(hierarchy: Hierarchy, sizes: Sequence[Sequence[int]], k: int) -> list[dict[str, str]]:
    """Returns the table for sparse order k, with each row as a mapping from a column's heading to its text.

    `sizes` has the block sizes of the moment matrix, and then those of each localizing matrix. The column `IN_MEAN` is
    there only if some constraint holds only in the mean, and such constraints then come first.
    """
    parts = [part for part in hierarchy.problem.sources if part.kind != "summand"]
    first_equality = len(hierarchy.problem.inequalities)
    labelled = [(part.label, [part]) for part in parts]
    if len(bounds := [part for part in parts if part.kind == "bound"]) > _MOST_BOUND_ROWS:
        labelled = [(part.label, [part]) for part in parts if part.kind != "bound"] + [("all bounds", bounds)]

    def row(label: str, group: list[TypedPart]) -> dict[str, str]:
        blocks = [size for part in group for i in part.inequalities for size in sizes[i + 1]]
        equalities = [i for part in group for i in part.equalities]
        multipliers = [hierarchy.multipliers[k - 1][i] for i in equalities if i not in hierarchy.binary.positions]
        described, largest = [], ""
        if blocks:
            described.append(_tally(blocks))
            largest = f"{max(blocks):,}"
        if multipliers:
            described.append(f"no block: {counted(sum(map(len, multipliers)), 'free coefficient')}")
        if len(multipliers) < len(equalities):
            described.append("no block: the products are reduced instead")
        members = [i for part in group for i in part.inequalities] + [first_equality + i for i in equalities]
        in_mean = len(hierarchy.cover.in_mean.intersection(members))
        return {
            "matrices of": label,
            "constraints": f"{len(members):,}",
            "largest": largest,
            _TALLY: "; ".join(described),
            IN_MEAN: _share(in_mean, len(members)),
        }

    moments = {"matrices of": "the moments", "constraints": "", "largest": f"{sizes[0][0]:,}", _TALLY: _tally(sizes[0])}
    rows = [moments | {IN_MEAN: ""}, *(row(label, group) for label, group in labelled)]
    if not hierarchy.in_mean:
        return [{column: one[column] for column in moments} for one in rows]
    # In a table of hundreds of rows, these few would be hard to find.
    return [rows[0], *sorted(rows[1:], key=lambda one: not one[IN_MEAN])]


def _share(some: int, total: int) -> str:
    """Returns "" for none of the total, "yes" for all of it, and otherwise a count such as "2 of 5"."""
    if some == 0:
        return ""
    if some == total:
        return "yes"
    return f"{some:,} of {total:,}"


def _tally(sizes: Iterable[int]) -> str:
    """Returns how many blocks there are of each size, largest first. A long list loses its middle.

    >>> _tally([2, 6, 2])
    '1 of 6, 2 of 2'
    """
    tally = [f"{count:,} of {size:,}" for size, count in sorted(Counter(sizes).items(), reverse=True)]
    if len(tally) > _MOST_SIZES:
        tally = [*tally[: _MOST_SIZES - 1], "…", tally[-1]]
    return ", ".join(tally)
