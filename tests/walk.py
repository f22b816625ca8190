"""A seeded random walk over the app's actions, for a short test and a long benchmark.

After every action the sidebar, the address and the page must agree, and no control may be dead. An action that
replaces the text is also undone, and then made again. What the page should show is worked out here, from the address.
"""

import random
import re
import time
from functools import cache

from playwright.sync_api import expect

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text
from explorer.formats.text.typeset import typeset
from explorer.web.state.link_reading import state_of

PAGES = ["Graphs", "Cliques", "Bounds", "Basis", "Compare", "Learn", "Practice"]
TEXTS = [
    "x^4 + y^4 - 3*x*y + x",
    "x^4 + y^4 - 5*x*y + 2*x",
    "minimize x*y + y*z subject to x^2 + y^2 <= 1; z^2 <= 1",
    "minimize -x*y subject to 0 <= x <= 4; 0 <= y <= 3; x + y <= 5",
    "1 + x + x^6",
    "minimize x^4 + y^4 + z^4 + w^4 + (x + y + z + w)^2 - w",
]
EXAMPLES = ["Motzkin on a disc", "Example 3.6", "Himmelblau", "six-hump camel"]
MENUS = {
    "Sparsity": ["Terms", "Variables", "Variables, then terms"],
    "Order d": ["lowest", "1", "3"],
    "Basis": ["auto", "standard", "reduced"],
    "Extension": ["min-fill", "min-degree", "maximal"],
    "Max k": ["stable", "1", "2"],
}
PAGE_BUTTONS = re.compile(
    r"^(Try |Close the gap|Use this|Refine|Join|Merge into|Drop$|Bound$|Reset the|What if it|Solve both|Pin$|Unpin$"
    r"|Block TSSOS|CS-TSSOS|Dense$|d = \d, k|B₁|Newton|Next$|Back$|Open this example|Maximal extension|Sign types$"
    r"|Another one|Check$|Make a small|Change these|Choose it as|Multilinear|Variables first|Terms too)"
)
_DEAD_CONTROLS = """() => [...document.querySelectorAll(
    "[data-testid=stMain] button, [data-testid=stSidebarUserContent] button")]
  .filter((button) => button.checkVisibility() && !button.disabled)
  .filter((button) => button.closest("[inert]") || getComputedStyle(button).pointerEvents === "none")
  .map((button) => button.textContent)"""


@cache
def _hierarchy(request):
    try:
        return request.hierarchy()
    except InputError:
        return None


class Walk:
    def __init__(self, app, seed):
        self.app, self.page, self.rng, self.log = app, app.page, random.Random(seed), []

    def run(self, count):
        for _ in range(count):
            self.step()

    def step(self):
        action = self.rng.choice(self._possible())
        before = None if self.is_on_learn else self.app.box.input_value()
        self.log.append(action.__name__)
        try:
            action()
            self.check()
            if before is not None and not self.is_on_learn and action not in (self.undo, self.back, self.reload):
                self._check_undo(before)
        except Exception as error:
            error.add_note(f"At {self.page.url}, after: {', '.join(self.log[-12:])}")
            raise

    def _check_undo(self, before):
        """A typo that replaced a typo is no change, so Undo leads to the problem before both."""
        after = self.app.box.input_value()
        if after == before:
            return
        last_good = self.linked.request.text if self._is_typo(after) else before
        if self._is_typo(before) and self.log[-1].startswith(("type_text", "mend")):
            return
        self.undo()
        expect(self.app.box).to_have_value(last_good)
        self.check()
        if self._is_typo(after):
            self.app.type_problem(after)
        elif not self._is_typo(before):
            self.page.go_back()
            expect(self.app.box).to_have_value(after)
        self.check()

    @staticmethod
    def _is_typo(text):
        return "^^" in text

    @property
    def is_on_learn(self):
        return "/learn" in self.page.url

    @property
    def linked(self):
        return state_of(self.app.parameters, self.is_on_learn)

    def _possible(self):
        anywhere = [self.visit, self.visit, self.reload, self.back]
        if self.is_on_learn:
            return [*anywhere, self.press_key, self.press_button, self.choose_lesson]
        actions = [*anywhere, self.type_text, self.type_typo, self.choose_example, self.choose_option, self.upload]
        if self.page.get_by_role("button", name="Undo", exact=True).count():
            actions.append(self.undo)
        if self._is_typo(self.app.box.input_value()):
            return [*actions, self.mend, self.mend, self.mend]
        if self.page.locator(".tsp-stale").count():
            return actions
        if "/practice" in self.page.url:
            return [*actions, self.present, self.press_button, self.press_button]
        if self.page.locator(".explorer").count():
            actions += [self.press_key, self.press_key, self.choose_graph]
        if self.page.get_by_label("Order of the matrix").is_visible():
            actions += [self.select_pair, self.sort_matrix]
        if self.page.get_by_role("tab").count():
            actions.append(self.open_tab)
        if self.page.locator(".st-key-heading").count():
            actions += [self.present, self.export]
        return [*actions, self.press_button, self.press_button, self.press_button]

    def _pick(self, choices):
        choice = self.rng.choice(choices)
        self.log[-1] += f" {choice!r}"
        return choice

    def _click_one(self, locator):
        if names := [one.inner_text() for one in locator.all()]:
            name = self._pick(names)
            locator.nth(names.index(name)).click()

    def visit(self):
        self.app.visit(self._pick(PAGES))

    def reload(self):
        before = self.page.url, None if self.is_on_learn else self.app.box.input_value()
        had_undo = self.page.get_by_role("button", name="Undo", exact=True).count()
        self.page.reload()
        self.page.wait_for_selector(".st-key-heading, .tsp-error")
        if before[1] is not None:
            expect(self.app.box).to_have_value(before[1])
        expect(self.page.get_by_role("button", name="Undo", exact=True)).to_have_count(had_undo)
        self.app.settle()
        assert self.page.url == before[0]

    def back(self):
        if self.page.evaluate("window.navigation?.canGoBack ?? history.length > 8"):
            self.page.go_back()
            # Presenting hides the sidebar, which the checks read.
            if "present" in self.app.settle().parameters:
                # Under a typo, the dimmed page below has this button too.
                self.page.get_by_role("button", name="Leave", exact=True).first.click()
                self.app.parameter_is("present", None)

    def undo(self):
        self.app.press("Undo")

    def type_text(self):
        text = self._pick(TEXTS)
        self.app.type_problem(text)
        self.app.parameter_is("problem", text)

    def type_typo(self):
        before = self.app.parameters
        self.app.type_problem(self.app.box.input_value() + " + x^^2")
        expect(self.page.get_by_role("alert").filter(has_text="column")).to_have_count(1)
        assert self.app.settle().parameters == before

    def mend(self):
        before = self.app.parameters
        self.app.type_problem(self.linked.request.text)
        expect(self.page.get_by_role("alert").filter(has_text="column")).to_have_count(0)
        assert self.app.settle().parameters == before

    def choose_example(self):
        self.app.choose("Examples", self._pick(EXAMPLES))

    def choose_option(self):
        label = self._pick(list(MENUS))
        self.app.choose(label, self._pick(MENUS[label]))

    def upload(self):
        text = self._pick(TEXTS) + "\n"
        self.app.press("Open a file")
        file = {"name": "p.txt", "mimeType": "text/plain", "buffer": text.encode()}
        self.page.locator("input[type=file]").set_input_files(file)
        expect(self.page.locator("input[type=file]")).to_have_count(0)
        expect(self.app.box).to_have_value(text)

    def press_key(self):
        self.page.keyboard.press(self._pick(["ArrowRight", "PageDown", "PageDown", "ArrowLeft"]))

    def select_pair(self):
        labels = self.app.canvas("e.scene.labels")
        if len(labels) > 1:
            self.app.click_cell(*self.rng.sample(labels, 2))

    def sort_matrix(self):
        self.page.get_by_label("Order of the matrix").select_option(self._pick(["degree", "elimination"]))
        self.page.locator(".tint").evaluate("box => box.click()")

    def choose_graph(self):
        menu = self.page.get_by_role("combobox", name=re.compile(r"\bGraph$"))
        if menu.count():
            menu.click()
            self.page.get_by_role("option").first.wait_for()
            self._click_one(self.page.get_by_role("listbox").get_by_role("option"))

    def choose_lesson(self):
        self._click_one(self.page.get_by_test_id("stSidebar").get_by_test_id("stMarkdownContainer"))

    def open_tab(self):
        self._click_one(self.page.get_by_role("tab"))

    def press_button(self):
        buttons = self.app.main.locator("button:enabled:visible")
        self._click_one(buttons.filter(has_text=PAGE_BUTTONS))

    def present(self):
        self.app.press("Present")
        self.app.parameter_is("present", "1")
        self.app.press("Leave")
        self.app.parameter_is("present", None)

    def export(self):
        if self.page.get_by_role("button", name="Export").count():
            self.app.press(re.compile("^Export"))
            saved = read_text(self.app.download("Problem, as text").read_text())
            assert saved.minimized == read_text(self.linked.request.text).minimized
            self.app.press(re.compile("^Export"))

    def check(self):
        """The page may still be on its way, so a disagreement counts only if it stays."""
        deadline = time.monotonic() + 60
        while True:
            self.app.settle()
            try:
                self._check_now()
                break
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
        assert not self.app.faults
        expect(self.page.get_by_test_id("stException")).to_have_count(0)

    def _check_now(self):
        linked = self.linked
        assert not linked.remarks
        if self.is_on_learn:
            assert "problem" not in self.app.parameters
            assert not self.page.evaluate(_DEAD_CONTROLS)
            return
        assert "problem" in self.app.parameters
        self._check_sidebar(linked.request)
        self._check_page(linked)

    def _check_sidebar(self, request):
        text, options = self.app.box.input_value(), request.options
        assert self._is_typo(text) or text == request.text
        is_dimmed = self.page.locator(".tsp-stale").count() > 0
        if _hierarchy(request) is not None:
            assert is_dimmed == self._is_typo(text)
        assert is_dimmed or not self.page.evaluate(_DEAD_CONTROLS)
        wanted = {
            "Sparsity": MENUS["Sparsity"][["terms", "variables", "both"].index(options.sparsity)],
            "Order d": str(options.order or "lowest"),
            "Basis": "typed" if "," in (options.basis or "") else options.basis or "auto",
            "Extension": options.extension,
            "Max k": str(options.max_k or "stable"),
        }
        sidebar = self.page.get_by_test_id("stSidebar")
        assert {label: sidebar.get_by_role("combobox", name=label).input_value() for label in wanted} == wanted

    def _check_page(self, linked):
        hierarchy = _hierarchy(linked.request)
        if hierarchy is None:
            assert self.page.get_by_role("alert").count()
            return
        line = self.page.locator(".st-key-problem_line annotation").all_text_contents()
        assert "".join(line) == typeset(hierarchy.problem).line
        path = self.page.url.split("?")[0].rsplit("/", 1)[1]
        if path in ("", "cliques"):
            scene = self.page.locator(".explorer").first.get_attribute("data-scene")
            assert scene == f"{linked.request.digest}-{linked.view.graph}"
            shown, wanted = self.app.canvas("e.view"), linked.view.to_browser()
            assert all(shown[name] == wanted[name] for name in wanted if name != "fittingLevel"), (shown, wanted)
        elif path == "bounds":
            table = self.page.get_by_role("table", name="Bounds", exact=True)
            columns = table.locator("th").all_inner_texts()
            cells = table.locator("tbody tr").first.locator("td").all_inner_texts()
            assert dict(zip(columns, cells, strict=False)).get("largest block") == str(hierarchy.patterns[0].largest)
