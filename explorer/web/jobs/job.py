"""A call of a task, and the job that carries it out."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from explorer.algebra.errors import InputError

Value = TypeVar("Value")
Task = Callable[..., Iterator[Value]]
Role = Literal["pictures", "first values", "anything"]
"""What a worker is kept for. One for first values drops a job after that value, and another starts it anew."""
Stage = Literal["queued", "running", "done", "failed", "cancelled"]


@dataclass(frozen=True)
class Call(Generic[Value]):
    """Equal calls share one job."""

    task: Task[Value]
    arguments: tuple[Hashable, ...]
    patience: float = 60.0
    """Seconds that the task may take for each value that it yields."""
    is_long: bool = False
    is_urgent: bool = False
    """A picture waits for it, so it goes first and may take a reserved worker."""
    is_staged: bool = False
    """Its first value is what the user waits for. That goes before the later values of any job."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """The arguments can be large, and every pass over the queue asks for it."""
        return hash((self.task, self.arguments))


@dataclass(eq=False)
class Job:
    call: Call[Any]
    state: Stage = "queued"
    value: Any = None
    progress: str = ""
    error: InputError | None = None
    version: int = 0
    """Counts the changes that a page must redraw for."""
    size: int = 0
    """About the bytes that its arguments and its value take in this process."""
    deaths: int = 0
    is_refused: bool = False
    """The input is at fault, so another try would end alike."""
    owners: set[tuple[str, Hashable]] = field(default_factory=set)
    onlookers: set[tuple[str, Hashable]] = field(default_factory=set)
    """The owners that do not wait for its end."""
    started: float = 0.0
    last_value: float = 0.0
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def is_awaited(self) -> bool:
        return not self.owners <= self.onlookers

    @property
    def owes_first_value(self) -> bool:
        return self.call.is_staged and not self.call.is_long and self.value is None

    def end(self, state: Stage, error: InputError | None = None) -> None:
        self.state, self.error = state, error
        self.version += 1
        self.ended.set()
