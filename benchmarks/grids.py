"""PGLib's power grids under the recommended options: the whole command, beside bare Clarabel on the same blocks.

The solver's settings were chosen on the grids of 30, 57 and 118 buses, and the one of 300 was at hand. Each figure is
from one run. CPU seconds and memory of the command include the child process of the local solver.
"""

import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import GIGABYTES_PER_RSS_UNIT, arguments, header, isolated, row
from explorer.algebra.problem import Problem
from explorer.algebra.rational import normalized
from explorer.formats.files import read_bytes
from explorer.relaxation.results.digits import safe_digits
from explorer.relaxation.sdp.models import SosModel
from explorer.relaxation.sdp.program import assemble
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options
from explorer.sparsity.recommendation import recommend

BUSES = (14, 30, 57, 118, 300)
CAP = 600


class Run(NamedTuple):
    report: dict[str, Any]
    seconds: float
    cpu_seconds: float
    gigabytes: float


def whole_command(file: Path, flags: str) -> Run:
    """Times the `tsp-explorer solve` process. As in an installation, Python keeps its bytecode."""
    command = [str(Path(sys.executable).with_name("tsp-explorer")), "solve", str(file), "--json", *flags.split()]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        assert process.stdout
        report = json.load(process.stdout)
        *_, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    return Run(report, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * GIGABYTES_PER_RSS_UNIT)


def bare_clarabel(problem: Problem, options: Options) -> tuple[float, float]:
    """Returns the seconds inside Clarabel, and its unchecked value.

    It gets the SOS form, with each polynomial divided by its largest coefficient, and its default settings but for a
    static regularization of 10⁻⁷.
    """
    inequalities, equalities = (tuple(map(normalized, part)) for part in (problem.inequalities, problem.equalities))
    pattern = build(replace(problem, inequalities=inequalities, equalities=equalities), options).patterns[0]
    largest = max(map(abs, problem.objective.values()))
    model = SosModel(assemble(pattern, normalized(problem.objective))).problem
    model.solve(solver="CLARABEL", static_regularization_constant=1e-7, canon_backend="SCIPY")
    return model.solver_stats.solve_time, model.value * float(largest)


def main() -> None:
    parser = arguments(__doc__)
    given = parser.parse_args()
    if given.models is None:
        parser.error("it needs --models")
    header(
        *("Buses", "Largest block", "Proved bound", "Best point", "Gap"),
        *("Whole command, s", "CPU s", "Peak GB", "Bare Clarabel, s", "Its value"),
    )
    for buses in BUSES:
        if given.only not in ("", str(buses)):
            continue
        file = next(given.models.rglob(f"pglib_opf_case{buses}_ieee.json"))
        problem = read_bytes(file.read_bytes(), file.name)
        offer = recommend(problem, Options())
        assert offer
        run = whole_command(file, offer.flags)
        proved, point = Fraction(run.report["proved"]), run.report["best_point"]["value"]
        bare = [f"over {CAP}", ""]
        if finished := isolated(bare_clarabel, problem, offer.options, cap=CAP):
            (seconds, value), _ = finished
            bare = [f"{seconds:.1f}", f"{value:.2f}"]
        lower, upper = safe_digits(proved, 1, digits=9), safe_digits(Fraction(point), -1, digits=9)
        row(
            *(buses, offer.largest, lower, upper, f"{1 - proved / point:.0e}"),
            *(f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}", f"{run.gigabytes:.2f}", *bare),
        )


if __name__ == "__main__":
    main()
