"""The bounds that this user has seen, so that advice which saves cost can say what it does to the bound."""

from typing import NamedTuple

import streamlit as st

from explorer.relaxation.results.report import BoundsReport
from explorer.web.jobs.analysis import Request

_MOST_KEPT = 30


class Outcome(NamedTuple):
    """The best sparse bound of a hierarchy, without its blocks, and the largest block that it took."""

    digits: str
    value: float
    error: float
    largest: int

    def is_stronger_than(self, other: "Outcome", sign: int) -> bool:
        """Whether this bound is better by more than both errors. `sign` is 1 when minimizing, and -1 otherwise."""
        return sign * (self.value - other.value) > self.error + other.error


def _kept() -> dict[str, Outcome]:
    """Returns this session's outcomes, by the digest of their request."""
    kept: dict[str, Outcome] = st.session_state.setdefault("outcomes", {})
    return kept


def remember_outcome(request: Request, report: BoundsReport) -> None:
    """Keeps the first sparse order that has the best bound, if any has a value."""
    best = None
    for level in report.levels:
        if level.bound and level.bound.value is not None:
            outcome = Outcome(str(level.bound), level.bound.value, level.bound.error or 0.0, level.largest)
            if best is None or outcome.is_stronger_than(best, report.problem.sign):
                best = outcome
    if best:
        kept = _kept()
        kept[request.digest] = best
        if len(kept) > _MOST_KEPT:
            del kept[next(iter(kept))]


def known_outcome(request: Request) -> Outcome | None:
    """Returns the best bound that this user has seen for the request, or None."""
    return _kept().get(request.digest)
