"""What workers run. Each task reports progress in words, and yields ever more complete values."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from explorer.caching import bounded_cache
from explorer.figures.canvas.guide import LARGEST_GUIDE, edge_count
from explorer.figures.charts.comparisons import Picture, block_picture
from explorer.figures.charts.membership import BasisStory
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers.registry import installed_solvers
from explorer.relaxation.studies import comparison
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.conflicts.diagnosis import with_diagnosis
from explorer.relaxation.studies.entry import Entry
from explorer.relaxation.studies.growth import Growth, Series, study_growth
from explorer.sparsity.bases import standard_size
from explorer.sparsity.estimates import Estimate, estimates
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.methods import METHODS, Baseline, Method
from explorer.sparsity.options import Options
from explorer.sparsity.pattern import Pattern
from explorer.web.jobs.analysis import Analysis, Request, read_problem
from explorer.web.jobs.orders import cut_at, short_hierarchy
from explorer.web.jobs.packed import PackedSequence

Progress = Callable[[str], None]
_AT_ONCE_SECONDS = 0.5
"""A table that takes longer than this to make is shown row by row."""
_WITHOUT_FULL_BASIS = ("correlative", "cs-tssos")
"""Their blocks are found first, since the full basis of a real model can take many seconds."""
_BYTES_A_NODE_OR_EDGE = 400


def warm_up() -> None:
    """Pays for the imports and cvxpy's first compilation before anyone waits."""
    from explorer.api import solve

    solve("x^4 + y^4 - x*y + x")


def _hierarchy_bytes(hierarchy: Hierarchy, request: Request) -> int:
    graphs = sum(len(graph.nodes) + len(graph.edges) for graph in hierarchy.graphs)
    return len(request.text) + hierarchy.problem.footprint + _BYTES_A_NODE_OR_EDGE * graphs


@bounded_cache(megabytes=150, estimate=_hierarchy_bytes)
def _hierarchy(request: Request) -> Hierarchy:
    return build(read_problem(request.text), request.options)


def analyze(progress: Progress, request: Request) -> Iterator[Analysis]:
    """Yields the request's analysis. For a long hierarchy, that of a request cut at k = 1 comes first."""
    progress("growing")
    problem = read_problem(request.text)
    first = cut_at(request, problem, 1)
    if first != request and request.options.sparsity != "variables":
        hierarchy = _hierarchy(first)
        if hierarchy.stable_at is not None:
            yield Analysis.of(request, replace(hierarchy, options=request.options))
            return
        if edge_count(hierarchy) <= LARGEST_GUIDE and (whole := short_hierarchy(request, problem)):
            yield Analysis.of(request, whole)
            return
        yield Analysis.of(first, hierarchy)
    yield Analysis.of(request, _hierarchy(request))


def _lightened(report: BoundsReport) -> BoundsReport:
    """The report as it is sent to the web process: with its solved blocks packed, and only its own certificate."""

    def light(bound: Bound | None) -> Bound | None:
        return bound and replace(bound, certificate=None, blocks=PackedSequence(bound.blocks))

    levels = tuple(replace(level, bound=light(level.bound)) for level in report.levels)
    return replace(report, levels=levels, dense=light(report.dense))


class Extent(NamedTuple):
    """Which relaxations of a hierarchy to solve. The fields are the arguments of `solve_hierarchy`."""

    dense: bool = False
    up_to: int | None = None
    until_met: bool = False


def solve(progress: Progress, request: Request, settings: Settings, extent: Extent) -> Iterator[BoundsReport]:
    """Yields the report after each new result.

    If a gap is left and its conflicts (moments that no point could have) were too slow to find on the way, a last
    report adds them.
    """
    hierarchy = _hierarchy(request)
    for report in solve_hierarchy(hierarchy, settings, progress=progress, **extent._asdict()):
        yield _lightened(report)
    has_gap = not any(report.optimum.meets_point(level.bound) for level in report.levels)
    if report.diagnosis is None and has_gap:
        progress("looking for conflicts")
        yield _lightened(with_diagnosis(report, hierarchy))


def prove(progress: Progress, request: Request, settings: Settings, extent: Extent) -> Iterator[BoundsReport]:
    """Solves as `solve` does, searches for an exact proof, and yields only the final report."""
    *_, report = solve_hierarchy(_hierarchy(request), settings, progress=progress, proof="asked", **extent._asdict())
    yield _lightened(report)


def explain_basis(_: Progress, request: Request) -> Iterator[BasisStory]:
    """Yields the chain of bases from the standard to the reduced one, with why each monomial is in or out."""
    yield BasisStory.of(_hierarchy(request))


@dataclass(frozen=True)
class MethodTable:
    """The Compare page's row for each method, and a picture of its blocks by the method's name."""

    entries: list[Entry]
    pictures: dict[str, Picture] = field(default_factory=dict)
    bases: dict[str, str] = field(default_factory=dict)
    """For each method whose blocks are known, the kind and the size of its basis."""


def compare_methods(
    progress: Progress, request: Request, settings: Settings, k: int, within: float
) -> Iterator[MethodTable]:
    """Yields the table of all methods at sparse order k as it fills in: first their blocks, then their bounds.

    Here and in the other comparisons, only relaxations that are expected to take at most `within` seconds are solved.
    """
    start, hierarchy = time.monotonic(), _hierarchy(request)
    baseline = Baseline(hierarchy.problem, hierarchy.options, hierarchy)
    found: dict[str, comparison.Candidate] = {}
    pictures: dict[str, Picture] = {}
    bases: dict[str, str] = {}
    for name in sorted(METHODS, key=lambda name: name not in _WITHOUT_FULL_BASIS):
        progress(f"{name}: finding its blocks")
        _, pattern = found[name] = comparison.method_candidate(baseline, k, name)
        if pattern:
            pictures[name], bases[name] = block_picture(pattern), _basis_text(baseline, METHODS[name], pattern)
        if time.monotonic() - start > _AT_ONCE_SECONDS:
            rows = {method: Entry(method) for method in METHODS}
            rows |= {method: candidate[0] for method, candidate in found.items()}
            yield MethodTable(list(rows.values()), pictures, bases)
    for entries in comparison.solved([found[name] for name in METHODS], settings, progress, within):
        yield MethodTable(entries, pictures, bases)


def _basis_text(baseline: Baseline, method: Method, pattern: Pattern) -> str:
    """Returns the kind and the size of the method's basis, such as "Newton, 6".

    A method without a hierarchy of its own uses the basis of the dense bound.
    """
    size = len({monomial for block in pattern.blocks if not block.constraint for monomial in block.monomials})
    if method.options:
        kind = method.options(baseline.options).basis_for(baseline.problem)
    elif size == standard_size(len(baseline.problem.variables), baseline.order) and baseline.options.basis:
        kind = "standard"
    else:
        kind = Options().basis_for(baseline.problem)
    if not kind.isalnum():
        kind = "typed"
    return f"{kind.replace('newton', 'Newton')}, {size:,}"


def compare_orders(
    progress: Progress, request: Request, settings: Settings, orders: int, within: float
) -> Iterator[list[Entry]]:
    """Yields the grid of bounds over this many relaxation orders d and their sparse orders k, as it fills in."""
    yield from comparison.solved(comparison.grid_candidates(_hierarchy(request), orders), settings, progress, within)


def compare_sizes(
    progress: Progress,
    request: Request,
    settings: Settings,
    name: str,
    sizes: tuple[int, ...],
    series: tuple[Series, ...],
    within: float,
) -> Iterator[Growth]:
    """Yields the growth study as it fills in: each method of `series`, with the integer `name` set to each size."""
    start = Growth.before_start(name, sizes, series)
    yield from study_growth(request.text, request.options, start, settings, progress, within)


def estimate_costs(_: Progress, request: Request) -> Iterator[list[Estimate]]:
    """Yields the paper's estimates of the relaxation's size, beside the actual counts."""
    yield estimates(_hierarchy(request))


def solvers(_: Progress) -> Iterator[tuple[str, ...]]:
    """Yields the names of the installed SDP solvers. A worker is asked, so the web process never imports cvxpy."""
    yield installed_solvers()
