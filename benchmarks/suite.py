"""Text to checked bound at k = 1, against the textbook way: one cvxpy constraint a clique, Clarabel at its defaults."""

import time
import warnings
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

import cvxpy as cp

from benchmarks.common import Case, arguments, family, header, isolated, published, row
from explorer.formats.text.parser import parse
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.models import SosModel
from explorer.relaxation.sdp.program import assemble
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.one_bound import solve_pattern
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options
from explorer.sparsity.symmetry import dense_pattern, symmetry_pattern

CAP = 300.0


def cases(folder: Path | None) -> list[Case]:
    found = [case for name in ("G1", "G2", "G4", "G7", "G16") for case in published(folder, name, "reduced")]
    found += (
        published(folder, "F13") + published(folder, "H1", None, "ball", 6) + published(folder, "H1", None, "cube", 6)
    )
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


def hierarchy_of(case: Case) -> Hierarchy:
    return build(parse(case.text), Options(basis=case.basis, max_k=1))


def ours(case: Case) -> tuple[float, Bound]:
    start = time.perf_counter()
    hierarchy = hierarchy_of(case)
    if case.dense:
        pattern = symmetry_pattern(hierarchy.problem, hierarchy.order, hierarchy.basis)
        bound = solve_pattern(pattern, Settings(time_limit=CAP)).bound
    else:
        bound = next(solve_hierarchy(hierarchy, Settings(time_limit=CAP))).levels[0].bound or Bound("unresolved")
    return time.perf_counter() - start, replace(bound, blocks=())


def textbook(case: Case) -> tuple[float, float | None]:
    """The SOS form, Clarabel's better one. It shares our parser, graphs and sparse assembly, and checks nothing."""
    start = time.perf_counter()
    hierarchy = hierarchy_of(case)
    problem = hierarchy.problem
    pattern = dense_pattern(problem, hierarchy.order, hierarchy.basis) if case.dense else hierarchy.patterns[0]
    model = SosModel(assemble(pattern, problem.minimized), is_stacked=False).problem
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model.solve(solver="CLARABEL")
    except cp.SolverError:
        return time.perf_counter() - start, None
    return time.perf_counter() - start, model.value


def main() -> None:
    options = arguments(__doc__).parse_args()
    header("Problem", "Bound", "± error", "Solver", "Ours, s", "Textbook, s", "Textbook is off by", "Ratio")
    ratios = []
    for case in (case for case in cases(options.data) if options.only in case.name):
        result, rival = isolated(ours, case, cap=CAP), isolated(textbook, case, cap=CAP)
        seconds, bound = result[0] if result else (CAP, Bound("unresolved"))
        if bound.value is None or (bound.error or 0) > 1e-5 * max(1, abs(bound.value)):
            row(case.name, bound, "", bound.solver, "fails", "", "", "")
            continue
        other, value = rival[0] if rival else (CAP, bound.value)
        off = float("inf") if value is None else abs(value - bound.value) / max(1, abs(bound.value))
        if off <= 1e-5:
            ratios.append(other / seconds)
        ratio = f"{'' if rival else 'over '}{other / seconds:.1f}" if off <= 1e-5 else "textbook fails"
        timing = (f"{other:.2f}", f"{off:.0e}") if rival else (f"over {CAP:.0f}", "")
        row(case.name, bound, f"{bound.error:.0e}", bound.solver, f"{seconds:.2f}", *timing, ratio)
    print(
        f"\nGeometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.2f}, over the {len(ratios)} rows with a "
        "ratio."
    )


if __name__ == "__main__":
    main()
