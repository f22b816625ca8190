"""Table 6's problems at k = 1 against CSDP and SDPA on our own SDPA export. It takes whichever are on PATH.

Theirs is the whole run of the program on the exported file. Ours starts from the text: with warm imports to the first
checked bound and to the final answer, and then as a whole process. Each time is the least of three runs.
"""

import re
import shutil
import subprocess
import tempfile
import time
from operator import itemgetter
from pathlib import Path

from benchmarks.common import RUNS, arguments, command_seconds, header, published, row
from benchmarks.suite import CAP, hierarchy_of, quickest_timing
from explorer.relaxation.sdp.sdpa import sdpa_text

PROGRAMS = {"csdp": r"Primal objective value: *(\S+)", "sdpa": r"objValPrimal *= *(\S+)"}
"""For each program, the pattern that finds the optimal value in its output."""


def theirs(program: str, text: str) -> tuple[float, float | None]:
    """Runs an outside solver on an SDPA file's text. Returns its seconds, and its bound or None if it gave none."""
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
    if value and constant:
        return seconds, float(value[1]) + float(constant[1])
    return seconds, None


def main() -> None:
    options = arguments(__doc__).parse_args()
    programs = [program for program in PROGRAMS if shutil.which(program)]
    header("Problem", "First bound, s", "Final answer, s", "Whole command, s", *(f"{p.upper()}, s" for p in programs))
    for name in ("G1", "G4", "G7", "G16"):
        if options.only not in name:
            continue
        for case in published(options.data, name, "reduced"):
            timing, text, cells = quickest_timing(case), sdpa_text(hierarchy_of(case).patterns[0]), []
            for program in programs:
                seconds, value = min((theirs(program, text) for _ in range(RUNS)), key=itemgetter(0))
                bound = timing.bound.value
                agrees = bound is not None and value is not None and abs(value - bound) <= 1e-4 * max(1, abs(value))
                if agrees:
                    cells.append(f"{seconds:.2f}")
                else:
                    cells.append("differs")
            row(name, *timing.cells, f"{command_seconds(case):.2f}", *cells)


if __name__ == "__main__":
    main()
