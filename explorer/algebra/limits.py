"""Size limits. Each is checked before the memory is spent; docs/limits.md explains them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """The most of each thing that a problem may have. `expansion_steps` counts operations on terms while reading."""

    characters: int = 4_000_000
    script_characters: int = 1_000_000
    symbols: int = 1_000_000
    nesting: int = 100
    degree: int = 200
    digits: int = 300
    variables: int = 5_000
    constraints: int = 10_000
    terms: int = 100_000
    expansion_steps: int = 1_500_000
    basis: int = 100_000
    newton_candidates: int = 400_000
    edges: int = 250_000


_CURRENT = ContextVar("limits", default=Limits())  # noqa: B039 (the value is frozen)


def limits() -> Limits:
    """Returns the limits in force: the defaults, unless the caller is within `limited`."""
    return _CURRENT.get()


@contextmanager
def limited(to: Limits) -> Iterator[None]:
    """Applies other limits for a while: the web process uses tight ones to find out whether a job is quick."""
    token = _CURRENT.set(to)
    try:
        yield
    finally:
        _CURRENT.reset(token)
