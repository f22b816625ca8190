"""Named tuples as columns. Graphs travel between processes, and pickle several times quicker in this form."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any, TypeVar

Row = TypeVar("Row", bound=tuple[Any, ...])
Columns = list[tuple[Any, ...]]


def columns_of(rows: Iterable[tuple[Any, ...]]) -> Columns:
    return list(zip(*rows, strict=True))


def rows_of(kind: type[Row], columns: Columns) -> tuple[Row, ...]:
    return tuple(map(tuple.__new__, repeat(kind), zip(*columns, strict=True)))
