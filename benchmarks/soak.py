"""Ten minutes of solving on loopback while workers are killed and connections dropped.

Every problem has a bound of its own, known in advance, so a result that is lost or mixed up shows.
"""

import argparse
import asyncio
import contextlib
import itertools
import random
import re
import sys
import time
from collections import Counter

import psutil

from benchmarks.common import family, header, row
from benchmarks.tabs import Tab
from tests.driver import running_server

SMALL, SMALL_BOUND = "x^6 + y^6 - 3*x^4*y + 2*y", -1.527816
LARGE, LARGE_BOUND = family("modified-rosenbrock", 100).text, 97.55224
_shifts = itertools.count(1)


def shows(tab: Tab, bound: float) -> bool:
    """Whether a table on the page has this bound. The problems' bounds are 0.25 apart, so 0.06 tells them apart."""
    return any(abs(float(cell) - bound) < 0.06 for cell in re.findall(r"<td>(-?\d+\.\d+)", tab.text))


async def student(address: str, number: int, deadline: float, counts: Counter[str]) -> None:
    """Plays one student, who solves problems until the deadline and sometimes reloads. Adds to `counts`.

    Student 0 starts long solves by their button, and reloads during each.
    """
    rng, is_long = random.Random(number), number == 0
    if is_long:
        text, unshifted_bound, link = LARGE, LARGE_BOUND, {"basis": "standard"}
    else:
        text, unshifted_bound, link = SMALL, SMALL_BOUND, {}
    tab = await Tab(address, "bounds", **link).open()
    while time.monotonic() < deadline:
        shift = next(_shifts) / 4
        bound = unshifted_bound + shift
        await tab.type_problem(f"{text} + {shift}")
        await tab.until(lambda: tab.link.get("problem") == [f"{text} + {shift}"])  # noqa: B023
        if is_long:
            await tab.until(lambda: tab.has_button("Solve (") or "Solving" in tab.text)
            if tab.has_button("Solve ("):
                await tab.press("Solve (")
                await tab.until(lambda: not tab.has_button("Solve ("))
        if is_long or rng.random() < 0.3:
            tab.drop()
            counts["connections dropped"] += 1
            await asyncio.sleep(rng.uniform(0, 3))
            await tab.open()
        try:
            await tab.until(lambda: shows(tab, bound))  # noqa: B023
            counts["results"] += 1
        except TimeoutError:
            counts["results lost"] += 1
            print(f"Session {number} waited for {bound}, and shows: {tab.text[-600:]}", file=sys.stderr)
        await asyncio.sleep(rng.uniform(0.5, 2))
    tab.drop()


async def kill_workers(server: psutil.Process, counts: Counter[str]) -> None:
    rng = random.Random(0)
    while True:
        await asyncio.sleep(15)
        with contextlib.suppress(psutil.Error):
            rng.choice(server.children()).kill()
            counts["workers killed"] += 1


async def run(address: str, server: psutil.Process, sessions: int, seconds: int) -> bool:
    """Lets the students work while workers are killed, prints the counts, and returns whether no result was lost."""
    counts = Counter(dict.fromkeys(["results", "results lost", "workers killed", "connections dropped"], 0))
    start = time.monotonic()
    killer = asyncio.create_task(kill_workers(server, counts))
    students = asyncio.gather(*(student(address, number, start + seconds, counts) for number in range(sessions)))
    header("Seconds", "Web process, MB", *(name.capitalize() for name in counts))
    while not students.done():
        await asyncio.wait([students], timeout=seconds / 10)
        row(f"{time.monotonic() - start:.0f}", f"{server.memory_info().rss / 1e6:.0f}", *counts.values())
    killer.cancel()
    await students
    return not counts["results lost"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="4 sessions for 40 s")
    parser.add_argument("--minutes", type=int, default=10)
    given = parser.parse_args()
    sessions, seconds = 10, 60 * given.minutes
    if given.short:
        sessions, seconds = 4, 40
    with running_server() as server:
        is_whole = asyncio.run(run(server.address, psutil.Process(server.process.pid), sessions, seconds))
    sys.exit(not is_whole)


if __name__ == "__main__":
    main()
