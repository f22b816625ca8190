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
    """Returns modified Rosenbrock as a SymPy expression, and its variables."""
    import sympy

    x = list(sympy.symbols(f"x1:{n + 1}", real=True))
    objective = parse(family("modified-rosenbrock", n).text).objective
    return sympy.Add(*(int(c) * sympy.Mul(*(x[v] for v in m)) for m, c in objective.items())), x


def ncpol2sdpa(n: int) -> tuple[float, float]:
    """Returns the seconds that ncpol2sdpa takes for the dense relaxation, and its bound."""
    from ncpol2sdpa import SdpRelaxation

    (f, x), start = _symbolic(n), time.perf_counter()
    relaxation = SdpRelaxation(x)
    relaxation.get_relaxation(2, objective=f)
    relaxation.solve(solver="sdpa")
    return time.perf_counter() - start, relaxation.primal


def sum_of_squares(n: int) -> tuple[float, float]:
    """Returns the seconds that SumOfSquares.py takes for the dense relaxation, and its bound."""
    from SumOfSquares import poly_opt_prob

    (f, x), start = _symbolic(n), time.perf_counter()
    problem = poly_opt_prob(x, f, deg=2)
    problem.solve()
    return time.perf_counter() - start, problem.value


def first_bound(n: int) -> tuple[float, float | None]:
    """Returns our seconds until the first checked bound at k = 1, and the final bound."""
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
            if finished := isolated(function, parameter, cap=CAP):
                (seconds, bound), _ = finished
                row(n, name, f"{seconds:.2f}", str(bound)[:10])
            else:
                row(n, name, f"over {CAP:.0f}", "")


if __name__ == "__main__":
    main()
