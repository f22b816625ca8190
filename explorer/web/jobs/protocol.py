"""Messages between the pool and its workers: pickles behind their length. Both ends are our own processes."""

import pickle
import struct
from typing import IO, Any, Literal

Role = Literal["pictures", "first values", "anything"]
"""What a worker is kept for. One for first values drops a job after that value, and another starts it anew."""
_LENGTH = struct.Struct("!Q")


def send(pipe: IO[bytes], message: Any) -> int:
    """Gives the message's size."""
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(_LENGTH.pack(len(data)) + data)
    pipe.flush()
    return len(data)


def receive(pipe: IO[bytes]) -> tuple[Any, int]:
    """A message and its size. Raises EOFError once the other end is gone."""
    header = pipe.read(_LENGTH.size)
    if len(header) == _LENGTH.size:
        (length,) = _LENGTH.unpack(header)
        if len(data := pipe.read(length)) == length:
            return pickle.loads(data), length
    raise EOFError
