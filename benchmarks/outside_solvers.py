"""Table 6's problems at k = 1 against CSDP and SDPA on our own SDPA export. It takes whichever are on PATH.

Ours is from the blocks to the checked bound, so it includes presolve, the search for a point and the checks.
Theirs is the whole run of the program on the exported file. Each time is the least of three runs.
"""

import re
import shutil
import subprocess
import tempfile
import time
from operator import itemgetter
from pathlib import Path
from statistics import geometric_mean

from benchmarks.common import RUNS, Case, arguments, header, published, quickest, row
from benchmarks.suite import CAP, hierarchy_of
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.sdpa import sdpa_text
from explorer.relaxation.studies.all_bounds import solve_hierarchy

PROGRAMS = {"csdp": r"Primal objective value: *(\S+)", "sdpa": r"objValPrimal *= *(\S+)"}


def ours(case: Case) -> tuple[float, float | None]:
    hierarchy = hierarchy_of(case)
    start = time.perf_counter()
    bound = next(solve_hierarchy(hierarchy, Settings(time_limit=CAP))).best_bound
    return time.perf_counter() - start, bound.value if bound else None


def theirs(program: str, text: str) -> tuple[float, float | None]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.dat-s")
        file.write_text(text)
        start = time.perf_counter()
        try:
            done = subprocess.run(
                [program, file, Path(folder, "out")], capture_output=True, text=True, timeout=CAP, check=False
            )
        except subprocess.TimeoutExpired:
            return CAP, None
        seconds = time.perf_counter() - start
    value, constant = re.search(PROGRAMS[program], done.stdout), re.search(r"constant = (\S+)", text)
    return seconds, float(value[1]) + float(constant[1]) if value and constant else None


def main() -> None:
    options = arguments(__doc__).parse_args()
    programs = [program for program in PROGRAMS if shutil.which(program)]
    header("Problem", "Ours, s", *(f"{program.upper()}, s" for program in programs), "Times faster")
    ratios = []
    for name in ("G1", "G4", "G7", "G16"):
        for case in published(options.data, name, "reduced") if options.only in name else ():
            result = quickest(ours, case, cap=CAP)
            seconds, bound = result[0] if result else (CAP, None)
            text = sdpa_text(hierarchy_of(case).patterns[0])
            runs = [min((theirs(program, text) for _ in range(RUNS)), key=itemgetter(0)) for program in programs]
            agrees = [
                None not in (bound, v) and abs((v or 0) - (bound or 0)) <= 1e-4 * max(1, abs(v or 0)) for _, v in runs
            ]
            times = [taken for (taken, _), is_right in zip(runs, agrees, strict=True) if is_right]
            ratios += [min(times) / seconds] if times else []
            cells = (
                f"{taken:.2f}" if is_right else "differs" for (taken, _), is_right in zip(runs, agrees, strict=True)
            )
            row(name, f"{seconds:.2f}", *cells, f"{ratios[-1]:.2f}" if times else "")
    if ratios:
        print(f"\nGeometric mean {geometric_mean(ratios):.2f}, least {min(ratios):.2f}.")


if __name__ == "__main__":
    main()
