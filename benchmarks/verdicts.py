"""Statuses on seeded random problems, with every bound tested against sampled feasible points."""

import argparse
from collections import Counter

import explorer
from benchmarks.common import header, row
from explorer.relaxation.results.bound import Bound
from tests.randomized import KINDS, random_problem, sampled_optimum

COLUMNS = ("optimal", "no_bound", "infeasible", "unresolved", "wrong")


def is_refuted(bound: Bound, sign: int, sampled: float) -> bool:
    """Whether a feasible point, at which the minimized objective is `sampled`, shows the bound to be wrong."""
    if bound.status == "infeasible":
        return True
    if bound.value is None:
        return False
    return sign * bound.value - sampled - (bound.error or 0) > 1e-14 * abs(sampled)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=300, help="of each kind, for each solver")
    count = parser.parse_args().problems
    header("First solver", "Kind", *COLUMNS)
    total: Counter[str] = Counter()
    for solver in ("Clarabel", "SCS"):
        for kind in KINDS:
            seen: Counter[str] = Counter()
            for seed in range(count):
                text, sizes = random_problem(kind, seed)
                report = explorer.solve(text, dense=True, solver=solver, time_limit=5)
                sampled = sampled_optimum(text, sizes)
                for bound in filter(None, [*(level.bound for level in report.levels), report.dense]):
                    seen[bound.status] += 1
                    if sampled is not None and is_refuted(bound, report.problem.sign, sampled):
                        seen["wrong"] += 1
                        print(f"wrong: {kind}, seed {seed}")
            row(solver, kind, *(seen[name] for name in COLUMNS))
            total += seen
    bounds = total.total() - total["wrong"]
    print(
        f"\n{total['unresolved']} of {bounds} bounds unresolved ({total['unresolved'] / bounds:.2%}), "
        f"{total['wrong']} wrong."
    )


if __name__ == "__main__":
    main()
