"""Chooses the window on a Gram matrix Q = ΣQᵢ: the few blocks and rows that are drawn, so that every entry can be read.

A block is known by its number in `GramSum.summands`, and a row by its monomial.
"""

from collections.abc import Sequence
from itertools import chain, combinations, zip_longest
from typing import NamedTuple

from explorer.algebra.monomial import Monomial, graded
from explorer.figures.split.gram import GramSum
from explorer.sparsity.bases import Basis

_WHOLE_ROWS, _WHOLE_BLOCKS, _WHOLE_CELLS = 10, 6, 100
"""A matrix within all of these is drawn whole."""
_ROWS, _ROWS_OF_CENTRE = 8, 6
"""A window on a larger matrix has this many rows, and its central block gets this many if others overlap it."""
_MOST_NEIGHBOURS = 4
_MOST_CELLS = 95
"""Overlapping blocks are dropped from such a window, down to one, until its blocks show at most this many entries."""


class Window(NamedTuple):
    """The numbers of the blocks that are drawn, and the monomials of the rows."""

    summands: tuple[int, ...]
    rows: Basis


def window_on(gram: GramSum, centre: int, wanted: Sequence[Monomial] = ()) -> Window:
    """Returns a window on the whole matrix if that fits, and otherwise on the block `centre` and some that overlap it.

    The `wanted` rows of that block are then shown. The blocks that hold them too are preferred, and then those that
    overlap it most.
    """
    if _fits(gram):
        return Window(tuple(range(len(gram.summands))), gram.basis)
    overlaps, holding_wanted = gram.overlaps(centre), set[int]()
    if wanted:
        holding_wanted.update(gram.holding(wanted))
    ranked = sorted(overlaps, key=lambda other: (other not in holding_wanted, -overlaps[other], other))
    for count in range(_MOST_NEIGHBOURS, 0, -1):
        summands = (centre, *sorted(ranked[:count]))
        own, *neighbours = blocks = [gram.summands[number].monomials for number in summands]
        rows = _rows(own, neighbours, wanted)
        if sum(len(rows.intersection(block)) ** 2 for block in blocks) <= _MOST_CELLS:
            break
    return Window(summands, graded(rows))


def _fits(gram: GramSum) -> bool:
    """Whether the matrix is small enough to be drawn whole."""
    if len(gram.basis) > _WHOLE_ROWS or len(gram.summands) > _WHOLE_BLOCKS:
        return False
    return sum(summand.matrix.size for summand in gram.summands) <= _WHOLE_CELLS


def _rows(own: Basis, neighbours: list[Basis], wanted: Sequence[Monomial]) -> set[Monomial]:
    """Returns the rows to draw for the central block `own` and the blocks that overlap it.

    The wanted rows come first, then one row that each neighbour shares, then the central block's rows from the first
    wanted one on. Any room that is left goes to the rows that only neighbours have.
    """
    start = own.index(wanted[0]) if wanted else 0
    turned = own[start:] + own[:start]
    shared = [next(monomial for monomial in turned if monomial in block) for block in neighbours]
    room = _ROWS_OF_CENTRE if neighbours else _ROWS
    rows = set(list(dict.fromkeys([*wanted, *shared, *turned]))[:room])
    beyond = [[monomial for monomial in block if monomial not in own] for block in neighbours]
    # The neighbours take turns, so that each has a row of its own before any has two.
    for monomial in chain.from_iterable(zip_longest(*beyond)):
        if monomial is not None and len(rows) < _ROWS:
            rows.add(monomial)
    return rows


def ring_order(count: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """Returns an order of the nodes round a circle in which few edges cross. It moves single nodes while that helps.

    >>> ring_order(4, [(0, 2), (2, 1), (1, 3), (3, 0)])
    [1, 2, 0, 3]
    """

    def cost(order: list[int]) -> tuple[int, int]:
        """Returns the number of crossings, and to break ties, the edges' total length round the circle."""
        spans = [sorted((order.index(u), order.index(v))) for u, v in edges]
        crossings = sum(a < c < b < d for (a, b), (c, d) in combinations(sorted(spans), 2))
        return crossings, sum(min(b - a, count - b + a) for a, b in spans)

    order = list(range(count))
    least, is_improved = cost(order), True
    while is_improved:
        is_improved = False
        for node in range(count):
            others = [other for other in order if other != node]
            for place in range(count):
                moved = [*others[:place], node, *others[place:]]
                if (value := cost(moved)) < least:
                    order, least, is_improved = moved, value, True
    return order
