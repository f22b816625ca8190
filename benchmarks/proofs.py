"""Problems with a planted minimum: how many are answered wrongly, left unresolved, or proved without being asked."""

import argparse
import time
from collections import Counter

from benchmarks.common import header, row
from tests.planted import KINDS, outcome, planted

COLUMNS = ("proved", "numerical", "unresolved", "wrong")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first problem")
    options = parser.parse_args()
    seen: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS}
    seconds: dict[str, list[float]] = {kind: [] for kind in KINDS}
    for number in range(options.first, options.first + options.problems):
        kind, start = KINDS[number % len(KINDS)], time.process_time()
        result = outcome(planted(number))
        seen[kind][result] += 1
        seconds[kind].append(time.process_time() - start)
        if result != "proved":
            print(f"{result}: problem {number}, {planted(number).text}", flush=True)
    header("Kind", *COLUMNS, "Mean CPU, s", "Longest, s")
    for kind, times in seconds.items():
        if times:
            row(kind, *(seen[kind][name] for name in COLUMNS), f"{sum(times) / len(times):.2f}", f"{max(times):.1f}")
    row("all", *(sum(counts[name] for counts in seen.values()) for name in COLUMNS), "", "")


if __name__ == "__main__":
    main()
