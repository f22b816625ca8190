"""In Chromium: the time of a step, of an edit, and of the pages at n = 200."""

import re
import shutil
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks.common import family, header, row
from explorer.formats.examples import FAMILIES, examples
from tests.driver import App, launch_chromium, running_server

STEPS = """async (root) => {
  const times = [], e = root.explorer;
  for (let i = 0; i < 30; i++) {
    const start = performance.now();
    e.go((e.view.step + 1) % e.scene.steps.length);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - start);
    await new Promise((done) => setTimeout(done, 400));
  }
  return times;
}"""


def report(name: str, milliseconds: list[float]) -> None:
    row(name, f"{median(milliseconds):.0f}", f"{max(milliseconds):.0f}")


def timed(app: App, action: Callable[[], object], selector: str, text: str) -> float:
    start = time.perf_counter()
    action()
    target = app.page.locator(selector).first
    while text not in (target.text_content() or ""):
        if time.perf_counter() - start > 90:
            raise TimeoutError(f"'{text}' did not appear in: {target.inner_text()[:600]}")
        app.page.wait_for_timeout(10)
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    header("Action", "Median, ms", "Slowest, ms")
    with running_server() as server, launch_chromium(shutil.which("chromium")) as browser:
        app = App(browser, server.address)
        sizes = {
            "10": examples()["opening"].text,
            "66": family("modified-rosenbrock", 10).text,
            "496": FAMILIES["broyden-tridiagonal"].text(30),
        }
        for nodes, text in (sizes | {"20,301": family("modified-rosenbrock", 200).text}).items():
            app.open(problem=text, basis="standard").step.wait_for()
            app.page.wait_for_timeout(4000)
            report(f"A step, {nodes} nodes", app.page.locator(".explorer").evaluate(STEPS))

        main_text = "[data-testid=stMain]"
        report(
            "n = 200: search a node, until it is explained",
            [timed(app, lambda: app.search("x77"), ".inspector", "Neighbours")],
        )
        app.page.keyboard.press("Escape")
        report("n = 200: open Cliques", [timed(app, lambda: app.visit("Cliques"), main_text, "Clique tree")])
        table = app.settle().page.get_by_test_id("stDataFrame")
        report(
            "n = 200: pick a clique in the table",
            [timed(app, lambda: table.click(position={"x": 180, "y": 75}), ".inspector", "Clique 2")],
        )
        report("n = 200: open Basis", [timed(app, lambda: app.visit("Basis"), main_text, "In use")])
        report("n = 200: open Compare", [timed(app, lambda: app.visit("Compare"), main_text, "Chordal, min-fill")])
        report("n = 200: open Bounds", [timed(app, lambda: app.visit("Bounds"), main_text, "Solve (about")])
        report(
            "n = 200: solve",
            [timed(app, lambda: app.press(re.compile(r"^Solve \(about")), ".tsp-table", "196.5")],
        )

        app.open(step=2)
        app.page.wait_for_timeout(3000)
        edits = [
            timed(app, partial(app.type_problem, f"x^6 + y^6 - 3*x^4*y + 2*y + {c + 1}"), ".facts", f"bound {c - 1}.33")
            for c in range(2, 12)
        ]
        report("Edit the opening example, until graph and bound are new", edits)
        rerun = "[data-test-script-state=notRunning]"
        app.open(problem="?")
        empties = [
            timed(app, partial(app.type_problem, " " * c + "?"), rerun, f"column {c + 1}:") for c in range(1, 11)
        ]
        report("The same edit to a text that is refused: a bare rerun", empties)


if __name__ == "__main__":
    main()
