"""Pauses Python's garbage collector while a problem is read or a graph is built.

Tokens, trees and graphs are many small objects without cycles, which the collector would scan again and again in vain.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
"""Without it, one thread could find the collector off just before another turns it on, and then leave it off."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turns the garbage collector off inside a `with` block, and on again afterwards if it was on before."""
    with _lock:
        was_enabled = gc.isenabled()
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            with _lock:
                gc.enable()
