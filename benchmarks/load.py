"""Thirty sessions, each on graphs of its own, step and solve on loopback beside the n = 200 solve.

A step is timed until the server has answered it; a browser draws it sooner. Small solves start when the problem is
typed, so they have had the time of the steps before Bounds is opened.
"""

import argparse
import asyncio
import json
import random
import re
import time
from collections import defaultdict

import psutil

from benchmarks.common import family, header, row
from benchmarks.tabs import Tab, spread
from explorer.formats.examples import FAMILIES
from tests.driver import running_server

STEPS = 6
_BOUND = re.compile(r"k = 1</t[dh]><td>[-−]?\d")
Times = defaultdict[str, list[float]]


async def student(address: str, number: int, rounds: int, times: Times) -> None:
    """Plays one student, who in each round types a problem, steps through it and opens Bounds. Adds to `times`."""
    rng = random.Random(number)
    await asyncio.sleep(rng.uniform(0, 10))
    tab = await Tab(address, max_k=2).open()
    for round_ in range(rounds):
        # Random sextics, of 20 to 120 monomials.
        text = FAMILIES["randpoly2"].text(rng.randint(3, 7), seed=100 * number + round_)
        before, start = tab.data("canvas")["scene"], time.perf_counter()
        await tab.type_problem(text)
        await tab.until(lambda: tab.data("canvas").get("scene", before) != before and tab.data("sheet")["json"])  # noqa: B023
        times["A new problem, to its picture"].append(time.perf_counter() - start)
        count = len(json.loads(tab.data("scene")["json"])["steps"])
        for _ in range(STEPS):
            await asyncio.sleep(rng.uniform(1, 3))
            start = time.perf_counter()
            await tab.look(step=(tab.data("canvas")["view"]["step"] + 1) % count)
            times["A step"].append(time.perf_counter() - start)
        start = time.perf_counter()
        await tab.visit("bounds")
        await tab.until(lambda: _BOUND.search(tab.text) or 'tsp-progress"' not in tab.text)
        times["Opening Bounds, to the first bound"].append(time.perf_counter() - start)
        await tab.until(lambda: 'tsp-progress"' not in tab.text)
        times["Opening Bounds, to the end of its solve"].append(time.perf_counter() - start)
        await asyncio.sleep(rng.uniform(1, 3))
        await tab.visit("graphs")
        await tab.until(lambda: tab.data("canvas"))
    tab.drop()


async def run(address: str, server: psutil.Process, sessions: int, rounds: int) -> None:
    """Starts the large solve, lets all students work beside it, and prints their times and the server's load."""
    times: Times = defaultdict(list)
    large = await Tab(address, "bounds", problem=family("modified-rosenbrock", 200).text, basis="standard").open()
    await large.until(lambda: large.has_button("Solve ("))
    await large.press("Solve (")
    await large.until(lambda: 'tsp-progress"' in large.text)
    start, spent = time.perf_counter(), sum(server.cpu_times()[:2])
    students = (student(address, number, rounds, times) for number in range(sessions))
    failures = [repr(outcome) for outcome in await asyncio.gather(*students, return_exceptions=True) if outcome]
    seconds, spent = time.perf_counter() - start, sum(server.cpu_times()[:2]) - spent
    state = "still running" if 'tsp-progress"' in large.text else "over"
    header("Action", "Count", "Median, ms", "95th percentile, ms", "Slowest, ms")
    for name, measured in times.items():
        row(name, *spread(measured))
    print(
        f"\n{sessions} sessions for {seconds:.0f} s, with {spent:.1f} s of CPU in the web process. Failed: {failures}"
    )
    print(f"The server and its workers: {sum(p.memory_info().rss for p in [server, *server.children()]) / 1e9:.1f} GB")
    print(f"The n = 200 solve was {state} when they ended.", flush=True)
    if rounds > 1:
        await large.until(lambda: "<td>196.5" in large.text)
        print("It gave its bound.")
    large.drop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="6 sessions and one round, without awaiting the solve")
    sessions, rounds = 30, 3
    if parser.parse_args().short:
        sessions, rounds = 6, 1
    with running_server() as server:
        asyncio.run(run(server.address, psutil.Process(server.process.pid), sessions, rounds))


if __name__ == "__main__":
    main()
