"""A bounded pool of worker processes with a fair queue, shared by all sessions.

A session is one browser tab, and is absent once its connection has closed. A slot is a name under which a session holds
one job. job.py defines jobs, and the roles of workers.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import psutil

from explorer import child_process
from explorer.algebra.errors import InputError
from explorer.child_process import receive, send
from explorer.web.jobs.job import Call, Job, Role, Stage

_ABANDONED_SECONDS = 1.0
"""A job that nobody wants may still finish within this time, which is cheaper than replacing its worker."""
_LONGEST_SECONDS = 3600
"""No job runs for longer than this."""
GRACE_SECONDS = 600.0
"""A session that is away keeps its jobs for this long."""
_GIVE_WAY_SECONDS = 30.0
"""After a session has been away this long, its long job gives up its worker to one that somebody waits for."""
_FORGET_SECONDS = 0.3
"""The time between two passes that drop unwanted results."""
_MOST_DEATHS = 3
"""A job fails once this many workers have died while running it."""
_JOB_BYTES, _BYTES_A_PICKLED_BYTE = 4_000, 6
"""For estimates of memory: the size of an empty job, and the factor by which a value grows when it is unpickled."""


@dataclass(eq=False)
class _Worker:
    process: child_process.Process
    role: Role
    running: psutil.Process | None = None
    """The interpreter, once it is ready. In a virtual environment on Windows, `process` is only its launcher."""
    job: Job | None = None
    sent: int = 0
    """The estimated bytes of its current job, without the job's value."""
    subject: tuple[Hashable, ...] = ()
    """The first argument of its last job, usually a request. What it built from that is still in its caches."""


class Pool:
    """Each session holds at most one job for each of its slots. A job that no slot holds is stopped.

    `absence` gives the seconds that a session has been away, and `on_news` is told of each change to its jobs.
    `reserved` are the roles of the workers that do not take every job.
    """

    def __init__(
        self,
        size: int,
        absence: Callable[[str], float] = lambda _: 0.0,
        on_news: Callable[[str], None] = lambda _: None,
        reserved: Sequence[Role] = (),
        memory: float = 5e9,
        cache_bytes: float = 3e7,
    ) -> None:
        self.size, self._absence, self._on_news = size, absence, on_news
        self._reserved, self._memory, self._cache_bytes = reserved, memory, cache_bytes
        self._changed = threading.Condition()
        self._workers: list[_Worker] = []
        self._jobs: OrderedDict[Call[Any], Job] = OrderedDict()
        self._slots: dict[tuple[str, Hashable], Job] = {}
        self._served: dict[str, float] = {}
        """When each session last had a job started."""
        self._is_closed = False
        self._failed_starts = 0
        # Workers are started from this one thread: on Linux they die with the thread that started them.
        threading.Thread(target=self._supervise, daemon=True, name="pool").start()
        atexit.register(self.close)

    def hold(self, session: str, slot: Hashable, call: Call[Any], is_awaited: bool = True) -> Job:
        """Puts the job for a call in the session's slot, and returns it. A running or finished job is reused.

        `is_awaited` is False where the page does without the result. Such a job gives way to the others.
        """
        with self._changed:
            job = self._slots.get((session, slot))
            if not job or job.call != call:
                self.release(session, slot)
                job = self._slots[session, slot] = self._jobs.setdefault(call, Job(call))
                self._jobs.move_to_end(call)
                job.owners.add((session, slot))
                self._changed.notify()
            if is_awaited:
                job.onlookers.discard((session, slot))
            else:
                job.onlookers.add((session, slot))
            return job

    def held_call(self, session: str, slot: Hashable) -> Call[Any] | None:
        """Returns the call of the job in the session's slot, or None if the slot is empty."""
        with self._changed:
            job = self._slots.get((session, slot))
            if job is None:
                return None
            return job.call

    def is_queued(self, call: Call[Any]) -> bool:
        with self._changed:
            return call in self._jobs and self._jobs[call].state == "queued"

    def look_at(self, job: Job) -> tuple[int, Stage, Any, InputError | None]:
        """The job's version, stage, value and error, all at one moment."""
        with self._changed:
            return job.version, job.state, job.value, job.error

    def release(self, session: str, slot: Hashable = None) -> None:
        """Lets go of one slot, or of all of a session's."""
        with self._changed:
            for key in [key for key in self._slots if key[0] == session and slot in (None, key[1])]:
                self._slots.pop(key).owners.discard(key)
            self._changed.notify()

    def hand_over(self, old: str, new: str) -> None:
        """Moves the jobs of session `old` to session `new`, except for slots that `new` has filled already."""
        with self._changed:
            for (session, slot), job in list(self._slots.items()):
                if session == old and (new, slot) not in self._slots:
                    self._slots[new, slot] = job
                    job.owners.add((new, slot))
            self.release(old)

    def cancel(self, session: str, slot: Hashable) -> None:
        """Replaces the slot's job by a cancelled one with the value so far. Sessions that share the job keep it."""
        with self._changed:
            if (job := self._slots.get((session, slot))) and job.is_active:
                self.release(session, slot)
                stub = self._slots[session, slot] = Job(job.call, value=job.value, version=job.version)
                stub.end("cancelled")

    def waiting(self) -> int:
        """Returns the number of jobs in the queue."""
        with self._changed:
            return sum(job.state == "queued" for job in self._jobs.values())

    def process_of(self, job: Job) -> int | None:
        """Returns the process id of the worker that runs this job, or None if no worker does."""
        with self._changed:
            return next((w.running.pid for w in self._workers if w.job is job and w.running), None)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            for worker in list(self._workers):
                self._retire(worker, "The server is stopping.")
            self._changed.notify()

    def _supervise(self) -> None:
        """Runs in the pool's own thread: stops jobs past their limits, starts workers, hands out jobs."""
        forgotten_at = 0.0
        with self._changed:
            while not self._is_closed:
                # This looks at every result that is kept, which is too much to do for each message of a worker.
                if time.monotonic() - forgotten_at > _FORGET_SECONDS:
                    self._forget()
                    forgotten_at = time.monotonic()
                for worker in list(self._workers):
                    if worker.job and (reason := self._reason_to_stop(worker, worker.job)):
                        self._retire(worker, reason)
                while len(self._workers) < self.size and self._failed_starts < 2 * self.size:
                    self._start_worker()
                self._give_way()
                while self._dispatch():
                    pass
                if not self._workers and (job := self._next_job()):
                    self._fail(job, InputError("No worker process could be started; see the server's log."))
                    self._failed_starts = 0
                self._changed.wait(0.1)

    def _forget(self) -> None:
        """Drops the results that are least likely to be wanted.

        Those of absent sessions may take `cache_bytes`, and those that nobody holds may take as much again.
        """
        self._release_absent_sessions()
        self._drop_unowned_jobs()

    def _release_absent_sessions(self) -> None:
        """Releases all jobs of sessions that are long gone, and the results that exceed the room of the others."""
        sessions = {session for session, _ in self._slots} | set(self._served)
        absences = {session: self._absence(session) for session in sessions}
        for session in [session for session, absence in absences.items() if absence > GRACE_SECONDS]:
            self.release(session)
            self._served.pop(session, None)
        kept = 0
        for key in sorted((key for key in self._slots if absences[key[0]]), key=lambda key: absences[key[0]]):
            if not (job := self._slots[key]).is_active and self._absence_from(job):
                kept += job.size
                if kept > self._cache_bytes:
                    self.release(*key)

    def _drop_unowned_jobs(self) -> None:
        """Of the jobs that no slot holds, drops the queued ones, and the oldest results that exceed the room."""
        kept = 0
        for call, job in reversed(list(self._jobs.items())):
            if not job.owners:
                kept += job.size
                if job.state == "queued" or (job.state == "done" and kept > self._cache_bytes):
                    del self._jobs[call]

    def _absence_from(self, job: Job) -> float:
        """Returns the seconds for which all of the job's owners have been away: 0 if one is present, or it has none."""
        return min((self._absence(session) for session, _ in job.owners), default=0.0)

    def _give_way(self) -> None:
        """Stops one long job of an absent session if it blocks a long job of a present one.

        A closed tab must not hold up the class. The stopped job starts anew when there is room.
        """
        for worker in self._workers:
            if (job := worker.job) and job.call.is_long and self._absence_from(job) > _GIVE_WAY_SECONDS:
                waiting = self._next_job(without=job)
                if waiting and waiting.call.is_long and not self._absence_from(waiting) and not self._next_job():
                    self._requeue(worker, job)
                    self._retire(worker, "")
                    return

    def _requeue(self, worker: _Worker, job: Job) -> None:
        worker.job, job.state, job.started, job.progress = None, "queued", 0.0, ""

    def _reason_to_stop(self, worker: _Worker, job: Job) -> str:
        """Returns why the worker's job must be stopped, as a sentence for the user, or "" if it may go on."""
        now = time.monotonic()
        if not job.owners and (job.call.is_long or now - job.started > _ABANDONED_SECONDS):
            return "The job was abandoned."
        if now - job.last_value > job.call.patience or now - job.started > _LONGEST_SECONDS:
            return f"The job passed its time limit, and was stopped after {now - job.started:.0f} s."
        with contextlib.suppress(psutil.Error):
            if worker.running and worker.running.memory_info().rss > self._memory:
                return f"The job passed its memory limit of {self._memory / 1e9:.1f} GB. Try a sparser method or SCS."
        return ""

    def _next_job(self, without: Job | None = None) -> Job | None:
        """Returns the queued job that should start next, or None. The running job `without` counts as stopped.

        Urgent jobs go first, then those of present sessions, first values and awaited results. Among equals, the
        session that was served longest ago wins. Long jobs take one worker a session, and no reserved one.
        """
        long_jobs = [w.job for w in self._workers if w.job and w.job is not without and w.job.call.is_long]
        busy, room = {session for job in long_jobs for session, _ in job.owners}, self.size - len(self._reserved)

        def may_start(job: Job) -> bool:
            has_room = len(long_jobs) < max(1, room) and any(session not in busy for session, _ in job.owners)
            return job.state == "queued" and bool(job.owners) and (has_room or not job.call.is_long)

        def rank(job: Job) -> tuple[bool, bool, bool, bool, float]:
            served = min(self._served.get(session, 0.0) for session, _ in job.owners)
            is_away = bool(self._absence_from(job))
            return not job.call.is_urgent, is_away, not job.owes_first_value, not job.is_awaited, served

        return min(filter(may_start, self._jobs.values()), key=rank, default=None)

    def _dispatch(self) -> bool:
        """Gives the next job to an idle worker, and returns whether it did.

        It prefers a worker that may finish the job, and among those one that has the problem in its caches.
        """
        idle = [worker for worker in self._workers if worker.running and not worker.job]
        if not idle:
            return False
        job = self._next_job()
        if job is None:
            return False
        able = [worker for worker in idle if self._may_finish(worker, job)]
        if able:
            subject = job.call.arguments[:1]
            self._assign(max(able, key=lambda worker: (worker.subject == subject, worker.role == "pictures")), job)
            return True
        prompt = next((worker for worker in idle if worker.role == "first values"), None)
        if prompt and job.owes_first_value:
            self._assign(prompt, job, is_first_only=True)
            return True
        return False

    def _may_finish(self, worker: _Worker, job: Job) -> bool:
        """Whether the worker's role lets it run this job to its end."""
        if worker.role == "anything" or job.call.is_urgent:
            return True
        if worker.role == "pictures" or job.call.is_long:
            return False
        # Quick jobs must not wait for long ones to end.
        return all(other.job and other.job.call.is_long for other in self._workers if other.role == "anything")

    def _assign(self, worker: _Worker, job: Job, is_first_only: bool = False) -> None:
        """Sends the job to the worker. With `is_first_only`, the worker stops after the first value."""
        worker.job, worker.subject, job.state = job, job.call.arguments[:1], "running"
        job.started = job.last_value = time.monotonic()
        self._served.update({session: job.started for session, _ in job.owners})
        assert worker.process.stdin
        # If the worker has just died, its reader reports that.
        with contextlib.suppress(OSError):
            order = job.call.task, job.call.arguments, is_first_only
            job.size = worker.sent = _JOB_BYTES + send(worker.process.stdin, order)

    def _start_worker(self) -> None:
        """Starts a worker with its share of the cores, in the first reserved role that no worker has yet."""
        threads = str(max(1, (os.cpu_count() or 1) // self.size))
        environment = dict.fromkeys(
            ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), threads
        )
        environment |= os.environ
        present = [worker.role for worker in self._workers]
        role: Role = next((role for role in self._reserved if role not in present), "anything")
        try:
            process = child_process.start("explorer.web.jobs.worker", role, environment=environment, is_silent=False)
        except OSError:
            self._failed_starts += 1
            return
        self._workers.append(worker := _Worker(process, role))
        threading.Thread(target=self._read, args=(worker,), daemon=True).start()

    def _read(self, worker: _Worker) -> None:
        """Handles a worker's messages until it dies, and then puts its job back in the queue. It has its own thread."""
        assert worker.process.stdout
        try:
            while True:
                (kind, content), size = receive(worker.process.stdout)
                with self._changed:
                    self._handle(worker, kind, content, size)
                    self._changed.notify()
        except (EOFError, OSError, psutil.Error):
            pass
        finally:
            with self._changed:
                self._failed_starts += not worker.running
                if job := worker.job:
                    job.deaths += 1
                    if job.deaths < _MOST_DEATHS:
                        self._requeue(worker, job)
                self._retire(worker, f"The job's worker died {_MOST_DEATHS} times, perhaps for lack of memory.")
                self._changed.notify()
            for pipe in filter(None, (worker.process.stdin, worker.process.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()
            worker.process.wait()

    def _handle(self, worker: _Worker, kind: str, content: Any, size: int) -> None:
        """Records one message of a worker. `size` is its length in bytes, and worker.py sends the kinds."""
        job = worker.job
        if kind == "ready":
            worker.running, self._failed_starts = psutil.Process(content), 0
        elif job and kind == "progress":
            job.progress = content
        elif job and kind == "value":
            job.value, job.size, job.last_value = content, worker.sent + _BYTES_A_PICKLED_BYTE * size, time.monotonic()
            job.version += 1
            self._notify_owners(job)
        elif job and kind == "paused":
            self._requeue(worker, job)
        elif job:
            worker.job = None
            if kind == "done":
                job.end("done")
                self._notify_owners(job)
            else:
                job.is_refused = kind == "refused"
                if job.is_refused:
                    self._fail(job, content)
                else:
                    self._fail(job, InputError(content))

    def _notify_owners(self, job: Job) -> None:
        for session, _ in job.owners:
            self._on_news(session)

    def _fail(self, job: Job, error: InputError) -> None:
        self._jobs.pop(job.call, None)
        job.end("failed", error)
        self._notify_owners(job)

    def _retire(self, worker: _Worker, reason: str) -> None:
        """Kills the worker and takes it out of the pool. If it still has a job, that fails with this reason."""
        if worker.running and worker.running.pid != worker.process.pid:
            with contextlib.suppress(psutil.Error):
                worker.running.kill()
        worker.process.kill()
        if worker in self._workers:
            self._workers.remove(worker)
        if worker.job:
            self._fail(worker.job, InputError(reason))
            worker.job = None
