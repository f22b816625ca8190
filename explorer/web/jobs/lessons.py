"""The worker's tasks of solving a lesson's relaxations."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.sparsity.chordless import without_chords
from explorer.web.jobs.analysis import Request

_SECONDS = 15.0


class Rung(NamedTuple):
    """One relaxation of a problem: a sparse order, the dense one, or G₀ without chords."""

    request: Request
    k: int | Literal["dense", "chordless"]


def _report(request: Request, dense: bool) -> BoundsReport:
    """Returns the hierarchy's final report. It is solved as on the other pages, so that a bound has the same digits."""
    *_, report = solve_hierarchy(request.hierarchy(), Settings(time_limit=_SECONDS), dense)
    return report


def solve_reports(_: Callable[[str], None], requests: tuple[Request, ...]) -> Iterator[list[BoundsReport]]:
    """Yields one list, with the final report of each request, its dense bound included."""
    yield [_report(request, dense=True) for request in requests]


def _bounds(request: Request, kinds: set[int | str]) -> dict[Rung, Bound]:
    """Returns the bound of each sparse order, and the "dense" and "chordless" ones if `kinds` names them."""
    report = _report(request, "dense" in kinds)
    bounds = {Rung(request, level.k): level.bound for level in report.levels} | {Rung(request, "dense"): report.dense}
    if "chordless" in kinds:
        pattern = without_chords(request.hierarchy()).patterns[0]
        bounds[Rung(request, "chordless")] = solve_pattern(pattern, Settings(time_limit=_SECONDS)).bound
    return {rung: bound for rung, bound in bounds.items() if bound}


def solve_rungs(_: Callable[[str], None], rungs: tuple[Rung, ...]) -> Iterator[dict[Rung, Bound]]:
    """Yields the bounds of these relaxations, at once. Each hierarchy is solved only once."""
    bounds: dict[Rung, Bound] = {}
    for request in dict.fromkeys(rung.request for rung in rungs):
        bounds |= _bounds(request, {rung.k for rung in rungs if rung.request == request})
    yield bounds
