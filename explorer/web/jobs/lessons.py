"""The worker's task of solving a lesson's relaxations."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.one_bound import solve_pattern
from explorer.sparsity.chordless import without_chords
from explorer.web.jobs.analysis import Request

_SECONDS = 15.0


class Rung(NamedTuple):
    """One relaxation of a problem: a sparse order, the dense one, or G₀ without chords."""

    request: Request
    k: int | Literal["dense", "chordless"]


def _bounds(request: Request, kinds: set[int | str]) -> dict[Rung, Bound]:
    """Solved as on the other pages, so that a bound has the same digits here."""
    hierarchy, settings = request.hierarchy(), Settings(time_limit=_SECONDS)
    *_, report = solve_hierarchy(hierarchy, settings, "dense" in kinds)
    bounds = {Rung(request, level.k): level.bound for level in report.levels} | {Rung(request, "dense"): report.dense}
    if "chordless" in kinds:
        bounds[Rung(request, "chordless")] = solve_pattern(without_chords(hierarchy).patterns[0], settings).bound
    return {rung: bound for rung, bound in bounds.items() if bound}


def solve_rungs(_: Callable[[str], None], rungs: tuple[Rung, ...]) -> Iterator[dict[Rung, Bound]]:
    bounds: dict[Rung, Bound] = {}
    for request in dict.fromkeys(rung.request for rung in rungs):
        bounds |= _bounds(request, {rung.k for rung in rungs if rung.request == request})
    yield bounds
