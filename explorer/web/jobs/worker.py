"""A worker process. It runs one task at a time, and ends when its server does."""

import ctypes
import gc
import os
import queue
import signal
import sys
import threading
import traceback
from typing import IO, Any

import psutil

from explorer.algebra.errors import InputError
from explorer.child_process import receive, send
from explorer.formats.files import read_text

_PR_SET_PDEATHSIG = 1
"""The option of Linux's prctl that sends a process a signal when its parent dies."""
_NICENESS = {"pictures": 0, "first values": 1, "anything": 4}
"""By role, how far a worker's priority is lowered. With much more, other programs on a busy laptop starve it."""


def _listen(inbox: "queue.SimpleQueue[Any]", pipe: IO[bytes]) -> None:
    """Puts each request from the server in the inbox, and ends the whole process when the pipe closes."""
    try:
        while True:
            inbox.put(receive(pipe)[0])
    finally:
        os._exit(0)


def lower_priority(by: int) -> None:
    if hasattr(os, "nice"):
        os.nice(by)
    else:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)


def serve(requests: IO[bytes], replies: IO[bytes], role: str) -> None:
    """Runs each task that is requested, and replies with its progress, its values and how it ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        # A solver that holds the interpreter's lock would keep the listener from noticing the server's end.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if niceness := _NICENESS[role]:
        lower_priority(niceness)
    import explorer.web.jobs.layouts  # noqa: F401 (so that no picture waits for Graphviz to load)
    from explorer.web.jobs.tasks import warm_up

    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    if role == "pictures":
        read_text("x")  # Builds the grammar's tables. This worker loads no solver, and so is ready sooner.
    else:
        warm_up()
    gc.freeze()
    gc.set_threshold(50_000)
    threading.Thread(target=_listen, args=(inbox, requests), daemon=True).start()
    send(replies, ("ready", os.getpid()))
    while True:
        task, arguments, is_first_only = inbox.get()
        try:
            ending = "done"
            for value in task(lambda text: send(replies, ("progress", text)), *arguments):
                send(replies, ("value", value))
                if is_first_only:
                    ending = "paused"
                    break
            send(replies, (ending, None))
        except InputError as error:
            send(replies, ("refused", error))
        except MemoryError:
            send(replies, ("failed", "The job ran out of memory. Try a sparser method, a lower order or SCS."))
        except Exception as error:
            traceback.print_exc()
            send(
                replies,
                ("failed", f"The job failed with an internal error ({type(error).__name__}); see the server's log."),
            )
