"""In Chromium: the time of a step, of an edit, and of each kind of click at n = 200."""

import re
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.common import arguments, family, header, published, row
from explorer.formats.examples import FAMILIES, examples
from tests.driver import App, launch_chromium, running_server

STEPS = """async (root, count) => {
  const times = [], e = root.explorer;
  for (let i = 0; i < count; i++) {
    const start = performance.now();
    e.go((e.view.step + 1) % e.scene.steps.length);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - start);
    await new Promise((done) => setTimeout(done, 400));
  }
  return times;
}"""
# Timed in the page, from the key press, so that the time of driving the browser is left out.
EDIT = """(root, bound) => {
  const before = root.dataset.scene;
  window.edited = new Promise((done) => document.addEventListener("keydown", function pressed(event) {
    if (event.key !== "Enter") return;
    document.removeEventListener("keydown", pressed, true);
    const start = performance.now(), times = [];
    (function look() {
      const isDrawn = root.dataset.scene !== before && !root.matches("[inert], [data-waiting]");
      if (isDrawn && !times.length) times.push(performance.now() - start);
      const isSolved = isDrawn && root.querySelector(".facts").textContent.includes(bound);
      if (isSolved) done([times[0], performance.now() - start]);
      else requestAnimationFrame(look);
    })();
  }, true));
}"""
DRAWN = ".explorer:not([inert]):not([data-waiting])"
MAIN = "[data-testid=stMain]"


def report(name: str, milliseconds: list[float]) -> None:
    """Prints a row with the median and the slowest of these times."""
    row(name, f"{median(milliseconds):.0f}", f"{max(milliseconds):.0f}")


def timed(app: App, name: str, action: Callable[[], object], selector: str, text: str = "") -> None:
    """Does the action, and prints how long it takes until an element that matches `selector` holds the text."""
    target, start = app.page.locator(selector, has_text=text), time.perf_counter()
    action()
    while not target.count():
        if time.perf_counter() - start > 180:
            raise TimeoutError(f"{name}: '{text}' did not appear in: {app.main.inner_text()[:600]}")
        app.page.wait_for_timeout(10)
    report(name, [1000 * (time.perf_counter() - start)])
    app.settle()


def steps(app: App, count: int, data: Path | None) -> None:
    """Times `count` steps of the canvas on graphs of growing size, and the first picture of the paper's G16."""
    thousand = FAMILIES["broyden-tridiagonal"].text(43)
    for name, text, level in (
        ("10 nodes", examples()["opening"].text, ""),
        ("66 nodes", family("modified-rosenbrock", 10).text, ""),
        ("990 nodes, as monomials", thousand, "monomials"),
        ("990 nodes, on the map", thousand, "map"),
        ("20,301 nodes", family("modified-rosenbrock", 200).text, ""),
    ):
        app.open(problem=text, basis="standard", level=level).page.locator(DRAWN).wait_for()
        app.page.wait_for_timeout(100 * count)
        report(f"A step, {name}", app.page.locator(".explorer").evaluate(STEPS, count))
    for case in published(data, "G16"):
        app.open(basis="reduced")
        timed(app, "G16, to its first picture", partial(app.type_problem, case.text), DRAWN, "810 monomials")


def edits(app: App, count: int, _: Path | None) -> None:
    """Times changes to the opening example's constant, until the new graph and until the new bound."""
    app.open(step=2)
    times = []
    for constant in range(2, count // 3 + 3):
        app.page.wait_for_timeout(2000)
        app.page.locator(".explorer").evaluate(EDIT, f"bound {constant - 1}.33")
        app.type_problem(f"x^6 + y^6 - 3*x^4*y + 2*y + {constant + 1}")
        times.append(app.page.evaluate("edited"))
    # The first one waits for the workers to start.
    report("Edit the opening example, to the new graph", [graph for graph, _ in times[1:]])
    report("The same, to the bound", [bound for _, bound in times[1:]])


def clicks(app: App, count: int, _: Path | None) -> None:
    """Times each kind of click once, through all pages, on modified Rosenbrock with n = 200."""

    def click(name: str, action: Callable[[], object], selector: str, text: str = "") -> None:
        timed(app, f"n = 200: {name}", action, selector, text)

    def on(role: str, name: str) -> Callable[[], object]:
        """Returns the action of clicking the first element with this role whose name starts like this."""
        return app.page.get_by_role(role, name=re.compile(f"^{name}")).first.click

    # The opening example's bound shows that the workers have started.
    app.open(basis="standard", step=2).shows("bound -0.66")
    click("type it", partial(app.type_problem, family("modified-rosenbrock", 200).text), DRAWN, "20,301 monomials")
    click("a step", on("button", "G₁"), ".facts", "largest clique")
    click("search a node", lambda: app.search("x77"), ".inspector", "Neighbours")
    app.page.keyboard.press("Escape")
    click("In full", on("button", "In full"), ".st-key-whole_problem .katex")
    click("its expansion", app.page.get_by_text("Expanded").click, ".st-key-whole_problem", "f =")
    app.page.keyboard.press("Escape")
    click("Export", on("button", "Export"), "[data-testid=stDownloadButton]")
    app.page.keyboard.press("Escape")
    click("open Cliques", on("link", "Cliques"), MAIN, "Clique tree")
    click("pick a clique", lambda: app.click_clique(2), MAIN, "The block of clique 2")
    click("open Basis", on("link", "Basis"), MAIN, "In use")
    click("open Compare", on("link", "Compare"), ".tsp-table", "Chordal, min-fill")
    click("its cost estimates", on("tab", "Cost estimates"), MAIN, "Dense moments")
    click("open Bounds", on("link", "Bounds"), MAIN, "Solve (about")
    click("its Solver tab", on("tab", "Solver"), MAIN, "Time limit")
    click("Solve, to its progress bar", on("button", r"Solve \(about"), ".tsp-progress")
    if count > 3:
        click("the solve itself", lambda: None, ".tsp-table", "196.5")
    click("back to Graphs", on("link", "Graphs"), DRAWN, "20,301 monomials")
    for label, option in (("Basis", "newton"), ("Basis", "reduced"), ("Max k", "1"), ("Extension", "maximal")):
        before = app.page.locator(".explorer").get_attribute("data-scene")
        app.page.get_by_role("combobox", name=label).click()
        click(f"{label}: {option}", on("option", option), f'{DRAWN}:not([data-scene="{before}"])')


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--short", action="store_true", help="few repeats, without awaiting the n = 200 solve")
    given = parser.parse_args()
    repeats = 3 if given.short else 30
    header("Action", "Median, ms", "Slowest, ms")
    with running_server() as server, launch_chromium(shutil.which("chromium")) as browser:
        app = App(browser, server.address)
        for part in (edits, clicks, steps):
            if given.only in part.__name__:
                part(app, repeats, given.data)


if __name__ == "__main__":
    main()
