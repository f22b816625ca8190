"""Lets whole pages be drawn one at a time.

Python runs one thread at a time anyway. With ten pages drawn side by side, each takes ten times as long, and so does
a step of the canvas, which needs no turn. Taking turns, a step shares the processor with one page at most.
"""

import itertools
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT = 1.0
"""In seconds. After this a run starts without its turn, so that one heavy page cannot hold up a class."""

_changed = threading.Condition()
_tickets = itertools.count()
_waiting: set[tuple[bool, int]] = set()
_holder: int | None = None
"""The thread whose turn it is."""


def _enter(is_news: bool) -> None:
    """Blocks until it is this thread's turn, or until it has waited too long and goes on without one."""
    global _holder
    ticket = is_news, next(_tickets)
    with _changed:
        _waiting.add(ticket)
        # News can wait for longer, since nobody has asked for it.
        patience = 3 * _LONGEST_WAIT if is_news else _LONGEST_WAIT
        if _changed.wait_for(lambda: _holder is None and ticket == min(_waiting), patience):
            _holder = threading.get_ident()
        _waiting.remove(ticket)
        _changed.notify_all()


def _leave() -> bool:
    """Ends this thread's turn, and returns whether it had one."""
    global _holder
    with _changed:
        if _holder != threading.get_ident():
            return False
        _holder = None
        _changed.notify_all()
        return True


@contextmanager
def turn(is_news: bool) -> Iterator[None]:
    """Holds the turn while a page is drawn. Runs that a user asked for go before those that bring a job's news."""
    _enter(is_news)
    try:
        yield
    finally:
        _leave()


@contextmanager
def turn_given_up() -> Iterator[None]:
    """Gives up the turn while a run only waits for a job. The run then queues again, as one that a user asked for."""
    had_turn = _leave()
    try:
        yield
    finally:
        if had_turn:
            _enter(is_news=False)
