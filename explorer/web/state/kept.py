"""What is too long for a link stays in the server's memory, and the link carries its fingerprint."""

import hashlib
import json
import threading
from collections import OrderedDict

Parameters = dict[str, list[str]]
_ROOM = 32_000_000
"""In characters. What was used longest ago goes first."""

_entries: OrderedDict[str, str] = OrderedDict()
_lock = threading.Lock()


def keep(parameters: Parameters) -> str:
    """Returns the fingerprint. Only someone who has the link, or the whole text, can know it."""
    text = json.dumps(parameters, sort_keys=True)
    fingerprint = hashlib.sha256(text.encode()).hexdigest()[:32]
    with _lock:
        _entries[fingerprint] = text
        _entries.move_to_end(fingerprint)
        while len(_entries) > 1 and sum(map(len, _entries.values())) > _ROOM:
            _entries.popitem(last=False)
    return fingerprint


def recall(fingerprint: str) -> Parameters | None:
    with _lock:
        text = _entries.get(fingerprint)
    return None if text is None else json.loads(text)
