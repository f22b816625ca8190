"""Which blocks and rows of a Gram matrix are drawn. Every cell that is drawn has room for its number."""

from collections.abc import Sequence
from itertools import chain, combinations, zip_longest
from typing import NamedTuple

from explorer.algebra.monomial import Monomial, graded
from explorer.figures.split.gram import GramSum
from explorer.sparsity.bases import Basis

_WHOLE_ROWS, _WHOLE_BLOCKS, _WHOLE_CELLS = 10, 6, 100
"""A matrix within all of these is drawn whole."""
_ROWS, _ROWS_OF_CENTRE = 8, 6
_MOST_NEIGHBOURS = 4
_MOST_CELLS = 95
"""Of the blocks that are drawn in a part of a matrix."""


class Window(NamedTuple):
    summands: tuple[int, ...]
    rows: Basis


def window_on(gram: GramSum, centre: int, wanted: Sequence[Monomial] = ()) -> Window:
    """Everything if it fits. Otherwise one block, with its `wanted` rows, and the blocks that overlap it most."""
    if _fits(gram):
        return Window(tuple(range(len(gram.summands))), gram.basis)
    overlaps, beside = gram.overlaps(centre), set(gram.holding(wanted) if wanted else ())
    ranked = sorted(overlaps, key=lambda other: (other not in beside, -overlaps[other], other))
    for count in range(_MOST_NEIGHBOURS, 0, -1):
        summands = (centre, *sorted(ranked[:count]))
        own, *neighbours = blocks = [gram.summands[number].monomials for number in summands]
        rows = _rows(own, neighbours, wanted)
        if sum(len(rows.intersection(block)) ** 2 for block in blocks) <= _MOST_CELLS:
            break
    return Window(summands, graded(rows))


def _fits(gram: GramSum) -> bool:
    if len(gram.basis) > _WHOLE_ROWS or len(gram.summands) > _WHOLE_BLOCKS:
        return False
    return sum(summand.matrix.size for summand in gram.summands) <= _WHOLE_CELLS


def _rows(own: Basis, neighbours: list[Basis], wanted: Sequence[Monomial]) -> set[Monomial]:
    """The block's rows from the wanted one on, one that each neighbour shares, and then the neighbours' own."""
    start = own.index(wanted[0]) if wanted else 0
    turned = own[start:] + own[:start]
    shared = [next(monomial for monomial in turned if monomial in block) for block in neighbours]
    rows = set(list(dict.fromkeys([*wanted, *shared, *turned]))[: _ROWS_OF_CENTRE if neighbours else _ROWS])
    beyond = [[monomial for monomial in block if monomial not in own] for block in neighbours]
    # The neighbours take turns, so that each has a row of its own before any has two.
    for monomial in chain.from_iterable(zip_longest(*beyond)):
        if monomial is not None and len(rows) < _ROWS:
            rows.add(monomial)
    return rows


def ring_order(count: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """An order of the nodes round a circle in which few edges cross. It moves one node at a time while that helps.

    >>> ring_order(4, [(0, 2), (2, 1), (1, 3), (3, 0)])
    [1, 2, 0, 3]
    """

    def cost(order: list[int]) -> tuple[int, int]:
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
