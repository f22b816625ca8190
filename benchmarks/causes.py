"""CPU seconds until the ranking of causes is complete, after the problem was read. The code was tuned on these."""

import argparse
import time
from pathlib import Path

from benchmarks.common import header, row
from explorer.algebra.problem import Problem
from explorer.formats.examples import FAMILIES
from explorer.formats.files import read_bytes, read_text
from explorer.sparsity.options import SPARSITIES, Options
from explorer.sparsity.ranking import rank


def one_dense_constraint() -> str:
    """Returns the text of a problem with 149 small constraints on 30 variables, and one on ten of them."""
    small = [f"x{i % 30 + 1}*x{7 * i % 30 + 1} + x{i * i % 29 + 1}^3 <= {i}" for i in range(149)]
    dense = "sum(x[2*i] for i in 1:10)^4 <= 2"
    return "\n".join(["minimize sum(x[i]^4 + x[i]*x[i+1] for i in 1:29)", "subject to", *small, dense])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="further problem files")
    problems: dict[str, Problem] = {
        "150 constraints, one dense": read_text(one_dense_constraint()),
        "Rosenbrock on the ball, n = 100": read_text(FAMILIES["rosenbrock"].text(100, "ball")),
    }
    problems |= {path.stem: read_bytes(path.read_bytes(), path.name) for path in parser.parse_args().models}
    header("Problem, at d = 2 and k = 1", "Sparsity", "Largest block", "Without the first cause", "Untried", "Seconds")
    for name, problem in problems.items():
        for sparsity in SPARSITIES:
            start = time.process_time()
            *_, ranking = rank(problem, Options(order=max(2, problem.lowest_order), max_k=1, sparsity=sparsity))
            seconds = time.process_time() - start
            first = next(filter(None, [*ranking.causes, ranking.together]), None)
            largest: int | str = "past a limit"
            if ranking.sizes:
                largest = ranking.sizes.largest
            without_first: int | str = "none"
            if first:
                without_first = first.sizes.largest
            row(name, sparsity, largest, without_first, ranking.untried, f"{seconds:.2f}")


if __name__ == "__main__":
    main()
