"""From text to the first checked bound and to the final answer at k = 1, against the textbook way.

The final answer adds the search for points and, where it is cheap, the proof. The textbook way solves the same SDP
with one cvxpy constraint a clique and Clarabel at its defaults, and checks nothing. Imports are warm.
"""

import time
import warnings
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import cvxpy as cp

from benchmarks.common import RUNS, Case, arguments, family, header, isolated, model, published, row
from explorer.formats.examples import FAMILIES
from explorer.formats.files import read_text
from explorer.relaxation.bounding.one_bound import outcomes
from explorer.relaxation.bounding.trial import silent
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.models import SosModel
from explorer.relaxation.sdp.program import assemble
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.reports import pattern_named
from explorer.sparsity.hierarchy import Hierarchy, build

CAP = 300.0
_AGREEMENT = 1e-5
_FRESH_SEED = 7001


class Timing(NamedTuple):
    """The seconds from the text to the first checked bound, or None if there was none, and to the final answer."""

    first: float | None
    final: float
    bound: Bound
    is_proved: bool = False

    @property
    def cells(self) -> tuple[str, str]:
        """The two times, as cells of a table."""
        if self.first is None:
            return "none", f"{self.final:.2f}"
        return f"{self.first:.2f}", f"{self.final:.2f}"


def tuned_cases(data: Path | None) -> list[Case]:
    """Returns the problems to which the cost model and the choice of solver were fitted."""
    found = [case for name in ("G1", "G2", "G4", "G7", "G16") for case in published(data, name, "reduced")]
    found += published(data, "F13") + published(data, "H1", None, "ball", 6) + published(data, "H1", None, "cube", 6)
    found.append(family("broyden-banded", 15, basis="reduced"))
    kinds = (
        ("modified-rosenbrock", "free"),
        ("chained-singular", "free"),
        ("rosenbrock", "ball"),
        ("broyden-tridiagonal", "ball"),
    )
    found += [family(name, n, domain) for n in (40, 100) for name, domain in kinds]
    dense = family("modified-rosenbrock", 10)
    return [*found, replace(dense, name=f"{dense.name}, dense", dense=True)]


def seen_cases(data: Path | None, models: Path | None) -> list[Case]:
    """Returns problems that were at hand while the code was written. Some helped choose Clarabel's factorization."""
    names = ("alkyl.gms", "haverly.gms", "ex5_3_2.gms", "harker.gms", "st_rv7.gms", "pglib_opf_case5_pjm.json")
    found = [case for name in ("G5", "G10") for case in published(data, name, "reduced")]
    return [replace(case, exposure="seen") for case in found + [c for name in names for c in model(models, name)]]


def fresh_cases() -> list[Case]:
    """Returns problems whose seeds and sizes were chosen after the tuning. Whoever tunes on them must replace them."""
    found = [
        Case(f"{FAMILIES[name].title}, n = {n}, seed {_FRESH_SEED}", FAMILIES[name].text(n, seed=_FRESH_SEED))
        for name, n in (("randpoly1", 9), ("randpoly2", 9))
    ]
    found += [family("modified-rosenbrock", 57), family("broyden-tridiagonal", 27, "cube")]
    chain = family("broyden-tridiagonal", 110, "cube")
    found.append(replace(chain, name=f"{chain.name}, both", sparsity="both"))
    return [replace(case, exposure="fresh") for case in found]


def cases(data: Path | None, models: Path | None) -> list[Case]:
    return [*tuned_cases(data), *seen_cases(data, models), *fresh_cases()]


def hierarchy_of(case: Case) -> Hierarchy:
    return build(read_text(case.text), case.options)


def ours(case: Case) -> Timing:
    """Solves the case and returns its times. A dense case solves that one relaxation, and so ends without a proof."""
    start, first, settings = time.perf_counter(), None, Settings(time_limit=CAP)
    hierarchy, bound, is_proved = hierarchy_of(case), Bound("unresolved"), False
    if case.dense:
        for outcome in outcomes(pattern_named(hierarchy, "dense"), settings, None, silent):
            bound = outcome.bound
            if first is None and bound.value is not None:
                first = time.perf_counter() - start
    else:
        for report in solve_hierarchy(hierarchy, settings):
            bound = report.best_bound or report.levels[0].bound or bound
            if first is None and bound.value is not None:
                first = time.perf_counter() - start
        is_proved = bound.value is not None and report.is_proved(bound)
    return Timing(first, time.perf_counter() - start, replace(bound, blocks=(), certificate=None), is_proved)


def quickest_timing(case: Case) -> Timing:
    """Returns the timing of the quickest of several isolated runs, since noise only ever adds time."""
    timings = [result[0] for _ in range(RUNS) if (result := isolated(ours, case, cap=CAP))]
    return min(timings, key=lambda timing: timing.final, default=Timing(None, CAP, Bound("unresolved")))


def textbook(case: Case) -> tuple[float, float | None]:
    """Returns the seconds and the unchecked value of the textbook way, or None as the value if the solver fails.

    It solves the SOS form, which suits Clarabel better, and shares our parser, graphs and sparse assembly.
    """
    start = time.perf_counter()
    hierarchy = hierarchy_of(case)
    problem = hierarchy.problem
    if case.dense:
        pattern = pattern_named(hierarchy, "dense")
    else:
        pattern = pattern_named(hierarchy, 1)
    sdp = SosModel(assemble(pattern, problem.minimized), is_stacked=False).problem
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sdp.solve(solver="CLARABEL")
    except cp.SolverError:
        return time.perf_counter() - start, None
    seconds = time.perf_counter() - start
    if sdp.value is None:
        return seconds, None
    return seconds, problem.sign * sdp.value


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--cap", type=float, default=CAP, help="seconds after which our run is stopped")
    parser.add_argument("--textbook-cap", type=float, default=CAP, help="the same for the textbook way")
    options = parser.parse_args()
    header("Problem", "Exposure", "Bound", "Proved", "Solver", "First bound, s", "Final answer, s", "Textbook, s")
    ratios: dict[str, list[tuple[float, float]]] = {}
    for case in cases(options.data, options.models):
        if options.only not in f"{case.name} {case.exposure}":
            continue
        result, rival = isolated(ours, case, cap=options.cap), isolated(textbook, case, cap=options.textbook_cap)
        other = f"over {options.textbook_cap:.0f}"
        if rival:
            (seconds, value), _ = rival
            other = f"{seconds:.2f}"
        if not result:
            row(case.name, case.exposure, "", "", "", "", f"over {options.cap:.0f}", other)
            continue
        timing, bound = result[0], result[0].bound
        if rival and timing.first is not None and bound.value is not None:
            if value is None or abs(value - bound.value) > _AGREEMENT * max(1, abs(bound.value)):
                other += ", differs"
            else:
                ratios.setdefault(case.exposure, []).append((seconds / timing.first, seconds / timing.final))
        proved = "yes" if timing.is_proved else "no"
        row(case.name, case.exposure, bound, proved, bound.solver, *timing.cells, other)
    print("\nThe textbook's time over ours, as a geometric mean of the rows where both ended and agree:")
    for exposure, pairs in ratios.items():
        first, final = (geometric_mean(column) for column in zip(*pairs, strict=True))
        print(f"{exposure}, {len(pairs)} rows: {first:.1f} to the first bound, {final:.1f} to the final answer")


if __name__ == "__main__":
    main()
