"""Caches whose size is limited in bytes.

One problem can be ten thousand times the size of another, so a limit on the number of entries would limit nothing.
"""

import gc
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import wraps
from types import FunctionType, ModuleType
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_SHARED = (type, ModuleType, FunctionType)
"""Objects of these types are code, which stays in memory whatever a cache holds."""


def weight(value: object, most: float = float("inf")) -> int:
    """Returns the bytes of everything that a value keeps alive, code aside. Counting stops once it passes `most`.

    >>> text = "x" * 10_000
    >>> 10_000 < weight([text, {"again": text}]) < 11_000
    True
    """
    seen: set[int] = set()
    total, layer = 0, [value]
    while layer and total <= most:
        fresh = {id(item): item for item in layer if id(item) not in seen and not isinstance(item, _SHARED)}
        seen.update(fresh)
        total += sum(map(sys.getsizeof, fresh.values()))
        layer = gc.get_referents(*fresh.values())
    return total


class BoundedStore(Generic[T]):
    """A thread-safe store of named values. When their sizes add up to more than `room`, the least recently used go.

    >>> store = BoundedStore(room=10)
    >>> for name in "abc":
    ...     store.put(name, name.upper(), size=4)
    >>> store.get("a"), store.get("c")
    (None, 'C')
    """

    def __init__(self, room: float) -> None:
        self._room, self._used = room, 0
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._lock = threading.Lock()

    def __getitem__(self, name: Hashable) -> T:
        with self._lock:
            self._entries.move_to_end(name)
            return self._entries[name][0]

    def get(self, name: Hashable) -> T | None:
        """Returns the value of this name, or None if there is none."""
        with suppress(KeyError):
            return self[name]
        return None

    def put(self, name: Hashable, value: T, size: int) -> None:
        """Keeps the value, unless the name has one already or the value alone is larger than the room."""
        with self._lock:
            if name in self._entries:
                self._entries.move_to_end(name)
            elif size <= self._room:
                self._entries[name] = value, size
                self._used += size
                while self._used > self._room:
                    _, (_, freed) = self._entries.popitem(last=False)
                    self._used -= freed


def bounded_cache(
    megabytes: float, key: Callable[..., Hashable] | None = None, estimate: Callable[..., int] | None = None
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Returns a decorator like `lru_cache`, whose entries take at most this many megabytes in all.

    An entry's size is that of its key and its result, and an entry that is larger than the whole cache is not kept.

    `key` makes the key from the function's arguments. With it, a large argument is neither measured nor kept alive.
    `estimate` gives an entry's bytes from its result and the arguments, where measuring would take too long.
    """
    room = megabytes * 1e6

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        store: BoundedStore[T] = BoundedStore(room)

        @wraps(function)
        def cached(*arguments: P.args, **named: P.kwargs) -> T:
            name: Hashable = (arguments, *named.items())
            if key:
                name = key(*arguments, **named)
            with suppress(KeyError):
                return store[name]
            result = function(*arguments, **named)
            size = estimate(result, *arguments) if estimate else weight((name, result), room)
            store.put(name, result, size)
            return result

        return cached

    return decorate


def cached_per_problem(function: Callable[P, T]) -> Callable[P, T]:
    """Returns a cached form of a function whose first argument is a problem.

    An entry is not measured, but counted as twice the problem's size. That suits a result which, with all that it
    computes later, takes about as much room as the problem does.
    """
    return bounded_cache(megabytes=64, estimate=lambda _, problem, *__: 2 * problem.footprint)(function)
