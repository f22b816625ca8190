"""Recomputes rows of the paper's tables at k = 1, beside the published values."""

from collections.abc import Iterator
from pathlib import Path

import explorer
from benchmarks.common import Case, arguments, family, header, published, row

# Name: published basis size, largest block and bound.
TABLE_4 = {
    "F1": (106, 4),
    "F2": (122, 6),
    "F4": (202, 5),
    "F7": (145, 5),
    "F10": (223, 8),
    "F13": (1098, 9),
    "F16": (330, 8),
}
TABLE_6 = {
    "G1": (235, 21, "-0.5758"),
    "G2": (328, 31, "-34.69"),
    "G4": (415, 31, "-801.7"),
    "G7": (1254, 38, "-1.295"),
    "G10": (454, 31, "-0.4895"),
    "G11": (414, 26, "0.1732"),
    "G13": (299, 21, "-3.963"),
    "G16": (744, 39, "-758.6"),
    "G17": (694, 37, "-40.89"),
}
# Name: variables, largest block, and the bounds on the ball and on the cube.
TABLES_11_12 = {
    "H1": (6, 28, "0.1362", "-0.4400"),
    "H2": (7, 36, "0.1373", "-0.1289"),
    "H4": (9, 10, "0.8704", "0.1199"),
    "H5": (10, 12, "0.5966", "-0.2813"),
}
# The table's number, the family, the domain, and for each n the published largest block and bound.
FAMILY_ROWS = [
    (8, "broyden-banded", "free", {6: (15, "0"), 7: (17, "0"), 10: (19, "0")}),
    (9, "modified-rosenbrock", "free", {10: (11, "8.45"), 20: (21, "18.35"), 50: (51, "48.05")}),
    (10, "chained-singular", "free", {10: (11, "-0.0003"), 20: (21, "-0.0013"), 50: (51, "-0.0021")}),
    (13, "rosenbrock", "ball", {10: (11, "8.35"), 20: (21, "18.25"), 50: (51, "47.95")}),
    (14, "broyden-tridiagonal", "ball", {10: (13, "5.15"), 20: (23, "15.04"), 50: (53, "44.99")}),
]


def rows(folder: Path | None) -> Iterator[tuple[int, Case, int | None, int, str]]:
    """Yields each published row: its table's number, the case, its basis size if given, largest block and bound."""
    for name, (size, block) in TABLE_4.items():
        yield from ((4, case, size, block, "0") for case in published(folder, name))
    for name, values in TABLE_6.items():
        basis = "B3" if name == "G7" else "B2"
        yield from ((6, case, *values) for case in published(folder, name, basis))
    for name, (n, block, *bounds) in TABLES_11_12.items():
        for table, domain, bound in zip((11, 12), ("ball", "cube"), bounds, strict=True):
            yield from ((table, case, None, block, bound) for case in published(folder, name, None, domain, n))
    for table, name, domain, sizes in FAMILY_ROWS:
        basis = "reduced" if table == 8 else "standard"
        for n, (block, bound) in sizes.items():
            yield table, family(name, n, domain, basis), None, block, bound


def main() -> None:
    options = arguments(__doc__).parse_args()
    header("Table", "Problem", "Basis: paper", "ours", "Block: paper", "ours", "Bound: paper", "ours")
    for table, case, size, block, bound in sorted(rows(options.data), key=lambda entry: entry[0]):
        if options.only in case.name:
            report = explorer.solve(case.text, basis=case.basis, max_k=1)
            (level,) = report.levels
            row(table, case.name, size or "", len(report.basis), block, level.blocks[0][0], bound, level.bound)


if __name__ == "__main__":
    main()
