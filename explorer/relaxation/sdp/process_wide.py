"""Settings that belong to the whole process, such as FLINT's precision, made safe to use from several threads."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager


def shared(setting: Callable[[], AbstractContextManager[object]]) -> Callable[[], AbstractContextManager[None]]:
    """Wraps a context manager, so that the first thread to enter makes its setting and the last to leave undoes it.

    If each thread made and undid it for itself, one would restore the old value under the feet of another.
    """
    lock, undoing, users = threading.Lock(), ExitStack(), 0

    @contextmanager
    def held() -> Iterator[None]:
        nonlocal users
        with lock:
            if not users:
                undoing.enter_context(setting())
            users += 1
        try:
            yield
        finally:
            with lock:
                users -= 1
                if not users:
                    undoing.close()

    return held
