"""Starts the app and drives it in Chromium, for the browser tests and the benchmarks."""

import itertools
import os
import re
import subprocess
import sys
import threading
from collections import deque
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs, urlencode, urlparse

from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)
COMMAND = os.environ.get("TSP_EXPLORER", str(Path(sys.executable).with_name("tsp-explorer")))
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The first has no windows to set up, and so opens a page with a quarter less work."""
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_WATCH = Path(__file__).parent / "javascript" / "watch.js"
_POLL_MS = 25
_waits = itertools.count(1)


@contextmanager
def running_server(*arguments, port=0):
    command = [COMMAND, *arguments, "--port", str(port), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path.home()) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            # A full pipe would stop the server.
            threading.Thread(target=lambda: deque(process.stdout, maxlen=0), daemon=True).start()
            yield SimpleNamespace(process=process, address=address)
        finally:
            process.terminate()


@contextmanager
def launch_chromium(executable, *flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=[*QUIET, *flags])
        yield browser
        browser.close()


class App:
    def __init__(self, browser, address, width=1366, height=768, **options):
        self.address, self.faults = address, []
        self.page = page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
        page.set_default_timeout(60_000)
        page.add_init_script(path=_WATCH)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("request", lambda request: self._is_ours(request.url) or self.faults.append(request.url))
        self.main = page.get_by_test_id("stMain")
        self.inspector, self.facts = page.locator(".inspector"), page.locator(".facts")
        self.step = page.locator(".stepper [aria-current]")
        # Until a run ends, Streamlit keeps a widget that was replaced, hidden.
        self.box = page.get_by_role("textbox", name="Problem", exact=True)

    def _is_ours(self, url):
        return url.removeprefix("blob:").startswith((self.address, "data:", "file:"))

    def open(self, path="", **parameters):
        self.page.goto(self.link(path, **parameters))
        return self._arrive()

    def allow_sessions_at_any_path(self):
        """Tells Streamlit where its server is, which the app does only on the pages that lie below the root."""
        self.page.add_init_script(f"window.__streamlit = {{ BACKEND_BASE_URL: '{self.address}/' }}")

    def end_session(self):
        """Empties the page and all that the browser keeps for it. Returns whether `start_session` can follow."""
        if not self.page.url.startswith(self.address) or not self.page.evaluate("endSession()"):
            return False
        self.page.evaluate("sessionStorage.clear(), localStorage.clear()")
        self.page.context.clear_cookies()
        self.page.unroute_all()
        # The app remembers whether the pointer or the keyboard was used last.
        self.page.mouse.move(0, 0)
        self.page.keyboard.press("Tab")
        devtools = self.page.context.new_cdp_session(self.page)
        devtools.send("Page.resetNavigationHistory")
        devtools.detach()
        return True

    def start_session(self, path="", **parameters):
        """Opens the link as a new visitor, like `open`, but without loading Streamlit's scripts again."""
        self.page.evaluate("address => startSession(address)", self.link(path, **parameters))
        return self._arrive()

    def reopen(self, address=None):
        """Opens an address, or the current one, in a new session. The tab keeps its memory and its compiled scripts."""
        address = address or self.settle().page.url
        if self.page.evaluate("endSession()"):
            self.page.evaluate("address => startSession(address)", address)
        else:
            self.page.goto(address)
        return self._arrive()

    def link(self, path="", **parameters):
        return f"{self.address}/{path}?{urlencode(parameters, doseq=True)}"

    def _arrive(self):
        self.page.wait_for_selector(".st-key-heading, .tsp-error")
        return self.settle()

    def settle(self):
        """Waits until the server has answered what the page sent, and the page has drawn the answer."""
        self.page.wait_for_function("wait => hasSettled(wait)", arg=next(_waits), polling=_POLL_MS)
        expect(self.main.locator(".explorer[inert], .explorer[data-waiting], [data-testid=stSkeleton]")).to_have_count(
            0
        )
        return self

    def visit(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=isinstance(name, str)).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type_problem(self, text):
        self.box.fill(text)
        self.box.press("Control+Enter")
        self.box.blur()

    def search(self, text):
        self.page.locator(".search").fill(text)
        self.page.locator(".search").press("Enter")
        self.page.locator(".search").blur()

    def shows(self, text):
        # Each time that `to_contain_text` looks in vain, it describes the whole page, which slows the page down.
        pattern = re.compile(r"\s+".join(map(re.escape, text.split()))) if isinstance(text, str) else text
        self.main.filter(has_text=pattern).wait_for(state="attached")

    def parameter_is(self, name, value):
        has_value = "([name, value]) => new URLSearchParams(location.search).get(name) === value"
        self.page.wait_for_function(has_value, arg=[name, value], polling=_POLL_MS)

    @property
    def parameters(self):
        return parse_qs(urlparse(self.page.url).query)

    def canvas(self, expression):
        """Evaluates JavaScript in which `e` is the canvas's Explorer."""
        self.step.wait_for(state="attached")
        return self.page.locator(".explorer").evaluate(f"root => {{ const e = root.explorer; return {expression}; }}")

    @property
    def lit(self):
        return set(self.canvas("[...e.graph.figure.look.nodes].map(node => e.scene.labels[node])"))

    def click_graph(self, *labels):
        """On a node, or a third of the way from one node to another."""
        names = [labels[0], labels[-1]]
        a, b = self.canvas(f"{names}.map(l => e.graph.figure.marks[e.graph.figure.placeOf[e.scene.labels.indexOf(l)]])")
        self.page.locator(".graph").click(position={axis: (2 * a[axis] + b[axis]) / 3 for axis in "xy"})

    def click_clique(self, number):
        """In the table, counted from 1."""
        self.page.locator(".rows button", has_text=re.compile(rf"^{number}\.")).click()

    @property
    def drawn_edges(self):
        return self.canvas("e.graph.figure.tallies.reduce((sum, tally) => sum + tally.old + tally.bold, 0)")

    def click_cell(self, row, column):
        y, x = self.canvas(
            f"{[row, column]}.map((label, i) => e.matrix.grid[i ? 'left' : 'top'] + e.matrix.grid.cell * "
            "(e.matrix.grid.place[e.scene.labels.indexOf(label)] + 0.5))"
        )
        self.page.locator(".matrix canvas").click(position={"x": x, "y": y})

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return Path(started.value.path())
