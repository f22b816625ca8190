"""How soon each limit refuses, and how the cost of the graphs grows below the limits."""

import time

import explorer
from benchmarks.common import family, header, isolated, row
from explorer.algebra.printing import problem_text
from explorer.formats.examples import FAMILIES
from explorer.formats.files import read_text
from explorer.formats.text.parser import parse
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

PAST_A_LIMIT = {
    "text size": ("x + " * 1_000_000 + "x", Options()),
    "symbols": ("(x)+" * 900_000 + "x", Options()),
    "nesting": ("(" * 5000 + "x" + ")" * 5000, Options()),
    "degree": ("(x + y + z + 1)^100000", Options()),
    "size of a number": ("9^9^9^9*x^2", Options()),
    "terms": ("sum(x[i] for i in 1:30)^12", Options()),
    "terms, by a product": ("sum(x[i] for i in 1:700) * sum(y[i] for i in 1:700)", Options()),
    "terms, by a sum": ("sum(x[i]*x[j] for i in 1:700 for j in 1:i)", Options()),
    "operations": ("(x + y + z + 1)^75", Options()),
    "operations, with fractions": ("(x/3 + y/7 + z/11 + 1)^75", Options()),
    "operations, in a script": ("@polyvar x\nf = x\nfor i = 1:2000, j = 1:2000\nf += i*x\nend\ntssos(f, x)", Options()),
    "constraints": ("min x s.t. x >= i for i in 1:20000", Options()),
    "a mistake at the end of a megabyte": ("2*x[1]^2*y + " * 75_000 + "1/x", Options()),
    "the same, one term a line": ("2*x[1]^2*y +\n" * 75_000 + "1/x", Options()),
    "standard basis": ("sum(x[i]^20 for i in 1:60)", Options(basis="standard")),
    "Newton basis": ("sum(x[i]^20 for i in 1:60)", Options()),
    "Newton basis, just past": ("sum(x[i]^4 for i in 1:460)", Options()),
    "edges of G₀": ("sum(x[i]^16 for i in 1:10)", Options()),
    "edges, maximal extension": (family("broyden-tridiagonal", 100, "ball").text, Options(extension="maximal")),
    "edges, by chords": (FAMILIES["broyden-banded"].text(30), Options(basis="standard")),
}


def refusal(text: str, options: Options) -> tuple[float, str]:
    start = time.process_time()
    try:
        outcome = build(read_text(text), options).stopped or "NOT REFUSED"
    except explorer.InputError as error:
        outcome = error.reason
    return time.process_time() - start, outcome.split(". ")[0]


def solver_refusal() -> tuple[float, str]:
    start = time.process_time()
    bound = explorer.solve(family("modified-rosenbrock", 120).text, solver="Clarabel").levels[-1].bound
    return time.process_time() - start, str(bound)


def growth(text: str) -> tuple[float, int]:
    start = time.process_time()
    graph = build(parse(text), Options(basis="standard")).graphs[0]
    return time.process_time() - start, len(graph.nodes) + len(graph.edges)


def main() -> None:
    idle = isolated(growth, "x^2", cap=60)
    assert idle
    header("Limit", "CPU seconds", "Extra GB", "Outcome")
    for name, case in PAST_A_LIMIT.items():
        result = isolated(refusal, *case, cap=60)
        row(
            name,
            *(
                (f"{result[0][0]:.2f}", f"{max(0, result[1] - idle[1]):.2f}", result[0][1])
                if result
                else ("over 60", "", "")
            ),
        )
    if result := isolated(solver_refusal, cap=120):
        row("solver memory", f"{result[0][0]:.2f}", "", result[0][1])
    print()
    header("Modified Rosenbrock, written out", "Characters", "Nodes + edges", "CPU seconds", "Extra MB")
    for n in (20, 63, 200):
        text = problem_text(parse(family("modified-rosenbrock", n).text))
        if result := isolated(growth, text, cap=120):
            row(
                f"n = {n}",
                f"{len(text):,}",
                f"{result[0][1]:,}",
                f"{result[0][0]:.3f}",
                f"{1000 * (result[1] - idle[1]):.0f}",
            )


if __name__ == "__main__":
    main()
