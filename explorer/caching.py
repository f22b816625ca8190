"""Caches bounded by bytes. One problem can be ten thousand times the size of another, so a count bounds nothing."""

import gc
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from types import FunctionType, ModuleType
from typing import ParamSpec, TypeVar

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


def bounded_cache(
    megabytes: float, key: Callable[..., Hashable] | None = None, estimate: Callable[..., int] | None = None
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Like `lru_cache`. An entry weighs its key and its result, and one that outweighs the whole is not kept.

    `key` takes the function's arguments. With it, a large argument is neither weighed nor kept alive.
    `estimate` gives an entry's bytes from its result and the arguments, where weighing it would take too long.
    """
    room = megabytes * 1e6

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        lock, used = threading.Lock(), 0

        @wraps(function)
        def cached(*arguments: P.args, **named: P.kwargs) -> T:
            nonlocal used
            name = key(*arguments, **named) if key else (arguments, *named.items())
            with lock:
                if name in entries:
                    entries.move_to_end(name)
                    return entries[name][0]
            result = function(*arguments, **named)
            size = estimate(result, *arguments) if estimate else weight((name, result), room)
            with lock:
                if size <= room and name not in entries:
                    entries[name], used = (result, size), used + size
                    while used > room:
                        used -= entries.popitem(last=False)[1][1]
            return result

        return cached

    return decorate


def cached_per_problem(function: Callable[P, T]) -> Callable[P, T]:
    """For a function of a problem whose result, with what it works out later, takes about as much room again."""
    return bounded_cache(megabytes=64, estimate=lambda _, problem, *__: 2 * problem.footprint)(function)
