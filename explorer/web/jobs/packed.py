"""A long sequence that a worker sends to the web process, and that is only unpickled as far as a page reads it."""

import pickle
from collections.abc import Sequence
from typing import TypeVar, overload

Item = TypeVar("Item")
_CHUNK = 200
"""How many items are unpickled at once."""


class PackedSequence(Sequence[Item]):
    """A read-only sequence whose items stay pickled, in chunks, until one is read.

    A large solve has 20,000 solved blocks, and sends them with each of its reports. Unpickling them all would hold
    up every user of the server for a second, though most pages read only the first few.

    >>> squares = PackedSequence([n * n for n in range(1000)])
    >>> len(squares), squares[-1], squares[199:202], sum(squares)
    (1000, 998001, (39601, 40000, 40401), 332833500)
    """

    def __init__(self, items: Sequence[Item]) -> None:
        self._positions = range(len(items))
        self._pickled = [pickle.dumps(items[start : start + _CHUNK]) for start in self._positions[::_CHUNK]]
        self._unpickled: dict[int, Sequence[Item]] = {}

    def __len__(self) -> int:
        return len(self._positions)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        if isinstance(index, slice):
            return tuple(self[position] for position in self._positions[index])
        chunk, offset = divmod(self._positions[index], _CHUNK)
        if chunk not in self._unpickled:
            self._unpickled[chunk] = pickle.loads(self._pickled[chunk])
        return self._unpickled[chunk][offset]
