"""The storage of Julia's and MATLAB's arrays. Each language has its own rules for the shapes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, Self

import numpy as np

from explorer.algebra.errors import InputError
from explorer.formats.script.values import Algebra, Scalar, Thing, expect, integer


@dataclass(eq=False)
class Grid:
    items: list[Thing]
    """Column by column."""
    shape: tuple[int, ...]

    @classmethod
    def of(cls, block: Any) -> Self:
        return cls(block.ravel("F").tolist(), block.shape)

    def block(self, rank: int = 2) -> Any:
        """As a NumPy array of objects, with dimensions of size 1 added at the end."""
        shape = (*self.shape, *[1] * (rank - len(self.shape)))
        return np.fromiter(self.items, object, len(self.items)).reshape(shape, order="F")

    def positions(self, on: Algebra, indices: Sequence["Grid"]) -> list[int]:
        """In `items`, for indices that count from 1. One index alone runs through all entries."""
        sizes = [len(self.items)] if len(indices) == 1 else [*self.shape, *[1] * (len(indices) - len(self.shape))]
        on.spend(math.prod(len(index.items) for index in indices))
        offsets = []
        for axis, (size, index) in enumerate(zip(sizes, indices, strict=True)):
            numbers = [integer(expect(Scalar, entry, "A whole number")) for entry in index.items]
            if wrong := [i for i in numbers if not 1 <= i <= size]:
                raise InputError(f"The index {wrong[0]} is not between 1 and {size}.")
            offsets.append([(i - 1) * math.prod(sizes[:axis]) for i in numbers])
        return list(map(sum, product(*reversed(offsets))))

    @classmethod
    def broadcast(cls, on: Algebra, function: Callable[..., Thing], grids: Sequence["Grid"]) -> Self:
        """Entry by entry. A dimension of size 1, or a missing last one, is repeated to fit."""
        blocks = np.broadcast_arrays(*(grid.block(max(len(g.shape) for g in grids)) for grid in grids))
        on.sized(2 * blocks[0].size)
        return cls(list(map(function, *(block.ravel("F") for block in blocks))), blocks[0].shape)

    @classmethod
    def concatenate(cls, on: Algebra, grids: Sequence["Grid"], axis: int, rank: int = 2) -> Self:
        on.spend(len(grids))
        return cls.of(np.concatenate([grid.block(rank) for grid in grids], axis))

    def times(self, on: Algebra, other: "Grid") -> Self:
        rows, columns = self.block(), other.block().T
        if rows.shape[1] != columns.shape[1]:
            raise InputError(f"The sizes do not fit: this multiplies {rows.shape[1]} entries by {columns.shape[1]}.")
        on.sized((rows.size + len(rows)) * len(columns))
        items = [on.total(map(partial(on.combine, "*"), row, column)) for column in columns for row in rows]
        return type(self)(items, (len(rows), len(columns)))
