"""In Chromium, on a server that has just started: the seconds until a real problem's first picture."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.browser import DRAWN
from benchmarks.common import arguments, header, published, row
from explorer.formats.examples import examples
from tests.driver import App, launch_chromium, running_server

GRID = "pglib_opf_case118_ieee.json"
_PATIENCE_MILLISECONDS = 180_000
# A locator would look only twice a second.
_IS_DRAWN = """([selector, facts]) => [...document.querySelectorAll(".st-key-canvas *")].some(
  (host) => host.shadowRoot?.querySelector(selector)?.textContent.includes(facts))"""
_PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


@contextmanager
def busy_programs(count: int) -> Iterator[None]:
    """Keeps this many other processes busy for as long as the context lasts."""
    with ExitStack() as ending:
        for _ in range(count):
            process = ending.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            ending.callback(process.kill)
        yield


@contextmanager
def fresh_app(*files: str, **parameters: object) -> Iterator[App]:
    """Starts a server and a browser, and gives the app once the opening example's bound shows that its workers run."""
    with running_server(*files) as server, launch_chromium(shutil.which("chromium")) as browser:
        app = App(browser, server.address)
        opening = examples()["opening"].text
        app.open(problem=opening, step=2).shows("bound -0.66")
        yield app.open(problem=opening, **parameters)


def timed(app: App, name: str, action: Callable[[], object], facts: str) -> None:
    """Does the action, and prints the seconds until a picture with these `facts` in its text is painted."""
    start = time.perf_counter()
    action()
    app.page.wait_for_function(_IS_DRAWN, arg=[DRAWN, facts], polling=25, timeout=_PATIENCE_MILLISECONDS)
    app.page.evaluate(_PAINTED)
    row(name, f"{time.perf_counter() - start:.1f}")


def typed(text: str, busy: int) -> None:
    """Times the first picture of a typed problem, while `busy` other processes compete for the cores."""
    with fresh_app(basis="reduced") as app, busy_programs(busy):
        timed(app, f"G4, typed, beside {busy} busy processes", lambda: app.type_problem(text), "447 monomials")


def linked(file: Path) -> None:
    """Times the grid's first picture from a link. The grid is too long for one, so the server starts on its file."""
    with fresh_app(str(file.resolve())) as app:
        link = f"{app.address}/?sparsity=both"
        timed(app, "The 118-bus grid, from a link", lambda: app.page.goto(link), "344 variables")


def uploaded(file: Path) -> None:
    """Times the grid's first picture after its file is uploaded."""
    with fresh_app() as app:
        app.press("Open a file")
        picker = app.settle().page.locator("input[type=file]")
        timed(app, "The 118-bus grid, uploaded", lambda: picker.set_input_files(file), "344 variables")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--busy", type=int, default=12, help="how many other processes compete for the cores")
    options = parser.parse_args()
    header("First picture", "Seconds")
    if options.models:
        for file in options.models.rglob(GRID):
            uploaded(file)
            linked(file)
    for case in published(options.data, "G4"):
        for busy in (0, options.busy):
            typed(case.text, busy)


if __name__ == "__main__":
    main()
