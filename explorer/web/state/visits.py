"""The open tabs, and the pool of workers that they share."""

from __future__ import annotations

import os
import secrets
import threading
import time
from dataclasses import dataclass, field
from typing import Any

import psutil

from explorer.web.jobs.pool import GRACE_SECONDS, Pool
from explorer.web.state.connection import Connection
from explorer.web.state.history import History
from explorer.web.state.model import Slot, State

_pool: Pool | None = None
_visits: dict[str, Visit] = {}
_lock = threading.Lock()


@dataclass(eq=False)
class Visit:
    """One tab. It outlives Streamlit's session, so that a page that returns can take over its jobs."""

    connection: Connection
    state: State
    history: History = ()
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    revision: int = 0
    """Counts the times that the server moved a view, so that the browser's canvas can tell them from an echo."""
    stand_in: State | None = None
    """An earlier state, while a page shows it dimmed under the refusal of the current one."""
    has_arrived: bool = False
    """Whether its link has been read."""
    has_recalled: bool = False
    """Whether the browser has said what it remembers of an earlier visit."""
    needs: dict[Slot, State] = field(default_factory=dict)
    """The slots that hold a job, each with the state in which a page last needed it."""
    controls: dict[str, Any] = field(default_factory=dict)
    """What `widgets.py` knows of each control."""

    @property
    def absence(self) -> float:
        """The seconds since its connection closed."""
        closed_at = self.connection.closed_at
        if closed_at is None:
            return 0.0
        return time.monotonic() - closed_at


def register(visit: Visit) -> None:
    """Adds the visit to those that the server knows, and forgets those that have been away for too long."""
    with _lock:
        _visits[visit.name] = visit
        for name in [name for name, other in _visits.items() if other.absence > GRACE_SECONDS]:
            del _visits[name]


def take_over_jobs(visit: Visit) -> frozenset[Slot]:
    """Returns the long jobs that the same browser has started on the same problem. Those of a closed tab move here."""
    with _lock:
        others = [other for other in _visits.values() if other.connection.browser == visit.connection.browser]
    started: set[Slot] = set()
    for other in others:
        if other is visit or not visit.connection.browser:
            continue
        if other.state.request.unedited == visit.state.request.unedited:
            started |= other.state.started
            if other.absence:
                pool().hand_over(other.name, visit.name)
                visit.needs |= other.needs
                with _lock:
                    _visits.pop(other.name, None)
    return frozenset(started)


def _absence(name: str) -> float:
    """Returns the seconds that the visit with this name has been away, or infinity if it is forgotten."""
    if found := _visits.get(name):
        return found.absence
    return float("inf")


def _wake(name: str) -> None:
    if found := _visits.get(name):
        found.connection.wake()


def pool() -> Pool:
    """Returns the server's one pool of workers, which the first call starts.

    It has at least four: two long solves then leave one for first bounds and quick solves, and one for pictures.
    """
    global _pool
    with _lock:
        if _pool is None:
            size = min(8, max(4, os.cpu_count() or 1))
            memory = min(5e9, psutil.virtual_memory().total / (size - 1))
            _pool = Pool(size, _absence, _wake, reserved=("pictures", "first values"), memory=memory)
        return _pool
