"""Modified Rosenbrock at n = 200: the whole job against bare SCS, and the graphs against the solve."""

import time

from benchmarks.common import Case, family, header, quickest, row
from benchmarks.suite import hierarchy_of, ours
from explorer.formats.text.parser import parse
from explorer.relaxation.sdp.models import MomentModel
from explorer.relaxation.sdp.program import assemble
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options


def bare_scs(case: Case) -> tuple[float, float]:
    """Time inside SCS alone, at 1e-6, on the moment form with the objective divided by its largest coefficient."""
    pattern = hierarchy_of(case).patterns[0]
    largest = max(map(abs, pattern.problem.objective.values()))
    model = MomentModel(assemble(pattern, pattern.problem.objective.scaled(1 / largest)), is_stacked=True).problem
    model.solve(solver="SCS", eps=1e-6, canon_backend="SCIPY")
    return model.solver_stats.setup_time + model.solver_stats.solve_time, model.value * float(largest)


def graphs(case: Case) -> tuple[float, str]:
    problem, start = parse(case.text), time.perf_counter()
    largest = build(problem, Options(basis=case.basis, max_k=1)).patterns[0].largest
    return time.perf_counter() - start, f"largest block {largest}"


def main() -> None:
    header("", "Seconds", "Peak GB", "Result")
    for name, function in (("Text to checked bound", ours), ("Bare SCS", bare_scs), ("Graphs and cliques", graphs)):
        result = quickest(function, family("modified-rosenbrock", 200), cap=600)
        row(name, *((f"{result[0][0]:.1f}", f"{result[1]:.2f}", result[0][1]) if result else ("over 600", "", "")))


if __name__ == "__main__":
    main()
