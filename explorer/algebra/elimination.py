"""Sparse Gaussian elimination in rationals. A row maps its columns, of any kind, to its non-zero entries."""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Row = dict[Key, Fraction]


def echelon_form(
    rows: Iterable[Mapping[Key, Fraction]], choose_pivot: Callable[[Row[Key]], Key]
) -> Iterator[tuple[Key, Row[Key]]]:
    """Yields a basis of the rows' span, as pairs of a pivot and a row.

    The pivot is a column where that row has 1 and every later row has 0. `choose_pivot` picks it among the row's
    columns.
    """
    basis: list[tuple[Key, Row[Key]]] = []
    positions: dict[Key, int] = {}
    for given in rows:
        row = dict(given)
        # Only the pivots that the row meets are visited, so a banded system takes linear time.
        waiting = sorted(positions[column] for column in row if column in positions)
        while waiting:
            pivot, earlier = basis[heapq.heappop(waiting)]
            if pivot in row:
                for column in earlier:
                    if column in positions and column not in row:
                        heapq.heappush(waiting, positions[column])
                _eliminate(row, pivot, earlier)
        if row:
            pivot = choose_pivot(row)
            positions[pivot] = len(basis)
            basis.append((pivot, {column: entry / row[pivot] for column, entry in row.items()}))
            yield basis[-1]


def reduced_echelon_form(
    rows: Iterable[Mapping[Key, Fraction]], choose_pivot: Callable[[Row[Key]], Key]
) -> dict[Key, Row[Key]]:
    """Returns a basis of the rows' span by pivot: a column where that row has 1 and every other row has 0.

    >>> rows = [{"x": Fraction(2), "y": Fraction(2)}, {"x": Fraction(1), "y": Fraction(3)}]
    >>> reduced_echelon_form(rows, min)
    {'x': {'x': Fraction(1, 1)}, 'y': {'y': Fraction(1, 1)}}
    """
    basis = dict(list(echelon_form(rows, choose_pivot)))
    for pivot, row in reversed(basis.items()):
        for later in [column for column in row if column in basis and column != pivot]:
            _eliminate(row, later, basis[later])
    return basis


def _eliminate(row: Row[Key], pivot: Key, pivot_row: Row[Key]) -> None:
    """Subtracts from `row`, in place, the multiple of `pivot_row` that clears the pivot's column."""
    factor = row[pivot]
    for column, entry in pivot_row.items():
        row[column] = row.get(column, 0) - factor * entry
        if not row[column]:
            del row[column]
