"""Long random walks in a browser, which check after every action that the sidebar, the address and the page agree."""

import argparse
import shutil
import sys
import time
import traceback
from collections import Counter

from tests.driver import CHROMIUMS, App, launch_chromium, running_server
from tests.walk import Walk


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4], help="one walk for each")
    parser.add_argument("--actions", type=int, default=100, help="in each walk")
    parser.add_argument("--short", action="store_true", help="one walk of 5 actions")
    arguments = parser.parse_args()
    seeds, count = arguments.seeds, arguments.actions
    if arguments.short:
        seeds, count = [1], 5
    done: Counter[str] = Counter()
    failures, start = 0, time.perf_counter()
    with running_server() as server, launch_chromium(next(filter(None, map(shutil.which, CHROMIUMS)))) as browser:
        for seed in seeds:
            walk = Walk(App(browser, server.address).open(), seed)
            try:
                walk.run(count)
            except Exception:
                failures += 1
                traceback.print_exc()
            print(f"Seed {seed}: {len(walk.log)} of {count} actions", flush=True)
            done.update(entry.split()[0] for entry in walk.log)
            walk.page.context.close()
    print(", ".join(f"{name} {times}" for name, times in done.most_common()))
    print(f"{done.total()} actions in {time.perf_counter() - start:.0f} s; {failures} walks failed.")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
