"""Planted problems with awkward optima: how many printed reports hold a false number or inequality."""

import argparse
from collections import Counter

from benchmarks.common import header, row
from tests.printed import KINDS, planted_truth, printed_faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=700)
    parser.add_argument("--first", type=int, default=0, help="the number of the first problem")
    options = parser.parse_args()
    tried, untrue = Counter[str](), Counter[str]()
    for number in range(options.first, options.first + options.problems):
        kind, faults = KINDS[number % len(KINDS)], printed_faults(number)
        tried[kind] += 1
        if faults:
            untrue[kind] += 1
            print(f"problem {number}, {planted_truth(number).text}: {'; '.join(faults)}", flush=True)
    header("Kind", "Problems", "With a false statement")
    for kind, count in tried.items():
        row(kind, count, untrue[kind])
    row("all", tried.total(), untrue.total())


if __name__ == "__main__":
    main()
