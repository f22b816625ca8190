"""Where the time of each suite problem's final answer goes, by cProfile, which overstates the Python parts."""

import cProfile
import pstats

from benchmarks.common import Case, arguments, header, isolated, row
from benchmarks.suite import CAP, cases, ours

PARTS = {
    "Parsing and graphs": ("suite.py", "hierarchy_of"),
    "cvxpy's compilation": ("problem.py", "get_problem_data"),
    "SCS or Clarabel": ("native.py", "run_native"),
    "SCHUR": ("nesterov_todd.py", "answers"),
}


def shares(case: Case) -> list[float]:
    """Returns the share of the case's time that each of `PARTS` takes, and last the share of all the rest."""
    with cProfile.Profile() as profile:
        total = ours(case).final
    calls = pstats.Stats(profile).stats.items()  # type: ignore[attr-defined]
    parts = [
        sum(times[3] for (file, _, name), times in calls if file.endswith(ending) and name == function) / total
        for ending, function in PARTS.values()
    ]
    return [*parts, 1 - sum(parts)]


def main() -> None:
    options = arguments(__doc__).parse_args()
    header("Problem", *PARTS, "Presolve, points, checks and proof")
    for case in cases(options.data, options.models):
        if options.only in case.name and (result := isolated(shares, case, cap=CAP)):
            row(case.name, *(f"{share:.0%}" for share in result[0]))


if __name__ == "__main__":
    main()
