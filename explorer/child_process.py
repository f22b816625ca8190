"""Starts a child process of our own and exchanges messages with it.

The app's workers, the local solver and external SDP solvers all run this way. A child is a module with a function
`serve(requests, replies, *arguments)`, whose first two arguments are pipes. A message is a pickle behind its length,
which is safe since both ends are our own code. This file is also the script that each child starts with.
"""

import os
import pickle
import struct
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import IO, Any

Process = subprocess.Popen[bytes]
_LENGTH = struct.Struct("!Q")


def start(module: str, *arguments: str, environment: Mapping[str, str] = os.environ, is_silent: bool = True) -> Process:
    """Starts and returns a process that runs `serve` of the named module.

    Its `stdin` takes requests, and its `stdout` gives replies. What the child prints is dropped if it `is_silent`, and
    otherwise goes to our standard error.
    """
    search_path = os.pathsep.join(map(str, sys.path))
    printed = subprocess.DEVNULL if is_silent else None
    return subprocess.Popen(
        [sys.executable, "-P", __file__, module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=printed,
        env={**environment, "PYTHONPATH": search_path},
    )


def end(process: Process) -> None:
    """Kills the process, closes its pipes and waits until it is gone."""
    process.kill()
    with suppress(OSError), process:
        pass


def send(pipe: IO[bytes] | None, message: Any) -> int:
    """Writes one message and returns its size in bytes. Raises OSError if the other end is gone."""
    assert pipe
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(_LENGTH.pack(len(data)) + data)
    pipe.flush()
    return len(data)


def receive(pipe: IO[bytes] | None) -> tuple[Any, int]:
    """Returns the next message and its size in bytes. Raises EOFError once the other end is gone."""
    assert pipe
    header = pipe.read(_LENGTH.size)
    if len(header) == _LENGTH.size:
        (length,) = _LENGTH.unpack(header)
        if len(data := pipe.read(length)) == length:
            return pickle.loads(data), length
    raise EOFError


def _run_child(module: str, *arguments: str) -> None:
    """In the new process: sets the pipes up and hands them to the module's `serve`."""
    # Compiled solvers print to the standard output, so the replies move to a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # An empty module stands in for the package. Its real __init__ would load the readers and the graphs, which takes
    # longer than most local searches.
    package = sys.modules["explorer"] = ModuleType("explorer")
    package.__path__ = [str(Path(__file__).parent)]
    import_module(module).serve(sys.stdin.buffer, replies, *arguments)


if __name__ == "__main__":
    _run_child(*sys.argv[1:])
