"""Modified Rosenbrock at n = 200: the whole command against the time inside SCS alone."""

import argparse

from benchmarks.common import RUNS, Case, command_seconds, family, header, isolated, row
from benchmarks.suite import CAP, Timing, hierarchy_of, ours
from explorer.relaxation.sdp.models import MomentModel
from explorer.relaxation.sdp.program import assemble


def bare_scs(case: Case) -> tuple[float, float]:
    """Returns the seconds inside SCS alone, and its unchecked value.

    It solves the moment form to 1e-6, with the objective divided by its largest coefficient.
    """
    pattern = hierarchy_of(case).patterns[0]
    largest = max(map(abs, pattern.problem.objective.values()))
    model = MomentModel(assemble(pattern, pattern.problem.objective.scaled(1 / largest)), is_stacked=True).problem
    model.solve(solver="SCS", eps=1e-6, canon_backend="SCIPY")
    return model.solver_stats.setup_time + model.solver_stats.solve_time, model.value * float(largest)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=RUNS, help="each time is the least of this many")
    runs, case = parser.parse_args().runs, family("modified-rosenbrock", 200)
    timings: list[tuple[Timing, float]] = []
    bare: list[tuple[tuple[float, float], float]] = []
    whole = []
    # By turns, so that a slow spell of the machine does not fall on one side.
    for _ in range(runs):
        timings += filter(None, [isolated(ours, case, cap=CAP)])
        bare += filter(None, [isolated(bare_scs, case, cap=CAP)])
        whole.append(command_seconds(case, runs=1))
    (timing, peak), ((seconds, value), _) = min(timings, key=lambda result: result[0].final), min(bare)
    header("Bound", "Peak GB", "First bound, s", "Final answer, s", "Whole command, s", "Bare SCS, s", "Ratio")
    row(
        timing.bound, f"{peak:.2f}", *timing.cells, f"{min(whole):.2f}", f"{seconds:.2f}", f"{min(whole) / seconds:.2f}"
    )
    print(f"\nBare SCS gave {value:.7g}, unchecked. The ratio is the whole command's time over its time.")


if __name__ == "__main__":
    main()
