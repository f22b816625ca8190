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
    """Returns the CPU seconds until the problem is refused, and the first sentence of the reason."""
    start = time.process_time()
    try:
        outcome = build(read_text(text), options).stopped or "NOT REFUSED"
    except explorer.InputError as error:
        outcome = error.reason
    return time.process_time() - start, outcome.split(". ")[0]


def solver_refusal() -> tuple[float, str]:
    """Returns the CPU seconds until a relaxation is refused as too large for Clarabel, and the outcome."""
    start = time.process_time()
    bound = explorer.solve(family("modified-rosenbrock", 120).text, solver="Clarabel").levels[-1].bound
    return time.process_time() - start, str(bound)


def growth(text: str) -> tuple[float, int]:
    """Returns the CPU seconds to build a problem's graphs, and the nodes plus edges of its moment graph."""
    start = time.process_time()
    graph = build(parse(text), Options(basis="standard")).graphs[0]
    return time.process_time() - start, len(graph.nodes) + len(graph.edges)


def main() -> None:
    idle = isolated(growth, "x^2", cap=60)
    assert idle
    _, idle_gigabytes = idle
    header("Limit", "CPU seconds", "Extra GB", "Outcome")
    for name, case in PAST_A_LIMIT.items():
        if refused := isolated(refusal, *case, cap=60):
            (seconds, outcome), gigabytes = refused
            row(name, f"{seconds:.2f}", f"{max(0, gigabytes - idle_gigabytes):.2f}", outcome)
        else:
            row(name, "over 60", "", "")
    if refused := isolated(solver_refusal, cap=120):
        (seconds, outcome), _ = refused
        row("solver memory", f"{seconds:.2f}", "", outcome)
    print()
    header("Modified Rosenbrock, written out", "Characters", "Nodes + edges", "CPU seconds", "Extra MB")
    for n in (20, 63, 200):
        text = problem_text(parse(family("modified-rosenbrock", n).text))
        if built := isolated(growth, text, cap=120):
            (seconds, size), gigabytes = built
            megabytes = 1000 * (gigabytes - idle_gigabytes)
            row(f"n = {n}", f"{len(text):,}", f"{size:,}", f"{seconds:.3f}", f"{megabytes:.0f}")


if __name__ == "__main__":
    main()
