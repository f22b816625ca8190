"""One row of a comparison."""

from __future__ import annotations

from dataclasses import dataclass

from explorer.algebra.errors import LimitError
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.solvers import registry
from explorer.sparsity.pattern import Pattern

_COUNTABLE = 400_000


@dataclass(frozen=True)
class Entry:
    """One relaxation. Its sizes are None if even its blocks pass a limit; its bound is None until it is solved."""

    name: str
    largest: int | None = None
    blocks: int | None = None
    moments: int | None = None
    expected_seconds: float = 0.0
    bound: Bound | None = None
    k: int = 0
    parameter: int = 0
    """The order d in the grid."""

    @classmethod
    def of(cls, name: str, pattern: Pattern | LimitError, k: int = 0, parameter: int = 0) -> Entry:
        """The unsolved entry for a pattern, or for the error by which a pattern was refused as too large."""
        if isinstance(pattern, LimitError):
            return cls(name, bound=Bound("too_large", reason=pattern.reason), k=k, parameter=parameter)
        countable = sum(len(block.monomials) ** 2 for block in pattern.blocks) <= _COUNTABLE
        reason = registry.refusal(pattern)
        bound = Bound("too_large", reason=reason) if reason else None
        seconds = registry.expected_seconds(pattern)
        moments = pattern.moments if countable else None
        return cls(name, pattern.largest, len(pattern.blocks), moments, seconds, bound, k, parameter)
