"""Caches bounded by bytes. One problem can be ten thousand times the size of another, so a count bounds nothing."""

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


def weight(value: object, most: float = float("inf")) -> int:
    """The bytes of everything that a value keeps alive, code aside. Counting stops once it has passed `most`.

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
    """Values by name, for any thread. When their sizes add up to more than `room`, the least recently used go.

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
        """The value of this name, or None if there is none."""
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
    """Like `lru_cache`. An entry weighs its key and its result, and one that outweighs the whole is not kept.

    `key` takes the function's arguments. With it, a large argument is neither weighed nor kept alive.
    `estimate` gives an entry's bytes from its result and the arguments, where weighing it would take too long.
    """
    room = megabytes * 1e6

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        store: BoundedStore[T] = BoundedStore(room)

        @wraps(function)
        def cached(*arguments: P.args, **named: P.kwargs) -> T:
            name = key(*arguments, **named) if key else (arguments, *named.items())
            with suppress(KeyError):
                return store[name]
            result = function(*arguments, **named)
            size = estimate(result, *arguments) if estimate else weight((name, result), room)
            store.put(name, result, size)
            return result

        return cached

    return decorate


def cached_per_problem(function: Callable[P, T]) -> Callable[P, T]:
    """For a function of a problem whose result, with what it works out later, takes about as much room again."""
    return bounded_cache(megabytes=64, estimate=lambda _, problem, *__: 2 * problem.footprint)(function)
