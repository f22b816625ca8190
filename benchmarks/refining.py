"""How often refining and the hierarchy reach the dense bound, on generated problems whose bound at k = 1 is weak."""

import argparse
import time
from collections.abc import Iterator
from itertools import count, islice
from statistics import median
from typing import Any, NamedTuple

import explorer
from benchmarks.common import header, row
from benchmarks.weak_models import KINDS, model
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.reports import pattern_named
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

_TOLERANCE = 1e-5
"""A bound reaches the dense one if they differ by at most this, times the larger of 1 and the dense one's size."""


class Run(NamedTuple):
    reaches: bool
    largest: int
    growth: int
    """How much the largest block has grown since k = 1."""
    edits: int
    seconds: float


class WeakProblem(NamedTuple):
    seed: int
    text: str
    dense: float
    first_largest: int


def reaches(value: float | None, dense: float) -> bool:
    return value is not None and abs(value - dense) <= _TOLERANCE * max(1, abs(dense))


def weak_problems(kind: str, first_seed: int) -> Iterator[WeakProblem]:
    """Yields, without end, the generated problems that have a dense bound, and a weaker one or none at k = 1."""
    for seed in count(first_seed):
        # Other names make another problem, so that the timed runs find no feasible points in a cache.
        hierarchy = build(parse(model(kind, seed).replace("x", "w")), Options(max_k=1))
        first, incumbents, _ = solve_pattern(hierarchy.patterns[0], Settings())
        if incumbents.best and reaches(first.value, incumbents.best.value):
            continue
        dense = solve_pattern(pattern_named(hierarchy, "dense"), Settings(), incumbents).bound.value
        if dense is not None and not reaches(first.value, dense):
            yield WeakProblem(seed, model(kind, seed), dense, hierarchy.patterns[0].largest)


def run(problem: WeakProblem, variable: str, **keywords: Any) -> Run:
    """Solves the problem from its text, and returns the outcome, with the blocks of the last relaxation solved.

    Its variables are renamed to `variable`, so that no cache knows the problem.
    """
    start = time.process_time()
    report = explorer.solve(problem.text.replace("x", variable), time_limit=60, **keywords)
    seconds = time.process_time() - start
    last = [level for level in report.levels if level.is_needed][-1]
    is_reached = last.bound is not None and reaches(last.bound.value, problem.dense)
    return Run(is_reached, last.largest, last.largest - problem.first_largest, len(report.options.edits), seconds)


def summarize(kind: str, method: str, runs: list[Run]) -> None:
    """Prints a row: how many runs reach the dense bound, and the median and the largest of each measure."""

    def median_and_most(values: list[float], style: str = "g") -> str:
        return f"{median(values):{style}}; {max(values):{style}}"

    _, largest, growth, edits, seconds = map(list, zip(*runs, strict=True))
    reached = f"{sum(one.reaches for one in runs)} of {len(runs)}"
    row(kind, method, reached, *map(median_and_most, (largest, growth, edits)), median_and_most(seconds, ".1f"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=10, help="of each kind, with a weak bound")
    parser.add_argument("--first-seed", type=int, default=5000)
    parser.add_argument("--kind", action="append", choices=KINDS)
    parser.add_argument("--verbose", action="store_true", help="print each problem's runs")
    arguments = parser.parse_args()
    explorer.solve("x^4 + y^4 + x*y + x subject to x^2 <= 1")
    header("Constraints", "Method", "Reaches dense", "Largest block", "Growth", "Edits", "CPU seconds")
    every: dict[str, list[Run]] = {"hierarchy": [], "Refine": []}
    for kind in arguments.kind or KINDS:
        runs: dict[str, list[Run]] = {"hierarchy": [], "Refine": []}
        for problem in islice(weak_problems(kind, arguments.first_seed), arguments.problems):
            runs["hierarchy"].append(run(problem, "y"))
            runs["Refine"].append(run(problem, "z", refine=True))
            if arguments.verbose:
                print(kind, problem.seed, *(one[-1] for one in runs.values()))
        for method, found in runs.items():
            summarize(kind, method, found)
            every[method] += found
    for method, found in every.items():
        summarize("all", method, found)


if __name__ == "__main__":
    main()
