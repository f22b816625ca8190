"""Modified Rosenbrock against two other Python packages, which solve the dense relaxation.

Needs `pip install ncpol2sdpa SumOfSquares` and the `sdpa` program.
"""

import time
from typing import Any

from benchmarks.common import family, header, isolated, row
from benchmarks.suite import ours
from explorer.formats.text.parser import parse

CAP = 100.0


def _symbolic(n: int) -> tuple[Any, list[Any]]:
    import sympy

    x = list(sympy.symbols(f"x1:{n + 1}", real=True))
    objective = parse(family("modified-rosenbrock", n).text).objective
    return sympy.Add(*(int(c) * sympy.Mul(*(x[v] for v in m)) for m, c in objective.items())), x


def ncpol2sdpa(n: int) -> tuple[float, float]:
    from ncpol2sdpa import SdpRelaxation

    (f, x), start = _symbolic(n), time.perf_counter()
    relaxation = SdpRelaxation(x)
    relaxation.get_relaxation(2, objective=f)
    relaxation.solve(solver="sdpa")
    return time.perf_counter() - start, relaxation.primal


def sum_of_squares(n: int) -> tuple[float, float]:
    from SumOfSquares import poly_opt_prob

    (f, x), start = _symbolic(n), time.perf_counter()
    problem = poly_opt_prob(x, f, deg=2)
    problem.solve()
    return time.perf_counter() - start, problem.value


def first_bound(n: int) -> tuple[float, float | None]:
    timing = ours(family("modified-rosenbrock", n))
    return timing.first or timing.final, timing.bound.value


def main() -> None:
    header("n", "Tool", "Seconds", "Bound")
    for n in (10, 14):
        tools = (
            ("ours, k = 1, to the first bound", first_bound, n),
            ("ncpol2sdpa, dense", ncpol2sdpa, n),
            ("SumOfSquares.py, dense", sum_of_squares, n),
        )
        for name, function, parameter in tools:
            result = isolated(function, parameter, cap=CAP)
            row(n, name, *((f"{result[0][0]:.2f}", str(result[0][1])[:10]) if result else (f"over {CAP:.0f}", "")))


if __name__ == "__main__":
    main()
