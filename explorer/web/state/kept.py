"""What is too long for a link stays in the server's memory, and the link carries its fingerprint."""

import hashlib
import json
import threading
from collections import OrderedDict

Parameters = dict[str, list[str]]
_ROOM = 32_000_000
"""In characters. What was used longest ago goes first."""

_entries: OrderedDict[str, Parameters] = OrderedDict()
_lock = threading.Lock()


def fingerprint_of(parameters: Parameters) -> str:
    """Only someone who has the link, or the whole text, can know it."""
    return hashlib.sha256(json.dumps(parameters, sort_keys=True).encode()).hexdigest()[:32]


def keep(fingerprint: str, parameters: Parameters) -> None:
    with _lock:
        _entries[fingerprint] = parameters
        _entries.move_to_end(fingerprint)
        while len(_entries) > 1 and sum(map(length_of, _entries.values())) > _ROOM:
            _entries.popitem(last=False)


def recall(fingerprint: str) -> Parameters | None:
    with _lock:
        return _entries.get(fingerprint)


def length_of(parameters: Parameters) -> int:
    return sum(len(value) for values in parameters.values() for value in values)
