"""Time and memory from a problem to its blocks, along a chain, under the sparsities that use cliques of variables."""

import time
import tracemalloc

from benchmarks.common import header, row
from explorer.formats.files import read_text
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

CHAIN = "n = {}\nminimize 2 + sum(30*(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2 for i in 1:n-1)"


def main() -> None:
    header("Variables", "variables, s", "variables, MB", "both, s", "both, MB")
    for count in (300, 900, 3_000, 5_000):
        problem, cells = read_text(CHAIN.format(count)), []
        for options in (Options(sparsity="variables"), Options(sparsity="both")):
            start = time.process_time()
            build(problem, options).patterns  # noqa: B018 (the blocks are made on demand)
            seconds = time.process_time() - start
            # Tracing slows the work, so it has a run of its own.
            tracemalloc.start()
            build(problem, options).patterns  # noqa: B018
            cells += [f"{seconds:.2f}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f}"]
            tracemalloc.stop()
        row(f"{count:,}", *cells)


if __name__ == "__main__":
    main()
