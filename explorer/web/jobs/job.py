"""A call of a task, and the job that carries it out in a worker process.

A task is a generator function. Its first argument takes progress in words, and it yields ever more complete values.
"""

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
"""Which jobs a worker is kept for. A worker for "pictures" takes only urgent ones. A worker for "first values" drops a
solve after its first value, and another worker then starts that solve anew.
"""
Stage = Literal["queued", "running", "done", "failed", "cancelled"]


@dataclass(frozen=True)
class Call(Generic[Value]):
    """A task with its arguments, and how it is to be scheduled. Equal calls share one job, also between users."""

    task: Task[Value]
    arguments: tuple[Hashable, ...]
    patience: float = 60.0
    """Seconds that the task may take for each value that it yields."""
    is_long: bool = False
    """Whether a button started it, so that it may take minutes. A user runs only one such job at a time."""
    is_urgent: bool = False
    """Whether a picture waits for it, so that it goes first and may take a reserved worker."""
    is_staged: bool = False
    """Whether the user waits mostly for its first value, which then goes before the later values of any job."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """The hash is cached, since the arguments can be large and every pass over the queue asks for it."""
        return hash((self.task, self.arguments))


@dataclass(eq=False)
class Job:
    """How far a call has come, and who wants its result. The pool changes it in place."""

    call: Call[Any]
    state: Stage = "queued"
    value: Any = None
    """The latest value that the task has yielded."""
    progress: str = ""
    error: InputError | None = None
    version: int = 0
    """Counts the changes that a page must redraw for."""
    size: int = 0
    """About the bytes that its arguments and its value take in this process."""
    deaths: int = 0
    """How many workers have died while running it."""
    is_refused: bool = False
    """Whether it failed because of its input, so that another try would end alike."""
    owners: set[tuple[str, Hashable]] = field(default_factory=set)
    """The pairs of a session and a slot that hold this job."""
    onlookers: set[tuple[str, Hashable]] = field(default_factory=set)
    """The owners whose page can do without the result."""
    started: float = 0.0
    last_value: float = 0.0
    """When the latest value came, by `time.monotonic`."""
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def is_awaited(self) -> bool:
        """Whether some owner's page is waiting for the result."""
        return not self.owners <= self.onlookers

    @property
    def owes_first_value(self) -> bool:
        """Whether this is a short, staged job that has not yielded anything yet."""
        return self.call.is_staged and not self.call.is_long and self.value is None

    def end(self, state: Stage, error: InputError | None = None) -> None:
        self.state, self.error = state, error
        self.version += 1
        self.ended.set()
