"""The first search for points: our Newton method against Uno without constraints, and Uno against SciPy with them.

Seconds are processor time, with that of the solver's child process and its start. The search was tuned on the
generated models with seeds below 100.
"""

import argparse
import time
from unittest.mock import patch

import psutil

from benchmarks.common import header, row
from benchmarks.gap_models import KINDS, model
from explorer.algebra.problem import Problem
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.local import isolation, solver
from explorer.relaxation.local.search import Incumbents, widen
from explorer.relaxation.local.space import search_space


def search(problem: Problem) -> tuple[float, float]:
    """Returns the best value found for the minimized objective, or infinity without a point, and the CPU seconds."""
    isolation.end_children()
    start = time.process_time()
    best = widen(Incumbents(problem), seed=0).best
    seconds = time.process_time() - start + sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children())
    if best is None:
        return float("inf"), seconds
    return float(best.ceiling), seconds


def search_with_uno_alone(problem: Problem) -> tuple[float, float]:
    with patch.object(solver.LocalSolver, "uses_newton", False):
        return search(problem)


def search_with_scipy(problem: Problem) -> tuple[float, float]:
    with patch.object(isolation, "ADAPTER", "explorer.relaxation.local.fallback"):
        return search(problem)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=800)
    seed = parser.parse_args().seed
    header("Without constraints", "Newton: value", "Seconds", "Uno: value", "Seconds")
    for name, example in examples().items():
        problem = parse(example.text)
        if (space := search_space(problem)) and space.solver.uses_newton:
            (own, own_seconds), (uno, uno_seconds) = search(problem), search_with_uno_alone(problem)
            row(name, f"{own:.7g}", f"{own_seconds:.2f}", f"{uno:.7g}", f"{uno_seconds:.2f}")
    print()
    header("With constraints", "Uno: value", "Seconds", "SciPy: value", "Seconds")
    for kind in KINDS:
        search_space(problem := parse(model(kind, seed)))
        (uno, uno_seconds), (scipy, scipy_seconds) = search(problem), search_with_scipy(problem)
        row(kind, f"{uno:.7g}", f"{uno_seconds:.2f}", f"{scipy:.7g}", f"{scipy_seconds:.2f}")


if __name__ == "__main__":
    main()
