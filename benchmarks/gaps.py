"""The share of generated problems, or of the given files, whose gap is closed, and the way that each one took."""

import argparse
import time
from pathlib import Path
from statistics import median

import explorer
from benchmarks.common import header, row
from benchmarks.gap_models import KINDS, model
from explorer.algebra.problem import Problem
from explorer.formats.text.parser import parse
from explorer.relaxation.local.search import explore, widen
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.closing import Closing, close_gap
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options
from explorer.sparsity.recommendation import build_within_limits


def is_wrong(closing: Closing, problem: Problem) -> bool:
    """Whether a bound passes a feasible point of a longer search, or an added constraint cuts off such a point."""
    found = explore(problem)
    for seed in (101, 102):
        found = widen(found, seed)
    if not (point := found.best):
        return False
    for bound in (closing.start.bound, *(step.bound for step in closing.report.steps), *closing.report.bounds.values()):
        if bound.status == "infeasible":
            return True
        if bound.value is not None and problem.sign * (bound.value - point.value) - (bound.error or 0) > point.error:
            return True
    return point.exact and any(g.at(point.rational) < 0 for g in closing.report.problem.inequalities)


def close_files(files: list[Path], time_limit: float) -> None:
    """Prints a row for each model, which is closed as `solve --close-gap` does it."""
    header("Model", "Variables", "Seconds", "Wrong", "Last move", "Ending")
    for path in files:
        try:
            problem = explorer.analyze(path, max_k=1).problem
        except explorer.InputError as error:
            row(path.name, "", "", "", "", error.reason)
            continue
        start = time.monotonic()
        hierarchy = build_within_limits(problem, Options(), may_switch=True)
        *_, last = close_gap(hierarchy, Settings(time_limit=time_limit))
        seconds, move = time.monotonic() - start, (last.start, *last.report.steps)[-1].change
        wrong = "yes" if is_wrong(last, problem) else "no"
        row(path.name, len(problem.variables), f"{seconds:.1f}", wrong, move, last.ending)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=15, help="of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--kind", action="append", choices=KINDS)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--verbose", action="store_true", help="print the way of each problem")
    parser.add_argument("files", nargs="*", type=Path, help="models to close in place of the generated problems")
    arguments = parser.parse_args()
    if arguments.files:
        close_files(arguments.files, arguments.time_limit)
        return
    header("Kind", "Problems", "Closed as asked", "Bound meets point", "Closed, with proof", "Wrong", "Median seconds")
    for kind in arguments.kind or KINDS:
        results, seconds = [], []
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.problems):
            text, start = model(kind, seed), time.process_time()
            *_, last = close_gap(build(parse(text)), Settings(time_limit=arguments.time_limit))
            seconds.append(time.process_time() - start)
            report = last.report
            meets = last.is_closed or report.optimum.meets_point(report.best_bound)
            results.append((last.is_closed and not report.steps, meets, last.is_closed, is_wrong(last, parse(text))))
            if arguments.verbose:
                way = "; ".join(f"{step.change} → {step.bound}" for step in report.steps)
                point = report.best_point and f"{report.best_point.value:.8g}"
                print(f"{kind} {seed}, {seconds[-1]:.1f} s, point {point}: {way}. {last.ending}", flush=True)
        row(kind, len(results), *map(sum, zip(*results, strict=True)), f"{median(seconds):.1f}")


if __name__ == "__main__":
    main()
