"""The blocks of all constraints, one row for each constraint as it was typed."""

from collections import Counter
from collections.abc import Iterable, Sequence

from explorer.algebra.printing import counted
from explorer.algebra.sources import TypedPart
from explorer.sparsity.hierarchy import Hierarchy

_TALLY = "blocks, and their sizes"
_MOST_SIZES = 5
_MOST_BOUND_ROWS = 4


def constraint_rows(hierarchy: Hierarchy, sizes: Sequence[Sequence[int]], k: int) -> list[dict[str, str]]:
    """`sizes` are those of sparse order k: of the moment matrix, then of each localizing matrix."""
    parts = [part for part in hierarchy.problem.sources if part.kind != "summand"]
    labelled = [(part.label, [part]) for part in parts]
    if len(bounds := [part for part in parts if part.kind == "bound"]) > _MOST_BOUND_ROWS:
        labelled = [(part.label, [part]) for part in parts if part.kind != "bound"] + [("all bounds", bounds)]

    def row(label: str, group: list[TypedPart]) -> dict[str, str]:
        blocks = [size for part in group for i in part.inequalities for size in sizes[i + 1]]
        multipliers = [hierarchy.multipliers[k - 1][i] for part in group for i in part.equalities]
        described = [_tally(blocks)] if blocks else []
        if multipliers:
            described.append(f"no block: {counted(sum(map(len, multipliers)), 'free coefficient')}")
        count = sum(len(part.inequalities) + len(part.equalities) for part in group)
        largest = f"{max(blocks):,}" if blocks else ""
        return {"matrices of": label, "constraints": f"{count:,}", "largest": largest, _TALLY: "; ".join(described)}

    moments = {"matrices of": "the moments", "constraints": "", "largest": f"{sizes[0][0]:,}", _TALLY: _tally(sizes[0])}
    return [moments, *(row(label, group) for label, group in labelled)]


def _tally(sizes: Iterable[int]) -> str:
    """How many blocks there are of each size, largest first.

    >>> _tally([2, 6, 2])
    '1 of 6, 2 of 2'
    """
    tally = [f"{count:,} of {size:,}" for size, count in sorted(Counter(sizes).items(), reverse=True)]
    return ", ".join(tally if len(tally) <= _MOST_SIZES else [*tally[: _MOST_SIZES - 1], "…", tally[-1]])
