"""A bounded pool of worker processes with a fair queue, shared by all sessions."""

from __future__ import annotations

import atexit
import contextlib
import os
import subprocess
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import psutil

import explorer
from explorer.algebra.errors import InputError
from explorer.web.jobs.protocol import receive, send

Task = Callable[..., Iterator[Any]]
State = Literal["queued", "running", "done", "failed", "cancelled"]
_ABANDONED_SECONDS = 1.0
"""A job that nobody wants may still finish within this time, which is cheaper than replacing its worker."""
_LONGEST_SECONDS = 3600


@dataclass(frozen=True)
class Call:
    """Equal calls share one job."""

    task: Task
    arguments: tuple[Hashable, ...]
    patience: float = 60.0
    """Seconds that the task may take for each value that it yields."""
    is_long: bool = False


@dataclass(eq=False)
class Job:
    call: Call
    state: State = "queued"
    value: Any = None
    progress: str = ""
    error: InputError | None = None
    version: int = 0
    """Counts the changes that a page must redraw for."""
    size: int = 0
    owners: set[tuple[str, str]] = field(default_factory=set)
    started: float = 0.0
    last_value: float = 0.0
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")

    def end(self, state: State, error: InputError | None = None) -> None:
        self.state, self.error = state, error
        self.version += 1
        self.ended.set()


@dataclass(eq=False)
class _Worker:
    process: subprocess.Popen[bytes]
    is_ready: bool = False
    job: Job | None = None


class Pool:
    """Each session holds at most one job for each of its slots. A job that no slot holds is stopped."""

    def __init__(
        self,
        size: int,
        is_present: Callable[[str], bool] = lambda _: True,
        memory: float = 5e9,
        cache_bytes: float = 6e7,
        cache_jobs: int = 256,
    ) -> None:
        self.size, self._is_present, self._memory = size, is_present, memory
        self._cache_bytes, self._cache_jobs = cache_bytes, cache_jobs
        self._changed = threading.Condition()
        self._workers: list[_Worker] = []
        self._jobs: OrderedDict[Call, Job] = OrderedDict()
        self._slots: dict[tuple[str, str], Job] = {}
        self._served: dict[str, float] = {}
        self._is_closed = False
        self._failed_starts = 0
        # Workers are started from this one thread: on Linux they die with the thread that started them.
        threading.Thread(target=self._supervise, daemon=True, name="pool").start()
        atexit.register(self.close)

    def hold(self, session: str, slot: str, call: Call) -> Job:
        """The job for an call: the slot's own, another session's, a finished one, or a new one."""
        with self._changed:
            held = self._slots.get((session, slot))
            if held and held.call == call:
                return held
            self.release(session, slot)
            job = self._jobs.setdefault(call, Job(call))
            self._jobs.move_to_end(call)
            job.owners.add((session, slot))
            self._slots[session, slot] = job
            self._changed.notify()
            return job

    def release(self, session: str, slot: str | None = None) -> None:
        """Lets go of one slot, or of all of a session's."""
        with self._changed:
            for key in [key for key in self._slots if key[0] == session and slot in (None, key[1])]:
                self._slots.pop(key).owners.discard(key)
            self._changed.notify()

    def cancel(self, session: str, slot: str) -> None:
        """The slot keeps what had arrived, as a cancelled job. Sessions that share the job are not affected."""
        with self._changed:
            if (job := self._slots.get((session, slot))) and job.is_active:
                self.release(session, slot)
                stub = self._slots[session, slot] = Job(job.call, value=job.value, version=job.version)
                stub.end("cancelled")

    def waiting(self) -> int:
        with self._changed:
            return sum(job.state == "queued" for job in self._jobs.values())

    def process_of(self, job: Job) -> int | None:
        with self._changed:
            return next((worker.process.pid for worker in self._workers if worker.job is job), None)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            for worker in list(self._workers):
                self._retire(worker, "The server is stopping.")
            self._changed.notify()

    def _supervise(self) -> None:
        with self._changed:
            while not self._is_closed:
                self._forget()
                for worker in list(self._workers):
                    if worker.job and (reason := self._reason_to_stop(worker, worker.job)):
                        self._retire(worker, reason)
                while len(self._workers) < self.size and self._failed_starts < 2 * self.size:
                    self._start_worker()
                for worker in self._workers:
                    if worker.is_ready and not worker.job and (job := self._next_job()):
                        self._assign(worker, job)
                if not self._workers and (job := self._next_job()):
                    self._fail(job, InputError("No worker process could be started; see the server's log."))
                    self._failed_starts = 0
                self._changed.wait(0.1)

    def _forget(self) -> None:
        for session in {session for session, _ in self._slots} | set(self._served):
            if not self._is_present(session):
                self.release(session)
                self._served.pop(session, None)
        count = size = 0
        for call, job in reversed(list(self._jobs.items())):
            count, size = count + 1, size + job.size
            is_surplus = job.state == "done" and (count > self._cache_jobs or size > self._cache_bytes)
            if is_surplus or (job.state == "queued" and not job.owners):
                del self._jobs[call]

    def _reason_to_stop(self, worker: _Worker, job: Job) -> str:
        now = time.monotonic()
        if not job.owners and (job.call.is_long or now - job.started > _ABANDONED_SECONDS):
            return "The job was abandoned."
        if now - job.last_value > job.call.patience or now - job.started > _LONGEST_SECONDS:
            return f"The job passed its time limit, and was stopped after {now - job.started:.0f} s."
        with contextlib.suppress(psutil.Error):
            if psutil.Process(worker.process.pid).memory_info().rss > self._memory:
                return f"The job passed its memory limit of {self._memory / 1e9:.1f} GB. Try a sparser method or SCS."
        return ""

    def _next_job(self) -> Job | None:
        """That of the session served longest ago. Long jobs leave one worker free, and take one a session."""
        long_jobs = [worker.job for worker in self._workers if worker.job and worker.job.call.is_long]
        busy = {session for job in long_jobs for session, _ in job.owners}

        def may_start(job: Job) -> bool:
            has_room = len(long_jobs) < max(1, self.size - 1) and any(session not in busy for session, _ in job.owners)
            return job.state == "queued" and bool(job.owners) and (has_room or not job.call.is_long)

        waiting = filter(may_start, self._jobs.values())
        return min(
            waiting, key=lambda job: min(self._served.get(session, 0.0) for session, _ in job.owners), default=None
        )

    def _assign(self, worker: _Worker, job: Job) -> None:
        worker.job, job.state = job, "running"
        job.started = job.last_value = time.monotonic()
        self._served.update({session: job.started for session, _ in job.owners})
        assert worker.process.stdin
        # If the worker has just died, its reader reports that.
        with contextlib.suppress(OSError):
            send(worker.process.stdin, (job.call.task, job.call.arguments))

    def _start_worker(self) -> None:
        threads = str(max(1, (os.cpu_count() or 1) // self.size))
        environment = dict.fromkeys(
            ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), threads
        )
        environment |= os.environ
        paths = [str(Path(explorer.__file__).parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        command = [sys.executable, "-P", "-m", "explorer.web.jobs.worker"]
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment | {"PYTHONPATH": os.pathsep.join(paths)},
            )
        except OSError:
            self._failed_starts += 1
            return
        self._workers.append(worker := _Worker(process))
        threading.Thread(target=self._read, args=(worker,), daemon=True).start()

    def _read(self, worker: _Worker) -> None:
        assert worker.process.stdout
        try:
            while True:
                (kind, content), size = receive(worker.process.stdout)
                with self._changed:
                    self._handle(worker, kind, content, size)
                    self._changed.notify()
        except (EOFError, OSError):
            pass
        finally:
            with self._changed:
                self._failed_starts += not worker.is_ready
                self._retire(worker, "The worker process died, perhaps for lack of memory. It has been replaced.")
                self._changed.notify()
            for pipe in filter(None, (worker.process.stdin, worker.process.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()
            worker.process.wait()

    def _handle(self, worker: _Worker, kind: str, content: Any, size: int) -> None:
        job = worker.job
        if kind == "ready":
            worker.is_ready, self._failed_starts = True, 0
        elif job and kind == "progress":
            job.progress = content
        elif job and kind == "value":
            job.value, job.size, job.last_value = content, size, time.monotonic()
            job.version += 1
        elif job:
            worker.job = None
            if kind == "done":
                job.end("done")
            else:
                self._fail(job, content if kind == "refused" else InputError(content))

    def _fail(self, job: Job, error: InputError) -> None:
        self._jobs.pop(job.call, None)
        job.end("failed", error)

    def _retire(self, worker: _Worker, reason: str) -> None:
        worker.process.kill()
        if worker in self._workers:
            self._workers.remove(worker)
        if worker.job:
            self._fail(worker.job, InputError(reason))
            worker.job = None
