"""A view declares the job that it needs, and gets one snapshot of it. The page is drawn again when the job has news.

A job is work in another process. A slot is the name under which a user holds one, and a run is one drawing of a page.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from explorer.algebra.errors import InputError
from explorer.web.jobs.job import Call, Job, Stage
from explorer.web.state.connection import Connection, Watch
from explorer.web.state.model import Slot, State
from explorer.web.state.session import visit
from explorer.web.state.turnstile import turn_given_up
from explorer.web.state.visits import pool

Value = TypeVar("Value")


@dataclass(frozen=True)
class Snapshot(Generic[Value]):
    """A job at one moment. What the web process worked out by itself has no slot and no job."""

    stage: Stage
    value: Value | None = None
    """The latest value that the job has yielded."""
    error: InputError | None = None
    slot: Slot | None = None
    job: Job | None = None
    """The live job. Read only its running time and its progress, which change without a new run."""

    @property
    def is_active(self) -> bool:
        return self.stage in ("queued", "running")

    @property
    def can_start_again(self) -> bool:
        """Whether it was cancelled or stopped, so that another try may end otherwise."""
        return self.job is not None and self.stage in ("cancelled", "failed") and not self.job.is_refused


def need(
    slot: Slot,
    call: Call[Value],
    wait: float = 0.0,
    is_awaited: bool = True,
    shown_part: Callable[[Value | None], object] | None = None,
) -> Snapshot[Value]:
    """Holds the job for this call, and returns how far it has come.

    Waiting up to `wait` seconds for a new job spares the user a flash of its progress bar. `is_awaited` is False where
    the page does without the result, so that the job gives way to others. A page that shows only a part of the
    value gives the `shown_part`, and is drawn again only when that changes.
    """
    here = visit()
    is_new = pool().held_call(here.name, slot) != call
    job = pool().hold(here.name, slot, call, is_awaited)
    here.needs[slot] = here.state
    if is_new and wait and job.is_active:
        _wait_for(job, wait, here.connection)
    version, stage, value, error = pool().look_at(job)
    snapshot = Snapshot(stage, value, error, slot, job)
    if snapshot.is_active:
        shown = shown_part(value) if shown_part else None

        def has_news() -> bool:
            return job.version != version and (shown_part is None or shown_part(job.value) != shown)

        here.connection.watched.append(Watch(has_news, call.is_urgent))
    return snapshot


def _wait_for(job: Job, seconds: float, connection: Connection) -> None:
    """Waits up to `seconds` for the job to end, while other users' pages are drawn. Any click ends the wait."""
    start = time.monotonic()
    with turn_given_up():
        while job.is_active and not connection.is_wanted:
            if not connection.stirred.wait(start + seconds - time.monotonic()):
                break
            connection.stirred.clear()
    connection.idle_seconds += time.monotonic() - start


def cancel(slot: Slot) -> None:
    pool().cancel(visit().name, slot)


def release(slot: Slot) -> None:
    """Lets go of the slot's job, so that the next page that needs one there gets a new one."""
    visit().needs.pop(slot, None)
    pool().release(visit().name, slot)


def release_outdated() -> None:
    """Lets go of the jobs whose problem, options or settings the user has left. Every run ends with this.

    A mere change of page lets a job go on.
    """
    here = visit()
    for slot, then in list(here.needs.items()):
        if has_left(then, here.state):
            release(slot)


def has_left(then: State, now: State) -> bool:
    """Whether the problem, the options or the settings have changed, or a started job has been taken back."""
    return then.request != now.request or then.settings != now.settings or not then.started <= now.started
