"""What Close the gap finds, beside the maximal extension."""

import time

from benchmarks.common import header, row
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.gap import close_gap
from explorer.relaxation.studies.one_bound import Solver
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options
from explorer.sparsity.symmetry import symmetry_pattern


def main() -> None:
    header(
        "Problem", "Stable bound", "Block", "After the search", "Block", "Edits", "Seconds", "Maximal extension's block"
    )
    for name, order in (("example-3-6", None), ("camel", None), ("max-cut", 2)):
        problem = parse(examples()[name].text)
        hierarchy, solver = build(problem, Options(order)), Solver(problem, Settings())
        stable, start = solver.bound(hierarchy.patterns[-1]), time.perf_counter()
        *_, found = close_gap(
            hierarchy, solver, solver.bound(symmetry_pattern(problem, hierarchy.order, hierarchy.basis)), 30
        )
        best, maximal = found[-1], build(problem, Options(order, extension="maximal")).patterns[-1].largest
        outcome = best.bound, best.largest, len(best.edits), f"{time.perf_counter() - start:.1f}"
        row(f"{name}, order {hierarchy.order}", stable, hierarchy.patterns[-1].largest, *outcome, maximal)


if __name__ == "__main__":
    main()
