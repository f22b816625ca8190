"""Tokens, trees and graphs are many small objects without cycles, which the garbage collector scans again and again."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
"""Without it, one thread could find the collector off just before another turns it on, and then leave it off."""


@contextmanager
def collector_paused() -> Iterator[None]:
    with _lock:
        was_enabled = gc.isenabled()
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            with _lock:
                gc.enable()
