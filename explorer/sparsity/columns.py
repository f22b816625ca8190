"""Turns a list of named tuples into columns and back.

Graphs are sent between processes, and their edges pickle several times faster as columns.
"""

from collections.abc import Iterable
from itertools import repeat
from typing import Any, TypeVar

Row = TypeVar("Row", bound=tuple[Any, ...])
Columns = list[tuple[Any, ...]]


def columns_of(rows: Iterable[tuple[Any, ...]]) -> Columns:
    """Returns one tuple for each field, with that field's value in every row."""
    return list(zip(*rows, strict=True))


def rows_of(kind: type[Row], columns: Columns) -> tuple[Row, ...]:
    """Undoes `columns_of`: returns the rows as named tuples of this kind."""
    return tuple(map(tuple.__new__, repeat(kind), zip(*columns, strict=True)))
