"""What is too long for a link stays in the server's memory, and the link carries its fingerprint."""

import hashlib
import json

from explorer.caching import BoundedStore

Parameters = dict[str, list[str]]
_ROOM = 32_000_000
"""The store's capacity, in characters. What was used longest ago goes first."""

_store: BoundedStore[Parameters] = BoundedStore(_ROOM)


def fingerprint_of(parameters: Parameters) -> str:
    """Returns a hash that names the parameters. Only someone who has the link, or the whole text, can know it."""
    return hashlib.sha256(json.dumps(parameters, sort_keys=True).encode()).hexdigest()[:32]


def keep(fingerprint: str, parameters: Parameters) -> None:
    """Holds the parameters under their fingerprint. Even the longest are held, at the cost of all the others."""
    _store.put(fingerprint, parameters, min(length_of(parameters), _ROOM))


def recall(fingerprint: str) -> Parameters | None:
    """The parameters with this fingerprint, or None if the server no longer has them."""
    return _store.get(fingerprint)


def length_of(parameters: Parameters) -> int:
    return sum(len(value) for values in parameters.values() for value in values)
